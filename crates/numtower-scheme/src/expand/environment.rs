//! The top level of a program, a library, the REPL or `eval`.

use rustc_hash::FxHashMap;

use super::catalog::{self, Entry, R6RS, R7RS};
use super::scope::{BYTES_PER_BINDING, Binding};
use super::stages::Loading;
use super::syntax::Id;
use super::tables::trace_variables;
use crate::heap::{Issuer, Reached, Ref, Symbol, Tracer, Value};
use crate::machine::{Global, Vm};
use crate::primitives::Libraries;

/// An environment of the engine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Top(pub(super) u32);

impl Top {
    /// The environment as programs have it.
    pub fn ticket(self) -> Value {
        Issuer::Environment.ticket(self.0)
    }

    pub fn of_ticket(ticket: Value) -> Option<Top> {
        Some(Top(Issuer::Environment.number(ticket)? as u32))
    }
}

/// All that a built-in library exports, with exceptions. The names are never listed, so importing
/// one costs nothing.
#[derive(Clone, PartialEq)]
pub struct Bulk {
    pub libraries: Libraries,
    pub except: Vec<&'static str>,
}

#[derive(Clone, Default)]
pub struct Environment {
    definitions: FxHashMap<Id, Binding>,
    /// What later stages of a source are expected to define, and nothing has defined yet.
    foreseen: FxHashMap<Id, Binding>,
    /// What was imported by name, or from a library that is not built in.
    imports: FxHashMap<Symbol, Binding>,
    bulk: Vec<Bulk>,
    /// What the host has defined. It hides nothing but the names of `(numtower)`.
    hosted: FxHashMap<Symbol, Ref<Global>>,
    /// Its variables, with those that code refers to and nothing has defined yet. It keeps none.
    globals: FxHashMap<Id, Ref<Global>>,
    /// Whether it has `(numtower)` only until it imports a base library, as a program does at its start.
    pub provisional: bool,
    /// Whether a name may be imported again with another meaning.
    interactive: bool,
    /// Whether later input may redefine what code in it refers to.
    pub expects_more: bool,
    pub loading: Loading,
}

impl Bulk {
    pub fn of(libraries: Libraries) -> Bulk {
        let except = Vec::new();
        Bulk { libraries, except }
    }

    pub fn find(&self, vm: &Vm, name: &str) -> Option<&'static Entry> {
        if self.except.contains(&name) {
            None
        } else if self.libraries == Libraries::NUMTOWER {
            Entry::by_default(name, vm.options.generic)
        } else {
            Entry::named(name).find(|entry| entry.libraries().meets(self.libraries))
        }
    }

    pub fn entries(&self, vm: &Vm) -> impl Iterator<Item = &'static Entry> {
        catalog::names().filter_map(|name| self.find(vm, name))
    }

    /// Where built-in libraries disagree, the more specific wins.
    fn rank(&self) -> u8 {
        match self.libraries {
            Libraries::NUMTOWER => 0,
            standard if standard.meets(R6RS.and(R7RS)) => 1,
            _ => 2,
        }
    }
}

impl Environment {
    pub fn for_program(hosted: FxHashMap<Symbol, Ref<Global>>) -> Environment {
        Environment {
            hosted,
            bulk: vec![Bulk::of(Libraries::NUMTOWER)],
            provisional: true,
            ..Environment::default()
        }
    }

    /// Lets every name that means nothing else have its meaning in `(numtower)`.
    pub fn open_to_interaction(&mut self) {
        (self.provisional, self.interactive, self.expects_more) = (false, true, true);
        self.import_bulk(Bulk::of(Libraries::NUMTOWER));
    }

    pub fn before_base_import(&mut self) {
        if std::mem::take(&mut self.provisional) {
            self.bulk
                .retain(|bulk| bulk.libraries != Libraries::NUMTOWER);
        }
    }

    pub fn import_bulk(&mut self, bulk: Bulk) {
        self.bulk.retain(|earlier| *earlier != bulk);
        self.bulk.push(bulk);
    }

    /// Refuses a name that an earlier import gave another meaning.
    pub fn import(&mut self, name: Symbol, binding: Binding) -> bool {
        if self.interactive {
            self.definitions.remove(&Id::Symbol(name));
        }
        let earlier = self.imports.insert(name, binding.clone());
        self.interactive || earlier.is_none_or(|earlier| earlier == binding)
    }

    /// Says whether `id` was defined already.
    pub fn define(&mut self, id: Id, binding: Binding) -> bool {
        self.provisional = false;
        self.foreseen.remove(&id);
        self.definitions.insert(id, binding).is_some()
    }

    pub fn foresee(&mut self, id: Id, binding: Binding) {
        if self.definition(id).is_none() {
            self.foreseen.entry(id).or_insert(binding);
        }
    }

