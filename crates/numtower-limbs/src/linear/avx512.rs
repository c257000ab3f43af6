//! Sums and shifts, eight limbs at a time.
//!
//! # Safety
//! The contract of [`portable`] holds, and the CPU has the instructions of the IFMA kernel.

use super::portable;
use std::arch::x86_64::*;

/// Limbs in a vector.
pub(crate) const LANES: usize = 8;

/// Which lanes a carry enters, given those that `generate` one and those that would `propagate`
/// one. `carry` (0 or 1) enters the lowest lane, and is replaced by the one that leaves the highest.
///
/// Adding the masks as integers moves the carries along all eight lanes at once.
#[inline(always)]
pub(crate) fn carries_in(generate: u8, propagate: u8, carry: &mut u32) -> u8 {
    let moved = 2 * u32::from(generate) + u32::from(propagate) + *carry;
    *carry = moved >> LANES;
    moved as u8 ^ propagate
}

/// `a + b + carry`, or `a - b - carry`, as 512-bit numbers. Updates `carry`.
#[inline]
#[target_feature(enable = "avx512f,avx512dq")]
pub(crate) fn sum_vectors<const SUBTRACT: bool>(
    a: __m512i,
    b: __m512i,
    carry: &mut u32,
) -> __m512i {
    let minus_one = _mm512_set1_epi64(-1);
    if SUBTRACT {
        let lanes = _mm512_sub_epi64(a, b);
        let (generate, propagate) = (_mm512_cmplt_epu64_mask(a, b), _mm512_cmpeq_epi64_mask(a, b));
        _mm512_mask_add_epi64(
            lanes,
            carries_in(generate, propagate, carry),
            lanes,
            minus_one,
        )
    } else {
        let lanes = _mm512_add_epi64(a, b);
        let generate = _mm512_cmplt_epu64_mask(lanes, a);
        let propagate = _mm512_cmpeq_epi64_mask(lanes, minus_one);
        _mm512_mask_sub_epi64(
            lanes,
            carries_in(generate, propagate, carry),
            lanes,
            minus_one,
        )
    }
}

/// `out = a + b`, or `a - b`. Returns the carry.
#[target_feature(enable = "avx512f,avx512dq")]
pub(super) unsafe fn sum<const SUBTRACT: bool>(
    out: *mut u64,
    a: *const u64,
    b: *const u64,
    len: usize,
) -> bool {
    let whole = len - len % LANES;
    let mut carry = 0;
    // SAFETY: every index is below `len`, and each limb is read before it is replaced.
    unsafe {
        for i in (0..whole).step_by(LANES) {
            let x = _mm512_loadu_si512(a.add(i).cast());
            let y = _mm512_loadu_si512(b.add(i).cast());
            _mm512_storeu_si512(out.add(i).cast(), sum_vectors::<SUBTRACT>(x, y, &mut carry));
        }
        let (out, a, b) = (out.add(whole), a.add(whole), b.add(whole));
        portable::sum::<SUBTRACT>(out, a, b, len % LANES, carry != 0)
    }
}

/// `out = a << bits`, from the top down, where `len >= LANES`.
#[target_feature(enable = "avx512f,avx512vbmi2")]
pub(super) unsafe fn shl(out: *mut u64, a: *const u64, mut len: usize, bits: u32) {
    let bits = _mm512_set1_epi64(bits.into());
    // SAFETY: every index is below `len`. The lowest vector may overlap the one above it, so it
    // is read first and written last; no other limb is read after it has been replaced.
    unsafe {
        let lowest = _mm512_loadu_si512(a.cast());
        let below = _mm512_alignr_epi64::<7>(lowest, _mm512_setzero_si512());
        while len > LANES {
            len -= LANES;
            let high = _mm512_loadu_si512(a.add(len).cast());
            let low = _mm512_loadu_si512(a.add(len - 1).cast());
            _mm512_storeu_si512(out.add(len).cast(), _mm512_shldv_epi64(high, low, bits));
        }
        _mm512_storeu_si512(out.cast(), _mm512_shldv_epi64(lowest, below, bits));
    }
}

/// `out = a >> bits`, from the bottom up, where `len >= LANES`.
#[target_feature(enable = "avx512f,avx512vbmi2")]
pub(super) unsafe fn shr(out: *mut u64, a: *const u64, len: usize, bits: u32) {
    let bits = _mm512_set1_epi64(bits.into());
    let last = len - LANES;
    // SAFETY: every index is below `len`. The highest vector may overlap the one below it, so it
    // is read first and written last; no other limb is read after it has been replaced.
    unsafe {
        let highest = _mm512_loadu_si512(a.add(last).cast());
        let above = _mm512_alignr_epi64::<1>(_mm512_setzero_si512(), highest);
        for i in (0..last).step_by(LANES) {
            let low = _mm512_loadu_si512(a.add(i).cast());
            let high = _mm512_loadu_si512(a.add(i + 1).cast());
            _mm512_storeu_si512(out.add(i).cast(), _mm512_shrdv_epi64(low, high, bits));
        }
        _mm512_storeu_si512(
            out.add(last).cast(),
            _mm512_shrdv_epi64(highest, above, bits),
        );
    }
}
