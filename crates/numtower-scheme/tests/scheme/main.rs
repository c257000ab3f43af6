//! The tests of the Scheme, through its public API.

mod cases;
mod support;
