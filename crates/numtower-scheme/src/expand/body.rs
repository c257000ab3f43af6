//! Bodies and top levels. A first pass finds the definitions, and a second expands the rest, so
//! that every definition is in scope throughout.

use super::Result;
use super::ast::{Expr, Local};
use super::catalog::Entry;
use super::environment::Top;
use super::expression::{UNSPECIFIED, name_procedure, sequence};
use super::forms::{Form, Keyword, Role};
use super::scope::{Binding, Scope};
use super::session::Expander;
use super::stages::Stage;
use super::syntax::{Id, Syntax};
use crate::heap::{Fault, Position, Ref, Symbol, Violation};
use crate::machine::Global;

const STEPS_PER_FORM: usize = 10;

/// What a program can use without having imported it.
const PROGRAM_KEYWORDS: [&str; 4] = ["import", "library", "define-library", "cond-expand"];

enum Target {
    Local(Local),
    Global(Ref<Global>),
}

enum Init {
    Expression(Syntax),
    Procedure(Syntax, Vec<Syntax>, Position),
    Unspecified,
}

/// A definition or an expression that awaits the second pass.
struct Deferred {
    target: Option<Target>,
    init: Init,
    scope: Scope,
}

/// The forms of a body that the first pass has been over.
pub struct Queue {
    scope: Scope,
    deferred: Vec<Deferred>,
    expanded: Vec<(Option<Target>, Expr)>,
}

pub struct Body {
    /// Where its definitions go.
    pub scope: Scope,
    /// Which of the expander's queues is its own.
    queue: usize,
    /// How many expressions have been met, in its definitions or among them.
    pub expressions: usize,
    /// Present if the forms after a `load` can be held back.
    pub stage: Option<Stage>,
}

impl Target {
    fn name(&self) -> Symbol {
        match self {
            Target::Local(local) => local.name,
            Target::Global(global) => global.name,
        }
    }
}

fn top_level_code(entries: Vec<(Option<Target>, Expr)>) -> Vec<Expr> {
    let code = entries.into_iter().map(|(target, expr)| match target {
        Some(Target::Global(global)) => Expr::Define(global, Box::new(expr)),
        _ => expr,
    });
    code.collect()
}

