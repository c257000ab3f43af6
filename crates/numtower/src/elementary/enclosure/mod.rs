//! Correct rounding by Ziv's strategy: evaluate a formula on intervals that are sure to hold the
//! true value, with more and more bits, until the whole interval rounds to one double.

mod ball;
mod estimate;
mod kernels;
mod pi;
mod series;
#[cfg(test)]
pub(super) mod tests;

pub(super) use ball::{Ball, Precision};
pub(super) use estimate::Estimate;

use super::operand::Operand;
use crate::Error;
use crate::error::Result;
use crate::limits::{guarded, uninterrupted};

/// The bits to which series are summed in each attempt after the double-double one.
const SERIES_BITS: [u64; 4] = [128, 512, 2048, 8192];

/// The most bits spent on cancellation and on reducing angles: a few seconds of work.
const MAX_EXTRA_BITS: u64 = 1 << 24;

/// An interval around a real number, with an exponent that cannot overflow. An operation
/// returns `None` when its operand is too wide to say anything useful.
pub(super) trait Enclosure: Clone {
    /// A constant, at the precision of `self`.
    fn constant(&self, value: f64) -> Self;
    fn pi(&self) -> Self;

    /// Whether this is exactly zero.
    fn is_zero(&self) -> bool;
    /// Whether the centre is negative.
    fn is_negative(&self) -> bool;
    /// Whether the centre is further from zero than that of `other`, give or take a rounding.
    fn exceeds(&self, other: &Self) -> bool;

    fn negated(&self) -> Self;
    /// The product with `2^exponent`.
    fn shifted(&self, exponent: i64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, divisor: &Self) -> Option<Self>;
    fn sqrt(&self) -> Option<Self>;

    /// An argument so large that no formula can bring the result back into the range of doubles
    /// is replaced by a smaller one of which the same is true.
    fn exp(&self) -> Option<Self>;
    fn exp_m1(&self) -> Option<Self>;
    fn ln(&self) -> Option<Self>;
    fn ln_1p(&self) -> Option<Self>;
    fn sin_cos(&self) -> Option<[Self; 2]>;
    /// The arctangent of a number from -1 to 1.
    fn atan(&self) -> Option<Self>;

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    #[inline(always)]
    fn plus_constant(&self, value: f64) -> Self {
        self.plus(&self.constant(value))
    }

    #[inline(always)]
    fn squared(&self) -> Self {
        self.times(self)
    }

    /// Whichever of `self` and its negative has a centre that is not negative.
    #[inline(always)]
    fn abs(&self) -> Self {
        if self.is_negative() {
            self.negated()
        } else {
            self.clone()
        }
    }
}

/// Evaluates a formula, generic over [`Enclosure`], on an array of finite operands. Gives a
/// `Result` holding an array of correctly rounded doubles.
macro_rules! rounded {
    ($operands:expr, $formula:expr) => {
        $crate::elementary::enclosure::evaluate($operands, $formula, $formula)
    };
}
pub(super) use rounded;

/// What [`rounded`] expands to: a closure cannot be generic, so the formula comes twice.
#[inline(always)]
pub(super) fn evaluate<const N: usize, const M: usize>(
    operands: [Operand; N],
    quick: impl Fn([Estimate; N]) -> Option<[Estimate; M]>,
    precise: impl Fn([Ball; N]) -> Option<[Ball; M]>,
) -> Result<[f64; M]> {
    let mut estimates = [Estimate::ZERO; N];
    let mut results = [0.0; M];
    let settled = 'quick: {
        for (estimate, operand) in estimates.iter_mut().zip(operands) {
            let Some(converted) = Estimate::of(operand) else {
                break 'quick false;
            };
            *estimate = converted;
        }
        let Some(values) = quick(estimates) else {
            break 'quick false;
        };
        for (result, value) in results.iter_mut().zip(values) {
            let Some(rounded) = value.round() else {
                break 'quick false;
            };
            *result = rounded;
        }
        true
    };
    if settled {
        Ok(results)
    } else {
        refine(operands, &precise)
    }
}

#[cold]
fn refine<const N: usize, const M: usize>(
    operands: [Operand; N],
    formula: &dyn Fn([Ball; N]) -> Option<[Ball; M]>,
) -> Result<[f64; M]> {
    let size: u64 = operands.iter().map(|operand| operand.bits()).sum();
    let attempt = |series: u64| {
        // Most arguments, however long, are settled by their leading bits.
        let first = series == SERIES_BITS[0];
        let extra = if first {
            0
        } else {
            (2 * size).min(MAX_EXTRA_BITS)
        };
        let precision = Precision {
            arithmetic: series + extra,
            series,
        };
        let balls = formula(operands.map(|operand| Ball::of(operand, precision)))?;
        let last = SERIES_BITS.last() == Some(&series) && extra < MAX_EXTRA_BITS;
        let results = balls.map(|ball| settle(ball.bounds(), first, last));
        results
            .iter()
            .all(Option::is_some)
            .then(|| results.map(Option::unwrap_or_default))
    };
    let attempts = || {
        SERIES_BITS
            .into_iter()
            .find_map(attempt)
            .ok_or(Error::PrecisionLimit)
    };
    if operands.iter().all(|operand| operand.magnitude.is_none()) {
        // The work is brief, and the functions of doubles have no way to report an interrupt.
        uninterrupted(attempts)
    } else {
        guarded(attempts)
    }
}

/// The double for an interval whose ends round to `low` and `high`. No precision separates a
/// true zero or a true tie from its neighbours, so in the end they are taken to be just that.
fn settle([low, high]: [f64; 2], first: bool, last: bool) -> Option<f64> {
    match low.to_bits().abs_diff(high.to_bits()) {
        0 => Some(low),
        1 if last => Some(if low.to_bits() & 1 == 0 { low } else { high }),
        _ if low == high && !first => Some(0.0),
        _ => None,
    }
}
