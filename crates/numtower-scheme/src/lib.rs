//! A Scheme for numerical programs, compiled to machine code.

#![allow(dead_code, unused_imports)]

#[cfg(not(all(target_arch = "x86_64", unix)))]
compile_error!(
    "numtower-scheme generates code for x86-64 Unix only; the numtower crate runs anywhere"
);

mod expand;
mod io;
mod optimize;
mod options;
mod primitives;
mod read;
mod runtime;
