//! The tests of the Scheme, through its public API.

#![cfg(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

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
