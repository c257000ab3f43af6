//! From the values of a product to its coefficients `c0`, `c1` and so on.
//!
//! Each function is given the lowest and highest coefficients, and the other values in the order of
//! `Polynomial::values`. It replaces those with coefficients, and says which is in each place.

use crate::linear::{add_assign, add_word_assign, addmul_word, shr_assign};
use crate::linear::{sub_assign, sub_from_assign, sub_word_assign, submul_word};

fn places<const COUNT: usize>(values: &mut [u64]) -> [&mut [u64]; COUNT] {
    let mut places = values.chunks_exact_mut(values.len() / COUNT);
    std::array::from_fn(|_| places.next().unwrap_or_default())
}

/// `a -= b`, and likewise below, modulo the length of `a`.
fn subtract(a: &mut [u64], b: &[u64]) {
    sub_assign(a, b);
}

fn subtract_multiple(a: &mut [u64], b: &[u64], word: u64) {
    let (low, high) = a.split_at_mut(b.len());
    sub_word_assign(high, submul_word(low, b, word));
}

fn add_multiple(a: &mut [u64], b: &[u64], word: u64) {
    let (low, high) = a.split_at_mut(b.len());
    add_word_assign(high, addmul_word(low, b, word));
}

/// Replaces the magnitude of the value at `-x` with the odd terms of the value at `x`.
fn find_odd_terms(at_minus: &mut [u64], at_plus: &[u64], is_negative: bool) {
    if is_negative {
        add_assign(at_minus, at_plus);
    } else {
        sub_from_assign(at_minus, at_plus);
    }
    shr_assign(at_minus, 1);
}

/// `a /= divisor`, which divides both `a` and `B - 1`. If `a = d q` then `a (B - 1) / d = q B - q`, so
/// `q` comes out of that product limb by limb with no multiplication waiting on another.
#[inline(never)]
fn divide_exactly(a: &mut [u64], divisor: u64) {
    let (cofactor, mut pending) = (u64::MAX / divisor, 0u64);
    for limb in a {
        let (low, high) = limb.carrying_mul(cofactor, 0);
        let borrow;
        (*limb, borrow) = pending.overflowing_sub(low);
        (pending, _) = limb.borrowing_sub(high, borrow);
    }
}

/// For the points 1, -1 and 2.
pub(super) fn of_five(values: &mut [u64], [c0, c4]: [&[u64]; 2], is_negative: bool) -> [usize; 3] {
    let [c2, c1, c3] = places(values);
    if is_negative {
        add_assign(c3, c1);
    } else {
        subtract(c3, c1);
    }
    divide_exactly(c3, 3); // c1 + c2 + 3 c3 + 5 c4
    find_odd_terms(c1, c2, is_negative); // c1 + c3
    subtract(c2, c0); // c1 + c2 + c3 + c4
    subtract(c3, c2);
    shr_assign(c3, 1); // c3 + 2 c4
    subtract(c3, c4);
    subtract(c3, c4);
    subtract(c2, c1);
    subtract(c2, c4);
    subtract(c1, c3);
    [2, 1, 3]
}

/// For the points 1, -1, 2, -2 and 1/2. Nothing is negative when it is shifted or divided.
pub(super) fn of_seven(
    values: &mut [u64],
    [c0, c6]: [&[u64]; 2],
    are_negative: [bool; 2],
) -> [usize; 5] {
    let [c2, c3, c4, c5, c1] = places(values);
    add_assign(c1, c4); // 65 (c0 + c6) + 34 (c1 + c5) + 20 (c2 + c4) + 16 c3
    find_odd_terms(c3, c2, are_negative[0]); // c1 + c3 + c5
    find_odd_terms(c5, c4, are_negative[1]); // 2 c1 + 8 c3 + 32 c5
    subtract(c2, c3); // c0 + c2 + c4 + c6
    subtract(c4, c5); // c0 + 4 c2 + 16 c4 + 64 c6
    subtract_multiple(c1, c2, 65);
    subtract(c2, c0);
    subtract(c2, c6); // c2 + c4
    add_multiple(c1, c2, 45); // 34 (c1 + c5) + 16 c3

    subtract(c4, c0);
    subtract_multiple(c4, c6, 64);
    shr_assign(c4, 2);
    subtract(c4, c2);
    divide_exactly(c4, 3);
    subtract(c2, c4);

    subtract_multiple(c1, c3, 16);
    shr_assign(c1, 1);
    divide_exactly(c1, 3); // 3 (c1 + c5)
    shr_assign(c5, 1);
    subtract_multiple(c5, c3, 4);
    add_assign(c5, c1); // 15 c5
    divide_exactly(c5, 15);
    divide_exactly(c1, 3);
    subtract(c3, c1);
    subtract(c1, c5);
    [2, 3, 4, 5, 1]
}
