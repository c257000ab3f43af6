//! The `fl` operations of SRFI 77 and R6RS.

use numtower::Division::{Centered, Draft, Euclidean, Floor, Truncate};
use numtower::{Division, Error, elementary, flonum};

use super::answer::{Answer, Outcome, answer};
use super::fixnums::width;
use super::real_functions as real;
use super::sets::TWO_VALUES;
use super::table::rows;
use crate::heap::{Types, Value};
use crate::machine::Vm;
use crate::primitives::Comparison::*;
use crate::primitives::Operation::{self, *};
use crate::primitives::{Domain, Family, Intrinsic, Libraries, Primitive};

pub const FL: Domain = Domain::new("fl", "a flonum", Types::FLONUM);
const IFL: Domain = Domain::new("ifl", "an integral flonum", Types::FLONUM)
    .only(|_, x| flonum::is_integer(double(x)));
const NOT_NAN: Domain =
    Domain::new("fl", "a flonum other than a NaN", Types::FLONUM).only(|_, x| !double(x).is_nan());
const FLONUM: Types = Types::FLONUM;
const DRAFT: Libraries = Libraries::FLONUMS;
const R6RS: Libraries = Libraries::RNRS_FLONUMS;
const BOTH: Libraries = DRAFT.and(R6RS);

/// In unsafe mode an argument can be anything, and then any answer will do.
#[inline]
pub fn double(argument: Value) -> f64 {
    argument.as_flonum().unwrap_or(f64::NAN)
}

pub const fn is(operation: Operation) -> Intrinsic {
    Intrinsic::Numeric(Family::Flonum, operation)
}

#[inline]
pub fn unary<T: Answer>(
    vm: &mut Vm,
    arguments: &[Value],
    operation: impl FnOnce(f64) -> T,
) -> Outcome {
    Ok(operation(double(arguments[0])).take_value(vm))
}

/// The tower refuses only what the row's domains do, so an error here means unsafe mode.
#[inline]
pub fn binary<T: Answer + Default>(
    vm: &mut Vm,
    arguments: &[Value],
    operation: impl FnOnce(f64, f64) -> Result<T, Error>,
) -> Outcome {
    match operation(double(arguments[0]), double(arguments[1])) {
        Err(Error::Expected(_)) => Ok(T::default().take_value(vm)),
        result => answer(vm, arguments, result),
    }
}

/// Folds `operation` from the left. With fewer than two operands, the first is `identity`.
#[inline]
pub fn fold(
    vm: &mut Vm,
    arguments: &[Value],
    identity: f64,
    operation: impl Fn(f64, f64) -> f64,
) -> Outcome {
    let result = match *arguments {
        [] => identity,
        [only] => operation(identity, double(only)),
        [first, ref rest @ ..] => rest
            .iter()
            .copied()
            .map(double)
            .fold(double(first), operation),
    };
    Ok(vm.heap.flonum(result))
}

/// A sum starts from its first term, since adding to zero would lose the sign of `-0.0`.
fn sum(vm: &mut Vm, arguments: &[Value]) -> Outcome {
    let identity = if arguments.is_empty() { 0.0 } else { -0.0 };
    fold(vm, arguments, identity, |x, y| x + y)
}

#[inline]
fn chain(arguments: &[Value], related: impl Fn(&f64, &f64) -> bool) -> Outcome {
    Ok(arguments
        .iter()
        .copied()
        .map(double)
        .is_sorted_by(related)
        .into())
}

fn one_or_two(
    vm: &mut Vm,
    arguments: &[Value],
    one: fn(f64) -> f64,
    two: fn(f64, f64) -> f64,
) -> Outcome {
    match arguments {
        [_] => unary(vm, arguments, one),
        _ => binary(vm, arguments, |x, y| Ok(two(x, y))),
    }
}

fn div_mod(vm: &mut Vm, arguments: &[Value], division: Division) -> Outcome {
    binary(vm, arguments, |x, y| flonum::div_mod(x, y, division))
}

fn quotient(vm: &mut Vm, arguments: &[Value], division: Division) -> Outcome {
    binary(vm, arguments, |x, y| Ok(flonum::div_mod(x, y, division)?.0))
}

fn remainder(vm: &mut Vm, arguments: &[Value], division: Division) -> Outcome {
    binary(vm, arguments, |x, y| Ok(flonum::div_mod(x, y, division)?.1))
}

