//! Making objects. None of these collects, so values held by the caller stay good.

use std::any::Any;

use super::{Element, Format, Heap};
use crate::heap::layout::*;
use crate::heap::{Fault, Value};

/// What a foreign object is taken to cost, so that dropped ports are closed before many pile up.
const FOREIGN_BYTES: usize = 4096;

impl Heap {
    /// An object of `length` elements, the first of which `elements` supplies.
    ///
    /// # Safety
    /// Objects of this `kind` must have elements of type `T`, `length` must fit a header, and if
    /// `elements` can run out early then zero bytes must be a valid `T`.
    #[inline]
    unsafe fn object<T>(
        &mut self,
        kind: Kind,
        length: usize,
        elements: impl IntoIterator<Item = T>,
    ) -> Value {
        let address = self.allocate(kind.size(length));
        let body = (address + BODY_OFFSET) as *mut T;
        let mut written = 0;
        // SAFETY: the allocation has room for a header and `length` elements, and all are written.
        unsafe {
            *(address as *mut u64) = Header::bits(kind, length);
            for element in elements.into_iter().take(length) {
                body.add(written).write(element);
                written += 1;
            }
            if written < length {
                body.add(written).write_bytes(0, length - written);
            }
            Value::from_bits(address as u64 + kind.tag())
        }
    }

    /// Refuses, before any work is done, `count` elements of `size` bytes that could never fit.
    pub fn check_room(&self, count: usize, size: usize) -> Result<(), Fault> {
        if count.saturating_mul(size) > self.max_bytes {
            Err(Fault::heap_limit(self.max_bytes))
        } else if count > MAX_LENGTH {
            Err(Fault::restriction(format!(
                "an object can have at most {MAX_LENGTH} elements"
            )))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        let address = self.allocate(GRANULE);
        // SAFETY: the allocation has room for two values.
        unsafe {
            *(address as *mut [Value; 2]) = [car, cdr];
            Value::from_bits(address as u64 + PAIR_TAG)
        }
    }

    pub fn list(&mut self, elements: &[Value]) -> Value {
        elements
            .iter()
            .rfold(Value::NULL, |rest, &element| self.cons(element, rest))
    }

    /// An object of a `kind` that holds values: a small one, whose size no program chooses freely.
    #[inline]
    pub fn values_object(&mut self, kind: Kind, values: &[Value]) -> Value {
        assert!(kind.holds_values() && values.len() <= MAX_LENGTH);
        // SAFETY: the assertion covers the kind and the length.
        unsafe { self.object(kind, values.len(), values.iter().copied()) }
    }

    /// The result that stands for returning all of `values`.
    #[inline]
    pub fn values(&mut self, values: &[Value]) -> Value {
        if let [only] = values {
            *only
        } else {
            self.values_object(Kind::Values, values)
        }
    }

    /// A vector of the first `length` of `elements`.
    pub fn vector(
        &mut self,
        length: usize,
        elements: impl IntoIterator<Item = Value>,
    ) -> Result<Value, Fault> {
        self.check_room(length, WORD)?;
        // SAFETY: the length is checked, vectors hold values, and zero bytes are a fixnum.
        Ok(unsafe { self.object(Kind::Vector, length, elements) })
    }

    /// A bytevector of the first `length` of `bytes`, then zeros.
    pub fn bytevector(
        &mut self,
        length: usize,
        bytes: impl IntoIterator<Item = u8>,
    ) -> Result<Value, Fault> {
        self.check_room(length, 1)?;
        // SAFETY: the length is checked, and bytevectors hold bytes.
        Ok(unsafe { self.object(Kind::Bytevector, length, bytes) })
    }

    /// A vector of `length` zeros.
    pub fn numeric_vector(&mut self, format: Format, length: usize) -> Result<Value, Fault> {
        self.check_room(length, format.size())?;
        let kind = format.kind();
        // SAFETY: the length is checked, each integer has the size of the elements, and any bits
        // are an element.
        Ok(unsafe {
            match format.size() {
                1 => self.object::<u8>(kind, length, []),
                2 => self.object::<u16>(kind, length, []),
                4 => self.object::<u32>(kind, length, []),
                _ => self.object::<u64>(kind, length, []),
            }
        })
    }

    /// A vector with a copy of `elements`.
    pub fn numeric_vector_of<T: Element>(&mut self, elements: &[T]) -> Result<Value, Fault> {
        self.check_room(elements.len(), size_of::<T>())?;
        let kind = T::FORMAT.kind();
        let address = self.allocate(kind.size(elements.len()));
        // SAFETY: the allocation has room for a header and the elements, which are of its format.
        unsafe {
            *(address as *mut u64) = Header::bits(kind, elements.len());
            let body = (address + BODY_OFFSET) as *mut T;
            body.copy_from_nonoverlapping(elements.as_ptr(), elements.len());
            Ok(Value::from_bits(address as u64 + kind.tag()))
        }
    }

    /// A string of the first `length` of `characters`.
    pub fn string(
        &mut self,
        length: usize,
        characters: impl IntoIterator<Item = char>,
    ) -> Result<Value, Fault> {
        self.check_room(length, size_of::<char>())?;
        // SAFETY: the length is checked, strings hold characters, and zero bytes are one.
        Ok(unsafe { self.object(Kind::String, length, characters) })
    }

    pub fn text(&mut self, text: &str) -> Result<Value, Fault> {
        if text.is_ascii() {
            self.string(text.len(), text.bytes().map(char::from))
        } else {
            self.string(text.chars().count(), text.chars())
        }
    }

    #[inline]
    pub fn flonum(&mut self, x: f64) -> Value {
        // SAFETY: a flonum holds one double.
        Value::self_tagged(x).unwrap_or_else(|| unsafe { self.object(Kind::Flonum, 1, [x]) })
    }

    pub fn compnum(&mut self, re: f64, im: f64) -> Value {
        // SAFETY: a compnum holds two doubles.
        unsafe { self.object(Kind::Compnum, 2, [re, im]) }
    }

    /// Wraps a Rust object, which must hold no values, and drops it once it is unreachable.
    pub fn foreign(&mut self, object: Box<dyn Any>) -> Value {
        self.foreign_of_size(object, FOREIGN_BYTES)
    }

    /// The same for one that costs `bytes`.
    pub fn foreign_of_size(&mut self, object: Box<dyn Any>, bytes: usize) -> Value {
        let object = Foreign {
            type_id: (*object).type_id(),
            object,
        };
        // SAFETY: a foreign object holds one of these.
        let value = unsafe { self.object(Kind::Foreign, 1, [object]) };
        self.own(value, bytes);
        value
    }

    #[inline]
    pub(super) fn own(&mut self, owner: Value, bytes: usize) {
        self.owners
            .push(((owner.bits() & !TAG_MASK) as usize, bytes));
        self.external_bytes += bytes;
        self.charge(bytes);
    }
}
