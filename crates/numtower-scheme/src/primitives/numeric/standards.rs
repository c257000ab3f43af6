//! The generic arithmetic that R6RS and R7RS have and SRFI 77 lacks, or defines otherwise.

use numtower::Division::{Centered, Euclidean, Floor, Truncate};
use numtower::Model::R5rs;
use numtower::Number;

use super::answer::{Outcome, answer};
use super::apply::{div_mod, number, quotient, remainder, unary};
use super::common::{NUMBER, REAL, generic};
use super::sets::{Level, NATURAL, TWO_VALUES};
use super::table::{BASE, rows};
use crate::heap::{Fault, Types, Value};
use crate::machine::Vm;
use crate::primitives::Operation::{
    Both, Expt, IsFinite, IsInfinite, IsNan, Quotient, Remainder, Square,
};
use crate::primitives::{Domain, Libraries, Primitive, Rounding};

const INTEGER: Domain = Level::INTEGER.any;
const R6RS: Libraries = Libraries::RNRS_BASE;
const R7RS: Libraries = Libraries::SCHEME_BASE;

/// R6RS counts a power of zero that has no value as a restriction, not as a wrong argument.
fn r6rs_expt(vm: &mut Vm, arguments: &[Value]) -> Outcome {
    let base = number(arguments[0]);
    match base.expt(&number(arguments[1])) {
        Err(error) if base.is_zero() && !error.is_restriction() => {
            Err(Fault::restriction(error.to_string()).with(arguments))
        }
        result => answer(vm, arguments, result),
    }
}

pub static ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: false;
    /// Two values: the results of R6RS's div and mod.
    ("div-and-mod" REAL REAL) -> TWO_VALUES, R6RS, generic(Both(Rounding::Floor))
        => |vm, args| div_mod(vm, args, R5rs, Euclidean);
    /// The integer quotient that leaves a remainder that is not negative.
    ("r6rs:div" REAL REAL) -> INTEGER.types, R6RS, generic(Quotient(Rounding::Floor))
        => |vm, args| quotient(vm, args, R5rs, Euclidean);
    /// The remainder from zero up to the size of the divisor.
    ("r6rs:mod" REAL REAL) -> Types::REAL, R6RS, generic(Remainder(Rounding::Floor))
        => |vm, args| remainder(vm, args, R5rs, Euclidean);
    /// Two values: the results of div0 and mod0.
    ("div0-and-mod0" REAL REAL) -> TWO_VALUES, R6RS
        => |vm, args| div_mod(vm, args, R5rs, Centered);
    /// The integer quotient that leaves a remainder centred on zero.
    ("div0" REAL REAL) -> INTEGER.types, R6RS
        => |vm, args| quotient(vm, args, R5rs, Centered);
    /// The remainder from minus half the size of the divisor up to half of it.
    ("mod0" REAL REAL) -> Types::REAL, R6RS
        => |vm, args| remainder(vm, args, R5rs, Centered);
    /// The first number raised to the power of the second.
    ("r6rs:expt" NUMBER NUMBER) -> Types::NUMBER, R6RS, generic(Expt) => r6rs_expt;
    /// Whether the real number is neither an infinity nor a NaN.
    ("r6rs:finite?" REAL) -> Types::BOOLEAN, R6RS, generic(IsFinite) => |vm, args| unary(vm, args, R5rs, |x| Ok(x.is_finite()));
    /// Whether the real number is an infinity.
    ("r6rs:infinite?" REAL) -> Types::BOOLEAN, R6RS, generic(IsInfinite) => |vm, args| unary(vm, args, R5rs, |x| Ok(x.is_infinite()));
    /// Whether the real number is a NaN.
    ("r6rs:nan?" REAL) -> Types::BOOLEAN, R6RS, generic(IsNan) => |vm, args| unary(vm, args, R5rs, |x| Ok(x.is_nan()));

    /// Two values: the quotient rounded down, and the remainder.
    ("floor/" INTEGER INTEGER) -> TWO_VALUES, R7RS, generic(Both(Rounding::Floor))
        => |vm, args| div_mod(vm, args, R5rs, Floor);
    /// The quotient of two integers, rounded down.
    ("floor-quotient" INTEGER INTEGER) -> INTEGER.types, R7RS, generic(Quotient(Rounding::Floor))
        => |vm, args| quotient(vm, args, R5rs, Floor);
    /// The remainder that has the sign of the divisor.
    ("floor-remainder" INTEGER INTEGER) -> INTEGER.types, R7RS, generic(Remainder(Rounding::Floor))
        => |vm, args| remainder(vm, args, R5rs, Floor);
    /// Two values: the quotient rounded toward zero, and the remainder.
    ("truncate/" INTEGER INTEGER) -> TWO_VALUES, R7RS, generic(Both(Rounding::Truncate))
        => |vm, args| div_mod(vm, args, R5rs, Truncate);
    /// The quotient of two integers, rounded toward zero.
    ("truncate-quotient" INTEGER INTEGER) -> INTEGER.types, R7RS, generic(Quotient(Rounding::Truncate))
        => |vm, args| quotient(vm, args, R5rs, Truncate);
    /// The remainder that has the sign of the dividend.
    ("truncate-remainder" INTEGER INTEGER) -> INTEGER.types, R7RS, generic(Remainder(Rounding::Truncate))
        => |vm, args| remainder(vm, args, R5rs, Truncate);
    /// The number times itself.
    ("square" NUMBER) -> Types::NUMBER, R7RS, generic(Square)
        => |vm, args| unary(vm, args, R5rs, |z| z.try_mul(z));

    /// Two values: the square root rounded down, and what its square leaves.
    ("exact-integer-sqrt" NATURAL) -> TWO_VALUES, BASE
        => |vm, args| unary(vm, args, R5rs, Number::exact_integer_sqrt);
};
