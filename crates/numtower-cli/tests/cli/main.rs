//! The tests of the `numtower` binary.

mod command_line;
mod errors;
mod limits;
mod manual;
mod repl;
mod support;
mod terminal;
