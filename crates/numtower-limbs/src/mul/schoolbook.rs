//! Every limb times every limb.
//!
//! A strip of the shorter operand, and the sums that it is adding to, stay in registers while the
//! longer operand goes past.

use super::is_square;
use crate::buffer::{Slot, Unwritten, assume_written, cleared};
use crate::linear::{addmul_word, mul_word_into};

/// Limbs in a strip. Each shorter length has code of its own.
const STRIP: usize = 8;

/// The longest square that takes each product of two limbs only once.
const UNROLLED_SQUARE: usize = 32;

/// Up to this many products of limbs, choosing a method would cost more than it could save.
pub(super) const ALWAYS_BEST: usize = STRIP * STRIP;

/// Operands up to this length are multiplied without asking which kernel or method is best.
pub(super) const TINY: usize = 2;

/// `out = long * short`, where `TINY >= long.len() >= short.len()`.
#[inline(always)]
pub(super) fn mul_tiny<S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
    match (long, short) {
        (&[a], &[_]) => mul_fixed::<1, S>(out, &[a], short),
        (&[a, b], &[_]) => mul_fixed::<1, S>(out, &[a, b], short),
        (&[a, b], &[_, _]) => mul_fixed::<2, S>(out, &[a, b], short),
        _ => _ = cleared(out),
    }
}

/// `out = long * short`, where `long.len() >= short.len()`.
#[inline(always)]
pub(super) fn mul(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = super::Avx2::current() {
        return avx2.mul(out, long, short);
    } else if crate::Kernel::current() >= crate::Kernel::Avx2 {
        #[target_feature(enable = "bmi2,adx")]
        fn mul_with_mulx(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
            mul_any(out, long, short);
        }
        // SAFETY: the current kernel has the instructions.
        return unsafe { mul_with_mulx(out, long, short) };
    }
    mul_portably(out, long, short);
}

#[inline(never)]
fn mul_portably(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    mul_any(out, long, short);
}

#[inline(always)]
fn mul_any(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    assert!(out.len() == long.len() + short.len());
    macro_rules! by_length {
        ($($len:literal)*) => {
            match (short.len(), is_square(long, short)) {
                (0, _) => _ = cleared(out),
                (1, _) => mul_by_rows(out, long, short),
                (2, _) if long.len() > STRIP => mul_by_rows(out, long, short),
                $(($len, false) => mul_fixed::<$len, _>(out, long, short),)*
                $(($len, true) => square_fixed::<$len>(out, short),)*
                (..=UNROLLED_SQUARE, true) => square_unrolled(cleared(out), short),
                _ => mul_by_strips(out, long, short),
            }
        };
    }
    by_length!(2 3 4 5 6 7 8);
}

/// `window + a * word + addend`, as its low limb and the rest.
#[inline(always)]
fn add_row<const N: usize>(window: [u64; N], a: &[u64], word: u64, addend: u64) -> (u64, [u64; N]) {
    // Two separate chains of carries compile to two runs of add-with-carry.
    let (mut low, mut high) = ([0; N], [0; N]);
    for i in 0..N {
        (low[i], high[i]) = a[i].carrying_mul(word, if i == 0 { addend } else { 0 });
    }
    let mut carry = false;
    for i in 0..N {
        (low[i], carry) = low[i].carrying_add(window[i], carry);
    }
    let top = u64::from(carry);
    carry = false;
    for i in 0..N {
        let above = if i + 1 < N { low[i + 1] } else { top };
        (high[i], carry) = high[i].carrying_add(above, carry);
    }
    (low[0], high)
}

/// `out = long * short`, where `short.len() == N`.
#[inline(always)]
fn mul_fixed<const N: usize, S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
    let (low, high) = out.split_at_mut(long.len());
    let short = &short[..N];
    let mut window = [0; N];
    for (slot, &word) in low.iter_mut().zip(long) {
        let limb;
        (limb, window) = add_row(window, short, word, 0);
        *slot = S::holding(limb);
    }
    high[..N].copy_from_slice(&window.map(S::holding));
}