/// The quotient or the remainder, as generated code calls it.
macro_rules! half_of_division {
    ($division:ident, $half:tt) => {
        real::function! { of_two: |x, y| flonum::div_mod(x, y, $division).map_or(f64::NAN, |both| both.$half); }
    };
}

/// The comparisons, on which SRFI 77 and R6RS agree in all but name.
macro_rules! comparisons {
    ($library:ident: $equal:literal $less:literal $greater:literal $at_most:literal $at_least:literal) => {
        rows! {
            prefix: "fl", unchecked: true;
            /// Whether all the flonums are equal. A NaN equals nothing.
            ($equal FL FL . FL) -> Types::BOOLEAN, $library, is(Compare(Equal))
                => |_, args| chain(args, f64::eq);
            /// Whether each flonum is less than the next.
            ($less FL FL . FL) -> Types::BOOLEAN, $library, is(Compare(Less))
                => |_, args| chain(args, f64::lt);
            /// Whether each flonum is greater than the next.
            ($greater FL FL . FL) -> Types::BOOLEAN, $library, is(Compare(Greater))
                => |_, args| chain(args, f64::gt);
            /// Whether each flonum is less than or equal to the next.
            ($at_most FL FL . FL) -> Types::BOOLEAN, $library, is(Compare(LessOrEqual))
                => |_, args| chain(args, f64::le);
            /// Whether each flonum is greater than or equal to the next.
            ($at_least FL FL . FL) -> Types::BOOLEAN, $library, is(Compare(GreaterOrEqual))
                => |_, args| chain(args, f64::ge);
        }
    };
}

pub static DRAFT_NAMES: &[Primitive] = comparisons!(DRAFT: "=" "<" ">" "<=" ">=");
pub static R6RS_NAMES: &[Primitive] = comparisons!(R6RS: "=?" "<?" ">?" "<=?" ">=?");

