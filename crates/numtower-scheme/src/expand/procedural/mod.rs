//! Transformers that are procedures.
//!
//! One is given its form as a syntax object, which knows the scope of the use. What `syntax` makes
//! knows the scope of its template, and that it is introduced. Each introduced identifier in the
//! result becomes an alias, just as if a rule had inserted it.

mod objects;
mod output;
mod phases;
mod rows;

pub use objects::{Compound, Context, Objects};
pub use phases::Phase;
pub use rows::ROWS;

use super::Result;
use super::environment::Top;
use super::scope::Scope;
use super::session::Expander;
use super::syntax::Syntax;
use crate::heap::records::has_tag;
use crate::heap::{Arena, Fault, Ref, Value, Violation};
use crate::machine::Global;

/// The procedure's own work is not counted: it runs under the engine's limits, as any other does.
const STEPS_PER_CALL: usize = 200;

pub struct Procedure {
    value: Value,
    /// Whether it came from `make-variable-transformer`.
    pub takes_assignments: bool,
    /// The variables of its own top level that had no value when it was made.
    awaited: Vec<(Top, Ref<Global>)>,
}

impl Expander<'_> {
    /// Expands and evaluates the expression for a transformer, which `arena` is to keep.
    pub fn procedural_transformer(
        &mut self,
        syntax: Syntax,
        scope: Scope,
        arena: Arena,
    ) -> Result<Procedure> {
        self.refuse_in_preview()?;
        self.spend(10 * STEPS_PER_CALL)?;
        let (value, awaited) = self.evaluate_now(syntax, scope)?;
        let takes_assignments = has_tag(&self.vm.symbols, value, "variable-transformer");
        let value = value
            .as_record()
            .filter(|_| takes_assignments)
            .map_or(value, |slots| slots[1].get());
        if value.lambda().is_none() {
            let fault = Fault::new(Violation::Syntax, "a transformer must be a procedure");
            return Err(fault.with(&[value]).at(syntax.position));
        }
        for (top, global) in &awaited {
            self.vm.heap.keep_in(arena, top.ticket());
            arena.uses(global.arena());
        }
        Ok(Procedure {
            value: self.vm.heap.keep_in(arena, value),
            takes_assignments,
            awaited,
        })
    }

    pub fn apply_procedure(
        &mut self,
        procedure: &Procedure,
        syntax: Syntax,
        scope: Scope,
    ) -> Result<Syntax> {
        self.refuse_in_preview()?;
        self.note_use(syntax, STEPS_PER_CALL)?;
        self.provide(&procedure.awaited)?;
        self.keep_scopes();
        let context = Context {
            scope,
            is_introduced: false,
        };
        let input = Objects::new(self).wrap(syntax, context)?;
        let output = self.call_now(procedure.value, &[input], syntax.position)?;
        let keyword = self.word(self.split(syntax).map_or(syntax, |[keyword, _]| keyword));
        let form = self.form_from(output, scope, syntax.position);
        form.map_err(|fault| fault.by(&keyword.unwrap_or_default()).at(syntax.position))
    }
}
