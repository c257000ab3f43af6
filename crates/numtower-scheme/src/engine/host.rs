//! Rust closures as Scheme procedures.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use smallvec::SmallVec;

use super::requests::Shared;
use super::{Context, Converter, Error, FromArguments, IntoScheme, Procedure};
use crate::expand::ast::{Clause, Expr, Lambda, Variable};
use crate::heap::{Fault, Halt, Heap, OutOfMemory, Position, Types, Value};
use crate::machine::Vm;
use crate::optimize;
use crate::platform::{CallerFrame, Transfer};
use crate::primitives::domains::ANY;
use crate::primitives::{Body, Libraries, Primitive};

/// What a host procedure can fail with: any error, or a string by way of `.into()`.
pub type HostError = Box<dyn std::error::Error>;

/// What an object of the host's is taken to cost, beside its own size.
const BYTES_PER_OBJECT: usize = 128;

/// Something of the host's that the heap holds.
pub struct Owned(Option<Rc<dyn Any>>);

impl Owned {
    pub fn give<T: Any>(object: Rc<T>, heap: &mut Heap) -> Value {
        let owned = Box::new(Owned(Some(object)));
        heap.foreign_of_size(owned, BYTES_PER_OBJECT + size_of::<T>())
    }

    #[inline]
    pub fn take<T: Any>(value: Value) -> Option<Rc<T>> {
        value.as_foreign::<Owned>()?.0.clone()?.downcast().ok()
    }
}

/// A panic cannot be let into the collector, and there is nobody to tell but the panic hook.
impl Drop for Owned {
    fn drop(&mut self) {
        _ = catch_unwind(AssertUnwindSafe(|| self.0 = None));
    }
}

type Glue = dyn Fn(&mut Context<'_>, &[Value]) -> Result<Value, HostError>;

struct HostProcedure {
    name: String,
    /// Whether its arguments come in a list.
    is_variadic: bool,
    body: Box<Glue>,
    shared: Rc<Shared>,
}

/// It is in no section of the table, so no program can name it.
static CALL_HOST: Primitive = Primitive::with_body(
    "%call-host",
    Libraries::NONE,
    &[],
    Types::ANY,
    "Calls a host procedure with the other arguments.",
    Body::Control(call_host),
)
.rest(ANY);

impl Converter<'_> {
    pub(super) fn procedure<A: FromArguments, T: IntoScheme>(
        &mut self,
        name: &str,
        body: impl Fn(&mut Context<'_>, A) -> Result<T, HostError> + 'static,
    ) -> Result<Procedure, Error> {
        let host = HostProcedure {
            name: name.to_owned(),
            is_variadic: A::COUNT.is_none(),
            body: Box::new(move |context, arguments| {
                let arguments = A::take(arguments, &mut context.converter())?;
                let result = body(context, arguments)?;
                Ok(context.converter().give(result)?)
            }),
            shared: self.shared.clone(),
        };
        let procedure = close(self.vm, host, A::COUNT);
        let procedure = self.check(procedure)?;
        self.take(procedure)
    }
}

/// Makes `(lambda (argument ...) (%call-host 'host argument ...))`, with a rest list if there is no
/// `count`.
fn close(vm: &mut Vm, host: HostProcedure, count: Option<usize>) -> Result<Value, Fault> {
    let (name, argument) = (vm.symbols.intern(&host.name), vm.symbols.intern("argument"));
    let variable = |_| {
        Rc::new(Variable {
            name: argument,
            position: Position::NONE,
            assigned: Cell::new(false),
        })
    };
    let mut required: Vec<_> = (0..count.unwrap_or(1)).map(variable).collect();
    let mut operands = vec![Expr::Constant(Owned::give(Rc::new(host), &mut vm.heap))];
    operands.extend(
        required
            .iter()
            .map(|it| Expr::Local(it.clone(), Position::NONE)),
    );
    let clause = Clause {
        rest: required.pop_if(|_| count.is_none()),
        required,
        body: Expr::Call(
            Box::new(Expr::Primitive(&CALL_HOST)),
            operands,
            Position::NONE,
        ),
    };
    let (name, clauses) = (Some(name), vec![clause]);
    optimize::close(vm, &Lambda { name, clauses })
}

fn call_host(vm: &mut Vm, caller: &mut CallerFrame) -> Result<Transfer, Fault> {
    let operands = vm.arguments.values();
    let host: Rc<HostProcedure> = Owned::take(operands[0]).expect("`close` put it there");
    let arguments: SmallVec<[Value; 8]> = match host.is_variadic {
        true => operands[1].cars().collect(),
        false => SmallVec::from_slice(&operands[1..]),
    };
    let depth = &host.shared.depth;
    depth.set(depth.get() + 1);
    // The frames below are generated code, which cannot be unwound.
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let mut context = Context::new(vm, &host.shared, &mut caller.link);
        (host.body)(&mut context, &arguments).map_err(|failure| context.fault(failure))
    }));
    depth.set(depth.get() - 1);
    let outcome = outcome.unwrap_or_else(|payload| Err(fault_of_panic(vm, &host.name, payload)));
    let result = outcome.map_err(|fault| fault.by(&host.name))?;
    vm.return_after_safepoint(result, caller)
}

#[cold]
pub fn fault_of_panic(vm: &Vm, who: &str, payload: Box<dyn Any + Send>) -> Fault {
    if payload.is::<OutOfMemory>() {
        return Fault::from_unwinding(payload);
    }
    let message = format!(
        "{who}: the host panicked: {}",
        Fault::panic_message(&*payload)
    );
    Fault::halt(Halt::HostPanic(message, vm.position))
}
