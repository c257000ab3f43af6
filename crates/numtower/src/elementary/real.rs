//! Real functions of real operands, with the special values of IEEE 754. Outside its real domain
//! a function is NaN. Only an exact operand can cause an error.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::enclosure::{Enclosure, rounded};
use super::formulas;
use super::operand::Operand;
use super::scaling::{scale, two_to};
use crate::error::Result;

/// The odd functions round to their argument below this.
const TINY: f64 = two_to(-27);

#[inline(always)]
fn is_tiny(x: Operand) -> bool {
    x.sketch.abs() < TINY
}

#[inline(always)]
fn is_positive_and_finite(x: Operand) -> bool {
    x.sketch > 0.0 && x.sketch < f64::INFINITY
}

pub(super) fn sqrt(x: Operand) -> Result<f64> {
    if x.magnitude.is_none() || x.sketch < 0.0 {
        return Ok(x.sketch.sqrt());
    }
    Ok(rounded!([x], |[x]| Some([x.sqrt()?]))?[0])
}

pub(super) fn cbrt(x: Operand) -> Result<f64> {
    if !is_positive_and_finite(x.abs()) {
        return Ok(x.sketch);
    }
    Ok(rounded!([x.abs()], formulas::cbrt)?[0].copysign(x.sketch))
}

pub(super) fn exp(x: Operand) -> Result<f64> {
    match x.sketch {
        ..-746.0 => Ok(0.0),
        710.0.. => Ok(f64::INFINITY),
        _ if x.sketch.is_nan() => Ok(x.sketch),
        _ => Ok(rounded!([x], |[x]| Some([x.exp()?]))?[0]),
    }
}

pub(super) fn expm1(x: Operand) -> Result<f64> {
    if !is_positive_and_finite(x.abs()) {
        return Ok(if x.sketch < 0.0 { -1.0 } else { x.sketch });
    }
    Ok(rounded!([x], |[x]| Some([x.exp_m1()?]))?[0])
}

pub(super) fn log1p(x: Operand) -> Result<f64> {
    match x.sketch {
        0.0 => Ok(x.sketch),
        _ if !is_positive_and_finite((x.sketch + 1.0).into()) => ln((x.sketch + 1.0).into()),
        _ => Ok(rounded!([x], formulas::log1p)?[0]),
    }
}

pub(super) fn ln(x: Operand) -> Result<f64> {
    if !is_positive_and_finite(x) {
        return Ok(if x.sketch == 0.0 {
            f64::NEG_INFINITY
        } else {
            x.sketch.sqrt()
        });
    }
    Ok(rounded!([x], |[x]| Some([x.ln()?]))?[0])
}

pub(super) fn log(x: Operand, base: Operand) -> Result<f64> {
    if [x, base]
        .iter()
        .all(|&x| is_positive_and_finite(x) && x.sketch != 1.0)
    {
        return Ok(rounded!([x, base], |[x, base]| Some([x.ln()?.over(&base.ln()?)?]))?[0]);
    }
    // One logarithm is zero, infinite or NaN, so only the sign of the other matters.
    Ok(super::ln(x.sketch) / super::ln(base.sketch))
}

pub(super) fn sin(x: Operand) -> Result<f64> {
    if is_tiny(x) || !x.sketch.is_finite() {
        return Ok(if is_tiny(x) { x.sketch } else { f64::NAN });
    }
    Ok(rounded!([x], |[x]| x.sin_cos().map(|[sine, _]| [sine]))?[0])
}

pub(super) fn cos(x: Operand) -> Result<f64> {
    if is_tiny(x) || !x.sketch.is_finite() {
        return Ok(if is_tiny(x) { 1.0 } else { f64::NAN });
    }
    Ok(rounded!([x], |[x]| x.sin_cos().map(|[_, cosine]| [cosine]))?[0])
}

pub(super) fn tan(x: Operand) -> Result<f64> {
    if is_tiny(x) || !x.sketch.is_finite() {
        return Ok(if is_tiny(x) { x.sketch } else { f64::NAN });
    }
    Ok(rounded!([x], formulas::tan)?[0])
}

pub(super) fn asin(x: Operand) -> Result<f64> {
    let size = match x.sketch.abs() {
        tiny @ ..TINY => tiny,
        ..1.0 => rounded!([x.abs()], formulas::asin)?[0],
        1.0 => FRAC_PI_2,
        _ => return Ok(f64::NAN),
    };
    Ok(size.copysign(x.sketch))
}

pub(super) fn acos(x: Operand) -> Result<f64> {
    match x.sketch.abs() {
        ..1.0 => Ok(rounded!([x], formulas::acos)?[0]),
        1.0 => Ok(if x.sketch < 0.0 { PI } else { 0.0 }),
        _ => Ok(f64::NAN),
    }
}

pub(super) fn atan(x: Operand) -> Result<f64> {
    if is_tiny(x) {
        Ok(x.sketch)
    } else {
        atan2(x, 1.0.into())
    }
}

