//! Forms: data from the reader, mixed with the aliases and pairs that macros make.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::Result;
use super::procedural::Compound;
use super::session::Expander;
use crate::heap::{Fault, Issuer, Position, Symbol, Value, Violation};

/// How many pairs macros may have made for the forms now being expanded.
const MAX_CELLS: usize = 8 << 20;
const STEPS_PER_CELL: usize = 3;

/// Two identifiers are equal if a binding of one would capture the other.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Id {
    Symbol(Symbol),
    Alias(Renamed),
}

/// One use of a macro may insert a name from templates in several scopes. A binding of any of those
/// aliases captures them all, but while they are free each has its own meaning.
#[derive(Clone, Copy, Debug)]
pub struct Renamed {
    pub renaming: u32,
    pub index: u32,
    /// The index of the first such alias.
    pub identity: u32,
}

impl Id {
    /// A value that keeps it.
    pub fn ticket(self) -> Value {
        match self {
            Id::Symbol(symbol) => symbol.into(),
            Id::Alias(alias) => Issuer::Renaming.ticket(alias.renaming),
        }
    }
}

impl Renamed {
    pub fn alone(renaming: u32, index: u32) -> Id {
        let identity = index;
        Id::Alias(Renamed {
            renaming,
            index,
            identity,
        })
    }

    fn key(self) -> u64 {
        u64::from(self.renaming) << u32::BITS | u64::from(self.identity)
    }
}

impl PartialEq for Renamed {
    fn eq(&self, other: &Renamed) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Renamed {}

impl Hash for Renamed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

#[derive(Clone, Copy)]
pub enum Node {
    /// Holds no aliases, however deep.
    Datum(Value),
    Alias(Renamed),
    /// The index of a cell.
    Pair(u32),
    /// The index of a cell whose car lists the elements.
    Vector(u32),
    /// A pair or vector that a macro made, and that has passed through a procedure.
    Object(Compound),
}

#[derive(Clone, Copy)]
pub struct Syntax {
    pub node: Node,
    pub position: Position,
}

impl Syntax {
    pub const NULL: Syntax = Syntax::datum(Value::NULL, Position::NONE);

    pub const fn datum(value: Value, position: Position) -> Syntax {
        let node = Node::Datum(value);
        Syntax { node, position }
    }

    pub fn identifier(id: Id, position: Position) -> Syntax {
        let node = match id {
            Id::Symbol(symbol) => Node::Datum(symbol.into()),
            Id::Alias(alias) => Node::Alias(alias),
        };
        Syntax { node, position }
    }

    #[inline]
    pub fn id(self) -> Option<Id> {
        match self.node {
            Node::Datum(value) => value.as_symbol().map(Id::Symbol),
            Node::Alias(alias) => Some(Id::Alias(alias)),
            _ => None,
        }
    }

    /// The datum, if no macro made any of this form. Every constant has one.
    #[inline]
    pub fn value(self) -> Option<Value> {
        match self.node {
            Node::Datum(value) => Some(value),
            _ => None,
        }
    }

    #[inline]
    pub fn is(self, constant: Value) -> bool {
        self.value() == Some(constant)
    }

    #[inline]
    pub fn is_pair(self) -> bool {
        match self.node {
            Node::Datum(value) => value.pair_slots().is_some(),
            Node::Object(compound) => compound.halves().is_some(),
            node => matches!(node, Node::Pair(_)),
        }
    }

    /// What tells a pair or vector that a macro made from every other.
    pub fn key(self) -> Option<u64> {
        match self.node {
            Node::Pair(index) | Node::Vector(index) => Some(u64::from(index) << 1),
            Node::Object(compound) => Some(compound.key()),
            Node::Datum(_) | Node::Alias(_) => None,
        }
    }
}

impl Expander<'_> {
    /// The car and the cdr.
    #[inline]
    pub fn split(&self, syntax: Syntax) -> Option<[Syntax; 2]> {
        match syntax.node {
            Node::Pair(index) => Some(self.cells[index as usize]),
            Node::Datum(pair) => {
                let (car, cdr) = pair.as_pair()?;
                let position = self.places.get(&pair).map_or(syntax.position, |&at| at);
                Some([Syntax::datum(car, position), Syntax::datum(cdr, position)])
            }
            Node::Object(compound) => compound.halves(),
            _ => None,
        }
    }

    /// The cars of a chain of pairs, and what ends it.
    pub fn parts(&mut self, syntax: Syntax) -> Result<(Vec<Syntax>, Syntax)> {
        let (mut items, mut rest, mut landmark) = (Vec::new(), syntax, None);
        while let Some([car, cdr]) = self.split(rest) {
            items.push(car);
            if items.len().is_power_of_two() {
                landmark = rest.value();
            }
            if landmark.is_some() && cdr.value() == landmark {
                let message = "a circular list can only be quoted";
                return Err(Fault::new(Violation::Syntax, message).at(syntax.position));
            }
            rest = cdr;
        }
        self.spend(items.len())?;
        Ok((items, rest))
    }

