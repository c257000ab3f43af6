//! The quick enclosure: a double-double, an error bound and a separate exponent.

use super::{Enclosure, kernels};
use crate::elementary::double_double::{DoubleDouble, ROUNDING};
use crate::elementary::operand::Operand;
use crate::elementary::scaling::{exponent_of, scale, two_to};
use crate::elementary::tables;
use crate::integer::Integer;
use crate::rational::Rational;

/// Sizes within this many binades of 1 need no separate exponent.
const PLAIN_BINADES: i64 = 250;
/// Operands beyond `2^±this` are left to balls, so that `EXP_LIMIT` is out of their reach.
const OPERAND_BINADES: u64 = 1 << 16;
/// Arguments of `exp` are clamped to this size.
const EXP_LIMIT: f64 = two_to(20);
/// Errors are carried to first order, which needs them to be this small at most.
const SMALL: f64 = two_to(-20);
/// Covers all higher-order terms, and the rounding of the error bounds themselves.
const SLACK: f64 = 1.0 + two_to(-8);

/// The interval `(value ± error) * 2^exponent`. The exponent is zero whenever the size allows.
#[derive(Clone, Copy, Debug)]
pub(in crate::elementary) struct Estimate {
    pub(super) value: DoubleDouble,
    pub(super) error: f64,
    pub(super) exponent: i64,
}

impl Estimate {
    pub(super) const ZERO: Self = Self::plain((DoubleDouble { hi: 0.0, lo: 0.0 }, 0.0));

    #[inline(always)]
    const fn plain((value, error): (DoubleDouble, f64)) -> Self {
        Self {
            value,
            error,
            exponent: 0,
        }
    }

    #[inline(always)]
    fn new(value: DoubleDouble, error: f64, exponent: i64) -> Self {
        let raw = Self {
            value,
            error,
            exponent,
        };
        let plain = two_to(-PLAIN_BINADES)..two_to(PLAIN_BINADES);
        if exponent == 0 && plain.contains(&raw.size()) {
            raw
        } else {
            raw.copied().rebalanced().copied()
        }
    }

    /// A copy made field by field. Values go to and from out-of-line code this way; otherwise
    /// they live in memory on the common path too, and it takes far longer.
    #[inline(always)]
    fn copied(&self) -> Self {
        let value = DoubleDouble {
            hi: self.value.hi,
            lo: self.value.lo,
        };
        Self {
            value,
            error: self.error,
            exponent: self.exponent,
        }
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.value.hi.abs() + self.error
    }

    /// The binade of the far end, which is not zero.
    fn top(&self) -> i64 {
        self.exponent + exponent_of(self.size())
    }

    fn with_exponent(self, exponent: i64) -> Self {
        let shift = |x: f64| scale(x, self.exponent - exponent);
        let value = DoubleDouble {
            hi: shift(self.value.hi),
            lo: shift(self.value.lo),
        };
        Self {
            value,
            error: shift(self.error),
            exponent,
        }
    }

