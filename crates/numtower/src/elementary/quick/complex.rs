//! Complex exponentials, logarithms, sines and cosines. Each part has the errors of the real
//! functions that make it.

use super::algebraic::norm;
use super::arithmetic::{Arithmetic, Bracket, Rough, is_ordinary};
use super::circular::sin_cos;
use super::exponential::{rough_exp, sinh_cosh};
use super::inverse::atan2;
use super::logarithm::rough_ln;
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;

#[inline(always)]
fn turned<A: Arithmetic>(size: Rough, angle: f64) -> Option<[Bracket; 2]> {
    let [sine, cosine] = sin_cos::<A>(angle)?;
    Some([cosine.times::<A>(size), sine.times::<A>(size)])
}

#[inline(always)]
pub(in crate::elementary) fn polar<A: Arithmetic>(size: f64, angle: f64) -> Option<[Bracket; 2]> {
    is_ordinary(size.abs()).then_some(())?;
    let sum = DoubleDouble::of(size);
    turned::<A>(Rough { sum, error: 0.0 }, angle)
}

#[inline(always)]
pub(in crate::elementary) fn complex_exp<A: Arithmetic>(x: f64, y: f64) -> Option<[Bracket; 2]> {
    turned::<A>(rough_exp::<A>(x)?, y)
}

#[inline(always)]
pub(in crate::elementary) fn complex_ln<A: Arithmetic>(x: f64, y: f64) -> Option<[Bracket; 2]> {
    let (norm, _) = norm::<A>(x, y, 200)?;
    let Rough { sum, error } = rough_ln::<A>(norm.hi)?;
    let size = sum.plus_low(norm.lo / norm.hi).scaled(0.5);
    // The norm's relative error is an absolute one in its logarithm.
    let error = A::mul_add(error, 0.5, two_to(-101));
    Some([Bracket::around(size, error), atan2::<A>(y, x)?])
}

#[inline(always)]
pub(in crate::elementary) fn complex_sin<A: Arithmetic>(x: f64, y: f64) -> Option<[Bracket; 2]> {
    let ([sine, cosine], [sinh, cosh]) = (sin_cos::<A>(x)?, sinh_cosh::<A>(y)?);
    Some([sine.times::<A>(cosh), cosine.times::<A>(sinh)])
}

#[inline(always)]
pub(in crate::elementary) fn complex_cos<A: Arithmetic>(x: f64, y: f64) -> Option<[Bracket; 2]> {
    let ([sine, cosine], [sinh, cosh]) = (sin_cos::<A>(-x)?, sinh_cosh::<A>(y)?);
    Some([cosine.times::<A>(cosh), sine.times::<A>(sinh)])
}
