//! The simplest cases of three elementary functions, until `elementary` has them whole.

use crate::Number;
use crate::elementary::{complex, pow};
use crate::error::Result;

impl Number {
    /// `expt`, of reals or of an exact base and an exact integer.
    pub fn expt(&self, exponent: &Self) -> Result<Self> {
        match exponent.as_integer() {
            Some(n) if self.is_exact() => self.exact_power(n),
            _ => Ok(pow(self.to_f64()?, exponent.to_f64()?).into()),
        }
    }

    /// `magnitude`, of reals.
    pub fn magnitude(&self) -> Result<Self> {
        self.abs()
    }

    /// `make-polar`.
    pub fn from_polar(magnitude: &Self, angle: &Self) -> Result<Self> {
        if angle.to_i64() == Some(0) {
            return Ok(magnitude.clone());
        }
        let (re, im) = complex::from_polar(magnitude.to_f64()?, angle.to_f64()?);
        Ok(Self::compnum(re, im))
    }
}