    #[cold]
    #[inline(never)]
    fn rebalanced(self) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        let top = self.top();
        self.with_exponent(if top.abs() < PLAIN_BINADES { 0 } else { top })
    }

    #[inline(always)]
    pub(super) fn of(operand: Operand) -> Option<Self> {
        let Some(q) = operand.magnitude else {
            return Some(Self::new(operand.sketch.into(), 0.0, 0));
        };
        let magnitude = Self::of_rational(q)?.copied();
        Some(if operand.sketch < 0.0 {
            magnitude.negated()
        } else {
            magnitude
        })
    }

    #[inline(never)]
    fn of_rational(q: &Rational) -> Option<Self> {
        match q.as_words() {
            Some(word) if word.denominator == 1 => Some(Self::plain((word.numerator.into(), 0.0))),
            Some(word) => {
                let value = DoubleDouble::from(word.numerator).over(word.denominator.into());
                Some(Self::plain((value, value.hi * ROUNDING)))
            }
            None => {
                let (numerator, denominator) = q.parts();
                Self::of_magnitude(&numerator)
                    .over(&Self::of_magnitude(&denominator))
                    .filter(|quotient| quotient.exponent.unsigned_abs() < OPERAND_BINADES)
            }
        }
    }

    fn of_magnitude(n: &Integer) -> Self {
        let limbs = n.magnitude();
        let dropped = limbs.len().saturating_sub(3);
        let append = |high: DoubleDouble, &limb: &u64| high.scaled(two_to(64)).plus(limb.into());
        let value = limbs[dropped..].iter().rev().fold(0.0.into(), append);
        Self::new(value, value.hi * ROUNDING, 64 * dropped as i64)
    }

    /// The double to which the whole interval rounds.
    #[inline(always)]
    pub(super) fn round(self) -> Option<f64> {
        if self.exponent == 0 {
            self.round_value()
        } else {
            self.copied().round_extreme()
        }
    }

    #[inline(always)]
    fn round_value(self) -> Option<f64> {
        let margin = self.error * SLACK + self.value.hi.abs() * ROUNDING;
        self.value
            .round_within(margin)
            .or((self.error == 0.0).then_some(self.value.hi))
    }

    #[cold]
    #[inline(never)]
    fn round_extreme(self) -> Option<f64> {
        if self.error * SLACK >= self.value.hi.abs() {
            return None;
        }
        let magnitude = self.abs();
        let least_normal = self.constant(f64::MIN_POSITIVE);
        let rounded = if self.exponent > 1025 {
            f64::INFINITY
        } else if magnitude.minus(&least_normal).is_negative() {
            // Subnormals are spaced like the doubles from 1 to 2.
            (magnitude.shifted(1022).plus_constant(1.0).round_value()? - 1.0) * f64::MIN_POSITIVE
        } else {
            scale(magnitude.round_value()?, self.exponent)
        };
        Some(rounded.copysign(self.value.hi))
    }

    #[inline(always)]
    fn plus_aligned(&self, other: &Self) -> Self {
        let (value, error) = self.value.plus_with_error(other.value);
        Self::new(value, error + self.error + other.error, self.exponent)
    }

    #[cold]
    #[inline(never)]
    fn plus_unaligned(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { *other } else { *self };
        }
        let (large, small) = if self.top() > other.top() {
            (self, other)
        } else {
            (other, self)
        };
        if large.top() - small.top() > PLAIN_BINADES {
            return large.with_relative_error(two_to(2 - PLAIN_BINADES));
        }
        large.plus_aligned(&small.with_exponent(large.exponent))
    }

    #[inline(always)]
    fn with_relative_error(&self, relative: f64) -> Self {
        Self {
            error: self.error + self.size() * relative,
            ..*self
        }
    }

    /// `f(x)` for a tiny `x` and any `f(x) = x + O(x^2)`.
    #[inline(always)]
    fn as_own_image(&self) -> Option<Self> {
        (self.exponent < 0).then(|| self.with_relative_error(two_to(2 - PLAIN_BINADES)))
    }

    #[inline(always)]
    fn relative_error(&self) -> Option<f64> {
        let size = self.value.hi.abs();
        (self.error < size * SMALL).then(|| self.error / size)
    }

    /// Applies a series that is good for arguments near zero, where its slope is about 1.
    #[inline(always)]
    fn near_zero(&self, series: fn(DoubleDouble) -> (DoubleDouble, f64)) -> Option<Self> {
        if self.exponent != 0 || self.size() > kernels::NEAR_ZERO {
            return self.as_own_image();
        }
        let (value, error) = series(self.value);
        Some(Self::plain((value, error + self.error * SLACK)))
    }

    #[cold]
    #[inline(never)]
    fn exp_extreme(&self) -> Option<Self> {
        if self.exponent < 0 {
            return Some(self.plus_constant(1.0).with_relative_error(ROUNDING));
        }
        self.relative_error()?;
        let limit = (EXP_LIMIT as i64) * self.value.hi.signum() as i64;
        Some(Self::new(1.0.into(), 0.0, limit))
    }
}

impl Enclosure for Estimate {
    #[inline(always)]
    fn constant(&self, value: f64) -> Self {
        Self::new(value.into(), 0.0, 0)
    }

    #[inline(always)]
    fn pi(&self) -> Self {
        Self::plain((tables::PI, ROUNDING))
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.size() == 0.0
    }

    #[inline(always)]
    fn is_negative(&self) -> bool {
        self.value.hi < 0.0
    }

