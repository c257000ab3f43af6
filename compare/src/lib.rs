//! What the comparison binaries share.

#[cfg(feature = "gmp")]
pub mod operands;
