//! Long division, a limb of the quotient at a time, each from Möller and Granlund's division of
//! three limbs by two. It costs `quotient.len() * divisor.len()` limb products.

use super::word::{join, mul_wide, reciprocal, split};
use crate::linear::{add_assign, submul_word};
use std::slice::{from_raw_parts, from_raw_parts_mut};

const ROWS_BETWEEN_CHECKPOINTS: usize = 1 << 14;

/// The top two limbs of a normalized divisor, and their reciprocal.
#[derive(Clone, Copy)]
pub(crate) struct Leading {
    value: u128,
    /// `(B^3 - 1) / value - B`.
    reciprocal: u64,
}

impl Leading {
    #[inline]
    pub(crate) fn of(divisor: &[u64]) -> Self {
        let &[.., low, high] = divisor else {
            unreachable!("one-limb divisors have their own algorithm")
        };
        let value = join(high, low);
        let mut reciprocal = reciprocal(high);
        let (mut rest, carry) = high.wrapping_mul(reciprocal).overflowing_add(low);
        let excess = u64::from(carry) + u64::from(carry & (rest >= high));
        reciprocal -= excess;
        rest = rest.wrapping_sub(excess.wrapping_mul(high));
        let (product_high, product_low) = split(mul_wide(reciprocal, low));
        let (rest, carry) = rest.overflowing_add(product_high);
        reciprocal -= u64::from(carry) + u64::from(carry & (join(rest, product_low) >= value));
        Self { value, reciprocal }
    }

    /// As [`Self::divide`], except that seldom the quotient is one too small.
    #[inline(always)]
    fn divide_nearly(self, top: u128, next: u64) -> (u64, u128) {
        let (high, middle) = split(top);
        let (divisor_high, divisor_low) = split(self.value);
        let (quotient, fraction) = split(mul_wide(high, self.reciprocal).wrapping_add(top));
        let middle = middle.wrapping_sub(quotient.wrapping_mul(divisor_high));
        let restored = join(middle, next).wrapping_sub(mul_wide(quotient, divisor_low));
        let remainder = restored.wrapping_sub(self.value);
        let too_large = split(remainder).0 >= fraction;
        (
            quotient.wrapping_add(u64::from(!too_large)),
            std::hint::select_unpredictable(too_large, restored, remainder),
        )
    }

    /// The quotient and remainder of `top * B + next`, where `top < self.value`.
    #[inline(always)]
    pub(super) fn divide(self, top: u128, next: u64) -> (u64, u128) {
        let (quotient, remainder) = self.divide_nearly(top, next);
        if remainder >= self.value {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.value);
        }
        (quotient, remainder)
    }

    /// Whether `remainder` would still be one after losing up to `2 B`, or gaining a limb.
    #[inline(always)]
    fn has_margin(self, remainder: u128) -> bool {
        split(remainder).0.wrapping_sub(2) < split(self.value).0 - 3
    }
}

/// Lets a huge quotient by a short divisor be interrupted.
#[inline(always)]
pub(super) fn checkpoint_at_row(row: usize) {
    if (row + 1).is_multiple_of(ROWS_BETWEEN_CHECKPOINTS) {
        std::hint::cold_path();
        crate::checkpoint();
    }
}

/// Divides as [`super::divide`] does, where `leading` is that of `divisor`.
///
/// Unless `WHOLE`, it leaves out every product below the top two limbs of the remainder. Only those
/// two are written, and they are too large by less than `quotient.len() * B`.
#[inline]
pub(super) fn divide<const WHOLE: bool>(
    quotient: &mut [u64],
    a: &mut [u64],
    divisor: &[u64],
    leading: Leading,
) {
    // With its length known, a short row is unrolled.
    match divisor.len() {
        3 => divide_rows::<WHOLE, false>(quotient, a, &divisor[..3], leading),
        4 => divide_rows::<WHOLE, false>(quotient, a, &divisor[..4], leading),
        #[cfg(target_arch = "x86_64")]
        5.. if crate::Kernel::current() == crate::Kernel::Avx2 => {
            // SAFETY: the current kernel has the instructions.
            unsafe { divide_with_mulx::<WHOLE>(quotient, a, divisor, leading) }
        }
        _ => divide_rows::<WHOLE, false>(quotient, a, divisor, leading),
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "bmi2")]
fn divide_with_mulx<const WHOLE: bool>(
    quotient: &mut [u64],
    a: &mut [u64],
    divisor: &[u64],
    leading: Leading,
) {
    divide_rows::<WHOLE, true>(quotient, a, divisor, leading);
}

