//! The four operations, on every pair of representations.

mod exact;
mod inexact;

use crate::error::Result;
use crate::limits::guarded;
use crate::number::Repr;
use crate::{Domain, Error, Number};

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operation {
    #[inline(always)]
    fn on_flonums(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
        }
    }

    /// The result for two flonums, or for two words if it is a word.
    #[inline(always)]
    fn on_words(self, a: &Number, b: &Number) -> Option<Number> {
        if let (Some(a), Some(b)) = (a.to_i64(), b.to_i64()) {
            return match self {
                Self::Add => a.checked_add(b),
                Self::Subtract => a.checked_sub(b),
                Self::Multiply => a.checked_mul(b),
                Self::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
            }
            .map(Number::small);
        }
        Some(self.on_flonums(a.as_flonum()?, b.as_flonum()?).into())
    }

    #[inline(always)]
    fn apply(self, a: &Number, b: &Number) -> Result<Number> {
        match self.on_words(a, b) {
            Some(result) => Ok(result),
            None => self.on_any(a, b),
        }
    }

    #[inline(never)]
    fn on_any(self, a: &Number, b: &Number) -> Result<Number> {
        guarded(|| {
            if let (Repr::Rational(a), Repr::Rational(b)) = (&a.0, &b.0) {
                return self.on_rationals(a, b).map(Number::rational);
            }
            match (a.exact_parts(), b.exact_parts()) {
                (Some(a), Some(b)) => self.on_exact_complex(a, b),
                _ => self.on_inexact(a, b),
            }
        })
    }
}

impl Number {
    /// `+`. Fails only past the size limit.
    ///
    /// An exact operand beside an inexact one is rounded to a double first, unless it lies
    /// outside the range of normal doubles: then the exact result is rounded.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let sum = Number::from(i64::MAX).try_add(&Number::ONE)?;
    /// assert_eq!(sum, Number::from(1u64 << 63));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    #[inline]
    pub fn try_add(&self, other: &Self) -> Result<Self> {
        Operation::Add.apply(self, other)
    }

    /// `-`. Fails only past the size limit.
    #[inline]
    pub fn try_sub(&self, other: &Self) -> Result<Self> {
        Operation::Subtract.apply(self, other)
    }

    /// `*`. Fails only past the size limit.
    ///
    /// Contagion is strict: `0 * 1.5` is `0.0`. Compnums multiply as in C99 Annex G.
    #[inline]
    pub fn try_mul(&self, other: &Self) -> Result<Self> {
        Operation::Multiply.apply(self, other)
    }

    /// `/`. Fails if an exact number is divided by exact zero, or past the size limit.
    ///
    /// ```
    /// use numtower::{Error, Number};
    ///
    /// assert_eq!(Number::from(1).try_div(&Number::ZERO), Err(Error::DivisionByZero));
    /// assert_eq!(Number::from(1.0).try_div(&Number::ZERO), Ok(f64::INFINITY.into()));
    /// ```
    #[inline]
    pub fn try_div(&self, other: &Self) -> Result<Self> {
        Operation::Divide.apply(self, other)
    }

    /// `abs`. Fails unless the number is real.
    #[inline]
    pub fn abs(&self) -> Result<Self> {
        match &self.0 {
            Repr::Rational(q) => Ok(Self::rational(q.abs())),
            Repr::Flonum(x) => Ok(x.abs().into()),
            _ => Err(Error::Expected(Domain::Real)),
        }
    }

    pub(crate) fn negated(&self) -> Self {
        match &self.0 {
            Repr::Rational(q) => Self::rational(-q),
            Repr::ExactComplex(z) => Self::exact_complex(-&z[0], -&z[1]),
            Repr::Flonum(x) => Self::from(-x),
            Repr::Compnum(re, im) => Self::compnum(-re, -im),
        }
    }
}
