//! Operations that leave their result in the first operand's vector, with no high zero limbs.
//!
//! If one runs out of memory, it has changed nothing.

use crate::buffer::reserve;
use crate::div::word::div_word_assign;
use crate::linear::{add_assign, mul_word_assign, shl_assign, shr_assign, sub_assign};
use crate::{Abandoned, cmp, trim};

#[inline]
fn shorten(a: &mut Vec<u64>) {
    a.truncate(trim(a).len());
}

#[inline]
fn finish(a: &mut Vec<u64>, top: u64) {
    if top == 0 { shorten(a) } else { a.push(top) }
}

/// `a += b`. It touches only as many limbs as `b` and the carry reach.
///
/// ```
/// let mut a = vec![u64::MAX];
/// numtower_limbs::in_place::add(&mut a, &[2]);
/// assert_eq!(a, [1, 1]);
/// ```
#[inline]
pub fn add(a: &mut Vec<u64>, b: &[u64]) {
    let len = a.len().max(b.len());
    // A long vector is not moved for the sake of a carry that cannot come.
    let may_carry = b.len() == len || a[len - 1] == u64::MAX;
    reserve(a, len - a.len() + usize::from(may_carry));
    a.resize(len, 0);
    let carry = add_assign(a, b);
    finish(a, carry.into());
}

/// `a -= b`. It touches only as many limbs as `b` and the borrow reach.
///
/// # Panics
/// If `a < b`.
///
/// ```
/// let mut a = vec![1, 1];
/// numtower_limbs::in_place::sub(&mut a, &[2]);
/// assert_eq!(a, [u64::MAX]);
/// ```
#[inline]
pub fn sub(a: &mut Vec<u64>, b: &[u64]) {
    assert!(
        cmp(a, b).is_ge(),
        "the difference of two naturals is negative"
    );
    sub_assign(a, trim(b));
    shorten(a);
}

/// `a *= word`.
///
/// ```
/// let mut a = vec![1 << 63];
/// numtower_limbs::in_place::mul_word(&mut a, 6);
/// assert_eq!(a, [0, 3]);
/// ```
#[inline]
pub fn mul_word(a: &mut Vec<u64>, word: u64) {
    reserve(a, 1);
    let top = mul_word_assign(a, word, 0);
    finish(a, top);
}

/// `a /= divisor`, rounded down. Returns the remainder.
///
/// # Panics
/// If `divisor` is zero.
///
/// ```
/// let mut a = vec![1, 1];
/// assert_eq!(numtower_limbs::in_place::div_word(&mut a, 2), 1);
/// assert_eq!(a, [1 << 63]);
/// ```
pub fn div_word(a: &mut Vec<u64>, divisor: u64) -> u64 {
    assert!(divisor != 0, "division by zero");
    let remainder = div_word_assign(a, divisor);
    shorten(a);
    remainder
}

/// `a *= 2^bits`.
///
/// ```
/// let mut a = vec![3];
/// numtower_limbs::in_place::shl(&mut a, 127);
/// assert_eq!(a, [0, 1 << 63, 1]);
/// ```
pub fn shl(a: &mut Vec<u64>, bits: u64) {
    let len = trim(a).len();
    if len == 0 {
        return a.clear();
    }
    let Ok(zeros) = usize::try_from(bits / 64) else {
        Abandoned::OutOfMemory.unwind()
    };
    reserve(a, zeros.saturating_add(1));
    a.resize(len + zeros, 0);
    if zeros > 0 {
        a.copy_within(..len, zeros);
        a[..zeros].fill(0);
    }
    let top = shl_assign(&mut a[zeros..], (bits % 64) as u32);
    finish(a, top);
}

/// `a /= 2^bits`, rounded down.
///
/// ```
/// let mut a = vec![9, 1 << 63, 1];
/// numtower_limbs::in_place::shr(&mut a, 127);
/// assert_eq!(a, [3]);
/// ```
#[inline(always)]
pub fn shr(a: &mut Vec<u64>, bits: u64) {
    if bits >= 64 {
        a.drain(..(bits / 64).min(a.len() as u64) as usize);
    }
    shr_assign(a, (bits % 64) as u32);
    shorten(a);
}
