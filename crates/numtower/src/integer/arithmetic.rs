//! Sums, products, quotients and powers of signed integers, with two-limb fast paths.

use std::ops::{Add, Div, Mul, Neg, Rem, Shl, Shr, Sub};

use numtower_limbs as limbs;

use super::{Integer, SignedLimbs};
use crate::error::Result;
use crate::limits::check_bits;

/// The sum of two signs and magnitudes, unless it overflows.
#[inline]
pub(crate) fn signed_sum(a: (bool, u128), b: (bool, u128)) -> Option<(bool, u128)> {
    if a.0 == b.0 {
        Some((a.0, a.1.checked_add(b.1)?))
    } else {
        Some((if a.1 >= b.1 { a.0 } else { b.0 }, a.1.abs_diff(b.1)))
    }
}

/// Whether the sum is negative, and its magnitude.
#[inline(always)]
pub(crate) fn sum_of_limbs(a: SignedLimbs, b: SignedLimbs) -> (bool, Vec<u64>) {
    if a.0 == b.0 {
        return (a.0, limbs::add(a.1, b.1));
    }
    let (larger, smaller) = if limbs::cmp(a.1, b.1).is_ge() {
        (a, b)
    } else {
        (b, a)
    };
    (larger.0, limbs::sub(larger.1, smaller.1))
}

#[inline(always)]
pub(crate) fn product_of_limbs(a: &[u64], b: &[u64]) -> Vec<u64> {
    match (a, b) {
        (long, &[word]) | (&[word], long) => limbs::mul_word(long, word),
        _ => limbs::mul(a, b),
    }
}

impl Integer {
    #[inline]
    fn inline_magnitudes(&self, other: &Self) -> Option<(u128, u128)> {
        self.magnitude_u128().zip(other.magnitude_u128())
    }

    /// `self + other`, or `self - other` if `subtract`.
    #[inline(always)]
    pub(crate) fn sum(&self, other: &Self, subtract: bool) -> Self {
        let (a_negative, b_negative) = (self.is_negative(), other.is_negative() != subtract);
        if let Some((a, b)) = self.inline_magnitudes(other)
            && let Some((negative, sum)) = signed_sum((a_negative, a), (b_negative, b))
        {
            return Self::from_u128(negative, sum);
        }
        let (a, b) = (self.magnitude(), other.magnitude());
        let (negative, sum) = sum_of_limbs((a_negative, &a), (b_negative, &b));
        Self::from_limbs(negative, sum)
    }

    #[inline(always)]
    pub(crate) fn product(&self, other: &Self) -> Self {
        if let (Self::Small(a), Self::Small(b)) = (self, other) {
            return (i128::from(*a) * i128::from(*b)).into();
        }
        let negative = self.is_negative() != other.is_negative();
        if let Some(product) = self
            .inline_magnitudes(other)
            .and_then(|(a, b)| a.checked_mul(b))
        {
            return Self::from_u128(negative, product);
        }
        Self::from_limbs(
            negative,
            product_of_limbs(&self.magnitude(), &other.magnitude()),
        )
    }

    pub(crate) fn try_mul(&self, other: &Self) -> Result<Self> {
        if self.has_room_beside(other) || self.is_zero() || other.is_zero() {
            return Ok(self.product(other));
        }
        check_bits(self.bits() + other.bits() - 1)?;
        (self * other).limited()
    }

