//! The memory that a transform works in.

use super::field::{Field, MAX_LANES};
use crate::buffer::with_capacity;
use std::mem::MaybeUninit;

/// Uninitialised memory from the plain allocator, since aligned allocation is slow and fragments.
pub(super) struct Workspace {
    limbs: Vec<u64>,
    /// Limbs before the first cache line.
    skip: usize,
}

impl Workspace {
    pub(super) fn new(len: usize) -> Self {
        let mut limbs = with_capacity(len + MAX_LANES);
        #[cfg(target_os = "linux")]
        ask_for_huge_pages(limbs.spare_capacity_mut());
        let skip = limbs.as_mut_ptr().addr().wrapping_neg() / size_of::<u64>() % MAX_LANES;
        Self { limbs, skip }
    }

    fn count<F: Field>(&self) -> usize {
        const { assert!(size_of::<F::Vector>() == F::LANES * size_of::<u64>()) };
        (self.limbs.capacity() - MAX_LANES) / F::LANES
    }

    pub(super) fn room<F: Field>(&mut self) -> &mut [MaybeUninit<F::Vector>] {
        let start = self.limbs.as_mut_ptr().wrapping_add(self.skip);
        // SAFETY: that many vectors fit after `start`, which is aligned for the widest.
        unsafe { std::slice::from_raw_parts_mut(start.cast(), self.count::<F>()) }
    }

    /// # Safety
    /// All of [`Self::room`] must have been written.
    pub(super) unsafe fn vectors<F: Field>(&self) -> &[F::Vector] {
        let start = self.limbs.as_ptr().wrapping_add(self.skip);
        // SAFETY: as in `room`, and the caller promises that they are initialised.
        unsafe { std::slice::from_raw_parts(start.cast(), self.count::<F>()) }
    }
}

/// Faulting a fresh workspace in 4 KiB at a time can take as long as the product does.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(room: &mut [MaybeUninit<u64>]) {
    const HUGE_PAGE: usize = 2 << 20;
    let skip = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let len = size_of_val(room).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies within `room`, and this advice changes no contents. It does not
        // matter if the system declines.
        unsafe {
            libc::madvise(
                room.as_mut_ptr().byte_add(skip).cast(),
                len,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}
