//! Ratios of single words: the methods of `arithmetic`, in registers.

use std::cmp::Ordering;

use numtower_limbs::gcd_word;

use super::Rational;
use crate::integer::{Integer, signed_sum};

/// A fraction in lowest terms. As a stored `Rational` its denominator is above one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordRatio {
    pub(crate) negative: bool,
    pub(crate) numerator: u64,
    pub(crate) denominator: u64,
}

#[inline]
fn wide_product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// `a` and `b` divided by their greatest common divisor, and that divisor.
#[inline]
fn cancel(a: u64, b: u64) -> (u64, u64, u64) {
    let common = if a == 1 || b == 1 { 1 } else { gcd_word(a, b) };
    if common == 1 {
        (a, b, 1)
    } else {
        (a / common, b / common, common)
    }
}

#[inline]
fn from_wide(negative: bool, numerator: u128, denominator: u128) -> Rational {
    Rational::from_coprime(
        Integer::from_u128(negative, numerator),
        Integer::from_u128(false, denominator),
    )
}

impl WordRatio {
    #[inline]
    pub(super) fn compare(self, other: Self) -> Ordering {
        let left = wide_product(self.numerator, other.denominator);
        let right = wide_product(other.numerator, self.denominator);
        match (self.negative, other.negative) {
            (false, false) => left.cmp(&right),
            (true, true) => right.cmp(&left),
            (a, b) => b.cmp(&a),
        }
    }

    /// The sum or difference, unless its numerator passes two limbs.
    #[inline]
    pub(super) fn sum(self, other: Self, subtract: bool) -> Option<Rational> {
        let (left, right, common) = cancel(self.denominator, other.denominator);
        let (negative, total) = signed_sum(
            (self.negative, wide_product(self.numerator, right)),
            (
                other.negative != subtract,
                wide_product(other.numerator, left),
            ),
        )?;
        let shared = match common {
            1 => 1,
            _ => gcd_word(common, (total % u128::from(common)) as u64),
        };
        let (total, rest) = match shared {
            1 => (total, other.denominator),
            _ => (total / u128::from(shared), other.denominator / shared),
        };
        Some(from_wide(negative, total, wide_product(left, rest)))
    }

    #[inline]
    pub(super) fn product(self, other: Self) -> Rational {
        let (a, d, _) = cancel(self.numerator, other.denominator);
        let (c, b, _) = cancel(other.numerator, self.denominator);
        from_wide(
            self.negative != other.negative,
            wide_product(a, c),
            wide_product(b, d),
        )
    }

    /// The reciprocal of a ratio that is not zero.
    #[inline]
    pub(super) fn inverted(self) -> Self {
        Self {
            numerator: self.denominator,
            denominator: self.numerator,
            ..self
        }
    }
}
