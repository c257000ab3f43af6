//! Quotients without their remainders.
//!
//! The low limbs of the operands hardly affect a quotient, so they are left out. That can only make
//! it too large, and by a tiny fraction, so its whole part is wrong only if its fraction is tiny.

use super::newton::Reciprocal;
use super::schoolbook::{self, Leading};
use super::{divide, is_newton_size, long_division};
use crate::buffer::{Unwritten, cleared, written};
use crate::cutoffs::Cutoff;
use crate::linear::sub_word_assign;
use crate::{cmp, mul};

/// In units of `1 / B`, this is far above the error of [`overestimate`], which is a few for each
/// limb of a base case and for each halving above it.
const TOLERANCE: u64 = 1 << 24;

/// `a / b` rounded down, where `a.len() >= b.len() >= 2` and both are trimmed.
#[inline]
pub(super) fn long_quotient(a: &[u64], b: &[u64], is_exact: bool) -> Vec<u64> {
    let fill = |slots: &mut [Unwritten]| quotient_into(cleared(slots), a, b, is_exact);
    // SAFETY: `cleared` writes every slot.
    unsafe { written(a.len() - b.len() + 1, fill) }
}

fn quotient_into(quotient: &mut [u64], a: &[u64], b: &[u64], is_exact: bool) {
    let ignored = b.len().saturating_sub(quotient.len() + 2);
    let (a_top, b_top) = (&a[ignored..], &b[ignored..]);
    let fraction = long_division(quotient, a_top, b_top, |quotient, a, divisor, _| {
        overestimate(quotient, a, divisor)
    });
    if fraction < TOLERANCE && !is_exact && cmp(&mul(quotient, b), a).is_gt() {
        sub_word_assign(quotient, 1);
    }
}

/// As [`divide`], but with no remainder, and the quotient may be one too large. Returns roughly the
/// first limb of its fraction.
#[inline]
fn overestimate(quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) -> u64 {
    if Cutoff::RecursiveDivision.is_reached_by(quotient.len().min(divisor.len())) {
        return overestimate_long(quotient, a, divisor);
    }
    schoolbook::divide::<false>(quotient, a, divisor, Leading::of(divisor));
    a[divisor.len() - 1]
}

fn overestimate_long(quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) -> u64 {
    let k = quotient.len();
    let ignored = divisor.len().saturating_sub(k + 2);
    let (a, divisor) = (&mut a[ignored..], &divisor[ignored..]);
    if a[k..] == *divisor {
        quotient.fill(u64::MAX);
        return u64::MAX;
    }
    if is_newton_size(k, divisor.len()) {
        return Reciprocal::for_one_use(divisor, k + 1).overestimate(quotient, a, divisor);
    }
    let (low, high) = quotient.split_at_mut(divisor.len() / 2);
    divide(high, &mut a[low.len()..], divisor);
    overestimate(low, &mut a[..low.len() + divisor.len()], divisor)
}
