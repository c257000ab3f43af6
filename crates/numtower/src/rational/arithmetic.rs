//! Field operations that take gcds of the smallest operands they can (Knuth, TAOCP 4.5.1).

use std::borrow::Cow;

use super::Rational;
use crate::Error;
use crate::error::Result;
use crate::integer::Integer;
use crate::limits::check_bits;

#[inline(always)]
fn divide_out<'a>(n: &'a Integer, factor: &Integer) -> Cow<'a, Integer> {
    if factor.is_one() {
        Cow::Borrowed(n)
    } else {
        Cow::Owned(n.div_exact(factor))
    }
}

/// `a/b * c/d`, where `d` may be negative.
fn product([a, b, c, d]: [&Integer; 4]) -> Result<Rational> {
    let (first, second) = (a.gcd(d), c.gcd(b));
    let numerator = divide_out(a, &first).try_mul(&divide_out(c, &second))?;
    let denominator = divide_out(b, &second).try_mul(&divide_out(d, &first))?;
    Ok(if denominator.is_negative() {
        Rational::from_coprime(-numerator, -denominator)
    } else {
        Rational::from_coprime(numerator, denominator)
    })
}

/// `a / b`. The first step of the gcd is a division, which often turns out to be the answer.
fn integer_ratio(a: &Integer, b: &Integer) -> Rational {
    let (quotient, remainder) = a.div_rem(b);
    if remainder.is_zero() {
        return Rational::Integer(quotient);
    }
    let common = b.gcd(&remainder).with_sign(b.is_negative());
    Rational::from_coprime(
        divide_out(a, &common).into_owned(),
        divide_out(b, &common).into_owned(),
    )
}

impl Rational {
    /// `self + other`, or `self - other` if `subtract`.
    #[inline]
    pub(crate) fn try_sum(&self, other: &Self, subtract: bool) -> Result<Self> {
        if let (Self::Integer(a), Self::Integer(b)) = (self, other) {
            return a.sum(b, subtract).limited().map(Self::Integer);
        }
        if let (Some(a), Some(b)) = (self.as_words(), other.as_words())
            && let Some(sum) = a.sum(b, subtract)
        {
            return sum.to_rational();
        }
        self.sum_of_fractions(other, subtract)
    }

    fn sum_of_fractions(&self, other: &Self, subtract: bool) -> Result<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        let common = b.gcd(&d);
        let (left, right) = (divide_out(&b, &common), divide_out(&d, &common));
        // The denominator is a multiple of `left * right`, unless the sum is zero: then both are 1.
        check_bits(left.bits() + right.bits() - 1)?;
        let terms = [&*a * &right, &*c * &left];
        let total = terms[0].sum(&terms[1], subtract);
        terms.into_iter().for_each(Integer::recycle);
        let shared = if common.is_one() {
            common
        } else {
            total.gcd(&common)
        };
        let denominator = left.try_mul(&divide_out(&d, &shared))?;
        let numerator = if shared.is_one() {
            total
        } else {
            total.div_exact(&shared)
        };
        check_bits(numerator.bits())?;
        Ok(Self::from_coprime(numerator, denominator))
    }

    #[inline]
    pub(crate) fn try_mul(&self, other: &Self) -> Result<Self> {
        if let (Self::Integer(a), Self::Integer(b)) = (self, other) {
            return a.try_mul(b).map(Self::Integer);
        }
        if let (Some(a), Some(b)) = (self.as_words(), other.as_words()) {
            return a.product(b).to_rational();
        }
        if self == other {
            return self.try_pow(2);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        product([&a, &b, &c, &d])
    }

    #[inline]
    pub(crate) fn try_div(&self, other: &Self) -> Result<Self> {
        if other.is_zero() {
            return Err(Error::DivisionByZero);
        }
        if let (Some(a), Some(b)) = (self.as_words(), other.as_words()) {
            return a.product(b.inverted()).to_rational();
        }
        if let (Self::Integer(a), Self::Integer(b)) = (self, other) {
            return integer_ratio(a, b).limited();
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        product([&a, &b, &d, &c])
    }

    pub(crate) fn try_pow(&self, exponent: u64) -> Result<Self> {
        let (numerator, denominator) = self.parts();
        numerator.check_pow(exponent)?;
        denominator.check_pow(exponent)?;
        Self::from_coprime(numerator.pow(exponent), denominator.pow(exponent)).limited()
    }
}
