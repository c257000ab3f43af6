//! From the syntax object that a transformer returns to a form.

use rustc_hash::FxHashMap;

use super::objects::{Context, Objects};
use crate::expand::Result;
use crate::expand::rules::Tree;
use crate::expand::scope::Scope;
use crate::expand::session::Expander;
use crate::expand::syntax::{Id, Syntax};
use crate::heap::{Fault, Position, Value, Violation};

/// The result of one use of a macro.
struct Output {
    scope: Scope,
    position: Position,
    renaming: u32,
    /// The latest alias that was made of each identifier.
    aliases: FxHashMap<Id, u32>,
}

impl Expander<'_> {
    /// The form that `object` stands for, as the result of a use at `position` in `scope`.
    pub(super) fn form_from(
        &mut self,
        object: Value,
        scope: Scope,
        position: Position,
    ) -> Result<Syntax> {
        let mut output = Output {
            scope,
            position,
            renaming: self.new_renaming(&[], scope),
            aliases: FxHashMap::default(),
        };
        output.form(&mut Objects::new(self), object)
    }
}

impl Output {
    fn form(&mut self, objects: &mut Objects, object: Value) -> Result<Syntax> {
        let wrapped = objects.unwrap(object);
        if wrapped.is_some() {
            objects.expander.vm.heap.protect(object);
        }
        match wrapped {
            Some((syntax, context)) if !context.is_introduced && context.scope == self.scope => {
                return Ok(syntax);
            }
            Some((syntax, context)) if let Some(id) = syntax.id() => {
                let id = self.identifier(objects.expander, id, context);
                let position = Some(syntax.position).filter(|&own| own != Position::NONE);
                return Ok(Syntax::identifier(id, position.unwrap_or(self.position)));
            }
            _ => {}
        }
        if let Some(elements) = objects.as_vector(object)? {
            let elements = objects.deeper(|objects| self.form(objects, elements))?;
            objects.expander.vector(elements)
        } else if wrapped.is_some() || object.as_pair().is_some() {
            self.list(objects, object)
        } else if object.as_symbol().is_some() {
            let message =
                "the transformer's result holds a bare symbol (write it with #' or datum->syntax)";
            Err(Fault::new(Violation::Syntax, message).with(&[object]))
        } else {
            Ok(Syntax::datum(
                objects.expander.vm.heap.protect(object),
                self.position,
            ))
        }
    }

    fn list(&mut self, objects: &mut Objects, object: Value) -> Result<Syntax> {
        let (items, tail) = match object.as_pair() {
            Some(_) => objects.bare_parts(object)?,
            None => objects.parts(object)?,
        };
        let mut part = |part| objects.deeper(|objects| self.form(objects, part));
        let forms = items
            .iter()
            .map(|&item| part(item))
            .collect::<Result<Vec<_>>>()?;
        let tail = part(tail)?;
        // A pair has no room for a position, so an operator from a template speaks for its list.
        let is_from_template = objects
            .identifier(items[0])
            .is_some_and(|(_, context)| context.is_introduced);
        let position = if is_from_template {
            forms[0].position
        } else {
            self.position
        };
        objects.expander.chain(&forms, tail, position)
    }

    /// An identifier that was saved from another use is renamed only if it would mean something else here.
    fn identifier(&mut self, expander: &mut Expander, id: Id, context: Context) -> Id {
        if !context.is_introduced && expander.same_meaning((id, context.scope), (id, self.scope)) {
            return id;
        }
        let alias = expander.rename(
            id,
            context.scope,
            self.renaming,
            self.aliases.get(&id).copied(),
        );
        self.aliases.insert(id, alias.index);
        Id::Alias(alias)
    }
}
