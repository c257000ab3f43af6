//! Roots and quotients: a double, and one correction from an exact residual.

use super::arithmetic::{Arithmetic, Bracket, U, is_ordinary, is_within, sorted};
use crate::elementary::complex::Pair;
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;

/// Bounds the relative error of a few operations that are each good to 2^-100.
const ERROR: f64 = two_to(-96);

/// `x^2 + y^2` to within 2^-103 of its size, and the larger of the two sizes, which must be within
/// `2^±binades`. If the smaller square underflows, it is too small to matter.
#[inline(always)]
pub(super) fn norm<A: Arithmetic>(x: f64, y: f64, binades: i64) -> Option<(DoubleDouble, f64)> {
    let (small, large) = sorted(x.abs(), y.abs());
    is_within(large, -binades, binades).then_some(())?;
    let square = A::product(large, large);
    let norm = A::product_plus(small, small, square.hi).plus_low(square.lo);
    Some((norm, large))
}

#[inline(always)]
pub(in crate::elementary) fn hypot<A: Arithmetic>(x: f64, y: f64) -> Option<Bracket> {
    let root = A::root(norm::<A>(x, y, 450)?.0);
    Some(Bracket::around(root, root.hi * ERROR))
}

/// One step of Newton's method from the platform's root. The error grows with the step, so a poor
/// start can only leave the result unsettled.
#[inline(always)]
pub(in crate::elementary) fn cbrt<A: Arithmetic>(x: f64) -> Option<Bracket> {
    is_ordinary(x.abs()).then_some(())?;
    let hi = x.cbrt();
    let square = A::product(hi, hi);
    let cube = A::times(square, DoubleDouble::of(hi));
    let lo = ((x - cube.hi) - cube.lo) / (3.0 * square.hi);
    let error = lo.abs() * (8.0 * U + 2.0 * (lo / hi).abs()) + hi.abs() * ERROR;
    Some(Bracket::around(DoubleDouble { hi, lo }, error))
}

#[inline(always)]
pub(in crate::elementary) fn complex_sqrt<A: Arithmetic>(x: f64, y: f64) -> Option<[Bracket; 2]> {
    is_ordinary(y.abs()).then_some(())?;
    let magnitude = A::root(norm::<A>(x, y, 450)?.0);
    let sum = DoubleDouble::ordered_sum(magnitude.hi, x.abs()).plus_low(magnitude.lo);
    let root = A::root(sum.scaled(0.5));
    let root = root.scaled(if x < 0.0 { 1f64.copysign(y) } else { 1.0 });
    let larger = Bracket::around(root, root.hi * ERROR);
    let smaller = Bracket::quotient::<A>(DoubleDouble::of(0.5 * y), root, y * ERROR);
    Some(if x < 0.0 {
        [smaller, larger]
    } else {
        [larger, smaller]
    })
}

/// Each part is within 2^-93 of the quotient's magnitude, unless the dividend is tiny. So a part
/// that cancels is left unsettled.
#[inline(always)]
pub(in crate::elementary) fn complex_divide<A: Arithmetic>(
    (a, b): Pair,
    (c, d): Pair,
) -> Option<[Bracket; 2]> {
    let (norm, large) = norm::<A>(c, d, 200)?;
    // The least bias leaves unsettled whatever could underflow, and any overflow makes a NaN.
    let bias = A::mul_add(a.abs() + b.abs(), 4.0 * large, two_to(-400));
    Some([
        Bracket::quotient::<A>(dot::<A>([a, c, b, d], bias), norm, bias * ERROR),
        Bracket::quotient::<A>(dot::<A>([b, c, -a, d], bias), norm, bias * ERROR),
    ])
}

/// `ab + cd` to within 2^-102 of `bias`, which is at least four times their sizes. Adding both to
/// the bias saves finding out which is the larger.
#[inline(always)]
fn dot<A: Arithmetic>([a, b, c, d]: [f64; 4], bias: f64) -> DoubleDouble {
    let first = A::product_plus(a, b, bias);
    let second = A::product_plus(c, d, first.hi);
    DoubleDouble {
        hi: second.hi - bias,
        lo: first.lo + second.lo,
    }
}
