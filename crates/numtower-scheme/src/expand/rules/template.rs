//! Templates. A variable under more ellipses than in its pattern steps with the innermost.

use super::{Compiler, Tree};
use crate::expand::Result;

use crate::expand::syntax::{Id, Syntax};
use crate::heap::{Fault, Position, Value, Violation};

pub enum Template {
    Constant(Value),
    Variable(usize),
    /// Which of the rule's identifiers it is.
    Inserted(usize, Position),
    List(Vec<Element>, Box<Template>, Position),
    Vector(Box<Template>),
}

pub enum Element {
    Once(Template),
    Repeated(Box<Element>, Vec<Step>),
}

/// On each turn of a repetition, the next element of one slot's list goes into another slot.
#[derive(Clone, Copy)]
pub struct Step {
    pub list: usize,
    pub element: usize,
}

impl Compiler<'_, '_> {
    /// In an `escaped` template, the ellipsis is an identifier like any other.
    pub(super) fn template(&mut self, syntax: Syntax, escaped: bool) -> Result<Template> {
        self.deeper(syntax, |this| {
            if !escaped && this.is_ellipsis(syntax) {
                Err(this
                    .expander
                    .error(syntax, "an ellipsis must follow a template"))
            } else if let Some(id) = syntax.id() {
                this.identifier_template(id, syntax)
            } else if let Some(template) = this.quasi_template(syntax, escaped)? {
                Ok(template)
            } else if syntax.is_pair() {
                this.list_template(syntax, escaped)
            } else if let Some(elements) = this.expander.as_vector(syntax)? {
                let (items, tail) = this.expander.parts(elements)?;
                let list = this.chain_template(&items, tail, syntax.position, escaped)?;
                Ok(Template::Vector(Box::new(list)))
            } else {
                let constant = this.expander.strip(syntax)?;
                Ok(Template::Constant(this.keep(constant)))
            }
        })
    }

    fn identifier_template(&mut self, id: Id, syntax: Syntax) -> Result<Template> {
        self.adopt_variable(id, syntax)?;
        let Some(&(mut slot, level)) = self.variables.get(&id) else {
            let count = self.inserted.len();
            let index = *self.inserted.entry(id).or_insert(count);
            return Ok(Template::Inserted(index, syntax.position));
        };
        let Some(outermost) = self.repetitions.len().checked_sub(level) else {
            let message =
                "a template needs as many ellipses after this variable as its pattern has";
            return Err(self.expander.error(syntax, message));
        };
        for index in outermost..self.repetitions.len() {
            self.expander.charge(self.repetitions[index].len());
            let known = self.repetitions[index]
                .iter()
                .find(|step| step.list == slot);
            slot = known.map(|step| step.element).unwrap_or_else(|| {
                let (list, element) = (slot, self.new_slot());
                self.repetitions[index].push(Step { list, element });
                element
            });
        }
        Ok(Template::Variable(slot))
    }

    pub(super) fn list_template(&mut self, syntax: Syntax, escaped: bool) -> Result<Template> {
        let (mut items, mut tail) = self.expander.parts(syntax)?;
        self.find_quasi_tail(&mut items, &mut tail)?;
        match *items.as_slice() {
            [first, inner] if !escaped && tail.is(Value::NULL) && self.is_ellipsis(first) => {
                self.template(inner, true)
            }
            _ => self.chain_template(&items, tail, syntax.position, escaped),
        }
    }

    fn chain_template(
        &mut self,
        mut items: &[Syntax],
        tail: Syntax,
        position: Position,
        escaped: bool,
    ) -> Result<Template> {
        let mut elements = Vec::new();
        while let [item, rest @ ..] = items {
            let is_ellipsis = |next: &&Syntax| !escaped && self.is_ellipsis(**next);
            let ellipses = rest.iter().take_while(is_ellipsis).count();
            if ellipses > 0 || !self.unsyntax_elements(*item, &mut elements)? {
                elements.push(self.element(*item, ellipses, escaped)?);
            }
            items = &rest[ellipses..];
        }
        let tail = Box::new(self.template(tail, escaped)?);
        Ok(Template::List(elements, tail, position))
    }

    fn element(&mut self, syntax: Syntax, ellipses: usize, escaped: bool) -> Result<Element> {
        if ellipses == 0 {
            return self.template(syntax, escaped).map(Element::Once);
        }
        self.repetitions.push(Vec::new());
        let inner = self.deeper(syntax, |this| this.element(syntax, ellipses - 1, escaped))?;
        match self.repetitions.pop() {
            Some(steps) if !steps.is_empty() => Ok(Element::Repeated(Box::new(inner), steps)),
            _ => {
                let message = "an ellipsis follows a template with no pattern variable to repeat";
                Err(self.expander.error(syntax, message))
            }
        }
    }
}

impl Template {
    pub(super) fn fill<T: Tree>(&self, tree: &mut T, slots: &mut [T::Form]) -> Result<T::Form> {
        tree.spend(1)?;
        Ok(match self {
            Template::Constant(value) => tree.constant(*value),
            Template::Variable(slot) => slots[*slot],
            Template::Inserted(index, position) => tree.inserted(*index, *position)?,
            Template::Vector(list) => {
                let elements = list.fill(tree, slots)?;
                tree.vector(elements)?
            }
            Template::List(elements, tail, position) => {
                let (elements, tail) = match (elements.split_last(), &**tail) {
                    (Some((last, others)), Template::Constant(end))
                        if *end == Value::NULL
                            && T::SHARES_LISTS
                            && let Some(slot) = last.whole_list() =>
                    {
                        (others, slots[slot])
                    }
                    _ => (&elements[..], tail.fill(tree, slots)?),
                };
                let mut items = Vec::new();
                for element in elements {
                    element.fill(tree, slots, &mut items)?;
                }
                tree.chain(&items, tail, *position)?
            }
        })
    }
}

impl Element {
    fn fill<T: Tree>(
        &self,
        tree: &mut T,
        slots: &mut [T::Form],
        items: &mut Vec<T::Form>,
    ) -> Result<()> {
        let (inner, steps) = match self {
            Element::Once(template) => {
                tree.spend(3)?;
                items.push(template.fill(tree, slots)?);
                return Ok(());
            }
            Element::Repeated(inner, steps) => (inner, steps),
        };
        let mut lists: Vec<_> = steps.iter().map(|step| slots[step.list]).collect();
        loop {
            tree.spend(steps.len())?;
            let mut advanced = 0;
            for (list, step) in lists.iter_mut().zip(steps) {
                if let Some([next, rest]) = tree.split(*list)? {
                    (slots[step.element], *list) = (next, rest);
                    advanced += 1;
                }
            }
            if advanced == 0 {
                return Ok(());
            } else if advanced < steps.len() {
                let message = "variables under one ellipsis matched different numbers of forms";
                return Err(Fault::new(Violation::Syntax, message));
            }
            inner.fill(tree, slots, items)?;
        }
    }

    /// The slot whose list this copies, if it is just `variable ...`.
    fn whole_list(&self) -> Option<usize> {
        match self {
            Element::Repeated(inner, steps)
                if matches!(**inner, Element::Once(Template::Variable(_))) =>
            {
                Some(steps[0].list)
            }
            _ => None,
        }
    }
}
