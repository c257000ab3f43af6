//! The arithmetic that programs are made of, each operation with its meaning in the `numtower` crate.

use std::cmp::Ordering;

use numtower::{Division, FixnumWidth, Number, Representation, elementary, flonum};

use super::{Failure, Outcome};

pub struct Operation<T> {
    pub name: &'static str,
    pub arity: usize,
    /// The grammar's themes that use it, so that a program does not fail at its first operation.
    pub themes: &'static str,
    pub meaning: fn(&[Number]) -> Outcome<T>,
}

const fn row<T>(
    name: &'static str,
    arity: usize,
    themes: &'static str,
    meaning: fn(&[Number]) -> Outcome<T>,
) -> Operation<T> {
    Operation {
        name,
        arity,
        themes,
        meaning,
    }
}

const WIDTH: FixnumWidth = FixnumWidth::NATIVE;
const ALL: &str = "integers/words/limbs/fractions/reals/numbers";
const REAL: &str = "integers/words/limbs/fractions/reals";
const FIELD: &str = "fractions/reals/numbers";
const FRACTIONAL: &str = "fractions/reals";
const INEXACT: &str = "reals/numbers";
const INTEGER: &str = "integers/words/limbs";
const COMPLEX: &str = "numbers";
const FX: &str = "fixnums";
const FL: &str = "flonums";
const EVERY: &str = "integers/words/limbs/fractions/reals/numbers/fixnums/flonums";
const ORDERED: &str = "integers/words/limbs/fractions/reals/fixnums/flonums";
const WHOLE: &str = "integers/words/limbs/fixnums";

fn fx(number: &Number) -> Outcome<i64> {
    number
        .to_i64()
        .filter(|&n| WIDTH.contains(n))
        .ok_or(Failure::Assertion)
}

fn fl(number: &Number) -> Outcome<f64> {
    number.as_flonum().ok_or(Failure::Assertion)
}

fn order(operands: &[Number]) -> Outcome<Option<Ordering>> {
    Ok(operands[0].try_cmp(&operands[1])?)
}

fn real(number: &Number) -> Outcome<&Number> {
    number.is_real().then_some(number).ok_or(Failure::Assertion)
}

fn integers(operands: &[Number]) -> Outcome<&[Number]> {
    operands
        .iter()
        .all(Number::is_integer)
        .then_some(operands)
        .ok_or(Failure::Assertion)
}

