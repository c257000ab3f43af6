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
    /// The half-gcd of operands this long recurses.
    RecursiveHalfGcd,
    /// A gcd this long uses the half-gcd.
    HalfGcd,
    /// A number this long is split before it is written.
    SplitWriting,
    /// A number this long is read in halves.
    SplitReading,
}

const COUNT: usize = Cutoff::ALL.len();

thread_local! {
    /// Zero where the kernel's own value holds.
    static OVERRIDES: [Cell<usize>; COUNT] = const { [const { Cell::new(0) }; COUNT] };
}

impl Cutoff {
    /// Every cutoff, after those that it depends on.
    pub const ALL: [Self; 8] = [
        Self::RecursiveDivision,
        Self::NewtonReciprocal,
        Self::ReusedReciprocal,
        Self::NewtonDivision,
        Self::RecursiveHalfGcd,
        Self::HalfGcd,
        Self::SplitWriting,
        Self::SplitReading,
    ];

    /// The lowest value that any cutoff can take.
    pub const LEAST: usize = 8;

    /// The value under `kernel`.
    #[inline]
    pub const fn of(self, kernel: Kernel) -> usize {
        let [portable, avx2, ifma] = match self {
            Self::RecursiveDivision => [60, 60, 24],
            Self::NewtonReciprocal => [300, 200, 200],
            Self::ReusedReciprocal => [1500, 300, 300],
            Self::NewtonDivision => [4000, 1000, 1000],
            Self::RecursiveHalfGcd => [100, 100, 60],
            Self::HalfGcd => [400, 400, 200],
            Self::SplitWriting => [30, 30, 30],
            Self::SplitReading => [200, 200, 60],
        };
        match kernel {
            Kernel::Portable => portable,
            Kernel::Avx2 => avx2,
            Kernel::Ifma => ifma,
        }
    }

    /// The value on this thread now.
    #[inline]
    pub(crate) fn get(self) -> usize {
        match OVERRIDES.with(|overrides| overrides[self as usize].get()) {
            0 => self.of(Kernel::current()),
            len => len,
        }
    }

    #[inline]
    pub(crate) fn is_reached_by(self, len: usize) -> bool {
        len >= Self::LEAST && len >= self.get()
    }

    /// Moves this cutoff on this thread, or with `None` puts it back.
    pub fn set(self, len: Option<usize>) {
        let len = len.map_or(0, |len| len.max(Self::LEAST));
        OVERRIDES.with(|overrides| overrides[self as usize].set(len));
    }
}
