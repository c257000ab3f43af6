//! Binary gcds of one and two limbs, whose loops have no unpredictable branch.

use crate::div::word::{join, split};
use std::hint::select_unpredictable;

/// The greatest common divisor of two words. That of zero and `b` is `b`.
///
/// ```
/// assert_eq!(numtower_limbs::gcd_word(12, 18), 6);
/// ```
#[inline]
pub fn gcd_word(a: u64, b: u64) -> u64 {
    let (mut large, small) = (a.max(b), a.min(b));
    if small == 0 {
        return large;
    }
    // One division replaces the many subtractions that operands of different sizes would need.
    if large >> 6 > small {
        large %= small;
        if large == 0 {
            return small;
        }
    }
    let twos = (large | small).trailing_zeros();
    odd_gcd(
        large >> large.trailing_zeros(),
        small >> small.trailing_zeros(),
    ) << twos
}

#[inline]
fn odd_gcd(mut a: u64, mut b: u64) -> u64 {
    while a != b && b != 1 {
        // The difference has as many low zeros as this, which does not wait for its sign.
        let zeros = (a ^ b).trailing_zeros();
        (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
    }
    b
}

/// The greatest common divisor of two double words. That of zero and `b` is `b`.
///
/// ```
/// assert_eq!(numtower_limbs::gcd_wide(12 << 100, 18 << 100), 6 << 100);
/// ```
pub fn gcd_wide(mut a: u128, mut b: u128) -> u128 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    // Both are kept without their lowest bit, which is one. That leaves room for a sign, and lets a
    // complement stand for a negation, since the two differ only in bits that are shifted out.
    (a, b) = (a >> a.trailing_zeros() >> 1, b >> b.trailing_zeros() >> 1);
    while (a | b) >> 63 != 0 {
        let (high, low) = split(a.wrapping_sub(b));
        let sign = (high.cast_signed() >> 63).cast_unsigned();
        let smaller = select_unpredictable(sign != 0, a, b);
        if low << 1 != 0 {
            // Spelled out, since the double-word shift instruction is slow. `zeros` is at least 1.
            let (high, zeros) = (high ^ sign, (low << 1).trailing_zeros());
            let incoming = high.wrapping_shl(zeros.wrapping_neg());
            a = join(high >> zeros, (low ^ sign) >> zeros | incoming);
        } else if a != b {
            std::hint::cold_path();
            a = a.abs_diff(b) >> (a ^ b).trailing_zeros() >> 1;
        } else {
            return (2 * a + 1) << twos;
        }
        b = smaller;
    }
    u128::from(odd_gcd(2 * a as u64 + 1, 2 * b as u64 + 1)) << twos
}
