//! Schoolbook multiplication in 52-bit digits with AVX-512 IFMA.
//!
//! A vector holds eight digits, which is 52 bytes of an operand. The low and high halves of the
//! digit products are summed by column in 64-bit lanes, and carried once at the end. A column gets
//! at most two halves for each digit of the shorter operand, so with at most 512 digits it stays
//! below 2^62 and is exact.

use super::is_square;
use super::method::VECTOR_MAX_LEN;
use crate::Kernel;
use crate::buffer::Unwritten;
use crate::linear::avx512::{LANES, carries_in};
use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

const DIGIT_BITS: u32 = 52;
const VECTOR_BYTES: usize = 52;
const MAX_VECTORS: usize = (8 * VECTOR_MAX_LEN).div_ceil(VECTOR_BYTES);
const _: () = assert!(2 * LANES * MAX_VECTORS <= 1 << (62 - DIGIT_BITS));

/// The eight digits of a vector, in memory, where each can be broadcast for free.
type Digits = [i64; LANES];

/// `out = long * short`, where `1 <= short.len() <= VECTOR_MAX_LEN`, under the IFMA kernel.
#[inline]
pub(super) fn mul(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    assert!(Kernel::current() == Kernel::Ifma && out.len() == long.len() + short.len());
    // SAFETY: the current kernel has the instructions, and the bytes are those of `out`.
    unsafe {
        let out = std::slice::from_raw_parts_mut(out.as_mut_ptr().cast(), size_of_val(out));
        if is_square(long, short) {
            square(out, short);
        } else {
            product(out, long, short);
        }
    }
}

/// Takes the long operand a vector at a time, which finishes one vector of the product and leaves
/// a window of unfinished columns as long as the short operand.
#[target_feature(enable = "bmi2,avx512f,avx512bw,avx512dq,avx512vbmi,avx512ifma")]
fn product(out: &mut [MaybeUninit<u8>], long: &[u64], short: &[u64]) {
    let zero = _mm512_setzero_si512();
    let mut digits = [MaybeUninit::uninit(); MAX_VECTORS];
    let digits = split_into_digits(&mut digits, short);
    let mut window = [MaybeUninit::uninit(); MAX_VECTORS];
    let window = &mut window[..digits.len()];
    let mut packer = Packer::new(out);

    let mut below = load_digits(long, 0);
    let shifts = shifted(below, zero);
    for (columns, digits) in window.iter_mut().zip(digits) {
        columns.write(column_sums(digits, &shifts, ALL_PAIRS));
    }
    // SAFETY: the loop above wrote the whole window.
    let window = unsafe { window.assume_init_mut() };
    // One step more than the long operand has vectors shifts the last of its digits through.
    for index in 1..=vector_count(long) {
        packer.push(window[0]);
        let vector = load_digits(long, index);
        let shifts = shifted(vector, below);
        below = vector;
        for i in 0..digits.len() {
            let earlier = window.get(i + 1).copied().unwrap_or(zero);
            window[i] = _mm512_add_epi64(column_sums(&digits[i], &shifts, ALL_PAIRS), earlier);
        }
    }
    for &columns in &*window {
        packer.push(columns);
    }
}

