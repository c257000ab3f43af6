//! The slots of old objects that may hold young ones.

use super::Value;

const LOG_LENGTH: usize = 1 << 13;

/// Generated code appends to the log, and asks for it to be emptied when `next` reaches `end`.
pub struct Remembered {
    pub next: *mut *mut Value,
    pub end: *mut *mut Value,
    log: Vec<*mut Value>,
    /// What earlier logs held, and how many of those are known to differ.
    earlier: Vec<*mut Value>,
    distinct: usize,
}

impl Default for Remembered {
    fn default() -> Remembered {
        let mut log = Vec::<*mut Value>::with_capacity(LOG_LENGTH);
        let next = log.as_mut_ptr();
        Remembered {
            next,
            end: next.wrapping_add(LOG_LENGTH),
            log,
            earlier: Vec::new(),
            distinct: 0,
        }
    }
}

impl Remembered {
    /// Says whether the log is now full.
    #[inline]
    pub(super) fn push(&mut self, slot: *mut Value) -> bool {
        // SAFETY: a full log is emptied at once, so `next` is within it.
        unsafe {
            self.next.write(slot);
            self.next = self.next.add(1);
        }
        self.next == self.end
    }

    /// Empties the log, and says how many slots are remembered.
    pub(super) fn flush(&mut self) -> usize {
        let start = self.log.as_mut_ptr();
        // SAFETY: the log has been written from its start up to `next`.
        let logged =
            unsafe { std::slice::from_raw_parts(start, self.next.offset_from_unsigned(start)) };
        self.earlier
            .extend(logged.chunk_by(|a, b| a == b).map(|same| same[0]));
        self.next = start;
        // A primitive may store to the same slots for ever without a collection.
        if self.earlier.len() > 2 * self.distinct + 64 * LOG_LENGTH {
            self.earlier.sort_unstable();
            self.earlier.dedup();
            self.distinct = self.earlier.len();
        }
        self.earlier.len()
    }

    pub(super) fn slots(&mut self) -> impl Iterator<Item = *mut Value> {
        self.flush();
        self.earlier.iter().copied()
    }

    pub(super) fn forget(&mut self, is_gone: impl Fn(*mut Value) -> bool) {
        self.flush();
        self.earlier.retain(|&slot| !is_gone(slot));
    }

    pub(super) fn clear(&mut self) {
        (self.next, self.distinct) = (self.log.as_mut_ptr(), 0);
        self.earlier.clear();
    }
}
