//! Stopping an engine from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops an engine's work from any thread, in a loop or in the middle of bignum arithmetic.
///
/// The evaluation ends with [`ErrorKind::Interrupted`](super::ErrorKind::Interrupted), which Scheme
/// code cannot handle; the after thunks of `dynamic-wind` do not run.
///
/// ```
/// use numtower_scheme::{Engine, ErrorKind};
///
/// let mut engine = Engine::new()?;
/// let interrupter = engine.interrupter();
/// std::thread::spawn(move || interrupter.interrupt());
/// let error = engine.eval("(let forever () (forever))").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Interrupted);
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    pub(super) fn new(flag: Arc<AtomicBool>) -> Interrupter {
        Interrupter(flag)
    }

    /// Asks the engine to stop. The request stands until it has stopped an evaluation, so one that
    /// comes a moment early is not lost. It is safe to call from a signal handler.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Takes back a request that has not stopped anything yet.
    pub fn withdraw(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}