    /// The quotient rounded toward zero, and the remainder. The divisor is not zero.
    #[inline(always)]
    pub(crate) fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let negative = self.is_negative();
        let opposite = negative != divisor.is_negative();
        if let Some((a, b)) = self.inline_magnitudes(divisor) {
            let quotient = a / b;
            return (
                Self::from_u128(opposite, quotient),
                Self::from_u128(negative, a - quotient * b),
            );
        }
        let (quotient, remainder) = if let Some(wide) = divisor.magnitude_u128() {
            let (quotient, remainder) = limbs::div_rem_wide(&self.magnitude(), wide);
            (quotient, Self::from_u128(negative, remainder))
        } else {
            let (quotient, remainder) = limbs::div_rem(&self.magnitude(), &divisor.magnitude());
            (quotient, Self::from_limbs(negative, remainder))
        };
        (Self::from_limbs(opposite, quotient), remainder)
    }

    /// The quotient by a divisor known to leave no remainder.
    pub(crate) fn div_exact(&self, divisor: &Self) -> Self {
        let opposite = self.is_negative() != divisor.is_negative();
        match self.inline_magnitudes(divisor) {
            Some((a, b)) => Self::from_u128(opposite, a / b),
            None => Self::from_limbs(
                opposite,
                limbs::div_exact(&self.magnitude(), &divisor.magnitude()),
            ),
        }
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self.magnitude_u64(), other.magnitude_u64()) {
            (Some(a), Some(b)) => limbs::gcd_word(a, b).into(),
            (Some(word), None) => other.gcd_word(word),
            (None, Some(word)) => self.gcd_word(word),
            (None, None) => match self.inline_magnitudes(other) {
                Some((a, b)) => Self::from_u128(false, limbs::gcd_wide(a, b)),
                None => Self::from_limbs(false, limbs::gcd(&self.magnitude(), &other.magnitude())),
            },
        }
    }

    fn gcd_word(&self, word: u64) -> Self {
        match word {
            0 => self.abs(),
            1 => Self::ONE,
            _ => limbs::gcd_word(word, limbs::rem_word(&self.magnitude(), word)).into(),
        }
    }

    pub(crate) fn pow(&self, exponent: u64) -> Self {
        let negative = self.is_negative() && exponent % 2 == 1;
        let inline = self.magnitude_u128().zip(u32::try_from(exponent).ok());
        match inline.and_then(|(base, exponent)| base.checked_pow(exponent)) {
            Some(power) => Self::from_u128(negative, power),
            None => Self::from_limbs(negative, limbs::pow(&self.magnitude(), exponent)),
        }
    }

    /// Refuses a power that is sure to pass the size limit.
    pub(crate) fn check_pow(&self, exponent: u64) -> Result<()> {
        // Shaved so that rounding cannot make it an overestimate.
        let estimate = (self.log2() * exponent as f64 * (1.0 - 1e-14)) as u64;
        let of_top_bit = self.bits().saturating_sub(1).saturating_mul(exponent);
        check_bits(estimate.max(of_top_bit).saturating_add(1))
    }

    /// The binary logarithm of the absolute value, to within a few ulp.
    pub(crate) fn log2(&self) -> f64 {
        match *self.magnitude() {
            [] => f64::NEG_INFINITY,
            [word] => (word as f64).log2(),
            [ref rest @ .., low, high] => {
                (high as f64 * 2f64.powi(64) + low as f64).log2() + 64.0 * rest.len() as f64
            }
        }
    }
}

impl Add for &Integer {
    type Output = Integer;

    fn add(self, other: Self) -> Integer {
        self.sum(other, false)
    }
}

impl Sub for &Integer {
    type Output = Integer;

    fn sub(self, other: Self) -> Integer {
        self.sum(other, true)
    }
}

impl Mul for &Integer {
    type Output = Integer;

    fn mul(self, other: Self) -> Integer {
        self.product(other)
    }
}

impl Div for &Integer {
    type Output = Integer;

    /// Rounds toward zero.
    #[inline]
    fn div(self, divisor: Self) -> Integer {
        let negative = self.is_negative() != divisor.is_negative();
        match self.inline_magnitudes(divisor) {
            Some((a, b)) => Integer::from_u128(negative, a / b),
            None => Integer::from_limbs(
                negative,
                limbs::div(&self.magnitude(), &divisor.magnitude()),
            ),
        }
    }
}

impl Rem for &Integer {
    type Output = Integer;

    /// Has the sign of the dividend.
    #[inline]
    fn rem(self, divisor: Self) -> Integer {
        let negative = self.is_negative();
        if let Some((a, b)) = self.inline_magnitudes(divisor) {
            return Integer::from_u128(negative, a % b);
        }
        let dividend = self.magnitude();
        match divisor.magnitude_u128() {
            Some(wide) => Integer::from_u128(negative, limbs::rem_wide(&dividend, wide)),
            None => Integer::from_limbs(negative, limbs::rem(&dividend, &divisor.magnitude())),
        }
    }
}

impl Neg for Integer {
    type Output = Self;

    fn neg(self) -> Self {
        let negative = !self.is_negative();
        self.with_sign(negative)
    }
}

impl Shl<u64> for &Integer {
    type Output = Integer;

    #[inline(always)]
    fn shl(self, count: u64) -> Integer {
        match self.magnitude_u128() {
            Some(0) => Integer::ZERO,
            Some(n) if count <= u64::from(n.leading_zeros()) => {
                Integer::from_u128(self.is_negative(), n << count)
            }
            _ => Integer::from_limbs(self.is_negative(), limbs::shl(&self.magnitude(), count)),
        }
    }
}

impl Shr<u64> for &Integer {
    type Output = Integer;

    /// Rounds toward negative infinity.
    fn shr(self, count: u64) -> Integer {
        let negative = self.is_negative();
        let truncated = match self.magnitude_u128() {
            _ if count >= self.bits() => Integer::ZERO,
            Some(n) => Integer::from_u128(negative, n >> count),
            None => Integer::from_limbs(negative, limbs::shr(&self.magnitude(), count)),
        };
        if negative && self.has_ones_below(count) {
            &truncated - &Integer::ONE
        } else {
            truncated
        }
    }
}
