//! Complex arithmetic on pairs of doubles.

mod division;

pub(crate) use division::{div, div_real};

/// The real and imaginary parts of an inexact complex number.
pub(crate) type Pair = (f64, f64);

/// The number with the given magnitude and angle.
pub(crate) fn from_polar(magnitude: f64, angle: f64) -> Pair {
    if angle == 0.0 {
        return (magnitude, angle * 1f64.copysign(magnitude));
    }
    (magnitude * super::cos(angle), magnitude * super::sin(angle))
}
