//! Long division, a limb of the quotient at a time, each from Möller and Granlund's division of
//! three limbs by two. It costs `quotient.len() * divisor.len()` limb products.

use super::word::{join, mul_wide, reciprocal, split};
use crate::linear::{add_assign, submul_word};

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

    /// The quotient and remainder of `top * B + next`, where `top < self.value`.
    #[inline(always)]
    pub(super) fn divide(self, top: u128, next: u64) -> (u64, u128) {
        let (high, middle) = split(top);
        let (divisor_high, divisor_low) = split(self.value);
        let (quotient, fraction) = split(mul_wide(high, self.reciprocal).wrapping_add(top));
        let middle = middle.wrapping_sub(quotient.wrapping_mul(divisor_high));
        let restored = join(middle, next).wrapping_sub(mul_wide(quotient, divisor_low));
        let remainder = restored.wrapping_sub(self.value);
        let too_large = split(remainder).0 >= fraction;
        let quotient = quotient.wrapping_add(u64::from(!too_large));
        let remainder = std::hint::select_unpredictable(too_large, restored, remainder);
        if remainder >= self.value {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.value);
        }
        (quotient, remainder)
    }
}

/// Lets a huge quotient by a short divisor be interrupted.
#[inline(always)]
pub(super) fn checkpoint_at_row(row: usize) {
    if (row + 1).is_multiple_of(1 << 14) {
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
        3 => divide_rows::<WHOLE>(quotient, a, &divisor[..3], leading),
        4 => divide_rows::<WHOLE>(quotient, a, &divisor[..4], leading),
        _ => divide_rows::<WHOLE>(quotient, a, divisor, leading),
    }
}

#[inline(always)]
fn divide_rows<const WHOLE: bool>(
    quotient: &mut [u64],
    a: &mut [u64],
    divisor: &[u64],
    leading: Leading,
) {
    assert!(a.len() == quotient.len() + divisor.len());
    let n = divisor.len() - 2;
    // The top two limbs of the partial remainder stay in registers.
    let mut top = join(a[a.len() - 1], a[a.len() - 2]);
    for i in (0..quotient.len()).rev() {
        checkpoint_at_row(i);
        let ignored = if WHOLE { 0 } else { n.saturating_sub(i) };
        let (rest, window) = (&divisor[ignored..n], &mut a[i + ignored..=i + n]);
        if top == leading.value {
            std::hint::cold_path();
            // Only a shortened divisor can equal the top of the partial remainder.
            if !WHOLE && window[1..] == *rest {
                quotient[..=i].fill(u64::MAX);
                break;
            }
            (quotient[i], top) = (u64::MAX, subtract_largest_multiple(window, rest, top));
            continue;
        }
        let (low, next) = window.split_at_mut(rest.len());
        let (mut digit, remainder) = leading.divide(top, next[0]);
        let negative;
        (top, negative) = remainder.overflowing_sub(submul_word(low, rest, digit).into());
        if negative {
            std::hint::cold_path();
            digit -= 1;
            let carry = add_assign(low, rest);
            top = top.wrapping_add(leading.value).wrapping_add(carry.into());
        }
        quotient[i] = digit;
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
