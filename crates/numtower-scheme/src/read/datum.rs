//! From tokens to data, with an explicit stack.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::{self, lexical};
use super::token::{Lexer, Shape, Token};
use super::{Dialect, Input, Text};
use crate::heap::layout::Kind;
use crate::heap::{Fault, Format, Halt, Heap, Keeper, Position, Slot, Symbols, Value};

/// How deep lists, vectors and quotations may nest.
const MAX_NESTING: usize = 2_000_000;

/// For each pair read from source, where its car was written. Good until the next collection.
pub type Places = FxHashMap<Value, Position>;

/// Where the reader puts what it reads.
pub struct Store<'a> {
    pub heap: &'a mut Heap,
    pub symbols: &'a mut Symbols,
    pub interrupt: &'a AtomicBool,
}

impl Store<'_> {
    fn bytes(&self) -> usize {
        self.heap.bytes() + self.symbols.bytes()
    }

    fn symbol(&mut self, name: &str) -> Value {
        self.symbols.intern(name).into()
    }
}

/// Reads one datum, and nothing after it. There is none at the end of the input.
pub fn read_datum(
    store: Store,
    input: &mut impl Input,
    dialect: &mut Dialect,
) -> Result<Option<Value>, Fault> {
    let datum = Reader::new(store, Lexer::new(input, dialect), None).datum()?;
    Ok(datum.map(|(value, _)| value))
}

/// Reads every datum of a source text.
pub fn read_all(
    store: Store,
    mut text: Text,
    mut dialect: Dialect,
    places: Option<&mut Places>,
) -> Result<Vec<(Value, Position)>, Fault> {
    let mut reader = Reader::new(store, Lexer::new(&mut text, &mut dialect), places);
    std::iter::from_fn(|| reader.datum().transpose()).collect()
}

/// Whether `text` stops in the middle of a datum or a comment, with nothing wrong so far.
pub fn is_incomplete(text: &str) -> bool {
    let (mut text, mut dialect) = (Text::new(text), Dialect::default());
    let mut lexer = Lexer::new(&mut text, &mut dialect);
    let (mut closers, mut wants_datum) = (Vec::new(), false);
    loop {
        let Ok(token) = lexer.token() else {
            return lexer.cut_short;
        };
        match token {
            Token::End => return wants_datum || !closers.is_empty(),
            Token::Open(_, closer) => closers.push(closer),
            Token::Close(closer) if closers.pop() != Some(closer) => return false,
            _ => {}
        }
        wants_datum = matches!(
            token,
            Token::Prefix(_) | Token::DatumComment | Token::Label(_)
        );
    }
}

/// A token that waits for data after it.
struct Pending {
    token: Token,
    position: Position,
    /// How many items had been read before it.
    base: usize,
}

struct Reader<'a, I> {
    store: Store<'a>,
    lexer: Lexer<'a, I>,
    places: Option<&'a mut Places>,
    pending: Vec<Pending>,
    /// The elements so far of all the open lists and vectors.
    items: Vec<(Value, Position)>,
    /// For each label, a cell that holds its datum once that is complete.
    labels: FxHashMap<u64, Value>,
    /// Whether such a cell stands in for a datum somewhere.
    circular: bool,
    /// A full heap must not stop the reading of the prelude that reports it.
    bytes_before: usize,
}

fn label_slot<'a>(value: Value) -> Option<&'a Slot> {
    value.slots(Kind::Cell)?.first()
}

impl<'a, I: Input> Reader<'a, I> {
    fn new(store: Store<'a>, lexer: Lexer<'a, I>, places: Option<&'a mut Places>) -> Self {
        Reader {
            bytes_before: store.bytes(),
            store,
            lexer,
            places,
            pending: Vec::new(),
            items: Vec::new(),
            labels: FxHashMap::default(),
            circular: false,
        }
    }

