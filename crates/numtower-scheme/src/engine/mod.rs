//! The public API: everything that a host program, the `numtower` command included, can do.

mod builder;
mod error;
mod help;
mod host;
mod interrupt;
mod source;
mod value;

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

pub use builder::Builder;
pub use error::{Call, Error, ErrorKind, Location};
pub use help::Help;
pub use interrupt::Interrupter;
pub use source::{Source, is_unfinished};
pub use value::Value;

use crate::heap::{self, Fault, Position};
use crate::machine::Vm;
use crate::{expand, explain, io, optimize};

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
    /// Whether any code has been submitted, which matters to [`Builder::single_program`].
    has_code: bool,
    /// Set by a host procedure that panicked, on its way out.
    host_panicked: Rc<Cell<bool>>,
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
    /// The source is malformed, raises something that it does not handle, calls `exit` or is
    /// interrupted; or its output cannot be written; or the copy would be larger than the heap limit.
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
        self.execute(source.into(), Value::copy_of)
    }

    /// Runs `source` for its effects.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), but nothing is copied.
    pub fn run(&mut self, source: impl Into<Source>) -> Result<(), Error> {
        self.execute(source.into(), |_, _| Ok(()))
    }

    /// Runs `source`, then writes each value of its last form on a line of the engine's
    /// [output](Builder::output), as a REPL does. An unspecified value is not written.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn show(&mut self, source: impl Into<Source>) -> Result<(), Error> {
        self.execute(source.into(), |vm, result| {
            if result == heap::Value::UNSPECIFIED {
                return Ok(());
            }
            let values = result.to_values();
            values
                .into_iter()
                .try_for_each(|value| io::write_line(vm.view(), value))
        })
    }

    /// Ends the last line of the engine's output if the program left it unfinished, as a REPL does
    /// before its prompt.
    ///
    /// # Errors
    /// The output cannot be written.
    pub fn end_line(&mut self) -> Result<(), Error> {
        self.enter(|vm| io::end_line(vm.view()))
    }

    /// The text of `source`, annotated with what the compiler infers. Nothing is defined, and nothing
    /// is run but transformers and the libraries that they need. The layout is for people, and may change.
    ///
    /// # Errors
    /// The source is malformed.
    pub fn explain(&mut self, source: impl Into<Source>) -> Result<String, Error> {
        let source = source.into();
        self.enter(|vm| {
            vm.on_large_stack(|vm| {
                expand::tentatively(vm, |vm| {
                    let (id, forms) = source.expand(vm)?;
                    explain::annotate(vm, id, forms)
                })
            })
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
        self.admit_code()?;
        let arguments: Vec<Value> = arguments.into_iter().map(Into::into).collect();
        self.enter(|vm| {
            let (procedure, arguments) = vm.on_large_stack(|vm| {
                let procedure = expand::lookup(vm, name)?.ok_or_else(|| error::unbound(name))?;
                Ok((procedure, Value::place_all(vm, &arguments)?))
            })?;
            let result = vm.call(procedure, &arguments).map_err(Fault::halt)?;
            vm.on_large_stack(|vm| Value::copy_of(vm, result))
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
        let value = value.into();
        self.bind(name, |vm| value.place(vm))
    }

    /// Defines `name` as a procedure that calls `body`, which may hold the host's state.
    ///
    /// `body` checks its own arguments. An error that it returns is raised as `&assertion`, or as
    /// `&implementation-restriction` if it is a [`numtower::Error`] of that kind. If it panics, the
    /// evaluation ends with [`ErrorKind::HostPanic`], which Scheme cannot handle. It cannot call
    /// back into this engine, and is dropped with it.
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
        let panicked = self.host_panicked.clone();
        self.bind(name, |vm| {
            host::procedure(vm, name, Box::new(body), panicked)
        })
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

    fn bind(
        &mut self,
        name: &str,
        make: impl FnOnce(&mut Vm) -> Result<heap::Value, Fault>,
    ) -> Result<(), Error> {
        self.enter(|vm| {
            vm.on_large_stack(|vm| {
                let value = make(vm)?;
                expand::define(vm, name, value);
                Ok(())
            })
        })
    }

    /// Runs `source`, and hands the result to `finish` before anything can collect it.
    fn execute<T>(
        &mut self,
        source: Source,
        finish: impl FnOnce(&mut Vm, heap::Value) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        self.admit_code()?;
        self.enter(|vm| {
            let thunk = vm.on_large_stack(|vm| {
                let (_, forms) = source.expand(vm)?;
                optimize::prepare(vm, forms)
            })?;
            let result = vm.call(thunk, &[]).map_err(Fault::halt)?;
            vm.on_large_stack(|vm| finish(vm, result))
        })
    }

    /// Holds the host to its promise of a single program, on which generated code relies.
    fn admit_code(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.has_code, true) && self.vm.options.single_program {
            let refusal = Fault::restriction("this engine was built for a single program");
            return Err(Error::from_fault(&self.vm, refusal));
        }
        Ok(())
    }

    /// Runs `work` under this engine's limits, and flushes what it wrote.
    fn enter<T>(&mut self, work: impl FnOnce(&mut Vm) -> Result<T, Fault>) -> Result<T, Error> {
        let interrupter = self.interrupter();
        let vm = &mut *self.vm;
        vm.position = Position::NONE;
        let outcome =
            numtower::with_max_bits(vm.options.integer_bits(), || interrupter.watch(|| work(vm)));
        let outcome = outcome.map_err(|fault| Error::from_fault(vm, fault));
        let mut outcome = match (outcome, vm.ports.flush()) {
            (outcome, Ok(())) => outcome,
            // The first failure is the one to report, but a clean exit must not hide lost output.
            (Err(error), Err(_)) if error.kind() != ErrorKind::Exit(0) => Err(error),
            (_, Err(halt)) => Err(Error::from_fault(vm, Fault::halt(halt))),
        };
        // Work that ran no code has had no chance to collect.
        if vm.heap.wants_collection()
            && let Err(fault) = vm.on_large_stack(Vm::safepoint_without_frames)
        {
            outcome = outcome.and(Err(Error::from_fault(vm, fault)));
        }
        if let Err(error) = &mut outcome {
            if self.host_panicked.take() {
                error.blame_host();
            } else if error.kind() == ErrorKind::Interrupted {
                interrupter.withdraw();
            }
        }
        outcome
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").finish_non_exhaustive()
    }
}
