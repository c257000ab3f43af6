//! Division. A divisor is *normalized* when the top bit of its top limb is set.

mod newton;
mod prepared;
mod quotient;
mod recursive;
mod schoolbook;
pub(crate) mod word;

pub(crate) use prepared::Divisor;
pub use word::{div_rem_word, rem_word};

use crate::buffer::{copied, trimmed, zeroed};
use crate::cutoffs::Cutoffs;
use crate::linear::{add_assign, shl_into, shr_into};
use crate::scratch::with_scratch;
use crate::trim;
use newton::Reciprocal;
use schoolbook::Leading;

/// Divides `a` by a normalized `divisor` of `n >= 2` limbs, which exceeds the top `n` limbs of `a`.
///
/// `quotient` has `a.len() - n` limbs. The remainder is left in `a[..n]`, and the rest is clobbered.
#[inline]
pub(crate) fn divide(quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) {
    if is_newton_size(quotient.len(), divisor.len()) {
        Reciprocal::for_one_use(divisor, quotient.len()).divide(quotient, a, divisor);
    } else {
        recursive::divide(quotient, a, divisor, Leading::of(divisor));
    }
}

/// Whether a reciprocal pays for itself in one division.
#[inline]
fn is_newton_size(quotient_len: usize, divisor_len: usize) -> bool {
    let cutoffs = Cutoffs::current();
    let shorter = quotient_len.min(divisor_len);
    shorter >= cutoffs.newton_division
        || (shorter >= cutoffs.reused_reciprocal && quotient_len >= 4 * divisor_len)
}

/// Extends a way to `divide` to the case where the top of `a` equals `divisor`, by giving the
/// largest quotient that fits. Returns the bit that the remainder may then carry out.
#[inline]
pub(crate) fn saturating(
    quotient: &mut [u64],
    a: &mut [u64],
    divisor: &[u64],
    divide: impl FnOnce(&mut [u64], &mut [u64]),
) -> bool {
    let top = &mut a[quotient.len()..];
    if top.iter().rev().ne(divisor.iter().rev()) {
        divide(quotient, a);
        return false;
    }
    top.fill(0);
    quotient.fill(u64::MAX);
    add_assign(&mut a[..divisor.len()], divisor)
}

/// Runs `work` on `a * B^padding` and `b`, both shifted to normalize `b`, and on that shift.
/// The dividend gains a top limb, so that it is fit for [`divide`].
#[inline(always)]
fn with_normalized<T>(
    a: &[u64],
    padding: usize,
    b: &[u64],
    work: impl FnOnce(&mut [u64], &[u64], u32) -> T,
) -> T {
    let shift = b[b.len() - 1].leading_zeros();
    let end = padding + a.len();
    with_scratch(end + 1 + b.len(), |space| {
        let (dividend, shifted) = space.split_at_mut(end + 1);
        dividend[end] = shl_into(&mut dividend[padding..end], a, shift);
        let divisor = if shift == 0 {
            b
        } else {
            shl_into(shifted, b, shift);
            shifted
        };
        work(dividend, divisor, shift)
    })
}

/// Fills the `a.len() - b.len() + 1` zero limbs of `quotient`, and gives `finish` the remainder
/// and the number of bits by which it is shifted left.
#[inline(always)]
fn long_division<T>(
    quotient: &mut [u64],
    a: &[u64],
    b: &[u64],
    finish: impl FnOnce(&[u64], u32) -> T,
) -> T {
    let top_is_zero = a[a.len() - 1] < b[b.len() - 1];
    let len = quotient.len() - usize::from(top_is_zero);
    with_normalized(a, 0, b, |a, divisor, shift| {
        divide(&mut quotient[..len], &mut a[..len + b.len()], divisor);
        finish(&a[..b.len()], shift)
    })
}

#[inline]
fn shifted_back(remainder: &[u64], shift: u32) -> Vec<u64> {
    let remainder = trim(remainder);
    let mut out = zeroed(remainder.len());
    shr_into(&mut out, remainder, shift);
    trimmed(out)
}

#[inline]
fn nonzero(divisor: &[u64]) -> &[u64] {
    let divisor = trim(divisor);
    assert!(!divisor.is_empty(), "division by zero");
    divisor
}

/// The quotient, rounded down, and the remainder of `a` by `b`.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::div_rem(&[5, 0, 1], &[0, 1]), (vec![0, 1], vec![5]));
/// ```
pub fn div_rem(a: &[u64], b: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let (a, b) = (trim(a), nonzero(b));
    if a.len() < b.len() {
        return (Vec::new(), copied(a));
    }
    if let [word] = *b {
        let (quotient, remainder) = div_rem_word(a, word);
        return (quotient, copied(trim(&[remainder])));
    }
    let mut quotient = zeroed(a.len() - b.len() + 1);
    let remainder = long_division(&mut quotient, a, b, shifted_back);
    (trimmed(quotient), remainder)
}

/// The remainder of `a` by `b`.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::rem(&[5, 0, 1], &[0, 1]), [5]);
/// ```
pub fn rem(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = (trim(a), nonzero(b));
    match *b {
        _ if a.len() < b.len() => copied(a),
        [word] => copied(trim(&[rem_word(a, word)])),
        _ => with_scratch(a.len() - b.len() + 1, |quotient| {
            long_division(quotient, a, b, shifted_back)
        }),
    }
}

/// `a / b`, rounded down. A short quotient takes at most linear time, however long the operands.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::div(&[5, 0, 1], &[0, 1]), [0, 1]);
/// ```
pub fn div(a: &[u64], b: &[u64]) -> Vec<u64> {
    quotient_by(quotient::floor, a, b)
}

/// `a / b`, where `b` divides `a`. Otherwise the result may be rounded either way.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::div_exact(&[0, 6], &[0, 2]), [3]);
/// ```
pub fn div_exact(a: &[u64], b: &[u64]) -> Vec<u64> {
    quotient_by(quotient::exact, a, b)
}

#[inline]
fn quotient_by(estimate: fn(&[u64], &[u64]) -> Vec<u64>, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = (trim(a), nonzero(b));
    match *b {
        _ if a.len() < b.len() => Vec::new(),
        [word] => div_rem_word(a, word).0,
        _ if b.len() >= quotient::SHORTEST_ESTIMATE => estimate(a, b),
        _ => {
            let mut quotient = zeroed(a.len() - b.len() + 1);
            long_division(&mut quotient, a, b, |_, _| ());
            trimmed(quotient)
        }
    }
}