    fn datum(&mut self) -> Result<Option<(Value, Position)>, Fault> {
        self.labels.clear();
        loop {
            let token = self.lexer.token()?;
            if token == Token::End {
                return self.unfinished().map_or(Ok(None), Err);
            }
            let position = self.lexer.start;
            let complete = self.step(token, position);
            if let Some(datum) = complete.map_err(|fault| fault.at(position))? {
                if std::mem::take(&mut self.circular) {
                    self.tie_knots(datum.0);
                }
                return Ok(Some(datum));
            }
        }
    }

    /// The error for input that ends here, unless it may.
    fn unfinished(&self) -> Option<Fault> {
        let is_open = |pending: &&Pending| matches!(pending.token, Token::Open(..));
        let innermost = self.pending.iter().rfind(is_open).or(self.pending.last())?;
        let message = match innermost.token {
            Token::Open(_, closer) => format!("the input ends before this form's closing {closer}"),
            _ => "the input ends where a datum must follow".to_owned(),
        };
        Some(lexical(message).at(innermost.position))
    }

    /// Takes one token, and gives the whole datum if that completes it.
    fn step(
        &mut self,
        token: Token,
        position: Position,
    ) -> Result<Option<(Value, Position)>, Fault> {
        let value = match token {
            Token::Boolean(truth) => truth.into(),
            Token::Character(character) => character.into(),
            Token::String => self.store.heap.text(&self.lexer.text)?,
            Token::Symbol => self.store.symbol(&self.lexer.text),
            Token::Word => match atom::number(&self.lexer.text, self.lexer.dialect.grammar)? {
                Some(number) => self.store.heap.number(number),
                None => self.store.symbol(&self.lexer.text),
            },
            Token::Reference(label) => self.labelled(label)?,
            Token::Close(closer) => {
                let (value, position) = self.close(closer)?;
                return self.deliver(value, position);
            }
            _ => return self.wait(token, position).map(|()| None),
        };
        self.deliver(value, position)
    }

    fn wait(&mut self, token: Token, position: Position) -> Result<(), Fault> {
        let base = self.items.len();
        if self.pending.len() >= MAX_NESTING {
            return Err(Fault::restriction(format!(
                "data can nest at most {MAX_NESTING} deep"
            )));
        }
        let after_element =
            |open: &Pending| matches!(open.token, Token::Open(Shape::List, _)) && open.base < base;
        match token {
            Token::Dot if !self.pending.last().is_some_and(after_element) => {
                return Err(misplaced_dot());
            }
            Token::Label(label) => {
                let cell = self
                    .store
                    .heap
                    .values_object(Kind::Cell, &[Value::UNDEFINED]);
                if self.labels.insert(label, cell).is_some() {
                    return Err(lexical(format!("the label #{label}= is defined twice")));
                }
            }
            _ => {}
        }
        self.pending.push(Pending {
            token,
            position,
            base,
        });
        Ok(())
    }

    fn labelled(&mut self, label: u64) -> Result<Value, Fault> {
        let Some(&cell) = self.labels.get(&label) else {
            return Err(lexical(format!("#{label}# has no #{label}= before it")));
        };
        let datum = label_slot(cell).map(Slot::get);
        let datum = datum.filter(|&datum| datum != Value::UNDEFINED);
        self.circular |= datum.is_none();
        Ok(datum.unwrap_or(cell))
    }

    /// Hands a finished datum to whatever waits for it.
    fn deliver(
        &mut self,
        mut value: Value,
        mut position: Position,
    ) -> Result<Option<(Value, Position)>, Fault> {
        while let Some(waiting) = self.pending.last() {
            let start = waiting.position;
            match waiting.token {
                Token::Prefix(name) => {
                    let (keyword, rest) = (self.store.symbol(name), Value::NULL);
                    let rest = self.cons(value, position, rest);
                    value = self.cons(keyword, start, rest);
                }
                Token::Label(label) => {
                    let cell = self.labels[&label];
                    match label_slot(cell) {
                        Some(slot) if value != cell => self.store.heap.store(cell, slot, value),
                        _ => return Err(lexical(format!("#{label}= labels only itself"))),
                    }
                }
                Token::DatumComment => {
                    self.pending.pop();
                    return Ok(None);
                }
                _ => return self.add_item(value, position).map(|()| None),
            }
            position = start;
            self.pending.pop();
        }
        Ok(Some((value, position)))
    }

