//! Zimmermann's "Karatsuba square root": the high half of the root comes from the high half of the
//! operand, and the low half from one division.

use crate::buffer::{copied, trimmed, zeroed};
use crate::div::word::{div_wide, join, mul_wide, split};
use crate::div::{divide, saturating};
use crate::linear::{
    add_word_assign, addmul_word, shl_assign, shl_into, shr_assign, sub_assign, sub_word_assign,
};
use crate::mul::square_into;
use crate::scratch::with_scratch;
use crate::trim;

/// The square root `s` of `a`, rounded down, and `a - s * s`.
///
/// ```
/// assert_eq!(numtower_limbs::sqrt_rem(&[7, 0, 1]), (vec![0, 1], vec![7]));
/// ```
pub fn sqrt_rem(a: &[u64]) -> (Vec<u64>, Vec<u64>) {
    let a = trim(a);
    let Some(top) = a.last() else {
        return (Vec::new(), Vec::new());
    };
    // Scale by 4^scale, to an even number of limbs with one of the top two bits set.
    let (n, padding) = (a.len().div_ceil(2), a.len() % 2);
    let shift = top.leading_zeros() & !1;
    let scale = shift / 2 + 32 * padding as u32;
    let mut root = zeroed(n);
    let remainder = with_scratch(2 * n, |scaled| {
        shl_into(&mut scaled[padding..], a, shift);
        scaled[n] = sqrt_normalized(&mut root, scaled).into();
        if scale > 0 {
            // Dropping `excess` from the root adds 2 * root * excess - excess^2 to the remainder,
            // and the last term is lost in the shift.
            let excess = root[0] & ((1 << scale) - 1);
            scaled[n] += addmul_word(&mut scaled[..n], &root, 2 * excess);
            shr_assign(&mut scaled[padding..=n], shift);
            shr_assign(&mut root, scale);
        }
        copied(trim(&scaled[padding..=n]))
    });
    (trimmed(root), remainder)
}

/// The root of `a`, which has `2n` limbs and one of its top two bits set. The remainder is left in
/// `a[..n]`, but for its top bit, which is returned.
fn sqrt_normalized(root: &mut [u64], a: &mut [u64]) -> bool {
    let n = root.len();
    if n <= 2 {
        return sqrt_short(root, a);
    }
    let low_len = n / 2;
    let (low, high) = root.split_at_mut(low_len);
    let carry = sqrt_normalized(high, &mut a[2 * low_len..]);

    // Divide by 2 * high, which is not normalized, by halving the dividend instead.
    let dividend = &mut a[low_len..low_len + n];
    let odd = dividend[0] & 1;
    shr_assign(dividend, 1);
    dividend[n - 1] |= u64::from(carry) << 63;
    let carry = saturating(low, dividend, high, |low, a| divide(low, a, high));
    let mut top = 2 * i64::from(carry) + shl_assign(&mut dividend[..high.len()], 1) as i64;
    dividend[0] |= odd;

    let (remainder, spare) = a.split_at_mut(n);
    let square = &mut spare[..2 * low_len];
    square_into(square, low);
    top -= i64::from(sub_assign(remainder, square));
    if top < 0 {
        sub_word_assign(root, 1);
        top += addmul_word(remainder, root, 2) as i64;
        top += i64::from(add_word_assign(remainder, 1));
    }
    top != 0
}

/// [`sqrt_normalized`] for roots of one or two limbs, in registers.
fn sqrt_short(root: &mut [u64], a: &mut [u64]) -> bool {
    let (high, rest) = sqrt_wide(join(a[a.len() - 1], a[a.len() - 2]));
    if let [only] = root {
        (*only, a[0]) = (high, rest as u64);
        return rest >> 64 != 0;
    }
    let (half_high, half_low) = split(rest << 63 | u128::from(a[1] >> 1));
    let (low, half_rest) = if half_high == high {
        (u64::MAX, u128::from(half_low) + u128::from(high))
    } else {
        let (low, half_rest) = div_wide(half_high, half_low, high);
        (low, half_rest.into())
    };
    let (top, middle) = split(half_rest << 1 | u128::from(a[1] & 1));
    let (remainder, borrow) = join(middle, a[0]).overflowing_sub(mul_wide(low, low));
    let too_large = borrow && top == 0;
    let whole = join(high, low) - u128::from(too_large);
    let restore = std::hint::select_unpredictable(too_large, whole << 1 | 1, 0);
    let (remainder, carry) = remainder.overflowing_add(restore);
    (root[1], root[0]) = split(whole);
    (a[1], a[0]) = split(remainder);
    top + u64::from(too_large) + u64::from(carry) != u64::from(borrow)
}

/// The root and remainder of `a >= 2^126`.
#[inline]
fn sqrt_wide(a: u128) -> (u64, u128) {
    // A double gives 52 bits. One Newton step from just below them, in doubles, gives the rest.
    let estimate = ((a >> 66) as i64 as f64).sqrt();
    let below = (((estimate * (1u64 << 31) as f64) as u64) - (1 << 12)) << 2;
    let error = ((a - mul_wide(below, below)) >> 34) as i64 as f64;
    let mut root = below.saturating_add((error * (1.0 / estimate)) as u64);
    while mul_wide(root, root) > a {
        root -= 1;
    }
    let mut remainder = a - mul_wide(root, root);
    while remainder > 2 * u128::from(root) {
        remainder -= 2 * u128::from(root) + 1;
        root += 1;
    }
    (root, remainder)
}