/// If `AHEAD`, each limb of the quotient is found while the row before it is still being subtracted.
/// That row's top product gives what it will borrow to within two, which almost never matters.
#[inline(always)]
fn divide_rows<const WHOLE: bool, const AHEAD: bool>(
    quotient: &mut [u64],
    a: &mut [u64],
    divisor: &[u64],
    leading: Leading,
) {
    assert!(a.len() == quotient.len() + divisor.len());
    let n = divisor.len() - 2;
    let last = divisor[..n].last().copied().unwrap_or(0);
    let row_len = |i: usize| if WHOLE { n } else { n.min(i) };
    // The top two limbs of the partial remainder stay in registers.
    let mut top = join(a[a.len() - 1], a[a.len() - 2]);
    let mut i = quotient.len();
    while i > 0 {
        i -= 1;
        checkpoint_at_row(i);
        if top == leading.value {
            std::hint::cold_path();
            let (rest, window) = (
                &divisor[n - row_len(i)..n],
                &mut a[i + n - row_len(i)..=i + n],
            );
            // Only a shortened divisor can equal the top of the partial remainder.
            if !WHOLE && window[1..] == *rest {
                quotient[..=i].fill(u64::MAX);
                break;
            }
            (quotient[i], top) = (u64::MAX, subtract_largest_multiple(window, rest, top));
            continue;
        }
        let (mut digit, mut remainder) = leading.divide(top, a[i + n]);
        loop {
            let len = row_len(i);
            // SAFETY: `i < quotient.len()` and `len <= n`, and the length of `a` has been checked.
            let (place, rest, low) = unsafe {
                (
                    quotient.get_unchecked_mut(i),
                    from_raw_parts(divisor.as_ptr().add(n - len), len),
                    from_raw_parts_mut(a.as_mut_ptr().add(i + n - len), len),
                )
            };
            *place = digit;
            let least = split(mul_wide(digit, last)).0;
            let ahead = leading.divide_nearly(remainder.wrapping_sub(least.into()), 0);
            let borrow = submul_word(low, rest, digit);
            let negative;
            (top, negative) = remainder.overflowing_sub(borrow.into());
            if negative {
                std::hint::cold_path();
                *place -= 1;
                let carry = add_assign(low, rest);
                top = top.wrapping_add(leading.value).wrapping_add(carry.into());
                break;
            }
            // Rows that end the quotient, or come before a checkpoint, go back to the outer loop.
            if !AHEAD || i.is_multiple_of(ROWS_BETWEEN_CHECKPOINTS) || !leading.has_margin(ahead.1)
            {
                break;
            }
            let next = u128::from(low[len - 1]);
            (digit, remainder) = (ahead.0, ahead.1 + next - join(borrow - least, 0));
            i -= 1;
        }
    }
    (a[n + 1], a[n]) = split(top);
}

/// The step for a partial remainder that starts with the same two limbs `top` as the divisor,
/// whose quotient limb is always `B - 1`. Returns the new top.
#[cold]
fn subtract_largest_multiple(window: &mut [u64], rest: &[u64], top: u128) -> u128 {
    let (low, next) = window.split_at_mut(rest.len());
    let borrow = submul_word(low, rest, u64::MAX);
    top.wrapping_add(next[0].into()).wrapping_sub(borrow.into())
}
