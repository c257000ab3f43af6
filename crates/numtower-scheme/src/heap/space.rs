//! The memory under the heap: aligned chunks, their mark bytes, and the free runs between survivors.
//!
//! A chunk opens with one mark byte for each of its granules. An old object's marks are the epoch of
//! the latest full collection, and free memory is marked as young.

use std::collections::BTreeMap;
use std::ops::Range;

use super::layout::GRANULE;
use crate::platform::Mapping;

pub const CHUNK: usize = 4 << 20;
const MARK_BYTES: usize = CHUNK / GRANULE;
/// An object above this size has a mapping to itself, in which only its first granule is marked.
pub const LARGE: usize = CHUNK / 2;
/// Where such an object starts in its mapping, which leaves room for its mark.
const LARGE_OFFSET: usize = 4096;
/// Free runs of at least this size can be divided; bump allocation takes this much at a time.
const SPAN: usize = 32 << 10;
/// Smaller gaps between survivors are not worth allocating from.
const SMALLEST_HOLE: usize = 48;
/// A larger survivor does not go through the holes looking for one that it fits.
const LARGEST_IN_A_HOLE: usize = 256;
/// Holes are slow to allocate from, so the nursery leaves them to survivors while they are under half
/// of what is in use, or under this.
const TOLERABLE_HOLES: usize = 8 << 20;
/// Under stress, this much of each freed run is overwritten, so that a stale pointer shows.
const POISONED: usize = 512;

/// Under a cap on address space, this much is left for Rust, which aborts if it cannot allocate.
const HEADROOM: usize = 256 << 20;
const REPRIEVE: usize = 32 << 20;

pub const YOUNG: u8 = 0;
/// On the first granule of a young object that must not move.
pub const PINNED: u8 = 1;
/// Both epochs have this bit, and differ in the lowest.
pub const OLD_BIT: u8 = 2;

/// The mark byte for an address in a chunk, or for the start of a large object.
#[inline]
pub fn mark_of(address: usize) -> *mut u8 {
    ((address & !(CHUNK - 1)) + address % CHUNK / GRANULE) as *mut u8
}

/// The mark bytes of a run within one chunk.
///
/// # Safety
/// The chunk must be mapped, and no other reference to these bytes may be in use.
unsafe fn marks_of<'a>(run: &Range<usize>) -> &'a mut [u8] {
    // SAFETY: the caller's promises are exactly what is needed.
    unsafe { std::slice::from_raw_parts_mut(mark_of(run.start), run.len() / GRANULE) }
}

fn usable(chunk: &Mapping) -> Range<usize> {
    chunk.start() + MARK_BYTES..chunk.end()
}

/// How many leading bytes are `mark`. Goes a word at a time.
fn leading(marks: &[u8], mark: u8) -> usize {
    let (words, rest) = marks.as_chunks::<8>();
    let differences = words
        .iter()
        .map(|bytes| u64::from_le_bytes(*bytes) ^ u64::from_le_bytes([mark; 8]));
    match differences
        .enumerate()
        .find(|&(_, difference)| difference != 0)
    {
        Some((index, difference)) => 8 * index + difference.trailing_zeros() as usize / 8,
        None => 8 * words.len() + rest.iter().take_while(|&&byte| byte == mark).count(),
    }
}

/// Makes every mark but those of `epoch` young. Untouched pages stay so.
fn clear_dead_marks(marks: &mut [u8], epoch: u8) {
    for page in marks.chunks_mut(1024) {
        if page.iter().fold(0, |any, &mark| any | mark) != YOUNG {
            page.iter_mut()
                .for_each(|mark| *mark = if *mark == epoch { epoch } else { YOUNG });
        }
    }
}

#[derive(Default)]
pub struct Space {
    pub epoch: u8,
    chunks: Vec<Mapping>,
    /// By the address of the object.
    large: BTreeMap<usize, Mapping>,
    young_large: Vec<usize>,
    /// Both lists are stacks, so that memory just freed, and still in cache, is used first.
    holes: Vec<Range<usize>>,
    spans: Vec<Range<usize>>,
    hole_bytes: usize,
    /// Bytes that are not on a free list: objects, and gaps too small to use.
    pub occupied: usize,
    /// Once the system has run short, what may still be taken for the sake of a handler.
    reprieve: Option<usize>,
    poisons: bool,
}

impl Space {
    pub fn new(poisons: bool) -> Space {
        Space {
            epoch: OLD_BIT,
            poisons,
            ..Space::default()
        }
    }

    /// From here on no object counts as reached.
    pub fn begin_epoch(&mut self) {
        self.epoch ^= 1;
    }

    /// A hole that is too small stays out of use until the next full collection.
    fn take_hole(&mut self, size: usize) -> Option<Range<usize>> {
        loop {
            let hole = self.holes.pop()?;
            self.occupied += hole.len();
            self.hole_bytes -= hole.len();
            if hole.len() >= size {
                return Some(hole);
            }
        }
    }

    /// A run of at least `size` bytes to bump-allocate from.
    pub fn take_for_nursery(&mut self, size: usize) -> Option<Range<usize>> {
        let is_wasteful = self.hole_bytes > TOLERABLE_HOLES.max(self.occupied / 2);
        let hole = (is_wasteful && self.spans.is_empty()).then(|| self.take_hole(size));
        hole.flatten().or_else(|| self.take_exactly(size.max(SPAN)))
    }

    /// A run of at least `size` bytes, unless memory is short: the survivor can stay where it is.
    pub fn take_for_survivor(&mut self, size: usize) -> Option<Range<usize>> {
        if self.is_short() {
            None
        } else if size > LARGEST_IN_A_HOLE && !self.holes.is_empty() {
            self.take_exactly(size)
        } else {
            self.take_hole(size).or_else(|| self.take_exactly(SPAN))
        }
    }

