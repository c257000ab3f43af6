//! Karatsuba's method, with differences so that no part grows a limb:
//!
//! `(a0 + a1 X)(b0 + b1 X) = a0 b0 + (a0 b0 + a1 b1 - (a0 - a1)(b0 - b1)) X + a1 b1 X^2`

use super::{is_square, mul_into, square_into};
use crate::buffer::zeroed;
use crate::linear::{add_assign, add_word_assign, distance_into, sub_from_assign};

/// Whether both operands reach past the middle of the longer.
pub(super) fn accepts(long: usize, short: usize) -> bool {
    short > long.div_ceil(2)
}

/// `out = a * b`, for lengths that [`accepts`] allows.
pub(super) fn mul(out: &mut [u64], a: &[u64], b: &[u64]) {
    let half = a.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    let (low, high) = out.split_at_mut(2 * half);

    let mut middle = zeroed(2 * half);
    let (a_gap, b_gap) = low.split_at_mut(half);
    let a_is_negative = distance_into(a_gap, a0, a1);
    let is_negative = if is_square(a, b) {
        square_into(&mut middle, a_gap);
        false
    } else {
        let b_is_negative = distance_into(b_gap, b0, b1);
        mul_into(&mut middle, a_gap, b_gap);
        a_is_negative != b_is_negative
    };
    mul_into(low, a0, b0);
    mul_into(high, a1, b1);

    // The middle term is never negative, so a borrow here is always repaid by a carry below.
    let mut carry = if is_negative {
        u64::from(add_assign(&mut middle, low))
    } else {
        u64::from(sub_from_assign(&mut middle, low)).wrapping_neg()
    };
    carry = carry.wrapping_add(add_assign(&mut middle, high).into());
    carry += u64::from(add_assign(&mut out[half..3 * half], &middle));
    add_word_assign(&mut out[3 * half..], carry);
}
