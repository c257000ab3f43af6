//! Which method multiplies operands of which lengths.

use super::{blocks, karatsuba, ntt, schoolbook, toom};
use crate::Kernel;
use crate::buffer::{Unwritten, cleared};

/// A way to multiply. Those that split their operands choose afresh for the parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Every limb times every limb.
    Schoolbook,
    /// Every 52-bit digit times every digit, eight at a time. Only the IFMA kernel has it.
    VectorSchoolbook,
    /// Three products of half the length.
    Karatsuba,
    /// Five products of a third of the length.
    Toom3,
    /// Seven products of a quarter of the length.
    Toom4,
    /// The number-theoretic transform.
    Transform,
    /// The longer operand in pieces.
    Blocks,
}

/// The length of two equal operands from which each method beats those before it.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// For [`Method::VectorSchoolbook`].
    pub vector: usize,
    /// For [`Method::Karatsuba`].
    pub karatsuba: usize,
    /// For [`Method::Toom3`].
    pub toom3: usize,
    /// For [`Method::Toom4`].
    pub toom4: usize,
    /// For [`Method::Transform`].
    pub transform: usize,
}

/// The threshold of a method that a kernel lacks, or that never wins with it.
pub const NEVER: usize = usize::MAX;

/// Above this length, schoolbook goes in blocks so that it can be interrupted.
pub(super) const UNINTERRUPTED_LEN: usize = 1 << 16;

/// For products and for squares, on any processor that runs the AVX2 kernel.
const AVX2_KARATSUBA: [usize; 2] = [26, 42];

impl Thresholds {
    /// The thresholds of `kernel` for squares or for other products, as `examples/tune` finds.
    #[inline]
    pub fn of(kernel: Kernel, square: bool) -> Self {
        let [vector, karatsuba, toom3, toom4, transform] = match (kernel, square) {
            (Kernel::Portable, false) => [NEVER, 35, 113, 250, 900],
            (Kernel::Portable, true) => [NEVER, 33, 129, 300, 1000],
            (Kernel::Avx2, false) if kernel.is_on_early_zen() => {
                [NEVER, AVX2_KARATSUBA[0], 150, 230, 600]
            }
            (Kernel::Avx2, true) if kernel.is_on_early_zen() => {
                [NEVER, AVX2_KARATSUBA[1], 180, 270, 880]
            }
            (Kernel::Avx2, false) => [NEVER, AVX2_KARATSUBA[0], NEVER, NEVER, 178],
            (Kernel::Avx2, true) => [NEVER, AVX2_KARATSUBA[1], NEVER, NEVER, 178],
            (Kernel::Ifma, false) => [10, 167, NEVER, NEVER, 334],
            (Kernel::Ifma, true) => [11, 334, NEVER, NEVER, 455],
        };
        Self {
            vector,
            karatsuba,
            toom3,
            toom4,
            transform,
        }
    }
}

impl Method {
    /// A quick test for most of the lengths at which [`Self::best`] is schoolbook under AVX2.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn is_avx2_schoolbook(long: usize, short: usize, square: bool) -> bool {
        short < AVX2_KARATSUBA[usize::from(square)] && long <= UNINTERRUPTED_LEN
    }

    /// The fastest method for operands of lengths `long >= short`.
    #[inline(always)]
    pub fn best(kernel: Kernel, long: usize, short: usize, square: bool) -> Self {
        let from = Thresholds::of(kernel, square);
        // Schoolbook costs `long * short`. Converting to digits or transforming costs about
        // `long + 2 short`, since that work on the short operand serves all of the long one.
        let reaches = |threshold: usize| {
            let [long, short, len] = [long, short, threshold].map(|n| n as u128);
            short >= len || (3 * short > len && 3 * long * short >= len * (long + 2 * short))
        };
        if reaches(from.transform) && Self::Transform.accepts(kernel, long, short) {
            Self::Transform
        } else if short < from.karatsuba && long <= UNINTERRUPTED_LEN {
            if reaches(from.vector) {
                Self::VectorSchoolbook
            } else {
                Self::Schoolbook
            }
        } else if short >= from.toom4 && toom::accepts::<7>(long, short) {
            Self::Toom4
        } else if short >= from.toom3 && toom::accepts::<5>(long, short) {
            Self::Toom3
        } else if karatsuba::accepts(long, short) {
            Self::Karatsuba
        } else {
            Self::Blocks
        }
    }

    /// Whether this method can multiply operands of lengths `long >= short` under `kernel`.
    #[inline]
    pub fn accepts(self, kernel: Kernel, long: usize, short: usize) -> bool {
        match self {
            Self::Schoolbook => true,
            Self::VectorSchoolbook => {
                kernel == Kernel::Ifma && (1..=VECTOR_MAX_LEN).contains(&short)
            }
            Self::Karatsuba => karatsuba::accepts(long, short),
            Self::Toom3 => toom::accepts::<5>(long, short),
            Self::Toom4 => toom::accepts::<7>(long, short),
            Self::Transform => short > 0 && long + short <= ntt::MAX_LEN,
            Self::Blocks => long > short,
        }
    }

    /// `out = long * short`, for lengths that this method accepts under the current kernel.
    #[inline(always)]
    pub(super) fn multiply(self, out: &mut [Unwritten], long: &[u64], short: &[u64]) {
        match self {
            Self::Schoolbook => schoolbook::mul(out, long, short),
            #[cfg(target_arch = "x86_64")]
            Self::VectorSchoolbook => super::ifma::mul(out, long, short),
            #[cfg(not(target_arch = "x86_64"))]
            Self::VectorSchoolbook => unreachable!("only x86-64 has the IFMA kernel"),
            Self::Karatsuba => karatsuba::mul(out, long, short),
            Self::Toom3 => toom::mul::<5>(out, long, short),
            Self::Toom4 => toom::mul::<7>(out, long, short),
            Self::Transform => ntt::mul(out, long, short),
            Self::Blocks => blocks::mul(cleared(out), long, short),
        }
    }
}

/// The longest that the shorter operand of [`Method::VectorSchoolbook`] can be: 512 digits.
pub const VECTOR_MAX_LEN: usize = 416;
