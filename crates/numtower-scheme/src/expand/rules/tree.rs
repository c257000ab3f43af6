//! What patterns match and templates build: the expander's own forms, or syntax objects.

use crate::expand::Result;
use crate::expand::scope::Scope;
use crate::expand::session::Expander;
use crate::expand::syntax::{Id, Renamed, Syntax};
use crate::heap::{Position, Value};

pub trait Tree {
    type Form: Copy;
    /// Whether `(x ...)` may be filled in with the very list that `x` matched.
    const SHARES_LISTS: bool;

    fn spend(&mut self, steps: usize) -> Result<()>;

    fn position(form: Self::Form) -> Position;
    /// The datum, if the form is a constant.
    fn value(&self, form: Self::Form) -> Option<Value>;
    /// Whether the form is an identifier that means what the pattern's `literal` does.
    fn is_literal(&mut self, form: Self::Form, literal: Id) -> bool;
    fn is_list(&mut self, form: Self::Form) -> bool;
    /// The car and the cdr.
    fn split(&mut self, form: Self::Form) -> Result<Option<[Self::Form; 2]>>;
    /// The cars of a chain of pairs, and what ends it.
    fn parts(&mut self, form: Self::Form) -> Result<(Vec<Self::Form>, Self::Form)>;
    /// The elements of a vector, as a list.
    fn as_vector(&mut self, form: Self::Form) -> Result<Option<Self::Form>>;

    fn constant(&self, value: Value) -> Self::Form;
    /// One of the identifiers that the template inserts.
    fn inserted(&mut self, index: usize, position: Position) -> Result<Self::Form>;
    fn chain(
        &mut self,
        items: &[Self::Form],
        tail: Self::Form,
        position: Position,
    ) -> Result<Self::Form>;
    fn vector(&mut self, elements: Self::Form) -> Result<Self::Form>;
}

/// A use of a macro that is made of rules.
pub struct Use<'a, 'vm> {
    pub expander: &'a mut Expander<'vm>,
    /// Those of the use and of the definition.
    pub scopes: [Scope; 2],
    /// That of the rule's identifiers, once one has matched.
    pub renaming: u32,
    pub position: Position,
}

impl Use<'_, '_> {
    /// The prelude's templates take the position of the use.
    fn place(&self, own: Position) -> Position {
        if own == Position::NONE {
            self.position
        } else {
            own
        }
    }
}

impl Tree for Use<'_, '_> {
    type Form = Syntax;
    const SHARES_LISTS: bool = true;

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.expander.spend(steps)
    }

    fn position(form: Syntax) -> Position {
        form.position
    }

    fn value(&self, form: Syntax) -> Option<Value> {
        form.value()
    }

    fn is_literal(&mut self, form: Syntax, literal: Id) -> bool {
        let [used, defined] = self.scopes;
        (form.id()).is_some_and(|id| self.expander.same_meaning((id, used), (literal, defined)))
    }

    fn is_list(&mut self, form: Syntax) -> bool {
        self.expander.is_list(form)
    }

    #[inline]
    fn split(&mut self, form: Syntax) -> Result<Option<[Syntax; 2]>> {
        Ok(self.expander.split(form))
    }

    fn parts(&mut self, form: Syntax) -> Result<(Vec<Syntax>, Syntax)> {
        self.expander.parts(form)
    }

    fn as_vector(&mut self, form: Syntax) -> Result<Option<Syntax>> {
        self.expander.as_vector(form)
    }

    fn constant(&self, value: Value) -> Syntax {
        Syntax::datum(value, self.position)
    }

    fn inserted(&mut self, index: usize, position: Position) -> Result<Syntax> {
        let alias = Renamed::alone(self.renaming, index as u32);
        Ok(Syntax::identifier(alias, self.place(position)))
    }

    fn chain(&mut self, items: &[Syntax], tail: Syntax, position: Position) -> Result<Syntax> {
        self.expander.chain(items, tail, self.place(position))
    }

    fn vector(&mut self, elements: Syntax) -> Result<Syntax> {
        self.expander.vector(elements)
    }
}
