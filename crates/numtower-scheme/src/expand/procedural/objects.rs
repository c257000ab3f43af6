//! Syntax objects: pairs, vectors and constants as they are, around wrapped forms.
//!
//! A wrapped form is a record that is opened a level at a time, so passing one on costs nothing. It
//! refers to no cell of the expander's, and so may outlive the expansion.

use rustc_hash::FxHashMap;

use crate::expand::Result;
use crate::expand::rules::Tree;
use crate::expand::scope::Scope;
use crate::expand::session::Expander;
use crate::expand::syntax::{Id, Node, Renamed, Syntax};
use crate::heap::layout::Kind;
use crate::heap::records::has_tag;
use crate::heap::{Fault, Issuer, Position, Symbols, Value, Violation};
use crate::io::SYNTAX_TAG;

/// The datum; the symbol of an alias; a pair of records; or the record for a vector's elements.
const CONTENT: usize = 1;
/// One of the three below, or the ticket of an alias's renaming.
const SHAPE: usize = 2;
/// An alias's index and identity.
const ALIAS: usize = 3;
const POSITION: usize = 4;
/// The two parts of the context. Only that of the outermost record counts.
const SCOPE: usize = 5;
const IS_INTRODUCED: usize = 6;

const DATUM: Value = Value::count(0);
const PAIR: Value = Value::count(1);
const VECTOR: Value = Value::count(2);

/// Where the identifiers of a wrapped form come from.
#[derive(Clone, Copy)]
pub struct Context {
    pub scope: Scope,
    /// From a template, and not from the use of a macro.
    pub is_introduced: bool,
}

fn field(record: Value, slot: usize) -> Value {
    record.as_record().unwrap_or_default()[slot].get()
}

fn form_in(record: Value) -> Syntax {
    let node = match field(record, SHAPE) {
        DATUM => Node::Datum(field(record, CONTENT)),
        PAIR | VECTOR => Node::Object(Compound(record)),
        renaming => {
            let both = field(record, ALIAS).as_index().unwrap_or_default();
            Node::Alias(Renamed {
                renaming: Issuer::Renaming.number(renaming).unwrap_or_default() as u32,
                index: (both >> u32::BITS) as u32,
                identity: both as u32,
            })
        }
    };
    let position = Position::of_ticket(field(record, POSITION));
    Syntax { node, position }
}

pub fn is_identifier(symbols: &Symbols, object: Value) -> bool {
    has_tag(symbols, object, SYNTAX_TAG) && form_in(object).id().is_some()
}

/// The record for a pair or vector that a macro made.
#[derive(Clone, Copy)]
pub struct Compound(Value);

impl Compound {
    pub fn halves(self) -> Option<[Syntax; 2]> {
        field(self.0, CONTENT)
            .as_pair()
            .map(|(car, cdr)| [form_in(car), form_in(cdr)])
    }

    pub fn elements(self) -> Option<Syntax> {
        (field(self.0, SHAPE) == VECTOR).then(|| form_in(field(self.0, CONTENT)))
    }

    /// An odd number.
    pub fn key(self) -> u64 {
        self.0.bits()
    }
}

pub struct Objects<'a, 'vm> {
    pub expander: &'a mut Expander<'vm>,
    tag: Value,
    /// That of the pattern or template in use, and the identifiers that this inserts.
    scope: Scope,
    inserted: &'a [Id],
}

impl<'a, 'vm> Objects<'a, 'vm> {
    pub fn new(expander: &'a mut Expander<'vm>) -> Self {
        let tag = expander.vm.symbol(SYNTAX_TAG);
        Objects {
            expander,
            tag,
            scope: Scope::Prelude,
            inserted: &[],
        }
    }

    pub fn written_in(self, scope: Scope, inserted: &'a [Id]) -> Self {
        Objects {
            scope,
            inserted,
            ..self
        }
    }

    pub fn unwrap(&self, object: Value) -> Option<(Syntax, Context)> {
        (object.as_record()?[0].get() == self.tag).then(|| {
            (
                form_in(object),
                Context {
                    scope: Scope::of_ticket(field(object, SCOPE)),
                    is_introduced: field(object, IS_INTRODUCED).is_true(),
                },
            )
        })
    }

    pub fn identifier(&self, object: Value) -> Option<(Id, Context)> {
        let (syntax, context) = self.unwrap(object)?;
        Some((syntax.id()?, context))
    }

    /// Constants are left bare.
    pub fn wrap(&mut self, syntax: Syntax, context: Context) -> Result<Value> {
        match syntax.value() {
            Some(constant)
                if !syntax.is_pair() && syntax.id().is_none() && constant.as_vector().is_none() =>
            {
                Ok(constant)
            }
            _ => self.wrap_any(syntax, context),
        }
    }

    /// Even a constant is wrapped, and so keeps its position.
    pub fn wrap_any(&mut self, syntax: Syntax, context: Context) -> Result<Value> {
        self.record(syntax, context, &mut FxHashMap::default())
    }

