//! The memory that holds machine code, and its reuse.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use super::{Mapping, executable};

const MAPPING_SIZE: usize = 1 << 20;
/// A cache line.
const ALIGNMENT: usize = 64;

#[derive(Default)]
struct Pool {
    /// By their starts.
    mappings: BTreeMap<usize, Mapping>,
    /// The free ranges, as the end of each start and as pairs of a length and a start.
    ends: BTreeMap<usize, usize>,
    by_length: BTreeSet<(usize, usize)>,
}

#[derive(Default)]
pub struct CodeSpace(Rc<RefCell<Pool>>);

/// A piece of machine code, whose memory is reused once this is dropped.
pub struct Code {
    pub range: Range<usize>,
    pool: Rc<RefCell<Pool>>,
}

impl Pool {
    /// Takes the free range that starts at `start`, if there is one, and gives its end.
    fn take(&mut self, start: usize) -> Option<usize> {
        let end = self.ends.remove(&start)?;
        self.by_length.remove(&(end - start, start));
        Some(end)
    }

    /// Joins `range` to its free neighbours in the same mapping.
    fn free(&mut self, Range { mut start, mut end }: Range<usize>) {
        if !self.mappings.contains_key(&end) {
            end = self.take(end).unwrap_or(end);
        }
        if let Some((&before, &joint)) = self.ends.range(..start).next_back()
            && joint == start
            && !self.mappings.contains_key(&start)
        {
            self.take(before);
            start = before;
        }
        if start < end {
            self.ends.insert(start, end);
            self.by_length.insert((end - start, start));
        }
    }

    fn allocate(&mut self, size: usize) -> Option<Range<usize>> {
        if self
            .by_length
            .last()
            .is_none_or(|&(length, _)| length < size)
        {
            let mapping = executable::map(size.max(MAPPING_SIZE))?;
            let whole = mapping.start()..mapping.end();
            self.mappings.insert(whole.start, mapping);
            self.free(whole);
        }
        let &(_, start) = self.by_length.range((size, 0)..).next()?;
        let end = self.take(start)?;
        self.free(start + size..end);
        Some(start..start + size)
    }
}

impl CodeSpace {
    /// Copies `bytes` to where they can run, unless the system refuses.
    pub fn install(&self, bytes: &[u8]) -> Option<Code> {
        let mut pool = self.0.borrow_mut();
        let range = pool.allocate(bytes.len().next_multiple_of(ALIGNMENT))?;
        let (_, mapping) = pool.mappings.range(..=range.start).next_back()?;
        // SAFETY: the range was free, and only this thread runs the engine's code.
        unsafe { executable::write(mapping, range.start, bytes) }?;
        Some(Code {
            range,
            pool: self.0.clone(),
        })
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        self.pool.borrow_mut().free(self.range.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_neighbours_serve_a_larger_piece() {
        let space = CodeSpace::default();
        let [a, b, c, _d] = [(); 4].map(|()| space.install(&[0; ALIGNMENT]).unwrap());
        let whole = a.range.start..c.range.end;
        drop((a, c, b));
        assert_eq!(space.install(&[0; 3 * ALIGNMENT]).unwrap().range, whole);
    }
}
