#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod arithmetic;
mod binary;
mod bitwise;
#[doc(hidden)]
pub mod borrowed;
mod compare;
mod convert;
mod decimal;
mod division;
mod domain;
pub mod elementary;
mod error;
mod fixnum;
pub mod flonum;
mod integer;
mod interop;
mod keys;
mod limits;
mod model;
mod notation;
mod number;
mod number_theory;
mod powers;
mod predicates;
mod rational;
mod rounding;
mod typed;

pub use division::Division;
pub use domain::Domain;
#[doc(hidden)]
pub use elementary::doubles;
pub use error::Error;
pub use fixnum::{Fixnum, FixnumWidth};
#[cfg(feature = "rand")]
pub use interop::random::{RandomBits, UniformInteger};
#[cfg(feature = "serde")]
pub use interop::serde::as_decimal;
pub use keys::{EqvKey, ValueKey};
pub use limits::{DEFAULT_MAX_BITS, max_bits, set_default_max_bits, set_max_bits, with_max_bits};
pub use model::Model;
pub use notation::Grammar;
pub use number::{NATIVE_FIXNUM_WIDTH, Number, Representation};
#[cfg(feature = "threads")]
pub use numtower_limbs::set_threads;
pub use numtower_limbs::watch_interrupt;
pub use rounding::Rounding;
pub use typed::{Integer, Rational};