    /// Macros share subforms, so without `done` a small form could take exponential time.
    fn record(
        &mut self,
        syntax: Syntax,
        context: Context,
        done: &mut FxHashMap<u32, Value>,
    ) -> Result<Value> {
        let (mut spine, mut rest) = (Vec::new(), syntax);
        let mut record = loop {
            let (content, shape, alias) = match rest.node {
                Node::Datum(datum) => (datum, DATUM, 0),
                Node::Alias(alias) => {
                    let symbol = self.expander.symbol_of(Id::Alias(alias));
                    let both = (alias.index as usize) << u32::BITS | alias.identity as usize;
                    (symbol.into(), Id::Alias(alias).ticket(), both)
                }
                Node::Object(Compound(record)) => (field(record, CONTENT), field(record, SHAPE), 0),
                Node::Pair(index) | Node::Vector(index) if let Some(&record) = done.get(&index) => {
                    break record;
                }
                Node::Pair(index) => {
                    spine.push((index, rest.position));
                    rest = self.expander.cells[index as usize][1];
                    continue;
                }
                Node::Vector(index) => (self.record_of_car(index, context, done)?, VECTOR, 0),
            };
            break self.make(content, shape, alias, rest.position, context);
        };
        for (index, position) in spine.into_iter().rev() {
            let car = self.record_of_car(index, context, done)?;
            let halves = self.expander.vm.heap.cons(car, record);
            record = self.make(halves, PAIR, 0, position, context);
            done.insert(index, record);
        }
        Ok(record)
    }

    fn record_of_car(
        &mut self,
        cell: u32,
        context: Context,
        done: &mut FxHashMap<u32, Value>,
    ) -> Result<Value> {
        let car = self.expander.cells[cell as usize][0];
        self.deeper(|this| this.record(car, context, done))
    }

    fn make(
        &mut self,
        content: Value,
        shape: Value,
        alias: usize,
        position: Position,
        context: Context,
    ) -> Value {
        let fields = [
            self.tag,
            content,
            shape,
            Value::count(alias),
            position.ticket(),
            context.scope.ticket(),
            context.is_introduced.into(),
        ];
        self.expander.charge(4);
        self.expander.vm.heap.values_object(Kind::Record, &fields)
    }

    /// Does `work` on a part of an object.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Objects) -> Result<T>) -> Result<T> {
        let Objects {
            tag,
            scope,
            inserted,
            ..
        } = *self;
        self.expander.spend(3)?;
        self.expander.nested(Position::NONE, |expander| {
            work(&mut Objects {
                expander,
                tag,
                scope,
                inserted,
            })
        })
    }

    /// The cars of the pairs that are not wrapped, and what follows them.
    pub fn bare_parts(&mut self, object: Value) -> Result<(Vec<Value>, Value)> {
        let (mut items, mut rest, mut landmark) = (Vec::new(), object, object);
        while let Some((car, cdr)) = rest.as_pair() {
            items.push(car);
            if items.len().is_power_of_two() {
                landmark = rest;
            }
            if cdr == landmark {
                return Err(Fault::new(
                    Violation::Syntax,
                    "a syntax object cannot be circular",
                ));
            }
            rest = cdr;
        }
        self.spend(items.len())?;
        Ok((items, rest))
    }
}

impl Tree for Objects<'_, '_> {
    type Form = Value;
    /// Programs take the result apart as a list, so no part of its spine may be wrapped.
    const SHARES_LISTS: bool = false;

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.expander.spend(steps)
    }

    fn position(_: Value) -> Position {
        Position::NONE
    }

    fn value(&self, object: Value) -> Option<Value> {
        Some(object)
    }

    fn is_literal(&mut self, object: Value, literal: Id) -> bool {
        self.identifier(object).is_some_and(|(id, context)| {
            self.expander
                .same_meaning((id, context.scope), (literal, self.scope))
        })
    }

    fn is_list(&mut self, object: Value) -> bool {
        self.bare_parts(object)
            .is_ok_and(|(_, tail)| match self.unwrap(tail) {
                Some((syntax, _)) => self.expander.is_list(syntax),
                None => tail == Value::NULL,
            })
    }

    fn split(&mut self, object: Value) -> Result<Option<[Value; 2]>> {
        match self.unwrap(object) {
            Some((syntax, context)) if let Some([car, cdr]) = self.expander.split(syntax) => {
                Ok(Some([self.wrap(car, context)?, self.wrap(cdr, context)?]))
            }
            _ => Ok(object.as_pair().map(<[Value; 2]>::from)),
        }
    }

    fn parts(&mut self, object: Value) -> Result<(Vec<Value>, Value)> {
        let (mut items, tail) = self.bare_parts(object)?;
        let Some((syntax, context)) = self.unwrap(tail) else {
            return Ok((items, tail));
        };
        let (forms, tail) = self.expander.parts(syntax)?;
        for form in forms {
            items.push(self.wrap(form, context)?);
        }
        Ok((items, self.wrap(tail, context)?))
    }

    fn as_vector(&mut self, object: Value) -> Result<Option<Value>> {
        if let Some((syntax, context)) = self.unwrap(object) {
            let elements = self.expander.as_vector(syntax)?;
            return elements.map(|list| self.wrap(list, context)).transpose();
        }
        let elements = object
            .as_vector()
            .map(|slots| Vec::from_iter(slots.iter().map(|slot| slot.get())));
        Ok(elements.map(|elements| self.expander.vm.heap.list(&elements)))
    }

    fn constant(&self, value: Value) -> Value {
        value
    }

    fn inserted(&mut self, index: usize, position: Position) -> Result<Value> {
        let context = Context {
            scope: self.scope,
            is_introduced: true,
        };
        self.wrap(Syntax::identifier(self.inserted[index], position), context)
    }

    fn chain(&mut self, items: &[Value], tail: Value, _: Position) -> Result<Value> {
        let heap = &mut self.expander.vm.heap;
        Ok(items
            .iter()
            .rfold(tail, |rest, &item| heap.cons(item, rest)))
    }

    fn vector(&mut self, elements: Value) -> Result<Value> {
        self.expander
            .vm
            .heap
            .vector(elements.cars().count(), elements.cars())
    }
}
