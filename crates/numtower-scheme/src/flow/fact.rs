//! What is known of a value at one point of a program.

use std::fmt;

use super::Interval;
use crate::heap::{Types, Value};
use crate::optimize::Var;

/// A fixnum is at most the length of `sequence` plus `offset`, or is exactly that.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Bound {
    pub sequence: Var,
    pub offset: i64,
    pub exact: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Fact {
    pub types: Types,
    /// Where it lies if it is a fixnum. Empty just when it cannot be one.
    pub range: Interval,
    pub bound: Option<Bound>,
    /// Its length, if it is a sequence whose length is known.
    pub length: Option<u32>,
    /// The one object that it is, if the types and the range do not already say.
    object: Option<Value>,
    /// Whether it is an exact integer that fits in 128 bits, though it may be a bignum.
    wide: bool,
    /// Whether it is a fixnum, or a ratnum whose parts fit in a word each.
    fraction: bool,
}

impl Fact {
    pub const NOTHING: Fact = Fact::of_types(Types::NONE);
    pub const ANYTHING: Fact = Fact::of_types(Types::ANY);

    pub const fn of_types(types: Types) -> Fact {
        let range = if types.meets(Types::FIXNUM) {
            Interval::FIXNUMS
        } else {
            Interval::EMPTY
        };
        Fact {
            types,
            range,
            bound: None,
            length: None,
            object: None,
            wide: false,
            fraction: false,
        }
    }

    /// A fixnum in `range`.
    pub fn fixnum(range: Interval) -> Fact {
        Fact::of_types(Types::FIXNUM).restricted(Types::FIXNUM, range)
    }

    pub fn of_value(value: Value) -> Fact {
        match value.as_fixnum() {
            Some(n) => Fact::fixnum(Interval::point(n)),
            None => Fact {
                object: Some(value),
                length: value.sequence_length().map(|length| length as u32),
                wide: value
                    .as_number()
                    .is_some_and(|number| i128::try_from(&*number).is_ok()),
                fraction: value.as_fraction().is_some(),
                ..Fact::of_types(Types::of(value))
            },
        }
    }

    pub fn of_answer(answer: Option<bool>) -> Fact {
        answer.map_or(Fact::of_types(Types::BOOLEAN), |answer| {
            Fact::of_value(answer.into())
        })
    }

    pub fn is(self, types: Types) -> bool {
        self.types.within(types)
    }

    /// Whether its tagged word could be something that the collector frees: an address, or a symbol.
    pub fn may_be_object(self) -> bool {
        !self.is(Types::FIXNUM | Types::BOOLEAN | Types::NULL | Types::CHAR)
    }

    pub fn is_wide(self) -> bool {
        self.wide || self.types == Types::FIXNUM
    }

    pub fn as_wide(self) -> Fact {
        Fact { wide: true, ..self }
    }

    pub fn is_fraction(self) -> bool {
        self.fraction || self.types == Types::FIXNUM
    }

    /// A fixnum, or a ratnum whose parts fit in a word each.
    pub fn fraction() -> Fact {
        Fact {
            fraction: true,
            ..Fact::of_types(Types::FIXNUM | Types::RATNUM)
        }
    }

    pub fn is_impossible(self) -> bool {
        self.types == Types::NONE
    }

    pub fn constant(self) -> Option<Value> {
        match self.types {
            Types::NONE => None,
            Types::FIXNUM => self.range.only().and_then(Value::fixnum),
            Types::FALSE => Some(Value::FALSE),
            Types::TRUE => Some(Value::TRUE),
            Types::NULL => Some(Value::NULL),
            _ => self.object,
        }
    }

    /// What is known once it has also been found to be one of `types`.
    pub fn among(self, types: Types) -> Fact {
        self.restricted(types, Interval::FIXNUMS)
    }

    /// The same, where a fixnum must also be in `range`.
    pub fn restricted(self, types: Types, range: Interval) -> Fact {
        let range = if types.meets(Types::FIXNUM) {
            self.range.meet(range)
        } else {
            Interval::EMPTY
        };
        let types = self.types
            & if range.is_empty() {
                types - Types::FIXNUM
            } else {
                types
            };
        if types == Types::NONE {
            Fact::NOTHING
        } else {
            Fact {
                types,
                range,
                ..self
            }
        }
    }

    pub fn with_length(self, length: u32) -> Fact {
        Fact {
            length: Some(length),
            ..self
        }
    }

    pub fn with_bound(self, bound: Option<Bound>) -> Fact {
        Fact { bound, ..self }
    }

    /// The least offset by which this fixnum is known not to exceed the length of `sequence`.
    pub fn offset_from(self, sequence: Var) -> i64 {
        let known = self.bound.filter(|bound| bound.sequence == sequence);
        known.map_or(self.range.high, |bound| bound.offset.min(self.range.high))
    }

    pub fn join(self, other: Fact) -> Fact {
        if self.is_impossible() || other.is_impossible() || self == other {
            return if self.is_impossible() { other } else { self };
        }
        let types = self.types | other.types;
        let bound = self
            .bound
            .or(other.bound)
            .filter(|_| types == Types::FIXNUM)
            .and_then(|Bound { sequence, .. }| {
                let offset = self.offset_from(sequence).max(other.offset_from(sequence));
                // Keeping only the offsets that bounds checks can use keeps the joins finite.
                (-2..=2).contains(&offset).then_some(Bound {
                    sequence,
                    offset,
                    exact: false,
                })
            });
        let object = self.object.filter(|_| self.object == other.object);
        Fact {
            types,
            range: self.range.join(other.range),
            bound,
            length: self.length.filter(|_| self.length == other.length),
            object,
            wide: self.is_wide() && other.is_wide() && types != Types::FIXNUM,
            fraction: self.is_fraction() && other.is_fraction() && types != Types::FIXNUM,
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.types)?;
        let Interval { low, high } = self.range;
        // An end that is only the end of the fixnums, or a step from it, tells the reader nothing.
        let is_telling = |end: i64| end.abs() < 1 << 59;
        match (
            self.types == Types::FIXNUM && is_telling(low),
            self.types == Types::FIXNUM && is_telling(high),
        ) {
            (true, true) if low == high => write!(out, " {low}"),
            (true, true) => write!(out, " in [{low}, {high}]"),
            (true, false) => write!(out, " >= {low}"),
            (false, true) => write!(out, " <= {high}"),
            (false, false) => Ok(()),
        }
    }
}
