//! The tests of the Scheme, through its public API.

mod cases;
mod differential;
mod explain;
mod exports;
mod misuse;
mod sources;
mod streams;
mod support;
