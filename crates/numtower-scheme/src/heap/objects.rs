//! Reading objects on the heap. Each accessor checks the type, so none can be misapplied.
//!
//! The references returned are good until the next collection: see [`Value`].

use std::any::Any;
use std::cell::Cell;

use super::layout::*;
use super::{Format, NumericVector, Value};

/// This many pairs are walked before any look for a cycle. It is a power of two.
pub const SHORT_LIST: usize = 1024;

/// A place in an object that holds a value. Change it with [`Heap::store`](super::Heap::store).
#[repr(transparent)]
pub struct Slot(pub(super) Cell<Value>);

impl Slot {
    #[inline]
    pub fn get(&self) -> Value {
        self.0.get()
    }
}

impl Value {
    #[inline]
    fn header(self) -> Option<Header> {
        // SAFETY: a value with an address points at a live object.
        unsafe { Header::at(self.address()?) }
    }

    /// What kind of object this is, unless it is a pair or no object.
    #[inline]
    pub fn kind(self) -> Option<Kind> {
        Some(self.header()?.kind)
    }

    /// # Safety
    /// Objects of this `kind` must have elements of type `T`.
    #[inline]
    unsafe fn body<'a, T>(self, kind: Kind) -> Option<&'a [T]> {
        if self.tag() != kind.tag() {
            return None;
        }
        let address = (self.bits() - kind.tag()) as usize;
        // SAFETY: a value with this tag points at a live object with a header, whose length counts
        // its elements.
        unsafe {
            let header = *(address as *const Header);
            let elements = (address + BODY_OFFSET) as *const T;
            (header.kind == kind)
                .then(|| std::slice::from_raw_parts(elements, header.length as usize))
        }
    }

    /// The slots of an object of a `kind` that holds values.
    #[inline]
    pub fn slots<'a>(self, kind: Kind) -> Option<&'a [Slot]> {
        if kind == Kind::Vector {
            self.unpack();
        }
        // SAFETY: such kinds have values for elements, and a slot is laid out as a value.
        kind.holds_values().then(|| unsafe { self.body(kind) })?
    }

    /// The slots of the car and the cdr.
    #[inline]
    pub fn pair_slots<'a>(self) -> Option<&'a [Slot; 2]> {
        // SAFETY: a value with this tag points at two values.
        (self.tag() == PAIR_TAG)
            .then(|| unsafe { &*((self.bits() - PAIR_TAG) as *const [Slot; 2]) })
    }

    /// The car and the cdr.
    #[inline]
    pub fn as_pair(self) -> Option<(Value, Value)> {
        self.pair_slots().map(|[car, cdr]| (car.get(), cdr.get()))
    }

    #[inline]
    pub fn as_vector<'a>(self) -> Option<&'a [Slot]> {
        self.slots(Kind::Vector)
    }

    /// The record type, then the fields.
    #[inline]
    pub fn as_record<'a>(self) -> Option<&'a [Slot]> {
        self.slots(Kind::Record)
    }

    #[inline]
    pub fn as_bytevector<'a>(self) -> Option<&'a [Cell<u8>]> {
        // SAFETY: a bytevector's elements are bytes.
        unsafe { self.body(Kind::Bytevector) }
    }

    #[inline]
    pub fn as_string<'a>(self) -> Option<&'a [Cell<char>]> {
        // SAFETY: a string's elements are characters.
        unsafe { self.body(Kind::String) }
    }

    /// The elements of a bytevector, or of another of SRFI 4's vectors.
    #[inline]
    pub fn as_numeric_vector<'a>(self) -> Option<NumericVector<'a>> {
        let header = self.header()?;
        let format = Format::of(header.kind)?;
        let body = (self.address()? + BODY_OFFSET) as *const Cell<u8>;
        // SAFETY: the body of a live object of this kind is `length` initialised elements.
        let bytes =
            unsafe { std::slice::from_raw_parts(body, header.length as usize * format.size()) };
        Some(NumericVector { format, bytes })
    }

    /// The length of a string, or of a vector of any sort.
    pub fn sequence_length(self) -> Option<usize> {
        let is_sequence = |header: &Header| {
            matches!(header.kind, Kind::Vector | Kind::String) || Format::of(header.kind).is_some()
        };
        self.header()
            .filter(is_sequence)
            .map(|header| header.length as usize)
    }

    /// A copy of the text of a string.
    pub fn to_text(self) -> Option<String> {
        let characters = self.as_string()?.iter().map(Cell::get);
        let mut text = String::new();
        let length = characters.clone().map(char::len_utf8).sum();
        super::or_unwind(text.try_reserve_exact(length).ok());
        text.extend(characters);
        Some(text)
    }

    #[inline]
    pub(super) fn as_boxed_flonum(self) -> Option<f64> {
        // SAFETY: a flonum's element is a double.
        unsafe { self.body(Kind::Flonum) }?.first().copied()
    }

    #[inline]
    pub fn as_compnum(self) -> Option<(f64, f64)> {
        // SAFETY: a compnum's elements are doubles.
        unsafe { self.body(Kind::Compnum) }.map(|parts| (parts[0], parts[1]))
    }

    /// The Rust object inside a value made by [`Heap::foreign`](super::Heap::foreign).
    #[inline]
    pub fn as_foreign<'a, T: Any>(self) -> Option<&'a T> {
        // SAFETY: that is the element of a foreign object.
        let Foreign { type_id, object } = unsafe { self.body(Kind::Foreign) }?.first()?;
        // SAFETY: the box holds a value of the type whose identifier is beside it.
        (*type_id == std::any::TypeId::of::<T>())
            .then(|| unsafe { &*std::ptr::from_ref(&**object).cast() })
    }

    /// The values that this result stands for: several or none if `values` made it, or itself.
    pub fn to_values(self) -> Vec<Value> {
        self.slots(Kind::Values)
            .map_or_else(|| vec![self], |slots| slots.iter().map(Slot::get).collect())
    }

    /// The length of a proper list. Improper and circular lists have none.
    pub fn list_length(self) -> Option<usize> {
        let mut rest = self;
        for length in 0..SHORT_LIST {
            match rest.as_pair() {
                Some((_, next)) => rest = next,
                None => return (rest == Value::NULL).then_some(length),
            }
        }
        let (mut landmark, mut length) = (Value::NULL, SHORT_LIST);
        while let Some((_, next)) = rest.as_pair() {
            if length.is_power_of_two() {
                landmark = rest;
            }
            if next == landmark && next != Value::NULL {
                return None;
            }
            (rest, length) = (next, length + 1);
        }
        (rest == Value::NULL).then_some(length)
    }

    /// The cars of a chain of pairs, which never ends if the chain is circular.
    pub fn cars(self) -> impl Iterator<Item = Value> {
        std::iter::successors(self.as_pair(), |(_, rest)| rest.as_pair()).map(|(car, _)| car)
    }
}
