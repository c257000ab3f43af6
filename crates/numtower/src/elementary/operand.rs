//! A real argument: a double, or an exact rational that may not be one.

use std::cmp::Ordering;

use crate::Number;
use crate::binary::PRECISION;
use crate::error::Result;
use crate::number::Repr;
use crate::rational::Rational;
use crate::{Domain, Error};

/// A real argument, of either exactness.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    /// The value itself if `magnitude` is absent. Otherwise a double that compares with -1, 0
    /// and 1 as the value does, so that special cases can be told without looking further.
    pub sketch: f64,
    /// A rational with the same absolute value.
    pub magnitude: Option<&'a Rational>,
}

impl Operand<'_> {
    #[inline(always)]
    pub fn as_double(self) -> Option<f64> {
        self.magnitude.is_none().then_some(self.sketch)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self {
            sketch: self.sketch.abs(),
            ..self
        }
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        self.magnitude
            .map_or(self.sketch, |q| q.to_f64().copysign(self.sketch))
    }

    /// The exact value, if it is finite.
    pub fn to_rational(self) -> Option<Rational> {
        match self.magnitude {
            None => Rational::from_f64(self.sketch),
            Some(q) if q.is_negative() == (self.sketch < 0.0) => Some(q.clone()),
            Some(q) => Some(-q),
        }
    }

    /// The value of an integer of at most 64 in size.
    #[inline(always)]
    pub fn as_small_integer(self) -> Option<i32> {
        let x = self.as_double().filter(|x| x.abs() <= 64.0)?;
        Some(x as i32).filter(|&n| f64::from(n) == x)
    }

    /// Whether an integer is odd; nothing for other numbers.
    pub fn parity(self) -> Option<bool> {
        match self.magnitude {
            None => (self.sketch.fract() == 0.0).then(|| (self.sketch / 2.0).fract() != 0.0),
            Some(Rational::Integer(n)) => Some(n.is_odd()),
            Some(_) => None,
        }
    }

    /// About how many bits it takes to write the value as a fraction.
    pub fn bits(self) -> u64 {
        let Some(q) = self.magnitude else {
            let (significand, exponent) = crate::binary::decode(self.sketch);
            return if significand == 0 {
                0
            } else {
                exponent.unsigned_abs() + 53
            };
        };
        let (numerator, denominator) = q.parts();
        numerator.bits() + denominator.bits()
    }
}

impl From<f64> for Operand<'_> {
    #[inline(always)]
    fn from(sketch: f64) -> Self {
        Self {
            sketch,
            magnitude: None,
        }
    }
}

impl<'a> From<&'a Rational> for Operand<'a> {
    #[inline]
    fn from(q: &'a Rational) -> Self {
        if let Some(word) = q.as_words()
            && word.numerator >> PRECISION == 0
            && word.denominator.is_power_of_two()
        {
            return q.to_f64().into();
        }
        let (numerator, denominator) = q.parts();
        let size = match numerator.cmp_magnitude(&denominator) {
            Ordering::Less => 0.5,
            _ => 2.0,
        };
        Self {
            sketch: if q.is_negative() { -size } else { size },
            magnitude: Some(q),
        }
    }
}

/// A number taken apart into operands.
#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Real(Operand<'a>),
    Complex(Operand<'a>, Operand<'a>),
}

impl<'a> Argument<'a> {
    #[inline(always)]
    pub fn of(number: &'a Number) -> Self {
        match number.repr() {
            Repr::Flonum(x) => Self::Real((*x).into()),
            Repr::Rational(q) => Self::Real(q.into()),
            Repr::Compnum(re, im) => Self::Complex((*re).into(), (*im).into()),
            Repr::ExactComplex(parts) => Self::Complex((&parts[0]).into(), (&parts[1]).into()),
        }
    }

    #[inline(always)]
    pub fn real(self) -> Result<Operand<'a>> {
        match self {
            Self::Real(x) => Ok(x),
            Self::Complex(..) => Err(Error::Expected(Domain::Real)),
        }
    }

    /// The real and imaginary parts.
    #[inline(always)]
    pub fn parts(self) -> [Operand<'a>; 2] {
        match self {
            Self::Real(x) => [x, 0.0.into()],
            Self::Complex(re, im) => [re, im],
        }
    }
}