pub static ARITHMETIC: &[Operation<Number>] = &[
    row("+", 2, ALL, |x| Ok(x[0].try_add(&x[1])?)),
    row("+", 3, ALL, |x| Ok(x[0].try_add(&x[1])?.try_add(&x[2])?)),
    row("-", 2, ALL, |x| Ok(x[0].try_sub(&x[1])?)),
    row("-", 1, ALL, |x| Ok(-&x[0])),
    row("*", 2, ALL, |x| Ok(x[0].try_mul(&x[1])?)),
    row("*", 2, ALL, |x| Ok(x[0].try_mul(&x[1])?)),
    row("/", 2, FIELD, |x| Ok(x[0].try_div(&x[1])?)),
    row("/", 1, FIELD, |x| Ok(Number::ONE.try_div(&x[0])?)),
    row("square", 1, ALL, |x| Ok(x[0].try_mul(&x[0])?)),
    row("abs", 1, REAL, |x| Ok(real(&x[0])?.abs()?)),
    row("min", 2, REAL, |x| Ok(Number::min(&x[0], &x[1])?)),
    row("max", 2, REAL, |x| Ok(Number::max(&x[0], &x[1])?)),
    row("quotient", 2, INTEGER, |x| {
        Ok(integers(x)?[0].quotient(&x[1], Division::Truncate)?)
    }),
    row("remainder", 2, INTEGER, |x| {
        Ok(integers(x)?[0].remainder(&x[1], Division::Truncate)?)
    }),
    row("modulo", 2, INTEGER, |x| {
        Ok(integers(x)?[0].remainder(&x[1], Division::Floor)?)
    }),
    row("div", 2, INTEGER, |x| {
        Ok(x[0].quotient(&x[1], Division::Draft)?)
    }),
    row("mod", 2, INTEGER, |x| {
        Ok(x[0].remainder(&x[1], Division::Draft)?)
    }),
    row("gcd", 2, INTEGER, |x| Ok(x[0].gcd(&x[1])?)),
    row("bitwise-and", 2, INTEGER, |x| Ok(x[0].bitwise_and(&x[1])?)),
    row("bitwise-ior", 2, INTEGER, |x| Ok(x[0].bitwise_ior(&x[1])?)),
    row("bitwise-xor", 2, INTEGER, |x| Ok(x[0].bitwise_xor(&x[1])?)),
    row("bitwise-not", 1, INTEGER, |x| Ok(x[0].bitwise_not()?)),
    row("arithmetic-shift", 2, INTEGER, |x| {
        Ok(x[0].arithmetic_shift(&x[1])?)
    }),
    row("bitwise-bit-count", 1, INTEGER, |x| {
        Ok(x[0].bit_count()?.into())
    }),
    row("bitwise-length", 1, INTEGER, |x| {
        Ok(x[0].bit_length()?.into())
    }),
    row("bitwise-first-bit-set", 1, INTEGER, |x| {
        Ok(x[0].first_bit_set()?.into())
    }),
    row("floor", 1, REAL, |x| Ok(x[0].floor()?)),
    row("ceiling", 1, FRACTIONAL, |x| Ok(x[0].ceiling()?)),
    row("truncate", 1, FRACTIONAL, |x| Ok(x[0].truncate()?)),
    row("round", 1, FRACTIONAL, |x| Ok(x[0].round()?)),
    row("numerator", 1, "fractions", |x| Ok(x[0].numerator()?)),
    row("denominator", 1, "fractions", |x| Ok(x[0].denominator()?)),
    row("exact", 1, INEXACT, |x| Ok(x[0].to_exact()?)),
    row("inexact", 1, INEXACT, |x| Ok(x[0].to_inexact())),
    row("sqrt", 1, INEXACT, |x| Ok(x[0].sqrt()?)),
    row("log", 1, COMPLEX, |x| Ok(x[0].ln()?)),
    row("log", 2, INEXACT, |x| Ok(x[0].log(&x[1])?)),
    row("atan", 2, "reals", |x| Ok(x[0].atan2(&x[1])?)),
    row("hypot", 2, "reals", |x| Ok(x[0].hypot(&x[1])?)),
    row("exp", 1, INEXACT, |x| Ok(x[0].exp()?)),
    row("cos", 1, COMPLEX, |x| Ok(x[0].cos()?)),
    row("sin", 1, INEXACT, |x| Ok(x[0].sin()?)),
    row("asin", 1, COMPLEX, |x| Ok(x[0].asin()?)),
    row("expt", 2, INEXACT, |x| Ok(x[0].expt(&x[1])?)),
    row("make-rectangular", 2, COMPLEX, |x| {
        Ok(Number::make_rectangular(&x[0], &x[1])?)
    }),
    row("make-polar", 2, COMPLEX, |x| {
        Ok(Number::from_polar(&x[0], &x[1])?)
    }),
    row("angle", 1, COMPLEX, |x| Ok(x[0].angle()?)),
    row("real-part", 1, COMPLEX, |x| Ok(x[0].real_part())),
    row("imag-part", 1, COMPLEX, |x| Ok(x[0].imag_part())),
    row("magnitude", 1, COMPLEX, |x| Ok(x[0].magnitude()?)),
    row("fx+", 2, FX, |x| {
        Ok(WIDTH.wrapping_add(fx(&x[0])?, fx(&x[1])?).into())
    }),
    row("fx-", 2, FX, |x| {
        Ok(WIDTH.wrapping_sub(fx(&x[0])?, fx(&x[1])?).into())
    }),
    row("fx*", 2, FX, |x| {
        Ok(WIDTH.wrapping_mul(fx(&x[0])?, fx(&x[1])?).into())
    }),
    row("fxabs", 1, FX, |x| {
        Ok(WIDTH.wrapping_abs(fx(&x[0])?).into())
    }),
    row("fxdiv", 2, FX, |x| {
        Ok(WIDTH
            .wrapping_div_mod(fx(&x[0])?, fx(&x[1])?, Division::Draft)?
            .0
            .into())
    }),
    row("fxmod", 2, FX, |x| {
        Ok(WIDTH
            .wrapping_div_mod(fx(&x[0])?, fx(&x[1])?, Division::Draft)?
            .1
            .into())
    }),
    row("fxarithmetic-shift", 2, FX, |x| {
        Ok(WIDTH.wrapping_shift(fx(&x[0])?, fx(&x[1])?).into())
    }),
    row("fxxor", 2, FX, |x| Ok((fx(&x[0])? ^ fx(&x[1])?).into())),
    row("r6rs:fx+", 2, FX, |x| {
        Ok(WIDTH.checked_add(fx(&x[0])?, fx(&x[1])?)?.into())
    }),
    row("r6rs:fx-", 2, FX, |x| {
        Ok(WIDTH.checked_sub(fx(&x[0])?, fx(&x[1])?)?.into())
    }),
    row("r6rs:fx*", 2, FX, |x| {
        Ok(WIDTH.checked_mul(fx(&x[0])?, fx(&x[1])?)?.into())
    }),
    row("fl+", 2, FL, |x| Ok((fl(&x[0])? + fl(&x[1])?).into())),
    row("fl-", 2, FL, |x| Ok((fl(&x[0])? - fl(&x[1])?).into())),
    row("fl*", 2, FL, |x| Ok((fl(&x[0])? * fl(&x[1])?).into())),
    row("fl/", 2, FL, |x| Ok((fl(&x[0])? / fl(&x[1])?).into())),
    row("flmax", 2, FL, |x| {
        Ok(flonum::max(fl(&x[0])?, fl(&x[1])?).into())
    }),
    row("flsqrt", 1, FL, |x| Ok(fl(&x[0])?.sqrt().into())),
    row("flround", 1, FL, |x| {
        Ok(fl(&x[0])?.round_ties_even().into())
    }),
    row("fllog", 1, FL, |x| Ok(elementary::ln(fl(&x[0])?).into())),
    row("flexpt", 2, FL, |x| {
        Ok(elementary::pow(fl(&x[0])?, fl(&x[1])?).into())
    }),
];

