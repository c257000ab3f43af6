//! A long operand times a much shorter one, a block of the long one at a time.

use super::method::{Thresholds, UNINTERRUPTED_LEN};
use super::mul_into;
use crate::buffer::with_capacity;
use crate::linear::add_assign;
use crate::{Kernel, checkpoint};

/// `out = long * short`, where `long.len() > short.len()`.
pub(super) fn mul(out: &mut [u64], long: &[u64], short: &[u64]) {
    let is_schoolbook = short.len() < Thresholds::of(Kernel::current(), false).karatsuba;
    let block = match is_schoolbook {
        true => UNINTERRUPTED_LEN,
        false => short.len(),
    };
    mul_with(out, long, block, |out, block| mul_into(out, block, short));
}

/// `out = long * short`, where `multiply(product, piece)` sets `product = piece * short` for a
/// piece of at most `block` limbs.
pub(super) fn mul_with(
    out: &mut [u64],
    long: &[u64],
    block: usize,
    mut multiply: impl FnMut(&mut [u64], &[u64]),
) {
    let short_len = out.len() - long.len();
    let mut overlap = with_capacity(short_len);
    for (index, piece) in long.chunks(block).enumerate() {
        checkpoint();
        let product = &mut out[index * block..][..piece.len() + short_len];
        multiply(product, piece);
        add_assign(product, &overlap);
        overlap.clear();
        overlap.extend_from_slice(&product[piece.len()..]);
    }
}
