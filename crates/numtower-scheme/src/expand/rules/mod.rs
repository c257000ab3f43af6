//! Macros. `syntax-rules`, `identifier-syntax` and `syntax-case` are compiled once into patterns and
//! templates.

mod case;
mod pattern;
mod template;
mod tree;

use rustc_hash::{FxHashMap, FxHashSet};

pub use case::{CasePattern, CaseTemplate, PatternVariable};
pub use tree::Tree;

use super::Result;

use super::ast::Expr;
use super::forms::Form;
use super::procedural::Procedure;
use super::scope::{Binding, Scope};
use super::session::Expander;
use super::syntax::{Id, Syntax};
use crate::heap::{Arena, Fault, InArena, Value};
use pattern::Pattern;
use template::Template;
use tree::Use;

/// Patterns and templates outlive the large stack, and dropping them recurses.
const MAX_RULE_DEPTH: usize = 1000;
const STEPS_PER_USE: usize = 40;
/// About the memory of each part of a pattern or template.
const BYTES_PER_PART: usize = 64;

pub struct Macro {
    /// Where it was defined.
    scope: Scope,
    kind: Kind,
}

impl InArena for Macro {}

enum Kind {
    Rules(Vec<Rule>),
    /// With the rule for a reference, and perhaps one for `set!`.
    Identifier(Box<Rule>, Option<Box<Rule>>),
    Procedure(Procedure),
}

struct Rule {
    pattern: Pattern,
    template: Template,
    /// How many forms matching and filling in keep track of.
    slots: usize,
    /// The identifiers that the template inserts.
    inserted: Vec<Id>,
}

/// What a transformer's rules have in common.
struct Notation {
    scope: Scope,
    ellipsis: Option<Id>,
    literals: FxHashSet<Id>,
}

impl Notation {
    fn plain(scope: Scope) -> Notation {
        Notation {
            scope,
            ellipsis: None,
            literals: FxHashSet::default(),
        }
    }
}

/// Compiles one rule, or half of one.
struct Compiler<'a, 'vm> {
    expander: &'a mut Expander<'vm>,
    notation: &'a Notation,
    /// Keeps the constants, identifiers and sources of what is compiled.
    arena: Arena,
    /// The slot of each pattern variable, and how many ellipses follow it.
    variables: FxHashMap<Id, (usize, usize)>,
    slots: usize,
    inserted: FxHashMap<Id, usize>,
    /// For each ellipsis around the template in hand, the slots that it steps through.
    repetitions: Vec<Vec<template::Step>>,
    depth: usize,
    /// For a template that is filled in by running code, what that supplies.
    operands: Option<Vec<case::Operand>>,
    /// Within a `quasisyntax`, how many inner ones are around the template in hand.
    quasi_level: Option<usize>,
}

impl<'a, 'vm> Compiler<'a, 'vm> {
    fn new(expander: &'a mut Expander<'vm>, notation: &'a Notation, arena: Arena) -> Self {
        Compiler {
            expander,
            notation,
            arena,
            variables: FxHashMap::default(),
            slots: 0,
            inserted: FxHashMap::default(),
            repetitions: Vec::new(),
            depth: 0,
            operands: None,
            quasi_level: None,
        }
    }

    /// The identifiers that the template inserts, in the order of their indices.
    fn inserted(&self) -> Vec<Id> {
        let mut inserted: Vec<_> = self.inserted.iter().collect();
        inserted.sort_unstable_by_key(|&(_, index)| index);
        inserted.into_iter().map(|(&id, _)| id).collect()
    }

    fn keep(&mut self, value: Value) -> Value {
        self.expander.vm.heap.keep_in(self.arena, value)
    }

    fn is_ellipsis(&mut self, syntax: Syntax) -> bool {
        let Notation {
            scope,
            ellipsis,
            literals,
        } = self.notation;
        syntax.id().is_some_and(|id| match ellipsis {
            _ if literals.contains(&id) => false,
            Some(custom) => id == *custom,
            None => self.expander.is_keyword(syntax, *scope, "..."),
        })
    }