pub static TWO_VALUED: &[Operation<(Number, Number)>] = &[
    row("div+mod", 2, INTEGER, |x| {
        Ok(x[0].div_mod(&x[1], Division::Draft)?)
    }),
    row("truncate/", 2, INTEGER, |x| {
        Ok(integers(x)?[0].div_mod(&x[1], Division::Truncate)?)
    }),
    row("exact-integer-sqrt", 1, INTEGER, |x| {
        Ok(x[0].exact_integer_sqrt()?)
    }),
];

pub static TESTS: &[Operation<bool>] = &[
    row("=", 2, EVERY, |x| Ok(x[0] == x[1])),
    row("<", 2, ORDERED, |x| Ok(order(x)? == Some(Ordering::Less))),
    row(
        ">",
        2,
        ORDERED,
        |x| Ok(order(x)? == Some(Ordering::Greater)),
    ),
    row("<=", 2, ORDERED, |x| {
        Ok(order(x)?.is_some_and(Ordering::is_le))
    }),
    row(">=", 2, ORDERED, |x| {
        Ok(order(x)?.is_some_and(Ordering::is_ge))
    }),
    row("<", 3, ORDERED, |x| {
        Ok([order(x)?, order(&x[1..])?] == [Some(Ordering::Less); 2])
    }),
    row("zero?", 1, EVERY, |x| Ok(x[0].is_zero())),
    row("positive?", 1, ORDERED, |x| {
        Ok(x[0].try_cmp(&Number::ZERO)? == Some(Ordering::Greater))
    }),
    row("negative?", 1, ORDERED, |x| {
        Ok(x[0].try_cmp(&Number::ZERO)? == Some(Ordering::Less))
    }),
    row("odd?", 1, WHOLE, |x| Ok(x[0].is_odd()?)),
    row("even?", 1, WHOLE, |x| Ok(x[0].is_even()?)),
    row("nan?", 1, INEXACT, |x| Ok(x[0].is_nan())),
    row("finite?", 1, INEXACT, |x| Ok(x[0].is_finite())),
    row("infinite?", 1, INEXACT, |x| Ok(x[0].is_infinite())),
    row("exact?", 1, INEXACT, |x| Ok(x[0].is_exact())),
    row("real?", 1, COMPLEX, |x| Ok(x[0].is_real())),
    row("integer?", 1, FIELD, |x| Ok(x[0].is_integer())),
    row("fixnum?", 1, ALL, |x| Ok(fx(&x[0]).is_ok())),
    row("flonum?", 1, INEXACT, |x| {
        Ok(x[0].representation() == Representation::Flonum)
    }),
    row("fx<?", 2, FX, |x| Ok(fx(&x[0])? < fx(&x[1])?)),
    row("fl<=?", 2, FL, |x| Ok(fl(&x[0])? <= fl(&x[1])?)),
];
