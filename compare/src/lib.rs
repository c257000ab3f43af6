//! What the comparison binaries share.

pub mod operands;
