//! Hashtables, by open addressing with linear probing.
//!
//! A table keeps each key's hash beside it, so it can grow and delete without calling the hash
//! function. The prelude does only the probing for tables whose equivalence is written in Scheme.

use super::equivalence::{equal, eqv, is_atomic};
use super::hashing::{eq_hash, equal_hash, eqv_hash};
use super::records::{is_built_in, make_built_in, set_field};
use super::sequences::{self, Place};
use super::table::*;

const TAG: &str = "hashtable";
/// The slots of a table, which prelude/hashtables.scm knows too. This one is a [`Keys`], or #f.
const KEYS: usize = 1;
const HASH_FUNCTION: usize = 2;
const EQUIVALENCE: usize = 3;
/// A vector of entries, a power of two in number.
const ENTRIES: usize = 4;
const SIZE: usize = 5;
const MUTABLE: usize = 6;

/// An entry is a hash, or #f if it is vacant, then a key and a value.
type Entry = [Slot; 3];
const SMALLEST_CAPACITY: usize = 8;
/// A program's hint at the size is believed only this far.
const LARGEST_HINT: usize = 1 << 16;

/// The equivalences that need no call of a procedure, numbered as in the prelude.
#[derive(Clone, Copy)]
enum Keys {
    Eq,
    Eqv,
    Equal,
    String,
}

const TABLE: Domain = Domain::new("hashtable", "a hashtable", Types::RECORD)
    .only(|vm, table| is_built_in(vm, table, TAG));

rows! {
    "hashtable?" RNRS_HASHTABLES (ANY) -> BOOLEAN,
        "Whether obj is a hashtable." |vm, a| Ok(is_built_in(vm, a[0], TAG).into());
    "hashtable-size" RNRS_HASHTABLES (TABLE) -> FIXNUM,
        "The number of keys in hashtable." |_, a| Ok(a[0].field(SIZE));
    "hashtable-copy" RNRS_HASHTABLES (TABLE [ANY]) -> RECORD,
        "A copy of hashtable, which is mutable only if obj is true." copy;
    "hashtable-clear!" RNRS_HASHTABLES (TABLE [COUNT]) -> OTHER,
        "Removes every key from hashtable." clear;
    "hashtable-keys" RNRS_HASHTABLES (TABLE) -> VECTOR,
        "A new vector of the keys of hashtable." |vm, a| column(vm, a[0], 1);
    "hashtable-entries" RNRS_HASHTABLES (TABLE) -> OTHER,
        "Two values: a vector of the keys of hashtable, and one of their values."
        |vm, a| { let columns = [column(vm, a[0], 1)?, column(vm, a[0], 2)?]; Ok(vm.heap.values(&columns)) };
    "hashtable-equivalence-function" RNRS_HASHTABLES (TABLE) -> PROCEDURE,
        "The procedure with which hashtable compares keys." |_, a| Ok(a[0].field(EQUIVALENCE));
    "hashtable-hash-function" RNRS_HASHTABLES (TABLE) -> PROCEDURE|FALSE,
        "The hash function of hashtable, or #f for an eq or eqv table." |_, a| Ok(a[0].field(HASH_FUNCTION));
    "hashtable-mutable?" RNRS_HASHTABLES (TABLE) -> BOOLEAN,
        "Whether hashtable can be changed." |_, a| Ok(a[0].field(MUTABLE));

    // The prelude has checked the table by the time that it calls these.
    "%make-hashtable" NONE (SYMBOL ANY ANY ANY ANY) -> RECORD,
        "An empty table, from its kind of keys, hash function, equivalence and likely size." make;
    "%hashtable-find" NONE (ANY ANY SYMBOL) -> FIXNUM|FALSE,
        "The index of the value of a key, in a table with a built-in equivalence, or #f."
        |vm, a| Ok(position(find(vm, a[0], a[1]).map_err(|fault| fault.by(a[2].name(vm)))?.1));
    "%hashtable-put!" NONE (ANY ANY ANY SYMBOL) -> OTHER,
        "Gives a key a value, in a table with a built-in equivalence."
        |vm, a| put(vm, a).map_err(|fault| fault.by(a[3].name(vm)));
    "%hashtable-hash" NONE (ANY SYMBOL) -> FIXNUM,
        "What a table keeps of the result of a hash function." scatter;
    "%hashtable-probe" NONE (ANY ANY ANY) -> FIXNUM|FALSE,
        "The index of the next value whose key has a hash, after an index or from the start, or #f."
        |_, a| Ok(position(probe(entries(a[0]), a[1], a[2].as_index().map(|index| index / 3), |_| true)));
    "%hashtable-store!" NONE (ANY ANY ANY ANY ANY SYMBOL) -> OTHER,
        "Given a table, the index of a value or #f, a hash and a key, stores a value."
        |vm, a| store(vm, a[0], a[1].as_index().map(|index| index / 3), [a[2], a[3], a[4]])
            .map_err(|fault| fault.by(a[5].name(vm)));
    "%hashtable-remove!" NONE (ANY ANY) -> OTHER,
        "Removes the entry whose value is at an index, unless that is #f."
        |vm, a| remove(vm, a[0], a[1]).map_err(|fault| fault.by("hashtable-delete!"));
}