/// Sums the products of distinct digits once, then doubles them and adds the digits' squares.
#[target_feature(enable = "bmi2,avx512f,avx512bw,avx512dq,avx512vbmi,avx512ifma")]
fn square(out: &mut [MaybeUninit<u8>], a: &[u64]) {
    let zero = _mm512_setzero_si512();
    let mut digits = [MaybeUninit::uninit(); MAX_VECTORS];
    let digits = split_into_digits(&mut digits, a);
    let count = digits.len();
    let mut sums = [MaybeUninit::uninit(); 2 * MAX_VECTORS];

    let mut below = as_vector(digits[0]);
    sums[0].write(column_sums(&digits[0], &shifted(below, zero), SAME_VECTOR));
    for j in 1..=count {
        let vector = if j < count {
            as_vector(digits[j])
        } else {
            zero
        };
        let shifts = shifted(vector, below);
        below = vector;
        // SAFETY: the steps before this one wrote `sums[..2 * j - 1]`.
        let earlier = unsafe { sums[j..2 * j - 1].assume_init_mut() };
        for (columns, digits) in earlier.iter_mut().zip(digits) {
            *columns = _mm512_add_epi64(column_sums(digits, &shifts, ALL_PAIRS), *columns);
        }
        sums[2 * j - 1].write(column_sums(&digits[j - 1], &shifts, NEXT_VECTOR));
        if j < count {
            sums[2 * j].write(column_sums(&digits[j], &shifts, SAME_VECTOR));
        }
    }

    // SAFETY: the steps above wrote them all.
    let sums = unsafe { sums[..2 * count].assume_init_ref() };
    let halves = [[0, 0, 1, 1, 2, 2, 3, 3], [4, 4, 5, 5, 6, 6, 7, 7]];
    let mut packer = Packer::new(out);
    for (pair, &digits) in sums.as_chunks::<2>().0.iter().zip(digits) {
        for (&columns, half) in pair.iter().zip(halves) {
            let twice = _mm512_permutexvar_epi64(as_vector(half), as_vector(digits));
            let columns = _mm512_add_epi64(columns, columns);
            let columns = _mm512_mask_madd52lo_epu64(columns, 0x55, twice, twice);
            packer.push(_mm512_mask_madd52hi_epu64(columns, 0xaa, twice, twice));
        }
    }
}

/// For each of eight digits, the lanes that take the low half of its products, and the high half.
type Lanes = [[u8; 2]; LANES];

const ALL_PAIRS: Lanes = pairs_in_order(2);
const SAME_VECTOR: Lanes = pairs_in_order(0);
const NEXT_VECTOR: Lanes = pairs_in_order(1);

/// The lanes in which a digit meets a higher one, when the shifted vector lies `distance` vectors
/// above the digit's own. Half `h` of digit `d` meets digit `8 distance + lane - d - h`.
const fn pairs_in_order(distance: usize) -> Lanes {
    let mut lanes = [[0; 2]; LANES];
    let mut index = 0;
    while index < 2 * LANES {
        let lowest = (index + 1).saturating_sub(LANES * distance);
        lanes[index / 2][index % 2] = u8::MAX.unbounded_shl(lowest as u32);
        index += 1;
    }
    lanes
}

/// What eight `digits` times the other operand add to one vector of columns.
#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
fn column_sums(digits: &Digits, shifts: &[__m512i; LANES + 1], lanes: Lanes) -> __m512i {
    let (mut low, mut high) = (_mm512_setzero_si512(), _mm512_setzero_si512());
    for i in 0..LANES {
        let digit = _mm512_set1_epi64(digits[i]);
        low = _mm512_mask_madd52lo_epu64(low, lanes[i][0], shifts[i], digit);
        high = _mm512_mask_madd52hi_epu64(high, lanes[i][1], shifts[i + 1], digit);
    }
    _mm512_add_epi64(low, high)
}

/// `vector` moved up by 0 to 8 digits, with those of `below` coming in.
#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn shifted(vector: __m512i, below: __m512i) -> [__m512i; LANES + 1] {
    [
        vector,
        _mm512_alignr_epi64::<7>(vector, below),
        _mm512_alignr_epi64::<6>(vector, below),
        _mm512_alignr_epi64::<5>(vector, below),
        _mm512_alignr_epi64::<4>(vector, below),
        _mm512_alignr_epi64::<3>(vector, below),
        _mm512_alignr_epi64::<2>(vector, below),
        _mm512_alignr_epi64::<1>(vector, below),
        below,
    ]
}

const fn as_vector(digits: Digits) -> __m512i {
    // SAFETY: both are 64 bytes in which every pattern is valid.
    unsafe { transmute(digits) }
}

fn vector_count(a: &[u64]) -> usize {
    size_of_val(a).div_ceil(VECTOR_BYTES)
}

#[inline]
#[target_feature(enable = "bmi2,avx512f,avx512bw,avx512vbmi")]
fn split_into_digits<'a>(room: &'a mut [MaybeUninit<__m512i>], a: &[u64]) -> &'a [Digits] {
    let room = &mut room[..vector_count(a)];
    for (index, slot) in room.iter_mut().enumerate() {
        slot.write(load_digits(a, index));
    }
    // SAFETY: every vector has been written, and is eight integers.
    unsafe { std::slice::from_raw_parts(room.as_ptr().cast(), room.len()) }
}

