//! Products modulo `B^n - 1`, which a transform finds for half the cost of the whole product.

use super::method::Thresholds;
use super::{mul_into, ntt};
use crate::Kernel;
use crate::buffer::zeroed;
use crate::linear::{add_assign, add_word_assign};

/// A length of at least `min_len` for which [`mul_wrapped_into`] is fast.
pub(crate) fn wrapped_len(min_len: usize) -> usize {
    match ntt::len_at_least(min_len) {
        Some(len) if transform_pays(len, min_len, min_len) => len,
        _ => min_len,
    }
}

/// Whether a transform of length `len` exists and beats the whole product of such operands.
pub(super) fn transform_pays(len: usize, a_len: usize, b_len: usize) -> bool {
    // At the threshold `t`, a transform of length `2 t` costs as much as `t * t` limb products.
    let threshold = Thresholds::of(Kernel::current(), false).transform;
    2 * a_len as u128 * b_len as u128 >= len as u128 * threshold as u128
        && ntt::len_at_least(len) == Some(len)
}

/// `out = a * b mod (B^n - 1)`, fully reduced, where `n = out.len()` and no operand is longer.
pub(crate) fn mul_wrapped_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    let whole_len = a.len() + b.len();
    if whole_len <= out.len() {
        let (product, zeros) = out.split_at_mut(whole_len);
        mul_into(product, a, b);
        zeros.fill(0);
        finish_wrapping(out, 0);
    } else if transform_pays(out.len(), a.len(), b.len()) {
        let carry = ntt::convolve(out, out.len(), a, b);
        finish_wrapping(out, carry);
    } else {
        let mut product = zeroed(whole_len);
        mul_into(&mut product, a, b);
        wrap_into(out, &product);
    }
}

/// `out = a mod (B^n - 1)`, fully reduced, where `n = out.len() > 0`.
pub(crate) fn wrap_into(out: &mut [u64], a: &[u64]) {
    let (first, rest) = a.split_at(a.len().min(out.len()));
    out[..first.len()].copy_from_slice(first);
    out[first.len()..].fill(0);
    let mut carries = 0;
    for piece in rest.chunks(out.len()) {
        carries += u128::from(add_assign(out, piece));
    }
    finish_wrapping(out, carries);
}

/// `out = (out + carry) mod (B^n - 1)`, fully reduced, where `carry < B^n`.
pub(super) fn finish_wrapping(out: &mut [u64], carry: u128) {
    if add_assign(out, crate::trim(&[carry as u64, (carry >> 64) as u64])) {
        add_word_assign(out, 1);
    }
    if out.iter().all(|&limb| limb == u64::MAX) {
        out.fill(0);
    }
}
