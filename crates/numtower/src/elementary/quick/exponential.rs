//! Exponentials, powers and hyperbolic functions, by Tang's method: `e^x = 2^(k/256) e^r`, where
//! `r` is below 2^-9.52.

use super::arithmetic::{Arithmetic, Bracket, Rough, is_within};
use super::circular::Rotation;
use super::logarithm::{fine_ln, rough_ln};
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{LN_2, on_grid, power_entry};

/// `ln 2 / 256`, with a high part whose products with counts below 2^18 are exact.
const STEP: DoubleDouble = on_grid(LN_2.scaled(two_to(-8)), -43);

/// The exponentials of numbers below this leave room for exact products with ordinary sizes.
const MODERATE: f64 = 400.0;

/// The count of steps nearest to `x`, in both forms, and exactly what their high parts leave.
#[inline(always)]
fn reduce<A: Arithmetic>(x: f64) -> (f64, i64, f64) {
    let (count, index) = A::nearest_integer(x, 256.0 / LN_2.hi);
    (count, index, A::mul_add(count, -STEP.hi, x))
}

/// `e^x` as `power * (1 + hi + lo)`, to within 2^-66.5 of `power`: the series stops 2^-66.6 short,
/// and its quadratic term, below 2^-20, slips by `7U`.
#[inline(always)]
fn growth<A: Arithmetic>(x: DoubleDouble) -> (f64, DoubleDouble) {
    let (count, index, hi) = reduce::<A>(x.hi);
    let (power, lack) = power_entry(index);
    let low = A::mul_add(count, -STEP.lo, lack + x.lo);
    let r = hi + low;
    let series = A::polynomial(r, &[1. / 2., 1. / 6., 1. / 24., 1. / 120.]);
    let lo = A::mul_add(r * r, series, low);
    (power, DoubleDouble { hi, lo })
}

/// `e^(x ± doubt)`, within 2^-61.9 of its size beside the doubt, or 2^-61.1 if not fused.
#[inline(always)]
fn exp_of_sum<A: Arithmetic>(x: DoubleDouble, doubt: f64) -> Option<Bracket> {
    // The sum below and the ends slip by 2^-63 each. A separate product with the power slips by
    // 2^-62.5, provided that it does not underflow.
    let (limit, error) = match A::IS_FUSED {
        true => (708.0, 1.06 * two_to(-62)),
        false => (660.0, 1.78 * two_to(-62)),
    };
    (x.hi.abs() < limit).then_some(())?;
    let (power, growth) = growth::<A>(x);
    let growth = growth.hi + growth.lo;
    Some(Bracket::scaled::<A>(power, power, growth, error + doubt))
}

#[inline(always)]
pub(in crate::elementary) fn exp<A: Arithmetic>(x: f64) -> Option<Bracket> {
    exp_of_sum::<A>(DoubleDouble::of(x), 0.0)
}

/// Within 2^-66 of its size.
#[inline(always)]
pub(super) fn rough_exp<A: Arithmetic>(x: f64) -> Option<Rough> {
    (x.abs() < MODERATE).then_some(())?;
    let (power, growth) = growth::<A>(DoubleDouble::of(x));
    let mut sum = A::product_plus(power, growth.hi, power);
    sum.lo = A::mul_add(power, growth.lo, sum.lo);
    let error = power * two_to(-66);
    Some(Rough { sum, error })
}

/// The error is that of `exp`, and `y` times that of `ln x`.
#[inline(always)]
pub(in crate::elementary) fn pow<A: Arithmetic>(x: f64, y: f64) -> Option<Bracket> {
    // One test of bits passes over nearly all the exponents that are not small integers.
    if y.to_bits() << 14 == 0 && matches!(y, 3.0..=8.0) && f64::from(y as u32) == y {
        return small_power::<A>(x, y as u32);
    }
    let Rough { sum, error } = if y.abs() < 256.0 {
        rough_ln::<A>(x)?
    } else {
        fine_ln::<A>(x)?
    };
    let logarithm = sum.normalised();
    let mut exponent = A::product(logarithm.hi, y);
    exponent.lo = A::mul_add(logarithm.lo, y, exponent.lo);
    exp_of_sum::<A>(exponent, error * y.abs())
}

/// `x^count` for a count from 3 to 8, within 2^-95 of its size.
#[inline(always)]
fn small_power<A: Arithmetic>(x: f64, count: u32) -> Option<Bracket> {
    is_within(x.abs(), -100, 100).then_some(())?;
    let mut power = A::product(x, x);
    for _ in 2..count {
        let DoubleDouble { hi, lo } = A::product(power.hi, x);
        let lo = A::mul_add(power.lo, x, lo);
        power = DoubleDouble { hi, lo };
    }
    Some(Bracket::around(power, power.hi * two_to(-95)))
}

/// The hyperbolic sine and cosine, with the error of a [`Rotation`].
#[inline(always)]
pub(super) fn sinh_cosh<A: Arithmetic>(x: f64) -> Option<[Rough; 2]> {
    (two_to(-200)..MODERATE).contains(&x.abs()).then_some(())?;
    let (count, index, hi) = reduce::<A>(x);
    let (up, up_lack) = power_entry(index - 256);
    let (down, down_lack) = power_entry(-index - 256);
    let (up_low, down_low) = (up * up_lack, down * down_lack);
    let sinh = DoubleDouble::sum(up, -down).plus_low(up_low - down_low);
    let sinh = sinh.normalised();
    let cosh = DoubleDouble::sum(up, down).plus_low(up_low + down_low);
    // The slips in the low part of the angle come to 2^-72 of either result, and the rotation's
    // bound has room for them, since this angle is under a quarter of the largest.
    let lo = count * -STEP.lo;
    let rotation = Rotation::new::<A>(DoubleDouble { hi, lo }, 1.0, 0.0);
    Some([
        rotation.apply::<A>(sinh, cosh),
        rotation.apply::<A>(cosh, sinh),
    ])
}

#[inline(always)]
pub(in crate::elementary) fn sinh<A: Arithmetic>(x: f64) -> Option<Bracket> {
    Some(sinh_cosh::<A>(x)?[0].bracket())
}

#[inline(always)]
pub(in crate::elementary) fn cosh<A: Arithmetic>(x: f64) -> Option<Bracket> {
    Some(sinh_cosh::<A>(x)?[1].bracket())
}

#[inline(always)]
pub(in crate::elementary) fn tanh<A: Arithmetic>(x: f64) -> Option<Bracket> {
    let [sinh, cosh] = sinh_cosh::<A>(x)?;
    Some(sinh.over::<A>(cosh))
}
