//! The `fl` operations that SRFI 144 adds. The elementary functions are the tower's, and correctly
//! rounded; the special functions, and those that take a flonum apart, are the `libm` crate's.

use numtower::{Division, Error, elementary, flonum};

use super::answer::Outcome;
use super::flonums::{FL, binary, double, fold, is, unary};
use super::real_functions as real;
use super::sets::{EXACT_INTEGER, TWO_VALUES};
use super::table::rows;
use crate::heap::{Types, Value};
use crate::machine::Vm;
use crate::primitives::Operation::{Max, Min, MultiplyAdd, SignBit, Square};
use crate::primitives::{Domain, Libraries, Primitive};

const FLONUM: Types = Types::FLONUM;
const SRFI: Libraries = Libraries::SRFI_144;

/// Bessel functions take time in proportion to their order, and cannot be interrupted.
const ORDER: Domain = Domain::new(
    "n",
    "an exact integer of at most a million in size",
    Types::FIXNUM,
)
.only(|_, order| order.as_fixnum().is_some_and(|n| n.abs() <= 1_000_000));

/// Rows for functions of one flonum, which optimised code calls without boxing.
macro_rules! functions {
    ($(#[doc = $help:literal] $name:literal => $function:expr;)*) => { rows! {
        prefix: "", unchecked: true;
        $(
            #[doc = $help]
            ($name FL) -> FLONUM, SRFI, is(real::function! { of_one: $function; })
                => |vm, args| unary(vm, args, $function);
        )*
    } };
}

pub static FUNCTIONS: &[Primitive] = functions! {
    /// 2 raised to this power.
    "flexp2" => |x| elementary::pow(2.0, x);
    /// e raised to this power, less 1, without the loss of digits near zero.
    "flexp-1" => elementary::expm1;
    /// The logarithm of 1 plus the flonum, without the loss of digits near zero.
    "fllog1+" => elementary::log1p;
    /// The logarithm to base 2.
    "fllog2" => |x| elementary::log(x, 2.0);
    /// The logarithm to base 10.
    "fllog10" => |x| elementary::log(x, 10.0);
    /// The cube root.
    "flcbrt" => elementary::cbrt;
    /// The hyperbolic sine.
    "flsinh" => elementary::sinh;
    /// The hyperbolic cosine.
    "flcosh" => elementary::cosh;
    /// The hyperbolic tangent.
    "fltanh" => elementary::tanh;
    /// The inverse hyperbolic sine.
    "flasinh" => elementary::asinh;
    /// The inverse hyperbolic cosine, or a NaN below 1.0.
    "flacosh" => elementary::acosh;
    /// The inverse hyperbolic tangent, or a NaN outside -1.0 to 1.0.
    "flatanh" => elementary::atanh;
    /// The gamma function.
    "flgamma" => libm::tgamma;
    /// The error function.
    "flerf" => libm::erf;
    /// 1 less the error function, without the loss of digits for large flonums.
    "flerfc" => libm::erfc;
    /// 1.0 with the sign of the flonum.
    "flsgn" => |x| 1f64.copysign(x);
    /// The exponent of the greatest power of 2 that is not above the flonum's size.
    "flexponent" => exponent;
};

