//! `syntax-case`, `syntax` and `quasisyntax`. Their code hands a compiled pattern or template to a row.

use std::rc::Rc;

use super::pattern::Pattern;
use super::template::{Element, Step, Template};
use super::{Compiler, Notation, Tree};
use crate::expand::Result;
use crate::expand::ast::{Expr, Local};
use crate::expand::expression::{conditional, reference};
use crate::expand::forms::Form;
use crate::expand::procedural::Objects;
use crate::expand::scope::{Binding, Scope};
use crate::expand::session::Expander;
use crate::expand::syntax::{Id, Syntax};
use crate::heap::{Arena, Fault, Position, Value};

pub struct PatternVariable {
    /// Holds a vector of what the clause's variables matched.
    matched: Local,
    place: u32,
    slot: usize,
    /// How many ellipses follow it in the pattern.
    level: usize,
}

/// Each of these two has an arena, whose ticket is a constant of the code.
pub struct CasePattern {
    pattern: Pattern,
    slots: usize,
    scope: Scope,
}

pub struct CaseTemplate {
    template: Template,
    slots: usize,
    scope: Scope,
    inserted: Vec<Id>,
    /// The slot for each operand, and whether it is spliced.
    operands: Vec<(usize, bool)>,
}

/// A pattern variable of a template, or one of its `unsyntax` parts.
pub struct Operand {
    slot: usize,
    is_spliced: bool,
    expr: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Marker {
    Quasisyntax,
    Unsyntax,
    Splicing,
}

impl CasePattern {
    /// A vector of what the variables match in `input`, or #f.
    pub fn apply(&self, expander: &mut Expander, input: Value) -> Result<Value> {
        let mut slots = vec![Value::NULL; self.slots];
        let mut objects = Objects::new(expander).written_in(self.scope, &[]);
        match self.pattern.matches(&mut objects, input, &mut slots)? {
            true => expander.vm.heap.vector(slots.len(), slots),
            false => Ok(Value::FALSE),
        }
    }
}

impl CaseTemplate {
    pub fn apply(&self, expander: &mut Expander, operands: &[Value]) -> Result<Value> {
        let mut slots = vec![Value::NULL; self.slots];
        let mut objects = Objects::new(expander).written_in(self.scope, &self.inserted);
        for (&(slot, is_spliced), &operand) in self.operands.iter().zip(operands) {
            if is_spliced && !objects.is_list(operand) {
                let fault = Fault::assertion("not a proper list").with(&[operand]);
                return Err(fault.by("unsyntax-splicing"));
            }
            slots[slot] = operand;
        }
        self.template
            .fill(&mut objects, &mut slots)
            .map_err(|fault| fault.by("syntax"))
    }
}

impl Expander<'_> {
    fn compiled(&mut self, arena: Arena, item: impl std::any::Any) -> Expr {
        self.keep_scopes();
        arena.add(item);
        self.vm.heap.charge_arena(arena);
        Expr::Constant(arena.ticket())
    }

    pub fn syntax_case(&mut self, form: &Form) -> Result<Expr> {
        let &[input, literals, ref clauses @ ..] = form.operands.as_slice() else {
            return Err(self.malformed(form));
        };
        let input = self.expression(input, form.scope)?;
        let (notation, subject) = (self.notation(form, literals, None)?, self.temporary("form"));
        let mut branches = Vec::new();
        for &clause in clauses {
            self.deepen(2)?;
            branches.push(self.scoped(clause.position, |this| {
                this.case_clause(form, clause, &notation, &subject)
            })?);
        }
        let failure = self.system_call(
            "%no-pattern-matches",
            vec![reference(&subject)],
            form.position(),
        )?;
        let choice =
            branches
                .into_iter()
                .rfold(failure, |otherwise, (matching, [test, result])| {
                    Expr::Let(
                        vec![matching],
                        Box::new(conditional(test, result, otherwise)),
                    )
                });
        Ok(Expr::Let(vec![(subject, input)], Box::new(choice)))
    }

    /// The binding of what the pattern matches, whether the clause applies, and its result.
    fn case_clause(
        &mut self,
        form: &Form,
        clause: Syntax,
        notation: &Notation,
        subject: &Local,
    ) -> Result<((Local, Expr), [Expr; 2])> {
        let (pattern, fender, result) = match *self.list_in(form, clause)?.as_slice() {
            [pattern, result] => (pattern, None, result),
            [pattern, fender, result] => (pattern, Some(fender), result),
            _ => return Err(self.malformed_part(form, clause).by("syntax-case")),
        };
        let arena = self.new_arena(form.scope);
        let mut compiler = Compiler::new(self, notation, arena);
        let pattern = compiler
            .pattern(pattern, 0)
            .map_err(|fault| fault.by("syntax-case"))?;
        let (variables, slots, scope) = (compiler.variables, compiler.slots, form.scope);
        let (frame, matched) = (self.new_frame(scope), self.temporary("matched"));
        let place = self.open(&matched);
        for (id, (slot, level)) in variables {
            let variable = PatternVariable {
                matched: matched.clone(),
                place,
                slot,
                level,
            };
            self.rebind(id, frame, Binding::Pattern(Rc::new(variable)));
        }
        let operands = vec![
            self.compiled(
                arena,
                CasePattern {
                    pattern,
                    slots,
                    scope,
                },
            ),
            reference(subject),
        ];
        let matching = self.system_call("%match-syntax", operands, clause.position)?;
        let mut test = reference(&matched);
        if let Some(fender) = fender {
            test = conditional(
                test,
                self.expression(fender, frame)?,
                Expr::Constant(Value::FALSE),
            );
        }
        Ok(((matched, matching), [test, self.expression(result, frame)?]))
    }

