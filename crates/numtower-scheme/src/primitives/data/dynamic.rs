//! The dynamic environment. `Vm::dynamic` is the empty list, or a pair of the list of exception
//! handlers and a list of parameter bindings, `(key . value)`, with no key twice.

use super::table::*;
use crate::heap::Position;

rows! {
    "%handlers" NONE () -> LIST,
        "The exception handlers in force, innermost first." |vm, _| Ok(halves(vm).0);
    "%set-handlers!" NONE (LIST) -> OTHER,
        "Replaces the handlers, and keeps the parameter bindings."
        |vm, a| install(vm, a[0], halves(vm).1);
    "%parameter-value" NONE (ANY ANY) -> ANY,
        "The value bound to a key, or else a default." |vm, a| Ok(bound(vm, a[0]).unwrap_or(a[1]));
    "%bind-parameter!" NONE (ANY ANY) -> OTHER,
        "Binds a key to a value, until the dynamic environment is next replaced." bind;
    "%parameter?" NONE (ANY) -> BOOLEAN,
        "Whether obj is named as the prelude's parameter objects are." is_parameter;
    "%position" NONE () -> OTHER,
        "The place in the program that an error would be reported at."
        |vm, _| Ok(vm.position.ticket());
    "%set-position!" NONE (ANY) -> OTHER,
        "Goes back to a place that %position gave."
        |vm, a| { vm.position = Position::of_ticket(a[0]); Ok(Value::UNSPECIFIED) };
    "%complain" NONE (SYMBOL STRING ..ANY) -> NONE,
        "Raises an &assertion condition on behalf of a procedure of the prelude."
        |vm, a| Err(Fault::assertion(a[1].text()).with(&a[2..]).by(a[0].name(vm)));
}

fn halves(vm: &Vm) -> (Value, Value) {
    vm.dynamic.as_pair().unwrap_or((Value::NULL, Value::NULL))
}

fn install(vm: &mut Vm, handlers: Value, bindings: Value) -> Outcome {
    vm.dynamic = vm.heap.cons(handlers, bindings);
    Ok(Value::UNSPECIFIED)
}

pub fn bound(vm: &Vm, key: Value) -> Option<Value> {
    let mut bindings = halves(vm).1.cars().filter_map(Value::as_pair);
    bindings
        .find(|binding| binding.0 == key)
        .map(|binding| binding.1)
}

/// Drops the binding that this one hides, so that deep recursion does not slow every lookup.
fn bind(vm: &mut Vm, a: &[Value]) -> Outcome {
    let (handlers, mut bindings) = halves(vm);
    if bound(vm, a[0]).is_some() {
        let others = bindings
            .cars()
            .filter(|binding| binding.as_pair().is_some_and(|(key, _)| key != a[0]));
        bindings = others.fold(Value::NULL, |rest, binding| vm.heap.cons(binding, rest));
    }
    let binding = vm.heap.cons(a[0], a[1]);
    let bindings = vm.heap.cons(binding, bindings);
    install(vm, handlers, bindings)
}

fn is_parameter(vm: &mut Vm, a: &[Value]) -> Outcome {
    const NAMES: [&str; 4] = [
        "parameter",
        "current-input-port",
        "current-output-port",
        "current-error-port",
    ];
    let name = Some(a[0])
        .filter(|&object| PROCEDURE.contains(vm, object))
        .and_then(|object| object.procedure_name(&vm.symbols));
    Ok(name.is_some_and(|name| NAMES.contains(&name)).into())
}
