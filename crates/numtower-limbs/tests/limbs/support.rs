//! Operands that provoke carries, and conversions to and from the oracle.

use num_bigint::BigUint;
use numtower_limbs::{Kernel, with_kernel};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// A seeded source of operands.
pub struct Operands(SplitMix64);

impl Operands {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed))
    }

    /// A uniformly random word.
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    /// A word that is often next to zero, to the largest word or to a power of two.
    pub fn edgy_word(&mut self) -> u64 {
        match self.below(6) {
            0 => 0,
            1 => u64::MAX,
            2 => (1u64 << self.below(64)).wrapping_add(self.word() % 3) - 1,
            3 => u64::MAX - self.word() % 3,
            4 => self.word() >> self.below(64),
            _ => self.word(),
        }
    }

    /// Exactly `len` limbs, the highest not zero: uniform, or runs of zero and one bits, or
    /// boundary words, or all ones, or a power of two.
    pub fn natural(&mut self, len: usize) -> Vec<u64> {
        let mut limbs: Vec<u64> = match self.below(10) {
            0..3 => (0..len).map(|_| self.word()).collect(),
            3..6 => self.runs(len),
            6..8 => (0..len).map(|_| self.edgy_word()).collect(),
            8 => vec![u64::MAX; len],
            _ => vec![0; len],
        };
        if let Some(top @ 0) = limbs.last_mut() {
            *top = 1 << self.below(64);
        }
        limbs
    }

    fn runs(&mut self, len: usize) -> Vec<u64> {
        let longest = 1 + (len >> self.below(8));
        let (mut fill, mut left) = (0u64, 0);
        let next_limb = |_| {
            if left > 0 {
                left -= 1;
                return fill;
            }
            left = self.below(longest);
            fill = !fill;
            fill ^ (u64::MAX >> self.below(64))
        };
        (0..len).map(next_limb).collect()
    }
}

/// The oracle's form of `limbs`.
pub fn big(limbs: &[u64]) -> BigUint {
    let halves = limbs.iter().flat_map(|&x| [x as u32, (x >> 32) as u32]);
    BigUint::new(halves.collect())
}

/// The trimmed limbs of the oracle's `number`.
pub fn limbs(number: &BigUint) -> Vec<u64> {
    number.to_u64_digits()
}

/// Runs `check` under each kernel that the CPU has.
pub fn on_each_kernel(mut check: impl FnMut(Kernel)) {
    for kernel in Kernel::available() {
        with_kernel(kernel, || check(kernel));
    }
}

/// Checks `product == a * b` modulo three primes near 2^64, for sizes beyond the oracle's reach.
pub fn assert_product_by_residues(product: &[u64], a: &[u64], b: &[u64]) {
    for prime in [59, 83, 95].map(|gap| (1u128 << 64) - gap) {
        let step = |rest: u128, &limb: &u64| (rest << 64 | u128::from(limb)) % prime;
        let [product, a, b] = [product, a, b].map(|limbs| limbs.iter().rfold(0, step));
        assert_eq!(product, a * b % prime);
    }
}
