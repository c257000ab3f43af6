//! Loads the prelude's definitions as programs refer to them. No Scheme code runs.

use rustc_hash::FxHashMap;

use super::Result;
use super::ast::Expr;
use super::catalog::{Definition, Entry, Item};
use super::expression::name_procedure;
use super::rules::Macro;
use super::scope::{Binding, Scope};
use super::session::Expander;
use super::syntax::Syntax;
use crate::heap::{Fault, Position, Ref, Tracer, Value, Violation};
use crate::machine::Global;
use crate::primitives::Intrinsic;
use crate::read::{self, Dialect, Text};

#[derive(Default)]
pub struct Prelude {
    /// What each definition that has been referred to stands for, by full name.
    meanings: FxHashMap<&'static str, Binding>,
    /// The variables that have no value yet.
    pending: FxHashMap<Ref<Global>, &'static Definition>,
    /// The same, as a list to work through.
    queue: Vec<Ref<Global>>,
    /// The procedures around the rows that defer, by full name.
    pub(super) deferring: FxHashMap<&'static str, Value>,
}

impl Prelude {
    pub fn trace(&self, tracer: &mut Tracer) {
        (self.meanings.values()).for_each(|meaning| tracer.keep(meaning.ticket()));
    }
}

fn broken(message: &str, name: &str) -> Fault {
    Fault::new(
        Violation::Undefined,
        format!("the prelude {message} {name}"),
    )
}

impl Expander<'_> {
    /// The header of a definition, and what follows its libraries and help.
    fn read_definition(&mut self, definition: &Definition) -> Result<(Syntax, Vec<Syntax>)> {
        let mut text = Text::new(definition.text);
        let datum = read::read_datum(self.vm.store(), &mut text, &mut Dialect::default())?;
        let form = Syntax::datum(
            self.vm.heap.protect(datum.unwrap_or(Value::NULL)),
            Position::NONE,
        );
        match (definition.is_exported, self.elements(form)?.as_slice()) {
            (true, [_, header, _, _, body @ ..]) | (false, [_, header, body @ ..])
                if !body.is_empty() =>
            {
                Ok((*header, body.to_vec()))
            }
            _ => Err(broken("has a malformed definition:", definition.text)),
        }
    }

    /// A macro, a variable, or another built-in of which the definition is a synonym.
    fn prelude_meaning(
        &mut self,
        entry: &'static Entry,
        definition: &'static Definition,
    ) -> Result<Binding> {
        if let Some(meaning) = self.vm.front.prelude.meanings.get(entry.full_name) {
            return Ok(meaning.clone());
        }
        let operand = match definition.has_formals() {
            true => None,
            false => Some(self.read_definition(definition)?.1[0]),
        };
        let meaning = match (operand, operand.and_then(Syntax::id)) {
            (_, Some(other)) => self.resolve(other, Scope::Prelude).binding,
            (Some(transformer), _) if definition.is_syntax => {
                let meaning = self.transformer(transformer, Scope::Prelude)?;
                self.keep_scopes();
                meaning
            }
            _ => {
                let name = self.vm.symbols.intern(entry.name);
                let global = self
                    .vm
                    .new_global(name, Value::FALSE, self.vm.heap.permanent);
                self.vm.front.prelude.pending.insert(global, definition);
                self.vm.front.prelude.queue.push(global);
                Binding::Global(global)
            }
        };
        let meanings = &mut self.vm.front.prelude.meanings;
        meanings.insert(entry.full_name, meaning.clone());
        Ok(meaning)
    }

    /// `binding`, with a definition of the prelude replaced by what it stands for.
    pub fn loaded(&mut self, mut binding: Binding) -> Result<Binding> {
        while let Binding::Builtin(entry) = binding
            && let Item::Prelude(definition) = &entry.item
        {
            binding = self.prelude_meaning(entry, definition)?;
        }
        Ok(binding)
    }

    pub fn as_macro(&mut self, binding: &Binding) -> Result<Option<Ref<Macro>>> {
        let binding = match binding {
            Binding::Builtin(entry) if entry.is_syntax() => &self.loaded(binding.clone())?,
            _ => binding,
        };
        Ok(match binding {
            Binding::Macro(found) => Some(*found),
            _ => None,
        })
    }

    pub fn builtin_variable(&mut self, entry: &'static Entry, position: Position) -> Result<Expr> {
        match self.loaded(Binding::Builtin(entry))? {
            Binding::Global(global) => Ok(Expr::Global(global, position)),
            Binding::Builtin(Entry {
                item: Item::Row(row),
                ..
            }) => match row.defers {
                true => self.deferring_procedure(row).map(Expr::Constant),
                false => Ok(Expr::Primitive(row)),
            },
            _ => Err(broken("gives no value to", entry.full_name)),
        }
    }

    pub fn builtin_value(&mut self, entry: &'static Entry) -> Result<Value> {
        let reference = self.builtin_variable(entry, Position::NONE)?;
        self.evaluate(&reference)
    }

    pub fn system_variable(&mut self, full_name: &str) -> Result<Expr> {
        let entry = Entry::by_full_name(full_name).ok_or_else(|| broken("lacks", full_name))?;
        self.builtin_variable(entry, Position::NONE)
    }

    pub fn system_call(
        &mut self,
        full_name: &str,
        operands: Vec<Expr>,
        position: Position,
    ) -> Result<Expr> {
        let operator = self.system_variable(full_name)?;
        Ok(Expr::Call(Box::new(operator), operands, position))
    }

    pub fn load_pending(&mut self) -> Result<()> {
        while let Some(global) = self.vm.front.prelude.queue.pop() {
            let loaded = self.load(global);
            // If this was interrupted, a later input finishes the job.
            loaded.inspect_err(|_| self.vm.front.prelude.queue.push(global))?;
        }
        Ok(())
    }

    fn load(&mut self, global: Ref<Global>) -> Result<Value> {
        if let Some(&definition) = self.vm.front.prelude.pending.get(&global) {
            let (header, body) = self.read_definition(definition)?;
            let mut expr = match self.split(header) {
                Some([_, formals]) => self.scoped(Position::NONE, |this| {
                    this.procedure(formals, &body, Scope::Prelude, Position::NONE)
                })?,
                None => self.expression(body[0], Scope::Prelude)?,
            };
            name_procedure(&mut expr, global.name);
            let value = self.nested(Position::NONE, |this| this.evaluate(&expr))?;
            self.vm.define(global, value);
            self.vm.front.prelude.pending.remove(&global);
        }
        let name = self.vm.symbols.name(global.name);
        global
            .get()
            .ok_or_else(|| broken("gives no value to", name))
    }

    /// The value of a constant, a closed `lambda`, a built-in, or a call of a row on such things.
    pub fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        match expr {
            Expr::Constant(value) => Ok(*value),
            Expr::Primitive(row) => {
                // Code can now reach the row without naming it.
                self.vm.reentry_possible |= matches!(row.intrinsic, Some(Intrinsic::Reentry));
                Ok(self.vm.procedure(row))
            }
            Expr::Global(global, _) => self.load(*global),
            Expr::Lambda(lambda) => (self.vm.front.compiler.close)(self.vm, lambda),
            Expr::Call(operator, operands, _) if let Expr::Primitive(row) = **operator => {
                let operands = operands.iter().map(|operand| self.evaluate(operand));
                let arguments = operands.collect::<Result<Vec<_>>>()?;
                row.call(self.vm, &arguments)
            }
            _ => Err(broken("has a definition that needs", "code to run")),
        }
    }
}
