//! `Number` in Rust's idiom: operators, and the traits and types of other crates.

#[cfg(feature = "num-bigint")]
mod bigint;
mod operators;
#[cfg(feature = "serde")]
mod serde;
mod traits;

pub(crate) use operators::or_panic;
