//! Running code during expansion. Phasing is implicit: what a transformer refers to is run first,
//! and nothing runs twice.

use rustc_hash::FxHashSet;

use crate::expand::Result;
use crate::expand::ast::Expr;
use crate::expand::environment::Top;
use crate::expand::scope::Scope;
use crate::expand::session::Expander;
use crate::expand::syntax::{Id, Syntax};
use crate::heap::{Fault, Position, Ref, Slot, Value, Violation};
use crate::machine::Global;

/// Variables, each with the top level that defines it or would.
type Variables = Vec<(Top, Ref<Global>)>;

/// What is known of the transformer being expanded.
pub struct Phase {
    /// Lexical variables before this place belong to code that has yet to run.
    pub first_variable: usize,
    needs_libraries: bool,
    /// Those that it needs of the top level that it is in.
    own: Variables,
}

impl Expander<'_> {
    /// Notes a reference to `global`, whose name was looked up in `home`.
    pub fn note_need(&mut self, global: Ref<Global>, home: Option<(Top, Id)>) {
        let (Some(_), Some((top, id))) = (&self.phase, home) else {
            return;
        };
        let environment = &self.vm.front[top];
        let is_own = self
            .current_top()
            .is_some_and(|(current, _)| current == top)
            && (environment.definition(id).is_some() || environment.find(self.vm, id).is_none());
        if let Some(phase) = &mut self.phase {
            phase.needs_libraries = true;
            phase.own.extend(is_own.then_some((top, global)));
        }
    }

    /// The value of an expression, and the variables that it must wait for.
    pub(super) fn evaluate_now(
        &mut self,
        syntax: Syntax,
        scope: Scope,
    ) -> Result<(Value, Variables)> {
        let first_variable = self.open_variables.len();
        let outer = self.phase.replace(Phase {
            first_variable,
            needs_libraries: false,
            own: Vec::new(),
        });
        let expr = self.expression(syntax, scope);
        let phase = std::mem::replace(&mut self.phase, outer).expect("it was set above");
        let (expr, mut own) = (expr?, phase.own);
        if let Some(&(top, _)) = own.first() {
            self.run_earlier_forms(top)
                .map_err(|fault| fault.at(syntax.position))?;
        } else if phase.needs_libraries {
            self.run_libraries()?;
        }
        own.retain(|(_, global)| global.get().is_none());
        Ok((self.run_now(vec![expr], syntax.position)?, own))
    }

    /// A form that is only being looked at ahead of its stage is passed over if it needs code to have run.
    pub fn refuse_in_preview(&self) -> Result<()> {
        match self.previewed {
            Some(_) => Err(Fault::new(Violation::Syntax, "no code can run yet")),
            None => Ok(()),
        }
    }

    /// Runs whatever might give these variables their values.
    pub(super) fn provide(&mut self, awaited: &[(Top, Ref<Global>)]) -> Result<()> {
        match awaited.iter().find(|(_, global)| global.get().is_none()) {
            Some(&(top, _)) => self.run_earlier_forms(top),
            None => Ok(()),
        }
    }

    fn run_libraries(&mut self) -> Result<()> {
        let due = self.vm.take_due_code();
        self.run_now(due, Position::NONE).map(drop)
    }

    /// R6RS forbids a transformer the variables beside it, but scripts for other Schemes use them.
    fn run_earlier_forms(&mut self, top: Top) -> Result<()> {
        self.run_libraries()?;
        let Some((_, queue)) = self.current_top().filter(|&(current, _)| current == top) else {
            return Ok(());
        };
        if self.vm.front.libraries.in_progress.is_empty() {
            self.vm.front[top].expects_more = true;
        }
        let code = self.take_earlier_forms(queue)?;
        if self.vm.front.is_tentative() && !code.is_empty() {
            return Err(Fault::restriction(
                "this transformer uses variables beside it, so the forms before it would have to \
                 run: move those variables to a library",
            ));
        }
        self.run_now(code, Position::NONE).map(drop)
    }

    fn run_now(&mut self, code: Vec<Expr>, position: Position) -> Result<Value> {
        if code.is_empty() {
            return Ok(Value::UNSPECIFIED);
        }
        self.load_pending()?;
        let thunk = (self.vm.front.compiler.prepare_part)(self.vm, code)?;
        self.call_now(thunk, &[], position)
    }

    /// Calls `procedure` with the parameter bindings of whoever called `eval`, and raises there
    /// whatever it does not handle.
    pub(super) fn call_now(
        &mut self,
        procedure: Value,
        arguments: &[Value],
        position: Position,
    ) -> Result<Value> {
        if cfg!(fuzzing) {
            return Err(Fault::restriction("no code runs under the fuzzer").at(position));
        }
        self.protect_exposed();
        let is_within_program = self.vm.dynamic != Value::NULL;
        let (procedure, arguments) = if is_within_program {
            let caller = self.system_variable("%call-while-expanding")?;
            let arguments = [&[self.vm.dynamic, procedure], arguments].concat();
            (self.evaluate(&caller)?, arguments)
        } else {
            (procedure, arguments.to_vec())
        };
        self.load_pending()?;
        let outer_position = std::mem::replace(&mut self.vm.position, position);
        std::mem::swap(&mut self.places, &mut self.vm.front.places);
        let result = self.vm.call(procedure, &arguments);
        std::mem::swap(&mut self.places, &mut self.vm.front.places);
        let result = match result.map_err(Fault::halt)? {
            result if !is_within_program => result,
            outcome => match outcome.as_pair() {
                Some((Value::TRUE, result)) => result,
                other => return Err(Fault::raise(other.map_or(outcome, |(_, raised)| raised))),
            },
        };
        self.vm.position = outer_position;
        Ok(result)
    }

    /// The expander holds parts of the datum given to `eval`, which code could detach from it.
    fn protect_exposed(&mut self) {
        let (mut pending, mut seen) = (Vec::from_iter(self.exposed.take()), FxHashSet::default());
        while let Some(value) = pending.pop() {
            if value.is_collectable() && seen.insert(self.vm.heap.protect(value)) {
                let parts = value
                    .pair_slots()
                    .map(|slots| &slots[..])
                    .or(value.as_vector());
                pending.extend(parts.unwrap_or_default().iter().map(Slot::get));
            }
        }
    }
}
