//! Division by one limb, after Möller and Granlund, "Improved division by invariant integers".

use crate::buffer::{copied, trimmed};
use crate::trim;

/// Up to this many limbs, the CPU's divider finishes before a reciprocal would pay for itself.
const DIRECT_LEN: usize = 4;
/// From this many limbs, a remainder is found by folding with powers of `B` modulo the divisor.
const FOLD_LEN: usize = 20;

/// `high * B + low`.
#[inline(always)]
pub(crate) const fn join(high: u64, low: u64) -> u128 {
    (high as u128) << 64 | low as u128
}

/// The high and low limbs of `wide`.
#[inline(always)]
pub(crate) const fn split(wide: u128) -> (u64, u64) {
    ((wide >> 64) as u64, wide as u64)
}

/// `a * b`, in full.
#[inline(always)]
pub(crate) const fn mul_wide(a: u64, b: u64) -> u128 {
    a as u128 * b as u128
}

/// The quotient and remainder of `high * B + low` by `divisor`, where `high < divisor`.
#[inline(always)]
pub(crate) fn div_wide(high: u64, low: u64, divisor: u64) -> (u64, u64) {
    assert!(high < divisor, "division by zero, or quotient too wide");
    #[cfg(target_arch = "x86_64")]
    {
        let (quotient, remainder);
        // SAFETY: `div` touches only these registers, and cannot trap since `high < divisor`.
        unsafe {
            std::arch::asm!(
                "div {}",
                in(reg) divisor,
                inout("rax") low => quotient,
                inout("rdx") high => remainder,
                options(pure, nomem, nostack),
            );
        }
        (quotient, remainder)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let quotient = (join(high, low) / u128::from(divisor)) as u64;
        (quotient, low.wrapping_sub(quotient.wrapping_mul(divisor)))
    }
}

/// `(B^2 - 1) / divisor - B`, where the top bit of `divisor` is set.
#[inline(always)]
pub(super) fn reciprocal(divisor: u64) -> u64 {
    div_wide(!divisor, u64::MAX, divisor).0
}

/// The inverse of `odd` modulo `B`.
#[inline]
pub(crate) fn word_inverse(odd: u64) -> u64 {
    // This start is right to five bits, and each of Newton's steps doubles that.
    let improve = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
    (0..4).fold(odd.wrapping_mul(3) ^ 2, improve)
}

/// A limb prepared for dividing by multiplication.
#[derive(Clone, Copy)]
pub(crate) struct WordDivisor {
    normalized: u64,
    shift: u32,
    reciprocal: u64,
}

impl WordDivisor {
    #[inline]
    pub(crate) fn new(divisor: u64) -> Self {
        let shift = divisor.leading_zeros() % 64;
        let normalized = divisor << shift;
        Self {
            normalized,
            shift,
            reciprocal: reciprocal(normalized),
        }
    }

    /// As [`Self::new`], at compile time.
    pub(crate) const fn constant(divisor: u64) -> Self {
        let shift = divisor.leading_zeros();
        let normalized = divisor << shift;
        Self {
            normalized,
            shift,
            reciprocal: (u128::MAX / normalized as u128) as u64,
        }
    }

    /// Divides `high * B + low` by the normalized divisor, which exceeds `high`.
    #[inline(always)]
    fn divide_normalized(self, high: u64, low: u64) -> (u64, u64) {
        let estimate = mul_wide(high, self.reciprocal).wrapping_add(join(high + 1, low));
        let (quotient, fraction) = split(estimate);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.normalized));
        let too_large = remainder > fraction;
        let quotient = quotient.wrapping_sub(u64::from(too_large));
        let restored = remainder.wrapping_add(self.normalized);
        let remainder = std::hint::select_unpredictable(too_large, restored, remainder);
        if remainder >= self.normalized {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.normalized);
        }
        (quotient, remainder)
    }

    /// Divides `a` in place `N` times, and returns the remainders in that order.
    ///
    /// Each division is a chain of dependent products, so several in one pass cost little more
    /// than one.
    #[inline(always)]
    pub(crate) fn divide_repeatedly<const N: usize>(self, a: &mut [u64]) -> [u64; N] {
        let mut remainders = [0; N];
        for limb in a.iter_mut().rev() {
            for remainder in &mut remainders {
                let high = *remainder | limb.unbounded_shr(64 - self.shift);
                (*limb, *remainder) = self.divide_normalized(high, *limb << self.shift);
            }
        }
        for remainder in &mut remainders {
            *remainder >>= self.shift;
        }
        remainders
    }

    /// `wide` modulo the divisor, which exceeds its high limb.
    #[inline(always)]
    pub(crate) fn reduce(self, wide: u128) -> u64 {
        let (high, low) = split(wide << self.shift);
        self.divide_normalized(high, low).1 >> self.shift
    }

    /// `a` modulo the divisor.
    fn remainder(self, a: &[u64]) -> u64 {
        let step = |remainder, &limb| self.reduce(join(remainder, limb));
        a.iter().rev().fold(0, step)
    }

    /// Three limbs congruent to `a`. The products of a round are independent of one another.
    fn fold(self, a: &[u64]) -> [u64; 3] {
        let mut power = self.reduce(1);
        let powers: [u64; 6] = std::array::from_fn(|_| {
            power = self.reduce(join(power, 0));
            power
        });
        let (rounds, top) = a.as_chunks::<4>();
        let mut folded = [0; 3];
        folded[..top.len()].copy_from_slice(top);
        for &[a0, a1, a2, a3] in rounds.iter().rev() {
            let (mut sum, mut carries) = (u128::from(a0), 0);
            let terms = [a1, a2, a3, folded[0], folded[1], folded[2]];
            for (limb, power) in terms.into_iter().zip(powers) {
                let carry;
                (sum, carry) = sum.overflowing_add(mul_wide(limb, power));
                carries += u64::from(carry);
            }
            folded = [sum as u64, (sum >> 64) as u64, carries];
        }
        folded
    }
}

/// `a /= divisor`. Returns the remainder.
#[inline]
pub(crate) fn div_word_assign(a: &mut [u64], divisor: u64) -> u64 {
    if a.len() > DIRECT_LEN {
        return WordDivisor::new(divisor).divide_repeatedly::<1>(a)[0];
    }
    let mut remainder = 0;
    for limb in a.iter_mut().rev() {
        (*limb, remainder) = div_wide(remainder, *limb, divisor);
    }
    remainder
}

/// The quotient and remainder of `a` by `divisor`.
///
/// # Panics
/// If `divisor` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::div_rem_word(&[1, 1], 2), (vec![1 << 63], 1));
/// ```
pub fn div_rem_word(a: &[u64], divisor: u64) -> (Vec<u64>, u64) {
    assert!(divisor != 0, "division by zero");
    let mut quotient = copied(trim(a));
    let remainder = div_word_assign(&mut quotient, divisor);
    (trimmed(quotient), remainder)
}

/// The remainder of `a` by `divisor`.
///
/// # Panics
/// If `divisor` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::rem_word(&[0, 1], 10), 6);
/// ```
pub fn rem_word(a: &[u64], divisor: u64) -> u64 {
    assert!(divisor != 0, "division by zero");
    if a.len() <= DIRECT_LEN {
        let step = |remainder, &limb| div_wide(remainder, limb, divisor).1;
        return a.iter().rev().fold(0, step);
    }
    let divisor = WordDivisor::new(divisor);
    if a.len() < FOLD_LEN {
        divisor.remainder(a)
    } else {
        divisor.remainder(&divisor.fold(a))
    }
}