impl Expander<'_> {
    pub fn body(&mut self, forms: &[Syntax], scope: Scope, position: Position) -> Result<Expr> {
        let frame = self.new_frame(scope);
        let mut entries = self.both_passes(frame, |this, body| this.scan(forms, frame, body))?;
        let definitions = entries.iter().rposition(|(target, _)| target.is_some());
        let results = entries.split_off(definitions.map_or(0, |last| last + 1));
        if results.is_empty() {
            let message = "a body must end with an expression";
            return Err(Fault::new(Violation::Syntax, message).at(position));
        }
        let result = sequence(results.into_iter().map(|(_, expr)| expr).collect());
        if entries.is_empty() {
            return Ok(result);
        }
        let bindings = entries.into_iter().map(|(target, expr)| match target {
            Some(Target::Local(local)) => (Some(local), expr),
            _ => (None, expr),
        });
        Ok(Expr::Letrec(bindings.collect(), Box::new(result)))
    }

    pub fn top_level(&mut self, forms: Vec<Syntax>, top: Top) -> Result<Vec<Expr>> {
        self.top_level_by(top, |this, body| this.scan(&forms, body.scope, body))
    }

    /// The code for whatever forms `first_pass` scans.
    pub fn top_level_by(
        &mut self,
        top: Top,
        first_pass: impl FnOnce(&mut Self, &mut Body) -> Result<()>,
    ) -> Result<Vec<Expr>> {
        self.vm.heap.protect(top.ticket());
        self.both_passes(Scope::Top(top), first_pass)
            .map(top_level_code)
    }

    fn both_passes(
        &mut self,
        scope: Scope,
        first_pass: impl FnOnce(&mut Self, &mut Body) -> Result<()>,
    ) -> Result<Vec<(Option<Target>, Expr)>> {
        let (queue, (deferred, expanded)) = (self.queues.len(), Default::default());
        self.queues.push(Queue {
            scope,
            deferred,
            expanded,
        });
        let mut body = Body {
            scope,
            queue,
            expressions: 0,
            stage: None,
        };
        let passes = first_pass(self, &mut body).and_then(|()| self.expand_deferred(queue));
        let queue = self.queues.pop().expect("it was pushed above");
        passes.map(|()| queue.expanded)
    }

    /// The top level that the form in hand is part of, and its queue.
    pub fn current_top(&self) -> Option<(Top, usize)> {
        let mut queues = self.queues.iter().enumerate().rev();
        queues.find_map(|(index, queue)| match queue.scope {
            Scope::Top(top) => Some((top, index)),
            _ => None,
        })
    }

    /// Takes out of a top level's queue the code of the forms before the one in hand.
    pub fn take_earlier_forms(&mut self, queue: usize) -> Result<Vec<Expr>> {
        self.expand_deferred(queue)?;
        Ok(top_level_code(std::mem::take(
            &mut self.queues[queue].expanded,
        )))
    }

    fn defer(&mut self, target: Option<Target>, init: Init, scope: Scope, body: &mut Body) {
        if self.previewed.map(Scope::Top) == Some(body.scope) {
            return;
        }
        body.expressions += usize::from(matches!(init, Init::Expression(_)));
        let deferred = Deferred {
            target,
            init,
            scope,
        };
        self.queues[body.queue].deferred.push(deferred);
    }

    pub fn scan(&mut self, forms: &[Syntax], scope: Scope, body: &mut Body) -> Result<()> {
        forms.iter().try_for_each(|&form| {
            if body
                .stage
                .as_mut()
                .is_some_and(|stage| stage.holds_back(form, scope))
            {
                return Ok(());
            }
            self.nested(form.position, |this| this.scan_form(form, scope, body))
        })
    }

    fn scan_form(&mut self, syntax: Syntax, scope: Scope, body: &mut Body) -> Result<()> {
        self.spend(STEPS_PER_FORM)?;
        let (syntax, head) = self.expand_head(syntax, scope)?;
        let head = head.map(|head| head.binding);
        let keyword = head
            .as_ref()
            .and_then(|head| self.keyword_in_body(head, body));
        let expressions = body.expressions;
        match keyword.map(|keyword| (keyword, keyword.role)) {
            Some((keyword, Role::Splice(splice))) => {
                let (forms, scope) = self.with_form(keyword, syntax, scope, splice)?;
                return self.scan(&forms, scope, body);
            }
            Some((keyword, Role::Definition(define))) => {
                self.with_form(keyword, syntax, scope, |this, form| {
                    define(this, form, body)
                })?;
            }
            _ => {
                if let Scope::Top(top) = body.scope {
                    self.vm.front[top].provisional = false;
                    if let Some(Binding::Unbound(name)) = head {
                        self.refuse_foreign_header(name, syntax)?;
                    }
                }
                self.defer(None, Init::Expression(syntax), scope, body);
            }
        }
        if let (Some(stage), Scope::Top(top)) = (&mut body.stage, body.scope) {
            let may_load = self.note_loading(syntax, scope, top);
            stage.has_ended = may_load && body.expressions > expressions;
        }
        Ok(())
    }

    fn keyword_in_body(&self, binding: &Binding, body: &Body) -> Option<&'static Keyword> {
        let (Binding::Unbound(symbol), Scope::Top(_)) = (binding, body.scope) else {
            return binding.keyword();
        };
        let name = &**self.vm.symbols.name(*symbol);
        let entry = Entry::by_full_name(name).filter(|_| PROGRAM_KEYWORDS.contains(&name))?;
        Binding::Builtin(entry).keyword()
    }

    fn expand_deferred(&mut self, queue: usize) -> Result<()> {
        let looked_ahead = std::mem::replace(&mut self.looks_ahead, true);
        let expanded = self.second_pass(queue);
        self.looks_ahead = looked_ahead;
        expanded
    }

    fn second_pass(&mut self, queue: usize) -> Result<()> {
        for Deferred {
            target,
            init,
            scope,
        } in std::mem::take(&mut self.queues[queue].deferred)
        {
            let mut expr = match init {
                Init::Expression(syntax) => self.expression(syntax, scope)?,
                Init::Procedure(formals, forms, position) => self
                    .scoped(position, |this| {
                        this.procedure(formals, &forms, scope, position)
                    })
                    .map_err(|fault| fault.at(position))?,
                Init::Unspecified => UNSPECIFIED,
            };
            if let Some(target) = &target {
                name_procedure(&mut expr, target.name());
            }
            self.queues[queue].expanded.push((target, expr));
        }
        Ok(())
    }

    /// The variable `id` of `top`, with the value of a built-in until its definition runs.
    pub fn global_holding(
        &mut self,
        entry: &'static Entry,
        top: Top,
        id: Id,
    ) -> Result<Ref<Global>> {
        let global = self.vm.own_global(top, id, self.symbol_of(id));
        let value = self.builtin_value(entry)?;
        if global.get() != Some(value) {
            self.vm.define(global, value);
        }
        Ok(global)
    }

    fn declare(&mut self, name: Syntax, body: &mut Body) -> Result<Target> {
        let Scope::Top(top) = body.scope else {
            return self.bind_local(name, body.scope).map(Target::Local);
        };
        let id = self.expect_id(name)?;
        let environment = &self.vm.front[top];
        if environment.definition(id).is_some_and(Binding::is_syntax) {
            self.expand_deferred(body.queue)?;
        }
        let global = match self.vm.front[top].find(self.vm, id) {
            Some(Binding::Builtin(entry)) if !entry.is_syntax() => {
                self.global_holding(entry, top, id)?
            }
            _ => self.vm.own_global(top, id, self.symbol_of(id)),
        };
        self.bind(name, body.scope, Binding::Global(global))?;
        Ok(Target::Global(global))
    }

    pub fn define(&mut self, form: &Form, body: &mut Body) -> Result<()> {
        let Some((&header, rest)) = form.operands.split_first() else {
            return Err(self.malformed(form));
        };
        let (name, init) = match (self.split(header), rest) {
            (None, []) => (header, Init::Unspecified),
            (None, &[value]) => (header, Init::Expression(value)),
            (Some([name, formals]), [_, ..]) => {
                let position = form.syntax.position;
                (name, Init::Procedure(formals, rest.to_vec(), position))
            }
            _ => return Err(self.malformed(form)),
        };
        let target = self.declare(name, body)?;
        self.defer(Some(target), init, form.scope, body);
        Ok(())
    }

    pub fn define_syntax(&mut self, form: &Form, body: &mut Body) -> Result<()> {
        let (name, transformer) = match *form.operands.as_slice() {
            [name, transformer] if name.id().is_some() => (name, transformer),
            [header, ref forms @ ..] if let Some([name, formals]) = self.split(header) => {
                let operands = [&[formals], forms].concat();
                (name, self.build("lambda", &operands, form.position())?)
            }
            _ => return Err(self.malformed(form)),
        };
        // The forms before a redefinition were written for the old meaning.
        if let (Scope::Top(top), Some(id)) = (body.scope, name.id())
            && self.vm.front[top].definition(id).is_some()
        {
            self.expand_deferred(body.queue)?;
        }
        let binding = self.transformer(transformer, form.scope)?;
        self.bind(name, body.scope, binding)
    }
}
