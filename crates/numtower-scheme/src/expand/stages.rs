//! Sources that call `load`. What a file defines, macros included, must be known to the forms after
//! the call, so those are expanded only once it has returned.

use rustc_hash::FxHashSet;

use super::Result;
use super::ast::Expr;
use super::catalog::Entry;
use super::environment::Top;
use super::expression::{conditional, reference};
use super::procedural::{Context, Objects};
use super::scope::{Binding, Scope};
use super::session::Expander;
use super::syntax::{Id, Node, Syntax};
use crate::heap::{Cause, Position, Ref, Slot, Value};
use crate::machine::{Global, Vm};
use crate::primitives::Primitive;

/// What the sources of an environment have been seen to do.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loading {
    #[default]
    Never,
    /// They call `load`, but only as a top-level form.
    Directly,
    /// Any expression might load a file.
    Anywhere,
}

/// The part of a source that is being expanded.
#[derive(Default)]
pub struct Stage {
    pub has_ended: bool,
    /// The forms that have been met since then.
    held_back: Vec<(Syntax, Scope)>,
}

impl Stage {
    pub fn holds_back(&mut self, form: Syntax, scope: Scope) -> bool {
        self.held_back
            .extend(self.has_ended.then_some((form, scope)));
        self.has_ended
    }
}

/// The row that goes on with a source.
pub fn next_stage(vm: &mut Vm, arguments: &[Value]) -> Result<Value> {
    let top = Top::of_ticket(arguments[0]).expect("the expander wrote the call");
    let code = Expander::code(vm, |expander| expander.stage(&[], arguments[1], top));
    let thunk = code.and_then(|code| (vm.front.compiler.prepare)(vm, code));
    thunk.map_err(|fault| fault.by(""))
}

