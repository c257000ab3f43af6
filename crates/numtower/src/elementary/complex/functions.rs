//! Complex functions: the signed zeros, infinities and NaNs of C99 Annex G, and the symmetries
//! that take an argument to where its formula holds. The sign of a zero picks the side of a cut.

use std::f64::consts::FRAC_PI_2;

use crate::elementary::enclosure::rounded;
use crate::elementary::operand::Operand;
use crate::elementary::{self, doubles, formulas, real};
use crate::error::Result;

const INFINITY: f64 = f64::INFINITY;
const NAN: f64 = f64::NAN;

type Parts = Result<[f64; 2]>;

/// Defines functions that send doubles to a first stage, and other operands to the general form.
macro_rules! staged {
    ($($name:ident: $of_doubles:ident, $general:ident;)*) => {$(
        #[inline]
        pub(in crate::elementary) fn $name([x, y]: [Operand; 2]) -> Parts {
            match x.as_double().zip(y.as_double()) {
                Some((x, y)) => Ok(doubles::$of_doubles(x, y).into()),
                None => $general([x, y]),
            }
        }
    )*};
}

staged! {
    polar: polar, general_polar;
    exp: complex_exp, general_exp;
    ln: complex_log, general_ln;
    sqrt: complex_sqrt, general_sqrt;
    sin: complex_sin, general_sin;
    cos: complex_cos, general_cos;
}

/// A real function of one part, where the other is zero or not finite.
macro_rules! of_part {
    ($function:ident($x:expr)) => {
        match $x.as_double() {
            Some(x) => elementary::$function(x),
            None => real::$function($x)?,
        }
    };
}

pub(super) fn is_finite(z: [Operand; 2]) -> bool {
    z.iter().all(|part| part.sketch.is_finite())
}

fn is_infinite(z: [Operand; 2]) -> bool {
    z.iter().any(|part| part.sketch.is_infinite())
}

pub(super) fn sign(x: f64) -> f64 {
    1f64.copysign(x)
}

/// A product in which zero outweighs infinity and NaN.
fn firm_product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        0.0 * sign(a) * sign(b)
    } else {
        a * b
    }
}

pub(in crate::elementary) fn general_polar([magnitude, angle]: [Operand; 2]) -> Parts {
    let (size, turn) = (magnitude.sketch, angle.sketch);
    if turn == 0.0 {
        return Ok([magnitude.to_f64(), firm_product(size, turn)]);
    }
    if is_finite([magnitude, angle]) && size != 0.0 {
        return rounded!([magnitude, angle], formulas::polar);
    }
    if !turn.is_finite() {
        return Ok([if size.is_infinite() { size } else { NAN }, NAN]);
    }
    Ok([
        size * sign(real::cos(angle)?),
        size * sign(real::sin(angle)?),
    ])
}

pub(in crate::elementary) fn general_exp([x, y]: [Operand; 2]) -> Parts {
    if is_finite([x, y]) && y.sketch != 0.0 {
        return rounded!([x, y], formulas::complex_exp);
    }
    if x.sketch == -INFINITY && !y.sketch.is_finite() {
        return Ok([0.0, 0f64.copysign(y.sketch)]);
    }
    let size = if y.sketch == 0.0 || x.sketch.is_infinite() {
        of_part!(exp(x))
    } else {
        NAN
    };
    general_polar([size.into(), y])
}

pub(in crate::elementary) fn general_ln([x, y]: [Operand; 2]) -> Parts {
    if is_finite([x, y]) && y.sketch != 0.0 {
        let [re, im] = rounded!([x, y.abs()], formulas::complex_ln)?;
        return Ok([re, im.copysign(y.sketch)]);
    }
    let size = if y.sketch == 0.0 {
        x.abs()
    } else {
        real::hypot(x, y)?.into()
    };
    Ok([of_part!(ln(size)), real::atan2(y, x)?])
}

pub(in crate::elementary) fn expm1([x, y]: [Operand; 2]) -> Parts {
    if y.sketch == 0.0 {
        return Ok([real::expm1(x)?, y.sketch]);
    }
    if is_finite([x, y]) {
        return rounded!([x, y], formulas::complex_expm1);
    }
    exp([x, y]).map(|[re, im]| [re - 1.0, im])
}

pub(in crate::elementary) fn log1p([x, y]: [Operand; 2]) -> Parts {
    if !is_finite([x, y]) {
        return ln([x, y]);
    }
    if y.sketch == 0.0 && x.sketch >= -1.0 {
        return Ok([real::log1p(x)?, y.sketch]);
    }
    let [re, im] = rounded!([x, y.abs()], formulas::complex_log1p)?;
    Ok([re, im.copysign(y.sketch)])
}

