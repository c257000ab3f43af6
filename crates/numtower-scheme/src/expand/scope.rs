//! What identifiers mean.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Result;
use super::ast::{Local, Variable};
use super::catalog::Entry;
use super::environment::Top;
use super::rules::{Macro, PatternVariable};
use super::session::Expander;
use super::syntax::{Id, Syntax};
use crate::heap::{Issuer, Position, Ref, Symbol, Tracer, Value};
use crate::machine::Global;

/// A search through this many frames is remembered.
const LONG_SEARCH: usize = 16;
pub const BYTES_PER_BINDING: usize = size_of::<(Id, Binding)>();

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Where every built-in is visible, under its full name.
    Prelude,
    Top(Top),
    Frame(u32),
}

/// The bindings of one form.
pub struct Frame {
    parent: Scope,
    /// The ancestor that is not a frame.
    outermost: Scope,
    bindings: FxHashMap<Id, Binding>,
    /// What long searches from here found, which keeps deep nesting linear. A frame whose
    /// ancestors can still gain bindings has none.
    shortcuts: Option<FxHashMap<Id, Option<Binding>>>,
}

#[derive(Clone)]
pub enum Binding {
    /// With its place among the expander's open variables.
    Local(Local, u32),
    Pattern(Rc<PatternVariable>),
    Global(Ref<Global>),
    Macro(Ref<Macro>),
    Builtin(&'static Entry),
    Unbound(Symbol),
}

impl Scope {
    /// A value that keeps it.
    pub fn ticket(self) -> Value {
        match self {
            Scope::Prelude => Value::FALSE,
            Scope::Top(top) => top.ticket(),
            Scope::Frame(index) => Issuer::Frame.ticket(index),
        }
    }

    pub fn of_ticket(ticket: Value) -> Scope {
        match ticket.as_ticket() {
            Some((Issuer::Environment, number)) => Scope::Top(Top(number as u32)),
            Some((Issuer::Frame, number)) => Scope::Frame(number as u32),
            _ => Scope::Prelude,
        }
    }
}

impl Frame {
    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.keep(self.parent.ticket());
        for (id, binding) in &self.bindings {
            tracer.keep(id.ticket());
            tracer.keep(binding.ticket());
        }
    }

    /// They keep nothing, so they do not outlast a collection.
    pub fn forget_shortcuts(&mut self) {
        (self.shortcuts.iter_mut()).for_each(|known| *known = FxHashMap::default());
    }

    pub fn bytes(&self) -> usize {
        size_of::<Frame>() + self.bindings.capacity() * BYTES_PER_BINDING
    }
}

impl Binding {
    /// A value that keeps it. A lexical variable is of use only to the expansion that made it.
    pub fn ticket(&self) -> Value {
        match self {
            Binding::Global(global) => global.arena().ticket(),
            Binding::Macro(transformer) => transformer.arena().ticket(),
            Binding::Unbound(symbol) => (*symbol).into(),
            Binding::Local(..) | Binding::Pattern(_) | Binding::Builtin(_) => Value::FALSE,
        }
    }
}

impl PartialEq for Binding {
    fn eq(&self, other: &Binding) -> bool {
        match (self, other) {
            (Binding::Local(a, _), Binding::Local(b, _)) => Rc::ptr_eq(a, b),
            (Binding::Pattern(a), Binding::Pattern(b)) => Rc::ptr_eq(a, b),
            (Binding::Global(a), Binding::Global(b)) => a == b,
            (Binding::Macro(a), Binding::Macro(b)) => a == b,
            (Binding::Builtin(a), Binding::Builtin(b)) => std::ptr::eq(*a, *b),
            (Binding::Unbound(a), Binding::Unbound(b)) => a == b,
            _ => false,
        }
    }
}

pub struct Resolved {
    pub binding: Binding,
    /// The environment where the search ended, if it got that far, and the name it has there.
    pub home: Option<(Top, Id)>,
}

