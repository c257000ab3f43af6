//! Allocation that unwinds with [`Abandoned::OutOfMemory`] where `Vec` would abort.

use crate::Abandoned;
use std::alloc::{self, Layout};
use std::mem::MaybeUninit;

/// From this many limbs the allocator may have fresh pages, which are zero without being written.
const FRESH_PAGES: usize = 1 << 14;

/// A limb that may not have been written yet.
pub(crate) type Unwritten = MaybeUninit<u64>;

/// A place for a limb, which need not hold one yet.
///
/// # Safety
/// The type has the layout of `u64`, and any `u64` is a valid value of it.
pub(crate) unsafe trait Slot: Copy + Send {
    fn holding(limb: u64) -> Self;
}

// SAFETY: it is `u64`.
unsafe impl Slot for u64 {
    #[inline(always)]
    fn holding(limb: u64) -> Self {
        limb
    }
}

// SAFETY: `MaybeUninit<T>` has the layout of `T` and admits every value of it.
unsafe impl Slot for Unwritten {
    #[inline(always)]
    fn holding(limb: u64) -> Self {
        Self::new(limb)
    }
}

/// An empty vector whose room for `capacity` limbs is zero bytes if `zero`.
#[inline]
fn allocate(capacity: usize, zero: bool) -> Vec<u64> {
    if capacity == 0 {
        return Vec::new();
    }
    let Ok(layout) = Layout::array::<u64>(capacity) else {
        Abandoned::OutOfMemory.unwind()
    };
    // SAFETY: the layout is not empty.
    let start = unsafe {
        if zero {
            alloc::alloc_zeroed(layout)
        } else {
            alloc::alloc(layout)
        }
    };
    if start.is_null() {
        Abandoned::OutOfMemory.unwind();
    }
    // SAFETY: the global allocator gave this block for exactly `capacity` limbs.
    unsafe { Vec::from_raw_parts(start.cast(), 0, capacity) }
}

/// An empty vector with room for `capacity` limbs.
#[inline(always)]
pub(crate) fn with_capacity(capacity: usize) -> Vec<u64> {
    match crate::spare::take(capacity) {
        Some(spare) => spare,
        None => allocate(capacity, false),
    }
}

/// Makes room for `more` elements, with enough to spare that repeated growth takes linear time.
#[inline]
pub(crate) fn reserve<T>(elements: &mut Vec<T>, more: usize) {
    if elements.try_reserve(more).is_err() && elements.try_reserve_exact(more).is_err() {
        Abandoned::OutOfMemory.unwind();
    }
}

/// `len` zero limbs.
#[inline]
pub(crate) fn zeroed(len: usize) -> Vec<u64> {
    let is_large = len >= FRESH_PAGES;
    let mut limbs = if is_large {
        allocate(len, true)
    } else {
        with_capacity(len)
    };
    if is_large {
        // SAFETY: the allocator zeroed all `len` limbs.
        unsafe { limbs.set_len(len) };
    } else {
        // Hidden from the optimiser, which would call `calloc`, and glibc's skips the fast cache.
        std::hint::black_box(&mut limbs).resize(len, 0);
    }
    limbs
}

/// The `len` limbs that `fill` writes, without the high zero ones.
///
/// # Safety
/// `fill` must write every slot.
#[inline(always)]
pub(crate) unsafe fn written(len: usize, fill: impl FnOnce(&mut [Unwritten])) -> Vec<u64> {
    // SAFETY: the caller's promise is the same.
    trimmed(unsafe { untrimmed(len, fill) })
}

/// As [`written`], with any high zero limbs.
///
/// # Safety
/// `fill` must write every slot.
#[inline(always)]
pub(crate) unsafe fn untrimmed(len: usize, fill: impl FnOnce(&mut [Unwritten])) -> Vec<u64> {
    let mut limbs = with_capacity(len);
    fill(&mut limbs.spare_capacity_mut()[..len]);
    // SAFETY: the caller promises that `fill` wrote them all.
    unsafe { limbs.set_len(len) };
    limbs
}

/// Zeroes `slots`, so that they can be read.
#[inline]
pub(crate) fn cleared<S: Slot>(slots: &mut [S]) -> &mut [u64] {
    slots.fill(S::holding(0));
    // SAFETY: they have just been written.
    unsafe { assume_written(slots) }
}

/// `slots` as limbs.
///
/// # Safety
/// Every slot must have been written.
#[inline(always)]
pub(crate) unsafe fn assume_written<S: Slot>(slots: &mut [S]) -> &mut [u64] {
    // SAFETY: a slot has the layout of a limb, and the caller promises that each holds one.
    unsafe { std::slice::from_raw_parts_mut(slots.as_mut_ptr().cast(), slots.len()) }
}

/// `slots` as the one kind that large functions are compiled for.
///
/// # Safety
/// Only initialised limbs may be written to the result.
#[inline(always)]
pub(crate) unsafe fn as_unwritten<S: Slot>(slots: &mut [S]) -> &mut [Unwritten] {
    // SAFETY: a slot has the layout of a limb, and the caller promises to leave it valid.
    unsafe { std::slice::from_raw_parts_mut(slots.as_mut_ptr().cast(), slots.len()) }
}

/// A copy of `a`.
#[inline]
pub(crate) fn copied(a: &[u64]) -> Vec<u64> {
    let mut limbs = with_capacity(a.len());
    limbs.extend_from_slice(a);
    limbs
}

/// `limbs` without its high zero limbs.
#[inline(always)]
pub(crate) fn trimmed(mut limbs: Vec<u64>) -> Vec<u64> {
    limbs.truncate(crate::trim(&limbs).len());
    limbs
}
