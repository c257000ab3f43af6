//! What `examples/tune` and the tests need to aim at one method or threshold. Not stable API.

pub use super::method::{Method, NEVER, Thresholds, VECTOR_MAX_LEN};
pub use super::ntt::{MAX_LEN as TRANSFORM_MAX_LEN, THREE_PRIME_TERMS};
pub use crate::cutoffs::Cutoff;
pub use crate::kernel::with_avx2_loops;
pub use crate::power::passes_lucas_test;

use super::{Factor, WrappedFactor, longer_first, mul_wrapped_into};
use crate::Kernel;
use crate::buffer::{trimmed, written, zeroed};

/// `a * b` with `method` at the top level, if it accepts those lengths under the current kernel.
pub fn mul_by(method: Method, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
    let (long, short) = longer_first(a, b);
    let accepted = method.accepts(Kernel::current(), long.len(), short.len());
    // SAFETY: the product fills every slot.
    accepted.then(|| unsafe { written(a.len() + b.len(), |out| method.multiply(out, long, short)) })
}

/// `a * b` for each `b` of `others`, with `a` prepared once.
pub fn mul_each(a: &[u64], others: &[&[u64]]) -> Vec<Vec<u64>> {
    let longest = others.iter().map(|b| b.len()).max().unwrap_or(0);
    let factor = Factor::new(a, longest);
    let product = |b: &&[u64]| filled(a.len() + b.len(), |out| factor.mul_into(out, b));
    others.iter().map(product).collect()
}

/// The product of two matrices, whose entries each have one length. The second is given by columns.
pub fn mul_matrices(rows: [[&[u64]; 2]; 2], columns: [[&[u64]; 2]; 2]) -> [[Vec<u64>; 2]; 2] {
    super::sums_of_products(rows, columns).map(|row| row.map(trimmed))
}

/// A length of at least `min_len` at which [`mul_wrapped`] is fast.
pub fn wrapped_len(min_len: usize) -> usize {
    super::wrapped_len(min_len)
}

/// `a * b mod (2^(64 len) - 1)`, where neither operand is longer than `len`. With `prepare`, it
/// goes the way of an `a` that is to be used again.
pub fn mul_wrapped(a: &[u64], b: &[u64], len: usize, prepare: bool) -> Vec<u64> {
    filled(len, |out| match prepare {
        true => WrappedFactor::new(a, len).mul_into(out, b),
        false => mul_wrapped_into(out, a, b),
    })
}

/// The limbs start as rubbish, so that a test fails if `fill` counts on zeros.
fn filled(len: usize, fill: impl FnOnce(&mut [u64])) -> Vec<u64> {
    let mut out = zeroed(len);
    out.fill(0xdead_beef);
    fill(&mut out);
    trimmed(out)
}
