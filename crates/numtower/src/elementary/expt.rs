//! Any number to the power of any other.

use super::complex::power;
use super::methods::{compnum, of_reals};
use super::operand::{Argument, Operand};
use super::{exact, flonum, real};
use crate::error::Result;
use crate::limits::guarded;
use crate::{Error, Number};

impl Number {
    /// The principal value of this number to a power. It is exact if both numbers are and the
    /// power is, and real if both are real and the power is.
    ///
    /// Zero to the power zero is one. An exact zero to any power with a positive real part is
    /// an exact zero.
    ///
    /// Fails for any other power of an exact zero, a NaN aside, and if an exact result would
    /// pass the size limit.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let third: Number = "1/3".parse()?;
    /// assert_eq!(Number::from(8).expt(&third)?.to_string(), "2");
    /// assert_eq!(Number::from(10).expt(&third)?.to_string(), "2.154434690031884");
    /// assert!(Number::from(0).expt(&Number::from(-5)).is_err());
    /// # Ok::<(), numtower::Error>(())
    /// ```
    #[inline]
    pub fn expt(&self, exponent: &Self) -> Result<Self> {
        let in_a_word = || {
            self.to_i64()?
                .checked_pow(exponent.to_i64()?.try_into().ok()?)
        };
        in_a_word().map_or_else(
            || self.expt_beyond_words(exponent),
            |power| Ok(Self::small(power)),
        )
    }

    fn expt_beyond_words(&self, exponent: &Self) -> Result<Self> {
        if let Some(power) = self.exact_expt(exponent)? {
            return Ok(power);
        }
        match (Argument::of(self), Argument::of(exponent)) {
            (Argument::Real(x), Argument::Real(y)) if has_real_power(x, y) => {
                of_reals([x, y], flonum::pow, real::pow)
            }
            (_, w) if self.is_zero() => {
                let size = match w.parts().map(|part| part.sketch) {
                    [0.0, 0.0] => 1.0,
                    [re, _] if re > 0.0 => 0.0,
                    [re, _] if re < 0.0 => f64::INFINITY,
                    _ => return Ok(Self::compnum(f64::NAN, f64::NAN)),
                };
                Ok(if self.is_real() {
                    size.into()
                } else {
                    Self::compnum(size, 0.0)
                })
            }
            // These hold whatever the base, so no rule about its zeros or infinities applies.
            _ if exponent.is_zero() => Ok(Self::compnum(1.0, 0.0)),
            _ if exponent.is_real() && *exponent == Self::ONE => Ok(self.to_inexact()),
            (_, w) => guarded(|| power::pow(self, w)).map(compnum),
        }
    }

    /// The power, if it is exact.
    fn exact_expt(&self, exponent: &Self) -> Result<Option<Self>> {
        let Some(base) = self.exact_parts() else {
            return Ok(None);
        };
        if let Some(n) = exponent.as_integer() {
            return self.exact_power(n).map(Some);
        }
        if self.is_zero() && !exponent.is_zero() && !exponent.is_nan() {
            return match Argument::of(exponent).parts()[0].sketch {
                re if re > 0.0 => Ok(Some(Self::ZERO)),
                re if re < 0.0 => Err(Error::DivisionByZero),
                _ => Err(Error::Undefined("exact zero has no imaginary powers")),
            };
        }
        if self.to_i64() == Some(1) && exponent.is_exact() {
            return Ok(Some(Self::ONE));
        }
        let Some((count, degree)) = exponent.as_rational().map(|q| q.parts()) else {
            return Ok(None);
        };
        // No integer is long enough to have an exact root of a longer degree.
        let Some(degree) = degree.magnitude_u64() else {
            return Ok(None);
        };
        exact::root(base, degree)?
            .map(|root| root.exact_power(&count))
            .transpose()
    }
}

#[inline(always)]
fn has_real_power(x: Operand, y: Operand) -> bool {
    x.sketch >= 0.0 || x.sketch.is_nan() || !y.sketch.is_finite() || y.parity().is_some()
}
