//! Karatsuba's method, with differences so that no part grows a limb:
//!
//! `(a0 + a1 X)(b0 + b1 X) = a0 b0 + (a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)) X + a1 b1 X^2`

use super::{is_square, mul_into};
use crate::buffer::{Unwritten, assume_written};
use crate::linear::{add_assign, add_into, add_word_assign, distance_into};
use crate::linear::{sub_assign, sub_word_assign};
use crate::scratch::with_room;

/// Whether both operands reach past the middle of the longer.
pub(super) fn accepts(long: usize, short: usize) -> bool {
    short > long.div_ceil(2)
}

/// `out = a * b`, for lengths that [`accepts`] allows.
pub(super) fn mul(out: &mut [Unwritten], a: &[u64], b: &[u64]) {
    let half = a.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    with_room(2 * half, |middle| {
        let (low, high) = out.split_at_mut(2 * half);
        let (a_gap, b_gap) = low.split_at_mut(half);
        let a_is_negative = distance_into(a_gap, a0, a1);
        // SAFETY: each difference and each product fills the slots that it is given.
        unsafe {
            let a_gap = &*assume_written(a_gap);
            let (b_is_negative, b_gap) = match is_square(a, b) {
                true => (a_is_negative, a_gap),
                false => (distance_into(b_gap, b0, b1), &*assume_written(b_gap)),
            };
            mul_into(middle, a_gap, b_gap);
            mul_into(low, a0, b0);
            mul_into(high, a1, b1);
            let is_negative = a_is_negative != b_is_negative;
            combine(assume_written(out), assume_written(middle), is_negative);
        }
    });
}

/// Adds the middle term to `out`, which holds the other two. The inner halves of those two are each
/// needed in the other's place, so they are summed only once.
#[inline(always)]
fn combine(out: &mut [u64], middle: &[u64], is_negative: bool) {
    let half = middle.len() / 2;
    let (first, rest) = out.split_at_mut(half);
    let (second, rest) = rest.split_at_mut(half);
    let (third, fourth) = rest.split_at_mut(half);
    let shared = u64::from(add_assign(third, second));
    let into_third = shared + u64::from(add_into(second, third, first));
    let mut into_fourth = shared + u64::from(add_assign(third, fourth));
    into_fourth += u64::from(add_word_assign(third, into_third));

    // The whole fits, so a carry out of `out` is always repaid by a borrow.
    let (inner, fourth) = out[half..].split_at_mut(2 * half);
    if is_negative {
        into_fourth += u64::from(add_assign(inner, middle));
    } else {
        let borrow = sub_assign(inner, middle);
        sub_word_assign(fourth, borrow.into());
    }
    add_word_assign(fourth, into_fourth);
}
