//! The sine, cosine and tangent: those of the nearest multiple of `pi/256`, rotated by the rest.

use super::arithmetic::{Arithmetic, Bracket, Rough, is_within};
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{PI, PI_REST, sine_entry};

const STEP: DoubleDouble = PI.scaled(two_to(-8));

/// The sine and cosine, circular or hyperbolic, of an angle of up to half a step.
#[derive(Clone, Copy)]
pub(super) struct Rotation {
    sine: DoubleDouble,
    cosine_m1: f64,
    /// Bounds the error that comes from the low part of the angle.
    doubt: f64,
}

impl Rotation {
    /// The sign is -1 for a circular rotation, and 1 for a hyperbolic one.
    #[inline(always)]
    pub fn new<A: Arithmetic>(angle: DoubleDouble, sign: f64, doubt: f64) -> Self {
        let r = angle.hi + angle.lo;
        let square = r * r;
        let odd = A::polynomial(square, &[sign / 6., 1. / 120., sign / 5040.]);
        let even = A::polynomial(square, &[sign / 2., 1. / 24., sign / 720.]);
        let lo = A::mul_add(r * square, odd, angle.lo);
        Self {
            sine: DoubleDouble { hi: angle.hi, lo },
            cosine_m1: square * even,
            doubt,
        }
    }

    /// `level cos r + slope sin r`, within 2^-63.4 of its size beside the doubt. The level must be
    /// zero or at most twice that size.
    #[inline(always)]
    pub fn apply<A: Arithmetic>(self, level: DoubleDouble, slope: DoubleDouble) -> Rough {
        let mut sum = A::product_plus(slope.hi, self.sine.hi, level.hi);
        let lows = A::mul_add(slope.lo, self.sine.hi, level.lo) + sum.lo;
        let odd = A::mul_add(slope.hi, self.sine.lo, lows);
        sum.lo = A::mul_add(level.hi, self.cosine_m1, odd);
        // The quadratic term is at most 2^-14.7 of the sum and slips by 9U. The cubic one is at
        // most 2^-17.3 and slips by 14U. Each has 4U to spare.
        let error = A::mul_add(sum.hi.abs(), 1.5 * two_to(-64), self.doubt);
        Rough { sum, error }
    }
}

/// What is left of `x` after `count` steps, and the doubt that comes from its low part.
#[inline(always)]
fn remainder<A: Arithmetic>(x: f64, count: f64) -> (DoubleDouble, f64) {
    let hi = A::residual(x, count, STEP.hi);
    if hi.abs() > x.abs() * two_to(-40) {
        // The high part is exact. The low one is below 2^-53.5 of `x`, and slips by 10U in all.
        let lo = count * -STEP.lo;
        return (DoubleDouble { hi, lo }, x.abs() * two_to(-102));
    }
    // So much has cancelled, as for the double nearest to pi, that pi needs a third part.
    let second = A::product(count, -STEP.lo);
    let third = A::mul_add(count, -PI_REST / 256.0, second.lo);
    let angle = DoubleDouble::sum(hi, second.hi).plus_low(third);
    (angle, x.abs() * two_to(-153))
}

/// Each within 2^-63.4 of its own size, and 2^-102 of the angle's at most.
#[inline(always)]
pub(super) fn sin_cos<A: Arithmetic>(x: f64) -> Option<[Rough; 2]> {
    is_within(x.abs(), -200, 36).then_some(())?;
    let (count, index) = A::nearest_integer(x, 1.0 / STEP.hi);
    let (angle, doubt) = remainder::<A>(x, count);
    let rotation = Rotation::new::<A>(angle, -1.0, doubt);
    let (sine, cosine) = sine_entry(index);
    Some([
        rotation.apply::<A>(sine, cosine),
        rotation.apply::<A>(cosine, sine.negated()),
    ])
}

#[inline(always)]
pub(in crate::elementary) fn sin<A: Arithmetic>(x: f64) -> Option<Bracket> {
    Some(sin_cos::<A>(x)?[0].bracket())
}

#[inline(always)]
pub(in crate::elementary) fn cos<A: Arithmetic>(x: f64) -> Option<Bracket> {
    Some(sin_cos::<A>(x)?[1].bracket())
}

#[inline(always)]
pub(in crate::elementary) fn tan<A: Arithmetic>(x: f64) -> Option<Bracket> {
    let [sine, cosine] = sin_cos::<A>(x)?;
    Some(sine.over::<A>(cosine))
}
