//! Every limb times every limb.
//!
//! A short operand stays in registers, in code unrolled for its length. Longer ones go by rows.

use super::is_square;
use crate::buffer::{Slot, assume_written, cleared};
use crate::linear::{addmul_word, mul_word_into};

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
#[inline]
pub(super) fn mul<S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if crate::Kernel::current() >= crate::Kernel::Avx2 {
        #[target_feature(enable = "bmi2,adx")]
        fn mul_with_mulx<S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
            mul_any(out, long, short);
        }
        // SAFETY: the current kernel has the instructions.
        return unsafe { mul_with_mulx(out, long, short) };
    }
    mul_portably(out, long, short);
}

#[inline(never)]
fn mul_portably<S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
    mul_any(out, long, short);
}

#[inline(always)]
fn mul_any<S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
    assert!(out.len() == long.len() + short.len());
    macro_rules! by_length {
        ($($len:literal)*) => {
            match (short.len(), is_square(long, short)) {
                (0, _) => _ = cleared(out),
                $(($len, false) => mul_fixed::<$len, S>(out, long, short),)*
                $(($len, true) => square_fixed::<$len, S>(out, short),)*
                (_, true) => square_by_rows(out, short),
                (_, false) => mul_by_rows(out, long, short),
            }
        };
    }
    by_length!(2 3 4 5 6 7 8);
}

/// `window + a * word`, as its low limb and the rest.
#[inline(always)]
fn add_row<const N: usize>(window: [u64; N], a: &[u64], word: u64) -> (u64, [u64; N]) {
    // Two separate chains of carries compile to two runs of add-with-carry.
    let (mut low, mut high) = ([0; N], [0; N]);
    for i in 0..N {
        (low[i], high[i]) = a[i].carrying_mul(word, 0);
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
        (limb, window) = add_row(window, short, word);
        *slot = S::holding(limb);
    }
    high[..N].copy_from_slice(&window.map(S::holding));
}

/// `out = a * a`, where `a.len() == N`.
#[inline(always)]
fn square_fixed<const N: usize, S: Slot>(out: &mut [S], a: &[u64]) {
    let a = &a[..N];
    let mut pairs = [[0; 2]; N];
    let sums = pairs.as_flattened_mut();
    for i in 0..N - 1 {
        let mut carry = 0;
        for j in 0..N {
            if j > i {
                (sums[i + j], carry) = a[i].carrying_mul_add(a[j], sums[i + j], carry);
            }
        }
        sums[i + N] = carry;
    }
    double_and_add_squares(sums, a);
    for (slot, &limb) in out[..2 * N].iter_mut().zip(&*sums) {
        *slot = S::holding(limb);
    }
}

#[inline(never)]
fn mul_by_rows<S: Slot>(out: &mut [S], long: &[u64], short: &[u64]) {
    let len = long.len();
    out[len] = S::holding(mul_word_into(&mut out[..len], long, short[0]));
    for (i, &word) in short.iter().enumerate().skip(1) {
        // SAFETY: the rows before this one wrote `out[..i + len]`.
        let sums = unsafe { assume_written(&mut out[i..i + len]) };
        out[i + len] = S::holding(addmul_word(sums, long, word));
    }
}

#[inline(never)]
fn square_by_rows<S: Slot>(out: &mut [S], a: &[u64]) {
    let (out, len) = (cleared(out), a.len());
    for (i, &word) in a[..len - 1].iter().enumerate() {
        out[i + len] = addmul_word(&mut out[2 * i + 1..i + len], &a[i + 1..], word);
    }
    double_and_add_squares(out, a);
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
