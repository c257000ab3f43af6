//! Multiplication by number-theoretic transforms.
//!
//! The limbs are the coefficients of polynomials, whose product modulo `x^len - 1` is found modulo
//! three or four primes and then lifted by the Chinese remainder theorem.
//!
//! | file | its job |
//! | --- | --- |
//! | `prime` | the primes, and how many make a product exact |
//! | `shape` | the lengths that have a transform |
//! | `field` | vector arithmetic modulo a prime, for each kernel |
//! | `roots` | tables of roots of unity |
//! | `columns` | the first and last pass, across three, four or five rows |
//! | `rows` | the power-of-two transform and product within a row |
//! | `lift` | from residues to limbs |
//! | `workspace` | aligned memory |
//! | `convolution` | all of those in order |

mod columns;
mod convolution;
mod field;
mod lift;
mod prime;
mod roots;
mod rows;
mod shape;
mod workspace;

pub(super) use convolution::{Spectrum, convolve, sums_of_products};
pub use prime::THREE_PRIME_TERMS;
pub use shape::MAX_LEN;

use super::wrapped::finish_wrapping;
use super::{blocks, mul_into};
use crate::buffer::{Slot, Unwritten, assume_written, cleared, zeroed};
use crate::linear::{sub_assign, sub_into};
use shape::Shape;

/// From this ratio of lengths, the long operand goes in blocks of at most this ratio. Shorter
/// transforms are cheaper for each limb, and the short operand's is needed only once.
const LOPSIDED: usize = 6;

/// `out = long * short`, where `short` is not empty and `out.len() <= MAX_LEN`.
pub(super) fn mul(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    if long.len() <= LOPSIDED * short.len() {
        let len = len_for_product(long.len(), short.len());
        return unwrapped(out, len, long, short, |out| convolve(out, len, long, short));
    }
    let block = long
        .len()
        .div_ceil(long.len().div_ceil(LOPSIDED * short.len()));
    let spectrum = Spectrum::new(short, Shape::at_least(block + short.len()).len());
    blocks::mul_with(
        cleared(out),
        long,
        spectrum.len() - short.len(),
        |out, piece| {
            if 2 * out.len() > spectrum.len() {
                spectrum.convolve(out, piece);
            } else {
                mul_into(out, piece, short);
            }
        },
    );
}

/// The least length of a transform that is at least `min_len`.
pub(super) fn len_at_least(min_len: usize) -> Option<usize> {
    (min_len <= MAX_LEN).then(|| Shape::at_least(min_len).len())
}

/// The length of the cheapest transform from which [`unwrapped`] gets a product of such operands.
pub(super) fn len_for_product(a_len: usize, b_len: usize) -> usize {
    let whole = a_len + b_len;
    let above = Shape::at_least(whole);
    let below = above.previous_len();
    // Each limb that wraps around adds two to the product of the low parts.
    let is_cheaper = below < whole && 5 * (whole - below) <= 2 * (above.len() - below);
    if is_cheaper && below >= a_len.max(b_len) {
        below
    } else {
        above.len()
    }
}

/// `out = a * b`, where `convolve` does as [`convolve`] with a transform of length `len`.
///
/// If the product is `excess` limbs longer than that, it is `w + k (B^len - 1)`, where `w` is the
/// wrapped product and `k < B^excess`, so a product of the operands' low parts gives `k`. This
/// makes the cost climb from one length of transform to the next instead of jumping.
pub(super) fn unwrapped<S: Slot>(
    out: &mut [S],
    len: usize,
    a: &[u64],
    b: &[u64],
    convolve: impl FnOnce(&mut [S]) -> u128,
) {
    let (wrapped, k) = out.split_at_mut(len.min(out.len()));
    let carry = convolve(wrapped);
    let excess = k.len();
    if excess == 0 {
        return;
    }
    // SAFETY: `convolve` writes every slot that it is given.
    let wrapped = unsafe { assume_written(wrapped) };
    finish_wrapping(wrapped, carry);
    let mut low = zeroed(2 * excess);
    mul_into(&mut low, &a[..excess], &b[..excess]);
    sub_into(k, &wrapped[..excess], &low[..excess]);
    // SAFETY: the difference has filled the rest of `out`.
    let out = unsafe { assume_written(out) };
    low[..excess].copy_from_slice(&out[len..]);
    sub_assign(out, &low[..excess]);
}
