//! From digits to limbs. A run of `n` chunks always fits in `n` limbs, so one buffer is converted in
//! place, level by level.

use super::chunk::Radix;
use super::powers::Power;
use crate::buffer::{trimmed, zeroed};
use crate::cutoffs::Cutoff;
use crate::linear::{add_assign, mul_word_assign};
use crate::mul::{Factor, mul_into};
use crate::scratch::with_scratch;
use crate::{checkpoint, trim};

/// The number that `digits` spell, if they all are digits.
pub(super) fn number(digits: &[u8], radix: impl Radix) -> Option<Vec<u64>> {
    let len = digits.len().div_ceil(radix.width());
    let mut limbs = zeroed(len);
    let limit = Cutoff::SplitReading.get();
    if len < limit {
        read_short(&mut limbs, digits, radix)?;
        return Some(trimmed(limbs));
    }
    let ladder = Power::ladder(radix.base(), len, limit);
    let leaf = ladder[0].chunks;
    for (piece, digits) in limbs
        .chunks_mut(leaf)
        .zip(digits.rchunks(leaf * radix.width()))
    {
        checkpoint();
        read_short(piece, digits, radix)?;
    }
    with_scratch(2 * len, |spare| {
        for power in ladder {
            join_level(&mut limbs, &power, spare);
        }
    });
    Some(trimmed(limbs))
}

/// Horner's rule, into one limb for each chunk.
#[inline]
fn read_short(limbs: &mut [u64], digits: &[u8], radix: impl Radix) -> Option<()> {
    for (len, field) in digits.rchunks(radix.width()).rev().enumerate() {
        limbs[len] = mul_word_assign(&mut limbs[..len], radix.base(), radix.read(field)?);
    }
    Some(())
}

/// Replaces each two runs of `power.chunks` limbs, `low` and `high`, with `low + high * power`.
fn join_level(limbs: &mut [u64], power: &Power, spare: &mut [u64]) {
    let is_reused = limbs.len() > 3 * power.chunks;
    let factor = is_reused.then(|| Factor::new(&power.limbs, power.chunks));
    for piece in limbs.chunks_mut(2 * power.chunks) {
        checkpoint();
        let high = trim(piece.get(power.chunks..).unwrap_or_default());
        if high.is_empty() {
            continue;
        }
        let product = &mut spare[..power.limbs.len() + high.len()];
        match &factor {
            Some(factor) => factor.mul_into(product, high),
            None => mul_into(product, &power.limbs, high),
        }
        piece[power.chunks..].fill(0);
        add_assign(&mut piece[power.zeros..], trim(product));
    }
}