/// A mask of the first `count` of a vector's 52 bytes.
#[inline]
#[target_feature(enable = "bmi2")]
fn first_bytes(count: usize) -> u64 {
    _bzhi_u64(u64::MAX, count.min(VECTOR_BYTES) as u32)
}

/// Odd digits start in the middle of a byte.
const NIBBLES: __m512i = as_vector([0, 4, 0, 4, 0, 4, 0, 4]);

/// Vector `index` of the digits of `a`, which are zero past its end. The top 12 bits of each lane
/// are rubbish, which IFMA ignores.
#[inline]
#[target_feature(enable = "bmi2,avx512f,avx512bw,avx512vbmi")]
fn load_digits(a: &[u64], index: usize) -> __m512i {
    const SPREAD: __m512i = {
        let (mut lanes, mut lane) = ([0; LANES], 0);
        while lane < LANES {
            lanes[lane] = 0x0706_0504_0302_0100 + 0x0101_0101_0101_0101 * (13 * lane as i64 / 2);
            lane += 1;
        }
        as_vector(lanes)
    };
    let Some(left @ 1..) = size_of_val(a).checked_sub(VECTOR_BYTES * index) else {
        return _mm512_setzero_si512();
    };
    // SAFETY: the mask selects only bytes of `a`.
    let bytes = unsafe {
        _mm512_maskz_loadu_epi8(
            first_bytes(left),
            a.as_ptr().cast::<i8>().add(VECTOR_BYTES * index),
        )
    };
    _mm512_srlv_epi64(_mm512_permutexvar_epi8(SPREAD, bytes), NIBBLES)
}

/// Carries between columns, lowest first, and stores the digits as bytes until there is no room.
struct Packer<'a> {
    out: &'a mut [MaybeUninit<u8>],
    /// What the last vector's columns held above 52 bits.
    excess: __m512i,
    carry: u32,
}

impl<'a> Packer<'a> {
    /// Where each byte of the result lies among the even digits, and among the odd ones once they
    /// are moved up a nibble. A pair of digits is 13 bytes, and the last byte of a lane is zero.
    const GATHER: [__m512i; 2] = {
        let (mut from, mut byte) = ([[7u8; 64]; 2], 0);
        while byte < VECTOR_BYTES {
            let (pair, offset) = (16 * (byte / 13) as u8, (byte % 13) as u8);
            if offset <= 6 {
                from[0][byte] = pair + offset;
            }
            if offset >= 6 {
                from[1][byte] = pair + 8 + offset - 6;
            }
            byte += 1;
        }
        // SAFETY: both are 128 bytes in which every pattern is valid.
        unsafe { transmute(from) }
    };

    fn new(out: &'a mut [MaybeUninit<u8>]) -> Self {
        Self {
            out,
            excess: as_vector([0; LANES]),
            carry: 0,
        }
    }

    #[inline]
    #[target_feature(enable = "bmi2,avx512f,avx512bw,avx512dq,avx512vbmi")]
    fn push(&mut self, columns: __m512i) {
        let max = _mm512_set1_epi64((1 << DIGIT_BITS) - 1);
        let excess = _mm512_srli_epi64::<DIGIT_BITS>(columns);
        let from_below = _mm512_alignr_epi64::<7>(excess, self.excess);
        self.excess = excess;
        let digits = _mm512_add_epi64(_mm512_and_si512(columns, max), from_below);
        let generate = _mm512_cmpgt_epu64_mask(digits, max);
        let propagate = _mm512_cmpeq_epi64_mask(digits, max);
        let carries = carries_in(generate, propagate, &mut self.carry);
        // Modulo 2^52, taking away the largest digit adds one.
        let digits = _mm512_and_si512(_mm512_mask_sub_epi64(digits, carries, digits, max), max);

        let digits = _mm512_sllv_epi64(digits, NIBBLES);
        let even = _mm512_permutexvar_epi8(Self::GATHER[0], digits);
        let odd = _mm512_permutexvar_epi8(Self::GATHER[1], digits);
        let out = std::mem::take(&mut self.out);
        let (now, later) = out.split_at_mut(out.len().min(VECTOR_BYTES));
        // SAFETY: the mask selects only bytes of `now`.
        unsafe {
            let bytes = _mm512_or_si512(even, odd);
            _mm512_mask_storeu_epi8(now.as_mut_ptr().cast(), first_bytes(now.len()), bytes);
        }
        self.out = later;
    }
}
