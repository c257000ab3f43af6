//! `exp`, `ln`, `sin`, `cos` and `atan` of double-doubles, to some 66 bits or better.
//!
//! Each takes the argument to a nearby table entry and sums a Taylor series for the rest. Each
//! returns a bound on its absolute error, which the tests check against balls.

use std::f64::consts;

use super::pi::{INVERSE_TURN, INVERSE_TURN_BITS};
use crate::binary::decode;
use crate::elementary::double_double::{DoubleDouble, ROUNDING};
use crate::elementary::quick::{Arithmetic, Plain};
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{
    ARCTANGENTS, LN_2, LOGARITHM_ERROR, PI, PI_REST, TABLE_ERROR, logarithm_entry, power_entry,
    sine_entry,
};

/// A value and a bound on its absolute error.
pub(super) type Bounded = (DoubleDouble, f64);

/// The `_near_zero` series are good this far out.
pub(super) const NEAR_ZERO: f64 = 0.0028;
/// Three doubles of pi are enough to reduce angles up to this.
const MODERATE_ANGLE: f64 = two_to(40);

/// `r + quadratic r^2 + cubic r^3`, where `quadratic` is 0 or ±1/2 and `cubic` holds the rest of
/// a series to within 4 ulp. Only the cubic term is summed in plain doubles, so it sets the error.
#[inline(always)]
fn taylor(r: DoubleDouble, quadratic: f64, cubic: f64) -> Bounded {
    let h = r.hi;
    let square = h * h;
    let tail = square * h * cubic;
    let from_low = r.lo * (1.0 + 2.0 * quadratic * h + 3.0 * cubic * square);
    let value = if quadratic == 0.0 {
        DoubleDouble::ordered_sum(h, from_low + tail)
    } else {
        let second = DoubleDouble::product(h, h).scaled(quadratic);
        DoubleDouble {
            hi: h,
            lo: from_low,
        }
        .plus_smaller(second, tail)
    };
    (value, tail.abs() * two_to(-49) + h.abs() * ROUNDING)
}

#[inline(always)]
pub(super) fn exp_m1_near_zero(r: DoubleDouble) -> Bounded {
    let terms = const {
        [
            1. / 6.,
            1. / 24.,
            1. / 120.,
            1. / 720.,
            1. / 5040.,
            1. / 40320.,
        ]
    };
    taylor(r, 0.5, Plain::polynomial(r.hi, &terms))
}

#[inline(always)]
pub(super) fn ln_1p_near_zero(r: DoubleDouble) -> Bounded {
    let terms = const {
        [
            1. / 3.,
            -1. / 4.,
            1. / 5.,
            -1. / 6.,
            1. / 7.,
            -1. / 8.,
            1. / 9.,
        ]
    };
    taylor(r, -0.5, Plain::polynomial(r.hi, &terms))
}

/// `x - count * step` for a `count` near `x / step`, to within `ROUNDING` times `x`.
#[inline(always)]
fn remainder(x: DoubleDouble, count: f64, step: DoubleDouble) -> DoubleDouble {
    let most = DoubleDouble::product(count, step.hi);
    DoubleDouble::sum(x.hi - most.hi, (x.lo - most.lo) - count * step.lo)
}

/// `e^x` as a value near 1, its error and a power of two, for `x` up to 2^20 in size.
#[inline(always)]
pub(super) fn exp(x: DoubleDouble) -> (DoubleDouble, f64, i64) {
    let (count, index) = Plain::nearest_integer(x.hi, 256.0 / consts::LN_2);
    let (growth, error) = exp_m1_near_zero(remainder(x, count, LN_2.scaled(two_to(-8))));
    let (hi, lack) = power_entry(index & 255);
    let entry = DoubleDouble { hi, lo: hi * lack };
    let value = entry.plus_smaller(entry.times(growth), 0.0);
    (
        value,
        2.0 * (error + TABLE_ERROR + x.hi.abs() * ROUNDING),
        index >> 8,
    )
}

/// `ln(x * 2^exponent)`, for a positive `x` within 2^±1000.
#[inline(always)]
pub(super) fn ln(x: DoubleDouble, exponent: i64) -> Bounded {
    let (binades, _, (inverse, entry)) = logarithm_entry(x.hi);
    let near_one = x.scaled(two_to(-binades));
    let product = DoubleDouble::product(near_one.hi, inverse);
    let r = DoubleDouble::sum(product.hi - 1.0, product.lo + near_one.lo * inverse);
    let (rest, error) = ln_1p_near_zero(r);
    let whole = LN_2
        .times(((binades + exponent) as f64).into())
        .plus_smaller(entry.normalised(), 0.0);
    (
        whole.plus_smaller(rest, 0.0),
        error + whole.hi.abs() * (2.0 * LOGARITHM_ERROR),
    )
}

