//! From syntax to the core language.
//!
//! Hygiene is by renaming (Clinger and Rees, *Macros That Work*): each identifier that a macro
//! inserts becomes a fresh alias, which means what the original meant where the macro was defined
//! unless the expansion binds it. That serves `syntax-rules` (`rules/`) and transformers that are
//! procedures (`procedural/`) alike. The heap is held throughout, so nothing moves and source can
//! stay as the reader left it.

pub mod ast;
mod body;
mod catalog;
mod deferring;
mod environment;
mod eval;
mod expression;
mod foreign;
mod forms;
mod library;
mod prelude;
mod procedural;
mod renaming;
mod rules;
mod scope;
mod session;
mod stages;
mod syntax;
mod tables;
mod unbound;

pub use catalog::{Export, exports};
pub use tables::{Compiler, Front};
pub use unbound::unbound_message;

use crate::heap::{Fault, Value};
use crate::machine::Vm;
use crate::read::{Dialect, SourceId};
use ast::Expr;
use environment::Environment;
use scope::Binding;
use session::Expander;
use syntax::Id;
use tables::SetAside;

type Result<T> = std::result::Result<T, Fault>;

/// Expands a whole program, in a fresh environment that becomes the persistent one.
pub fn program(vm: &mut Vm, source: SourceId) -> Result<Vec<Expr>> {
    let environment = Environment::for_program(vm.front.hosted.clone());
    let top = vm.add_environment(environment);
    vm.front.persistent = Some(top);
    vm.front.libraries.start_program(&vm.sources.get(source));
    interaction(vm, source)
}

/// Expands `source` in the persistent environment.
pub fn interaction(vm: &mut Vm, source: SourceId) -> Result<Vec<Expr>> {
    let top = vm.persistent_environment();
    Expander::code(vm, |expander| {
        let forms = expander.read(source, Dialect::default())?;
        expander.source(forms, top)
    })
}

/// Runs `work`, which expands code that will never run, and forgets what that defined and imported.
pub fn tentatively<T>(vm: &mut Vm, work: impl FnOnce(&mut Vm) -> T) -> T {
    let persistent = vm.persistent_environment();
    let copy = vm.add_environment(vm.front[persistent].clone());
    let libraries = std::mem::take(&mut vm.front.libraries);
    vm.front.set_aside = Some(SetAside {
        persistent,
        copy,
        libraries,
    });
    let result = work(vm);
    let front = &mut *vm.front;
    let aside = front.set_aside.take().expect("it was set above");
    front[persistent] = std::mem::take(&mut front[aside.copy]);
    (front.persistent, front.libraries) = (Some(persistent), aside.libraries);
    result
}

/// The value of a row or a prelude definition.
pub fn system_value(vm: &mut Vm, full_name: &str) -> Result<Value> {
    Expander::session(vm, |expander| {
        let reference = expander.system_variable(full_name)?;
        expander.evaluate(&reference)
    })
}

/// The value of a variable of the persistent environment, if it has one.
pub fn lookup(vm: &mut Vm, name: &str) -> Result<Option<Value>> {
    let (top, id) = (vm.persistent_environment(), vm.intern(name));
    match vm.front[top].find(vm, Id::Symbol(id)) {
        Some(Binding::Global(global)) => Ok(global.get()),
        Some(Binding::Builtin(entry)) if !entry.is_syntax() => {
            Expander::session(vm, |expander| expander.builtin_value(entry).map(Some))
        }
        _ => Ok(None),
    }
}

/// Defines a variable in the persistent environment, and for later programs.
pub fn define(vm: &mut Vm, name: &str, value: Value) {
    let (top, symbol) = (vm.persistent_environment(), vm.intern(name));
    let global = vm.own_global(top, Id::Symbol(symbol), symbol);
    vm.front[top].define(Id::Symbol(symbol), Binding::Global(global));
    vm.front.hosted.insert(symbol, global);
    vm.define(global, value);
}

/// Every name that means something in the persistent environment, in order.
pub fn visible_names(vm: &mut Vm) -> Vec<String> {
    let top = vm.persistent_environment();
    let mut names: Vec<_> = vm.front[top].names(vm).map(str::to_owned).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The built-in procedure or keyword that `name` means in the persistent environment.
pub fn meaning(vm: &mut Vm, name: &str) -> Option<Export> {
    let (top, symbol) = (vm.persistent_environment(), vm.symbols.intern(name));
    match vm.front[top].find(vm, Id::Symbol(symbol))? {
        Binding::Builtin(entry) => Some(entry.export()),
        _ => None,
    }
}
