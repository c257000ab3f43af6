//! Operations that take one pass over their operands.
//!
//! These check lengths and leave the loops to [`dispatch`]. A function with an `out` writes all of
//! it and reads none of it.

#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "x86_64")]
mod adx;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
mod dispatch;
#[cfg(target_arch = "x86_64")]
mod early_zen;
mod portable;

use crate::buffer::{Slot, assume_written};

/// `out = a + b`, where `out.len() == a.len() >= b.len()`. Returns the carry.
#[inline(always)]
pub(crate) fn add_into<S: Slot>(out: &mut [S], a: &[u64], b: &[u64]) -> bool {
    sum_into::<false, S>(out, a, b)
}

/// `out = a - b`, where `out.len() == a.len() >= b.len()`. Returns the borrow.
#[inline(always)]
pub(crate) fn sub_into<S: Slot>(out: &mut [S], a: &[u64], b: &[u64]) -> bool {
    sum_into::<true, S>(out, a, b)
}

/// `a += b`, where `a.len() >= b.len()`. Returns the carry.
#[inline(always)]
pub(crate) fn add_assign(a: &mut [u64], b: &[u64]) -> bool {
    sum_assign::<false>(a, b)
}

/// `a -= b`, where `a.len() >= b.len()`. Returns the borrow.
#[inline(always)]
pub(crate) fn sub_assign(a: &mut [u64], b: &[u64]) -> bool {
    sum_assign::<true>(a, b)
}

/// `a += word`. Returns whether the sum overflowed.
#[inline]
pub(crate) fn add_word_assign(a: &mut [u64], word: u64) -> bool {
    ripple::<false>(a, word)
}

/// `a -= word`. Returns whether the difference is negative.
#[inline]
pub(crate) fn sub_word_assign(a: &mut [u64], word: u64) -> bool {
    ripple::<true>(a, word)
}

#[inline(always)]
fn sum_into<const SUBTRACT: bool, S: Slot>(out: &mut [S], a: &[u64], b: &[u64]) -> bool {
    assert!(out.len() == a.len() && a.len() >= b.len());
    let (low, high) = out.split_at_mut(b.len());
    let low = low.as_mut_ptr().cast();
    // SAFETY: all three have at least `b.len()` limbs, and `out` overlaps neither operand.
    let carry = unsafe { dispatch::sum::<SUBTRACT>(low, a.as_ptr(), b.as_ptr(), b.len()) };
    copy_with_carry::<SUBTRACT, S>(high, &a[b.len()..], carry)
}

/// `out = a + carry`, or `a - carry`, for equal lengths. Returns the carry.
#[inline(always)]
fn copy_with_carry<const SUBTRACT: bool, S: Slot>(out: &mut [S], a: &[u64], carry: bool) -> bool {
    if out.is_empty() {
        return carry;
    }
    let a = &a[..out.len()];
    // Lengths often differ by one, which is not worth a call to `memcpy`.
    if let ([slot], &[limb]) = (&mut *out, a) {
        let (limb, carry) = portable::sum_limbs::<SUBTRACT>(limb, 0, carry);
        *slot = S::holding(limb);
        return carry;
    }
    for (slot, &limb) in out.iter_mut().zip(a) {
        *slot = S::holding(limb);
    }
    // SAFETY: the loop above wrote all of `out`.
    ripple::<SUBTRACT>(unsafe { assume_written(out) }, u64::from(carry))
}