    fn new_slot(&mut self) -> usize {
        self.slots += 1;
        self.slots - 1
    }

    fn deeper<T>(
        &mut self,
        syntax: Syntax,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expander.spend(10)?;
        if self.depth >= MAX_RULE_DEPTH {
            let message = format!("a pattern or template can nest at most {MAX_RULE_DEPTH} deep");
            return Err(Fault::restriction(message).at(syntax.position));
        }
        self.arena.charge(BYTES_PER_PART);
        self.keep(self.expander.vm.sources.ticket(syntax.position));
        self.keep(syntax.id().map_or(Value::FALSE, Id::ticket));
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }
}

impl Expander<'_> {
    /// What `define-syntax` and its kin bind a keyword to.
    pub fn transformer(&mut self, syntax: Syntax, scope: Scope) -> Result<Binding> {
        if let Some(id) = syntax.id() {
            let binding = self.resolve(id, scope).binding;
            if binding.is_syntax() {
                return Ok(binding);
            }
        }
        let (syntax, head) = self.expand_head(syntax, scope)?;
        let keyword = head.and_then(|head| head.binding.keyword());
        let arena = self.new_arena(scope);
        let kind = match keyword.map(|keyword| (keyword, keyword.full_name)) {
            Some((keyword, "syntax-rules")) => {
                self.with_form(keyword, syntax, scope, |this, form| {
                    this.syntax_rules(form, arena)
                })?
            }
            Some((keyword, "identifier-syntax")) => {
                self.with_form(keyword, syntax, scope, |this, form| {
                    this.identifier_syntax(form, arena)
                })?
            }
            _ => Kind::Procedure(self.procedural_transformer(syntax, scope, arena)?),
        };
        let transformer = arena.add(Macro { scope, kind });
        self.vm.heap.charge_arena(arena);
        Ok(Binding::Macro(transformer))
    }

    /// A transformer where a value is wanted, by way of the prelude's macro for it.
    pub fn as_procedure(&mut self, name: &str, form: &Form) -> Result<Expr> {
        let procedure = self.build(name, &form.operands, form.position())?;
        self.expression(procedure, form.scope)
    }

    fn notation(
        &mut self,
        form: &Form,
        literals: Syntax,
        ellipsis: Option<Id>,
    ) -> Result<Notation> {
        let literals = self.list_in(form, literals)?.into_iter();
        let literals = literals.map(|literal| self.expect_id(literal));
        Ok(Notation {
            scope: form.scope,
            ellipsis,
            literals: literals.collect::<Result<_>>()?,
        })
    }

    fn syntax_rules(&mut self, form: &Form, arena: Arena) -> Result<Kind> {
        let (ellipsis, literals, rules) = match *form.operands.as_slice() {
            [custom, literals, ref rules @ ..] if custom.id().is_some() => {
                (custom.id(), literals, rules)
            }
            [literals, ref rules @ ..] => (None, literals, rules),
            [] => return Err(self.malformed(form)),
        };
        let notation = self.notation(form, literals, ellipsis)?;
        let rules = rules
            .iter()
            .map(|&rule| match *self.list_in(form, rule)?.as_slice() {
                [pattern, template] if let Some([_, operands]) = self.split(pattern) => {
                    self.rule(&notation, arena, operands, template)
                }
                _ => Err(self.malformed_part(form, rule)),
            });
        rules.collect::<Result<_>>().map(Kind::Rules)
    }

    fn identifier_syntax(&mut self, form: &Form, arena: Arena) -> Result<Kind> {
        let notation = Notation::plain(form.scope);
        if let [template] = *form.operands.as_slice() {
            let anything = self.system_id("_", template.position);
            let reference = self.rule(&notation, arena, anything, template)?;
            return Ok(Kind::Identifier(Box::new(reference), None));
        }
        let clauses = self.list(&form.operands, form.position())?;
        match *self.pairs_in(form, clauses)?.as_slice() {
            [[name, template], [pattern, replacement]]
                if let Some([keyword, operands]) = self.split(pattern)
                    && name.id().is_some()
                    && self.is_keyword(keyword, form.scope, "set!") =>
            {
                let reference = self.rule(&notation, arena, name, template)?;
                let assignment = self.rule(&notation, arena, operands, replacement)?;
                Ok(Kind::Identifier(
                    Box::new(reference),
                    Some(Box::new(assignment)),
                ))
            }
            _ => Err(self.malformed(form)),
        }
    }

    fn rule(
        &mut self,
        notation: &Notation,
        arena: Arena,
        pattern: Syntax,
        template: Syntax,
    ) -> Result<Rule> {
        let mut compiler = Compiler::new(self, notation, arena);
        Ok(Rule {
            pattern: compiler.pattern(pattern, 0)?,
            template: compiler.template(template, false)?,
            slots: compiler.slots,
            inserted: compiler.inserted(),
        })
    }

    pub fn apply_macro(
        &mut self,
        transformer: &Macro,
        syntax: Syntax,
        scope: Scope,
    ) -> Result<Syntax> {
        match (&transformer.kind, self.split(syntax)) {
            (Kind::Rules(rules), Some([_, operands])) => {
                self.rewrite(transformer, rules, syntax, operands, scope)
            }
            (Kind::Procedure(procedure), _) => self.apply_procedure(procedure, syntax, scope),
            (Kind::Rules(_), None) => Err(self.error(syntax, "a keyword is not an expression")),
            (Kind::Identifier(rule, _), pair) => {
                let name = pair.map_or(syntax, |[name, _]| name);
                let rules = std::slice::from_ref(&**rule);
                let operator = self.rewrite(transformer, rules, name, name, scope)?;
                pair.map_or(Ok(operator), |[_, operands]| {
                    self.chain(&[operator], operands, syntax.position)
                })
            }
        }
    }

    pub fn apply_assignment_macro(&mut self, transformer: &Macro, form: &Form) -> Result<Syntax> {
        let rule = match &transformer.kind {
            Kind::Identifier(_, Some(rule)) => rule,
            Kind::Procedure(procedure) if procedure.takes_assignments => {
                return self.apply_procedure(procedure, form.syntax, form.scope);
            }
            _ => return Err(self.error(form.operands[0], "a keyword cannot be assigned")),
        };
        let operands = self.list(&form.operands, form.position())?;
        let rules = std::slice::from_ref(&**rule);
        self.rewrite(transformer, rules, form.syntax, operands, form.scope)
    }

    /// Counts a use of a macro. One that a macro has just made is blamed on that which the program wrote.
    pub fn note_use(&mut self, syntax: Syntax, steps: usize) -> Result<()> {
        if syntax.value().is_some() || self.use_site == crate::heap::Position::NONE {
            self.use_site = syntax.position;
        }
        self.spend(steps)
    }

    /// Expands `syntax` by the first of `rules` to match `input`, which is part of it.
    fn rewrite(
        &mut self,
        transformer: &Macro,
        rules: &[Rule],
        syntax: Syntax,
        input: Syntax,
        scope: Scope,
    ) -> Result<Syntax> {
        self.note_use(syntax, STEPS_PER_USE)?;
        let mut slots = Vec::new();
        let mut this = Use {
            renaming: 0,
            expander: self,
            scopes: [scope, transformer.scope],
            position: syntax.position,
        };
        for rule in rules {
            this.expander.charge(1 + rule.slots);
            slots.resize(rule.slots, Syntax::NULL);
            if rule.pattern.matches(&mut this, input, &mut slots)? {
                this.renaming = this
                    .expander
                    .new_renaming(&rule.inserted, transformer.scope);
                let filled = rule.template.fill(&mut this, &mut slots);
                return filled.map_err(|fault| fault.at(syntax.position));
            }
        }
        let name = self
            .split(syntax)
            .and_then(|[keyword, _]| self.word(keyword));
        let fault = self.error(syntax, "no rule of the macro matches this form");
        Err(fault.by(name.as_deref().unwrap_or("syntax-rules")))
    }
}
