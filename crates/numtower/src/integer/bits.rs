//! Integers as endless two's complement bit strings.

use super::Integer;
use crate::Error;
use crate::error::Result;
use crate::limits::{check_bits, max_bits};

fn collect_limbs(length: usize, limbs: impl Iterator<Item = u64>) -> Result<Vec<u64>> {
    let mut collected = Vec::new();
    collected
        .try_reserve_exact(length)
        .map_err(|_| Error::OutOfMemory)?;
    collected.extend(limbs.take(length));
    Ok(collected)
}

/// The two's complement negation of `limbs` if `negate`, and otherwise `limbs` themselves.
pub(crate) fn negated_if(
    negate: bool,
    limbs: impl Iterator<Item = u64>,
) -> impl Iterator<Item = u64> {
    let flip = u64::from(negate).wrapping_neg();
    let mut carry = negate;
    limbs.map(move |limb| {
        let sum;
        (sum, carry) = (limb ^ flip).overflowing_add(carry.into());
        sum
    })
}

pub(crate) fn twos_complement(negative: bool, magnitude: &[u64]) -> impl Iterator<Item = u64> {
    negated_if(
        negative,
        magnitude.iter().copied().chain(std::iter::repeat(0)),
    )
}

/// The sign, a sufficient length and the limbs of what `and`, `or` or `xor` makes of two integers.
#[inline]
pub(crate) fn combined(
    a: (bool, &[u64]),
    b: (bool, &[u64]),
    operation: impl Fn(u64, u64) -> u64,
) -> (bool, usize, impl Iterator<Item = u64>) {
    let fill = |negative: bool| u64::from(negative).wrapping_neg();
    let negative = operation(fill(a.0), fill(b.0)) != 0;
    let (shorter, longer) = if a.1.len() < b.1.len() {
        (a, b)
    } else {
        (b, a)
    };
    // Beyond the shorter operand, its sign alone may fix every bit: a mask, say.
    let settled = operation(fill(shorter.0), 0) == operation(fill(shorter.0), u64::MAX);
    let length = if settled { shorter } else { longer }.1.len();
    let pairs = twos_complement(a.0, a.1).zip(twos_complement(b.0, b.1));
    let limbs = negated_if(negative, pairs.map(move |(a, b)| operation(a, b)));
    (negative, length + usize::from(negative), limbs)
}

impl Integer {
    pub(crate) fn not(&self) -> Self {
        &Self::Small(-1) - self
    }

    /// Combines bit by bit with `and`, `or` or `xor`.
    pub(crate) fn combine(
        &self,
        other: &Self,
        operation: impl Fn(u64, u64) -> u64,
    ) -> Result<Self> {
        let (a, b) = (self.magnitude(), other.magnitude());
        let (negative, length, mut limbs) = combined(
            (self.is_negative(), &a),
            (other.is_negative(), &b),
            operation,
        );
        if length <= 2 {
            let mut next = || u128::from(limbs.next().unwrap_or(0));
            return Ok(Self::from_u128(negative, next() | next() << 64));
        }
        Ok(Self::from_limbs(negative, collect_limbs(length, limbs)?))
    }

    #[inline(always)]
    pub(crate) fn try_shl(&self, count: u64) -> Result<Self> {
        if self.stored_bits().saturating_add(count) > max_bits() && !self.is_zero() {
            check_bits(self.bits().saturating_add(count))?;
        }
        Ok(self << count)
    }

    /// The absolute value as a count of bits; one too large for a word acts like `u64::MAX`.
    #[inline]
    pub(crate) fn saturated(&self) -> u64 {
        self.magnitude_u64().unwrap_or(u64::MAX)
    }

    /// The bits that differ from the sign: ones, or zeros in a negative number.
    pub(crate) fn count_unlike_sign(&self) -> u64 {
        let ones: u64 = self
            .magnitude()
            .iter()
            .map(|limb| u64::from(limb.count_ones()))
            .sum();
        match self.trailing_zeros() {
            Some(zeros) if self.is_negative() => ones + zeros - 1,
            _ => ones,
        }
    }

    /// The length in two's complement, without the sign bit.
    pub(crate) fn length(&self) -> u64 {
        let bits = self.bits();
        bits - u64::from(self.is_negative() && !self.has_ones_below(bits - 1))
    }

    pub(crate) fn bit(&self, index: u64) -> bool {
        let limb = usize::try_from(index / 64)
            .ok()
            .and_then(|at| self.magnitude().get(at).copied());
        let in_magnitude = limb.is_some_and(|limb| limb >> (index % 64) & 1 == 1);
        // Negation flips every bit above the lowest one.
        in_magnitude != (self.is_negative() && self.has_ones_below(index))
    }

    /// The `width` bits from `start` up, as a natural number. Only their own limbs are copied.
    pub(crate) fn field(&self, start: u64, width: u64) -> Result<Self> {
        let magnitude = self.magnitude();
        let [first, end] = [start / 64, start.saturating_add(width).div_ceil(64)]
            .map(|index| index.min(magnitude.len() as u64));
        let mut limbs =
            Self::from_slice(self.is_negative(), &magnitude[first as usize..end as usize]);
        if self.is_negative() && self.has_ones_below(64 * first) {
            limbs = &limbs - &Self::ONE;
        }
        (&limbs >> (start - 64 * first)).low_bits(width)
    }

    /// The lowest `width` bits, as a natural number.
    pub(crate) fn low_bits(&self, width: u64) -> Result<Self> {
        if !self.is_negative() && self.bits() <= width {
            return Ok(self.clone());
        }
        if width > self.bits() {
            check_bits(width)?;
        }
        self.combine(&(&(&Self::ONE << width) - &Self::ONE), |a, b| a & b)
    }

    /// The lowest `width` bits in reverse order, of a natural number no longer than that.
    pub(crate) fn reversed(&self, width: u64) -> Result<Self> {
        let magnitude = self.magnitude();
        let limbs = collect_limbs(
            magnitude.len(),
            magnitude.iter().rev().map(|limb| limb.reverse_bits()),
        )?;
        let padding = 64 * magnitude.len() as u64 - self.bits();
        (&Self::from_limbs(false, limbs) >> padding).try_shl(width - self.bits())
    }
}
