//! The rows under `eval` and `load`.

use std::cell::Cell;
use std::path::Path;

use super::Result;
use super::catalog::Entry;
use super::environment::{Bulk, Environment, Top};
use super::library::features;
use super::session::Expander;
use super::syntax::Syntax;
use crate::heap::{Fault, Types, Value};
use crate::machine::Vm;
use crate::primitives::domains::ANY;
use crate::primitives::{Domain, Libraries, Primitive};

const VERSION: Domain = Domain::new("version", "the version 5", Types::FIXNUM)
    .only(|_, value| value.as_fixnum() == Some(5));
const R5RS: Libraries = Libraries::RNRS_R5RS.and(Libraries::SCHEME_R5RS);

pub const ROWS: &[Primitive] = &[
    Primitive::new(
        "%eval",
        Libraries::NONE,
        &[ANY, ANY, ANY],
        Types::PROCEDURE,
        "A thunk that evaluates a datum or, given the name of a file, the bytes of that file.",
        compile,
    )
    .reentrant(),
    Primitive::new(
        "%next-stage",
        Libraries::NONE,
        &[ANY, ANY],
        Types::PROCEDURE,
        "A thunk that evaluates the rest of a source, given its environment and its forms.",
        super::stages::next_stage,
    )
    .reentrant(),
    Primitive::new(
        "%file-to-load",
        Libraries::NONE,
        &[Domain::new("filename", "a string", Types::STRING)],
        Types::STRING,
        "The name of the file that load should read.",
        |vm, a| file_to_load(vm, a[0]),
    ),
    Primitive::new(
        "environment",
        Libraries::RNRS_EVAL.and(Libraries::SCHEME_EVAL),
        &[],
        Types::OTHER,
        "A new environment for eval, with what the import sets give.",
        environment,
    )
    .rest(Domain::new("import-set", "an import set", Types::PAIR))
    .reentrant(),
    Primitive::new(
        "interaction-environment",
        Libraries::SCHEME_REPL.and(Libraries::SCHEME_R5RS),
        &[],
        Types::OTHER,
        "The environment of the program or the REPL, with (numtower) behind it.",
        |vm, _| {
            let top = vm.persistent_environment();
            vm.front[top].open_to_interaction();
            Ok(top.ticket())
        },
    ),
    Primitive::new(
        "scheme-report-environment",
        R5RS,
        &[VERSION],
        Types::OTHER,
        "A new environment for eval, with the keywords and procedures of R5RS.",
        |vm, _| Ok(r5rs_environment(vm, |_| true)),
    ),
    Primitive::new(
        "null-environment",
        R5RS,
        &[VERSION],
        Types::OTHER,
        "A new environment for eval, with only the keywords of R5RS.",
        |vm, _| Ok(r5rs_environment(vm, Entry::is_syntax)),
    ),
    Primitive::new(
        "features",
        Libraries::SCHEME_BASE,
        &[],
        Types::PAIR,
        "The feature identifiers that cond-expand takes to be true.",
        |vm, _| {
            let features: Vec<_> = features().map(|name| vm.symbol(&name)).collect();
            Ok(vm.heap.list(&features))
        },
    ),
];

fn compile(vm: &mut Vm, arguments: &[Value]) -> Result<Value> {
    let (source, file) = (arguments[0], arguments[2].to_text());
    let Some(top) = Top::of_ticket(arguments[1]) else {
        let who = if file.is_some() { "load" } else { "eval" };
        return Err(Fault::assertion("not an environment")
            .with(&[arguments[1]])
            .by(who));
    };
    let who = if file.is_some() { "" } else { "eval" };
    let code = Expander::code(vm, |expander| {
        let Some(path) = file else {
            expander.exposed = Some(source);
            return expander.top_level(vec![Syntax::datum(source, expander.vm.position)], top);
        };
        let bytes = source.as_bytevector().unwrap_or_default();
        let bytes: Vec<_> = bytes.iter().map(Cell::get).collect();
        let forms = expander.read_bytes(Path::new(&path), &bytes, false)?;
        expander.source(forms, top)
    });
    let thunk = code.and_then(|code| (vm.front.compiler.prepare)(vm, code));
    thunk.map_err(|fault| fault.by(who))
}

/// Some Schemes look beside the file that has the call, and some supply the extension.
fn file_to_load(vm: &mut Vm, name: Value) -> Result<Value> {
    let text = name.to_text().unwrap_or_default();
    let caller = vm.sources.containing(vm.position);
    let beside = caller.and_then(|source| source.path.as_deref()?.parent());
    let directories = std::iter::once(Path::new("")).chain(beside);
    let found = directories
        .flat_map(|directory| [directory.join(&text), directory.join(format!("{text}.scm"))])
        .find(|path| vm.options.allow_files && path.exists() && !path.is_dir());
    found.map_or(Ok(name), |path| vm.heap.text(&path.to_string_lossy()))
}

fn environment(vm: &mut Vm, sets: &[Value]) -> Result<Value> {
    let sets: Vec<_> = sets
        .iter()
        .map(|&set| Syntax::datum(set, vm.position))
        .collect();
    let top = Expander::session(vm, |expander| expander.new_environment(&sets))?;
    Ok(top.ticket())
}

fn r5rs_environment(vm: &mut Vm, wanted: fn(&Entry) -> bool) -> Value {
    let mut bulk = Bulk::of(Libraries::SCHEME_R5RS);
    let unwanted = bulk.entries(vm).filter(|entry| !wanted(entry));
    bulk.except = unwanted.map(|entry| entry.name).collect();
    let mut environment = Environment::default();
    environment.import_bulk(bulk);
    vm.add_environment(environment).ticket()
}
