//! Compound conditions, raising them, and what is said when nothing handles one.

use super::condition_types::{component, descriptor, known, simple};
use super::lists;
use super::records::{self, RTD, is_built_in, is_instance};
use super::table::*;
use crate::heap::records::COMPOUND_TAG;
use crate::heap::{Halt, Violation};
use crate::io::{abbreviated, abbreviated_display};
use crate::platform::{CallerFrame, Transfer};

/// Its fields are its components, all of them simple.
/// An uncaught error shows no more irritants than this.
const IRRITANTS_SHOWN: usize = 12;

pub const CONDITION: Domain =
    Domain::new("condition", "a condition", Types::RECORD).only(is_condition);
const WHO: Domain = Domain::new(
    "who",
    "a symbol, a string or #f",
    Types::SYMBOL.or(Types::STRING).or(Types::FALSE),
);
const MESSAGE: Domain = Domain {
    name: "message",
    ..STRING
};
const IRRITANT: Domain = Domain {
    name: "irritant",
    ..ANY
};

const VIOLATIONS: [(Violation, &str); 5] = [
    (Violation::Assertion, "&assertion"),
    (Violation::Restriction, "&implementation-restriction"),
    (Violation::Undefined, "&undefined"),
    (Violation::Lexical, "&lexical"),
    (Violation::Syntax, "&syntax"),
];

rows! {
    "raise" SCHEME_BASE|RNRS_EXCEPTIONS (ANY) -> NONE,
        "Calls the current exception handler on obj. The handler must not return."
        |_, a| Err(Fault::raise(a[0]));
    "r6rs:error" RNRS_BASE (WHO MESSAGE ..IRRITANT) -> NONE,
        "Raises an &error condition." |vm, a| raise(vm, "&error", a[0], a[1], &a[2..]);
    "r7rs:error" SCHEME_BASE (ANY ..IRRITANT) -> NONE,
        "Raises an error with a message and irritants. A symbol or #f before the message is who."
        error;
    "assertion-violation" RNRS_BASE (WHO MESSAGE ..IRRITANT) -> NONE,
        "Raises an &assertion condition." |vm, a| raise(vm, "&assertion", a[0], a[1], &a[2..]);
    "%assertion-failed" NONE (ANY) -> NONE,
        "Says that the expression of an assert was false."
        |_, a| Err(Fault::assertion("assertion failed").with(a).by("assert"));

    "condition" RNRS_CONDITIONS (..CONDITION) -> RECORD,
        "A condition with the components of all the conditions." compound;
    "condition?" RNRS_CONDITIONS (ANY) -> BOOLEAN,
        "Whether obj is a condition." |vm, a| Ok(is_condition(vm, a[0]).into());
    "simple-conditions" RNRS_CONDITIONS (CONDITION) -> LIST,
        "The components of condition." |vm, a| { let parts = components(vm, a[0]); lists::list_of(vm, parts.into_iter()) };
    "error-object?" SCHEME_BASE (ANY) -> BOOLEAN,
        "Whether obj is a condition, such as error raises." |vm, a| Ok(is_condition(vm, a[0]).into());
    "error-object-message" SCHEME_BASE (CONDITION) -> ANY,
        "The message of condition, or an empty string."
        |vm, a| content(vm, a[0], "&message").map_or_else(|| vm.heap.text(""), Ok);
    "error-object-irritants" SCHEME_BASE (CONDITION) -> ANY,
        "The list of the irritants of condition."
        |vm, a| Ok(content(vm, a[0], "&irritants").unwrap_or(Value::NULL));
    "read-error?" SCHEME_BASE (ANY) -> BOOLEAN,
        "Whether obj says that read met malformed text."
        |vm, a| Ok(component(vm, a[0], "&lexical").is_some().into());
    "file-error?" SCHEME_BASE (ANY) -> BOOLEAN,
        "Whether obj says that a file could not be opened or deleted."
        |vm, a| Ok(component(vm, a[0], "&i/o-filename").is_some().into());

    "%condition-type" NONE (SYMBOL) -> RECORD,
        "The standard condition type of this name."
        |vm, a| { let name = a[0].name(vm).to_owned(); descriptor(vm, &name) };
    "%check-condition-type" NONE (SYMBOL ANY) -> RECORD,
        "Returns obj, which must be a condition type." check_type;
    "%condition-component" NONE (ANY ANY) -> RECORD|FALSE,
        "The first component of obj that is of a type, or #f."
        |vm, a| Ok(find(vm, a[0], a[1]).unwrap_or(Value::FALSE));
    "%fault-condition" NONE (SYMBOL ANY ANY ANY) -> RECORD,
        "The condition for a fault's kind, who, message and irritants." of_fault;
    "%handler-returned" NONE (ANY) -> RECORD,
        "The condition for a handler that returned when obj was raised." handler_returned;
}

fn is_condition(vm: &Vm, object: Value) -> bool {
    is_built_in(vm, object, COMPOUND_TAG)
        || known(vm, "&condition").is_some_and(|rtd| is_instance(object, rtd))
}

fn components(vm: &Vm, condition: Value) -> Vec<Value> {
    match condition.as_record() {
        Some(slots) if is_built_in(vm, condition, COMPOUND_TAG) => {
            slots[1..].iter().map(Slot::get).collect()
        }
        _ => vec![condition],
    }
}

