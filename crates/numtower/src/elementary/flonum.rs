//! Correctly rounded functions of doubles.

use super::operand::Operand;
use super::quick::settled;
use super::real;
use crate::error::Result;

/// Runs the general code, where only exact operands can meet a limit or an interrupt.
#[inline(never)]
fn in_full(general: impl FnOnce() -> Result<f64>) -> f64 {
    general().unwrap_or(f64::NAN)
}

/// The square root; NaN below zero.
///
/// ```
/// assert_eq!(numtower::elementary::sqrt(2.25), 1.5);
/// ```
#[inline]
pub fn sqrt(x: f64) -> f64 {
    x.sqrt()
}

/// `e` to the power `x`.
///
/// ```
/// assert_eq!(numtower::elementary::exp(1.0), std::f64::consts::E);
/// ```
pub fn exp(x: f64) -> f64 {
    settled!(exp(x), in_full(move || real::exp(x.into())))
}

/// The natural logarithm; minus infinity at either zero, and NaN below.
///
/// ```
/// assert_eq!(numtower::elementary::ln(10.0), std::f64::consts::LN_10);
/// ```
pub fn ln(x: f64) -> f64 {
    settled!(ln(x), in_full(move || real::ln(x.into())))
}

/// The logarithm of `x` to a base, rounded once; NaN if either is below zero.
///
/// ```
/// assert_eq!(numtower::elementary::log(1000.0, 10.0), 3.0);
/// ```
pub fn log(x: f64, base: f64) -> f64 {
    settled!(
        log(x, base),
        in_full(move || real::log(x.into(), base.into()))
    )
}

/// The sine of an angle in radians; NaN at the infinities.
///
/// ```
/// assert_eq!(numtower::elementary::sin(std::f64::consts::FRAC_PI_2), 1.0);
/// ```
pub fn sin(x: f64) -> f64 {
    settled!(sin(x), in_full(move || real::sin(x.into())))
}

/// The cosine of an angle in radians; NaN at the infinities.
///
/// ```
/// assert_eq!(numtower::elementary::cos(std::f64::consts::PI), -1.0);
/// ```
pub fn cos(x: f64) -> f64 {
    settled!(cos(x), in_full(move || real::cos(x.into())))
}

/// The tangent of an angle in radians; NaN at the infinities.
///
/// ```
/// assert_eq!(numtower::elementary::tan(1.0), 1.5574077246549023);
/// ```
pub fn tan(x: f64) -> f64 {
    settled!(tan(x), in_full(move || real::tan(x.into())))
}

/// The arcsine; NaN outside -1 to 1.
///
/// ```
/// assert_eq!(numtower::elementary::asin(1.0), std::f64::consts::FRAC_PI_2);
/// ```
pub fn asin(x: f64) -> f64 {
    settled!(asin(x), in_full(move || real::asin(x.into())))
}

/// The arccosine; NaN outside -1 to 1.
///
/// ```
/// assert_eq!(numtower::elementary::acos(-1.0), std::f64::consts::PI);
/// ```
pub fn acos(x: f64) -> f64 {
    settled!(acos(x), in_full(move || real::acos(x.into())))
}

/// The arctangent.
///
/// ```
/// assert_eq!(numtower::elementary::atan(1.0), std::f64::consts::FRAC_PI_4);
/// ```
pub fn atan(x: f64) -> f64 {
    settled!(atan(x), in_full(move || real::atan(x.into())))
}

/// The angle of the point `(x, y)`, from -π to π. It has the sign of `y`, zeros included.
///
/// ```
/// assert_eq!(numtower::elementary::atan2(-0.0, -1.0), -std::f64::consts::PI);
/// ```
pub fn atan2(y: f64, x: f64) -> f64 {
    settled!(
        atan2(y, x),
        in_full(move || real::atan2(y.into(), x.into()))
    )
}

/// `x` to the power `y`, as IEEE 754's `pow`: 1 if `y` is 0 or `x` is 1, whatever the other is,
/// and NaN for a fractional power of a finite negative number.
///
/// ```
/// assert_eq!(numtower::elementary::pow(10.0, 23.0), 1e23);
/// ```
pub fn pow(x: f64, y: f64) -> f64 {
    if y == 2.0 {
        return x * x;
    }
    if y == 0.5 && x > 0.0 {
        return x.sqrt();
    }

    settled!(pow(x, y), unsettled_pow(x, y))
}

#[inline(never)]
fn unsettled_pow(x: f64, y: f64) -> f64 {
    if x < 0.0
        && let Some(is_odd) = Operand::from(y).parity()
    {
        return if is_odd { -pow(-x, y) } else { pow(-x, y) };
    }
    in_full(move || real::pow(x.into(), y.into()))
}

/// The distance of `(x, y)` from the origin. It is infinite if either is, even beside a NaN.
///
/// ```
/// assert_eq!(numtower::elementary::hypot(3e300, 4e300), 5e300);
/// ```
pub fn hypot(x: f64, y: f64) -> f64 {
    settled!(
        hypot(x, y),
        in_full(move || real::hypot(x.into(), y.into()))
    )
}

/// The real cube root, which has the sign of `x`.
///
/// ```
/// assert_eq!(numtower::elementary::cbrt(-27.0), -3.0);
/// ```
pub fn cbrt(x: f64) -> f64 {
    settled!(cbrt(x), in_full(move || real::cbrt(x.into())))
}

/// `exp(x) - 1`, rounded once.
///
/// ```
/// assert_eq!(numtower::elementary::expm1(1e-20), 1e-20);
/// ```
pub fn expm1(x: f64) -> f64 {
    in_full(move || real::expm1(x.into()))
}

/// `ln(1 + x)`, rounded once; minus infinity at -1, and NaN below.
///
/// ```
/// assert_eq!(numtower::elementary::log1p(1.0), std::f64::consts::LN_2);
/// ```
pub fn log1p(x: f64) -> f64 {
    in_full(move || real::log1p(x.into()))
}

/// The hyperbolic sine.
///
/// ```
/// assert_eq!(numtower::elementary::sinh(1.5), 2.1292794550948173);
/// ```
pub fn sinh(x: f64) -> f64 {
    settled!(sinh(x), in_full(move || real::sinh(x.into())))
}

/// The hyperbolic cosine.
///
/// ```
/// assert_eq!(numtower::elementary::cosh(std::f64::consts::LN_2), 1.25);
/// ```
pub fn cosh(x: f64) -> f64 {
    settled!(cosh(x), in_full(move || real::cosh(x.into())))
}

/// The hyperbolic tangent.
///
/// ```
/// assert_eq!(numtower::elementary::tanh(-1000.0), -1.0);
/// ```
pub fn tanh(x: f64) -> f64 {
    settled!(tanh(x), in_full(move || real::tanh(x.into())))
}

/// The inverse hyperbolic sine.
///
/// ```
/// assert_eq!(numtower::elementary::asinh(0.75), std::f64::consts::LN_2);
/// ```
pub fn asinh(x: f64) -> f64 {
    in_full(move || real::asinh(x.into()))
}

/// The inverse hyperbolic cosine; NaN below 1.
///
/// ```
/// assert_eq!(numtower::elementary::acosh(1.25), std::f64::consts::LN_2);
/// ```
pub fn acosh(x: f64) -> f64 {
    in_full(move || real::acosh(x.into()))
}

/// The inverse hyperbolic tangent; infinite at -1 and 1, and NaN beyond.
///
/// ```
/// assert_eq!(numtower::elementary::atanh(1.0), f64::INFINITY);
/// ```
pub fn atanh(x: f64) -> f64 {
    in_full(move || real::atanh(x.into()))
}
