//! Binary gcds of one and two limbs, whose loops have no unpredictable branch.

use crate::div::word::split;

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
    while a != b {
        // Counting zeros does not wait for the sign of the difference.
        let zeros = a.wrapping_sub(b).trailing_zeros();
        (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
    }
    a
}

pub(super) fn gcd_wide(mut a: u128, mut b: u128) -> u128 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while split(a | b).0 != 0 {
        let low = (a as u64).wrapping_sub(b as u64);
        let difference = a.abs_diff(b);
        b = a.min(b);
        if low != 0 {
            a = difference >> (low.trailing_zeros() % 64);
        } else if difference != 0 {
            a = difference >> difference.trailing_zeros();
        } else {
            return a << twos;
        }
    }
    u128::from(odd_gcd(a as u64, b as u64)) << twos
}
