//! Quotients without their remainders.
//!
//! The low limbs of the operands hardly affect a quotient, so it is estimated without them, to one
//! limb past the point. Only if that limb is close to a whole number does a product settle it.

use super::newton::Reciprocal;
use super::{divide, is_newton_size, saturating, with_normalized};
use crate::buffer::{trimmed, zeroed};
use crate::linear::{add_word_assign, sub_word_assign};
use crate::{cmp, mul, trim};

/// With a shorter divisor or quotient, skipping limbs saves less than it costs.
pub(super) const SHORTEST_ESTIMATE: usize = 8;

/// Far above the error of [`approximate`], which is a few units for each halving of the quotient.
const TOLERANCE: u64 = 1 << 16;

/// `a / b` rounded down, where `a.len() >= b.len() >= 2` and both are trimmed.
pub(super) fn floor(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (fraction, mut quotient) = estimate(a, b);
    if fraction.wrapping_add(TOLERANCE) < 2 * TOLERANCE {
        add_word_assign(&mut quotient, fraction >> 63);
        if cmp(&mul(trim(&quotient), b), a).is_gt() {
            sub_word_assign(&mut quotient, 1);
        }
    }
    trimmed(quotient)
}

/// As [`floor`], where `b` divides `a`.
pub(super) fn exact(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (fraction, mut quotient) = estimate(a, b);
    add_word_assign(&mut quotient, fraction >> 63);
    trimmed(quotient)
}

/// The first limb after the point and the whole part of roughly `a / b`, with room for a carry.
fn estimate(a: &[u64], b: &[u64]) -> (u64, Vec<u64>) {
    let len = a.len() - b.len() + 2;
    let ignored = b.len().saturating_sub(len + 1);
    let mut quotient = zeroed(len);
    with_normalized(&a[ignored..], 1, &b[ignored..], |a, divisor, _| {
        approximate(&mut quotient, a, divisor);
    });
    let fraction = quotient.remove(0);
    quotient.push(0);
    (fraction, quotient)
}

/// As [`divide`], but the quotient may be slightly out, and there is no remainder.
fn approximate(quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) {
    let k = quotient.len();
    let ignored = divisor.len().saturating_sub(k + 1);
    let (a, divisor) = (&mut a[ignored..], &divisor[ignored..]);
    saturating(quotient, a, divisor, |quotient, a| {
        if k < SHORTEST_ESTIMATE {
            divide(quotient, a, divisor);
        } else if is_newton_size(k, divisor.len()) {
            Reciprocal::for_one_use(divisor, k).approximate(quotient, a, divisor);
        } else {
            let (low, high) = quotient.split_at_mut(divisor.len() / 2);
            divide(high, &mut a[low.len()..], divisor);
            approximate(low, &mut a[..low.len() + divisor.len()], divisor);
        }
    });
}
