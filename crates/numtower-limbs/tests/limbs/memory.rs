//! How much memory a product takes, and what happens when there is not that much.

use crate::products::transform_lens;
use crate::support::{Operands, on_each_kernel};
use numtower_limbs::{Abandoned, abandonable, mul};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Bytes on this thread since it called [`metered`].
#[derive(Clone, Copy)]
struct Usage {
    held: isize,
    peak: isize,
    limit: isize,
}

const UNLIMITED: Usage = Usage {
    held: 0,
    peak: 0,
    limit: isize::MAX,
};

/// Like a cap on address space, the limit stops only blocks that the heap cannot find room for.
const SMALL_BLOCK: usize = 16 << 10;

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(UNLIMITED) };
}

struct Meter;

#[global_allocator]
static METER: Meter = Meter;

// SAFETY: every block comes from the system's allocator and goes back to it.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let usage = USAGE.get();
        let held = usage.held.saturating_add_unsigned(layout.size());
        if held > usage.limit && layout.size() > SMALL_BLOCK {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises are passed on.
        let block = unsafe { System.alloc(layout) };
        if !block.is_null() {
            let peak = usage.peak.max(held);
            USAGE.set(Usage {
                held,
                peak,
                ..usage
            });
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let usage = USAGE.get();
        USAGE.set(Usage {
            held: usage.held - layout.size() as isize,
            ..usage
        });
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

fn metered<T>(limit: isize, work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage { limit, ..UNLIMITED });
    (work(), USAGE.replace(UNLIMITED))
}

#[test]
fn a_product_takes_at_most_eight_times_its_size() {
    let ones = vec![u64::MAX; 20_000];
    // A little over one length of transform is the worst case for the next.
    for whole in transform_lens(1 << 14).flat_map(|len| [len, len + len / 9, len + len / 7]) {
        for short in [2, 3, 7, 8, 20].map(|share| whole / share) {
            on_each_kernel(|kernel| {
                let (a, b) = (&ones[1..][..whole - short], &ones[..short]);
                let (product, usage) = metered(isize::MAX, || mul(a, b));
                let size = size_of_val(&product[..]) as isize;
                assert!(
                    (size..=8 * size).contains(&usage.peak),
                    "{kernel:?} {whole} {short}"
                );
            });
        }
    }
}

#[test]
fn running_out_of_memory_is_an_error_and_leaks_nothing() {
    let mut operands = Operands::new(31);
    for (long, short) in [(9000, 8000), (60_000, 3000), (40_000, 40_000)] {
        let (a, b) = (operands.natural(long), operands.natural(short));
        // This also fills the tables of roots, which are kept.
        let (expected, _) = metered(isize::MAX, || mul(&a, &b));
        let size = size_of_val(&expected[..]) as isize;
        for limit in [0, size, size + size / 2] {
            let (outcome, usage) = metered(limit, || abandonable(|| mul(&a, &b)));
            assert!(outcome == Err(Abandoned::OutOfMemory), "{long} {limit}");
            assert!(usage.held < SMALL_BLOCK as isize);
        }
        assert!(metered(8 * size, || abandonable(|| mul(&a, &b))).0 == Ok(expected));
    }
}
