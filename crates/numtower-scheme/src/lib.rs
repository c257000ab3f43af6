//! A Scheme for numerical programs, compiled to machine code.
//!
//! An [`Engine`] evaluates source, calls procedures and lets Scheme call Rust. A [`Builder`] sets its
//! limits and what it may touch; by default that is neither files nor the process's environment.
//! Rust values [convert](IntoScheme) to Scheme's and [back](FromScheme), a [`Value`] is a copy whose
//! type need not be known, and a [`Handle`] keeps a Scheme value itself. Every failure is an [`Error`].
//!
//! It runs on 64-bit Unix, on x86-64 and AArch64. Anywhere else this crate is empty.
//!
//! ```
//! use numtower_scheme::{Engine, Number};
//!
//! let mut engine = Engine::builder().max_heap(64 << 20).build()?;
//! engine.run("(define (harmonic n) (if (= n 0) 0 (+ (/ n) (harmonic (- n 1)))))")?;
//! let sum = engine.call("harmonic", [Number::from(10)])?;
//! assert_eq!(sum.as_number().unwrap().to_string(), "7381/2520");
//! # Ok::<(), numtower_scheme::Error>(())
//! ```

#![cfg(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

mod codegen;
mod engine;
mod expand;
mod explain;
mod flow;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod heap;
mod io;
mod machine;
mod optimize;
mod platform;
mod primitives;
mod read;
mod run;

pub use engine::{
    Builder, Call, Context, Converter, Datum, Engine, Error, ErrorKind, Evaluator, FromArguments,
    FromScheme, Handle, Help, HostError, Interrupter, IntoArguments, IntoScheme, Location,
    Procedure, Source, Symbol, Value, Values, is_unfinished,
};
pub use numtower::{self, Number};

/// Makes the Rust examples in the manual into tests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident = $path:literal,)*) => {$(
            #[doc = include_str!(concat!("../../../", $path))]
            mod $name {}
        )*};
    }

    pages! {
        readme = "README.md",
        numbers = "docs/numbers.md",
        embedding = "docs/embedding.md",
    }
}