    /// The elements, if this is a proper list.
    pub fn as_list(&mut self, syntax: Syntax) -> Result<Option<Vec<Syntax>>> {
        let (items, tail) = self.parts(syntax)?;
        Ok(tail.is(Value::NULL).then_some(items))
    }

    /// The elements of what must be a proper list.
    pub fn elements(&mut self, syntax: Syntax) -> Result<Vec<Syntax>> {
        self.as_list(syntax)?
            .ok_or_else(|| self.error(syntax, "expected a proper list"))
    }

    /// Much cheaper than listing the elements, which a recursive macro would do again and again.
    pub fn is_list(&mut self, mut syntax: Syntax) -> bool {
        while syntax.value().is_none()
            && let Some([_, rest]) = self.split(syntax)
        {
            self.charge(1);
            syntax = rest;
        }
        let length = syntax.value().and_then(Value::list_length);
        self.charge(length.unwrap_or(0) / 8);
        length.is_some()
    }

    /// The elements of a vector, as a list.
    pub fn as_vector(&mut self, syntax: Syntax) -> Result<Option<Syntax>> {
        match syntax.node {
            Node::Vector(index) => return Ok(Some(self.cells[index as usize][0])),
            Node::Object(compound) => return Ok(compound.elements()),
            _ => {}
        }
        let Some(slots) = syntax.value().and_then(Value::as_vector) else {
            return Ok(None);
        };
        let wrap = |slot: &crate::heap::Slot| Syntax::datum(slot.get(), syntax.position);
        let items: Vec<_> = slots.iter().map(wrap).collect();
        self.list(&items, syntax.position).map(Some)
    }

    fn add_cell(&mut self, cell: [Syntax; 2]) -> Result<u32> {
        if self.cells.len() >= MAX_CELLS {
            return Err(self.runaway("grows too large"));
        }
        self.charge(STEPS_PER_CELL);
        self.cells.push(cell);
        Ok(self.cells.len() as u32 - 1)
    }

    /// `items`, followed by `tail`.
    pub fn chain(&mut self, items: &[Syntax], tail: Syntax, position: Position) -> Result<Syntax> {
        let mut node = tail.node;
        let mut rest = tail;
        for &item in items.iter().rev() {
            node = Node::Pair(self.add_cell([item, rest])?);
            rest = Syntax { node, position };
        }
        Ok(Syntax { node, position })
    }

    pub fn list(&mut self, items: &[Syntax], position: Position) -> Result<Syntax> {
        self.chain(items, Syntax::NULL, position)
    }

    pub fn vector(&mut self, elements: Syntax) -> Result<Syntax> {
        let node = Node::Vector(self.add_cell([elements, Syntax::NULL])?);
        Ok(Syntax { node, ..elements })
    }

    /// The datum that `quote` makes of a form.
    pub fn strip(&mut self, syntax: Syntax) -> Result<Value> {
        self.strip_shared(syntax, &mut FxHashMap::default())
    }

    /// Macros share subforms, so without `done` a small form could take exponential time.
    fn strip_shared(&mut self, syntax: Syntax, done: &mut FxHashMap<u64, Value>) -> Result<Value> {
        let (mut spine, mut rest) = (Vec::new(), syntax);
        let mut value = loop {
            let key = match (rest.node, rest.key()) {
                (Node::Datum(value), _) => break value,
                (Node::Alias(alias), _) => break self.symbol_of(Id::Alias(alias)).into(),
                (_, key) => key.expect("a macro made it"),
            };
            if let Some(&value) = done.get(&key) {
                break value;
            } else if let Some([car, cdr]) = self.split(rest) {
                spine.push((key, car));
                rest = cdr;
            } else {
                let elements = self.as_vector(rest)?.expect("it is not a pair");
                let list = self.strip_part(elements, done)?;
                let length = list.cars().count();
                self.charge(length);
                let vector = self.vm.heap.vector(length, list.cars())?;
                done.insert(key, vector);
                break vector;
            }
        };
        for (key, car) in spine.into_iter().rev() {
            let car = self.strip_part(car, done)?;
            value = self.vm.heap.cons(car, value);
            done.insert(key, value);
        }
        Ok(value)
    }

    fn strip_part(&mut self, part: Syntax, done: &mut FxHashMap<u64, Value>) -> Result<Value> {
        self.spend(STEPS_PER_CELL)?;
        self.nested(part.position, |this| this.strip_shared(part, done))
    }

    /// The name of an identifier, whatever it is bound to.
    pub fn word(&self, syntax: Syntax) -> Option<std::rc::Rc<str>> {
        Some(self.vm.symbols.name(self.symbol_of(syntax.id()?)).clone())
    }

    /// The name that a list starts with, and its other elements.
    pub fn tagged(&mut self, syntax: Syntax) -> Result<Option<(std::rc::Rc<str>, Vec<Syntax>)>> {
        let Some([head, rest]) = self.split(syntax) else {
            return Ok(None);
        };
        Ok(self.word(head).zip(self.as_list(rest)?))
    }

    pub fn expect_id(&mut self, syntax: Syntax) -> Result<Id> {
        syntax
            .id()
            .ok_or_else(|| self.error(syntax, "expected an identifier"))
    }
}
