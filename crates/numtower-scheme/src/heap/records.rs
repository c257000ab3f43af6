//! How records and their types are laid out.
//!
//! Slot 0 of a record is its type. That is a record-type descriptor for the records of programs,
//! and just a symbol for the built-in ones: descriptors themselves, hashtables, promises and so on.

use rustc_hash::FxHashMap;

use super::{Keeper, Reached, Slot, Symbols, Tracer, Value};

pub const COMPOUND_TAG: &str = "condition";
pub const TYPE_TAG: &str = "record-type-descriptor";
pub const NAME: usize = 1;
pub const PARENT: usize = 2;
pub const UID: usize = 3;
pub const SEALED: usize = 4;
pub const OPAQUE: usize = 5;
/// Vectors, with an element for each field that is not inherited.
pub const FIELD_NAMES: usize = 6;
pub const MUTABILITY: usize = 7;
/// The number of fields, inherited ones included.
pub const SIZE: usize = 8;
/// The constructor descriptor that `define-record-type` gave it, or #f.
pub const CONSTRUCTOR: usize = 9;

/// The types that are found by name.
#[derive(Default)]
pub struct RecordTypes {
    /// Each is tenured, and lasts as long as its uid.
    pub by_uid: FxHashMap<Value, Value>,
    /// The standard condition types made so far.
    pub conditions: FxHashMap<&'static str, Value>,
}

impl Keeper for RecordTypes {
    fn trace_roots(&mut self, tracer: &mut Tracer) {
        (self.by_uid.iter()).for_each(|(&uid, &rtd)| tracer.keep_if(uid, rtd));
    }

    fn sweep(&mut self, reached: &Reached) {
        self.by_uid.retain(|&uid, _| reached.has(uid));
    }

    fn bytes(&self) -> usize {
        self.by_uid.len() * size_of::<[Value; 2]>()
    }
}

fn field(record: Value, slot: usize) -> Value {
    record.as_record().unwrap_or_default()[slot].get()
}

fn name(symbols: &Symbols, symbol: Value) -> &str {
    symbol.as_symbol().map_or("", |symbol| symbols.name(symbol))
}

/// Whether `value` is a record of the built-in type `tag`.
#[inline]
pub fn has_tag(symbols: &Symbols, value: Value, tag: &str) -> bool {
    value
        .as_record()
        .is_some_and(|slots| name(symbols, slots[0].get()) == tag)
}

/// A type, then its parent and so on.
fn lineage(rtd: Value) -> impl Iterator<Item = Value> {
    std::iter::successors(Some(rtd), |rtd| {
        Some(rtd.as_record()?[PARENT].get()).filter(|rtd| rtd.is_true())
    })
}

pub fn extends(rtd: Value, ancestor: Value) -> bool {
    lineage(rtd).any(|rtd| rtd == ancestor)
}

pub fn is_instance(value: Value, rtd: Value) -> bool {
    value
        .as_record()
        .is_some_and(|slots| extends(slots[0].get(), rtd))
}

pub fn is_transparent(value: Value) -> bool {
    let rtd = value
        .as_record()
        .and_then(|slots| slots[0].get().as_record());
    rtd.is_some_and(|rtd| !rtd[OPAQUE].get().is_true())
}

/// The symbol that names the type in a record's slot 0.
pub fn type_name(rtd: Value) -> Value {
    rtd.as_record().map_or(rtd, |slots| slots[NAME].get())
}

pub fn own_fields(rtd: Value) -> &'static [Slot] {
    field(rtd, FIELD_NAMES).as_vector().unwrap_or_default()
}

pub fn inherited_count(rtd: Value) -> usize {
    field(rtd, SIZE).as_index().unwrap_or_default() - own_fields(rtd).len()
}

/// What the printer calls a record.
pub fn record_title(symbols: &Symbols, record: Value) -> String {
    let title = name(symbols, type_name(field(record, 0)));
    if has_tag(symbols, record, TYPE_TAG) {
        format!("{title} {}", name(symbols, field(record, NAME)))
    } else {
        title.into()
    }
}

/// The fields that the printer shows.
pub fn visible_fields(symbols: &Symbols, record: Value) -> &'static [Slot] {
    let is_shown = is_transparent(record) || has_tag(symbols, record, COMPOUND_TAG);
    record
        .as_record()
        .filter(|_| is_shown)
        .map_or(&[], |slots| &slots[1..])
}

/// The name of field `index`, counting inherited ones, if `value` is a record that names them.
pub fn field_label(symbols: &Symbols, value: Value, index: usize) -> Option<&str> {
    let rtd = is_transparent(value).then(|| field(value, 0))?;
    let owner = lineage(rtd).find(|&rtd| inherited_count(rtd) <= index)?;
    let label = own_fields(owner).get(index - inherited_count(owner))?;
    Some(name(symbols, label.get()))
}
