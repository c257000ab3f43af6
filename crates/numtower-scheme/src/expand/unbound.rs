//! What to say about a name that means nothing.

use numtower::{Error, Grammar, Number};

use super::catalog::{Entry, R6RS, R7RS};
use super::environment::{Environment, Top};
use crate::heap::{Cause, Complaint, Fault, Halt, Position, Ref, Violation};
use crate::machine::{Global, Vm};
use crate::primitives::Libraries;
use crate::primitives::numeric::inexact_counterpart;

/// Longer names get no suggestion, since edit distance is quadratic.
const LONGEST_COMPARED: usize = 100;

/// Features that are missing on purpose: each with its names, and the libraries that would hold it.
const UNSUPPORTED: &[(&str, &str, &[&str])] = &[
    (
        "macros that are not written with syntax-rules or syntax-case are",
        "er-macro-transformer ir-macro-transformer sc-macro-transformer rsc-macro-transformer",
        &[],
    ),
    (
        "threads are",
        "make-thread thread-start! thread-join! thread-sleep! thread-yield! current-thread \
         fork-thread call-with-new-thread make-mutex mutex-lock! mutex-unlock! with-mutex \
         make-condition-variable",
        &["(srfi 18)", "(srfi :18)", "(srfi 21)", "(ice-9 threads)"],
    ),
    (
        "a foreign interface is",
        "foreign-procedure foreign-callable foreign-lambda load-shared-object c-lambda \
         define-c-lambda dynamic-link pointer->procedure",
        &["(system foreign)", "(chicken foreign)", "(ffi unsafe)"],
    ),
];

/// The feature that `name` belongs to, with its verb, if that is not supported.
pub fn unsupported_name(name: &str) -> Option<&'static str> {
    let has = |names: &str| names.split(' ').any(|known| known == name);
    UNSUPPORTED
        .iter()
        .find(|entry| has(entry.1))
        .map(|entry| entry.0)
}

/// The same for a library, whose name is in parentheses.
pub fn unsupported_library(name: &str) -> Option<&'static str> {
    UNSUPPORTED
        .iter()
        .find(|entry| entry.2.contains(&name))
        .map(|entry| entry.0)
}

/// The candidate that `name` is most likely a slip for.
fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (name.len() / 3).min(3);
    candidates
        .filter(|other| {
            name.len() <= LONGEST_COMPARED && other.len().abs_diff(name.len()) <= allowed
        })
        .map(|other| match other.eq_ignore_ascii_case(name) {
            true => (0, other),
            false => (strsim::osa_distance(name, other), other),
        })
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, other)| (distance, other.len().abs_diff(name.len()), other))
        .map(|(_, other)| other)
}

/// A hint for someone who asked for a built-in library, in parentheses, that does not exist.
pub fn nearest_library(name: &str) -> String {
    let names = Libraries::ALL.iter().map(|&(_, name)| name);
    match nearest(name.trim_matches(['(', ')']), names) {
        Some(other) => format!("did you mean ({other})?"),
        None => "it is not among those built in".to_owned(),
    }
}

/// The libraries that export `name`: the first of each family.
fn exporters(name: &str) -> Vec<String> {
    let all = Entry::named(name)
        .map(Entry::libraries)
        .fold(Libraries::NONE, Libraries::and);
    let family = |library: Libraries| (library.meets(R6RS), library.meets(R7RS));
    let mut having: Vec<_> = Libraries::ALL
        .iter()
        .filter(|(library, _)| library.meets(all))
        .collect();
    having.dedup_by_key(|(library, _)| family(*library));
    having.iter().map(|(_, name)| format!("({name})")).collect()
}

/// Whether `+` is that of a model whose results are always exact.
fn is_exact_only(vm: &Vm, environment: &Environment) -> bool {
    let exact_models = Libraries::GENERIC_EXACT.and(Libraries::GENERIC_EXACT_ONLY);
    let plus = environment.builtin(vm, "+").map(Entry::libraries);
    plus.is_some_and(|plus| plus.meets(exact_models) && !plus.meets(Libraries::GENERIC_R5RS))
}

fn hint(vm: &Vm, environment: &Environment, global: Ref<Global>) -> Option<String> {
    let name = &**vm.symbols.name(global.name);
    if let Some(feature) = unsupported_name(name) {
        return Some(format!("{feature} not supported"));
    }
    if let Some(advice) = super::foreign::advice_on_keyword(name) {
        return Some(advice.to_owned());
    }
    if let Some(counterpart) = inexact_counterpart(name).filter(|_| is_exact_only(vm, environment))
    {
        return Some(format!(
            "exact arithmetic has no {name}; use {counterpart}, from (numtower inexact)"
        ));
    }
    let mut libraries = exporters(name);
    libraries.extend(vm.front.libraries.exporter(global.name));
    if !libraries.is_empty() {
        return Some(format!("it is in {}", libraries.join(" and ")));
    }
    if name.starts_with(|first: char| first.is_ascii_digit())
        && !name.ends_with(['+', '-'])
        && let Err(error @ Error::Syntax(_)) = Number::parse(name, 10, Grammar::Draft)
    {
        return Some(error.to_string());
    }
    nearest(name, environment.names(vm).filter(|&other| other != name))
        .map(|other| format!("did you mean {other}?"))
}

/// The error for a form whose `operator` means nothing, and whose operands have this `fault`.
pub fn blame_operator(vm: &Vm, operator: Ref<Global>, position: Position, fault: Fault) -> Fault {
    match &*fault.0 {
        Cause::Complaint(Complaint {
            violation: Violation::Syntax,
            ..
        })
        | Cause::Halt(Halt::Uncaught {
            violation: Some(Violation::Syntax),
            ..
        }) => Fault::new(Violation::Syntax, unbound_message(vm, operator)).at(position),
        _ => fault,
    }
}

/// Why `global` has no value, and what might help.
pub fn unbound_message(vm: &Vm, global: Ref<Global>) -> String {
    let name = vm.symbols.name(global.name);
    let Some(top) = Top::of_ticket(global.home()) else {
        return format!("unbound variable {name}");
    };
    let environment = &vm.front[top];
    // Only the name of an alias that was defined can have been forgotten.
    match environment
        .name_of(global)
        .map(|id| environment.definition(id))
    {
        Some(Some(definition)) if definition.is_syntax() => {
            format!("the macro {name} is used before its definition")
        }
        Some(Some(_)) | None => format!("{name} is used before its definition has run"),
        _ if let Some(hint) = hint(vm, environment, global) => {
            format!("unbound variable {name}: {hint}")
        }
        _ => format!("unbound variable {name}"),
    }
}
