//! The four operations on exact operands.

use super::Operation;
use crate::Number;
use crate::error::Result;
use crate::limits::{max_bits, with_max_bits};
use crate::rational::Rational;

impl Operation {
    #[inline]
    pub(super) fn on_rationals(self, a: &Rational, b: &Rational) -> Result<Rational> {
        match self {
            Self::Add | Self::Subtract => a.try_sum(b, self == Self::Subtract),
            Self::Multiply => a.try_mul(b),
            Self::Divide => a.try_div(b),
        }
    }

    pub(super) fn on_exact_complex(
        self,
        [a, b]: [&Rational; 2],
        [c, d]: [&Rational; 2],
    ) -> Result<Number> {
        let dot = |w: &Rational, x, y: &Rational, z, subtract| {
            w.try_mul(x)?.try_sum(&y.try_mul(z)?, subtract)
        };
        let (re, im) = match self {
            Self::Add | Self::Subtract => (self.on_rationals(a, c)?, self.on_rationals(b, d)?),
            _ if d.is_zero() => (self.on_rationals(a, c)?, self.on_rationals(b, c)?),
            Self::Multiply => (dot(a, c, b, d, true)?, dot(a, d, b, c, false)?),
            Self::Divide => {
                // These are longer than the quotient, which alone has to fit the limit.
                let [re, im, norm] = with_max_bits(8 * max_bits(), || {
                    [
                        dot(a, c, b, d, false),
                        dot(b, c, a, d, true),
                        dot(c, c, d, d, false),
                    ]
                });
                let norm = norm?;
                (re?.try_div(&norm)?, im?.try_div(&norm)?)
            }
        };
        Ok(Number::exact_complex(re, im))
    }
}
