//! What takes a process of its own: counting allocations, and the default size limit.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use numtower::{Integer, Number, max_bits, set_default_max_bits, set_max_bits, with_max_bits};

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.set(BYTES.get() + layout.size());
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn bytes_allocated(work: impl FnOnce()) -> usize {
    let before = BYTES.get();
    work();
    BYTES.get() - before
}

#[test]
fn owned_operands_lend_their_storage() {
    for digits in [100, 50_000] {
        let mut n = Integer::from(7).pow(digits) * 1000 / 1000;
        let expected = n.to_string();
        let bytes = bytes_allocated(|| {
            n += 1;
            n *= -10;
            n ^= 5;
            n <<= 3;
            n = 5u8 ^ !(-1i8 - (std::mem::take(&mut n) >> 3));
            n /= -10;
            n = Integer::try_from(Number::from(std::mem::take(&mut n)) - 1).unwrap();
        });
        assert_eq!((bytes, n.to_string()), (0, expected));
    }
}

#[test]
fn a_short_result_takes_the_storage_of_one_that_was_dropped() {
    let a = Number::from(u128::MAX) << 70;
    let expected = (Number::from(u128::MAX) * Number::from(u128::MAX)) << 140;
    drop(&a * &a);
    assert_eq!(bytes_allocated(|| assert_eq!(&a * &a, expected)), 0);
    // Two results that are alive together cannot both have it.
    assert!(bytes_allocated(|| assert_eq!([&a * &a, &a * &a].len(), 2)) > 0);
}

#[test]
fn a_bit_field_copies_only_itself() {
    let n = Number::from(-12345) - (Number::ONE << 500_000);
    let bytes = bytes_allocated(|| assert_eq!(n.bit_field(&70.into(), &78.into()), Ok(255.into())));
    assert_eq!(bytes, 0);
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "it starts a thread")]
fn threads_follow_the_default_limit_until_they_set_their_own() {
    let in_new_thread = || std::thread::spawn(max_bits).join().unwrap();
    with_max_bits(100, || set_default_max_bits(1 << 20));
    assert_eq!((max_bits(), in_new_thread()), (1 << 20, 1 << 20));
    assert_eq!(set_max_bits(1000), 1 << 20);
    assert_eq!(set_default_max_bits(1 << 21), 1 << 20);
    assert_eq!((max_bits(), in_new_thread()), (1000, 1 << 21));
}
