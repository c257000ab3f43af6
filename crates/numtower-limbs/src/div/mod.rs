//! Division. A divisor is *normalized* when the top bit of its top limb is set.

mod exact;
mod newton;
mod prepared;
mod quotient;
mod recursive;
mod schoolbook;
pub(crate) mod wide;
pub(crate) mod word;

pub(crate) use exact::divide_by_odd_word;
pub(crate) use prepared::Divisor;
pub use wide::{div_rem_wide, rem_wide};
pub use word::{div_rem_word, rem_word};

use crate::buffer::{Unwritten, assume_written, cleared, copied, written};
use crate::cutoffs::Cutoff;
use crate::linear::{add_assign, shl_into, shr_into};
use crate::scratch::with_room;
use crate::trim;
use newton::Reciprocal;
use schoolbook::Leading;

/// Divides `a` by a normalized `divisor` of `n >= 2` limbs, which exceeds the top `n` limbs of `a`.
///
/// `quotient` has `a.len() - n` limbs. The remainder is left in `a[..n]`, and the rest is clobbered.
#[inline]
pub(crate) fn divide(quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) {
    if recursive::is_base_case(quotient, divisor) {
        schoolbook::divide::<true>(quotient, a, divisor, Leading::of(divisor));
    } else if is_newton_size(quotient.len(), divisor.len()) {
        Reciprocal::for_one_use(divisor, quotient.len()).divide(quotient, a, divisor);
    } else {
        recursive::divide(quotient, a, divisor, Leading::of(divisor));
    }
}

/// Whether a reciprocal pays for itself in one division.
#[inline]
fn is_newton_size(quotient_len: usize, divisor_len: usize) -> bool {
    let cutoff = if quotient_len >= 4 * divisor_len {
        Cutoff::ReusedReciprocal
    } else {
        Cutoff::NewtonDivision
    };
    cutoff.is_reached_by(quotient_len.min(divisor_len))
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

/// Normalizes `b`, shifts `a` to match, and gives `work` operands fit for [`divide`] and the shift.
/// `quotient` has `a.len() - b.len() + 1` zero limbs.
#[inline(always)]
fn long_division<T>(
    quotient: &mut [u64],
    a: &[u64],
    b: &[u64],
    work: impl FnOnce(&mut [u64], &mut [u64], &[u64], u32) -> T,
) -> T {
    let top = b[b.len() - 1];
    let len = quotient.len() - usize::from(a[a.len() - 1] < top);
    let shift = top.leading_zeros();
    with_room(a.len() + 1 + b.len(), |room| {
        let (dividend, divisor) = room.split_at_mut(a.len() + 1);
        shl_into(divisor, b, shift);
        let spilled = shl_into(&mut dividend[..a.len()], a, shift);
        dividend[a.len()].write(spilled);
        // SAFETY: the shifts have filled both.
        let (dividend, divisor) = unsafe { (assume_written(dividend), assume_written(divisor)) };
        work(
            &mut quotient[..len],
            &mut dividend[..len + b.len()],
            divisor,
            shift,
        )
    })
}

/// Fills the `a.len() - b.len() + 1` slots of `quotient` and the `b.len()` of `remainder`.
pub(crate) fn div_rem_into(
    quotient: &mut [Unwritten],
    remainder: &mut [Unwritten],
    a: &[u64],
    b: &[u64],
) {
    long_division(cleared(quotient), a, b, |quotient, a, divisor, shift| {
        divide(quotient, a, divisor);
        shr_into(remainder, &a[..divisor.len()], shift);
    });
}

#[inline]
fn as_wide(a: &[u64]) -> Option<u128> {
    match *a {
        [low] => Some(low.into()),
        [low, high] => Some(word::join(high, low)),
        _ => None,
    }
}

#[inline]
fn from_wide(wide: u128) -> Vec<u64> {
    let (high, low) = word::split(wide);
    copied(trim(&[low, high]))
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
#[inline]
pub fn div_rem(a: &[u64], b: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let (a, b) = (trim(a), nonzero(b));
    if a.len() < b.len() {
        return (Vec::new(), copied(a));
    }
    if let Some(divisor) = as_wide(b) {
        let (quotient, remainder) = div_rem_wide(a, divisor);
        return (quotient, from_wide(remainder));
    }
    let mut remainder = Vec::new();
    // SAFETY: the division fills both.
    let quotient = unsafe {
        written(a.len() - b.len() + 1, |quotient| {
            remainder = written(b.len(), |remainder| div_rem_into(quotient, remainder, a, b));
        })
    };
    (quotient, remainder)
}

/// The remainder of `a` by `b`.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::rem(&[5, 0, 1], &[0, 1]), [5]);
/// ```
#[inline]
pub fn rem(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = (trim(a), nonzero(b));
    if a.len() < b.len() {
        return copied(a);
    }
    if let Some(divisor) = as_wide(b) {
        return from_wide(rem_wide(a, divisor));
    }
    // SAFETY: the division fills the remainder.
    unsafe { written(b.len(), |remainder| rem_into(remainder, a, b)) }
}

fn rem_into(remainder: &mut [Unwritten], a: &[u64], b: &[u64]) {
    with_room(a.len() - b.len() + 1, |quotient| {
        div_rem_into(quotient, remainder, a, b);
    });
}

/// `a / b`, rounded down. A short quotient takes at most linear time, however long the operands.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::div(&[5, 0, 1], &[0, 1]), [0, 1]);
/// ```
#[inline]
pub fn div(a: &[u64], b: &[u64]) -> Vec<u64> {
    quotient_alone(a, b, false)
}

/// `a / b`, where `b` divides `a`. Otherwise the result is meaningless.
///
/// # Panics
/// If `b` is zero.
///
/// ```
/// assert_eq!(numtower_limbs::div_exact(&[0, 6], &[0, 2]), [3]);
/// ```
#[inline]
pub fn div_exact(a: &[u64], b: &[u64]) -> Vec<u64> {
    quotient_alone(a, b, true)
}

#[inline]
fn quotient_alone(a: &[u64], b: &[u64], is_exact: bool) -> Vec<u64> {
    let (a, b) = (trim(a), nonzero(b));
    match as_wide(b) {
        _ if a.len() < b.len() => Vec::new(),
        Some(divisor) => div_rem_wide(a, divisor).0,
        // Hensel's rows are about twice as cheap as those of long division.
        _ if is_exact
            && !Cutoff::RecursiveDivision.is_reached_by(b.len().min(a.len() - b.len()) / 2) =>
        {
            exact::divide(a, b)
        }
        _ => quotient::long_quotient(a, b, is_exact),
    }
}
