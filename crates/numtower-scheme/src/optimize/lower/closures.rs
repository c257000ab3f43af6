//! Procedures: their graphs, and the making of their closures.

use rustc_hash::FxHashMap;

use super::bindings::Place;
use super::builder::Builder;
use super::{Destination, Lowering, Origin};
use crate::expand::ast::{self, Expr, Local};
use crate::heap::layout::Kind;
use crate::heap::{CallSite, Fault, Lambda, Position, Ref, Symbol, Value};
use crate::optimize::scopes::{Key, key};
use crate::optimize::simplify::simplify;
use crate::optimize::{Clause, Copying};
use crate::optimize::{Function, Graph, Operand, Operands};
use crate::primitives::internal;

/// One of a group of procedures that are made together.
struct Member<'a> {
    local: &'a Local,
    lambda: Ref<Lambda>,
    captures: Vec<Key>,
}

impl Lowering<'_> {
    fn new_lambda(&mut self, name: Option<Symbol>) -> Ref<Lambda> {
        let entry = self.vm.services.dispatch;
        self.vm.heap.new_lambda(self.arena, name, entry)
    }

    /// Gives `lambda` its clauses, and returns the variables that they capture.
    fn procedure(
        &mut self,
        lambda: Ref<Lambda>,
        clauses: &[ast::Clause],
        own_name: Option<Key>,
    ) -> Result<Vec<Key>, Fault> {
        self.enclosing.push(std::mem::replace(
            &mut self.builder,
            Builder::named(own_name),
        ));
        let lowered = clauses
            .iter()
            .map(|clause| self.clause(lambda, clause))
            .collect::<Result<Vec<_>, _>>()?;
        lambda.set_body(lowered);
        Ok(std::mem::replace(&mut self.builder, self.enclosing.pop().unwrap_or_default()).captures)
    }

    fn clause(&mut self, lambda: Ref<Lambda>, clause: &ast::Clause) -> Result<Ref<Clause>, Fault> {
        let builder = &mut self.builder;
        (builder.graph, builder.has_positions) = (Graph::default(), false);
        builder.assigned.clear();
        builder.loaded.clear();
        let entry = self.label(1 + clause.required.len() + usize::from(clause.rest.is_some()));
        let params = self.builder.enter(entry);
        self.builder.graph.vars[0].lambda = Some(lambda);
        // The entry block is kept for loads of captured variables.
        let body = self.label(0);
        self.builder.jump(body, &[]);
        self.builder.enter(body);
        clause
            .required
            .iter()
            .chain(&clause.rest)
            .zip(&params[1..])
            .for_each(|(local, &param)| self.bind(local, param));
        self.deliver(&clause.body, Destination::Return)?;

        let mut graph = std::mem::take(&mut self.builder.graph);
        graph.owner = (self.origin != Origin::BuiltIn).then_some(CallSite {
            procedure: lambda.name,
            position: Position::NONE,
        });
        simplify(&mut graph);
        self.keep_sources(&graph);
        let clause = Clause {
            lambda,
            required: clause.required.len(),
            rest: clause.rest.is_some(),
            has_positions: self.builder.has_positions,
            is_built_in: self.origin == Origin::BuiltIn,
            copying: Copying::of(&graph, lambda),
            function: Function::new(graph, None, self.arena, &mut self.vm.heap),
            calls: Default::default(),
            versions: Default::default(),
            generic: Default::default(),
        };
        Ok(self.arena.add(clause))
    }

    /// Keeps the text that an error in `graph` would point to.
    fn keep_sources(&mut self, graph: &Graph) {
        for block in &graph.blocks {
            let positions = block.instructions.iter().map(|it| it.position);
            for position in positions.chain([block.end.position()]) {
                let source = self.vm.sources.ticket(position);
                self.vm.heap.keep_in(self.arena, source);
            }
        }
    }

    /// The procedure for a `lambda` that is inside no other.
    pub fn outermost(&mut self, source: &ast::Lambda) -> Result<Value, Fault> {
        self.closure(source)?
            .constant()
            .ok_or_else(|| Fault::internal("a top-level procedure captures variables"))
    }

    pub(super) fn closure(&mut self, source: &ast::Lambda) -> Result<Operand, Fault> {
        let lambda = self.new_lambda(source.name);
        let captures = self.procedure(lambda, &source.clauses, None)?;
        if captures.is_empty() {
            return Ok(Operand::Constant(self.vm.heap.static_closure(lambda, 0)));
        }
        let values = captures
            .into_iter()
            .map(|key| self.holder(key))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(self.make_closure(lambda, values))
    }

    fn make_closure(&mut self, lambda: Ref<Lambda>, values: Vec<Operand>) -> Operand {
        let operands: Operands = std::iter::once(Operand::Constant(lambda.handle()))
            .chain(values)
            .collect();
        let closure = self.primitive(&internal::MAKE_CLOSURE, &operands, Position::NONE);
        closure
            .var()
            .inspect(|&var| self.builder.graph[var].lambda = Some(lambda));
        closure
    }

    /// Makes and binds procedures that may refer to each other.
    pub(super) fn closure_group<'e>(
        &mut self,
        entries: impl Iterator<Item = &'e (Option<Local>, Expr)>,
    ) -> Result<(), Fault> {
        let mut sources = Vec::new();
        for entry in entries {
            if let (Some(local), Expr::Lambda(source)) = entry {
                let lambda = self.new_lambda(source.name.or(Some(local.name)));
                self.place(local, Place::Unmade, Some(lambda));
                sources.push((local, lambda, source));
            }
        }
        let mut members = Vec::new();
        for (local, lambda, source) in sources {
            members.push(Member {
                local,
                lambda,
                captures: self.procedure(lambda, &source.clauses, Some(key(local)))?,
            });
        }
        let (fixed, varying) = split_by_constancy(members);
        self.make_static_closures(&fixed)?;
        self.make_varying_closures(&varying)
    }

    fn make_static_closures(&mut self, members: &[Member]) -> Result<(), Fault> {
        let closures: Vec<Value> = members
            .iter()
            .map(|member| {
                self.vm
                    .heap
                    .static_closure(member.lambda, member.captures.len())
            })
            .collect();
        members
            .iter()
            .zip(&closures)
            .for_each(|(member, &closure)| self.bind(member.local, Operand::Constant(closure)));
        for (member, closure) in members.iter().zip(closures) {
            for (slot, &key) in closure.slots(Kind::Closure).unwrap_or_default()[1..]
                .iter()
                .zip(&member.captures)
            {
                let sibling = self.holder(key)?.constant().unwrap_or(Value::UNDEFINED);
                self.vm.heap.store(closure, slot, sibling);
            }
        }
        Ok(())
    }

    fn make_varying_closures(&mut self, members: &[Member]) -> Result<(), Fault> {
        let mut patches = Vec::new();
        for member in members {
            let mut values = Vec::new();
            for (slot, &captured) in (1..).zip(&member.captures) {
                let binding = self.binding(captured)?;
                if matches!(binding.place, Place::Unmade) && binding.depth == self.enclosing.len() {
                    patches.push((key(member.local), slot, captured));
                    values.push(Operand::Constant(Value::UNDEFINED));
                } else {
                    values.push(self.holder(captured)?);
                }
            }
            let closure = self.make_closure(member.lambda, values);
            self.bind(member.local, closure);
        }
        for (closure, slot, sibling) in patches {
            let operands = [
                self.holder(closure)?,
                Operand::count(slot),
                self.holder(sibling)?,
            ];
            self.primitive(&internal::PATCH, &operands, Position::NONE);
        }
        Ok(())
    }
}

/// Those that capture nothing but others of their kind, and the rest.
fn split_by_constancy(members: Vec<Member>) -> (Vec<Member>, Vec<Member>) {
    let index_of: FxHashMap<Key, usize> = members
        .iter()
        .map(|member| key(member.local))
        .zip(0..)
        .collect();
    let (mut captured_by, mut pending) = (vec![Vec::new(); members.len()], Vec::new());
    for (index, member) in members.iter().enumerate() {
        for captured in &member.captures {
            index_of
                .get(captured)
                .map_or(&mut pending, |&sibling| &mut captured_by[sibling])
                .push(index);
        }
    }
    let mut varies = vec![false; members.len()];
    while let Some(index) = pending.pop() {
        varies[index] = true;
        pending.append(&mut captured_by[index]);
    }
    members
        .into_iter()
        .partition(|member| !varies[index_of[&key(member.local)]])
}
