//! An engine as a host procedure has it.

use std::fmt;
use std::rc::Rc;

use super::requests::{Enter, Shared};
use super::{
    Converter, Error, ErrorKind, FromArguments, FromScheme, Handle, HostError, IntoScheme,
    Procedure, Source,
};
use crate::heap::{Fault, Halt, Position, Root};
use crate::machine::Vm;
use crate::platform::Link;

/// How many host procedures may be waiting for Scheme code at once.
const MOST_NESTED: usize = 1000;

/// What a [host procedure](super::Engine::register_fn) has in place of its engine, to
/// [call procedures](Procedure::call) and to evaluate with.
///
/// Such code has the caller's parameter bindings, but not its handlers. What it raises and does not
/// handle runs its pending after thunks and becomes an [`Error`]; if the host procedure returns that,
/// the same object is raised in the caller. A continuation cannot lead into or out of the code:
/// calling one that would raises `&implementation-restriction` and changes nothing.
///
/// ```
/// use numtower_scheme::{Engine, Procedure};
///
/// let mut engine = Engine::new()?;
/// engine.register_fn("twice", |context, (step, start): (Procedure, f64)| {
///     let once: f64 = step.call(context, start)?;
///     Ok(step.call::<f64>(context, once)?)
/// })?;
/// assert_eq!(engine.eval_as::<f64>("(twice sqrt 16)")?, 2.0);
/// assert_eq!(engine.eval_as::<f64>("(guard (e (#t e)) (twice raise 3))")?, 3.0);
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
pub struct Context<'a> {
    vm: &'a mut Vm,
    shared: &'a Rc<Shared>,
    /// The way to the frames that are waiting for the host procedure.
    caller: &'a mut Link,
    latest_raise: Option<Raise>,
}

/// An object that was raised, and the error that the host was given for it.
struct Raise {
    error: Error,
    object: Root,
    position: Position,
}

impl<'a> Context<'a> {
    /// As [`Engine::eval_as`](super::Engine::eval_as).
    ///
    /// # Errors
    /// As there.
    pub fn eval_as<T: FromScheme>(&mut self, source: impl Into<Source>) -> Result<T, Error> {
        let source = source.into();
        self.enter(|converter| converter.eval(source))
    }

    /// As [`Engine::get`](super::Engine::get).
    ///
    /// # Errors
    /// As there, or the engine was built for a single program.
    pub fn get<T: FromScheme>(&mut self, name: &str) -> Result<T, Error> {
        self.enter(|converter| converter.admit_code().and_then(|()| converter.get(name)))
    }

    /// As [`Engine::set`](super::Engine::set).
    ///
    /// # Errors
    /// As there.
    pub fn set(&mut self, name: &str, value: impl IntoScheme) -> Result<(), Error> {
        self.enter(|converter| converter.set(name, value))
    }

    /// As [`Engine::keep`](super::Engine::keep).
    ///
    /// # Errors
    /// As there.
    pub fn keep(&mut self, value: impl IntoScheme) -> Result<Handle, Error> {
        self.enter(|converter| converter.convert(value))
    }

    /// As [`Engine::procedure`](super::Engine::procedure).
    ///
    /// # Errors
    /// As there.
    pub fn procedure<A: FromArguments, T: IntoScheme>(
        &mut self,
        name: &str,
        body: impl Fn(&mut Context<'_>, A) -> Result<T, HostError> + 'static,
    ) -> Result<Procedure, Error> {
        self.enter(|converter| converter.procedure(name, body))
    }

    #[inline]
    pub(super) fn new(vm: &'a mut Vm, shared: &'a Rc<Shared>, caller: &'a mut Link) -> Context<'a> {
        Context {
            vm,
            shared,
            caller,
            latest_raise: None,
        }
    }

    /// It must run no code, and cannot collect.
    #[inline]
    pub(super) fn converter(&mut self) -> Converter<'_> {
        Converter::new(self.vm, self.shared)
    }

    /// What the caller of a host procedure is told of its `failure`.
    #[cold]
    pub(super) fn fault(&mut self, failure: HostError) -> Fault {
        let own = failure.downcast_ref::<Error>();
        let Some(error) = own.filter(|error| error.is_of_engine(self.shared.id)) else {
            return match failure.downcast_ref::<numtower::Error>() {
                Some(numtower::Error::Interrupted) => Fault::halt(Halt::Interrupted),
                Some(limit) if limit.is_restriction() => Fault::restriction(failure.to_string()),
                _ => Fault::assertion(failure.to_string()),
            };
        };
        if let Some(raise) = self
            .latest_raise
            .take()
            .filter(|raise| raise.error.is(error))
        {
            self.vm.position = raise.position;
            return Fault::raise(raise.object.get());
        }
        match error.kind() {
            ErrorKind::Interrupted => Fault::halt(Halt::Interrupted),
            ErrorKind::Exit(status) => Fault::halt(Halt::Exit(status)),
            ErrorKind::HostPanic => Fault::halt(Halt::HostPanic(
                error.message().to_owned(),
                self.vm.position,
            )),
            kind => Fault::new(kind.violation(), error.message()),
        }
    }
}

impl Enter for Context<'_> {
    #[inline]
    fn enter<T>(
        &mut self,
        work: impl FnOnce(&mut Converter<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let position = self.vm.position;
        let mut converter = Converter::new(self.vm, self.shared);
        if self.shared.depth.get() > MOST_NESTED {
            let message =
                format!("calls between the host and Scheme can nest at most {MOST_NESTED} deep");
            return Err(converter.fail(Fault::restriction(message)));
        }
        if !converter.vm.is_on_large_stack() {
            return Err(converter.error(
                "a host procedure must use its context on the stack that it was called on",
            ));
        }
        let outcome = converter.guarded(|converter| {
            // With no frame left on the stack, the collector need not find its way past Rust's.
            converter.vm.save_frames(self.caller);
            work(converter)
        });
        if let (Err(error), Some(object)) = (&outcome, converter.raised) {
            let (error, object) = (error.clone(), self.vm.heap.root(object));
            self.latest_raise = Some(Raise {
                error,
                object,
                position: self.vm.position,
            });
        }
        self.vm.position = position;
        let collected = self.vm.safepoint_without_frames();
        outcome.and_then(|result| self.converter().check(collected).map(|()| result))
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}