    #[inline(always)]
    fn exceeds(&self, other: &Self) -> bool {
        let (own, others) = (self.value.hi.abs(), other.value.hi.abs());
        scale(own, self.exponent - other.exponent) > others || (others == 0.0 && own != 0.0)
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        // Unlike negation, this never makes a negative zero.
        Self {
            value: DoubleDouble {
                hi: 0.0 - self.value.hi,
                lo: -self.value.lo,
            },
            ..*self
        }
    }

    #[inline(always)]
    fn shifted(&self, exponent: i64) -> Self {
        if exponent.abs() > PLAIN_BINADES {
            return Self::new(self.value, self.error, self.exponent + exponent);
        }
        let factor = two_to(exponent);
        Self::new(
            self.value.scaled(factor),
            self.error * factor,
            self.exponent,
        )
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        if self.exponent == other.exponent {
            self.plus_aligned(other)
        } else {
            self.copied().plus_unaligned(&other.copied()).copied()
        }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let value = self.value.times(other.value);
        let exact = self.value.lo == 0.0 && other.value.lo == 0.0;
        let rounding = if exact {
            0.0
        } else {
            value.hi.abs() * ROUNDING
        };
        let carried = self.size() * other.error + other.value.hi.abs() * self.error;
        Self::new(value, carried + rounding, self.exponent + other.exponent)
    }

    #[inline(always)]
    fn over(&self, divisor: &Self) -> Option<Self> {
        let size = divisor.value.hi.abs();
        (divisor.error < size * SMALL).then_some(())?;
        let value = self.value.over(divisor.value);
        let carried = (self.error + value.hi.abs() * divisor.error) / size;
        let error = carried + value.hi.abs() * ROUNDING;
        Some(Self::new(value, error, self.exponent - divisor.exponent))
    }

    #[inline(always)]
    fn sqrt(&self) -> Option<Self> {
        if self.value.hi <= 0.0 {
            return self.is_zero().then_some(Self::ZERO);
        }
        let relative = self.relative_error()? / 2.0 + ROUNDING;
        let value = self.value.scaled(two_to(self.exponent & 1)).sqrt();
        Some(Self::new(value, value.hi * relative, self.exponent >> 1))
    }

    #[inline(always)]
    fn exp(&self) -> Option<Self> {
        if self.exponent != 0 || self.value.hi.abs() > EXP_LIMIT {
            return Some(self.copied().exp_extreme()?.copied());
        }
        (self.error < SMALL).then_some(())?;
        let (value, error, exponent) = kernels::exp(self.value);
        Some(Self::plain((value, error + value.hi * self.error)).shifted(exponent))
    }

    #[inline(always)]
    fn exp_m1(&self) -> Option<Self> {
        match self.near_zero(kernels::exp_m1_near_zero) {
            None => Some(self.exp()?.plus_constant(-1.0)),
            near => near,
        }
    }

    #[inline(always)]
    fn ln(&self) -> Option<Self> {
        let relative = self.relative_error().filter(|_| !self.is_negative())?;
        let (value, error) = kernels::ln(self.value, self.exponent);
        Some(Self::new(value, error + relative, 0))
    }

    #[inline(always)]
    fn ln_1p(&self) -> Option<Self> {
        match self.near_zero(kernels::ln_1p_near_zero) {
            None => self.plus_constant(1.0).ln(),
            near => near,
        }
    }

    #[inline(always)]
    fn sin_cos(&self) -> Option<[Self; 2]> {
        if let Some(sine) = self.as_own_image() {
            return Some([sine, self.constant(1.0).with_relative_error(ROUNDING)]);
        }
        let angle = if self.exponent == 0 {
            *self
        } else {
            self.copied().with_exponent(0).copied()
        };
        (angle.error < SMALL && angle.value.hi.is_finite()).then_some(())?;
        let [sine, cosine] = kernels::sin_cos(angle.value);
        Some([
            Self::new(sine.0, sine.1 + angle.error, 0),
            Self::new(cosine.0, cosine.1 + angle.error, 0),
        ])
    }

    #[inline(always)]
    fn atan(&self) -> Option<Self> {
        if self.exponent != 0 || self.size() > 1.0 + SMALL {
            return self.as_own_image();
        }
        let (value, error) = kernels::atan(self.value);
        Some(Self::plain((value, error + self.error)))
    }
}
