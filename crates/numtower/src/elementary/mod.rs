//! Elementary functions.

mod binary;
pub(crate) mod complex;
mod double_double;
mod flonum;

pub use flonum::{acos, asin, atan, atan2, cos, exp, ln, log, pow, sin, sqrt, tan};
