//! Giving up on a computation part of the way through.
//!
//! Unwinding carries the reason, so that no inner loop tests or passes a `Result`.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Why a computation was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abandoned {
    /// The flag given to [`watch_interrupt`] was set.
    Interrupted,
    /// A buffer could not be allocated.
    OutOfMemory,
}

impl Abandoned {
    /// Unwinds to the nearest [`abandonable`], without running the panic hook. In a program built
    /// with `panic = "abort"` it panics instead, so that the reason is shown.
    ///
    /// ```
    /// use numtower_limbs::{Abandoned, abandonable};
    ///
    /// assert_eq!(abandonable(|| Abandoned::OutOfMemory.unwind()).err(), Some(Abandoned::OutOfMemory));
    /// ```
    #[cold]
    pub fn unwind(self) -> ! {
        if cfg!(not(panic = "unwind")) {
            panic!(
                "numtower: {self}, and with panic = \"abort\" that cannot be returned as an error"
            );
        }
        resume_unwind(Box::new(self))
    }
}

impl fmt::Display for Abandoned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Interrupted => "the computation was interrupted",
            Self::OutOfMemory => "there is not enough memory for the computation",
        })
    }
}

impl std::error::Error for Abandoned {}

thread_local! {
    static INTERRUPT: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// Runs `work`, which may be interrupted or run out of memory. It costs nothing if neither happens.
///
/// Ordinary panics pass through. In a program built with `panic = "abort"`, abandoning says why
/// and aborts.
///
/// # Errors
/// The reason why `work` was given up.
///
/// ```
/// use numtower_limbs::{Abandoned, abandonable, shl};
///
/// assert_eq!(abandonable(|| shl(&[1], 64)), Ok(vec![0, 1]));
/// assert_eq!(abandonable(|| shl(&[1], u64::MAX)), Err(Abandoned::OutOfMemory));
/// ```
#[inline(always)]
pub fn abandonable<T>(work: impl FnOnce() -> T) -> Result<T, Abandoned> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast() {
        Ok(reason) => *reason,
        Err(panic) => resume_unwind(panic),
    })
}

/// Makes long computations on this thread stop while `flag` is set, and returns the flag that it
/// replaces. Nothing here clears a flag.
///
/// ```
/// use numtower_limbs::{Abandoned, abandonable, checkpoint, watch_interrupt};
/// use std::sync::{Arc, atomic::AtomicBool};
///
/// let previous = watch_interrupt(Some(Arc::new(AtomicBool::new(true))));
/// assert_eq!(abandonable(checkpoint), Err(Abandoned::Interrupted));
/// watch_interrupt(previous);
/// ```
pub fn watch_interrupt(flag: Option<Arc<AtomicBool>>) -> Option<Arc<AtomicBool>> {
    INTERRUPT.replace(flag)
}

/// Unwinds to the nearest [`abandonable`] if this thread's flag is set (see [`watch_interrupt`]).
/// Long work calls this every few milliseconds.
#[inline]
pub fn checkpoint() {
    let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    // The flag is already gone if a thread-local destructor is doing arithmetic.
    if INTERRUPT.try_with(|flag| flag.borrow().as_ref().is_some_and(is_set)) == Ok(true) {
        Abandoned::Interrupted.unwind();
    }
}

/// This thread's flag, for the threads that work on its behalf.
#[cfg(feature = "threads")]
pub(crate) fn watched_flag() -> Option<Arc<AtomicBool>> {
    INTERRUPT.try_with(|flag| flag.borrow().clone()).ok()?
}