    pub fn syntax_template(&mut self, form: &Form, is_quasi: bool) -> Result<Expr> {
        let &[template] = form.operands.as_slice() else {
            return Err(self.malformed(form));
        };
        let notation = Notation::plain(form.scope);
        let arena = self.new_arena(form.scope);
        let mut compiler = Compiler::new(self, &notation, arena);
        (compiler.operands, compiler.quasi_level) = (Some(Vec::new()), is_quasi.then_some(0));
        let template = compiler.template(template, false)?;
        let operands = compiler.operands.take().unwrap_or_default();
        let template = CaseTemplate {
            template,
            slots: compiler.slots,
            scope: form.scope,
            inserted: compiler.inserted(),
            operands: operands
                .iter()
                .map(|each| (each.slot, each.is_spliced))
                .collect(),
        };
        let mut arguments = vec![self.compiled(arena, template)];
        arguments.extend(operands.into_iter().map(|operand| operand.expr));
        self.system_call("%fill-syntax", arguments, form.position())
    }
}

impl Compiler<'_, '_> {
    fn operand(&mut self, expr: Expr, is_spliced: bool) -> usize {
        let slot = self.new_slot();
        self.operands.get_or_insert_default().push(Operand {
            slot,
            is_spliced,
            expr,
        });
        slot
    }

    /// Makes `id` a variable of this template, if a `syntax-case` around it binds that.
    pub(super) fn adopt_variable(&mut self, id: Id, name: Syntax) -> Result<()> {
        if self.operands.is_some()
            && !self.variables.contains_key(&id)
            && let Binding::Pattern(variable) =
                self.expander.resolve(id, self.notation.scope).binding
        {
            self.expander
                .check_open(&variable.matched, variable.place, name)?;
            let operands = vec![
                reference(&variable.matched),
                Expr::Constant(Value::count(variable.slot)),
            ];
            let matched = self
                .expander
                .system_call("vector-ref", operands, Position::NONE)?;
            let slot = self.operand(matched, false);
            self.variables.insert(id, (slot, variable.level));
        }
        Ok(())
    }

    /// The keyword that the list `syntax` starts with, within a `quasisyntax`.
    fn marker(&mut self, syntax: Syntax) -> Option<Marker> {
        let [head, rest] = self.quasi_level.and_then(|_| self.expander.split(syntax))?;
        let markers = [
            ("unsyntax", Marker::Unsyntax),
            ("unsyntax-splicing", Marker::Splicing),
            ("quasisyntax", Marker::Quasisyntax),
        ];
        let scope = self.notation.scope;
        let (_, marker) = markers
            .into_iter()
            .find(|(name, _)| self.expander.is_keyword(head, scope, name))?;
        self.expander.is_list(rest).then_some(marker)
    }

    /// The template for `syntax`, if it starts with a marker.
    pub(super) fn quasi_template(
        &mut self,
        syntax: Syntax,
        escaped: bool,
    ) -> Result<Option<Template>> {
        let (Some(marker), Some(level)) = (self.marker(syntax), self.quasi_level) else {
            return Ok(None);
        };
        let inner_level = match (marker, level) {
            (Marker::Quasisyntax, _) => level + 1,
            (_, 1..) => level - 1,
            (Marker::Unsyntax, 0) if let [_, operand] = self.expander.elements(syntax)?[..] => {
                let expr = self.expander.expression(operand, self.notation.scope)?;
                return Ok(Some(Template::Variable(self.operand(expr, false))));
            }
            _ => {
                return Err(self
                    .expander
                    .error(syntax, "this belongs in a list or a vector"));
            }
        };
        self.quasi_level = Some(inner_level);
        let template = self.list_template(syntax, escaped);
        self.quasi_level = Some(level);
        template.map(Some)
    }

    /// `(a unsyntax b)` is `(a . #,b)`.
    pub(super) fn find_quasi_tail(
        &mut self,
        items: &mut Vec<Syntax>,
        tail: &mut Syntax,
    ) -> Result<()> {
        if self.quasi_level.is_some()
            && tail.is(Value::NULL)
            && let [_, .., keyword, operand] = items[..]
        {
            let end = self.expander.list(&[keyword, operand], keyword.position)?;
            if self.marker(end).is_some() {
                items.truncate(items.len() - 2);
                *tail = end;
            }
        }
        Ok(())
    }

    /// Adds the elements that `item` stands for, if it is one of this template's `unsyntax` parts.
    pub(super) fn unsyntax_elements(
        &mut self,
        item: Syntax,
        elements: &mut Vec<Element>,
    ) -> Result<bool> {
        let is_spliced = match (self.marker(item), self.quasi_level) {
            (Some(Marker::Unsyntax), Some(0)) => false,
            (Some(Marker::Splicing), Some(0)) => true,
            _ => return Ok(false),
        };
        let operands = self.expander.elements(item)?;
        for expr in self
            .expander
            .expressions(&operands[1..], self.notation.scope)?
        {
            let (list, once) = (self.operand(expr, is_spliced), |slot| {
                Element::Once(Template::Variable(slot))
            });
            elements.push(if is_spliced {
                let element = self.new_slot();
                Element::Repeated(Box::new(once(element)), vec![Step { list, element }])
            } else {
                once(list)
            });
        }
        Ok(true)
    }
}
