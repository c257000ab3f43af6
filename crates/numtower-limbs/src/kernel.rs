//! Choosing the instruction set at run time.

use std::cell::Cell;
use std::sync::OnceLock;

/// A family of inner loops. Every kernel gives the same results.
///
/// The fastest one that the CPU has is used, unless the environment variable `NUMTOWER_KERNEL`
/// names a slower one (`portable`, `avx2`) or [`with_kernel`] is in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// For any CPU: plain Rust, but for the carry chains of AArch64.
    Portable,
    /// x86-64 with AVX2, FMA, BMI2 and ADX.
    Avx2,
    /// x86-64 with all of those and AVX-512 F, BW, DQ, VL, VBMI, VBMI2 and IFMA.
    Ifma,
}

thread_local! {
    static CURRENT: Cell<Option<Kernel>> = const { Cell::new(None) };
    /// Follows `CURRENT`, so that a short loop is chosen by one test.
    static ON_EARLY_ZEN: Cell<bool> = const { Cell::new(false) };
}

/// Makes `kernel` this thread's, and returns the one before.
fn adopt(kernel: Option<Kernel>) -> Option<Kernel> {
    ON_EARLY_ZEN.set(kernel.is_some_and(Kernel::is_on_early_zen));
    CURRENT.replace(kernel)
}

/// Whether the current kernel [`Kernel::is_on_early_zen`]. False until the thread has asked for one.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn on_early_zen() -> bool {
    ON_EARLY_ZEN.get()
}

impl Kernel {
    /// The kernels that this CPU can run, slowest first.
    ///
    /// ```
    /// use numtower_limbs::Kernel;
    ///
    /// assert_eq!(Kernel::available()[0], Kernel::Portable);
    /// ```
    pub fn available() -> Vec<Kernel> {
        let all = [Self::Portable, Self::Avx2, Self::Ifma];
        all.into_iter().filter(|&k| k <= Self::fastest()).collect()
    }

    /// The kernel that this thread uses now, which the CPU can always run.
    ///
    /// ```
    /// use numtower_limbs::Kernel;
    ///
    /// assert!(Kernel::available().contains(&Kernel::current()));
    /// ```
    #[inline]
    pub fn current() -> Kernel {
        CURRENT.get().unwrap_or_else(Self::adopt_default)
    }

    /// Whether this is the AVX2 kernel on one of AMD's CPUs before Zen 2, which take two steps over each
    /// vector. Transforms start to pay much later there, and some linear loops differ.
    #[inline]
    pub(crate) fn is_on_early_zen(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx2 {
            static IS_EARLY_ZEN: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
                let signature = std::arch::x86_64::__cpuid(1).eax;
                let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
                family == 0x17 && signature >> 16 & 0xf < 3
            });
            return *IS_EARLY_ZEN;
        }
        false
    }

    #[cold]
    fn adopt_default() -> Kernel {
        static DEFAULT: OnceLock<Kernel> = OnceLock::new();
        let kernel =
            *DEFAULT.get_or_init(|| Self::named_in_environment().unwrap_or_else(Self::fastest));
        adopt(Some(kernel));
        kernel
    }

    pub(crate) fn named_in_environment() -> Option<Kernel> {
        let asked = std::env::var("NUMTOWER_KERNEL").unwrap_or_default();
        let is_asked = |k: &Kernel| format!("{k:?}").eq_ignore_ascii_case(asked.trim());
        Self::available().into_iter().find(is_asked)
    }

    fn fastest() -> Kernel {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
            }
            if has!("avx2", "fma", "bmi2", "adx") {
                let basics = has!("avx512f", "avx512bw", "avx512dq", "avx512vl");
                let ifma = basics && has!("avx512vbmi", "avx512vbmi2", "avx512ifma");
                return if ifma { Self::Ifma } else { Self::Avx2 };
            }
        }
        Self::Portable
    }
}

/// Runs `work` on this thread with `kernel`, or with the fastest available one if the CPU lacks it.
///
/// ```
/// use numtower_limbs::{Kernel, square, with_kernel};
///
/// let a = [u64::MAX; 100];
/// assert_eq!(with_kernel(Kernel::Portable, || square(&a)), square(&a));
/// ```
pub fn with_kernel<T>(kernel: Kernel, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Kernel>);
    impl Drop for Restore {
        fn drop(&mut self) {
            adopt(self.0);
        }
    }
    let _restore = Restore(adopt(Some(kernel.min(Kernel::fastest()))));
    work()
}

/// Runs `work` under the AVX2 kernel, if the CPU has it, with or without the loops for an early Zen.
/// They need the same instructions, so any such CPU can test both.
pub fn with_avx2_loops<T>(for_early_zen: bool, work: impl FnOnce() -> T) -> T {
    with_kernel(Kernel::Avx2, || {
        ON_EARLY_ZEN.set(for_early_zen && Kernel::current() == Kernel::Avx2);
        work()
    })
}