#[inline]
fn entries(table: Value) -> &'static [Entry] {
    Slot::all(table.field(ENTRIES)).as_chunks().0
}

/// Where in the vector the value of an entry is.
fn position(entry: Option<usize>) -> Value {
    entry.map_or(Value::FALSE, |entry| Value::count(3 * entry + 2))
}

fn vacant_entries(vm: &mut Vm, capacity: usize) -> Outcome {
    vm.heap
        .vector(3 * capacity, std::iter::repeat(Value::FALSE))
}

fn entries_for(vm: &mut Vm, hint: usize) -> Outcome {
    vacant_entries(
        vm,
        (2 * hint.min(LARGEST_HINT))
            .next_power_of_two()
            .max(SMALLEST_CAPACITY),
    )
}

fn make(vm: &mut Vm, a: &[Value]) -> Outcome {
    let hint = require(vm, &COUNT, a[4]).map_err(|fault| fault.by(a[0].name(vm)))?;
    let entries = entries_for(vm, hint.size())?;
    Ok(make_built_in(
        vm,
        TAG,
        &[a[1], a[2], a[3], entries, Value::count(0), Value::TRUE],
    ))
}

fn copy(vm: &mut Vm, a: &[Value]) -> Outcome {
    let [keys, hash, equivalence, size] =
        [KEYS, HASH_FUNCTION, EQUIVALENCE, SIZE].map(|slot| a[0].field(slot));
    let entries = sequences::copy::<Slot>(vm, &[a[0].field(ENTRIES)])?;
    let mutable = a.get(1).is_some_and(|mutable| mutable.is_true());
    Ok(make_built_in(
        vm,
        TAG,
        &[keys, hash, equivalence, entries, size, mutable.into()],
    ))
}

#[inline]
fn check_mutable(table: Value) -> Result<(), Fault> {
    if table.field(MUTABLE).is_true() {
        Ok(())
    } else {
        Err(not("a mutable hashtable", table))
    }
}

fn clear(vm: &mut Vm, a: &[Value]) -> Outcome {
    check_mutable(a[0])?;
    let entries = entries_for(vm, a.get(1).map_or(0, |hint| hint.size()))?;
    set_field(vm, a[0], ENTRIES, entries);
    set_field(vm, a[0], SIZE, Value::count(0));
    Ok(Value::UNSPECIFIED)
}

fn occupied(table: Value) -> impl Iterator<Item = [Value; 3]> {
    entries(table)
        .iter()
        .map(read)
        .filter(|entry| entry[0].is_true())
}

fn column(vm: &mut Vm, table: Value, part: usize) -> Outcome {
    vm.heap.vector(
        table.field(SIZE).size(),
        occupied(table).map(|entry| entry[part]),
    )
}

fn scatter(vm: &mut Vm, a: &[Value]) -> Outcome {
    if Types::of(a[0]).within(Types::EXACT_INTEGER) {
        Ok(eqv_hash(a[0]))
    } else {
        Err(
            Fault::assertion("the hash function did not return an exact integer")
                .with(&a[..1])
                .by(a[1].name(vm)),
        )
    }
}

/// The first entry, past `after`, that has this hash and a key that `matches`.
#[inline]
fn probe(
    entries: &[Entry],
    hash: Value,
    after: Option<usize>,
    matches: impl Fn(Value) -> bool,
) -> Option<usize> {
    let mut index = after.map_or(hash.size(), |after| after + 1);
    loop {
        index &= entries.len() - 1;
        match entries[index][0].get() {
            Value::FALSE => return None,
            found if found == hash && matches(entries[index][1].get()) => return Some(index),
            _ => index += 1,
        }
    }
}

