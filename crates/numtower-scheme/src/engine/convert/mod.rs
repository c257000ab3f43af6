//! Conversions between Rust's types and Scheme's values.

mod arguments;
mod collections;
mod numbers;
mod others;

use std::fmt;
use std::marker::PhantomData;

pub(super) use arguments::Each;
pub use arguments::{FromArguments, IntoArguments, Values};
pub use others::Symbol;

use super::requests::Shared;
use super::{Error, ErrorKind};
use crate::heap::{self, Fault};
use crate::io;
use crate::machine::Vm;

/// Shallow enough for the host to convert, drop, compare and print on a small stack.
pub(super) const DEEPEST: usize = 200;

/// A Rust value that can be given to Scheme.
///
/// | Rust | Scheme |
/// | --- | --- |
/// | integers, `f32`, `f64`, [`Number`](crate::Number), `Integer`, `Rational` | a number |
/// | `bool`, `char`, `&str`, `String`, [`Symbol`] | a boolean, character, string or symbol |
/// | `()`, `Option<T>` | the unspecified value; `#f` for `None` |
/// | `(A, B)`, `Vec<T>` | a pair; a list |
/// | `HashMap`, `BTreeMap` | an association list |
/// | `&[f64]`, or a slice of other machine numbers | a SRFI 4 vector, or for `&[u8]` a bytevector |
/// | [`Values`] | several values |
/// | `Rc<T>` | an opaque object, which only the host can look into |
/// | [`Handle`](crate::Handle), [`Procedure`](crate::Procedure), [`Value`](crate::Value) | what it stands for |
///
/// A type of your own converts by way of one of those.
///
/// ```
/// use numtower_scheme::{Converter, Datum, Engine, Error, IntoScheme};
///
/// struct Point { x: f64, y: f64 }
///
/// impl IntoScheme for Point {
///     fn into_scheme<'a>(self, converter: &mut Converter<'a>) -> Result<Datum<'a>, Error> {
///         (self.x, self.y).into_scheme(converter)
///     }
/// }
///
/// let mut engine = Engine::new()?;
/// engine.set("corner", Point { x: 3.0, y: 4.0 })?;
/// assert_eq!(engine.eval_as::<f64>("(* (car corner) (cdr corner))")?, 12.0);
/// # Ok::<(), Error>(())
/// ```
pub trait IntoScheme {
    /// Makes the Scheme value.
    ///
    /// # Errors
    /// It would be past one of the engine's limits, or it belongs to another engine.
    fn into_scheme<'a>(self, converter: &mut Converter<'a>) -> Result<Datum<'a>, Error>;
}

/// A Rust value that can be had from Scheme: any of [those that can be given](IntoScheme) and own
/// their contents.
///
/// | Rust | takes |
/// | --- | --- |
/// | an integer, `Integer`, `Rational` | an exact number that it can hold |
/// | `f32`, `f64` | any real, rounded |
/// | `bool`, `()` | anything; only `#f` is false |
/// | `String` | a string or a symbol |
/// | `Vec<T>` | a list, a vector or a SRFI 4 vector |
/// | `HashMap`, `BTreeMap` | an association list, in which the first pair with each key counts |
pub trait FromScheme: Sized {
    /// Makes the Rust value.
    ///
    /// # Errors
    /// `datum` is of another type, is nested more than 200 deep, or would have a copy larger than
    /// the engine's heap limit.
    fn from_scheme<'a>(datum: Datum<'a>, converter: &mut Converter<'a>) -> Result<Self, Error>;

    /// A copy of a SRFI 4 vector whose elements are already of this type.
    #[doc(hidden)]
    fn from_packed(_: Datum<'_>) -> Option<Vec<Self>> {
        None
    }
}

/// A Scheme value in the middle of a conversion, which it cannot outlast.
#[derive(Clone, Copy)]
pub struct Datum<'a> {
    value: heap::Value,
    /// Invariant, so that it cannot be given to another converter.
    converter: PhantomData<*mut &'a ()>,
}