/// The sine and cosine of a finite angle.
#[inline(always)]
pub(super) fn sin_cos(x: DoubleDouble) -> [Bounded; 2] {
    let moderate = x.hi.abs() < MODERATE_ANGLE;
    let (x, turn_error) = if moderate { (x, 0.0) } else { within_turn(x) };
    let (count, index) = Plain::nearest_integer(x.hi, 256.0 / consts::PI);
    let mut r = remainder(x, count, PI.scaled(two_to(-8)));
    let mut step_error = x.hi.abs() * ROUNDING;
    if r.hi.abs() < x.hi.abs() * two_to(-28) {
        (r, step_error) = fine_remainder(x, count);
    }
    let square = r.hi * r.hi;
    let (sine, error) = taylor(
        r,
        0.0,
        Plain::polynomial(square, &[-1. / 6., 1. / 120., -1. / 5040.]),
    );
    let quadratic = r.times(r).scaled(-0.5);
    let quartic = square * square * Plain::polynomial(square, &[1. / 24., -1. / 720., 1. / 40320.]);
    let error = error + turn_error + step_error + r.hi.abs() * TABLE_ERROR;

    let at = |index: i64| {
        let (level, slope) = sine_entry(index);
        let tail = level.hi * quartic;
        let value = level
            .plus_smaller(slope.times(sine), 0.0)
            .plus_smaller(level.times(quadratic), tail);
        (
            value,
            error + tail.abs() * two_to(-48) + level.hi.abs() * (2.0 * TABLE_ERROR),
        )
    };
    [at(index), at(index + 128)]
}

/// `x - count * pi/256`, when most of the bits cancel.
#[inline(never)]
fn fine_remainder(x: DoubleDouble, count: f64) -> Bounded {
    let take = |r: DoubleDouble, part: f64| r.plus(DoubleDouble::product(count, -part / 256.0));
    let r = [PI.hi, PI.lo, PI_REST].into_iter().fold(x, take);
    (r, r.hi.abs() * ROUNDING + x.hi.abs() * two_to(-150))
}

/// A small angle that differs from `x` by whole turns, by Payne and Hanek's method: only the
/// bits of 1/(2 pi) that leave a fraction when multiplied by `x` matter.
#[inline(never)]
fn within_turn(x: DoubleDouble) -> Bounded {
    let inverse = INVERSE_TURN.magnitude();
    let reduce = |angle: f64| {
        if angle.abs() < 8.0 {
            return angle.into();
        }
        let (significand, exponent) = decode(angle);
        let start = (INVERSE_TURN_BITS - 192 - exponent) as usize;
        let limb = |i: usize| u128::from(inverse.get(start / 64 + i).copied().unwrap_or(0));
        let [low, middle, high] = [0, 1, 2].map(|i| {
            let word = ((limb(i + 1) << 64 | limb(i)) >> (start % 64)) as u64;
            u128::from(word) * u128::from(significand)
        });
        let fraction = (middle + (low >> 64)).wrapping_add(high << 64);
        let upper = DoubleDouble::from((fraction >> 64) as u64).scaled(two_to(64));
        let turn = PI.scaled(two_to(-127).copysign(angle));
        upper.plus((fraction as u64).into()).times(turn)
    };
    (reduce(x.hi).plus(reduce(x.lo)), 64.0 * ROUNDING)
}

/// The arctangent of a number from -1 to 1.
#[inline(always)]
pub(super) fn atan(x: DoubleDouble) -> Bounded {
    let sign = 1f64.copysign(x.hi);
    let x = x.scaled(sign);
    let (count, index) = Plain::nearest_integer(x.hi, 128.0);
    let tangent = count / 128.0;
    let difference = DoubleDouble::sum(x.hi - tangent, x.lo);
    let r = difference.over(x.times(tangent.into()).plus(1.0.into()));
    let series = Plain::polynomial(r.hi * r.hi, &[-1. / 3., 1. / 5., -1. / 7., 1. / 9.]);
    let (rest, error) = taylor(r, 0.0, series);
    let value = ARCTANGENTS[index as usize].value.plus_smaller(rest, 0.0);
    (value.scaled(sign), error + value.hi * (4.0 * TABLE_ERROR))
}
