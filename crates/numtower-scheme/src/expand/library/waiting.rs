//! The code of libraries that have yet to run, which may have to wait for a later input.

use rustc_hash::FxHashSet;

use crate::expand::ast::{Clause, Expr, Local};
use crate::heap::{Position, Tracer, Value};
use crate::machine::Vm;

/// With the allocator's share, and the variables that it binds.
const BYTES_PER_EXPRESSION: usize = 2 * size_of::<Expr>();

#[derive(Default)]
pub struct Waiting {
    code: Vec<Expr>,
    /// The tickets of the arenas that keep what the code refers to.
    tickets: Vec<Value>,
}

impl Waiting {
    pub fn new(vm: &mut Vm, code: Vec<Expr>) -> Waiting {
        let arena = vm.heap.arenas.open();
        let mut references = References {
            vm,
            unvisited: code.iter().collect(),
            found: FxHashSet::default(),
        };
        while let Some(expr) = references.unvisited.pop() {
            arena.charge(BYTES_PER_EXPRESSION);
            references.expression(expr);
        }
        let found = references.found;
        (found.into_iter()).for_each(|value| _ = vm.heap.keep_in(arena, value));
        vm.heap.charge_arena(arena);
        let tickets = vec![arena.ticket()];
        Waiting { code, tickets }
    }

    /// Moves all of `other` to the end of this.
    pub fn append(&mut self, other: &mut Waiting) {
        self.code.append(&mut other.code);
        self.tickets.append(&mut other.tickets);
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        self.tickets.iter().for_each(|&ticket| tracer.keep(ticket));
    }
}

impl Vm {
    /// The code of the libraries that are due, which is protected as that just expanded is.
    pub(in crate::expand) fn take_due_code(&mut self) -> Vec<Expr> {
        let Waiting { code, tickets } = std::mem::take(&mut self.front.libraries.due);
        (tickets.into_iter()).for_each(|ticket| _ = self.heap.protect(ticket));
        code
    }
}

struct References<'a> {
    vm: &'a Vm,
    unvisited: Vec<&'a Expr>,
    found: FxHashSet<Value>,
}

impl<'a> References<'a> {
    fn place(&mut self, position: Position) {
        self.found.insert(self.vm.sources.ticket(position));
    }

    fn names(&mut self, locals: impl Iterator<Item = &'a Local>) {
        (self.found).extend(locals.map(|local| Value::from(local.name)));
    }

    fn clause(&mut self, clause: &'a Clause) {
        self.names(clause.required.iter().chain(&clause.rest));
        self.unvisited.push(&clause.body);
    }

    fn expression(&mut self, expr: &'a Expr) {
        if let Expr::Global(global, _) | Expr::SetGlobal(global, ..) | Expr::Define(global, _) =
            expr
        {
            self.found.insert(global.arena().ticket());
        }
        match expr {
            Expr::Constant(value) => _ = self.found.insert(*value),
            Expr::Primitive(_) => {}
            Expr::Local(_, position) | Expr::Global(_, position) => self.place(*position),
            Expr::SetLocal(_, value) | Expr::Define(_, value) => self.unvisited.push(value),
            Expr::SetGlobal(_, value, position) => {
                self.place(*position);
                self.unvisited.push(value);
            }
            Expr::If(parts) => self.unvisited.extend(&**parts),
            Expr::Sequence(parts) => self.unvisited.extend(parts),
            Expr::Let(bindings, body) => {
                self.names(bindings.iter().map(|(local, _)| local));
                (self.unvisited).extend(bindings.iter().map(|(_, init)| init).chain([&**body]));
            }
            Expr::Letrec(entries, body) => {
                self.names(entries.iter().flat_map(|(local, _)| local));
                (self.unvisited).extend(entries.iter().map(|(_, init)| init).chain([&**body]));
            }
            Expr::Receive(producer, clause, position) => {
                self.place(*position);
                self.clause(clause);
                self.unvisited.push(producer);
            }
            Expr::Lambda(lambda) => {
                self.found.extend(lambda.name.map(Value::from));
                lambda.clauses.iter().for_each(|clause| self.clause(clause));
            }
            Expr::Call(operator, operands, position) => {
                self.place(*position);
                self.unvisited.extend(operands.iter().chain([&**operator]));
            }
        }
    }
}