impl Expander<'_> {
    fn outermost(&self, scope: Scope) -> Scope {
        match scope {
            Scope::Frame(index) => self.vm.front.frames[index].outermost,
            _ => scope,
        }
    }

    pub fn new_frame(&mut self, parent: Scope) -> Scope {
        self.add_frame(parent, false)
    }

    /// A frame for forms whose definitions go to a body around it.
    pub fn new_spliced_frame(&mut self, parent: Scope) -> Scope {
        self.add_frame(parent, true)
    }

    fn add_frame(&mut self, parent: Scope, spliced: bool) -> Scope {
        let outermost = self.outermost(parent);
        self.charge(16);
        // A transformer is expanded while the body around it is still gaining definitions.
        let is_settled = !spliced && self.phase.is_none();
        let front = &mut *self.vm.front;
        let index = front.frames.add(Frame {
            parent,
            outermost,
            bindings: FxHashMap::default(),
            shortcuts: is_settled.then(FxHashMap::default),
        });
        front.recent.push(Issuer::Frame.ticket(index));
        Scope::Frame(index)
    }

    /// Gives `id` a meaning in `scope` itself, and says whether it had one there.
    pub fn rebind(&mut self, id: Id, scope: Scope, binding: Binding) -> bool {
        self.charge(8);
        let front = &mut self.vm.front;
        match scope {
            Scope::Frame(index) => {
                match id {
                    Id::Symbol(symbol) => _ = front.bound_in_frames.insert(symbol),
                    Id::Alias(alias) => front.identity(alias).bound_in_frame = true,
                }
                let bindings = &mut front.frames[index].bindings;
                bindings.insert(id, binding).is_some()
            }
            Scope::Top(top) if self.previewed == Some(top) => {
                front[top].foresee(id, binding);
                false
            }
            Scope::Top(top) => front[top].define(id, binding),
            Scope::Prelude => unreachable!("the catalog alone binds the prelude's names"),
        }
    }

    /// Gives `name` a meaning in `scope`. A frame may bind it only once.
    pub fn bind(&mut self, name: Syntax, scope: Scope, binding: Binding) -> Result<()> {
        let id = self.expect_id(name)?;
        if self.rebind(id, scope, binding) && matches!(scope, Scope::Frame(_)) {
            return Err(self.error(name, "this name is bound twice"));
        }
        Ok(())
    }

    /// A variable that nothing refers to yet.
    pub fn new_local(&mut self, name: Syntax) -> Result<Local> {
        let id = self.expect_id(name)?;
        Ok(local(self.symbol_of(id), name.position))
    }

    pub fn temporary(&mut self, name: &str) -> Local {
        local(self.intern(name), Position::NONE)
    }

    pub fn bind_local(&mut self, name: Syntax, frame: Scope) -> Result<Local> {
        let local = self.new_local(name)?;
        let binding = Binding::Local(local.clone(), self.open(&local));
        self.bind(name, frame, binding)?;
        Ok(local)
    }

    /// Lets code refer to `local` until the end of the expression in hand. Gives its place.
    pub fn open(&mut self, local: &Local) -> u32 {
        self.open_variables.push(local.clone());
        self.open_variables.len() as u32 - 1
    }

    /// Procedures can carry an identifier to where its variable does not exist.
    pub fn check_open(&mut self, local: &Local, place: u32, name: Syntax) -> Result<()> {
        let (place, phase) = (place as usize, self.phase.as_ref());
        let open = self.open_variables.get(place);
        let message = if !open.is_some_and(|open| Rc::ptr_eq(open, local)) {
            "a macro has carried this variable out of its scope"
        } else if phase.is_some_and(|phase| place < phase.first_variable) {
            "a transformer runs before this local variable exists"
        } else {
            return Ok(());
        };
        Err(self.error(name, message))
    }

    fn in_frames(&mut self, id: Id, start: Scope) -> Option<Binding> {
        let front = &mut self.vm.front;
        let possible = match id {
            Id::Symbol(symbol) => front.bound_in_frames.contains(&symbol),
            Id::Alias(alias) => front.identity(alias).bound_in_frame,
        };
        let (mut scope, mut found, mut visited) = (start, None, 0);
        while let (true, Scope::Frame(index)) = (possible, scope) {
            let frame = &front.frames[index];
            found = frame.bindings.get(&id).cloned();
            if found.is_some() {
                break;
            }
            if let Some(shortcut) = frame.shortcuts.as_ref().and_then(|known| known.get(&id)) {
                found = shortcut.clone();
                break;
            }
            (scope, visited) = (frame.parent, visited + 1);
        }
        if let (LONG_SEARCH.., Scope::Frame(index)) = (visited, start)
            && let Some(shortcuts) = &mut front.frames[index].shortcuts
        {
            shortcuts.insert(id, found.clone());
        }
        self.charge(1 + visited / 2);
        found
    }

    /// The binding lasts as long as the expansion, whatever is redefined meanwhile.
    pub fn resolve(&mut self, id: Id, scope: Scope) -> Resolved {
        let resolved = self.search(id, scope);
        self.vm.heap.protect(resolved.binding.ticket());
        resolved
    }

    fn search(&mut self, mut id: Id, mut scope: Scope) -> Resolved {
        loop {
            if let Some(binding) = self.in_frames(id, scope) {
                let home = None;
                return Resolved { binding, home };
            }
            let vm = &*self.vm;
            let (found, home) = match (self.outermost(scope), id) {
                (Scope::Top(top), _) => {
                    let environment = &vm.front[top];
                    let ahead = environment
                        .foreseen(id)
                        .filter(|_| self.looks_ahead)
                        .cloned();
                    (ahead.or_else(|| environment.find(vm, id)), Some((top, id)))
                }
                (_, Id::Symbol(symbol)) => {
                    let entry = Entry::by_full_name(vm.symbols.name(symbol));
                    (entry.map(Binding::Builtin), None)
                }
                _ => (None, None),
            };
            let binding = match (found, id) {
                (Some(binding), _) => binding,
                (None, Id::Symbol(symbol)) => Binding::Unbound(symbol),
                (None, Id::Alias(alias)) => {
                    let alias = vm.front.alias(alias);
                    (id, scope) = (alias.original, alias.scope);
                    continue;
                }
            };
            return Resolved { binding, home };
        }
    }

    /// The name of the built-in that `binding` is or, for a program that did not import it, would be.
    fn builtin_name<'a>(&'a self, binding: &Binding) -> Option<&'a str> {
        match binding {
            Binding::Builtin(entry) => Some(entry.name),
            Binding::Unbound(symbol) => Some(self.vm.symbols.name(*symbol)),
            _ => None,
        }
    }

    /// Whether `syntax` is the auxiliary keyword `name`, such as `else`.
    pub fn is_keyword(&mut self, syntax: Syntax, scope: Scope, name: &str) -> bool {
        syntax.id().is_some_and(|id| {
            let binding = self.resolve(id, scope).binding;
            self.builtin_name(&binding) == Some(name)
        })
    }

    /// Whether two identifiers mean the same, each in its own scope.
    pub fn same_meaning(&mut self, a: (Id, Scope), b: (Id, Scope)) -> bool {
        let (a, b) = (self.resolve(a.0, a.1), self.resolve(b.0, b.1));
        let name = self.builtin_name(&a.binding);
        a.binding == b.binding || name.is_some() && name == self.builtin_name(&b.binding)
    }
}

fn local(name: Symbol, position: Position) -> Local {
    let assigned = Cell::new(false);
    Rc::new(Variable {
        name,
        position,
        assigned,
    })
}
