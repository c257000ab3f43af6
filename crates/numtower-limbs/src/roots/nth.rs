//! Roots of any degree, by Newton's method at a precision that doubles with each step.

use crate::buffer::copied;
use crate::{
    add, bit_length, cmp, div, div_rem_word, mul_word, pow, shl, shr, sqrt_rem, sub, trim,
};
use std::cmp::Ordering;

/// Doubles give a root of this many bits to well within a half.
const FLOAT_BITS: u64 = 40;

/// The `degree`th root of `a`, rounded down, and whether it is exact.
///
/// # Panics
/// If `degree` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::root(&[1000], 3), (vec![10], true));
/// assert_eq!(numtower_limbs::root(&[999], 3), (vec![9], false));
/// ```
pub fn root(a: &[u64], degree: u64) -> (Vec<u64>, bool) {
    assert!(degree != 0, "a root's degree must be positive");
    let a = trim(a);
    let bits = bit_length(a);
    if degree == 1 || bits <= 1 {
        return (copied(a), true);
    }
    if degree >= bits {
        return (vec![1], false);
    }
    if degree == 2 {
        let (root, remainder) = sqrt_rem(a);
        return (root, remainder.is_empty());
    }
    let mut root = root_or_next(a, degree);
    loop {
        match cmp(&pow(&root, degree), a) {
            Ordering::Greater => root = sub(&root, &[1]),
            order => return (root, order.is_eq()),
        }
    }
}

/// The root rounded down, or one more than that.
fn root_or_next(a: &[u64], degree: u64) -> Vec<u64> {
    let bits = bit_length(a);
    let root_bits = bits.div_ceil(degree);
    if root_bits <= FLOAT_BITS {
        let dropped = bits.saturating_sub(64);
        let log = (shr(a, dropped)[0] as f64).log2() + dropped as f64;
        return vec![(log / degree as f64).exp2().round() as u64];
    }
    // A step from `e` above the root `r` lands above it by less than degree * e^2 / 2r, and here
    // e <= 2^(low_bits + 1).
    let low_bits = (root_bits.saturating_sub(u64::from(degree.ilog2()) + 4) / 2).max(1);
    let high = add(&root_or_next(&shr(a, low_bits * degree), degree), &[1]);
    let quotient = div(&shr(a, low_bits * (degree - 1)), &pow(&high, degree - 1));
    let sum = add(&shl(&mul_word(&high, degree - 1), low_bits), &quotient);
    div_rem_word(&sum, degree).0
}
