//! One spare buffer of each short length, for each thread. A short number is usually freed just before
//! another of its length is made, and the allocator would take longer than the arithmetic.

use std::cell::Cell;
use std::ptr::NonNull;

/// The spare buffers come to at most 17 KiB.
const LONGEST: usize = 64;

/// Each is from a vector whose capacity is its index.
struct Spares([Cell<Option<NonNull<u64>>>; LONGEST + 1]);

thread_local! {
    static SPARES: Spares = const { Spares([const { Cell::new(None) }; LONGEST + 1]) };
}

impl Spares {
    #[inline(always)]
    fn take(&self, capacity: usize) -> Option<Vec<u64>> {
        let start = self.0.get(capacity)?.take()?;
        // SAFETY: a vector of this capacity gave it up, and nothing else has it.
        Some(unsafe { Vec::from_raw_parts(start.as_ptr(), 0, capacity) })
    }
}

impl Drop for Spares {
    fn drop(&mut self) {
        (0..=LONGEST).for_each(|capacity| drop(self.take(capacity)));
    }
}

/// An empty vector of exactly this capacity, if there is one to spare.
#[inline(always)]
pub(crate) fn take(capacity: usize) -> Option<Vec<u64>> {
    SPARES.try_with(|spares| spares.take(capacity)).ok()?
}

/// Drops `limbs`, or keeps its buffer for a later result on this thread.
#[inline(always)]
pub fn recycle(mut limbs: Vec<u64>) {
    let is_kept = SPARES.try_with(|spares| match spares.0.get(limbs.capacity()) {
        Some(place) if place.get().is_none() => {
            place.set(NonNull::new(limbs.as_mut_ptr()));
            true
        }
        _ => false,
    });
    if is_kept == Ok(true) {
        std::mem::forget(limbs);
    }
}
