//! Hash functions. Objects never move, so an address is as good a key as any.

use std::hash::{Hash, Hasher};

use numtower::EqvKey;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::sequences::{CharPlace, Place};
use super::table::*;
use super::unicode::folded;

/// How many elements of pairs and vectors `equal-hash` looks at, which is what ends it on a cycle.
const ELEMENTS_HASHED: usize = 4096;

rows! {
    "equal-hash" RNRS_HASHTABLES (ANY) -> FIXNUM,
        "A hash that is the same for equal? objects." |_, a| Ok(equal_hash(a[0]));
    "string-hash" RNRS_HASHTABLES (STRING) -> FIXNUM,
        "A hash that is the same for string=? strings." |_, a| Ok(equal_hash(a[0]));
    "string-ci-hash" RNRS_HASHTABLES (STRING) -> FIXNUM,
        "A hash that is the same for string-ci=? strings."
        |_, a| Ok(hash_with(|state| folded(a[0]).for_each(|c| c.hash(state))));
    "symbol-hash" RNRS_HASHTABLES (SYMBOL) -> FIXNUM,
        "A hash of symbol." |_, a| Ok(eq_hash(a[0]));
}

/// A non-negative fixnum, each of whose low bits depends on all of `word`.
#[inline]
fn mix(word: u64) -> Value {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let word = (word ^ word >> 32).wrapping_mul(GOLDEN_RATIO);
    Value::count(((word ^ word >> 32).wrapping_mul(GOLDEN_RATIO) >> 32) as usize)
}

fn hash_with(feed: impl FnOnce(&mut FxHasher)) -> Value {
    let mut state = FxHasher::default();
    feed(&mut state);
    mix(state.finish())
}

#[inline]
pub fn eq_hash(value: Value) -> Value {
    mix(value.bits())
}

#[inline]
pub fn eqv_hash(value: Value) -> Value {
    match value.as_number() {
        Some(number) if value.as_fixnum().is_none() => {
            hash_with(|state| EqvKey(number.into_owned()).hash(state))
        }
        _ => eq_hash(value),
    }
}

pub fn equal_hash(value: Value) -> Value {
    hash_with(|state| {
        let mut pending = SmallVec::<[&[Slot]; 16]>::new();
        let mut next = value;
        for _ in 0..ELEMENTS_HASHED {
            if let Some(slots) = next
                .pair_slots()
                .map(|slots| &slots[..])
                .or_else(|| next.as_vector())
            {
                state.write_usize(slots.len());
                pending.extend(Some(slots).filter(|slots| !slots.is_empty()));
            } else if let Some(bytes) = next.as_bytevector() {
                bytes.iter().for_each(|byte| state.write_u8(byte.get()));
            } else if next.as_string().is_some() {
                CharPlace::all(next)
                    .iter()
                    .for_each(|c| c.get().hash(state));
            } else {
                eqv_hash(next).hash(state);
            }
            let Some([first, rest @ ..]) = pending.pop() else {
                break;
            };
            pending.extend(Some(rest).filter(|rest| !rest.is_empty()));
            next = first.get();
        }
    })
}