/// The first component of `object` that is of type `rtd`.
pub fn find(vm: &Vm, object: Value, rtd: Value) -> Option<Value> {
    components(vm, object)
        .into_iter()
        .find(|&component| is_instance(component, rtd))
}

/// The one field of a standard type.
fn content(vm: &Vm, condition: Value, name: &str) -> Option<Value> {
    component(vm, condition, name).map(|component| component.field(1))
}

fn compound(vm: &mut Vm, conditions: &[Value]) -> Outcome {
    let mut all = Vec::new();
    for &condition in conditions {
        all.extend(components(vm, condition));
        vm.heap.check_room(all.len() + 1, size_of::<Value>())?;
    }
    Ok(records::make_built_in(vm, COMPOUND_TAG, &all))
}

fn check_type(vm: &mut Vm, a: &[Value]) -> Outcome {
    let root = descriptor(vm, "&condition")?;
    if RTD.contains(vm, a[1]) && records::extends(a[1], root) {
        Ok(a[1])
    } else {
        Err(not("a condition type", a[1]).by(a[0].name(vm)))
    }
}

/// A condition of `kinds`, with who (unless that is #f), a message and a list of irritants.
pub fn explained(
    vm: &mut Vm,
    kinds: &[Value],
    who: Value,
    message: Value,
    irritants: Value,
) -> Outcome {
    let mut all = kinds.to_vec();
    if who.is_true() {
        all.push(simple(vm, "&who", &[who])?);
    }
    all.push(simple(vm, "&message", &[message])?);
    all.push(simple(vm, "&irritants", &[irritants])?);
    compound(vm, &all)
}

fn raise(vm: &mut Vm, kind: &str, who: Value, message: Value, irritants: &[Value]) -> Outcome {
    let (kind, irritants) = (simple(vm, kind, &[])?, vm.heap.list(irritants));
    Err(Fault::raise(explained(
        vm,
        &[kind],
        who,
        message,
        irritants,
    )?))
}

fn error(vm: &mut Vm, a: &[Value]) -> Outcome {
    let names_who = Types::of(a[0]).within(Types::SYMBOL | Types::FALSE);
    match a.get(1) {
        Some(&message) if names_who && message.as_string().is_some() => {
            raise(vm, "&error", a[0], message, &a[2..])
        }
        _ => raise(vm, "&error", Value::FALSE, a[0], &a[1..]),
    }
}

fn of_fault(vm: &mut Vm, a: &[Value]) -> Outcome {
    let found = VIOLATIONS
        .into_iter()
        .find(|(violation, _)| violation.name() == a[0].name(vm));
    let (violation, name) = found.ok_or_else(|| not("a kind of fault", a[0]))?;
    let form_and_subform = [a[3].cars().next().unwrap_or(Value::FALSE), Value::FALSE];
    let kind = simple(
        vm,
        name,
        if violation == Violation::Syntax {
            &form_and_subform
        } else {
            &[]
        },
    )?;
    explained(vm, &[kind], a[1], a[2], a[3])
}

fn handler_returned(vm: &mut Vm, a: &[Value]) -> Outcome {
    let kind = simple(vm, "&non-continuable", &[])?;
    let message = format!(
        "an exception handler returned, but this cannot be continued: {}",
        describe(vm, a[0])
    );
    let message = vm.heap.text(&message)?;
    explained(vm, &[kind], Value::FALSE, message, Value::NULL)
}

/// `(%uncaught obj)` stops the program, because nothing handles obj.
pub fn uncaught(vm: &mut Vm, caller: &mut CallerFrame) -> Result<Transfer, Fault> {
    let raised = vm.arguments.values()[0];
    let violation = VIOLATIONS
        .into_iter()
        .find(|(_, name)| component(vm, raised, name).is_some());
    let prefix = if content(vm, raised, "&message").is_some() {
        ""
    } else {
        "uncaught exception: "
    };
    Err(Fault::halt(Halt::Uncaught {
        violation: violation.map(|(violation, _)| violation),
        message: format!("{prefix}{}", describe(vm, raised)),
        position: vm.position,
        chain: vm.chain_of_calls(caller.link),
        object: Some(raised),
    }))
}

/// `who: message: irritant ...`, or the raised object itself if it has no message.
fn describe(vm: &Vm, object: Value) -> String {
    let Some(message) = content(vm, object, "&message") else {
        return abbreviated(vm.view(), object);
    };
    let who = content(vm, object, "&who");
    let mut text = who.map_or_else(String::new, |who| {
        abbreviated_display(vm.view(), who) + ": "
    });
    text += abbreviated_display(vm.view(), message).trim_end();
    let irritants = content(vm, object, "&irritants").unwrap_or(Value::NULL);
    if irritants.as_pair().is_some() && !text.ends_with([':', '=', '-', '.', '!', '?']) {
        text.push(':');
    }
    for (index, irritant) in irritants.cars().take(IRRITANTS_SHOWN + 1).enumerate() {
        text.push(' ');
        text += &if index < IRRITANTS_SHOWN {
            abbreviated(vm.view(), irritant)
        } else {
            "...".into()
        };
    }
    text
}
