//! Elementary functions, correctly rounded.
//!
//! The functions here take and return doubles, as Scheme's `fl` operations do, and are NaN where
//! the result would not be real. Their bits are the same on every platform.
//!
//! The methods of the same names on [`Number`](crate::Number) take any numbers. A result is
//! exact where the arguments and the true value are. Otherwise each of its parts is the double
//! nearest to the true value at the very arguments given, which are not rounded first. Branch
//! cuts, signed zeros, infinities and NaNs follow Kahan and C99 Annex G.
//!
//! # Errors
//!
//! Beside the failures that each method lists, work on long exact arguments can end in
//! [`Interrupted`](crate::Error::Interrupted), [`OutOfMemory`](crate::Error::OutOfMemory) or,
//! for the likes of the sine of an integer of over five million digits,
//! [`PrecisionLimit`](crate::Error::PrecisionLimit).

pub(crate) mod complex;
mod double_double;
#[doc(hidden)]
pub mod doubles;
mod enclosure;
mod exact;
mod expt;
mod flonum;
mod formulas;
mod hyperbolic;
mod methods;
mod operand;
mod quick;
mod real;
mod scaling;
mod tables;

pub use flonum::{acos, asin, atan, atan2, cos, sin, tan};
pub use flonum::{acosh, asinh, atanh, cosh, sinh, tanh};
pub use flonum::{cbrt, exp, expm1, hypot, ln, log, log1p, pow, sqrt};
