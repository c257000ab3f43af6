//! Hash functions. An object that is hashed by its address is pinned there. A hash that a program
//! sees may outlast its symbol, and so comes from the name.

use std::hash::{Hash, Hasher};

use numtower::EqvKey;
use rustc_hash::FxHasher;

use super::equivalence::is_atomic;
use super::table::*;
use super::unicode::folded;
use crate::heap::Symbols;

/// How many elements of pairs and vectors `equal-hash` looks at, which is what ends it on a cycle.
const ELEMENTS_HASHED: usize = 1024;

rows! {
    "equal-hash" RNRS_HASHTABLES (ANY) -> FIXNUM,
        "A hash that is the same for equal? objects." |vm, a| Ok(equal_hash(&vm.symbols, a[0]));
    "string-hash" RNRS_HASHTABLES (STRING) -> FIXNUM,
        "A hash that is the same for string=? strings." |vm, a| Ok(equal_hash(&vm.symbols, a[0]));
    "string-ci-hash" RNRS_HASHTABLES (STRING) -> FIXNUM,
        "A hash that is the same for string-ci=? strings."
        |_, a| Ok(hash_with(|state| folded(a[0]).for_each(|c| c.hash(state))));
    "symbol-hash" RNRS_HASHTABLES (SYMBOL) -> FIXNUM,
        "A hash of symbol." |vm, a| Ok(equal_hash(&vm.symbols, a[0]));
}

/// A non-negative fixnum, each of whose low bits depends on all of `word`.
#[inline]
fn mix(word: u64) -> Value {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let word = (word ^ word >> 32).wrapping_mul(GOLDEN_RATIO);
    Value::count(((word ^ word >> 32).wrapping_mul(GOLDEN_RATIO) >> 32) as usize)
}

fn hash_with(fill: impl FnOnce(&mut FxHasher)) -> Value {
    let mut state = FxHasher::default();
    fill(&mut state);
    mix(state.finish())
}

#[inline]
pub fn eq_hash(value: Value) -> Value {
    mix(value.pin().bits())
}

pub fn eqv_hash(value: Value) -> Value {
    match value.as_number().filter(|_| !is_atomic(value)) {
        Some(number) => hash_with(|state| EqvKey(number.into_owned()).hash(state)),
        None => eq_hash(value),
    }
}

pub fn equal_hash(symbols: &Symbols, value: Value) -> Value {
    hash_with(|state| feed(symbols, state, value, &mut { ELEMENTS_HASHED }))
}

/// Each level of recursion uses up some of the `budget`, which therefore bounds its depth.
fn feed(symbols: &Symbols, state: &mut FxHasher, mut value: Value, budget: &mut usize) {
    while *budget > 0 {
        *budget -= 1;
        if let Some(symbol) = value.as_symbol() {
            return symbols.name(symbol).hash(state);
        } else if is_atomic(value) {
            return value.hash(state);
        } else if let Some((car, cdr)) = value.as_pair() {
            state.write_u8(1);
            feed(symbols, state, car, budget);
            value = cdr;
        } else if let Some(slots) = value.as_vector() {
            state.write_usize(slots.len());
            let seen = &slots[..slots.len().min(*budget)];
            return seen
                .iter()
                .for_each(|slot| feed(symbols, state, slot.get(), budget));
        } else if let Some(numbers) = value.as_numeric_vector() {
            return numbers.keys().for_each(|key| state.write_u64(key));
        } else if let Some(characters) = value.as_string() {
            return characters.iter().for_each(|c| c.get().hash(state));
        } else {
            return eqv_hash(value).hash(state);
        }
    }
}
