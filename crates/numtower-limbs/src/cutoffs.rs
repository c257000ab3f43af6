//! The lengths from which each algorithm that is built on multiplication takes over.

use crate::Kernel;
use std::cell::Cell;

/// A length in limbs at which the algorithm changes, as `examples/tune` finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutoff {
    /// A divisor this long is split in halves.
    RecursiveDivision,
    /// A reciprocal this long comes from Newton's method.
    NewtonReciprocal,
    /// A divisor this long is inverted if it is used several times.
    ReusedReciprocal,
    /// A divisor this long is inverted for a single quotient as long as itself.
    NewtonDivision,
    /// A gcd this long leaves the binary algorithm for Lehmer's.
    LehmerGcd,
    /// The half-gcd of operands this long recurses.
    RecursiveHalfGcd,
    /// A gcd this long uses the half-gcd.
    HalfGcd,
    /// A number this long is split before it is written.
    SplitWriting,
    /// A number this long is read in halves.
    SplitReading,
    /// A modulus this long has Montgomery's reduction done by two products.
    ReductionByProducts,
}

const COUNT: usize = Cutoff::ALL.len();

thread_local! {
    /// Zero where the kernel's own value holds.
    static OVERRIDES: [Cell<usize>; COUNT] = const { [const { Cell::new(0) }; COUNT] };
}

impl Cutoff {
    /// Every cutoff, after those that it depends on.
    pub const ALL: [Self; 10] = [
        Self::RecursiveDivision,
        Self::NewtonReciprocal,
        Self::ReusedReciprocal,
        Self::NewtonDivision,
        Self::RecursiveHalfGcd,
        Self::HalfGcd,
        Self::LehmerGcd,
        Self::SplitWriting,
        Self::SplitReading,
        Self::ReductionByProducts,
    ];

    /// The lowest value that any cutoff can take.
    pub const LEAST: usize = 8;

    /// The value under `kernel`.
    #[inline(always)]
    pub fn of(self, kernel: Kernel) -> usize {
        let [portable, avx2, ifma] = match self {
            Self::RecursiveDivision if kernel.is_on_early_zen() => return 96,
            Self::ReusedReciprocal if kernel.is_on_early_zen() => return 600,
            Self::NewtonDivision if kernel.is_on_early_zen() => return 1100,
            Self::RecursiveHalfGcd if kernel.is_on_early_zen() => return 110,
            Self::SplitWriting if kernel.is_on_early_zen() => return 27,
            Self::RecursiveDivision => [56, 72, 26],
            Self::NewtonReciprocal => [57, 79, 41],
            Self::ReusedReciprocal => [646, 204, 44],
            Self::NewtonDivision => [1089, 550, 391],
            Self::RecursiveHalfGcd => [145, 145, 62],
            Self::HalfGcd => [1082, 407, 79],
            Self::LehmerGcd => [34, 34, 34],
            Self::SplitWriting => [34, 34, 34],
            Self::SplitReading => [145, 145, 46],
            Self::ReductionByProducts => [88, 110, 88],
        };
        match kernel {
            Kernel::Portable => portable,
            Kernel::Avx2 => avx2,
            Kernel::Ifma => ifma,
        }
    }

    /// The value on this thread now.
    #[inline(always)]
    pub(crate) fn get(self) -> usize {
        match OVERRIDES.with(|overrides| overrides[self as usize].get()) {
            0 => self.of(Kernel::current()),
            len => len,
        }
    }

    #[inline(always)]
    pub(crate) fn is_reached_by(self, len: usize) -> bool {
        len >= Self::LEAST && len >= self.get()
    }

    /// Moves this cutoff on this thread, or with `None` puts it back.
    pub fn set(self, len: Option<usize>) {
        let len = len.map_or(0, |len| len.max(Self::LEAST));
        OVERRIDES.with(|overrides| overrides[self as usize].set(len));
    }
}
