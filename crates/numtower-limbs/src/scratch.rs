//! Working space that is on the stack when it is small.

use crate::buffer::{Unwritten, with_capacity, zeroed};
use std::mem::MaybeUninit;

/// Up to this many limbs are cleared with a fixed run of stores, which beats a call to `memset`.
const TINY: usize = 16;
const ON_STACK: usize = 256;

/// Runs `work` on `len` zero limbs.
#[inline(always)]
pub(crate) fn with_scratch<T>(len: usize, work: impl FnOnce(&mut [u64]) -> T) -> T {
    let mut stack = [MaybeUninit::<u64>::uninit(); ON_STACK];
    let mut heap;
    let limbs = if len <= ON_STACK {
        stack[..TINY].fill(MaybeUninit::new(0));
        if len > TINY {
            stack[TINY..len].fill(MaybeUninit::new(0));
        }
        // SAFETY: the first `len` limbs were just written.
        unsafe { stack[..len].assume_init_mut() }
    } else {
        heap = zeroed(len);
        &mut heap[..]
    };
    work(limbs)
}

/// Runs `work` on room for `len` limbs.
#[inline(always)]
pub(crate) fn with_room<T>(len: usize, work: impl FnOnce(&mut [Unwritten]) -> T) -> T {
    let mut stack = [Unwritten::uninit(); ON_STACK];
    let mut heap;
    let room = if len <= ON_STACK {
        &mut stack[..len]
    } else {
        heap = with_capacity(len);
        &mut heap.spare_capacity_mut()[..len]
    };
    work(room)
}