#[inline(always)]
fn sum_assign<const SUBTRACT: bool>(a: &mut [u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at_mut(b.len());
    // SAFETY: both have `b.len()` limbs, and they do not overlap.
    let carry = unsafe { dispatch::sum_assign::<SUBTRACT>(low.as_mut_ptr(), b.as_ptr(), b.len()) };
    ripple::<SUBTRACT>(high, u64::from(carry))
}

#[inline(always)]
fn ripple<const SUBTRACT: bool>(a: &mut [u64], mut word: u64) -> bool {
    for limb in a {
        let carry;
        (*limb, carry) = portable::sum_limbs::<SUBTRACT>(*limb, word, false);
        if !carry {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// `a = b - a`, for equal lengths. Returns the borrow.
#[inline]
pub(crate) fn sub_from_assign(a: &mut [u64], b: &[u64]) -> bool {
    assert!(a.len() == b.len());
    let a = a.as_mut_ptr();
    // SAFETY: both have `b.len()` limbs, and the result may replace an operand.
    unsafe { dispatch::sum::<true>(a, b.as_ptr(), a, b.len()) }
}

/// `out = |a - b|`, where `out.len() == a.len() >= b.len()`. Returns whether `a < b`.
#[inline(always)]
pub(crate) fn distance_into<S: Slot>(out: &mut [S], a: &[u64], b: &[u64]) -> bool {
    assert!(out.len() == a.len());
    let (low, high) = a.split_at(b.len());
    let is_less = high.iter().all(|&limb| limb == 0) && {
        let difference = low.iter().zip(b).rfind(|(x, y)| x != y);
        difference.is_some_and(|(x, y)| x < y)
    };
    // Either order is as likely as the other.
    let (larger, smaller) = std::hint::select_unpredictable(is_less, (b, low), (low, b));
    let (out_low, out_high) = out.split_at_mut(b.len());
    let borrow = sub_into(out_low, larger, smaller);
    copy_with_carry::<true, S>(out_high, high, borrow);
    is_less
}

/// `a = -a` in two's complement. Returns whether `a` was not zero.
pub(crate) fn negate(a: &mut [u64]) -> bool {
    a.iter_mut().for_each(|limb| *limb = !*limb);
    !add_word_assign(a, 1)
}

/// `out = a << bits`, for equal lengths and `bits < 64`. Returns the bits shifted out.
#[inline(always)]
pub(crate) fn shl_into<S: Slot>(out: &mut [S], a: &[u64], bits: u32) -> u64 {
    assert!(out.len() == a.len() && bits < 64);
    // SAFETY: both have `a.len()` limbs, and they do not overlap.
    unsafe { dispatch::shl(out.as_mut_ptr().cast(), a.as_ptr(), a.len(), bits) }
}

/// `out = a >> bits`, for equal lengths and `bits < 64`.
#[inline]
pub(crate) fn shr_into<S: Slot>(out: &mut [S], a: &[u64], bits: u32) {
    assert!(out.len() == a.len() && bits < 64);
    // SAFETY: both have `a.len()` limbs, and they do not overlap.
    unsafe { dispatch::shr(out.as_mut_ptr().cast(), a.as_ptr(), a.len(), bits) }
}

/// `a <<= bits`, for `bits < 64`. Returns the bits shifted out.
#[inline]
pub(crate) fn shl_assign(a: &mut [u64], bits: u32) -> u64 {
    assert!(bits < 64);
    let start = a.as_mut_ptr();
    // SAFETY: the result may replace the operand.
    unsafe { dispatch::shl(start, start, a.len(), bits) }
}

/// `a >>= bits`, for `bits < 64`.
#[inline]
pub(crate) fn shr_assign(a: &mut [u64], bits: u32) {
    assert!(bits < 64);
    let start = a.as_mut_ptr();
    // SAFETY: the result may replace the operand.
    unsafe { dispatch::shr(start, start, a.len(), bits) }
}

/// `out = a * word`, for equal lengths. Returns the high limb.
#[inline(always)]
pub(crate) fn mul_word_into<S: Slot>(out: &mut [S], a: &[u64], word: u64) -> u64 {
    assert!(out.len() == a.len());
    // SAFETY: both have `a.len()` limbs, and they do not overlap.
    unsafe { dispatch::mul_word(out.as_mut_ptr().cast(), a.as_ptr(), a.len(), word, 0) }
}

/// `a = a * word + carry`. Returns the high limb.
#[inline]
pub(crate) fn mul_word_assign(a: &mut [u64], word: u64, carry: u64) -> u64 {
    let start = a.as_mut_ptr();
    // SAFETY: the result may replace the operand.
    unsafe { dispatch::mul_word(start, start, a.len(), word, carry) }
}

/// `acc += a * word`, for equal lengths. Returns the limb carried out.
#[inline(always)]
pub(crate) fn addmul_word(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    dispatch::accumulate::<false>(acc, a, word)
}

/// `acc -= a * word`, for equal lengths. Returns the limb borrowed.
#[inline(always)]
pub(crate) fn submul_word(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    dispatch::accumulate::<true>(acc, a, word)
}
