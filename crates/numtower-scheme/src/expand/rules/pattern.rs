//! Patterns. A variable under `n` ellipses matches lists nested `n` deep.

use std::ops::Range;

use super::{Compiler, Tree};
use crate::expand::Result;

use crate::expand::syntax::{Id, Syntax};
use crate::heap::Value;

pub enum Pattern {
    Anything,
    Variable(usize),
    Literal(Id),
    Constant(Value),
    /// The first elements of a list, and the pattern for the rest.
    Chain(Vec<Pattern>, Box<Pattern>),
    Repetition(Box<Repetition>),
    Vector(Box<Pattern>),
}

/// `element ...`, and what follows it in the list.
pub struct Repetition {
    element: Pattern,
    /// The slots of the variables in `element`.
    slots: Range<usize>,
    after: Vec<Pattern>,
    tail: Pattern,
}

impl Compiler<'_, '_> {
    /// `level` ellipses follow the pattern.
    pub(super) fn pattern(&mut self, syntax: Syntax, level: usize) -> Result<Pattern> {
        self.deeper(syntax, |this| {
            if let Some(id) = syntax.id() {
                this.identifier_pattern(id, syntax, level)
            } else if syntax.is_pair() {
                this.list_pattern(syntax, level)
            } else if let Some(elements) = this.expander.as_vector(syntax)? {
                Ok(Pattern::Vector(Box::new(this.pattern(elements, level)?)))
            } else {
                let constant = this.expander.strip(syntax)?;
                Ok(Pattern::Constant(this.keep(constant)))
            }
        })
    }

    fn identifier_pattern(&mut self, id: Id, syntax: Syntax, level: usize) -> Result<Pattern> {
        if self.notation.literals.contains(&id) {
            return Ok(Pattern::Literal(id));
        }
        if self.is_ellipsis(syntax) {
            let message = "an ellipsis must follow a pattern, and only once in a list";
            return Err(self.expander.error(syntax, message));
        }
        if self.expander.is_keyword(syntax, self.notation.scope, "_") {
            return Ok(Pattern::Anything);
        }
        let slot = self.new_slot();
        match self.variables.insert(id, (slot, level)) {
            None => Ok(Pattern::Variable(slot)),
            Some(_) => Err(self
                .expander
                .error(syntax, "a pattern has this variable twice")),
        }
    }

    fn patterns(&mut self, items: &[Syntax], level: usize) -> Result<Vec<Pattern>> {
        items
            .iter()
            .map(|&item| self.pattern(item, level))
            .collect()
    }

    fn list_pattern(&mut self, syntax: Syntax, level: usize) -> Result<Pattern> {
        let (items, tail) = self.expander.parts(syntax)?;
        let repeated = items[1..].iter().position(|&item| self.is_ellipsis(item));
        let before = self.patterns(&items[..repeated.unwrap_or(items.len())], level)?;
        let rest = match repeated {
            None => self.pattern(tail, level)?,
            Some(index) => {
                let first_slot = self.slots;
                Pattern::Repetition(Box::new(Repetition {
                    element: self.pattern(items[index], level + 1)?,
                    slots: first_slot..self.slots,
                    after: self.patterns(&items[index + 2..], level)?,
                    tail: self.pattern(tail, level)?,
                }))
            }
        };
        Ok(Pattern::Chain(before, Box::new(rest)))
    }
}

/// `equal?`, on the constants that a pattern can hold.
fn same_constant(a: Value, b: Value) -> bool {
    a == b
        || a.as_string().is_some_and(|a| Some(a) == b.as_string())
        || a.as_numeric_vector()
            .is_some_and(|a| Some(a) == b.as_numeric_vector())
        || (a.as_number().zip(b.as_number())).is_some_and(|(a, b)| a.eqv(&b))
}

impl Pattern {
    /// Fills `slots` if `input` matches.
    pub(super) fn matches<T: Tree>(
        &self,
        tree: &mut T,
        mut input: T::Form,
        slots: &mut [T::Form],
    ) -> Result<bool> {
        tree.spend(1)?;
        Ok(match self {
            Pattern::Anything => true,
            Pattern::Variable(slot) => {
                slots[*slot] = input;
                true
            }
            Pattern::Literal(literal) => tree.is_literal(input, *literal),
            Pattern::Constant(constant) => {
                (tree.value(input)).is_some_and(|value| same_constant(*constant, value))
            }
            Pattern::Chain(first, rest) => {
                for pattern in first {
                    match tree.split(input)? {
                        Some([car, cdr]) if pattern.matches(tree, car, slots)? => input = cdr,
                        _ => return Ok(false),
                    }
                }
                rest.matches(tree, input, slots)?
            }
            Pattern::Repetition(repetition) => repetition.matches(tree, input, slots)?,
            Pattern::Vector(pattern) => match tree.as_vector(input)? {
                Some(elements) => pattern.matches(tree, elements, slots)?,
                None => false,
            },
        })
    }
}

impl Repetition {
    fn matches<T: Tree>(
        &self,
        tree: &mut T,
        input: T::Form,
        slots: &mut [T::Form],
    ) -> Result<bool> {
        let Repetition {
            element,
            after,
            tail,
            ..
        } = self;
        // `rest ...` shares the input, so a macro that recurses on it takes linear space.
        if let (&Pattern::Variable(slot), [], Pattern::Constant(end)) = (element, &after[..], tail)
            && tree.is_list(input)
            && *end == Value::NULL
        {
            slots[slot] = input;
            return Ok(true);
        }
        let (items, end) = tree.parts(input)?;
        let Some(count) = items.len().checked_sub(after.len()) else {
            return Ok(false);
        };
        for (pattern, &item) in after.iter().zip(&items[count..]).chain([(tail, &end)]) {
            if !pattern.matches(tree, item, slots)? {
                return Ok(false);
            }
        }
        let mut lists = vec![tree.constant(Value::NULL); self.slots.len()];
        tree.spend(lists.len())?;
        for &item in items[..count].iter().rev() {
            if !element.matches(tree, item, slots)? {
                return Ok(false);
            }
            for (list, slot) in lists.iter_mut().zip(self.slots.clone()) {
                *list = tree.chain(&[slots[slot]], *list, T::position(input))?;
            }
        }
        slots[self.slots.clone()].copy_from_slice(&lists);
        Ok(true)
    }
}
