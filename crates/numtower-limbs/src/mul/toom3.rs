//! Toom's method in three parts: the product of two quadratics in `X = B^part`, from its values at
//! 0, 1, -1, 2 and infinity (Brent and Zimmermann, *Modern Computer Arithmetic*, section 1.3.3).

use super::{is_square, mul_into};
use crate::buffer::zeroed;
use crate::linear::{
    add_assign, add_into, distance_into, shl_assign, shr_assign, sub_assign, sub_from_assign,
};
use crate::trim;

/// Whether both operands have a third part.
pub(super) fn accepts(long: usize, short: usize) -> bool {
    short > 2 * long.div_ceil(3)
}

/// `out = a * b`, for lengths that [`accepts`] allows.
pub(super) fn mul(out: &mut [u64], a: &[u64], b: &[u64]) {
    let part = a.len().div_ceil(3);
    let value_len = part + 1;
    let mut scratch = zeroed(12 * value_len);
    let (products, values) = scratch.split_at_mut(6 * value_len);
    let (a_values, b_values) = values.split_at_mut(3 * value_len);

    let a_is_negative = evaluate(a_values, a, part);
    let (b_values, is_negative) = if is_square(a, b) {
        (&*a_values, false)
    } else {
        let b_is_negative = evaluate(b_values, b, part);
        (&*b_values, a_is_negative != b_is_negative)
    };
    let pairs = a_values.chunks(value_len).zip(b_values.chunks(value_len));
    for (product, (a_value, b_value)) in products.chunks_mut(2 * value_len).zip(pairs) {
        mul_into(product, a_value, b_value);
    }
    mul_into(&mut out[..2 * part], &a[..part], &b[..part]);
    mul_into(&mut out[4 * part..], &a[2 * part..], &b[2 * part..]);
    interpolate(out, products, part, is_negative);
}

fn thirds(limbs: &mut [u64]) -> [&mut [u64]; 3] {
    let len = limbs.len() / 3;
    let (first, rest) = limbs.split_at_mut(len);
    let (second, third) = rest.split_at_mut(len);
    [first, second, third]
}

/// Writes `a(1)`, `|a(-1)|` and `a(2)` to `values`. Returns whether `a(-1)` is negative.
fn evaluate(values: &mut [u64], a: &[u64], part: usize) -> bool {
    let [at_one, at_minus_one, at_two] = thirds(values);
    let (a0, a1, a2) = (&a[..part], &a[part..2 * part], &a[2 * part..]);
    at_one[part] = add_into(&mut at_one[..part], a0, a2).into();
    let is_negative = distance_into(at_minus_one, at_one, a1);
    add_assign(at_one, a1);
    // a(2) = 2 (a(1) + a2) - a0
    add_into(at_two, at_one, a2);
    shl_assign(at_two, 1);
    sub_assign(at_two, a0);
    is_negative
}

/// Finds the coefficients `c1`, `c2`, `c3` and adds them to `out`, which holds `c0` and `c4`.
/// No step has a negative result.
fn interpolate(out: &mut [u64], products: &mut [u64], part: usize, is_negative: bool) {
    let [at_one, at_minus_one, at_two] = thirds(products);
    let (c0, c4) = (&out[..2 * part], &out[4 * part..]);
    if is_negative {
        add_assign(at_two, at_minus_one);
        add_assign(at_minus_one, at_one);
    } else {
        sub_assign(at_two, at_minus_one);
        sub_from_assign(at_minus_one, at_one);
    }
    let (c1, c2, c3) = (at_minus_one, at_one, at_two);
    divide_exactly_by_3(c3); // c1 + c2 + 3 c3 + 5 c4
    shr_assign(c1, 1); // c1 + c3
    sub_assign(c2, c0); // c1 + c2 + c3 + c4
    sub_assign(c3, c2);
    shr_assign(c3, 1); // c3 + 2 c4
    sub_assign(c3, c4);
    sub_assign(c3, c4);
    sub_assign(c2, c1);
    sub_assign(c2, c4);
    sub_assign(c1, c3);

    out[2 * part..4 * part].fill(0);
    for (power, coefficient) in [(1, c1), (2, c2), (3, c3)] {
        add_assign(&mut out[power * part..], trim(coefficient));
    }
}

/// If `a = 3 q` then `a (B - 1) / 3 = q B - q`, so `q` comes out of that product limb by limb with
/// no multiplication waiting on another.
fn divide_exactly_by_3(a: &mut [u64]) {
    let mut pending = 0u64;
    for limb in a {
        let (low, high) = limb.carrying_mul(u64::MAX / 3, 0);
        let borrow;
        (*limb, borrow) = pending.overflowing_sub(low);
        (pending, _) = limb.borrowing_sub(high, borrow);
    }
}
