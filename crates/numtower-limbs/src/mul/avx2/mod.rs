//! The AVX2 kernel's schoolbook products and Montgomery's reduction, in x86-64 assembly. This file
//! chooses among them.

mod early_zen;
mod strips;

use super::{is_square, schoolbook};
use crate::buffer::{Unwritten, cleared};
use crate::kernel::{Kernel, on_early_zen};
use strips::WIDEST;

/// Proof that the current kernel is AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub(crate) fn current() -> Option<Self> {
        (Kernel::current() == Kernel::Avx2).then_some(Self(()))
    }

    /// `out = long * short`, where `long.len() >= short.len()`.
    #[inline(always)]
    pub(crate) fn mul(self, out: &mut [Unwritten], long: &[u64], short: &[u64]) {
        assert!(out.len() == long.len() + short.len() && long.len() >= short.len());
        let start = out.as_mut_ptr().cast();
        // SAFETY: the kernel has the instructions, and the lengths have been checked.
        unsafe {
            match (short.len(), is_square(long, short)) {
                (0, _) => _ = cleared(out),
                (3, true) => square_in_registers::<3>(out, short),
                (4, true) => square_in_registers::<4>(out, short),
                (..=WIDEST, true) => strips::short_square(start, short),
                (1 | 2, false) if long.len() > WIDEST => mul_by_rows(out, long, short),
                (..=WIDEST, false) => strips::short_product(start, long, short),
                (..=early_zen::SQUARE_LEN, true) if on_early_zen() => {
                    early_zen::square(start, short)
                }
                (_, true) => strips::square(start, short),
                (len, false) if has_unrolled_rows(len) => early_zen::product(start, long, short),
                (_, false) => strips::product(start, long, short),
            }
        }
    }

    /// Adds to `product`, which is twice as long as the odd `modulus`, the multiple of that which
    /// clears its low half. That half is left holding carries, still to be added to the high one.
    #[inline(always)]
    pub(crate) fn clear_low_half(self, product: &mut [u64], modulus: &[u64], negated_inverse: u64) {
        assert!(product.len() == 2 * modulus.len());
        // SAFETY: the kernel has the instructions, and the lengths have been checked.
        unsafe {
            if has_unrolled_rows(modulus.len()) {
                early_zen::clear_low_half(product.as_mut_ptr(), modulus, negated_inverse);
            } else {
                strips::clear_low_half(product, modulus, negated_inverse);
            }
        }
    }
}

#[inline(always)]
fn has_unrolled_rows(len: usize) -> bool {
    early_zen::ROW_LENS.contains(&len) && on_early_zen()
}

/// So short a square is quicker if none of it waits in memory.
#[target_feature(enable = "bmi2")]
fn square_in_registers<const LEN: usize>(out: &mut [Unwritten], a: &[u64]) {
    schoolbook::square_fixed::<LEN>(out, a);
}

#[inline(never)]
fn mul_by_rows(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    schoolbook::mul_by_rows(out, long, short);
}
