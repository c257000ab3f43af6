//! Values, and a generational heap for them.
//!
//! Allocation bumps a pointer through the nursery. A minor collection copies the young objects that
//! are still reachable to the old generation, where nothing moves and a full collection marks and
//! sweeps. Allocating never collects: it only trips a wire, at which running code stops when it has
//! put its values where the collector can find them.
//!
//! An object whose address matters, to a hash table or to code, is pinned: it grows old in place.

mod arena;
mod collect;
mod construct;
mod fault;
mod frames;
mod holds;
pub mod layout;
mod numbers;
mod numeric_vector;
mod objects;
mod packed;
mod procedure;
pub mod records;
mod remembered;
mod space;
mod symbols;
mod table;
mod ticket;
mod trace;
mod types;
mod value;

use std::ops::Range;

pub use arena::{Arena, Arenas, InArena, Ref, Weak};
pub use collect::Roots;
pub use fault::{Cause, Complaint, Fault, Halt, Position, Violation};
pub use frames::{CONTINUATION_HEADER, CallSite, FrameMap};
pub use holds::Root;
pub use numeric_vector::{Element, Format, NumericVector};
pub use objects::{SHORT_LIST, Slot};
pub use procedure::Lambda;
use remembered::Remembered;
pub use space::{CHUNK, OLD_BIT};
use space::{LARGE, PINNED, Space, YOUNG, mark_of};
pub use symbols::{Symbol, Symbols};
pub use table::Table;
pub use ticket::{Issuer, Keeper, Reached};
pub use trace::Tracer;
pub use types::Types;
pub use value::Value;

/// Bytes allocated between minor collections, unless the stack is deeper than this.
const NURSERY: usize = 4 << 20;
/// While much survives, objects get longer to die: this many times what was copied, up to a limit.
const NURSERY_PER_SURVIVOR: usize = 16;
const LARGEST_NURSERY: usize = 32 << 20;
/// Bytes of bignum storage allocated between them: few, so that freed limbs are still in cache.
const EXTERNAL_NURSERY: usize = 512 << 10;
/// The old generation may always grow this large before a full collection.
const SMALLEST_OLD_LIMIT: usize = 8 << 20;
/// The arenas may always grow by this much, which is less because freeing them is slow once they have
/// left the cache.
const SMALLEST_ARENA_GROWTH: usize = 512 << 10;
/// Dead pinned objects break the nursery into ever more runs. A full collection is due once going from
/// run to run has cost several times what that would: this many runs, and one for so many live bytes.
const FEWEST_RUNS: usize = 1 << 17;
const LIVE_BYTES_PER_RUN: usize = 8;
/// A larger object that does not fit the current run leaves that run, and the holes, to others.
const SMALL: usize = 256;
const REMEMBERED_LIMIT: usize = 1 << 16;
/// Stress pauses while the stack is deeper than this, or deep recursion would take quadratic time.
const STRESS_ROOT_LIMIT: usize = 64 << 10;
const TRIPPED: usize = usize::MAX;

/// What allocation unwinds with when the system has no more memory to give.
pub struct OutOfMemory;

pub struct Heap {
    /// The run being allocated from. Generated code reads and bumps these two.
    pub cursor: usize,
    pub limit: usize,
    /// Generated code stops when the stack pointer is below this: the end of the stack or, while a
    /// collection is due, the greatest address.
    pub tripwire: usize,
    pub remembered: Remembered,
    stack_limit: usize,
    run_start: usize,
    space: Space,
    /// The runs that have been allocated from since the last collection.
    young: Vec<Range<usize>>,
    pub arenas: Arenas,
    /// For what lasts as long as the heap.
    pub permanent: Arena,
    arena_bytes: usize,
    /// What has been tenured since the last collection.
    newly_kept: Vec<Value>,
    /// Those before `old_roots` hold no young object.
    roots: Vec<Root>,
    old_roots: usize,
    /// How many callers of [`Heap::hold`] have not let go, and what is protected until they do.
    holds: usize,
    protected: Vec<Value>,
    /// Objects that own memory outside the heap, with its size. Those before `old_owners` are old.
    owners: Vec<(usize, usize)>,
    old_owners: usize,
    external_bytes: usize,
    /// What may still be allocated, inside and outside the heap, before the next collection.
    budget: isize,
    external_budget: isize,
    /// What the latest collections had to look at.
    stack_bytes: usize,
    copied_by_minor: usize,
    /// How far the objects, and the arenas, may grow before a full collection.
    old_limit: usize,
    arena_limit: usize,
    full_collections_due: u32,
    /// How many more runs may be used before a full collection, which joins them up again.
    runs_left: isize,
    pub max_bytes: usize,
    stress: bool,
    pub collections: u64,
}

