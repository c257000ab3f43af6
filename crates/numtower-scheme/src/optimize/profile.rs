//! What the interpreter has seen a variable hold. The optimiser assumes it, and tests that it holds.

use std::cell::Cell;

use crate::heap::{Arenas, Lambda, Ref, Types, Value, Weak};

/// How many different procedures are remembered.
const CALLEES: usize = 3;
/// Well inside the range that the optimiser will assume, so that a growing number is caught early.
const SMALL: i64 = 1 << 25;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Magnitude {
    #[default]
    SmallNatural,
    Small,
    /// Any fixnum.
    Large,
    /// Up to 128 bits.
    Wide,
    /// More, or a ratnum with a part of more than a word.
    Huge,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Length {
    #[default]
    Unseen,
    Always(u32),
    Varies,
}

#[derive(Default)]
pub struct Profile {
    pub types: Cell<Types>,
    /// Of the exact rationals among them.
    pub magnitude: Cell<Magnitude>,
    /// Whether the operation that defines the variable met a case that its inline code leaves out.
    pub exceptional: Cell<bool>,
    /// For the result of a call, how many more times it has returned than it has been made.
    pub extra_returns: Cell<i32>,
    length: Cell<Length>,
    callees: [Cell<Option<Weak<Lambda>>>; CALLEES],
    too_many_callees: Cell<bool>,
}

impl Profile {
    #[inline]
    pub fn observe(&self, value: Value) {
        let types = Types::of(value);
        self.types.set(self.types.get() | types);
        if let Some(n) = value.as_fixnum() {
            let magnitude = match n {
                0..SMALL => Magnitude::SmallNatural,
                _ if n.abs() < SMALL => Magnitude::Small,
                _ => Magnitude::Large,
            };
            self.magnitude.set(self.magnitude.get().max(magnitude));
        } else if types == Types::BIGNUM {
            let is_wide = value.as_wide().is_some_and(|n| n >> 64 != i128::MIN >> 64);
            self.magnitude.set(self.magnitude.get().max(if is_wide {
                Magnitude::Wide
            } else {
                Magnitude::Huge
            }));
        } else if types == Types::RATNUM {
            if value.as_fraction().is_none() {
                self.magnitude.set(Magnitude::Huge);
            }
        } else if let Some(length) = value.sequence_length() {
            let this = Length::Always(length as u32);
            self.length
                .set(if [Length::Unseen, this].contains(&self.length.get()) {
                    this
                } else {
                    Length::Varies
                });
        } else if let Some(lambda) = value.lambda().map(Ref::downgrade) {
            match self
                .callees
                .iter()
                .find(|entry| entry.get().is_none_or(|seen| seen == lambda))
            {
                Some(entry) => entry.set(Some(lambda)),
                None => self.too_many_callees.set(true),
            }
        }
    }

    /// The length of the sequences seen, if they have all had the same.
    pub fn length(&self) -> Option<u32> {
        if let Length::Always(length) = self.length.get() {
            Some(length)
        } else {
            None
        }
    }

    /// The procedures seen that are still there, latest first, or none if there have been too many.
    pub fn callees(&self, arenas: &Arenas) -> Vec<Ref<Lambda>> {
        let seen = self.callees.iter().rev().filter_map(Cell::get);
        seen.filter(|_| !self.too_many_callees.get())
            .filter_map(|lambda| arenas.upgrade(lambda))
            .collect()
    }
}
