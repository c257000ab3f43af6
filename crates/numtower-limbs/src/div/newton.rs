//! Division by multiplying with a reciprocal that Newton's method finds (Brent and Zimmermann,
//! *Modern Computer Arithmetic*, 2.4.1 and 3.4.1). It costs under three products at any size.
//!
//! A product whose high half is known in advance is taken modulo `B^m - 1`, at half the cost.

use super::recursive;
use super::schoolbook::Leading;
use crate::buffer::zeroed;
use crate::cutoffs::Cutoff;
use crate::linear::{add_assign, add_word_assign, sub_assign, sub_word_assign};
use crate::mul::{Factor, WrappedFactor, mul_into, mul_wrapped_into, wrap_into, wrapped_len};
use crate::{checkpoint, cmp};

/// More than an estimated block can fall short: 2 for the reciprocal, 2 for the rest of the dividend
/// and 1 for rounding.
const ESTIMATE_ERROR: u64 = 8;

/// The `n + 1` limbs of an `x` with `d * x < B^2n <= d * (x + 2)`, for `d` normalized and `n` long.
fn reciprocal(d: &[u64]) -> Vec<u64> {
    let n = d.len();
    let mut x = zeroed(n + 1);
    if n < Cutoff::NewtonReciprocal.get() {
        let mut all_ones = zeroed(2 * n + 1);
        all_ones[..2 * n].fill(u64::MAX);
        recursive::divide(&mut x, &mut all_ones, d, Leading::of(d));
        return x;
    }
    let low = (n - 1) / 2;
    let high = n - low;
    let mut rough = reciprocal(&d[low..]);

    // error = B^(n + high) - d * rough, which is within a few d of zero.
    let len = wrapped_len(n + 1);
    let (mut error, mut product) = (zeroed(len), zeroed(len));
    mul_wrapped_into(&mut product, d, &rough);
    error[(n + high) % len] = 1;
    subtract_nearby(&mut error, &product);
    let error = &mut error[..=n];
    while is_negative(error) || crate::trim(error).is_empty() {
        sub_word_assign(&mut rough, 1);
        add_assign(error, d);
    }

    let mut correction = zeroed(2 * high + 2);
    mul_into(&mut correction, &error[low..], &rough);
    x[low..].copy_from_slice(&rough);
    add_assign(&mut x, &correction[2 * high - low..]);
    x
}

fn is_negative(twos_complement: &[u64]) -> bool {
    twos_complement.last().is_some_and(|top| top >> 63 == 1)
}

/// Given residues modulo `B^len - 1` of two close numbers, leaves their difference in `a`, in two's
/// complement.
fn subtract_nearby(a: &mut [u64], b: &[u64]) {
    match (sub_assign(a, b), is_negative(a)) {
        (true, false) => sub_word_assign(a, 1),
        (false, true) => add_word_assign(a, 1),
        _ => false,
    };
}

/// A normalized divisor, prepared for finding `block_len` limbs of a quotient at a time.
pub(super) struct Reciprocal {
    block_len: usize,
    reciprocal: Factor,
    wrapped_len: usize,
    divisor: WrappedFactor,
}

impl Reciprocal {
    /// `block_len` is at least 2, and at most the length of `divisor`.
    pub(super) fn new(divisor: &[u64], block_len: usize) -> Self {
        let wrapped_len = wrapped_len(divisor.len() + 1);
        let reciprocal = reciprocal(&divisor[divisor.len() - block_len..]);
        Self {
            block_len,
            reciprocal: Factor::new(&reciprocal, block_len),
            wrapped_len,
            divisor: WrappedFactor::new(divisor, wrapped_len),
        }
    }

    /// For a single division, where a short reciprocal used twice beats a long one used once.
    pub(super) fn for_one_use(divisor: &[u64], quotient_len: usize) -> Self {
        let blocks = (2 * quotient_len / divisor.len()).clamp(1, 2);
        let blocks = blocks.max(quotient_len.div_ceil(divisor.len()));
        Self::new(divisor, quotient_len.div_ceil(blocks))
    }

    /// Divides as [`super::divide`] does.
    pub(super) fn divide(&self, quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) {
        let n = divisor.len();
        let (mut remainder, mut product) = (zeroed(self.wrapped_len), zeroed(self.wrapped_len));
        for (i, block) in quotient.chunks_mut(self.block_len).enumerate().rev() {
            checkpoint();
            let window = &mut a[i * self.block_len..][..block.len() + n];
            self.estimate(block, &window[n..]);
            self.divisor.mul_into(&mut product, block);
            wrap_into(&mut remainder, window);
            subtract_nearby(&mut remainder, &product);
            let remainder = &mut remainder[..=n];
            while is_negative(remainder) {
                sub_word_assign(block, 1);
                add_assign(remainder, divisor);
            }
            while cmp(remainder, divisor).is_ge() {
                add_word_assign(block, 1);
                sub_assign(remainder, divisor);
            }
            window[..n].copy_from_slice(&remainder[..n]);
        }
    }

    /// As [`Self::divide`], but with no remainder, and the quotient may be a tiny fraction too large.
    /// Returns the first limb of its fraction, which is found with the last block.
    pub(super) fn overestimate(&self, quotient: &mut [u64], a: &mut [u64], divisor: &[u64]) -> u64 {
        let (low, high) = quotient.split_at_mut(self.block_len - 1);
        self.divide(high, &mut a[low.len()..], divisor);
        let mut block = zeroed(self.block_len);
        self.estimate(&mut block, &a[divisor.len() - 1..][..self.block_len]);
        if add_word_assign(&mut block, ESTIMATE_ERROR) {
            block.fill(u64::MAX);
        }
        low.copy_from_slice(&block[1..]);
        block[0]
    }

    /// A block of the quotient, to within a few units, from as many top limbs of the dividend.
    fn estimate(&self, block: &mut [u64], top: &[u64]) {
        let mut product = zeroed(self.block_len + 1 + top.len());
        self.reciprocal.mul_into(&mut product, top);
        match &product[self.block_len..] {
            [estimate @ .., 0] => block.copy_from_slice(estimate),
            _ => block.fill(u64::MAX),
        }
    }
}