    /// Exactly `size` bytes, which is at most [`LARGE`].
    pub fn take_exactly(&mut self, size: usize) -> Option<Range<usize>> {
        let index = self.span_for(size).or_else(|| {
            self.join_spans();
            self.span_for(size).or_else(|| self.add_chunk())
        })?;
        let start = self.spans[index].start;
        self.spans[index].start += size;
        if self.spans[index].len() < SPAN {
            let rest = self.spans.remove(index);
            self.occupied += rest.len();
            self.free(rest);
        }
        self.occupied += size;
        Some(start..start + size)
    }

    fn span_for(&self, size: usize) -> Option<usize> {
        self.spans.iter().rposition(|span| span.len() >= size)
    }

    /// Spans that were freed at different times may be neighbours.
    fn join_spans(&mut self) {
        self.spans.sort_unstable_by_key(|span| span.start);
        join_neighbours(&mut self.spans);
    }

    pub fn is_short(&self) -> bool {
        self.reprieve.is_some()
    }

    fn map(&mut self, size: usize) -> Option<Mapping> {
        if self.chunks.is_empty() || Mapping::new(size + HEADROOM).is_some() {
            self.reprieve = None;
        } else if let Some(left) = self.reprieve {
            self.reprieve = Some(left.checked_sub(size)?);
        } else {
            self.reprieve = Some(REPRIEVE);
            return None;
        }
        Mapping::aligned(size, CHUNK)
    }

    fn add_chunk(&mut self) -> Option<usize> {
        let chunk = self.map(CHUNK)?;
        // A small program touches little of its first chunk and should not pay to clear it all.
        if !self.chunks.is_empty() {
            chunk.prefer_huge_pages();
        }
        self.spans.push(usable(&chunk));
        self.chunks.push(chunk);
        Some(self.spans.len() - 1)
    }

    pub fn take_large(&mut self, size: usize) -> Option<usize> {
        let mapping = self.map(size + LARGE_OFFSET)?;
        mapping.prefer_huge_pages();
        let address = mapping.start() + LARGE_OFFSET;
        self.occupied += mapping.end() - address;
        self.large.insert(address, mapping);
        self.young_large.push(address);
        Some(address)
    }

    /// Gives back a run that counts as occupied, holds nothing and is marked as young.
    pub fn free(&mut self, run: Range<usize>) {
        if self.poisons && !run.is_empty() {
            // SAFETY: the run is in one of our chunks, and nothing in it is in use.
            unsafe { (run.start as *mut u8).write_bytes(0xa1, run.len().min(POISONED)) };
        }
        if run.len() >= SPAN {
            self.occupied -= run.len();
            self.spans.push(run);
        } else if run.len() >= SMALLEST_HOLE {
            self.occupied -= run.len();
            self.hole_bytes += run.len();
            self.holes.push(run);
        }
    }

    /// Frees the parts of `run` that were not reached. It lies in one chunk and counts as occupied.
    fn sweep(&mut self, run: Range<usize>) {
        // SAFETY: the run came from a chunk that is still mapped, and nothing is marking now.
        let marks = unsafe { marks_of(&run) };
        clear_dead_marks(marks, self.epoch);
        let mut at = 0;
        while at < marks.len() {
            let gap = leading(&marks[at..], YOUNG);
            self.free(run.start + at * GRANULE..run.start + (at + gap) * GRANULE);
            at += gap + leading(&marks[at + gap..], self.epoch);
        }
    }

    /// Sweeps `runs`, and the large objects made since the last collection.
    pub fn sweep_young(&mut self, runs: &mut Vec<Range<usize>>) {
        // They were mostly taken in order, of which this sort takes advantage.
        runs.sort_by_key(|run| run.start);
        join_neighbours(runs);
        runs.drain(..).rev().for_each(|run| self.sweep(run));
        for address in std::mem::take(&mut self.young_large) {
            // SAFETY: the mapping is still there, and its first page holds the mark.
            if unsafe { *mark_of(address) } != self.epoch
                && let Some(mapping) = self.large.remove(&address)
            {
                self.occupied -= mapping.end() - address;
            }
        }
    }

    /// Rebuilds the free lists from the marks. Empty chunks beyond `spare` bytes are unmapped.
    pub fn sweep_all(&mut self, spare: usize) {
        let (mut spare_chunks, epoch) = (spare.div_ceil(CHUNK), self.epoch);
        self.chunks.retain(|chunk| {
            // SAFETY: the chunk is mapped, and nothing is marking now.
            unsafe { marks_of(&usable(chunk)) }.contains(&epoch)
                || spare_chunks
                    .checked_sub(1)
                    .map(|left| spare_chunks = left)
                    .is_some()
        });
        self.holes.clear();
        self.spans.clear();
        let mut runs: Vec<_> = self.chunks.iter().map(usable).collect();
        let large_bytes: usize = self
            .large
            .iter()
            .map(|(address, mapping)| mapping.end() - address)
            .sum();
        (self.occupied, self.hole_bytes) = (large_bytes + runs.len() * (CHUNK - MARK_BYTES), 0);
        self.young_large = self.large.keys().copied().collect();
        self.sweep_young(&mut runs);
        self.reprieve = self
            .reprieve
            .filter(|_| Mapping::new(CHUNK + HEADROOM).is_none());
    }
}

/// Makes one of the runs that touch. They are in order.
fn join_neighbours(runs: &mut Vec<Range<usize>>) {
    runs.dedup_by(|later, earlier| {
        let touches = earlier.end == later.start;
        if touches {
            earlier.end = later.end;
        }
        touches
    });
}
