//! Complex division, within 3 ulp in each part.

use super::Pair;
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::{exponent_of, scale, two_to};

/// `(a + bi) / (c + di)`, with the infinities and zeros of C99 Annex G.
#[inline]
pub(crate) fn div((a, b): Pair, (c, d): Pair) -> Pair {
    if is_ordinary(a) & is_ordinary(b) & is_ordinary(c) & is_ordinary(d) {
        let norm = dot(c, c, d, d);
        if norm != 0.0 {
            return (dot(a, c, b, d) / norm, dot(b, c, -a, d) / norm);
        }
    }
    div_extreme((a, b), (c, d))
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

/// Whether products of such numbers are exact as double-doubles.
#[inline(always)]
fn is_ordinary(x: f64) -> bool {
    (x.abs() <= two_to(450)) & ((x.abs() >= two_to(-450)) | (x == 0.0))
}

/// `ab + cd`, all but correctly rounded.
#[inline(always)]
fn dot(a: f64, b: f64, c: f64, d: f64) -> f64 {
    let (first, second) = (DoubleDouble::product(a, b), DoubleDouble::product(c, d));
    let sum = first.plus(second).hi;
    // The plain sum has the right sign of zero.
    if sum == 0.0 {
        first.hi + second.hi
    } else {
        sum
    }
}

/// `ab + cd` as a double and a power of two, for any finite factors.
fn scaled_dot(a: f64, b: f64, c: f64, d: f64) -> (f64, i64) {
    let split = |x: f64| {
        let exponent = if x == 0.0 { -5000 } else { exponent_of(x) };
        (scale(x, -exponent), exponent)
    };
    let [a, b, c, d] = [a, b, c, d].map(split);
    let (first, second) = (a.1 + b.1, c.1 + d.1);
    let top = first.max(second);
    let aligned = |x: f64, exponent: i64| x * two_to((exponent - top).max(-200));
    (
        dot(aligned(a.0, first), b.0, aligned(c.0, second), d.0),
        top,
    )
}

#[cold]
fn div_extreme((a, b): Pair, (c, d): Pair) -> Pair {
    let finite_dividend = a.is_finite() && b.is_finite();
    let finite_divisor = c.is_finite() && d.is_finite();
    let direction = |x: f64| f64::from(x.is_infinite()).copysign(x);
    if c == 0.0 && d == 0.0 {
        let infinity = f64::INFINITY.copysign(c);
        (infinity * a, infinity * b)
    } else if finite_dividend && finite_divisor {
        let norm = scaled_dot(c, c, d, d);
        let over_norm = |(value, exponent): (f64, i64)| scale(value / norm.0, exponent - norm.1);
        (
            over_norm(scaled_dot(a, c, b, d)),
            over_norm(scaled_dot(b, c, -a, d)),
        )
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