impl Heap {
    /// With `stress`, nearly every allocation is followed by a collection.
    pub fn new(max_bytes: usize, stress: bool) -> Heap {
        let mut arenas = Arenas::default();
        let mut heap = Heap {
            cursor: 0,
            limit: 0,
            tripwire: 0,
            remembered: Remembered::default(),
            stack_limit: 0,
            run_start: 0,
            space: Space::new(stress),
            young: Vec::new(),
            permanent: arenas.open(),
            arenas,
            arena_bytes: 0,
            newly_kept: Vec::new(),
            roots: Vec::new(),
            old_roots: 0,
            holds: 0,
            protected: Vec::new(),
            owners: Vec::new(),
            old_owners: 0,
            external_bytes: 0,
            budget: 0,
            external_budget: 0,
            stack_bytes: 0,
            copied_by_minor: 0,
            old_limit: SMALLEST_OLD_LIMIT.min(max_bytes),
            arena_limit: SMALLEST_ARENA_GROWTH,
            full_collections_due: 0,
            runs_left: FEWEST_RUNS as isize,
            max_bytes,
            stress,
            collections: 0,
        };
        heap.renew_budgets();
        heap
    }

    /// Scanning the stack at each collection is paid for by allocating as much in between.
    fn renew_budgets(&mut self) {
        let stressed = self.stress && self.stack_bytes < STRESS_ROOT_LIMIT;
        let budget = |usual: usize| {
            if stressed {
                0
            } else {
                usual.max(self.stack_bytes) as isize
            }
        };
        let nursery = (NURSERY_PER_SURVIVOR * self.copied_by_minor)
            .min(LARGEST_NURSERY)
            .min(self.max_bytes / 16);
        (self.budget, self.external_budget) =
            (budget(nursery.max(NURSERY)), budget(EXTERNAL_NURSERY));
        self.tripwire = self.stack_limit;
    }

    /// Bytes in use, bignum storage included.
    pub fn bytes(&self) -> usize {
        self.space.occupied + self.external_bytes
    }

    #[inline]
    pub fn wants_collection(&self) -> bool {
        self.tripwire == TRIPPED
    }

    #[inline]
    pub fn set_stack_limit(&mut self, limit: usize) {
        self.stack_limit = limit;
        if !self.wants_collection() {
            self.tripwire = limit;
        }
    }

    /// Counts memory that a primitive took from the system toward the next collection.
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.external_budget -= bytes as isize;
        if self.external_budget < 0 {
            self.tripwire = TRIPPED;
        }
    }

    /// Counts an arena that has just been filled.
    pub fn charge_arena(&mut self, arena: Arena) {
        self.arena_bytes += arena.bytes();
        self.spend(arena.bytes());
        if self.arenas_have_grown() {
            self.tripwire = TRIPPED;
        }
    }

    /// Whether they have grown by enough to pay for a full collection of the objects that there are.
    fn arenas_have_grown(&self) -> bool {
        self.arena_bytes > self.arena_limit + self.bytes()
    }

    fn spend(&mut self, bytes: usize) {
        self.budget -= bytes as isize;
        if self.budget < 0 {
            self.tripwire = TRIPPED;
        }
    }

    /// Room for an object of `size` bytes, which must be initialised before the next collection.
    #[inline(always)]
    fn allocate(&mut self, size: usize) -> usize {
        if size > self.limit - self.cursor {
            if size > SMALL {
                return self.allocate_apart(size);
            }
            self.refill(size);
        }
        self.cursor += size;
        self.cursor - size
    }

    #[cold]
    fn allocate_apart(&mut self, size: usize) -> usize {
        self.spend(size);
        if size > LARGE {
            return or_unwind(self.space.take_large(size));
        }
        let range = or_unwind(self.space.take_exactly(size));
        self.young.push(range.clone());
        range.start
    }

    /// Moves on to a run with room for `size` bytes.
    #[cold]
    pub fn refill(&mut self, size: usize) {
        self.retire_run();
        let run = or_unwind(self.space.take_for_nursery(size));
        (self.run_start, self.cursor, self.limit) = (run.start, run.start, run.end);
        self.spend(run.len());
    }

    fn retire_run(&mut self) {
        if self.limit != 0 {
            self.young.push(self.run_start..self.limit);
        }
        (self.run_start, self.cursor, self.limit) = (0, 0, 0);
    }

    /// Stores `value` in `slot`, which belongs to `object`.
    #[inline]
    pub fn store(&mut self, object: Value, slot: &Slot, value: Value) {
        // A slot of an old object that already holds a young one is remembered already.
        if is_young(value)
            && !is_young(object)
            && !is_young(slot.get())
            && self.remembered.push(slot.0.as_ptr())
        {
            self.flush_remembered();
        }
        slot.0.set(value);
    }

    #[cold]
    pub fn flush_remembered(&mut self) {
        if self.remembered.flush() > REMEMBERED_LIMIT {
            self.tripwire = TRIPPED;
        }
    }
}

impl Value {
    /// Fixes the address of this object for as long as it lives, and returns it.
    #[inline]
    pub fn pin(self) -> Value {
        if let Some(mark) = self.address().map(mark_of) {
            // SAFETY: every live object has a mark byte.
            unsafe {
                if *mark == YOUNG {
                    *mark = PINNED;
                }
            }
        }
        self
    }
}

#[inline]
fn is_young(value: Value) -> bool {
    // SAFETY: every live object has a mark byte.
    value
        .address()
        .is_some_and(|address| unsafe { *mark_of(address) } & OLD_BIT == 0)
}

/// What was allocated. If the system had nothing to give, the running program gets a condition.
pub fn or_unwind<T>(memory: Option<T>) -> T {
    memory.unwrap_or_else(|| std::panic::resume_unwind(Box::new(OutOfMemory)))
}
