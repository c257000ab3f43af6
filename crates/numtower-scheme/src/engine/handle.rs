//! Scheme values that the host keeps.

use std::fmt;

use super::convert::{from_scheme, into_scheme};
use super::{Converter, Datum, Error, Evaluator, FromScheme, IntoArguments, IntoScheme};
use crate::heap::{self, Root};

/// Any Scheme value itself, and not a copy. The value lasts until the last clone of this is dropped.
/// `==` is `eq?`.
///
/// Only the engine that it came from can use it: any other gives an error, as every engine does once
/// that one has been dropped.
///
/// ```
/// use numtower_scheme::{Engine, Handle};
///
/// let mut engine = Engine::new()?;
/// let cell: Handle = engine.eval_as("(list 1 2)")?;
/// engine.set("cell", &cell)?;
/// engine.run("(set-car! cell 10)")?;
/// assert_eq!(cell.get::<Vec<i32>>(&mut engine)?, [10, 2]);
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone)]
pub struct Handle {
    root: Root,
    engine: u64,
}

/// A [`Handle`] of a procedure.
///
/// ```
/// use numtower_scheme::{Engine, Procedure};
///
/// let mut engine = Engine::new()?;
/// let area: Procedure = engine.eval_as("(lambda (width height) (* width height))")?;
/// assert_eq!(area.call::<f64>(&mut engine, (1.5, 4))?, 6.0);
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Procedure(Handle);

impl Handle {
    /// Converts the value as it is now.
    ///
    /// # Errors
    /// It belongs to another engine, or is not a `T`.
    pub fn get<T: FromScheme>(&self, engine: &mut impl Evaluator) -> Result<T, Error> {
        engine.enter(|converter| converter.take(self.value(converter)?))
    }

    #[inline]
    fn value(&self, converter: &Converter<'_>) -> Result<heap::Value, Error> {
        match self.engine == converter.shared.id {
            true => Ok(self.root.get()),
            false => {
                Err(converter
                    .error("the handle is from another engine, which may have been dropped"))
            }
        }
    }
}

impl Procedure {
    /// Calls it, and converts its result.
    ///
    /// # Errors
    /// As for [`Engine::eval`](super::Engine::eval); or it belongs to another engine, or an argument
    /// or the result cannot be converted.
    #[inline]
    pub fn call<T: FromScheme>(
        &self,
        engine: &mut impl Evaluator,
        arguments: impl IntoArguments,
    ) -> Result<T, Error> {
        engine.enter(|converter| {
            let procedure = self.0.value(converter)?;
            if !converter.shared.is_in_host_procedure() {
                converter.admit_code()?;
            }
            converter.call(procedure, arguments)
        })
    }
}

into_scheme! {
    [] &Handle, |handle, converter| handle.value(converter).map(Datum::new);
    [] Handle, |handle, converter| (&handle).into_scheme(converter);
    [] &Procedure, |Procedure(handle), converter| handle.into_scheme(converter);
    [] Procedure, |Procedure(handle), converter| handle.into_scheme(converter);
}

from_scheme! {
    [] Handle, |datum, converter| Ok(Handle {
        root: converter.vm.heap.root(datum.value()),
        engine: converter.shared.id,
    });
    [] Procedure, |datum, converter| match datum.value().lambda() {
        Some(_) => Handle::from_scheme(datum, converter).map(Procedure),
        None => Err(converter.mismatch(datum, "a procedure")),
    };
}

impl From<Procedure> for Handle {
    fn from(Procedure(handle): Procedure) -> Handle {
        handle
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Handle) -> bool {
        (self.engine, self.root.get()) == (other.engine, other.root.get())
    }
}

impl Eq for Handle {}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").finish_non_exhaustive()
    }
}