pub(super) fn atan2(y: Operand, x: Operand) -> Result<f64> {
    let (rise, run) = (y.sketch, x.sketch);
    let size = if rise.is_finite() && run.is_finite() && rise != 0.0 {
        rounded!([x, y.abs()], |z| Some([formulas::angle(&z)?]))?[0]
    } else if rise.is_nan() || run.is_nan() {
        f64::NAN
    } else if rise.is_finite() {
        if run.is_sign_negative() { PI } else { 0.0 }
    } else if run.is_finite() {
        FRAC_PI_2
    } else if run < 0.0 {
        3.0 * FRAC_PI_4
    } else {
        FRAC_PI_4
    };
    Ok(size.copysign(rise))
}

pub(super) fn sinh(x: Operand) -> Result<f64> {
    if is_tiny(x) || !x.sketch.is_finite() {
        return Ok(x.sketch);
    }
    let [size] = rounded!([x.abs()], |[x]| formulas::sinh_cosh(&x)
        .map(|[sinh, _]| [sinh]))?;
    Ok(size.copysign(x.sketch))
}

pub(super) fn cosh(x: Operand) -> Result<f64> {
    if !x.sketch.is_finite() {
        return Ok(x.sketch.abs());
    }
    Ok(rounded!([x.abs()], formulas::cosh)?[0])
}

pub(super) fn tanh(x: Operand) -> Result<f64> {
    if is_tiny(x) || !x.sketch.is_finite() {
        return Ok(x.sketch.clamp(-1.0, 1.0));
    }
    Ok(rounded!([x.abs()], formulas::tanh)?[0].copysign(x.sketch))
}

pub(super) fn asinh(x: Operand) -> Result<f64> {
    if is_tiny(x) || !x.sketch.is_finite() {
        return Ok(x.sketch);
    }
    Ok(rounded!([x.abs()], |[x]| Some([formulas::asinh(&x)?]))?[0].copysign(x.sketch))
}

pub(super) fn acosh(x: Operand) -> Result<f64> {
    if !is_positive_and_finite((x.sketch - 1.0).into()) {
        return Ok((x.sketch - 1.0).sqrt());
    }
    Ok(rounded!([x], formulas::acosh)?[0])
}

pub(super) fn atanh(x: Operand) -> Result<f64> {
    let size = match x.sketch.abs() {
        tiny @ ..TINY => tiny,
        ..1.0 => rounded!([x.abs()], formulas::atanh)?[0],
        1.0 => f64::INFINITY,
        _ => f64::NAN,
    };
    Ok(size.copysign(x.sketch))
}

pub(super) fn hypot(x: Operand, y: Operand) -> Result<f64> {
    if x.sketch.is_finite() && y.sketch.is_finite() {
        return Ok(rounded!([x, y], |z| Some([formulas::magnitude(&z)?]))?[0]);
    }
    Ok(if x.sketch.is_infinite() || y.sketch.is_infinite() {
        f64::INFINITY
    } else {
        f64::NAN
    })
}

pub(super) fn pow(x: Operand, y: Operand) -> Result<f64> {
    if y.sketch == 0.0 || x.sketch == 1.0 {
        return Ok(1.0);
    }
    let mut sign = 1.0;
    if x.sketch.is_sign_negative() {
        match y.parity() {
            Some(true) => sign = -1.0,
            None if is_positive_and_finite(x.abs()) && y.sketch.is_finite() => return Ok(f64::NAN),
            _ => {}
        }
    }
    let base = x.abs();
    let size = if is_positive_and_finite(base) && base.sketch != 1.0 && y.sketch.is_finite() {
        positive_power(base, y)?
    } else if base.sketch.is_nan() || y.sketch.is_nan() {
        f64::NAN
    } else if base.sketch == 1.0 {
        1.0
    } else if (base.sketch > 1.0) == (y.sketch > 0.0) {
        f64::INFINITY
    } else {
        0.0
    };
    Ok(size * sign)
}

/// Powers that multiplication can reach take that way, which is quicker and sees ties exactly.
#[inline(always)]
fn positive_power(x: Operand, y: Operand) -> Result<f64> {
    let halves = y
        .as_double()
        .and_then(|y| Operand::from(y + y).as_small_integer());
    let [power] = match (x.as_double(), halves) {
        (Some(x), Some(1)) => [x.sqrt()],
        (Some(2.0), _) if y.magnitude.is_none() && y.parity().is_some() => {
            [scale(1.0, y.sketch as i64)]
        }
        (_, None) => rounded!([x, y], |[x, y]| Some([x.ln()?.times(&y).exp()?]))?,
        (_, Some(halves)) => rounded!([x], |[x]| {
            let (root, count) = if halves % 2 == 0 {
                (x, halves / 2)
            } else {
                (x.sqrt()?, halves)
            };
            Some([formulas::integer_power(&root, count)?])
        })?,
    };
    Ok(power)
}