    fn add_item(&mut self, value: Value, position: Position) -> Result<(), Fault> {
        let store = &self.store;
        if store.interrupt.load(Ordering::Relaxed) {
            return Err(Fault::halt(Halt::Interrupted));
        }
        let used = store.bytes() - self.bytes_before + size_of_val(self.items.as_slice());
        // Garbage counts as used, and nothing is collected while reading: hence the margin.
        if used / 2 > store.heap.max_bytes || self.items.try_reserve(1).is_err() {
            return Err(Fault::heap_limit(store.heap.max_bytes));
        }
        self.items.push((value, position));
        Ok(())
    }

    fn cons(&mut self, car: Value, position: Position, cdr: Value) -> Value {
        let pair = self.store.heap.cons(car, cdr);
        if let Some(places) = &mut self.places {
            places.insert(pair, position);
        }
        pair
    }

    fn close(&mut self, closer: char) -> Result<(Value, Position), Fault> {
        let mut value = Value::NULL;
        if let Some(dot) = self.pending.pop_if(|last| last.token == Token::Dot) {
            let &[(tail, _)] = &self.items[dot.base..] else {
                return Err(misplaced_dot().at(dot.position));
            };
            value = tail;
            self.items.pop();
        }
        let Some(open) = self.pending.pop() else {
            return Err(lexical(format!("this {closer} closes nothing")));
        };
        let items = &self.items[open.base..];
        match open.token {
            Token::Open(_, wanted) if wanted != closer => {
                return Err(lexical(format!("{closer} where {wanted} was expected")));
            }
            Token::Open(Shape::List, _) => {
                for index in (open.base..self.items.len()).rev() {
                    let (item, position) = self.items[index];
                    value = self.cons(item, position, value);
                }
            }
            Token::Open(Shape::Vector, _) => {
                value = (self.store.heap).vector(items.len(), items.iter().map(|item| item.0))?;
            }
            Token::Open(Shape::Numbers(format), _) => {
                value = self.store.heap.numeric_vector(format, items.len())?;
                let numbers = value.as_numeric_vector().expect("it has just been made");
                for (index, &(item, position)) in items.iter().enumerate() {
                    let bits = format.encode(item);
                    numbers.set(index, bits.ok_or_else(|| bad_element(format).at(position))?);
                }
            }
            _ => return Err(lexical("a datum must follow this").at(open.position)),
        }
        self.items.truncate(open.base);
        Ok((value, open.position))
    }

    /// Replaces each label's cell by the datum that it stands for.
    fn tie_knots(&mut self, root: Value) {
        let (mut seen, mut work) = (FxHashSet::default(), vec![root]);
        while let Some(object) = work.pop() {
            let pair = object.pair_slots().map(|slots| &slots[..]);
            let Some(slots) = pair.or(object.as_vector()).filter(|_| seen.insert(object)) else {
                continue;
            };
            for slot in slots {
                while let Some(label) = label_slot(slot.get()) {
                    self.store.heap.store(object, slot, label.get());
                }
                work.push(slot.get());
            }
        }
    }
}

fn misplaced_dot() -> Fault {
    lexical("a dot belongs in a list, after an element and before the last")
}

fn bad_element(format: Format) -> Fault {
    lexical(match format {
        Format::U8 => "a bytevector holds only exact integers from 0 to 255".to_owned(),
        _ => format!(
            "each element of #{}(...) must be {}",
            format.tag(),
            format.description()
        ),
    })
}