impl Expander<'_> {
    /// The code for `forms`, which are a whole source.
    pub fn source(&mut self, forms: Vec<Syntax>, top: Top) -> Result<Vec<Expr>> {
        match self.vm.front.is_tentative() {
            true => self.top_level(forms, top),
            false => self.stage(&forms, Value::NULL, top),
        }
    }

    /// The code for `forms` and then the list of [stored](Self::store) ones, up to one that may load
    /// a file, and then to go on.
    fn stage(&mut self, forms: &[Syntax], mut stored: Value, top: Top) -> Result<Vec<Expr>> {
        let mut code = self.top_level_by(top, |this, body| {
            body.stage = Some(Stage::default());
            this.scan(forms, body.scope, body)?;
            while body.stage.as_ref().is_some_and(|stage| !stage.has_ended)
                && let Some((first, rest)) = stored.as_pair()
            {
                let (form, scope) = this.take_up(first);
                this.scan(&[form], scope, body)?;
                stored = rest;
            }
            let held_back = body.stage.take().unwrap_or_default().held_back;
            this.preview(&held_back, top)?;
            for &(form, scope) in held_back.iter().rev() {
                let form = this.store(form, scope)?;
                stored = this.vm.heap.cons(form, stored);
            }
            this.vm.heap.protect(stored);
            Ok(())
        })?;
        if stored != Value::NULL {
            self.vm.reentry_possible = true;
            let operands = [top.ticket(), stored].map(Expr::Constant);
            let rest = self.system_call("%next-stage", operands.into(), Position::NONE)?;
            code.push(Expr::Call(Box::new(rest), Vec::new(), Position::NONE));
        }
        Ok(code)
    }

    /// Finds what later `forms` import and define, so that earlier ones can use it as they could with no
    /// `load` between. One that needs the file, or is wrong, is passed over until its own stage.
    fn preview(&mut self, forms: &[(Syntax, Scope)], top: Top) -> Result<()> {
        if forms.is_empty() {
            return Ok(());
        }
        let (steps, cells) = (self.steps, self.cells.len());
        (self.previewed, self.looks_ahead) = (Some(top), true);
        let previewed = self.top_level_by(top, |this, body| {
            for &(form, scope) in forms {
                match this.scan(&[form], scope, body) {
                    Err(fault) if matches!(*fault.0, Cause::Halt(_)) => return Err(fault),
                    _ => {}
                }
            }
            Ok(())
        });
        (self.previewed, self.looks_ahead) = (None, false);
        (self.steps, self.blame_settled) = (steps, false);
        self.cells.truncate(cells);
        previewed.map(drop)
    }

    /// An object for a form: a vector of its syntax object, and then each pair of it with its place.
    fn store(&mut self, form: Syntax, scope: Scope) -> Result<Value> {
        let context = Context {
            scope,
            is_introduced: false,
        };
        let mut slots = vec![Objects::new(self).wrap_any(form, context)?];
        self.each_part(form, |this, part| {
            if let Some((&pair, place)) = part.value().and_then(|it| this.places.get_key_value(&it))
            {
                slots.extend([pair, place.ticket()]);
            }
        });
        self.vm.heap.vector(slots.len(), slots)
    }

    fn take_up(&mut self, stored: Value) -> (Syntax, Scope) {
        let slots = stored.as_vector().expect("`store` made it");
        let (places, _) = slots[1..].as_chunks();
        let entry = |[pair, place]: &[Slot; 2]| (pair.get(), Position::of_ticket(place.get()));
        self.places.extend(places.iter().map(entry));
        self.earn_steps(places.len());
        let wrapped = Objects::new(self).unwrap(slots[0].get());
        let (form, context) = wrapped.expect("`store` wrapped it");
        (form, context.scope)
    }

    /// Shows `visit` every part of `form`, and each pair or vector only once.
    fn each_part(&mut self, form: Syntax, mut visit: impl FnMut(&mut Self, Syntax)) {
        let (mut unvisited, mut seen) = (vec![form], FxHashSet::default());
        while let Some(part) = unvisited.pop() {
            let key = part.key().or(part
                .value()
                .and_then(Value::address)
                .map(|at| at as u64 + 1));
            if key.is_some_and(|key| !seen.insert(key)) {
                continue;
            }
            visit(self, part);
            match (self.split(part), part.node) {
                (Some(halves), _) => unvisited.extend(halves),
                (_, Node::Datum(datum)) => {
                    let elements = datum.as_vector().unwrap_or_default().iter();
                    unvisited.extend(elements.map(|it| Syntax::datum(it.get(), part.position)));
                }
                _ => unvisited.extend(self.as_vector(part).ok().flatten()),
            }
        }
    }

    /// A call of `global`, which holds `row` unless a file has redefined it. Only a call of the row
    /// itself is compiled two operands at a time, so a longer one gets a test that the optimiser settles.
    pub fn redefinable_arithmetic(
        &mut self,
        global: Ref<Global>,
        row: &'static Primitive,
        operands: Vec<Expr>,
        position: Position,
    ) -> Result<Expr> {
        let call = |operator, operands| Expr::Call(Box::new(operator), operands, position);
        let variable = || Expr::Global(global, position);
        if operands.len() <= 2 {
            return Ok(call(variable(), operands));
        }
        let bindings: Vec<_> = operands
            .into_iter()
            .map(|operand| (self.temporary("operand"), operand))
            .collect();
        let operands = || bindings.iter().map(|(local, _)| reference(local)).collect();
        let is_row = self.system_call("eq?", vec![variable(), Expr::Primitive(row)], position)?;
        let choice = conditional(
            is_row,
            call(Expr::Primitive(row), operands()),
            call(variable(), operands()),
        );
        Ok(Expr::Let(bindings, Box::new(choice)))
    }

    /// Whether the top-level `form` may load a file, if it runs any code.
    pub fn note_loading(&mut self, form: Syntax, scope: Scope, top: Top) -> bool {
        let loading = self.loading_by(form, scope);
        let environment = &mut self.vm.front[top];
        environment.loading = environment.loading.max(loading);
        environment.expects_more |= loading != Loading::Never;
        loading != Loading::Never || environment.loading == Loading::Anywhere
    }

    fn loading_by(&mut self, form: Syntax, scope: Scope) -> Loading {
        let Some(load) = self.vm.symbols.find("load") else {
            return Loading::Never;
        };
        let is_load = |this: &mut Self, id: Id| {
            this.symbol_of(id) == load
                && matches!(
                    this.resolve(id, scope).binding,
                    Binding::Builtin(Entry { name: "load", .. })
                )
        };
        let mut loading = Loading::Never;
        match self.split(form).map(|[head, _]| head) {
            Some(head) if head.id().is_some_and(|id| is_load(self, id)) => {
                loading = Loading::Directly
            }
            Some(head) if self.word(head).as_deref() == Some("import") => {}
            _ => self.each_part(form, |this, part| {
                if part.id().is_some_and(|id| is_load(this, id)) {
                    loading = Loading::Anywhere;
                }
            }),
        }
        loading
    }
}
