//! The public API: everything that a host program, the `numtower` command included, can do.

mod builder;
mod context;
mod convert;
mod entry;
mod error;
mod handle;
mod help;
mod host;
mod interrupt;
mod requests;
mod source;
mod value;
mod watchdog;

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use builder::Builder;
pub use context::Context;
pub use convert::{
    Converter, Datum, FromArguments, FromScheme, IntoArguments, IntoScheme, Symbol, Values,
};
pub use error::{Call, Error, ErrorKind, Location};
pub use handle::{Handle, Procedure};
pub use help::Help;
pub use host::HostError;
pub use interrupt::Interrupter;
pub use requests::Evaluator;
pub use source::{Source, is_unfinished};
pub use value::Value;

use smallvec::SmallVec;

use self::convert::Each;
use self::requests::{Enter, Shared};
use self::watchdog::Watchdog;
use crate::heap;
use crate::machine::Vm;
use crate::{expand, explain, io};

/// One Scheme system, with its own heap, code and definitions. Dropping it frees them all.
///
/// An engine stays on the thread that built it; each thread may have any number. After an
/// [`Error`] it is still usable, and keeps whatever was defined before the error.
///
/// ```
/// use numtower_scheme::{Engine, Number, Value};
///
/// let mut engine = Engine::new()?;
/// engine.eval("(define (half x) (/ x 2))")?;
/// assert_eq!(engine.call("half", [Number::from(10)])?, Value::from(5));
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
pub struct Engine {
    vm: Box<Vm>,
    shared: Rc<Shared>,
    /// A reference to the flag for interrupts, to lend to bignum arithmetic without counting it.
    spare_flag: Option<Arc<AtomicBool>>,
    watchdog: Option<Watchdog>,
}

impl Engine {
    /// An engine with the default limits and no access to files or the process.
    ///
    /// # Errors
    /// As for [`Builder::build`].
    pub fn new() -> Result<Engine, Error> {
        Engine::builder().build()
    }

    /// Starts to describe an engine with other limits or grants.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Runs `source` and returns a copy of the value of its last form.
    ///
    /// # Errors
    /// The source is malformed, raises something that it does not handle, calls `exit`, is interrupted
    /// or runs out of time; or its output cannot be written; or the copy would be larger than the heap limit.
    ///
    /// ```
    /// use numtower_scheme::{Engine, ErrorKind, Value};
    ///
    /// let mut engine = Engine::new()?;
    /// assert_eq!(engine.eval("(define x 6) (* x 7)")?, Value::from(42));
    /// assert_eq!(engine.eval("(/ x 0)").unwrap_err().kind(), ErrorKind::Assertion);
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn eval(&mut self, source: impl Into<Source>) -> Result<Value, Error> {
        self.eval_as(source)
    }

    /// Runs `source` and converts the value of its last form.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), or the value is not a `T`.
    ///
    /// ```
    /// let mut engine = numtower_scheme::Engine::new()?;
    /// assert_eq!(engine.eval_as::<Vec<u8>>("(map square '(2 3))")?, [4, 9]);
    /// assert!(engine.eval_as::<u8>("(square 16)").is_err());
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn eval_as<T: FromScheme>(&mut self, source: impl Into<Source>) -> Result<T, Error> {
        let source = source.into();
        self.enter(|converter| converter.eval(source))
    }

    /// Runs `source` for its effects.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), but nothing is copied.
    pub fn run(&mut self, source: impl Into<Source>) -> Result<(), Error> {
        self.eval_as(source)
    }

