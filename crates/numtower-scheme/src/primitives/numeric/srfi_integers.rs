//! The operations on integers that SRFIs 141, 143 and 151 add to those of the standards.

use numtower::Division::{Ceiling, Centered, Euclidean, Round, Truncate};
use numtower::Error;
use numtower::Model::R5rs;

use super::apply::{div_mod, number, quotient, remainder, unary};
use super::common::generic;
use super::fixnums::{FX, apply, checked};
use super::sets::{EXACT_INTEGER, Level, TWO_VALUES};
use super::table::rows;
use crate::heap::{Fault, Types, Value};
use crate::primitives::Operation::{Abs, BitCount, Both, Quotient, Remainder, Square, Subtract};
use crate::primitives::{Domain, Libraries, Primitive, Rounding};

const INTEGER: Domain = Level::INTEGER.any;

/// For the conventions that the tower extends to all reals.
fn integers(arguments: &[Value]) -> Result<&[Value], Fault> {
    match arguments.iter().find(|&&n| !number(n).is_integer()) {
        Some(&other) => Err(Fault::from(Error::Expected(numtower::Domain::Integer)).with(&[other])),
        None => Ok(arguments),
    }
}

macro_rules! division {
    ($prefix:literal, $division:ident, $libraries:expr $(, $rounding:expr)?) => { rows! {
        prefix: $prefix, unchecked: false;
        /// Two values: the quotient that leaves a remainder that is not negative, and that remainder.
        ("/" INTEGER INTEGER) -> TWO_VALUES, $libraries $(, generic(Both($rounding)))?
            => |vm, args| div_mod(vm, integers(args)?, R5rs, $division);
        /// The quotient of two integers that leaves a remainder that is not negative.
        ("-quotient" INTEGER INTEGER) -> INTEGER.types, $libraries $(, generic(Quotient($rounding)))?
            => |vm, args| quotient(vm, integers(args)?, R5rs, $division);
        /// The remainder from zero up to the size of the divisor.
        ("-remainder" INTEGER INTEGER) -> INTEGER.types, $libraries $(, generic(Remainder($rounding)))?
            => |vm, args| remainder(vm, integers(args)?, R5rs, $division);
    } };
}

/// Only the first convention is exported, so the help is its own. The prelude wraps the others.
pub static SECTIONS: &[&[Primitive]] = &[
    division!("euclidean", Euclidean, Libraries::SRFI_141, Rounding::Floor),
    division!("general:ceiling", Ceiling, Libraries::NONE),
    division!("general:round", Round, Libraries::NONE),
    division!("general:balanced", Centered, Libraries::NONE),
    rows! {
        prefix: "", unchecked: false;
        /// The number of bits that differ from the sign.
        ("bit-count" EXACT_INTEGER) -> Types::FIXNUM, Libraries::SRFI_151.and(Libraries::SRFI_60), generic(BitCount { complements: false }) => |vm, args| unary(vm, args, R5rs, |n| n.bit_count().map(|count| count.max(!count)));
    },
    rows! {
        prefix: "", unchecked: true;
        /// The negation, which must be a fixnum.
        ("fxneg" FX) -> Types::FIXNUM, Libraries::SRFI_143, checked(Subtract)
            => |vm, args| apply(vm, args, |width, [n]| width.checked_neg(n));
        /// The absolute value, which must be a fixnum.
        ("srfi143:fxabs" FX) -> Types::FIXNUM, Libraries::SRFI_143, checked(Abs)
            => |vm, args| apply(vm, args, |width, [n]| width.checked_mul(n, n.signum()));
        /// The fixnum times itself, which must be a fixnum.
        ("fxsquare" FX) -> Types::FIXNUM, Libraries::SRFI_143, checked(Square)
            => |vm, args| apply(vm, args, |width, [n]| width.checked_mul(n, n));
        /// The quotient rounded toward zero, which must be a fixnum.
        ("srfi143:fxquotient" FX FX) -> Types::FIXNUM, Libraries::SRFI_143, checked(Quotient(Rounding::Truncate))
            => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.checked_div_mod(a, b, Truncate)?.0));
    },
];
