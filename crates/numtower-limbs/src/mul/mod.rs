//! Multiplication and squaring. `B` is the base, 2^64.
//!
//! A square is a product whose operands are the same slice; each method notices that and saves
//! what it can.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod blocks;
mod factor;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod karatsuba;
mod low;
mod method;
mod ntt;
mod pairs;
mod schoolbook;
mod toom;
pub mod tuning;
mod wrapped;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
pub(crate) use factor::{Factor, WrappedFactor};
pub(crate) use low::mul_low_into;
pub(crate) use pairs::sums_of_products;
pub(crate) use wrapped::{mul_wrapped_into, wrap_into, wrapped_len};

use crate::Kernel;
use crate::buffer::{Slot, Unwritten, as_unwritten};
use method::Method;

/// `out = a * b`, where `out.len() == a.len() + b.len()`. Writes all of `out` before reading any.
#[inline(always)]
pub(crate) fn mul_into<S: Slot>(out: &mut [S], a: &[u64], b: &[u64]) {
    assert!(out.len() == a.len() + b.len());
    let (long, short) = longer_first(a, b);
    if long.len() <= schoolbook::TINY {
        schoolbook::mul_tiny(out, long, short);
    } else {
        // SAFETY: every method writes only limbs.
        mul_by_best_method(unsafe { as_unwritten(out) }, long, short);
    }
}

/// `out = a * a`, where `out.len() == 2 * a.len()`.
#[inline]
pub(crate) fn square_into<S: Slot>(out: &mut [S], a: &[u64]) {
    mul_into(out, a, a);
}

#[inline(never)]
fn mul_by_best_method(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::current()
        && Method::is_avx2_schoolbook(long.len(), short.len(), is_square(long, short))
    {
        return avx2.mul(out, long, short);
    }
    choose_and_multiply(out, long, short);
}

/// Out of line, so that short products do not pay to save the registers that this needs.
#[inline(never)]
fn choose_and_multiply(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    if long.len().saturating_mul(short.len()) <= schoolbook::ALWAYS_BEST {
        return schoolbook::mul(out, long, short);
    }
    let kernel = Kernel::current();
    let method = Method::best(kernel, long.len(), short.len(), is_square(long, short));
    method.multiply(out, long, short);
}

#[inline(always)]
fn longer_first<'a>(a: &'a [u64], b: &'a [u64]) -> (&'a [u64], &'a [u64]) {
    if a.len() < b.len() { (b, a) } else { (a, b) }
}

#[inline(always)]
fn is_square(a: &[u64], b: &[u64]) -> bool {
    std::ptr::eq(a, b)
}
