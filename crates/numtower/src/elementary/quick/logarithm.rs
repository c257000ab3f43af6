//! Logarithms, by Tang's method: `ln x = k ln 2 - ln c + ln(1 + r)`, where `r` is exact and below
//! 0.003.

use super::arithmetic::{Arithmetic, Bracket, Rough, U, is_within, to_double};
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{LN_2, LN_10, LOGARITHM_GRID, logarithm_entry, on_grid};

const SHORT_LN_2: DoubleDouble = on_grid(LN_2, LOGARITHM_GRID);
const LOG2_E: DoubleDouble = DoubleDouble::of(1.0).over(LN_2);
const LOG10_E: DoubleDouble = DoubleDouble::of(1.0).over(LN_10);

/// Bounds the relative error that comes from the table, and from the low part of [`reduce`]'s sum,
/// which is below 2^-34 of it.
const LOW_ERROR: f64 = two_to(-82);

/// `k ln 2 - ln c + r`, and `r`.
#[inline(always)]
fn reduce<A: Arithmetic>(x: f64) -> Option<(DoubleDouble, f64)> {
    is_within(x, -1022, 1024).then_some(())?;
    let (binades, near_one, (inverse, entry)) = logarithm_entry(x);
    let r = if A::IS_FUSED {
        near_one.mul_add(inverse, -1.0)
    } else {
        // The inverse has nine bits, so each step is exact.
        let high = f64::from_bits(near_one.to_bits() & u64::MAX << 10);
        (high * inverse - 1.0) + (near_one - high) * inverse
    };
    let whole = A::mul_add(to_double(binades), SHORT_LN_2.hi, entry.hi);
    let low = A::mul_add(to_double(binades), SHORT_LN_2.lo, entry.lo);
    // Exact even where `r` is the larger, since `whole` is a multiple of its last place.
    Some((DoubleDouble::ordered_sum(whole, r).plus_low(low), r))
}

/// Within `5.5U r^2`, which is below 2^-67, and 2^-82 of its own size.
#[inline(always)]
pub(super) fn rough_ln<A: Arithmetic>(x: f64) -> Option<Rough> {
    let (mut sum, r) = reduce::<A>(x)?;
    let series = A::polynomial(
        r,
        &[-1. / 2., 1. / 3., -1. / 4., 1. / 5., -1. / 6., 1. / 7.],
    );
    sum.lo = A::mul_add(r * r, series, sum.lo);
    // Half the square slips by 5U, with 4U to spare, and the series stops `0.82U r^2` short.
    let error = A::mul_add(r * r, 5.5 * U, sum.hi.abs() * LOW_ERROR);
    Some(Rough { sum, error })
}

/// Within `4.6U r^3`, which is below 2^-75, and 2^-82 of its own size.
#[inline(always)]
pub(super) fn fine_ln<A: Arithmetic>(x: f64) -> Option<Rough> {
    let (linear, r) = reduce::<A>(x)?;
    let quadratic = A::product(r, -0.5 * r);
    let mut sum = DoubleDouble::ordered_sum(linear.hi, quadratic.hi);
    let cube = r * r * r;
    let series = A::polynomial(
        r,
        &[1. / 3., -1. / 4., 1. / 5., -1. / 6., 1. / 7., -1. / 8.],
    );
    sum.lo = A::mul_add(cube, series, sum.lo + (linear.lo + quadratic.lo));
    // A third of the cube slips by 7U, with 4U to spare, and the series stops `0.74U r^3` short.
    let error = A::mul_add(cube.abs(), 4.6 * U, sum.hi.abs() * LOW_ERROR);
    Some(Rough { sum, error })
}

#[inline(always)]
pub(in crate::elementary) fn ln<A: Arithmetic>(x: f64) -> Option<Bracket> {
    Some(rough_ln::<A>(x)?.bracket())
}

/// The errors of the two natural logarithms carry over, and the quotient adds none.
#[inline(always)]
pub(in crate::elementary) fn log<A: Arithmetic>(x: f64, base: f64) -> Option<Bracket> {
    let logarithm = rough_ln::<A>(x)?;
    let factor = match base {
        10.0 => LOG10_E,
        2.0 => LOG2_E,
        // The sign of this zero would be left to chance.
        _ if x == 1.0 => return None,
        _ => return Some(logarithm.over::<A>(rough_ln::<A>(base)?)),
    };
    let product = A::times(logarithm.sum, factor);
    Some(Bracket::around(product, logarithm.error * factor.hi))
}
