//! The tests of the Scheme, through its public API.

mod cases;
mod differential;
mod embedding;
mod explain;
mod exports;
mod floors;
mod handles;
mod lifetime;
mod manual;
mod misuse;
mod sources;
mod streams;
mod support;
