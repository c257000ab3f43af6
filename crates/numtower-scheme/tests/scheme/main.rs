//! The tests of the Scheme, through its public API.

mod cases;
mod exports;
mod streams;
mod differential;
mod support;