/// The engine, as a conversion has it. No Scheme code can run meanwhile.
pub struct Converter<'a> {
    pub(super) vm: &'a mut Vm,
    pub(super) shared: &'a std::rc::Rc<Shared>,
    /// Shared structure is copied once for each use, so a small object can have an enormous copy.
    pub(super) bytes_left: usize,
    depth: usize,
    /// What was raised, if that is why the work has failed. Nothing has been collected since.
    pub(super) raised: Option<heap::Value>,
}

impl Datum<'_> {
    /// Nothing may be collected while the result is in use.
    #[inline]
    pub(super) fn new(value: heap::Value) -> Self {
        let converter = PhantomData;
        Datum { value, converter }
    }

    #[inline]
    pub(super) fn value(self) -> heap::Value {
        self.value
    }
}

impl<'a> Converter<'a> {
    #[inline]
    pub(super) fn new(vm: &'a mut Vm, shared: &'a std::rc::Rc<Shared>) -> Converter<'a> {
        Converter {
            bytes_left: vm.options.max_heap,
            vm,
            shared,
            depth: 0,
            raised: None,
        }
    }

    /// The error for a `datum` that is not what was `expected`, such as `"a colour"`.
    #[cold]
    pub fn mismatch(&self, datum: Datum<'a>, expected: &str) -> Error {
        let written = io::abbreviated(self.vm.view(), datum.value);
        self.error(format!("not {expected}: {written}"))
    }

    /// The error for a conversion that fails for any other reason.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Assertion, message).of_engine(self.shared.id)
    }

    #[inline]
    pub(super) fn check<T>(&mut self, outcome: Result<T, Fault>) -> Result<T, Error> {
        outcome.map_err(|fault| self.fail(fault))
    }

    #[cold]
    pub(super) fn fail(&mut self, fault: Fault) -> Error {
        self.raised = fault.raised();
        Error::from_fault(self.vm, fault).of_engine(self.shared.id)
    }

    #[inline]
    pub(super) fn made(&mut self, value: Result<heap::Value, Fault>) -> Result<Datum<'a>, Error> {
        self.check(value).map(Datum::new)
    }

    #[inline]
    pub(super) fn take<T: FromScheme>(&mut self, value: heap::Value) -> Result<T, Error> {
        T::from_scheme(Datum::new(value), self)
    }

    #[inline]
    pub(super) fn give(&mut self, value: impl IntoScheme) -> Result<heap::Value, Error> {
        value.into_scheme(self).map(Datum::value)
    }

    /// Counts memory that the host's copy is about to take.
    fn spend(&mut self, bytes: usize) -> Result<(), Error> {
        let left = self.bytes_left.checked_sub(bytes).ok_or_else(too_large);
        self.bytes_left = self.check(left)?;
        Ok(())
    }

    /// Does `work` on the parts of a Scheme value, which may be circular.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth == DEEPEST {
            return Err(self.fail(too_deep()));
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }
}

pub(super) fn too_large() -> Fault {
    Fault::restriction("a copy of the value for the host would be larger than the heap limit")
}

pub(super) fn too_deep() -> Fault {
    Fault::restriction("the value is nested too deeply")
}

impl fmt::Debug for Datum<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Datum").finish_non_exhaustive()
    }
}

impl fmt::Debug for Converter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Converter").finish_non_exhaustive()
    }
}

/// Implements [`IntoScheme`] with an expression of the value and the converter.
macro_rules! into_scheme {
    ($([$($generics:tt)*] $type:ty, |$value:pat_param, $converter:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> IntoScheme for $type {
            #[inline]
            fn into_scheme<'a>(self, $converter: &mut Converter<'a>) -> Result<Datum<'a>, Error> {
                let $value = self;
                $body
            }
        }
    )*};
}

/// Implements [`FromScheme`] with an expression of the datum and the converter.
macro_rules! from_scheme {
    ($([$($generics:tt)*] $type:ty, |$datum:pat_param, $converter:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> FromScheme for $type {
            #[inline]
            fn from_scheme<'a>($datum: Datum<'a>, $converter: &mut Converter<'a>) -> Result<Self, Error> {
                $body
            }
        }
    )*};
}

pub(super) use {from_scheme, into_scheme};
