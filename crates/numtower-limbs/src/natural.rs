//! The public sums, shifts and products, which allocate their results.

use crate::Abandoned;
use crate::buffer::{cleared, written};
use crate::linear::{add_into, mul_word_into, shl_into, shr_into, sub_into};
use crate::mul::{mul_into, square_into};
use std::cmp::Ordering;

/// `a` without its high zero limbs.
///
/// ```
/// assert_eq!(numtower_limbs::trim(&[0, 7, 0, 0]), [0, 7]);
/// ```
#[inline]
pub fn trim(mut a: &[u64]) -> &[u64] {
    while let [rest @ .., 0] = a {
        a = rest;
    }
    a
}

/// The number of bits in `a`, which is 0 for zero.
///
/// ```
/// assert_eq!(numtower_limbs::bit_length(&[0, 7]), 67);
/// ```
#[inline]
pub fn bit_length(a: &[u64]) -> u64 {
    match trim(a) {
        [] => 0,
        [low @ .., top] => 64 * low.len() as u64 + u64::from(top.ilog2()) + 1,
    }
}

/// The number of zero bits below the lowest one bit of `a`, which is not zero.
pub(crate) fn trailing_zeros(a: &[u64]) -> u64 {
    let limbs = a.iter().take_while(|&&limb| limb == 0).count();
    64 * limbs as u64 + u64::from(a[limbs].trailing_zeros())
}

/// Compares the values of `a` and `b`.
///
/// ```
/// assert!(numtower_limbs::cmp(&[9, 0, 0], &[0, 1]).is_lt());
/// ```
#[inline]
pub fn cmp(a: &[u64], b: &[u64]) -> Ordering {
    let (a, b) = (trim(a), trim(b));
    let by_limbs = || a.iter().rev().cmp(b.iter().rev());
    a.len().cmp(&b.len()).then_with(by_limbs)
}

/// `a + b`.
///
/// ```
/// assert_eq!(numtower_limbs::add(&[u64::MAX], &[2]), [1, 1]);
/// ```
#[inline]
pub fn add(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
    // SAFETY: the sum fills all the slots but the last, which takes the carry.
    unsafe {
        written(
            a.len() + 1,
            #[inline(always)]
            |out| {
                let carry = add_into(&mut out[..a.len()], a, b);
                out[a.len()].write(u64::from(carry));
            },
        )
    }
}

/// `a - b`.
///
/// # Panics
/// If `a < b`.
///
/// ```
/// assert_eq!(numtower_limbs::sub(&[1, 1], &[2]), [u64::MAX]);
/// ```
#[inline]
pub fn sub(a: &[u64], b: &[u64]) -> Vec<u64> {
    let b = trim(b);
    // SAFETY: the difference fills every slot, or else the assertion fails.
    unsafe {
        written(
            a.len(),
            #[inline(always)]
            |out| {
                let is_negative = a.len() < b.len() || sub_into(out, a, b);
                assert!(!is_negative, "the difference of two naturals is negative");
            },
        )
    }
}

/// `a * 2^bits`.
///
/// ```
/// assert_eq!(numtower_limbs::shl(&[3], 127), [0, 1 << 63, 1]);
/// ```
#[inline]
pub fn shl(a: &[u64], bits: u64) -> Vec<u64> {
    let a = trim(a);
    if a.is_empty() {
        return Vec::new();
    }
    let Ok(len) = usize::try_from(bits / 64 + a.len() as u64 + 1) else {
        Abandoned::OutOfMemory.unwind()
    };
    // SAFETY: the zeros, the shifted limbs and the bits shifted out fill every slot.
    unsafe {
        written(
            len,
            #[inline(always)]
            |out| {
                let (zeros, out) = out.split_at_mut((bits / 64) as usize);
                // Most shifts are short, and a call to `memset` would be much of their cost.
                match zeros {
                    [] => {}
                    [zero] => _ = zero.write(0),
                    _ => _ = cleared(zeros),
                }
                let top = shl_into(&mut out[..a.len()], a, (bits % 64) as u32);
                out[a.len()].write(top);
            },
        )
    }
}

/// `a / 2^bits`, rounded down.
///
/// ```
/// assert_eq!(numtower_limbs::shr(&[9, 1 << 63, 1], 127), [3]);
/// ```
#[inline]
pub fn shr(a: &[u64], bits: u64) -> Vec<u64> {
    let a = &a[(bits / 64).min(a.len() as u64) as usize..];
    // SAFETY: the shifted limbs fill every slot.
    unsafe { written(a.len(), |out| shr_into(out, a, (bits % 64) as u32)) }
}

/// `a * word`.
///
/// ```
/// assert_eq!(numtower_limbs::mul_word(&[1 << 63, 1], 6), [0, 9]);
/// ```
#[inline]
pub fn mul_word(a: &[u64], word: u64) -> Vec<u64> {
    // SAFETY: the product fills all the slots but the last, which takes its high limb.
    unsafe {
        written(
            a.len() + 1,
            #[inline(always)]
            |out| {
                let top = mul_word_into(&mut out[..a.len()], a, word);
                out[a.len()].write(top);
            },
        )
    }
}

/// `a * b`. If both are the same slice, this is as fast as [`square`].
///
/// ```
/// assert_eq!(numtower_limbs::mul(&[1, 2], &[3, 4]), [3, 10, 8]);
/// ```
#[inline]
pub fn mul(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = (trim(a), trim(b));
    // SAFETY: the product fills every slot.
    unsafe {
        written(
            a.len() + b.len(),
            #[inline(always)]
            |out| mul_into(out, a, b),
        )
    }
}

/// `a * a`.
///
/// ```
/// assert_eq!(numtower_limbs::square(&[1, 2]), [1, 4, 4]);
/// ```
#[inline]
pub fn square(a: &[u64]) -> Vec<u64> {
    let a = trim(a);
    // SAFETY: the square fills every slot.
    unsafe { written(2 * a.len(), |out| square_into(out, a)) }
}
