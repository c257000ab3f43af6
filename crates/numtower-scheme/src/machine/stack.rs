//! The stack that Scheme code runs on, and the room kept below it for Rust.
//!
//! ```text
//! guard page | Rust's reserve | a handler's grace | Scheme frames, growing down <- top
//! ```

use crate::platform::{Mapping, page_size, stack_pointer};

/// Primitives and the compiler run below the deepest Scheme frame, without checks of their own.
const RUST_RESERVE: usize = 32 << 20;
/// The part of the reserve that Rust code which does check may use.
const CHECKED_RESERVE: usize = 8 << 20;
/// What the handler of a stack overflow may use.
const GRACE: usize = 1 << 20;
/// How far above the limit control must have gone to be clear of an overflow.
const CLEARANCE: usize = 4096;
const SMALLEST: usize = 1 << 20;

pub struct Stack {
    /// Generated code raises when the stack pointer is below this.
    pub(crate) limit: usize,
    pub top: usize,
    pub(super) usual_limit: usize,
    mapping: Mapping,
}

impl Stack {
    /// A stack of `size` bytes, or of fewer if the address space is short.
    pub fn new(size: usize) -> Option<Stack> {
        let sizes = std::iter::successors(Some(size.max(SMALLEST)), |size| {
            (*size > SMALLEST).then_some(size / 2)
        });
        let mapping = sizes
            .filter_map(|size| Mapping::new(size.checked_add(RUST_RESERVE + GRACE)?))
            .next()?;
        // SAFETY: nothing uses the new pages yet.
        unsafe {
            mapping.protect(
                mapping.start()..mapping.start() + page_size(),
                libc::PROT_NONE,
            )
        }
        .then_some(())?;
        let limit = mapping.start() + RUST_RESERVE + GRACE;
        Some(Stack {
            limit,
            top: mapping.end(),
            usual_limit: limit,
            mapping,
        })
    }

    pub fn size(&self) -> usize {
        self.top - self.usual_limit
    }

    #[inline]
    pub fn is_current(&self) -> bool {
        (self.mapping.start()..self.top).contains(&stack_pointer())
    }

    pub fn is_low(&self) -> bool {
        (self.mapping.start()..self.usual_limit - CHECKED_RESERVE).contains(&stack_pointer())
    }

    /// Makes room for the handler of an overflow, unless that is what has overflowed.
    pub fn grant_grace(&mut self) -> bool {
        std::mem::replace(&mut self.limit, self.usual_limit - GRACE) == self.usual_limit
    }

    #[inline]
    pub fn is_in_grace(&self) -> bool {
        self.limit != self.usual_limit
    }

    /// Ends any grace once control has moved to the frame at `address`, if that is clear of the overflow or
    /// known to be outside its handler.
    #[inline]
    pub fn unwound_to(&mut self, address: usize, has_left_handler: bool) {
        if self.is_in_grace() && (has_left_handler || address > self.usual_limit + CLEARANCE) {
            self.limit = self.usual_limit;
            // The margin covers the frames of the caller, which may be on this stack.
            let end = address.min(if self.is_current() {
                stack_pointer()
            } else {
                self.top
            }) / page_size()
                * page_size()
                - page_size();
            // SAFETY: everything below both the stack pointer and the destination is dead.
            unsafe {
                self.mapping
                    .discard(self.mapping.start() + page_size()..end)
            };
        }
    }
}
