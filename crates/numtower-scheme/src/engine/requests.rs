//! What the host can ask of an engine, whether from outside or from within a host procedure.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Converter, Error, FromScheme, IntoArguments, IntoScheme, Source, error, host};
use crate::heap::{Fault, Value};
use crate::{expand, optimize};

/// An [`Engine`](super::Engine), or the [`Context`](super::Context) that stands for one in a host
/// procedure.
pub trait Evaluator: Enter {}

impl<T: Enter> Evaluator for T {}

pub trait Enter {
    fn enter<T>(
        &mut self,
        work: impl FnOnce(&mut Converter<'_>) -> Result<T, Error>,
    ) -> Result<T, Error>;
}

/// What an engine shares with its host procedures.
pub struct Shared {
    /// No other engine has had it.
    pub id: u64,
    /// Whether any code has been submitted, which matters to an engine for a single program.
    has_code: Cell<bool>,
    /// How many host procedures have been called and have not returned.
    pub depth: Cell<usize>,
    /// The prelude's handler for what a call from a host procedure does not handle.
    boundary: OnceCell<Value>,
}

impl Shared {
    pub fn new() -> Rc<Shared> {
        static ENGINES: AtomicU64 = AtomicU64::new(0);
        let (has_code, depth, boundary) = Default::default();
        Rc::new(Shared {
            id: ENGINES.fetch_add(1, Ordering::Relaxed),
            has_code,
            depth,
            boundary,
        })
    }

    #[inline]
    pub fn is_in_host_procedure(&self) -> bool {
        self.depth.get() > 0
    }
}

impl Converter<'_> {
    /// Does `work`, in which the host's conversions may panic and allocation may fail.
    #[inline]
    pub(super) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|payload| {
            let fault = host::fault_of_panic(self.vm, "a conversion", payload);
            Err(self.fail(fault))
        })
    }

    /// Holds the host to its promise of a single program, on which generated code relies.
    #[inline]
    pub(super) fn admit_code(&mut self) -> Result<(), Error> {
        if self.vm.options.single_program && self.shared.has_code.replace(true) {
            return Err(self.fail(Fault::restriction(
                "this engine was built for a single program",
            )));
        }
        Ok(())
    }

    /// Runs `source`. The result is good until more code runs.
    pub(super) fn run(&mut self, source: Source) -> Result<Value, Error> {
        self.admit_code()?;
        let thunk = self.vm.on_large_stack(|vm| {
            let (_, forms) = source.expand(vm)?;
            optimize::prepare(vm, forms)
        });
        let thunk = self.check(thunk)?;
        self.apply(thunk, ())
    }

    pub(super) fn eval<T: FromScheme>(&mut self, source: Source) -> Result<T, Error> {
        let result = self.run(source)?;
        self.take(result)
    }

    #[inline]
    pub(super) fn call<T: FromScheme>(
        &mut self,
        procedure: Value,
        arguments: impl IntoArguments,
    ) -> Result<T, Error> {
        let result = self.apply(procedure, arguments)?;
        self.take(result)
    }

    #[inline]
    fn apply(&mut self, procedure: Value, arguments: impl IntoArguments) -> Result<Value, Error> {
        let dynamic = match self.shared.is_in_host_procedure() {
            true => self.dynamic_for_callback()?,
            false => Value::NULL,
        };
        self.vm.arguments.count = 0;
        arguments.push(self)?;
        let result = self.vm.call_with_buffer(procedure, dynamic);
        self.check(result.map_err(Fault::halt))
    }

    /// The parameter bindings in force, with one handler in place of those beyond the host's frames.
    fn dynamic_for_callback(&mut self) -> Result<Value, Error> {
        let handler = match self.shared.boundary.get() {
            Some(&handler) => handler,
            None => {
                let handler = expand::system_value(self.vm, "%return-to-host");
                let handler = self.check(handler)?;
                *self
                    .shared
                    .boundary
                    .get_or_init(|| self.vm.heap.keep(handler))
            }
        };
        let bindings = self
            .vm
            .dynamic
            .as_pair()
            .map_or(Value::NULL, |(_, bindings)| bindings);
        let handlers = self.vm.heap.list(&[handler]);
        Ok(self.vm.heap.cons(handlers, bindings))
    }

    pub(super) fn variable(&mut self, name: &str) -> Result<Value, Error> {
        let value = expand::lookup(self.vm, name);
        self.check(value.and_then(|value| value.ok_or_else(|| error::unbound(name))))
    }

    pub(super) fn get<T: FromScheme>(&mut self, name: &str) -> Result<T, Error> {
        let value = self.variable(name)?;
        self.take(value)
    }

    pub(super) fn set(&mut self, name: &str, value: impl IntoScheme) -> Result<(), Error> {
        let value = self.give(value)?;
        expand::define(self.vm, name, value);
        Ok(())
    }

    pub(super) fn convert<T: FromScheme>(&mut self, value: impl IntoScheme) -> Result<T, Error> {
        let value = self.give(value)?;
        self.take(value)
    }
}
