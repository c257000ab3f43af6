//! Transcendental functions of balls: shrink the argument, sum a series, and undo the shrinking.
//! Each keeps its relative accuracy near zero.

use super::{Ball, Enclosure, Precision};

/// Makes up for what the shrinking and the many terms lose.
const GUARD_BITS: u64 = 56;
/// Arguments of `exp` are clamped to `2^this`, beyond the size of any integer in memory.
const EXP_LIMIT_BITS: i64 = 44;

type Function = fn(&Ball) -> Option<Ball>;

/// Runs `function` at the precision for series.
pub(super) fn apply(x: &Ball, function: Function) -> Option<Ball> {
    let series = x.precision.series;
    let working = Precision {
        arithmetic: series + GUARD_BITS,
        series,
    };
    Some(function(&x.with_precision(working))?.with_precision(x.precision))
}

/// The same, for a function that takes zero to zero.
pub(super) fn apply_at_origin(x: &Ball, function: Function) -> Option<Ball> {
    if x.is_zero() {
        Some(x.clone())
    } else {
        apply(x, function)
    }
}

/// The size to shrink an argument to, which balances the shrinking against the summing.
fn target_top(x: &Ball) -> i64 {
    -(x.precision.series.isqrt() as i64) / 2
}

/// The sum of a series whose term `k` is the one before times `factor` and the fraction
/// `ratio(k)`. Each term must be under half of the one before.
fn sum(first: &Ball, factor: &Ball, ratio: impl Fn(u64) -> (u64, u64)) -> Ball {
    let negligible = first.top() - first.precision.arithmetic as i64;
    let (mut total, mut term) = (first.clone(), first.clone());
    for k in 1.. {
        let (above, below) = ratio(k);
        term = term.times(factor).times(&first.integer(above.into()));
        term = term.over_nonzero(&first.integer(below.into()));
        total = total.plus(&term);
        if term.top() < negligible {
            break;
        }
    }
    total.widened_by(&term)
}

pub(super) fn exp(x: &Ball) -> Option<Ball> {
    if x.is_zero() {
        return Some(x.constant(1.0));
    }
    if x.top() > EXP_LIMIT_BITS {
        let limit = (if x.is_negative() { -1 } else { 1 }) << EXP_LIMIT_BITS;
        return x.is_narrow().then(|| x.constant(1.0).shifted(limit));
    }
    x.is_within(-8).then_some(())?;
    let squarings = x.top().max(0);
    let root = exp_m1(&x.shifted(-squarings))?.plus_constant(1.0);
    Some((0..squarings).fold(root, |power, _| power.squared()))
}

pub(super) fn exp_m1(x: &Ball) -> Option<Ball> {
    if x.top() > 1 {
        return Some(exp(x)?.plus_constant(-1.0));
    }
    let halvings = (x.top() - target_top(x)).max(0);
    let small = x.shifted(-halvings);
    let series = sum(&small, &small, |k| (1, k + 1));
    Some((0..halvings).fold(series, |growth, _| growth.times(&growth.plus_constant(2.0))))
}

/// The logarithm of a number that is not close to 1.
pub(super) fn ln(x: &Ball) -> Option<Ball> {
    x.is_narrow().then_some(())?;
    let (mut root, mut halvings) = (x.clone(), 0);
    while root.plus_constant(-1.0).top() >= 0 {
        (root, halvings) = (root.sqrt()?, halvings + 1);
    }
    Some(ln_1p(&root.plus_constant(-1.0))?.shifted(halvings))
}

pub(super) fn ln_1p(x: &Ball) -> Option<Ball> {
    if x.top() >= 0 {
        return ln(&x.plus_constant(1.0));
    }
    // ln(1 + x) = 2 atanh(x / (2 + x))
    Some(inverse_tangent(&x.over(&x.plus_constant(2.0))?, true)?.shifted(1))
}

pub(super) fn atan(x: &Ball) -> Option<Ball> {
    inverse_tangent(x, false)
}

/// `atan x` or `atanh x`, which halve their angles and sum their series alike but for a sign.
fn inverse_tangent(x: &Ball, hyperbolic: bool) -> Option<Ball> {
    let factor = |t: &Ball| {
        if hyperbolic {
            t.squared()
        } else {
            t.squared().negated()
        }
    };
    let halvings = (x.top() - target_top(x)).max(0);
    let mut tangent = x.clone();
    for _ in 0..halvings {
        let secant = factor(&tangent).negated().plus_constant(1.0).sqrt()?;
        tangent = tangent.over(&secant.plus_constant(1.0))?;
    }
    Some(sum(&tangent, &factor(&tangent), |k| (2 * k - 1, 2 * k + 1)).shifted(halvings))
}

pub(super) fn sin_cos(x: &Ball) -> Option<[Ball; 2]> {
    let (mut angle, mut quadrant) = (x.clone(), 0);
    if !x.is_zero() && x.top() >= 0 {
        (x.is_within(-8) && x.top() + 32 < x.precision.arithmetic as i64).then_some(())?;
        let quarter_turn = x.pi().shifted(-1);
        let count = x.over_nonzero(&quarter_turn).nearest_integer();
        let low = count.magnitude().first().copied().unwrap_or(0);
        quadrant = if count.is_negative() {
            low.wrapping_neg()
        } else {
            low
        } % 4;
        angle = x.minus(&quarter_turn.times(&x.integer(count)));
    }
    let sine = apply_at_origin(&angle, |r| {
        Some(sum(r, &r.squared().negated(), |k| (1, 2 * k * (2 * k + 1))))
    })?;
    let cosine = sine.squared().negated().plus_constant(1.0).sqrt()?;
    Some((0..quadrant).fold([sine, cosine], |[sine, cosine], _| [cosine, sine.negated()]))
}