pub(in crate::elementary) fn general_sqrt([x, y]: [Operand; 2]) -> Parts {
    let [re, im] = if y.sketch.is_infinite() {
        [INFINITY, INFINITY]
    } else if x.sketch.is_infinite() || (y.sketch == 0.0 && !x.sketch.is_nan()) {
        let (root, rest) = (real::sqrt(x.abs())?, y.sketch.abs() * 0.0);
        if x.sketch < 0.0 {
            [rest, root]
        } else {
            [root, rest]
        }
    } else if is_finite([x, y]) {
        rounded!([x, y.abs()], formulas::complex_sqrt)?
    } else {
        [NAN, NAN]
    };
    Ok([re, im.copysign(y.sketch)])
}

/// `[a cosh y, b sinh y]` where `y` is zero, infinite or NaN, or the angle that gave `a` and `b`
/// is not finite.
fn stretched([a, b]: [f64; 2], y: f64) -> [f64; 2] {
    [firm_product(a, 1.0 + y.abs()), firm_product(b, y)]
}

pub(in crate::elementary) fn general_sin([x, y]: [Operand; 2]) -> Parts {
    if is_finite([x, y]) && y.sketch != 0.0 {
        let [re, im] = rounded!([x, y.abs()], formulas::complex_sin)?;
        return Ok([
            if x.sketch == 0.0 { x.sketch } else { re },
            im * sign(y.sketch),
        ]);
    }
    if y.sketch.is_infinite() && !x.sketch.is_finite() {
        return Ok([NAN, y.sketch]);
    }
    Ok(stretched([of_part!(sin(x)), of_part!(cos(x))], y.sketch))
}

pub(in crate::elementary) fn general_cos([x, y]: [Operand; 2]) -> Parts {
    if is_finite([x, y]) && y.sketch != 0.0 {
        let [re, im] = rounded!([x, y.abs()], formulas::complex_cos)?;
        return Ok([
            re,
            sign(y.sketch) * if x.sketch == 0.0 { -x.sketch } else { im },
        ]);
    }
    if y.sketch.is_infinite() && !x.sketch.is_finite() {
        return Ok([INFINITY, NAN]);
    }
    Ok(stretched([of_part!(cos(x)), -of_part!(sin(x))], y.sketch))
}

pub(in crate::elementary) fn tan([x, y]: [Operand; 2]) -> Parts {
    let [re, im] = if y.sketch == 0.0 {
        [real::tan(x)?, 0.0]
    } else if is_finite([x, y]) {
        rounded!([x, y.abs()], formulas::complex_tan)?
    } else if y.sketch.is_infinite() {
        [0f64.copysign(real::tan(x)?), 1.0]
    } else {
        [NAN, NAN]
    };
    Ok([
        if x.sketch == 0.0 { x.sketch } else { re },
        im.copysign(y.sketch),
    ])
}

pub(in crate::elementary) fn asin([x, y]: [Operand; 2]) -> Parts {
    let [re, im] = if is_finite([x, y]) {
        rounded!([x.abs(), y.abs()], formulas::complex_asin)?
    } else if is_infinite([x, y]) {
        [elementary::atan2(x.sketch, y.sketch.abs()), INFINITY]
    } else {
        [firm_product(x.sketch, NAN), NAN]
    };
    Ok([re.copysign(x.sketch), im.copysign(y.sketch)])
}

pub(in crate::elementary) fn acos([x, y]: [Operand; 2]) -> Parts {
    let [re, im] = if is_finite([x, y]) {
        rounded!([x, y.abs()], formulas::complex_acos)?
    } else if is_infinite([x, y]) {
        [elementary::atan2(y.sketch.abs(), x.sketch), INFINITY]
    } else {
        [if x.sketch == 0.0 { FRAC_PI_2 } else { NAN }, NAN]
    };
    Ok([re, im.copysign(-y.sketch)])
}

pub(in crate::elementary) fn atan([x, y]: [Operand; 2]) -> Parts {
    let [re, im] = if x.sketch == 0.0 && y.sketch.abs() == 1.0 {
        [0.0, INFINITY]
    } else if is_finite([x, y]) {
        rounded!([x.abs(), y.abs()], formulas::complex_atan)?
    } else if is_infinite([x, y]) {
        [if x.sketch.is_nan() { NAN } else { FRAC_PI_2 }, 0.0]
    } else {
        [NAN, firm_product(y.sketch, NAN)]
    };
    Ok([re.copysign(x.sketch), im.copysign(y.sketch)])
}

/// The hyperbolic counterpart of an odd circular function: its mirror image in the line `x = y`.
pub(in crate::elementary) fn mirrored(
    circular: fn([Operand; 2]) -> Parts,
    [x, y]: [Operand; 2],
) -> Parts {
    circular([y, x]).map(|[re, im]| [im, re])
}

pub(in crate::elementary) fn cosh([x, y]: [Operand; 2]) -> Parts {
    cos([y, x]).map(|[re, im]| [re, -im])
}

pub(in crate::elementary) fn acosh([x, y]: [Operand; 2]) -> Parts {
    acos([x, y]).map(|[re, im]| [im.abs(), re.copysign(y.sketch)])
}
