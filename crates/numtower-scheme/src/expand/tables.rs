//! What the expander remembers from one input to the next, and how that is freed.
//!
//! Environments, frames and renamings have tickets, and macros and variables have arenas, so the
//! collector frees each when nothing leads to it. An expansion protects those that it meets.

use std::ops::{Index, IndexMut};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Result;
use super::ast::{Expr, Lambda};
use super::environment::{Environment, Top};
use super::library::Registry;
use super::prelude::Prelude;
use super::renaming::Renaming;
use super::scope::{Frame, Scope};
use super::session::Expander;
use crate::heap::{Arena, Issuer, Keeper, Reached, Ref, Symbol, Table, Tracer, Value};
use crate::machine::{Global, Vm};
use crate::read::Places;

/// How the expander has its output made into procedures.
pub struct Compiler {
    /// A procedure of no arguments that runs top-level forms in order.
    pub prepare: fn(&mut Vm, Vec<Expr>) -> Result<Value>,
    /// The same for forms that are to run before the rest of their program is known.
    pub prepare_part: fn(&mut Vm, Vec<Expr>) -> Result<Value>,
    /// The procedure for a `lambda` with no free lexical variables.
    pub close: fn(&mut Vm, &Lambda) -> Result<Value>,
}

crate::machine::state_of!(crate::machine::FrontState, Front);

pub struct Front {
    pub(super) compiler: Compiler,
    pub(super) environments: Table<Environment>,
    pub(super) frames: Table<Frame>,
    pub(super) renamings: Table<Renaming>,
    /// The tickets of the frames and renamings that the forms in hand have made.
    pub(super) recent: Vec<Value>,
    /// So many of those may be referred to by objects, and are left to the collector.
    escaped: usize,
    bytes: usize,
    /// That of the REPL, the host and `interaction-environment`.
    pub(super) persistent: Option<Top>,
    /// The variables that the host has defined.
    pub(super) hosted: FxHashMap<Symbol, Ref<Global>>,
    /// Those of the expansion that is waiting for a transformer.
    pub(super) places: Places,
    /// Present while the code being expanded will never run.
    pub(super) set_aside: Option<SetAside>,
    /// Other symbols need not be looked for in frames.
    pub(super) bound_in_frames: FxHashSet<Symbol>,
    pub(super) libraries: Registry,
    pub(super) prelude: Prelude,
}

/// What to go back to after a tentative expansion.
pub struct SetAside {
    pub persistent: Top,
    pub copy: Top,
    pub libraries: Registry,
}

impl Front {
    pub fn new(compiler: Compiler) -> Front {
        let (environments, frames, renamings, recent, hosted, places) = Default::default();
        let (bound_in_frames, libraries, prelude) = Default::default();
        Front {
            compiler,
            environments,
            frames,
            renamings,
            recent,
            escaped: 0,
            bytes: 0,
            persistent: None,
            hosted,
            places,
            set_aside: None,
            bound_in_frames,
            libraries,
            prelude,
        }
    }

    pub(super) fn is_tentative(&self) -> bool {
        self.set_aside.is_some()
    }
}

impl Index<Top> for Front {
    type Output = Environment;
    fn index(&self, top: Top) -> &Environment {
        &self.environments[top.0]
    }
}

impl IndexMut<Top> for Front {
    fn index_mut(&mut self, top: Top) -> &mut Environment {
        &mut self.environments[top.0]
    }
}

pub fn trace_variables(variables: &FxHashMap<Symbol, Ref<Global>>, tracer: &mut Tracer) {
    (variables.values()).for_each(|global| tracer.keep(global.arena().ticket()));
}

impl Keeper for Front {
    fn trace_roots(&mut self, tracer: &mut Tracer) {
        let aside = self.set_aside.iter();
        let tops = aside.clone().flat_map(|it| [it.persistent, it.copy]);
        let tops = tops.chain(self.persistent).map(Top::ticket);
        (tops.chain(self.recent.iter().copied())).for_each(|ticket| tracer.keep(ticket));
        let registries = aside.map(|it| &it.libraries).chain([&self.libraries]);
        registries.for_each(|registry| registry.trace(tracer));
        trace_variables(&self.hosted, tracer);
        self.prelude.trace(tracer);
    }

    /// A macro that an expansion has finished with may have the ticket of a frame that has gone.
    fn trace_entry(&mut self, issuer: Issuer, number: u64, tracer: &mut Tracer) {
        let number = number as u32;
        match issuer {
            Issuer::Environment if let Some(it) = self.environments.get(number) => it.trace(tracer),
            Issuer::Frame if let Some(it) = self.frames.get(number) => it.trace(tracer),
            Issuer::Renaming if let Some(it) = self.renamings.get(number) => it.trace(tracer),
            _ => {}
        }
    }

    fn sweep(&mut self, reached: &Reached) {
        self.bytes = self.libraries.bytes();
        let mut keeps = |ticket: Value, bytes: usize| {
            let is_reached = reached.has(ticket);
            self.bytes += if is_reached { bytes } else { 0 };
            is_reached
        };
        self.environments.retain(|number, environment| {
            environment.sweep(reached);
            keeps(Top(number).ticket(), environment.bytes())
        });
        self.frames.retain(|number, frame| {
            frame.forget_shortcuts();
            keeps(Issuer::Frame.ticket(number), frame.bytes())
        });
        (self.renamings).retain(|number, it| keeps(Issuer::Renaming.ticket(number), it.bytes()));
        (self.bound_in_frames).retain(|&symbol| reached.has(symbol.into()));
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Vm {
    /// Counts what has been added to the tables. A full collection measures them afresh.
    pub(super) fn charge_front(&mut self, bytes: usize) {
        self.front.bytes += bytes;
        self.heap.charge(bytes);
    }

    pub(super) fn add_environment(&mut self, environment: Environment) -> Top {
        self.charge_front(environment.bytes());
        let top = Top(self.front.environments.add(environment));
        self.heap.protect(top.ticket());
        top
    }
}

impl Expander<'_> {
    /// Leaves the frames and renamings in hand to the collector, since an object may refer to them.
    pub fn keep_scopes(&mut self) {
        let front = &mut *self.vm.front;
        front.escaped = front.recent.len();
    }

    /// Has done with all but the first `count` recent frames and renamings. Most of them go at once.
    pub(super) fn leave_scopes(&mut self, count: usize) {
        let (front, mut kept_bytes) = (&mut *self.vm.front, 0);
        if front.recent.len() == count {
            return;
        }
        for (ticket, index) in front.recent.drain(count..).zip(count..) {
            match (ticket.as_ticket(), index < front.escaped) {
                (Some((Issuer::Frame, it)), true) => kept_bytes += front.frames[it as u32].bytes(),
                (Some((Issuer::Frame, it)), false) => _ = front.frames.remove(it as u32),
                (Some((_, it)), true) => kept_bytes += front.renamings[it as u32].bytes(),
                (Some((_, it)), false) => _ = front.renamings.remove(it as u32),
                (None, _) => {}
            }
        }
        front.escaped = front.escaped.min(count);
        self.vm.charge_front(kept_bytes);
    }

    /// An arena for a macro, a pattern or a template that is written in `scope`.
    pub fn new_arena(&mut self, scope: Scope) -> Arena {
        let arena = self.vm.heap.arenas.open();
        self.vm.heap.protect(arena.ticket());
        self.vm.heap.keep_in(arena, scope.ticket());
        arena
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        let symbol = self.vm.symbols.intern(name);
        self.vm.heap.protect(symbol.into());
        symbol
    }
}