    pub fn foreseen(&self, id: Id) -> Option<&Binding> {
        self.foreseen.get(&id)
    }

    pub fn definition(&self, id: Id) -> Option<&Binding> {
        self.definitions.get(&id)
    }

    pub fn find(&self, vm: &Vm, id: Id) -> Option<Binding> {
        match (self.definition(id), id) {
            (None, Id::Symbol(symbol)) => self.imports.get(&symbol).cloned().or_else(|| {
                match (
                    self.best_offer(vm, vm.symbols.name(symbol)),
                    self.hosted.get(&symbol),
                ) {
                    (None | Some((0, _)), Some(&global)) => Some(Binding::Global(global)),
                    (offer, _) => offer.map(|(_, entry)| Binding::Builtin(entry)),
                }
            }),
            (definition, _) => definition.cloned(),
        }
    }

    /// What the built-in libraries that were imported whole make of `name`.
    pub fn builtin(&self, vm: &Vm, name: &str) -> Option<&'static Entry> {
        self.best_offer(vm, name).map(|(_, entry)| entry)
    }

    fn best_offer(&self, vm: &Vm, name: &str) -> Option<(u8, &'static Entry)> {
        let offers = self.bulk.iter();
        let offers = offers.filter_map(|bulk| Some((bulk.rank(), bulk.find(vm, name)?)));
        offers.reduce(|earlier, later| {
            if earlier.0 > later.0 {
                earlier
            } else if (earlier.0, later.0) == (1, 1) && !std::ptr::eq(earlier.1, later.1) {
                (1, Entry::serving_both_standards(name).unwrap_or(later.1))
            } else {
                later
            }
        })
    }

    /// The name under which `global` is one of its own variables.
    pub fn name_of(&self, global: Ref<Global>) -> Option<Id> {
        let mut globals = self.globals.iter();
        globals.find_map(|(&id, &own)| (own == global).then_some(id))
    }

    /// Every name that means something here, some more than once.
    pub fn names<'a>(&'a self, vm: &'a Vm) -> impl Iterator<Item = &'a str> {
        let defined = self.definitions.keys().filter_map(|id| match id {
            Id::Symbol(symbol) => Some(symbol),
            Id::Alias(_) => None,
        });
        let listed = defined.chain(self.imports.keys()).chain(self.hosted.keys());
        let built_in = self.bulk.iter().flat_map(|bulk| bulk.entries(vm));
        listed
            .map(|&symbol| &**vm.symbols.name(symbol))
            .chain(built_in.map(|entry| entry.name))
    }

    /// Any input can name a symbol's definition, but that of an alias is lost with the alias.
    pub fn trace(&self, tracer: &mut Tracer) {
        for (id, binding) in self.definitions.iter().chain(&self.foreseen) {
            if let Id::Symbol(_) = id {
                tracer.keep(id.ticket());
            }
            tracer.keep_if(id.ticket(), binding.ticket());
        }
        for (&name, binding) in &self.imports {
            tracer.keep(name.into());
            tracer.keep(binding.ticket());
        }
        trace_variables(&self.hosted, tracer);
    }

    pub fn sweep(&mut self, reached: &Reached) {
        for bindings in [&mut self.definitions, &mut self.foreseen] {
            bindings.retain(|id, _| reached.has(id.ticket()));
        }
        (self.globals).retain(|id, it| reached.has(id.ticket()) && it.arena().was_reached());
    }

    pub fn bytes(&self) -> usize {
        let names = self.definitions.len() + self.foreseen.len() + self.imports.len();
        let exceptions = self.bulk.iter().map(|bulk| size_of_val(&bulk.except[..]));
        size_of::<Environment>()
            + 2 * (names + self.hosted.len() + self.globals.len()) * BYTES_PER_BINDING
            + exceptions.sum::<usize>()
    }
}

impl Vm {
    pub(super) fn persistent_environment(&mut self) -> Top {
        let top = self.front.persistent.unwrap_or_else(|| {
            let mut environment = Environment::default();
            environment.open_to_interaction();
            environment.expects_more = !self.options.single_program;
            self.add_environment(environment)
        });
        *self.front.persistent.insert(top)
    }

    /// The variable that a definition of `id` in `top` has, or will have.
    pub(super) fn own_global(&mut self, top: Top, id: Id, name: Symbol) -> Ref<Global> {
        let known = self.front[top].globals.get(&id).copied();
        let global = known.unwrap_or_else(|| {
            let arena = self.heap.arenas.open();
            let global = self.new_global(name, top.ticket(), arena);
            self.heap.charge_arena(arena);
            self.front[top].globals.insert(id, global);
            global
        });
        self.heap.protect(global.arena().ticket());
        global
    }
}
