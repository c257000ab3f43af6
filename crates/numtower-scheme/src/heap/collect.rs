//! Minor and full collections, and the choice between them.

use std::rc::Rc;

use numtower::Number;

use super::frames::Describe;
use super::holds::ROOT_BYTES;
use super::layout::{BODY_OFFSET, Foreign, Header, Kind};
use super::space::{YOUNG, mark_of};
use super::trace::{Tracer, forwarded};
use super::{
    FEWEST_RUNS, Heap, Keeper, LIVE_BYTES_PER_RUN, SMALLEST_ARENA_GROWTH, SMALLEST_OLD_LIMIT,
};

/// Under stress, one collection in this many is a full one.
const STRESS_FULL_PERIOD: u64 = 64;
/// A dead old object can keep a whole nursery alive, as a stream's last cell but one does. When a
/// full collection finds this many times less than a minor one had copied, the next ones are full too.
const NEPOTISM: usize = 4;
const FULL_COLLECTIONS_IN_A_ROW: u32 = 16;

/// All that the heap does not know of.
pub struct Roots<'a> {
    /// Visits every value and frame, and says how many bytes of stack that took.
    pub visit: &'a mut dyn FnMut(&mut Tracer) -> usize,
    pub describe: Describe<'a>,
    pub keepers: &'a mut [&'a mut dyn Keeper],
    /// Any more memory that counts toward the limit.
    pub other_bytes: usize,
}

impl Heap {
    /// Collects the young objects, and the old ones too if they have grown enough or `fully` says so.
    /// Returns by how many bytes the live data exceed the limit.
    ///
    /// # Safety
    /// Every value that will be used again must be reachable from `roots` or an arena, and every
    /// object allocated so far must be initialised.
    pub unsafe fn collect(&mut self, mut roots: Roots, fully: bool) -> usize {
        self.collections += 1;
        let stressed = self.stress && self.collections.is_multiple_of(STRESS_FULL_PERIOD);
        let mut is_full = fully || stressed || self.full_collections_due > 0;
        if !is_full {
            self.copied_by_minor = self.trace(&mut roots, false);
            let has_grown = self.all_bytes(&roots) > self.old_limit || self.arenas_have_grown();
            is_full = has_grown || self.runs_left < 0 || self.space.is_short();
        }
        let mut excess = 0;
        if is_full {
            self.trace(&mut roots, true);
            let live = self.all_bytes(&roots);
            self.full_collections_due = match self.full_collections_due {
                _ if NEPOTISM * (self.space.occupied + self.arena_bytes) > self.copied_by_minor => {
                    0
                }
                0 => FULL_COLLECTIONS_IN_A_ROW,
                due => due - 1,
            };
            self.runs_left = (FEWEST_RUNS + live / LIVE_BYTES_PER_RUN) as isize;
            excess = live.saturating_sub(self.max_bytes);
            // Near the limit, still leave some room, or collection would be all that happens.
            let ceiling = self.max_bytes.max(live + self.max_bytes / 8);
            self.old_limit = (2 * live).max(SMALLEST_OLD_LIMIT).min(ceiling);
            self.arena_limit = self.arena_bytes + (live - self.bytes()).max(SMALLEST_ARENA_GROWTH);
        }
        self.renew_budgets();
        excess
    }

    fn all_bytes(&self, roots: &Roots) -> usize {
        let tables: usize = roots.keepers.iter().map(|keeper| keeper.bytes()).sum();
        self.bytes() + self.arena_bytes + tables + self.roots.len() * ROOT_BYTES + roots.other_bytes
    }

    /// One pass over the heap. Says how many bytes it copied.
    fn trace(&mut self, roots: &mut Roots, is_full: bool) -> usize {
        self.retire_run();
        if is_full {
            self.space.begin_epoch();
        }
        let mut tracer = Tracer::new(&mut self.space, roots.describe, self.holds == 0, is_full);
        self.stack_bytes = (roots.visit)(&mut tracer);
        self.protected
            .iter_mut()
            .for_each(|value| tracer.visit(value));
        let first_root = if is_full { 0 } else { self.old_roots };
        let dropped = self.roots.extract_if(first_root.., |root| {
            let (is_dropped, mut value) = (Rc::strong_count(&root.0) == 1, root.get());
            if !is_dropped {
                tracer.visit(&mut value);
                root.0.set(value);
            }
            is_dropped
        });
        dropped.for_each(drop);
        self.old_roots = self.roots.len();
        if is_full {
            tracer.visit_arena(self.permanent);
            (roots.keepers.iter_mut()).for_each(|keeper| keeper.trace_roots(&mut tracer));
        } else {
            self.newly_kept
                .iter_mut()
                .for_each(|value| tracer.visit(value));
            // SAFETY: each slot is in an old object, and only a full collection frees those.
            self.remembered
                .slots()
                .for_each(|slot| tracer.visit(unsafe { &mut *slot }));
        }
        let (copied, reached) = tracer.finish(&self.arenas, roots.keepers);
        self.newly_kept.clear();
        self.remembered.clear();
        self.release_owners(if is_full { 0 } else { self.old_owners });

        self.runs_left -= self.young.len() as isize;
        if is_full {
            self.space.sweep_all(self.old_limit);
            (roots.keepers.iter_mut()).for_each(|keeper| keeper.sweep(&reached));
            // SAFETY: every live closure and frame has been visited.
            self.arena_bytes = unsafe { self.arenas.sweep() };
        } else {
            self.space.sweep_young(&mut self.young);
        }
        self.young.clear();
        copied
    }

    /// Drops what the dead objects among `owners[first..]` own, and follows those that have moved.
    fn release_owners(&mut self, first: usize) {
        let epoch = self.space.epoch;
        let dead = self.owners.extract_if(first.., |(address, _)| {
            // SAFETY: these objects have not been swept yet, so they and their marks are still there.
            unsafe {
                if *mark_of(*address) == YOUNG {
                    *address = forwarded(*address).unwrap_or(*address);
                }
                *mark_of(*address) != epoch
            }
        });
        for (address, bytes) in dead {
            self.external_bytes -= bytes;
            // SAFETY: the object is unreachable, and is leaving the list, so this happens once.
            unsafe { drop_contents(address) };
        }
        self.old_owners = self.owners.len();
    }
}

/// # Safety
/// `address` must be a foreign object or an exact number that is never used again.
unsafe fn drop_contents(address: usize) {
    let body = address + BODY_OFFSET;
    // SAFETY: the header says which of the two the body is.
    unsafe {
        if Header::at(address).is_some_and(|header| header.kind == Kind::Foreign) {
            std::ptr::drop_in_place(body as *mut Foreign);
        } else {
            std::ptr::drop_in_place(body as *mut Number);
        }
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &(address, _) in &self.owners {
            // SAFETY: the heap is going away, and its memory is unmapped only after this.
            unsafe { drop_contents(address) };
        }
    }
}
