//! Factorials and binomial coefficients.

use std::f64::consts::{E, LOG2_E};

use numtower_limbs as limbs;

use crate::Number;
use crate::error::Result;
use crate::integer::Integer;
use crate::limits::{check_bits, guarded, guarded_limbs, max_bits};

/// Every binomial coefficient of a number up to this fits 128 bits.
const SHORT_ROWS: usize = 131;
/// The greatest number whose factorial does.
const SHORT_FACTORIAL: u64 = 34;

/// The odd part of each factorial, and its inverse, modulo 2^128. A quotient of factorials that
/// fits is a product of these.
static ODD_FACTORIALS: [[u128; 2]; SHORT_ROWS + 1] = {
    let mut table = [[1u128; 2]; SHORT_ROWS + 1];
    let mut n = 1;
    while n <= SHORT_ROWS {
        let odd = table[n - 1][0].wrapping_mul((n >> n.trailing_zeros()) as u128);
        // Each of Newton's steps doubles the bits that are right.
        let mut inverse = odd;
        while odd.wrapping_mul(inverse) != 1 {
            inverse = inverse.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(inverse)));
        }
        table[n] = [odd, inverse];
        n += 1;
    }
    table
};

/// The factors of two in `n!`.
fn twos(n: u64) -> u32 {
    n as u32 - n.count_ones()
}

/// `n` choose `k`, where `2k <= n`, if that takes no bignum.
#[inline(always)]
fn short_binomial(n: u64, k: u64) -> Option<u128> {
    let inverse = |n: u64| ODD_FACTORIALS[n as usize][1];
    if n <= SHORT_ROWS as u64 {
        let odd = ODD_FACTORIALS[n as usize][0]
            .wrapping_mul(inverse(k))
            .wrapping_mul(inverse(n - k));
        return Some(odd << (twos(n) - twos(k) - twos(n - k)));
    }
    (k.saturating_mul((n.ilog2() + 1).into()) <= u64::from(u128::BITS)).then(|| {
        let falling: u128 = (0..k).map(|i| u128::from(n - i)).product();
        (falling >> twos(k)).wrapping_mul(inverse(k))
    })
}

/// Refuses `n` choose `k`, where `2k <= n`, if it is sure to pass the size limit.
fn check_binomial(n: &Integer, k: u64) -> Result<()> {
    // It is at least `2^(n H(k/n)) / sqrt(8k)`, where `H` is the entropy.
    let surprise = n.log2() - (k as f64).log2();
    let share = (-surprise).exp2().max(f64::MIN_POSITIVE);
    let per_choice = surprise - (1.0 - share) * ((-share).ln_1p() / share) * LOG2_E;
    check_bits((k as f64 * per_choice * (1.0 - 1e-9) - 40.0) as u64)
}

/// `n` choose `k`, where `2k <= n`, negated if `negative`.
#[inline(always)]
fn long_binomial(n: &[u64], k: u64, negative: bool) -> Result<Number> {
    let may_be_too_large = limbs::bit_length(n).saturating_mul(k) > max_bits();
    if may_be_too_large {
        check_binomial(&Integer::from_slice(false, n), k)?;
    }
    let magnitude = guarded_limbs(|| limbs::binomial(n, k))?;
    if may_be_too_large {
        check_bits(limbs::bit_length(&magnitude))?;
    }
    Ok(Number::integer(Integer::from_limbs(negative, magnitude)))
}

/// `n` choose `k`, where `k <= n`, negated if `negative`.
#[inline(never)]
fn word_binomial(n: u64, k: u64, negative: bool) -> Result<Number> {
    let k = k.min(n - k);
    let Some(short) = short_binomial(n, k) else {
        return long_binomial(&[n], k, negative);
    };
    check_bits((u128::BITS - short.leading_zeros()).into())?;
    Ok(Number::integer(Integer::from_u128(negative, short)))
}

/// `n` choose `k`, where `0 <= k <= n`, negated if `negative`.
fn signed_binomial(n: &Integer, k: &Integer, negative: bool) -> Result<Number> {
    let k = match n.magnitude_u64() {
        Some(n) => return word_binomial(n, k.saturated(), negative),
        None if k.bits() < 63 => k.saturated(),
        None => k.saturated().min(guarded(|| Ok((n - k).saturated()))?),
    };
    long_binomial(&n.magnitude(), k, negative)
}

impl Number {
    /// `factorial`.
    ///
    /// Fails unless the number is a non-negative exact integer, or past the size limit.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(20).factorial(), Ok(2_432_902_008_176_640_000u64.into()));
    /// ```
    pub fn factorial(&self) -> Result<Self> {
        let n = self.require_natural()?.saturated();
        if n <= SHORT_FACTORIAL {
            let short = ODD_FACTORIALS[n as usize][0] << twos(n);
            return Integer::from_u128(false, short)
                .limited()
                .map(Self::integer);
        }
        if n.saturating_mul(64) > max_bits() {
            // Stirling's formula falls short.
            check_bits((n as f64 * (n as f64 / E).log2()) as u64)?;
        }
        guarded(|| {
            Integer::from_limbs(false, limbs::factorial(n))
                .limited()
                .map(Self::integer)
        })
    }

    /// `binomial`: the ways to choose `k` things from this many. For any `n` it is
    /// `n (n - 1) ... (n - k + 1) / k!`, and for a negative `k` it is zero.
    ///
    /// Fails unless both are exact integers, or past the size limit.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(52).binomial(&5.into()), Ok(2_598_960.into()));
    /// assert_eq!(Number::from(-2).binomial(&3.into()), Ok((-4).into()));
    /// ```
    #[inline]
    pub fn binomial(&self, k: &Self) -> Result<Self> {
        match (self.to_i64(), k.to_i64()) {
            (Some(n), Some(k @ 0..)) if k <= n => word_binomial(n as u64, k as u64, false),
            _ => self.any_binomial(k),
        }
    }

    fn any_binomial(&self, k: &Self) -> Result<Self> {
        let (n, k) = (self.require_integer()?, k.require_integer()?);
        if k.is_negative() || !n.is_negative() && k > n {
            Ok(Self::ZERO)
        } else if n.is_negative() {
            guarded(|| signed_binomial(&(&(k - n) - &Integer::ONE), k, k.is_odd()))
        } else {
            signed_binomial(n, k, false)
        }
    }
}
