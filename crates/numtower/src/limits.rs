//! The size limit, and the edge where abandoned bignum work becomes an error.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::Error;
use crate::error::Result;

/// The size limit until another is set: 2<sup>32</sup> bits.
pub const DEFAULT_MAX_BITS: u64 = 1 << 32;

/// One-word arithmetic never consults the limit.
const LEAST_MAX_BITS: u64 = 64;
/// Beyond any memory, and low enough that sums of bit counts cannot overflow.
const GREATEST_MAX_BITS: u64 = 1 << 56;

static PROCESS_MAX_BITS: AtomicU64 = AtomicU64::new(DEFAULT_MAX_BITS);

thread_local! {
    /// Zero while the thread follows the process's limit.
    static MAX_BITS: Cell<u64> = const { Cell::new(0) };
}

/// The most bits that an integer, numerator or denominator computed on this thread may have.
/// An operation that would pass it fails with [`Error::TooLarge`].
///
/// ```
/// assert_eq!(numtower::with_max_bits(1000, numtower::max_bits), 1000);
/// ```
#[inline]
pub fn max_bits() -> u64 {
    match MAX_BITS.get() {
        0 => PROCESS_MAX_BITS.load(Ordering::Relaxed),
        own => own,
    }
}

fn clamped(bits: u64) -> u64 {
    bits.clamp(LEAST_MAX_BITS, GREATEST_MAX_BITS)
}

/// Sets [`max_bits`] for every thread, running or yet to start, that has not set its own. It is
/// clamped like [`set_max_bits`], and returns the default that it replaces.
///
/// ```standalone_crate
/// numtower::set_default_max_bits(1 << 20);
/// assert_eq!(std::thread::spawn(numtower::max_bits).join().ok(), Some(1 << 20));
/// ```
pub fn set_default_max_bits(bits: u64) -> u64 {
    PROCESS_MAX_BITS.swap(clamped(bits), Ordering::Relaxed)
}

/// Sets this thread's [`max_bits`], clamped to between 64 and 2<sup>56</sup>, and returns the
/// limit that it replaces.
///
/// ```
/// assert_eq!(numtower::set_max_bits(1 << 20), numtower::DEFAULT_MAX_BITS);
/// ```
pub fn set_max_bits(bits: u64) -> u64 {
    let replaced = max_bits();
    MAX_BITS.set(clamped(bits));
    replaced
}

/// Runs `work` under another [`max_bits`], and restores the old limit even if `work` panics.
///
/// ```
/// use numtower::{Error, Number, with_max_bits};
///
/// let n = Number::from(u128::MAX);
/// assert_eq!(with_max_bits(200, || n.try_mul(&n)), Err(Error::TooLarge(200)));
/// assert!(n.try_mul(&n).is_ok());
/// ```
pub fn with_max_bits<T>(bits: u64, work: impl FnOnce() -> T) -> T {
    struct Restore(u64);
    impl Drop for Restore {
        fn drop(&mut self) {
            MAX_BITS.set(self.0);
        }
    }
    let _restore = Restore(MAX_BITS.replace(clamped(bits)));
    work()
}

/// Refuses an integer of `bits` bits if that is past the limit.
#[inline]
pub(crate) fn check_bits(bits: u64) -> Result<()> {
    let limit = max_bits();
    if bits > limit {
        return Err(Error::TooLarge(limit));
    }
    Ok(())
}

/// Runs bignum work, turning an interrupt or a failed allocation into an error.
#[inline(always)]
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    numtower_limbs::abandonable(work).unwrap_or_else(|cause| Err(Error::abandoned(cause)))
}

/// As [`guarded`], for work that cannot otherwise fail. Its result is not copied through a `Result`.
#[inline(always)]
pub(crate) fn guarded_limbs<T>(work: impl FnOnce() -> T) -> Result<T> {
    numtower_limbs::abandonable(work).map_err(Error::abandoned)
}

/// Runs exact work whose result is a double, and so is not subject to the size limit.
pub(crate) fn toward_double<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    with_max_bits(GREATEST_MAX_BITS, || guarded(work))
}

/// Runs bignum work for a caller that has no way to report an interrupt.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<AtomicBool>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            numtower_limbs::watch_interrupt(self.0.take());
        }
    }
    let _restore = Restore(numtower_limbs::watch_interrupt(None));
    work()
}
