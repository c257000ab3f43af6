//! Complex arithmetic with inexact results.

mod division;
pub(super) mod functions;
pub(super) mod power;

pub(crate) use division::{div, div_real};

/// The real and imaginary parts of an inexact complex number.
pub(crate) type Pair = (f64, f64);
