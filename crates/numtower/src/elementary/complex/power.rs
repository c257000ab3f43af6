//! Principal powers with complex results.

use super::functions::{self, is_finite, sign};
use crate::Number;
use crate::elementary::enclosure::{Enclosure, rounded};
use crate::elementary::operand::{Argument, Operand};
use crate::elementary::{formulas, real};
use crate::error::Result;
use crate::integer::Integer;
use crate::rational::Rational;

/// The power, where neither the base nor the exponent is zero.
pub(in crate::elementary) fn pow(base: &Number, exponent: Argument) -> Result<[f64; 2]> {
    let ([x, y], [c, d]) = (Argument::of(base).parts(), exponent.parts());
    // The formulas want the upper half plane, and conjugates have conjugate powers.
    let flip = sign(y.sketch);
    let operands = [
        x,
        y.abs(),
        c,
        Operand {
            sketch: d.sketch * flip,
            ..d
        },
    ];
    let is_real_infinity = x.sketch.is_infinite() && y.sketch == 0.0 && d.sketch == 0.0;
    let has_angle = is_finite([c, d]) && (is_finite([x, y]) || is_real_infinity);
    let [re, im] = if has_angle && let Some(quarter_turns) = axis_of_power(operands) {
        let size = size_of_power(operands)?;
        // A zero in a compnum base is the limit from one side, and so is the zero in its power.
        let lean = match base.as_compnum().filter(|_| d.sketch == 0.0) {
            Some((re, 0.0)) => Some(sign(re) * sign(c.sketch)),
            Some((re @ 0.0, _)) => Some(-sign(re) * sign(c.sketch)),
            _ => None,
        };
        let zero = |side: f64| 0f64.copysign(lean.map_or(1.0, |lean| side * lean));
        match quarter_turns {
            0 => [size, zero(1.0)],
            1 => [zero(-1.0), size],
            2 => [-size, zero(-1.0)],
            _ => [zero(1.0), -size],
        }
    } else if !has_angle || is_real_infinity {
        return beyond_finite([x, y], exponent);
    } else if let Some(n) = c.as_small_integer().filter(|_| d.sketch == 0.0) {
        rounded!([x, y.abs()], |z| {
            let power = formulas::repeated(&z, n.unsigned_abs().into(), formulas::complex_product);
            if n < 0 {
                formulas::complex_reciprocal(&power)
            } else {
                Some(power)
            }
        })?
    } else {
        rounded!(operands, formulas::complex_power)?
    };
    Ok([re, im * flip])
}

/// How many quarter turns the power lies from the positive reals, if that is a whole number.
/// Intervals could only close in on the zero part of such a power, never reach it.
fn axis_of_power([x, y, c, d]: [Operand; 4]) -> Option<u64> {
    let on_axis = x.sketch == 0.0 || y.sketch == 0.0;
    let eighths: u64 = match x.sketch {
        0.0 => 2,
        re if y.sketch == 0.0 => 4 * u64::from(re < 0.0),
        re if re.abs() == y.sketch
            && x.magnitude.map(Rational::abs) == y.magnitude.map(Rational::abs) =>
        {
            1 + 2 * u64::from(re < 0.0)
        }
        _ => return None,
    };
    let is_unit = on_axis && (x.sketch.abs() == 1.0 || y.sketch == 1.0);
    (d.sketch == 0.0 || is_unit).then_some(())?;
    if eighths == 0 {
        return Some(0);
    }
    // The power is `c * eighths / 2` quarter turns round.
    let exponent = c.to_rational()?;
    let (numerator, denominator) = exponent.parts();
    let period = denominator.magnitude_u64().filter(|&small| small <= 6)? * 8;
    let within_period = numerator
        .div_rem(&Integer::from(period))
        .1
        .magnitude_u64()?;
    let ahead = if numerator.is_negative() {
        period - within_period
    } else {
        within_period
    };
    let (turns, unit) = (ahead * eighths, period / 4);
    turns.is_multiple_of(unit).then_some(turns / unit % 4)
}

fn size_of_power([x, y, c, d]: [Operand; 4]) -> Result<f64> {
    if d.sketch == 0.0 && (x.sketch == 0.0 || y.sketch == 0.0) {
        return real::pow(if y.sketch == 0.0 { x.abs() } else { y }, c);
    }
    Ok(rounded!([x, y, c, d], |all| Some([
        formulas::ln_of_power(all)?[0].exp()?
    ]))?[0])
}

/// `exp(w ln z)` in doubles, when a part is infinite or NaN. A zero in `w` adds nothing.
fn beyond_finite(base: [Operand; 2], exponent: Argument) -> Result<[f64; 2]> {
    let [growth, turn] = functions::ln(base)?;
    let times = |part: Operand, factor: f64| {
        if part.sketch == 0.0 || factor == 0.0 {
            return 0.0 * sign(part.sketch) * sign(factor);
        }
        factor
            * if factor.is_finite() {
                part.to_f64()
            } else {
                part.sketch
            }
    };
    let [c, d] = exponent.parts();
    let re = times(c, growth) - times(d, turn);
    let im = times(c, turn) - times(d, -growth);
    functions::exp([re.into(), im.into()])
}