pub static ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: true;
    /// The greatest of the flonums, or -inf.0 of none. Any number wins over a NaN.
    ("srfi144:flmax" . FL) -> FLONUM, SRFI, is(Max)
        => |vm, args| extreme(vm, args, f64::NEG_INFINITY, flonum::maximum);
    /// The least of the flonums, or +inf.0 of none. Any number wins over a NaN.
    ("srfi144:flmin" . FL) -> FLONUM, SRFI, is(Min)
        => |vm, args| extreme(vm, args, f64::INFINITY, flonum::minimum);
    /// The flonum times itself.
    ("flsquare" FL) -> FLONUM, SRFI, is(Square) => |vm, args| unary(vm, args, |x| x * x);
    /// The product of the first two flonums plus the third, rounded once.
    ("fl+*" FL FL FL) -> FLONUM, SRFI, is(MultiplyAdd) => |vm, args| unary(vm, args, |x| x.mul_add(double(args[1]), double(args[2])));
    /// The square root of the sum of the squares, without overflow on the way.
    ("flhypot" FL FL) -> FLONUM, SRFI, is(real::HYPOT) => |vm, args| of_two(vm, args, elementary::hypot);
    /// The flonum next to the first in the direction of the second.
    ("fladjacent" FL FL) -> FLONUM, SRFI, is(real::function! { of_two: libm::nextafter; }) => |vm, args| of_two(vm, args, libm::nextafter);
    /// The size of the first flonum with the sign of the second.
    ("flcopysign" FL FL) -> FLONUM, SRFI, is(real::function! { of_two: f64::copysign; }) => |vm, args| of_two(vm, args, f64::copysign);
    /// The quotient of any two flonums, rounded toward zero.
    ("srfi144:flquotient" FL FL) -> FLONUM, SRFI, is(real::function! { of_two: |x, y| truncated_quotient(x, y).unwrap_or(f64::NAN); }) => |vm, args| binary(vm, args, truncated_quotient);
    /// What flquotient leaves, which has the sign of the dividend.
    ("srfi144:flremainder" FL FL) -> FLONUM, SRFI, is(real::function! { of_two: |x, y| x % y; }) => |vm, args| of_two(vm, args, |x, y| x % y);
    /// Two values: what the nearest quotient leaves, and that quotient's sign and low bits.
    ("flremquo" FL FL) -> TWO_VALUES, SRFI
        => |vm, args| Ok(with_integer(vm, libm::remquo(double(args[0]), double(args[1]))));
    /// Two values: the whole part and the fractional part, each with the flonum's sign.
    ("flinteger-fraction" FL) -> TWO_VALUES, SRFI
        => |vm, args| unary(vm, args, |x| (x.trunc(), libm::modf(x).0));
    /// What flexponent gives, as an exact integer.
    ("flinteger-exponent" FL) -> Types::EXACT_INTEGER, SRFI
        => |vm, args| unary(vm, args, |x| i64::from(libm::ilogb(x)));
    /// Two values: a fraction from 0.5 up to 1.0 in size, and the power of 2 that scales it to the flonum.
    ("flnormalized-fraction-exponent" FL) -> TWO_VALUES, SRFI
        => |vm, args| Ok(with_integer(vm, fraction_and_exponent(double(args[0]))));
    /// 1 if the sign is negative, as that of -0.0 is, and otherwise 0.
    ("flsign-bit" FL) -> Types::FIXNUM, SRFI, is(SignBit) => |vm, args| unary(vm, args, |x| i64::from(x.is_sign_negative()));
    /// Two values: the logarithm of the size of the gamma function, and its sign as 1.0 or -1.0.
    ("flloggamma" FL) -> TWO_VALUES, SRFI
        => |vm, args| unary(vm, args, |x| {
            let (logarithm, sign) = libm::lgamma_r(x);
            (logarithm, f64::from(sign))
        });
    /// The Bessel function of the first kind, of order n.
    ("flfirst-bessel" ORDER FL) -> FLONUM, SRFI => |vm, args| bessel(vm, args, libm::jn);
    /// The Bessel function of the second kind, of order n.
    ("flsecond-bessel" ORDER FL) -> FLONUM, SRFI => |vm, args| bessel(vm, args, libm::yn);
};

pub static CHECKED_ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: false;
    /// The flonum times 2 to the power of the integer, rounded once.
    ("make-flonum" FL EXACT_INTEGER) -> FLONUM, SRFI
        => |vm, args| unary(vm, args, |x| libm::scalbn(x, saturated(args[1])));
};

fn of_two(vm: &mut Vm, arguments: &[Value], function: impl FnOnce(f64, f64) -> f64) -> Outcome {
    binary(vm, arguments, |x, y| Ok(function(x, y)))
}

fn with_integer(vm: &mut Vm, (x, n): (f64, i32)) -> Value {
    let both = [vm.heap.flonum(x), vm.heap.integer(n.into())];
    vm.heap.values(&both)
}

fn saturated(integer: Value) -> i32 {
    let near = integer.as_number().and_then(|n| n.to_f64().ok());
    near.unwrap_or_default() as i32
}

fn bessel(vm: &mut Vm, arguments: &[Value], function: fn(i32, f64) -> f64) -> Outcome {
    let order = Some(arguments[0]).filter(|&order| ORDER.contains(vm, order));
    unary(vm, &arguments[1..], |x| {
        function(order.map_or(0, saturated), x)
    })
}

fn exponent(x: f64) -> f64 {
    match x {
        0.0 => f64::NEG_INFINITY,
        _ if x.is_finite() => libm::ilogb(x).into(),
        _ => x.abs(),
    }
}

/// Unlike C's `frexp`, this keeps the fraction of an infinity in range, as the SRFI's tests require.
fn fraction_and_exponent(x: f64) -> (f64, i32) {
    match x.is_infinite() {
        true => (0.5f64.copysign(x), f64::MAX_EXP + 1),
        false => libm::frexp(x),
    }
}

fn extreme(vm: &mut Vm, arguments: &[Value], of_none: f64, choose: fn(f64, f64) -> f64) -> Outcome {
    let identity = if arguments.is_empty() {
        of_none
    } else {
        f64::NAN
    };
    fold(vm, arguments, identity, |x, y| {
        match (x.is_nan(), y.is_nan()) {
            (true, _) => y,
            (_, true) => x,
            _ => choose(x, y),
        }
    })
}

fn truncated_quotient(x: f64, y: f64) -> Result<f64, Error> {
    let (size, _) = flonum::div_mod(x.abs(), y.abs(), Division::Euclidean)?;
    Ok(size.copysign(x.signum() * y.signum()))
}