/// `out = a * a`, where `a.len() == N`.
#[inline(always)]
pub(super) fn square_fixed<const N: usize>(out: &mut [Unwritten], a: &[u64]) {
    let mut pairs = [[0; 2]; N];
    let sums = pairs.as_flattened_mut();
    square_unrolled(sums, &a[..N]);
    out.write_copy_of_slice(sums);
}

/// `out = a * a`, where `out` starts as zero and `a.len() <= UNROLLED_SQUARE`. Each row of the
/// triangle has code of its own, and a shorter square enters that further down.
#[inline(always)]
fn square_unrolled(out: &mut [u64], a: &[u64]) {
    assert!(out.len() == 2 * a.len());
    macro_rules! rows {
        ($($len:literal)*) => { $(add_triangle_row::<$len>(out, a);)* };
    }
    rows!(31 30 29 28 27 26 25 24 23 22 21 20 19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1);
    double_and_add_squares(out, a);
}

/// Adds the top `N` limbs of `a` times the limb below them, if there is one.
#[inline(always)]
fn add_triangle_row<const N: usize>(sums: &mut [u64], a: &[u64]) {
    /// As many limbs as leave their products in registers.
    const PIECE: usize = 4;
    let Some(([.., word], top)) = a.split_last_chunk::<N>() else {
        return;
    };
    let start = sums.len() - 2 * N - 1;
    let row = &mut sums[start..][..N + 1];
    let mut carry = 0;
    for i in 0..N % PIECE {
        (row[i], carry) = top[i].carrying_mul_add(*word, row[i], carry);
    }
    let pieces = row[..N].as_rchunks_mut::<PIECE>().1.iter_mut();
    for (sums, top) in pieces.zip(top.as_rchunks::<PIECE>().1) {
        let (low, high) = add_row(*sums, top, *word, carry);
        *sums = std::array::from_fn(|i| if i == 0 { low } else { high[i - 1] });
        carry = high[PIECE - 1];
    }
    row[N] = carry;
}

/// A row for each limb of `short`, since so narrow a strip would wait on its own carries.
#[inline(always)]
pub(super) fn mul_by_rows(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    let len = long.len();
    let top = mul_word_into(&mut out[..len], long, short[0]);
    out[len].write(top);
    for (i, &word) in short.iter().enumerate().skip(1) {
        // SAFETY: the rows before this one wrote `out[..i + len]`.
        let top = addmul_word(unsafe { assume_written(&mut out[i..i + len]) }, long, word);
        out[i + len].write(top);
    }
}

#[inline(never)]
fn mul_first_strip(out: &mut [Unwritten], long: &[u64], strip: &[u64]) {
    mul(out, long, strip);
}

#[inline(always)]
fn mul_by_strips(out: &mut [Unwritten], long: &[u64], short: &[u64]) {
    let (first, strips) = short.as_rchunks::<STRIP>();
    mul_first_strip(&mut out[..long.len() + first.len()], long, first);
    for (start, strip) in (first.len()..).step_by(STRIP).zip(strips) {
        let (low, high) = out[start..].split_at_mut(long.len());
        // SAFETY: the strips before this one wrote `out[..start + long.len()]`.
        let sums = unsafe { assume_written(low) };
        let mut window = [0; STRIP];
        for (sum, &word) in sums.iter_mut().zip(long) {
            (*sum, window) = add_row(window, strip, word, *sum);
        }
        high[..STRIP].write_copy_of_slice(&window);
    }
}

/// Turns the sum of `a[i] * a[j] * B^(i + j)` over `i < j` into the square of `a`.
#[inline(always)]
fn double_and_add_squares(sums: &mut [u64], a: &[u64]) {
    let (mut shifted_out, mut carry) = (0, false);
    for ([low, high], &limb) in sums.as_chunks_mut().0.iter_mut().zip(a) {
        let doubled = [*low << 1 | shifted_out, *high << 1 | *low >> 63];
        shifted_out = *high >> 63;
        let square = limb.carrying_mul(limb, 0);
        (*low, carry) = doubled[0].carrying_add(square.0, carry);
        (*high, carry) = doubled[1].carrying_add(square.1, carry);
    }
}
