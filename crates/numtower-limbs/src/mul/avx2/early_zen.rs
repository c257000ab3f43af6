//! Schoolbook products, squares and Montgomery's reduction for AMD's processors before Zen 2.
//!
//! Those multiply only every other cycle, and add into memory cheaply. So an unrolled row keeps the
//! multiplier busy at any length, which a narrow strip does not.

use crate::buffer::Unwritten;
use std::arch::asm;
use std::ops::RangeInclusive;

/// The lengths of a factor or a modulus that have code of their own.
pub(super) const ROW_LENS: RangeInclusive<usize> = 9..=27;
/// The longest square.
pub(super) const SQUARE_LEN: usize = 41;

/// `acc += a * word` for `LEN <= 48` limbs, or if not `ADDS`, `acc = a * word`. Returns the high limb.
///
/// It finds up to six limbs of the product in registers, and then adds them.
///
/// # Safety
/// The CPU has BMI2, and both have `LEN` limbs and do not overlap.
#[inline(always)]
unsafe fn row<const LEN: usize, const ADDS: bool>(acc: *mut u64, a: *const u64, word: u64) -> u64 {
    /// Assembles `$line`s if block `\b` has a limb `$k`.
    macro_rules! if_it_has {
        ($k:literal, $($line:expr),*) => {
            concat!(
                ".if \\b * {len} / {blocks} + ", $k, " < (\\b + 1) * {len} / {blocks}\n",
                $($line, "\n",)*
                ".endif"
            )
        };
    }
    macro_rules! at {
        ($base:literal, $k:literal) => {
            concat!("[", $base, " + 8 * (\\b * {len} / {blocks} + ", $k, ")]")
        };
    }
    /// Finishes limb `$k` of the product in `$limb`, and leaves its high half in `$next` or the carry.
    macro_rules! multiply {
        ($k:literal, $limb:literal, $next:literal) => {
            if_it_has!(
                $k,
                concat!(
                    ".if \\b * {len} / {blocks} + ",
                    $k,
                    " + 1 < (\\b + 1) * {len} / {blocks}"
                ),
                concat!("mulx ", $next, ", {low}, ", at!("{a}", $k)),
                ".else",
                concat!("mulx {carry}, {low}, ", at!("{a}", $k)),
                ".endif",
                concat!("adc ", $limb, ", {low}")
            )
        };
    }
    macro_rules! apply {
        ($k:literal, $add:literal, $limb:literal) => {
            if_it_has!(
                $k,
                ".if {adds}",
                concat!($add, at!("{acc}", $k), ", ", $limb),
                ".else",
                concat!("mov ", at!("{acc}", $k), ", ", $limb),
                ".endif"
            )
        };
    }
    let carry;
    // SAFETY: the caller vouches for BMI2 and for `LEN` limbs of each, which the blocks cover.
    unsafe {
        asm!(
            "xor {carry:e}, {carry:e}",
            ".irp b, 0, 1, 2, 3, 4, 5, 6, 7",
            ".if \\b < {blocks}",
            "mov {p0}, {carry}",
            multiply!(0, "{p0}", "{p1}"),
            multiply!(1, "{p1}", "{p2}"),
            multiply!(2, "{p2}", "{p3}"),
            multiply!(3, "{p3}", "{p4}"),
            multiply!(4, "{p4}", "{p5}"),
            multiply!(5, "{p5}", "{carry}"),
            ".if {adds}",
            "adc {carry}, 0",
            ".endif",
            apply!(0, "add ", "{p0}"),
            apply!(1, "adc ", "{p1}"),
            apply!(2, "adc ", "{p2}"),
            apply!(3, "adc ", "{p3}"),
            apply!(4, "adc ", "{p4}"),
            apply!(5, "adc ", "{p5}"),
            ".endif",
            ".endr",
            "adc {carry}, 0",
            len = const LEN,
            blocks = const LEN.div_ceil(6),
            adds = const ADDS as u8,
            in("rdx") word,
            acc = in(reg) acc,
            a = in(reg) a,
            carry = out(reg) carry,
            low = out(reg) _,
            p0 = out(reg) _,
            p1 = out(reg) _,
            p2 = out(reg) _,
            p3 = out(reg) _,
            p4 = out(reg) _,
            p5 = out(reg) _,
            options(nostack),
        );
    }
    carry
}

/// The instance of a function for a length in [`ROW_LENS`].
macro_rules! of_len {
    ($function:ident, $len:expr) => {
        of_len!($function, $len; 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27)
    };
    ($function:ident, $len:expr; $($each:literal)*) => {
        (const { &[$($function::<$each>),*] })[$len - ROW_LENS.start()]
    };
}

/// `out = long * short`.
///
/// # Safety
/// The CPU has BMI2, `out` has room, `short.len()` is in [`ROW_LENS`], and `long` is not empty.
#[inline(always)]
pub(super) unsafe fn product(out: *mut u64, long: &[u64], short: &[u64]) {
    unsafe fn rows<const LEN: usize>(mut out: *mut u64, long: &[u64], short: *const u64) {
        // SAFETY: each row adds only to limbs that the one before wrote.
        unsafe {
            out.add(LEN).write(row::<LEN, false>(out, short, long[0]));
            for &word in &long[1..] {
                out = out.add(1);
                out.add(LEN).write(row::<LEN, true>(out, short, word));
            }
        }
    }
    // SAFETY: the caller vouches for all that the rows need.
    unsafe { of_len!(rows, short.len())(out, long, short.as_ptr()) }
}

/// As `Avx2::clear_low_half`.
///
/// # Safety
/// The CPU has BMI2, and `product` is twice as long as `modulus`, whose length is in [`ROW_LENS`].
#[inline(always)]
pub(super) unsafe fn clear_low_half(product: *mut u64, modulus: &[u64], negated_inverse: u64) {
    unsafe fn rows<const LEN: usize>(product: *mut u64, modulus: *const u64, inverse: u64) {
        for i in 0..LEN {
            // SAFETY: the row lies within the product.
            unsafe {
                let lowest = product.add(i);
                *lowest = row::<LEN, true>(lowest, modulus, (*lowest).wrapping_mul(inverse));
            }
        }
    }
    // SAFETY: the caller vouches for all that the rows need.
    unsafe { of_len!(rows, modulus.len())(product, modulus.as_ptr(), negated_inverse) }
}

/// `out = a * a`. Each limb extends the square of those below it, by its product with twice them and
/// by its own square.
///
/// # Safety
/// The CPU has BMI2, `out` has room, and `a` has from 1 to [`SQUARE_LEN`] limbs.
#[target_feature(enable = "bmi2")]
pub(super) unsafe fn square(out: *mut u64, a: &[u64]) {
    let mut doubled = [Unwritten::uninit(); SQUARE_LEN];
    // All ones if doubling the limbs so far carried out.
    let mut spilled = 0u64;
    macro_rules! extend {
        ($($i:literal)*) => {$(
            let Some(&limb) = a.get($i) else { return };
            // SAFETY: the limbs before this one wrote `doubled[..i]` and `out[..2 * i]`.
            unsafe {
                let carry = row::<$i, true>(out.add($i), doubled.as_ptr().cast(), limb);
                let (low, high) = limb.carrying_mul_add(limb, limb & spilled, carry);
                out.add(2 * $i).write(low);
                out.add(2 * $i + 1).write(high);
            }
            doubled[$i].write((limb << 1).wrapping_sub(spilled));
            spilled = (limb.cast_signed() >> 63).cast_unsigned();
        )*};
    }
    extend!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40);
    _ = spilled;
}
