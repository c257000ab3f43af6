//! Picks the loop for a length and a kernel. Short operands never ask which kernel is in use.
//!
//! The functions on pointers share one safety contract, that of [`portable`].

#[cfg(target_arch = "aarch64")]
use super::aarch64;
use super::portable;
#[cfg(target_arch = "x86_64")]
use {
    super::{adx, avx512, early_zen},
    crate::kernel::{Kernel, on_early_zen},
};

/// The shortest operand for which a 512-bit loop is quicker than a scalar one.
#[cfg(target_arch = "x86_64")]
const VECTOR_LEN: usize = 16;

/// The longest operand that an early Zen shifts quicker in general registers.
#[cfg(target_arch = "x86_64")]
const SCALAR_SHIFT_LEN: usize = 64;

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
        #[cfg(target_arch = "aarch64")]
        if len >= aarch64::BLOCK {
            return aarch64::sum::<SUBTRACT>(out, a, b, len);
        }
        portable::sum::<SUBTRACT>(out, a, b, len, false)
    }
}

/// `acc += a`, or `acc -= a`. Returns the carry.
#[inline(always)]
pub(super) unsafe fn sum_assign<const SUBTRACT: bool>(
    acc: *mut u64,
    a: *const u64,
    len: usize,
) -> bool {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        if len >= adx::BLOCK && on_early_zen() {
            return early_zen::sum_assign::<SUBTRACT>(acc, a, len);
        }
        sum::<SUBTRACT>(acc, acc, a, len)
    }
}

/// `out = a << bits`. Returns the bits shifted out.
#[inline(always)]
pub(super) unsafe fn shl(out: *mut u64, a: *const u64, len: usize, bits: u32) -> u64 {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        let top = if len == 0 { 0 } else { *a.add(len - 1) };
        match len {
            #[cfg(target_arch = "x86_64")]
            1..=SCALAR_SHIFT_LEN if bits > 0 && on_early_zen() => {
                early_zen::shift::<true>(out, a, len, bits)
            }
            #[cfg(target_arch = "x86_64")]
            avx512::LANES.. if Kernel::current() == Kernel::Ifma => avx512::shl(out, a, len, bits),
            _ => portable::shl(out, a, len, bits),
        }
        top.unbounded_shr(64 - bits)
    }
}

/// `out = a >> bits`.
#[inline(always)]
pub(super) unsafe fn shr(out: *mut u64, a: *const u64, len: usize, bits: u32) {
    // SAFETY: the caller vouches for the pointers, and the current kernel for the instructions.
    unsafe {
        match len {
            #[cfg(target_arch = "x86_64")]
            1..=SCALAR_SHIFT_LEN if bits > 0 && on_early_zen() => {
                early_zen::shift::<false>(out, a, len, bits)
            }
            #[cfg(target_arch = "x86_64")]
            avx512::LANES.. if Kernel::current() == Kernel::Ifma => avx512::shr(out, a, len, bits),
            _ => portable::shr(out, a, len, bits),
        }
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
        #[cfg(target_arch = "aarch64")]
        if len >= aarch64::BLOCK {
            return aarch64::mul_word(out, a, len, word, carry);
        }
        portable::mul_word(out, a, len, word, carry)
    }
}

/// `acc += a * word`, or `acc -= a * word`, for equal lengths. Returns the limb carried out.
#[inline(always)]
pub(super) fn accumulate<const SUBTRACT: bool>(acc: &mut [u64], a: &[u64], word: u64) -> u64 {
    assert!(acc.len() == a.len());
    #[cfg(target_arch = "x86_64")]
    if a.len() >= 3 && on_early_zen() {
        // SAFETY: the lengths are equal, and the current kernel has the instructions.
        return unsafe {
            early_zen::accumulate::<SUBTRACT>(acc.as_mut_ptr(), a.as_ptr(), a.len(), word)
        };
    } else if a.len() >= adx::BLOCK && Kernel::current() >= Kernel::Avx2 {
        // SAFETY: likewise.
        return unsafe { adx::accumulate::<SUBTRACT>(acc, a, word) };
    }
    #[cfg(target_arch = "aarch64")]
    if a.len() >= aarch64::BLOCK {
        return aarch64::accumulate::<SUBTRACT>(acc, a, word);
    }
    portable::accumulate::<SUBTRACT>(acc, a, word)
}
