//! The powers of the chunk base at which a long number is split.

use crate::{pow, square};

/// `base^chunks = limbs * B^zeros`. Leaving out the zero limbs shortens a power of ten by 30%.
pub(super) struct Power {
    pub chunks: usize,
    pub zeros: usize,
    pub limbs: Vec<u64>,
}

impl Power {
    fn new(chunks: usize, zeros: usize, mut limbs: Vec<u64>) -> Self {
        let more = limbs.iter().take_while(|&&limb| limb == 0).count();
        limbs.drain(..more);
        let zeros = zeros + more;
        Self {
            chunks,
            zeros,
            limbs,
        }
    }

    /// Powers, each the square of the one before, that halve `chunks` until fewer than `limit`.
    pub(super) fn ladder(base: u64, chunks: usize, limit: usize) -> Vec<Self> {
        let mut levels = 1;
        while chunks.div_ceil(1 << levels) >= limit {
            levels += 1;
        }
        let leaf = chunks.div_ceil(1 << levels);
        let mut ladder = Vec::with_capacity(levels);
        ladder.push(Self::new(leaf, 0, pow(&[base], leaf as u64)));
        for level in 1..levels {
            let last = &ladder[level - 1];
            ladder.push(Self::new(
                2 * last.chunks,
                2 * last.zeros,
                square(&last.limbs),
            ));
        }
        ladder
    }
}