pub static SHARED_ROWS: &[Primitive] = rows! {
    prefix: "fl", unchecked: true;
    /// Whether the flonum is an integer.
    ("integer?" FL) -> Types::BOOLEAN, BOTH, is(IsInteger) => |vm, args| unary(vm, args, flonum::is_integer);
    /// Whether the flonum is 0.0 or -0.0.
    ("zero?" FL) -> Types::BOOLEAN, BOTH, is(CompareWithZero(Equal))
        => |vm, args| unary(vm, args, |x| x == 0.0);
    /// Whether the flonum is greater than zero.
    ("positive?" FL) -> Types::BOOLEAN, BOTH, is(CompareWithZero(Greater))
        => |vm, args| unary(vm, args, |x| x > 0.0);
    /// Whether the flonum is less than zero, which -0.0 is not.
    ("negative?" FL) -> Types::BOOLEAN, BOTH, is(CompareWithZero(Less))
        => |vm, args| unary(vm, args, |x| x < 0.0);
    /// Whether the integral flonum is odd.
    ("odd?" IFL) -> Types::BOOLEAN, BOTH, is(IsOdd)
        => |vm, args| unary(vm, args, |x| flonum::is_odd(x) == Ok(true));
    /// Whether the integral flonum is even.
    ("even?" IFL) -> Types::BOOLEAN, BOTH, is(IsEven)
        => |vm, args| unary(vm, args, |x| flonum::is_odd(x) == Ok(false));
    /// Whether the flonum is a NaN.
    ("nan?" FL) -> Types::BOOLEAN, BOTH, is(IsNan) => |vm, args| unary(vm, args, f64::is_nan);
    /// The sum of the flonums.
    ("+" . FL) -> FLONUM, BOTH, is(Add) => sum;
    /// The product of the flonums.
    ("*" . FL) -> FLONUM, BOTH, is(Multiply) => |vm, args| fold(vm, args, 1.0, |x, y| x * y);
    /// The first flonum less the others, or the negation of one flonum.
    ("-" FL . FL) -> FLONUM, BOTH, is(Subtract) => |vm, args| fold(vm, args, -0.0, |x, y| x - y);
    /// The first flonum divided by the others, or the reciprocal of one flonum.
    ("/" FL . FL) -> FLONUM, BOTH, is(Divide) => |vm, args| fold(vm, args, 1.0, |x, y| x / y);
    /// The absolute value.
    ("abs" FL) -> FLONUM, BOTH, is(Abs) => |vm, args| unary(vm, args, f64::abs);
    /// The numerator, in lowest terms. An infinity is its own.
    ("numerator" FL) -> FLONUM, BOTH => |vm, args| unary(vm, args, flonum::numerator);
    /// The denominator, in lowest terms. That of an infinity is 1.0.
    ("denominator" FL) -> FLONUM, BOTH => |vm, args| unary(vm, args, flonum::denominator);
    /// The greatest integral flonum that is not above this one.
    ("floor" FL) -> FLONUM, BOTH, is(Operation::Floor) => |vm, args| unary(vm, args, f64::floor);
    /// The least integral flonum that is not below this one.
    ("ceiling" FL) -> FLONUM, BOTH, is(Ceiling) => |vm, args| unary(vm, args, f64::ceil);
    /// The flonum rounded toward zero.
    ("truncate" FL) -> FLONUM, BOTH, is(Operation::Truncate) => |vm, args| unary(vm, args, f64::trunc);
    /// The nearest integral flonum, or the even one of two that are as near.
    ("round" FL) -> FLONUM, BOTH, is(Round) => |vm, args| unary(vm, args, f64::round_ties_even);
    /// e raised to this power.
    ("exp" FL) -> FLONUM, BOTH, is(real::EXP) => |vm, args| unary(vm, args, elementary::exp);
    /// The logarithm: natural, or to the base given second. That of a negative flonum is a NaN.
    ("log" FL [FL]) -> FLONUM, BOTH, is(real::LN)
        => |vm, args| one_or_two(vm, args, elementary::ln, elementary::log);
    /// The sine of an angle in radians.
    ("sin" FL) -> FLONUM, BOTH, is(real::SIN) => |vm, args| unary(vm, args, elementary::sin);
    /// The cosine of an angle in radians.
    ("cos" FL) -> FLONUM, BOTH, is(real::COS) => |vm, args| unary(vm, args, elementary::cos);
    /// The tangent of an angle in radians.
    ("tan" FL) -> FLONUM, BOTH, is(real::TAN) => |vm, args| unary(vm, args, elementary::tan);
    /// The arcsine, or a NaN outside -1.0 to 1.0.
    ("asin" FL) -> FLONUM, BOTH, is(real::ASIN) => |vm, args| unary(vm, args, elementary::asin);
    /// The arccosine, or a NaN outside -1.0 to 1.0.
    ("acos" FL) -> FLONUM, BOTH, is(real::ACOS) => |vm, args| unary(vm, args, elementary::acos);
    /// The square root. That of a negative flonum is a NaN.
    ("sqrt" FL) -> FLONUM, BOTH, is(Sqrt) => |vm, args| unary(vm, args, elementary::sqrt);
    /// The first flonum raised to the power of the second, or a NaN if that is not real.
    ("expt" FL FL) -> FLONUM, BOTH, is(Expt)
        => |vm, args| binary(vm, args, |x, y| Ok(elementary::pow(x, y)));
};