/// The hash of `key`, and its entry if it has one.
#[inline(always)]
fn find(vm: &Vm, table: Value, key: Value) -> Result<(Value, Option<usize>), Fault> {
    let keys = [Keys::Eq, Keys::Eqv, Keys::Equal, Keys::String][table.field(KEYS).size()];
    let hash = match keys {
        Keys::Eq => eq_hash(key),
        Keys::String if key.as_string().is_none() => return Err(not(STRING.description, key)),
        _ if is_atomic(key) => eq_hash(key),
        Keys::Eqv => eqv_hash(key),
        Keys::Equal | Keys::String => equal_hash(&vm.symbols, key),
    };
    let entry = probe(entries(table), hash, None, |other| {
        key == other
            || match keys {
                Keys::Eq => false,
                Keys::Eqv => eqv(key, other),
                Keys::Equal | Keys::String => equal(key, other),
            }
    });
    Ok((hash, entry))
}

fn put(vm: &mut Vm, a: &[Value]) -> Outcome {
    let (hash, entry) = find(vm, a[0], a[1])?;
    store(vm, a[0], entry, [hash, a[1], a[2]])
}

fn read(entry: &Entry) -> [Value; 3] {
    entry.each_ref().map(Slot::get)
}

#[inline]
fn write(vm: &mut Vm, vector: Value, entry: &Entry, contents: [Value; 3]) {
    entry
        .iter()
        .zip(contents)
        .for_each(|(slot, value)| vm.heap.store(vector, slot, value));
}

#[inline]
fn insert(vm: &mut Vm, vector: Value, contents: [Value; 3]) {
    let entries: &[Entry] = Slot::all(vector).as_chunks().0;
    let mut index = contents[0].size() & (entries.len() - 1);
    while entries[index][0].get().is_true() {
        index = (index + 1) & (entries.len() - 1);
    }
    write(vm, vector, &entries[index], contents);
}

/// The entry at `index`, unless a Scheme equivalence has removed it while it was being compared.
fn still_occupied(table: Value, index: Option<usize>) -> Option<&'static Entry> {
    entries(table)
        .get(index?)
        .filter(|entry| entry[0].get().is_true())
}

fn store(vm: &mut Vm, table: Value, index: Option<usize>, contents: [Value; 3]) -> Outcome {
    check_mutable(table)?;
    if let Some(entry) = still_occupied(table, index) {
        vm.heap.store(table.field(ENTRIES), &entry[2], contents[2]);
        return Ok(Value::UNSPECIFIED);
    }
    let (size, capacity) = (table.field(SIZE).size() + 1, entries(table).len());
    if 3 * size > 2 * capacity {
        let larger = vacant_entries(vm, 2 * capacity)?;
        occupied(table).for_each(|contents| insert(vm, larger, contents));
        set_field(vm, table, ENTRIES, larger);
    }
    insert(vm, table.field(ENTRIES), contents);
    set_field(vm, table, SIZE, Value::count(size));
    Ok(Value::UNSPECIFIED)
}

/// Closes the gap by moving back each later entry of the run that would be cut off from its home.
fn remove(vm: &mut Vm, table: Value, position: Value) -> Outcome {
    check_mutable(table)?;
    let index = position.as_index().map(|position| position / 3);
    let Some(mut gap) = still_occupied(table, index).and(index) else {
        return Ok(Value::UNSPECIFIED);
    };
    let (vector, entries) = (table.field(ENTRIES), entries(table));
    let mask = entries.len() - 1;
    let mut next = (gap + 1) & mask;
    while let Some(hash) = entries[next][0].get().as_index() {
        if next.wrapping_sub(hash) & mask >= next.wrapping_sub(gap) & mask {
            write(vm, vector, &entries[gap], read(&entries[next]));
            gap = next;
        }
        next = (next + 1) & mask;
    }
    write(vm, vector, &entries[gap], [Value::FALSE; 3]);
    set_field(vm, table, SIZE, Value::count(table.field(SIZE).size() - 1));
    Ok(Value::UNSPECIFIED)
}
