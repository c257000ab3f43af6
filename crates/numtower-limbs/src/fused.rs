//! Choosing fused multiply-add at run time. It serves `numtower`, which has no `unsafe`, and may
//! change.

/// Calls `fused` with the instruction enabled if the processor has it, and otherwise `plain`. The
/// two must give the same results, and `fused` must inline all that is to use the instruction.
///
/// The arguments come apart from the closures so that they stay in registers.
#[inline(always)]
pub fn fused_or_plain<X, Y, R>(
    x: X,
    y: Y,
    fused: impl FnOnce(X, Y) -> R,
    plain: impl FnOnce(X, Y) -> R,
) -> R {
    if cfg!(any(target_feature = "fma", target_arch = "aarch64")) {
        return fused(x, y);
    }
    #[cfg(target_arch = "x86_64")]
    return x86_64::choose(x, y, fused, plain);
    #[cfg(not(target_arch = "x86_64"))]
    plain(x, y)
}

#[cfg(target_arch = "x86_64")]
mod x86_64 {
    use std::sync::Once;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use crate::Kernel;

    /// One for the process: to read a thread's kernel would cost a tenth of an exponential.
    static USES_FMA: AtomicBool = AtomicBool::new(false);
    static DETECTION: Once = Once::new();

    #[inline(always)]
    pub(super) fn choose<X, Y, R>(
        x: X,
        y: Y,
        fused: impl FnOnce(X, Y) -> R,
        plain: impl FnOnce(X, Y) -> R,
    ) -> R {
        if USES_FMA.load(Relaxed) {
            // SAFETY: only `detect` sets the flag, and only if the processor has the instructions.
            unsafe { with_fma(x, y, fused) }
        } else {
            without_fma(x, y, plain)
        }
    }

    #[target_feature(enable = "fma")]
    fn with_fma<X, Y, R>(x: X, y: Y, work: impl FnOnce(X, Y) -> R) -> R {
        work(x, y)
    }

    /// The first call of all comes here too, which keeps detection off the other path.
    #[inline(never)]
    fn without_fma<X, Y, R>(x: X, y: Y, work: impl FnOnce(X, Y) -> R) -> R {
        DETECTION.call_once(detect);
        work(x, y)
    }

    fn detect() {
        let is_allowed = Kernel::named_in_environment() != Some(Kernel::Portable);
        USES_FMA.store(is_allowed && is_x86_feature_detected!("fma"), Relaxed);
    }
}