pub static DRAFT_ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: true;
    /// The greatest of the flonums. A NaN wins over all but +inf.0.
    ("flmax" FL . FL) -> FLONUM, DRAFT, is(Max)
        => |vm, args| fold(vm, args, f64::NEG_INFINITY, flonum::max);
    /// The least of the flonums. A NaN wins over all but -inf.0.
    ("flmin" FL . FL) -> FLONUM, DRAFT, is(Min)
        => |vm, args| fold(vm, args, f64::INFINITY, flonum::min);
    /// Two values: the results of fldiv and flmod.
    ("fldiv+mod" FL FL) -> TWO_VALUES, DRAFT => |vm, args| div_mod(vm, args, Draft);
    /// The integer quotient: rounded down if the divisor is positive, and to the nearest if it is negative.
    ("fldiv" FL FL) -> FLONUM, DRAFT, is(half_of_division!(Draft, 0)) => |vm, args| quotient(vm, args, Draft);
    /// What fldiv leaves: from zero up to a positive divisor, and centred on zero for a negative one.
    ("flmod" FL FL) -> FLONUM, DRAFT, is(half_of_division!(Draft, 1)) => |vm, args| remainder(vm, args, Draft);
    /// Two values: the quotient rounded toward zero, and the remainder.
    ("flquotient+remainder" IFL IFL) -> TWO_VALUES, DRAFT => |vm, args| div_mod(vm, args, Truncate);
    /// Two values: the remainder with the sign of the divisor, and that with the sign of the dividend.
    ("flmodulo+remainder" IFL IFL) -> TWO_VALUES, DRAFT
        => |vm, args| binary(vm, args, |x, y| {
            Ok((flonum::div_mod(x, y, Floor)?.1, flonum::div_mod(x, y, Truncate)?.1))
        });
    /// The quotient rounded toward zero, or a NaN if the divisor is zero.
    ("flquotient" IFL IFL) -> FLONUM, DRAFT => |vm, args| quotient(vm, args, Truncate);
    /// The remainder that has the sign of the dividend, or a NaN if the divisor is zero.
    ("flremainder" IFL IFL) -> FLONUM, DRAFT => |vm, args| remainder(vm, args, Truncate);
    /// The remainder that has the sign of the divisor, or a NaN if that is zero.
    ("flmodulo" IFL IFL) -> FLONUM, DRAFT => |vm, args| remainder(vm, args, Floor);
    /// The greatest common divisor.
    ("flgcd" IFL IFL) -> FLONUM, DRAFT => |vm, args| binary(vm, args, flonum::gcd);
    /// The least common multiple.
    ("fllcm" IFL IFL) -> FLONUM, DRAFT => |vm, args| binary(vm, args, flonum::lcm);
    /// The arctangent.
    ("flatan1" FL) -> FLONUM, DRAFT, is(real::ATAN) => |vm, args| unary(vm, args, elementary::atan);
    /// Given y and x, the angle of the point (x, y), from -pi to pi.
    ("flatan2" FL FL) -> FLONUM, DRAFT, is(real::ATAN) => |vm, args| binary(vm, args, |y, x| Ok(elementary::atan2(y, x)));
    /// The nearest fixnum, or the even one of two that are as near.
    ("flonum->fixnum" NOT_NAN) -> Types::FIXNUM, DRAFT.and(Libraries::FIXNUMS), is(ToExact)
        => |vm, args| {
            let nearest = width(vm).round_flonum(double(args[0]));
            Ok(Value::wrapping_fixnum(nearest.unwrap_or_default()))
        };
};

pub static R6RS_ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: true;
    /// Whether the flonum is neither an infinity nor a NaN.
    ("flfinite?" FL) -> Types::BOOLEAN, R6RS, is(IsFinite) => |vm, args| unary(vm, args, f64::is_finite);
    /// Whether the flonum is an infinity.
    ("flinfinite?" FL) -> Types::BOOLEAN, R6RS, is(IsInfinite) => |vm, args| unary(vm, args, f64::is_infinite);
    /// The greatest of the flonums, or a NaN if there is one among them.
    ("r6rs:flmax" FL . FL) -> FLONUM, R6RS, is(Max)
        => |vm, args| fold(vm, args, f64::NEG_INFINITY, flonum::maximum);
    /// The least of the flonums, or a NaN if there is one among them.
    ("r6rs:flmin" FL . FL) -> FLONUM, R6RS, is(Min)
        => |vm, args| fold(vm, args, f64::INFINITY, flonum::minimum);
    /// Two values: the results of R6RS's fldiv and flmod.
    ("fldiv-and-mod" FL FL) -> TWO_VALUES, R6RS => |vm, args| div_mod(vm, args, Euclidean);
    /// The integer quotient that leaves a remainder that is not negative.
    ("r6rs:fldiv" FL FL) -> FLONUM, R6RS, is(half_of_division!(Euclidean, 0)) => |vm, args| quotient(vm, args, Euclidean);
    /// The remainder from zero up to the size of the divisor.
    ("r6rs:flmod" FL FL) -> FLONUM, R6RS, is(half_of_division!(Euclidean, 1)) => |vm, args| remainder(vm, args, Euclidean);
    /// Two values: the results of fldiv0 and flmod0.
    ("fldiv0-and-mod0" FL FL) -> TWO_VALUES, R6RS => |vm, args| div_mod(vm, args, Centered);
    /// The integer quotient that leaves a remainder centred on zero.
    ("fldiv0" FL FL) -> FLONUM, R6RS => |vm, args| quotient(vm, args, Centered);
    /// The remainder from minus half the size of the divisor up to half of it.
    ("flmod0" FL FL) -> FLONUM, R6RS => |vm, args| remainder(vm, args, Centered);
    /// The arctangent or, given y and x, the angle of the point (x, y).
    ("flatan" FL [FL]) -> FLONUM, R6RS, is(real::ATAN)
        => |vm, args| one_or_two(vm, args, elementary::atan, elementary::atan2);
};
