//! How the collector frees what is kept in tables outside the heap.
//!
//! A ticket is a value that stands for an entry of such a table, as a symbol does for its name. An
//! entry lasts while a full collection can reach its ticket, and may itself hold values and tickets.

use std::any::Any;

use rustc_hash::FxHashSet;

use super::layout::{IMMEDIATE_SHIFT, SYMBOL_BYTE, TICKET_BYTE};
use super::{Position, Tracer, Value};

const ISSUER_BITS: u32 = 3;

/// What a ticket is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Issuer {
    Arena,
    /// Its number is a position, and it keeps the source text that has that.
    Source,
    Environment,
    Frame,
    Renaming,
}

/// The owner of a table. Minor collections pass it by, so any object that it holds must have been
/// [tenured](super::Heap::tenure).
pub trait Keeper: Any {
    /// Keeps whatever it holds that needs no ticket.
    fn trace_roots(&mut self, _: &mut Tracer) {}

    /// Keeps what an entry holds, if that is one of its own and is still there.
    fn trace_entry(&mut self, _: Issuer, _number: u64, _: &mut Tracer) {}

    /// Drops the entries that were not reached. No arena has been freed yet.
    fn sweep(&mut self, reached: &Reached);

    /// The memory in use, which counts toward the heap limit.
    fn bytes(&self) -> usize;
}

/// The symbols and tickets that a full collection has met.
#[derive(Default)]
pub struct Reached {
    symbols: Vec<bool>,
    tickets: FxHashSet<Value>,
}

impl Reached {
    /// Says whether `value` is new.
    pub(super) fn insert(&mut self, value: Value) -> bool {
        let Some(symbol) = value.as_symbol() else {
            return self.tickets.insert(value);
        };
        let index = symbol.0 as usize;
        self.symbols
            .resize(self.symbols.len().max(index + 1), false);
        !std::mem::replace(&mut self.symbols[index], true)
    }

    pub fn has(&self, value: Value) -> bool {
        match value.as_symbol() {
            Some(symbol) => self.symbols.get(symbol.0 as usize) == Some(&true),
            None => self.tickets.contains(&value),
        }
    }
}

impl Issuer {
    #[inline]
    pub fn ticket(self, number: impl Into<u64>) -> Value {
        let payload = number.into() << ISSUER_BITS | self as u64;
        // SAFETY: this is an immediate.
        unsafe { Value::from_bits(payload << IMMEDIATE_SHIFT | TICKET_BYTE) }
    }

    /// The number of `value`, if that is one of its tickets.
    #[inline]
    pub fn number(self, value: Value) -> Option<u64> {
        let (issuer, number) = value.as_ticket()?;
        (issuer == self).then_some(number)
    }
}

impl Value {
    #[inline]
    pub fn as_ticket(self) -> Option<(Issuer, u64)> {
        use Issuer::*;
        let payload =
            (self.bits() & 0xff == TICKET_BYTE).then(|| self.bits() >> IMMEDIATE_SHIFT)?;
        let issuers = [Arena, Source, Environment, Frame, Renaming];
        let issuer = issuers.get(payload as usize % (1 << ISSUER_BITS))?;
        Some((*issuer, payload >> ISSUER_BITS))
    }

    /// Whether it is a symbol or a ticket.
    #[inline(always)]
    pub(super) fn names_an_entry(self) -> bool {
        matches!(self.bits() & 0xff, SYMBOL_BYTE | TICKET_BYTE)
    }

    /// Whether it stands for something that the collector could free.
    #[inline]
    pub fn is_collectable(self) -> bool {
        self.address().is_some() || self.names_an_entry()
    }
}

impl Position {
    pub fn ticket(self) -> Value {
        Issuer::Source.ticket(self.0)
    }

    pub fn of_ticket(ticket: Value) -> Position {
        Position(Issuer::Source.number(ticket).unwrap_or_default() as u32)
    }
}
