//! Complex division, correctly rounded in each part.

use super::Pair;
use crate::binary::{PRECISION, decode};
use crate::elementary::double_double::{DoubleDouble, ROUNDING};
use crate::elementary::quick::settled;
use crate::elementary::scaling::two_to;
use crate::integer::Integer;
use crate::limits::uninterrupted;

/// `(a + bi) / (c + di)`, with the infinities and zeros of C99 Annex G.
pub(crate) fn div(z: Pair, w: Pair) -> Pair {
    settled!(complex_divide(z, w), unsettled_div(z, w))
}

/// The second stage, which copes with a part that cancels or is zero.
#[inline(never)]
fn unsettled_div((a, b): Pair, (c, d): Pair) -> Pair {
    if is_ordinary(a) & is_ordinary(b) & is_ordinary(c) & is_ordinary(d) {
        let norm = dot(c, c, d, d);
        if norm.hi != 0.0
            && let Some(re) = part([a, c, b, d], norm)
            && let Some(im) = part([b, c, -a, d], norm)
        {
            return (re, im);
        }
    }
    div_in_full((a, b), (c, d))
}

/// `x / (c + di)`. A real dividend has no imaginary zero to disturb the signs of the result.
pub(crate) fn div_real(x: f64, (c, d): Pair) -> Pair {
    let (re, im) = div((x, 0.0), (c, d));
    let sign = 1f64.copysign(x);
    (
        re.abs() * sign.copysign(c) * sign,
        im.abs() * sign.copysign(-d) * sign,
    )
}

/// Whether double-doubles hold the products of such numbers exactly, and their quotients in range.
#[inline(always)]
fn is_ordinary(x: f64) -> bool {
    (x.abs() <= two_to(200)) & ((x.abs() >= two_to(-200)) | (x == 0.0))
}

/// `ab + cd`, with one rounding however much cancels.
#[inline(always)]
fn dot(a: f64, b: f64, c: f64, d: f64) -> DoubleDouble {
    DoubleDouble::product(a, b).plus(DoubleDouble::product(c, d))
}

/// `(ab + cd) / norm`, unless it is too near a tie to tell.
#[inline(always)]
fn part([a, b, c, d]: [f64; 4], norm: DoubleDouble) -> Option<f64> {
    let sum = dot(a, b, c, d);
    if sum.hi == 0.0 {
        // The plain sum has the right sign of zero.
        return Some(a * b + c * d);
    }
    let quotient = sum.over(norm);
    quotient.round_within(quotient.hi.abs() * (4.0 * ROUNDING))
}

/// `ab + cd` as an integer and a power of two, for any finite factors.
fn exact_dot([a, b, c, d]: [f64; 4]) -> (Integer, i64) {
    let product = |x: f64, y: f64| {
        let ((m, e), (n, f)) = (decode(x), decode(y));
        let size = u128::from(m) * u128::from(n);
        (Integer::from_u128((x < 0.0) != (y < 0.0), size), e + f)
    };
    let ((first, e), (second, f)) = (product(a, b), product(c, d));
    let least = e.min(f);
    (
        &(&first << e.abs_diff(least)) + &(&second << f.abs_diff(least)),
        least,
    )
}

/// As [`part`], in integers, for any finite factors.
fn exact_part(factors @ [a, b, c, d]: [f64; 4], (norm, norm_exponent): &(Integer, i64)) -> f64 {
    let (sum, exponent) = exact_dot(factors);
    if sum.is_zero() {
        return 0f64.copysign(a * b) + 0f64.copysign(c * d);
    }
    let mut quotient = sum.scaled_quotient(norm);
    quotient.exponent += exponent - norm_exponent;
    let size = quotient.round(PRECISION);
    if sum.is_negative() { -size } else { size }
}

#[cold]
fn div_in_full((a, b): Pair, (c, d): Pair) -> Pair {
    let finite_dividend = a.is_finite() && b.is_finite();
    let finite_divisor = c.is_finite() && d.is_finite();
    let direction = |x: f64| f64::from(x.is_infinite()).copysign(x);
    if c == 0.0 && d == 0.0 {
        let infinity = f64::INFINITY.copysign(c);
        (infinity * a, infinity * b)
    } else if finite_dividend && finite_divisor {
        uninterrupted(|| {
            let norm = exact_dot([c, c, d, d]);
            (
                exact_part([a, c, b, d], &norm),
                exact_part([b, c, -a, d], &norm),
            )
        })
    } else if finite_divisor && (a.is_infinite() || b.is_infinite()) {
        let (a, b) = (direction(a), direction(b));
        (
            f64::INFINITY * (a * c + b * d),
            f64::INFINITY * (b * c - a * d),
        )
    } else if finite_dividend && (c.is_infinite() || d.is_infinite()) {
        let (c, d) = (direction(c), direction(d));
        (0f64.copysign(a * c + b * d), 0f64.copysign(b * c - a * d))
    } else {
        (f64::NAN, f64::NAN)
    }
}