    /// Runs `source`, then writes each value of its last form on a line of the engine's
    /// [output](Builder::output), as a REPL does. An unspecified value is not written.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn show(&mut self, source: impl Into<Source>) -> Result<(), Error> {
        let source = source.into();
        self.enter(|converter| {
            let result = converter.run(source)?;
            let values = (result != heap::Value::UNSPECIFIED).then(|| result.to_values());
            let written = converter.vm.on_large_stack(|vm| {
                (values.into_iter().flatten())
                    .try_for_each(|value| io::write_line(vm.view(), value))
            });
            converter.check(written)
        })
    }

    /// Ends the last line of the engine's output if the program left it unfinished, as a REPL does
    /// before its prompt.
    ///
    /// # Errors
    /// The output cannot be written.
    pub fn end_line(&mut self) -> Result<(), Error> {
        self.enter(|converter| converter.check(io::end_line(converter.vm.view())))
    }

    /// The text of `source`, annotated with what the compiler infers. Nothing is defined, and nothing
    /// is run but transformers and the libraries that they need. The layout is for people, and may change.
    ///
    /// # Errors
    /// The source is malformed.
    pub fn explain(&mut self, source: impl Into<Source>) -> Result<String, Error> {
        let source = source.into();
        self.enter(|converter| {
            let text = converter.vm.on_large_stack(|vm| {
                expand::tentatively(vm, |vm| {
                    let (id, forms) = source.expand(vm)?;
                    explain::annotate(vm, id, forms)
                })
            });
            converter.check(text)
        })
    }

    /// Calls the procedure called `name`, and returns a copy of its result.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval); or `name` is not a procedure, or an argument is one that
    /// [`define`](Self::define) refuses.
    ///
    /// ```
    /// use numtower_scheme::{Engine, Value};
    ///
    /// assert_eq!(Engine::new()?.call("gcd", [12, 18])?, Value::from(6));
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn call(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<Value, Error> {
        let arguments: SmallVec<[Value; 4]> = arguments.into_iter().map(Into::into).collect();
        self.enter(|converter| {
            converter.admit_code()?;
            let procedure = converter.variable(name)?;
            converter.call(procedure, Each(arguments.iter()))
        })
    }

    /// Gives the variable `name` a copy of `value`, as `define` would.
    ///
    /// # Errors
    /// The value is past one of the engine's limits, or holds a [`Value::Opaque`].
    ///
    /// ```
    /// use numtower_scheme::{Engine, Value};
    ///
    /// let mut engine = Engine::new()?;
    /// engine.define("samples", vec![1.0, 2.5])?;
    /// assert_eq!(engine.eval("(apply + samples)")?, Value::from(3.5));
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn define(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.set(name, value.into())
    }

    /// Converts `value` and gives it to the variable `name`, as `define` would.
    ///
    /// # Errors
    /// The value is past one of the engine's limits, or holds a handle from another engine.
    ///
    /// ```
    /// let mut engine = numtower_scheme::Engine::new()?;
    /// engine.set("samples", &[1.0, 2.5])?;
    /// engine.run("(import (srfi 4)) (f64vector-set! samples 0 4)")?;
    /// assert_eq!(engine.get::<Vec<f64>>("samples")?, [4.0, 2.5]);
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl IntoScheme) -> Result<(), Error> {
        self.enter(|converter| converter.set(name, value))
    }

    /// Converts the value of the variable `name`.
    ///
    /// # Errors
    /// It has no value, or that is not a `T`.
    pub fn get<T: FromScheme>(&mut self, name: &str) -> Result<T, Error> {
        self.enter(|converter| converter.get(name))
    }

    /// Converts `value` once, to be passed as often as it is wanted.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn keep(&mut self, value: impl IntoScheme) -> Result<Handle, Error> {
        self.enter(|converter| converter.convert(value))
    }

    /// Defines `name` as a procedure that calls `body`, which may hold the host's state.
    ///
    /// `body` checks its own arguments. An error that it returns is raised as `&assertion`, or as
    /// `&implementation-restriction` if it is a [`numtower::Error`] of that kind. If it panics, the
    /// evaluation ends with [`ErrorKind::HostPanic`], which Scheme cannot handle. It is dropped
    /// when nothing can call it. For typed arguments, or to call back into this engine, use
    /// [`register_fn`](Self::register_fn).
    ///
    /// # Errors
    /// There is no memory left.
    ///
    /// ```
    /// use numtower_scheme::{Engine, Number, Value};
    ///
    /// let mut engine = Engine::new()?;
    /// let mut total = Number::ZERO;
    /// engine.register("tally!", move |arguments| {
    ///     let [Value::Number(amount)] = arguments else {
    ///         return Err("expected one number".into());
    ///     };
    ///     total = total.try_add(amount)?;
    ///     Ok(total.clone().into())
    /// })?;
    /// assert_eq!(engine.eval("(tally! 1/2) (tally! 3/2)")?, Value::from(2));
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn register(
        &mut self,
        name: &str,
        body: impl FnMut(&[Value]) -> Result<Value, Box<dyn std::error::Error>> + 'static,
    ) -> Result<(), Error> {
        // With no context it cannot lead to a call of itself.
        let body = RefCell::new(body);
        self.register_fn(name, move |_, arguments: Vec<Value>| {
            body.borrow_mut()(&arguments)
        })
    }

    /// Defines `name` as a procedure that converts its arguments, calls `body` and converts the result.
    ///
    /// The wrong number or type of arguments raises `&assertion`. Errors and panics are as for
    /// [`register`](Self::register), but an error from the [`Context`] goes on as what it was. Since
    /// `body` may be called while it is running, it keeps any state in a `Cell` or a `RefCell`.
    ///
    /// # Errors
    /// There is no memory left.
    ///
    /// ```
    /// let mut engine = numtower_scheme::Engine::new()?;
    /// engine.register_fn("repeat", |_, (text, count): (String, usize)| Ok(text.repeat(count)))?;
    /// assert_eq!(engine.eval_as::<String>(r#"(repeat "ab" 2)"#)?, "abab");
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn register_fn<A: FromArguments, T: IntoScheme>(
        &mut self,
        name: &str,
        body: impl Fn(&mut Context<'_>, A) -> Result<T, HostError> + 'static,
    ) -> Result<(), Error> {
        let procedure = self.procedure(name, body)?;
        self.set(name, procedure)
    }

    /// The procedure that [`register_fn`](Self::register_fn) would define. `name` is only for messages.
    ///
    /// # Errors
    /// There is no memory left.
    pub fn procedure<A: FromArguments, T: IntoScheme>(
        &mut self,
        name: &str,
        body: impl Fn(&mut Context<'_>, A) -> Result<T, HostError> + 'static,
    ) -> Result<Procedure, Error> {
        self.enter(|converter| converter.procedure(name, body))
    }

    /// Changes the [time limit](Builder::time_limit), or with `None` lifts it.
    ///
    /// # Errors
    /// The engine is not [interruptible](Builder::interruptible), or the system refuses a thread.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) -> Result<(), Error> {
        match (limit, &mut self.watchdog) {
            (None, watchdog) => *watchdog = None,
            (Some(limit), Some(watchdog)) => watchdog.limit = limit,
            (Some(_), None) if !self.vm.options.interruptible => {
                let message = "an engine that is not interruptible cannot have a time limit";
                return Err(Error::new(ErrorKind::Assertion, message));
            }
            (Some(limit), None) => {
                let watchdog = Watchdog::new(limit, self.vm.interrupt.clone()).map_err(|cause| {
                    let message = format!("a time limit needs a thread: {}", io::reason(&cause));
                    Error::new(ErrorKind::Restriction, message)
                });
                self.watchdog = Some(watchdog?);
            }
        }
        Ok(())
    }

    /// A handle with which another thread can stop this engine's work.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter::new(self.vm.interrupt.clone())
    }

    /// Every name that the next [input](Source::input) could use, in order.
    pub fn names(&mut self) -> Vec<String> {
        expand::visible_names(&mut self.vm)
    }

    /// Each built-in meaning of `name`, starting with the one that it has in this engine.
    ///
    /// ```
    /// let meanings = numtower_scheme::Engine::new()?.help("fx+");
    /// assert!(meanings[0].libraries().contains(&"(numtower fixnums)".to_owned()));
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn help(&mut self, name: &str) -> Vec<Help> {
        Help::of(&mut self.vm, name)
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}
