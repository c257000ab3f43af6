//! The tests of the `numtower` binary.

#![cfg(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

mod command_line;
mod errors;
mod examples;
mod limits;
mod manual;
mod repl;
mod support;
mod terminal;
