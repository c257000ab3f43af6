//! Burnikel and Ziegler's division: half of the quotient comes from the top half of the divisor,
//! and one product corrects it. It costs about two products in Karatsuba's range.

use super::saturating;
use super::schoolbook::{self, Leading};
use crate::checkpoint;
use crate::cutoffs::Cutoff;
use crate::linear::{add_assign, sub_assign, sub_word_assign};
use crate::mul::mul_into;
use crate::scratch::with_scratch;

/// Shorter quotients are cheaper to subtract row by row than by a product.
const SHORTEST_BLOCK: usize = 6;

/// Divides as [`super::divide`] does, where `leading` is that of `divisor`.
#[inline]
pub(super) fn divide(quotient: &mut [u64], a: &mut [u64], divisor: &[u64], leading: Leading) {
    if is_base_case(quotient, divisor) {
        return schoolbook::divide::<true>(quotient, a, divisor, leading);
    }
    divide_in_blocks(quotient, a, divisor, leading);
}

#[inline]
pub(super) fn is_base_case(quotient: &[u64], divisor: &[u64]) -> bool {
    quotient.len() < SHORTEST_BLOCK || !Cutoff::RecursiveDivision.is_reached_by(divisor.len())
}

fn divide_in_blocks(quotient: &mut [u64], a: &mut [u64], divisor: &[u64], leading: Leading) {
    let n = divisor.len();
    let blocks = (quotient.len() / n).max(1);
    let block_len = quotient.len().div_ceil(blocks);
    with_scratch(n, |product| {
        for (i, block) in quotient.chunks_mut(block_len).enumerate().rev() {
            checkpoint();
            let window = &mut a[i * block_len..][..block.len() + n];
            recurse(block, window, divisor, leading, product);
        }
    });
}

/// `product` is working space as long as `divisor`.
fn recurse(
    quotient: &mut [u64],
    a: &mut [u64],
    divisor: &[u64],
    leading: Leading,
    product: &mut [u64],
) {
    let (k, n) = (quotient.len(), divisor.len());
    if is_base_case(quotient, divisor) {
        return schoolbook::divide::<true>(quotient, a, divisor, leading);
    }
    if k >= n {
        let (low, high) = quotient.split_at_mut(k / 2);
        recurse(high, &mut a[k / 2..], divisor, leading, product);
        return recurse(low, &mut a[..k / 2 + n], divisor, leading, product);
    }
    // The top k limbs of the divisor give a quotient that is at most 2 too large.
    let (divisor_low, divisor_high) = divisor.split_at(n - k);
    let carry = saturating(quotient, &mut a[n - k..], divisor_high, |quotient, a| {
        recurse(quotient, a, divisor_high, leading, product);
    });
    mul_into(&mut product[..n], quotient, divisor_low);
    let mut negative = sub_assign(&mut a[..n], &product[..n]) && !carry;
    while negative {
        sub_word_assign(quotient, 1);
        negative = !add_assign(&mut a[..n], divisor);
    }
}
