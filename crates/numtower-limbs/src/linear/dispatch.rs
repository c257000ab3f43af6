//! Picks the loop for a length and a kernel. Short operands never ask which kernel is in use.
//!
//! The functions on pointers share one safety contract, that of [`portable`].

use super::portable;
#[cfg(target_arch = "x86_64")]
use {
    super::{adx, avx512},
    crate::Kernel,
};

/// The shortest operand for which a 512-bit loop is quicker than a scalar one.
#[cfg(target_arch = "x86_64")]
const VECTOR_LEN: usize = 16;

/// `out = a + b`, or `a - b`. Returns the carry.
#[inline(always)]
pub(super) unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if len >= adx::BLOCK {
            match Kernel::current() {
                Kernel::Ifma if len >= VECTOR_LEN => {
                    return avx512::sum::<SUBTRACT>(out, a, b, len);
                }
                Kernel::Ifma | Kernel::Avx2 => return adx::sum::<SUBTRACT>(out, a, b, len),
                Kernel::Portable => {}
            }
        }
        portable::sum::<SUBTRACT>(out, a, b, len, false)
    }
}

/// `out = a << bits`. Returns the bits shifted out.
#[inline(always)]
pub(super) unsafe fn shl(out: *mut u64, a: *const u64, len: usize, bits: u32) -> u64 {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        let top = if len == 0 { 0 } else { *a.add(len - 1) };
        #[cfg(target_arch = "x86_64")]
        let len = if len >= avx512::LANES && Kernel::current() == Kernel::Ifma {
            avx512::shl(out, a, len, bits);
            0
        } else {
            len
        };
        portable::shl(out, a, len, bits);
        top.unbounded_shr(64 - bits)
    }
}

/// `out = a >> bits`.
#[inline(always)]
pub(super) unsafe fn shr(out: *mut u64, a: *const u64, len: usize, bits: u32) {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if len >= avx512::LANES && Kernel::current() == Kernel::Ifma {
            return avx512::shr(out, a, len, bits);
        }
        portable::shr(out, a, len, bits);
    }
}

/// `out = a * word + carry`. Returns the high limb.
#[inline(always)]
pub(super) unsafe fn mul_word(
    out: *mut u64,
    a: *const u64,
    len: usize,
    word: u64,
    carry: u64,
) -> u64 {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if len >= adx::BLOCK && Kernel::current() >= Kernel::Avx2 {
            return adx::mul_word(out, a, len, word, carry);
        }
        portable::mul_word(out, a, len, word, carry)
    }
}

/// `acc += a * word`, or `acc -= a * word`, for equal lengths. Returns the limb carried out.
#[inline(always)]
pub(super) fn accumulate<const SUBTRACT: bool>(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    assert!(acc.len() == a.len());
    #[cfg(target_arch = "x86_64")]
    if a.len() >= adx::BLOCK && Kernel::current() >= Kernel::Avx2 {
        // SAFETY: the lengths are equal, and the current kernel has the instructions.
        return unsafe { adx::accumulate::<SUBTRACT>(acc, a, word) };
    }
    portable::accumulate::<SUBTRACT>(acc, a, word)
}
