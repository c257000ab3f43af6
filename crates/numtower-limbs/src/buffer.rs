//! Allocation that unwinds with [`Abandoned::OutOfMemory`] where `Vec` would abort.

use crate::Abandoned;
use std::alloc::{self, Layout};

/// An empty vector with room for `capacity` limbs.
#[inline]
pub(crate) fn with_capacity(capacity: usize) -> Vec<u64> {
    if capacity == 0 {
        return Vec::new();
    }
    let Ok(layout) = Layout::array::<u64>(capacity) else {
        Abandoned::OutOfMemory.unwind()
    };
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc::alloc(layout) };
    if start.is_null() {
        Abandoned::OutOfMemory.unwind();
    }
    // SAFETY: the global allocator gave this block for exactly `capacity` limbs.
    unsafe { Vec::from_raw_parts(start.cast(), 0, capacity) }
}

/// `len` zero limbs.
#[inline]
pub(crate) fn zeroed(len: usize) -> Vec<u64> {
    let mut limbs = with_capacity(len);
    limbs.resize(len, 0);
    limbs
}

/// A copy of `a`.
#[inline]
pub(crate) fn copied(a: &[u64]) -> Vec<u64> {
    let mut limbs = with_capacity(a.len());
    limbs.extend_from_slice(a);
    limbs
}

/// `limbs` without its high zero limbs.
#[inline]
pub(crate) fn trimmed(mut limbs: Vec<u64>) -> Vec<u64> {
    limbs.truncate(crate::trim(&limbs).len());
    limbs
}
