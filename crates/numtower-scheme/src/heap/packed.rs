//! Vectors of flonums that are kept as bare doubles, because element-wise loops keep going over them.
//!
//! Only optimised code packs a vector or uses it so. Rust code that looks at the elements unpacks it
//! first, which needs no memory, because a packed vector holds only flonums that can be self-tagged.

use super::layout::{BODY_OFFSET, Form, Header, VECTOR_TAG};
use super::{Heap, Value};

/// To look through this many remembered slots always costs less than a collection.
const FEW_REMEMBERED: usize = 1024;

impl Value {
    /// The header and the words of a vector.
    ///
    /// # Safety
    /// It must be a vector, and nothing else may be using either meanwhile.
    unsafe fn vector_parts<'a>(self) -> (&'a mut Header, &'a mut [u64]) {
        let address = (self.bits() - VECTOR_TAG) as usize;
        // SAFETY: a vector has a header, whose length counts the words after it.
        unsafe {
            let header = &mut *(address as *mut Header);
            let length = header.length as usize;
            (
                header,
                std::slice::from_raw_parts_mut((address + BODY_OFFSET) as *mut u64, length),
            )
        }
    }

    /// Makes sure that the elements are values, if this is a vector.
    #[inline(always)]
    pub fn unpack(self) {
        // SAFETY: this is used only of a value with a vector's tag, which points at a header.
        let form = || unsafe { (*((self.bits() - VECTOR_TAG) as *const Header)).form };
        if self.tag() == VECTOR_TAG && form() == Form::Packed {
            self.tag_elements();
        }
    }

    #[cold]
    fn tag_elements(self) {
        // SAFETY: no Rust code has the elements of a packed vector.
        let (header, words) = unsafe { self.vector_parts() };
        header.form = Form::Usual;
        for word in words {
            *word = Value::self_tagged(f64::from_bits(*word))
                .expect("only such flonums are packed")
                .bits();
        }
    }
}

impl Heap {
    /// Packs `vector` if it can be. Nothing is while the heap is held, when Rust code may have its slots.
    pub fn pack(&mut self, vector: Value) {
        if vector.tag() != VECTOR_TAG || self.holds > 0 {
            return;
        }
        // SAFETY: it is a vector, and only generated code is running.
        let (header, words) = unsafe { vector.vector_parts() };
        let is_self_tagged =
            |&word: &u64| word & super::layout::NUMBER_TAG_MASK == super::layout::FLONUM_TAG;
        if header.form == Form::Packed || !words.iter().all(is_self_tagged) {
            return;
        }
        // A slot that once held a young object would be taken for a value by the next collection.
        if self.remembered.flush() > FEW_REMEMBERED + words.len() {
            self.tripwire = super::TRIPPED;
            return;
        }
        let slots = words.as_ptr_range();
        self.remembered
            .forget(|slot| slots.contains(&slot.cast_const().cast()));
        header.form = Form::Packed;
        for word in words {
            // SAFETY: it is a self-tagged flonum.
            *word = unsafe { Value::from_bits(*word) }
                .as_flonum()
                .unwrap_or_default()
                .to_bits();
        }
    }
}
