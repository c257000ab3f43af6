//! The `fl` operations that `f64` lacks or defines differently.
//!
//! The rest are Rust's own: `+ - * /`, the comparisons, `abs`, `floor`, `ceil`, `trunc`, and
//! `round_ties_even` for `flround`. The correctly rounded functions are in
//! [`elementary`](crate::elementary).
//!
//! ```
//! use numtower::{Division, flonum};
//!
//! assert_eq!(flonum::div_mod(1e194, 10.0, Division::Floor)?.1, 8.0);
//! assert_eq!((flonum::numerator(0.75), flonum::denominator(0.75)), (3.0, 4.0));
//! assert_eq!(flonum::gcd(12.0, 18.0)?, 6.0);
//! assert!(flonum::max(1.0, f64::NAN).is_nan());
//! # Ok::<(), numtower::Error>(())
//! ```

use crate::error::Result;
use crate::rational::Rational;
use crate::{Division, Domain, Error, Number};

/// `flinteger?`, which is false of infinities and NaNs.
///
/// ```
/// # use numtower::flonum;
/// assert!(flonum::is_integer(1e300) && !flonum::is_integer(f64::INFINITY));
/// ```
#[inline]
pub fn is_integer(x: f64) -> bool {
    // Every finite double too large for the cast is an integer.
    x as i64 as f64 == x || x.is_finite() && x.abs() >= i64::MAX as f64
}

#[inline]
fn require_integer(x: f64) -> Result<f64> {
    if is_integer(x) {
        Ok(x)
    } else {
        Err(Error::Expected(Domain::Integer))
    }
}

/// `flodd?`. Fails unless `x` is an integer.
///
/// ```
/// # use numtower::flonum;
/// assert_eq!(flonum::is_odd(-3.0), Ok(true));
/// ```
#[inline]
pub fn is_odd(x: f64) -> Result<bool> {
    Ok(!is_integer(require_integer(x)? / 2.0))
}

/// R6RS `flmax`, which is IEEE 754's `maximum`: a NaN always wins, and `0.0` is above `-0.0`.
///
/// ```
/// # use numtower::flonum;
/// assert!(flonum::maximum(f64::INFINITY, f64::NAN).is_nan());
/// ```
#[inline]
pub fn maximum(x: f64, y: f64) -> f64 {
    if x.is_nan() || x > y || x == y && y.is_sign_negative() {
        x
    } else {
        y
    }
}

/// R6RS `flmin`, which is IEEE 754's `minimum`: a NaN always wins, and `-0.0` is below `0.0`.
///
/// ```
/// # use numtower::flonum;
/// assert!(flonum::minimum(0.0, -0.0).is_sign_negative());
/// ```
#[inline]
pub fn minimum(x: f64, y: f64) -> f64 {
    -maximum(-x, -y)
}

/// SRFI 77 `flmax`: [`maximum`], except that `+inf.0` wins over a NaN.
///
/// ```
/// # use numtower::flonum;
/// assert_eq!(flonum::max(f64::INFINITY, f64::NAN), f64::INFINITY);
/// ```
#[inline]
pub fn max(x: f64, y: f64) -> f64 {
    if x == f64::INFINITY || y == f64::INFINITY {
        f64::INFINITY
    } else {
        maximum(x, y)
    }
}

/// SRFI 77 `flmin`: [`minimum`], except that `-inf.0` wins over a NaN.
///
/// ```
/// # use numtower::flonum;
/// assert!(flonum::min(1.0, f64::NAN).is_nan());
/// ```
#[inline]
pub fn min(x: f64, y: f64) -> f64 {
    -max(-x, -y)
}

/// The integer quotient and the remainder: the exact ones, rounded.
///
/// A zero divisor gives `(0.0, x)` under [`Division::Draft`] and NaNs otherwise. Fails only if
/// the convention is for integers and an argument is not one.
///
/// ```
/// # use numtower::{Division, flonum};
/// assert_eq!(flonum::div_mod(7.5, -2.0, Division::Draft), Ok((-4.0, -0.5)));
/// ```
pub fn div_mod(x: f64, y: f64, division: Division) -> Result<(f64, f64)> {
    if division.takes_only_integers() {
        require_integer(x).and(require_integer(y))?;
    }
    if y == 0.0 && division != Division::Draft {
        return Ok((f64::NAN, f64::NAN));
    }
    Ok(division.of_doubles(x, y))
}

/// `flgcd`. Fails unless both are integers.
///
/// ```
/// # use numtower::flonum;
/// assert_eq!(flonum::gcd(12.0, 18.0), Ok(6.0));
/// ```
pub fn gcd(x: f64, y: f64) -> Result<f64> {
    Number::from(x).gcd(&y.into())?.to_f64()
}

/// `fllcm`. Fails unless both are integers.
///
/// ```
/// # use numtower::flonum;
/// assert_eq!(flonum::lcm(4.0, -6.0), Ok(12.0));
/// ```
pub fn lcm(x: f64, y: f64) -> Result<f64> {
    Number::from(x).lcm(&y.into())?.to_f64()
}

/// `flnumerator`. Zeros, infinities and NaNs are their own numerators.
///
/// ```
/// # use numtower::flonum;
/// assert_eq!(flonum::numerator(-0.75), -3.0);
/// ```
pub fn numerator(x: f64) -> f64 {
    Rational::from_f64(x).map_or(x, |q| {
        Rational::Integer(q.parts().0.into_owned())
            .to_f64()
            .copysign(x)
    })
}

/// `fldenominator`: `1.0` for an infinity, NaN for a NaN, and `+inf.0` if it is 2<sup>1024</sup>
/// or more.
///
/// ```
/// # use numtower::flonum;
/// assert_eq!(flonum::denominator(-0.75), 4.0);
/// ```
pub fn denominator(x: f64) -> f64 {
    match Rational::from_f64(x) {
        Some(q) => Rational::Integer(q.parts().1.into_owned()).to_f64(),
        None if x.is_nan() => x,
        None => 1.0,
    }
}
