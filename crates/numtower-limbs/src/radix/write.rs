//! From limbs to digits. A run of `n` chunks always fits in `n` limbs, so one buffer is converted in
//! place, level by level.

use super::chunk::Radix;
use super::digit_buffer;
use super::powers::Power;
use crate::cutoffs::Cutoff;
use crate::div::Divisor;
use crate::scratch::with_scratch;
use crate::{bit_length, checkpoint, trim};

/// How many chunks one pass over a short number takes off.
const CHUNKS_PER_PASS: usize = 4;

/// The digits of a trimmed `a`, which is not zero.
pub(super) fn digits(a: &[u64], radix: impl Radix) -> Vec<u8> {
    let len = bit_length(a).div_ceil(radix.base().ilog2().into()) as usize;
    with_scratch(2 * len + 2, |space| {
        let (chunks, spare) = space.split_at_mut(len);
        chunks[..a.len()].copy_from_slice(a);
        let limit = Cutoff::SplitWriting.get();
        let mut leaf = len;
        if len >= limit {
            for power in Power::ladder(radix.base(), len, limit).into_iter().rev() {
                split_level(chunks, &power, spare);
                leaf = power.chunks;
            }
        }
        for piece in chunks.chunks_mut(leaf) {
            convert_short(piece, radix, spare);
        }
        spell(trim(chunks), radix)
    })
}

/// Replaces each run of `2 * power.chunks` limbs with its remainder and quotient by `power`.
fn split_level(limbs: &mut [u64], power: &Power, spare: &mut [u64]) {
    let power_len = power.zeros + power.limbs.len();
    let uses = (limbs.len() + power.chunks - 1) / (2 * power.chunks);
    let divisor = Divisor::new(&power.limbs, power_len + 1, uses);
    for piece in limbs.chunks_mut(2 * power.chunks) {
        checkpoint();
        let len = trim(piece).len();
        if len < power_len || piece.len() <= power.chunks {
            continue;
        }
        let dividend = &mut spare[..len + 1 - power.zeros];
        dividend[..len - power.zeros].copy_from_slice(&piece[power.zeros..len]);
        dividend[len - power.zeros] = 0;
        with_scratch(len + 1 - power_len, |quotient| {
            divisor.divide(quotient, dividend);
            piece[power.zeros..power_len].copy_from_slice(&dividend[..divisor.len()]);
            piece[power_len..len].fill(0);
            let quotient = trim(quotient);
            piece[power.chunks..][..quotient.len()].copy_from_slice(quotient);
        });
    }
}

/// Replaces a number with its chunks, by repeated division.
#[inline]
fn convert_short(piece: &mut [u64], radix: impl Radix, spare: &mut [u64]) {
    let divisor = radix.divisor();
    let mut len = trim(piece).len();
    spare[..len].copy_from_slice(&piece[..len]);
    let (groups, rest) = piece.as_chunks_mut::<CHUNKS_PER_PASS>();
    for group in groups {
        *group = divisor.divide_repeatedly(&mut spare[..len]);
        len = trim(&spare[..len]).len();
    }
    for chunk in rest {
        [*chunk] = divisor.divide_repeatedly(&mut spare[..len]);
        len = trim(&spare[..len]).len();
    }
}

fn spell(chunks: &[u64], radix: impl Radix) -> Vec<u8> {
    let width = radix.width();
    let mut digits = digit_buffer(chunks.len() * width);
    digits.resize(chunks.len() * width, 0);
    for (field, &chunk) in digits.chunks_exact_mut(width).zip(chunks.iter().rev()) {
        radix.write(field, chunk);
    }
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    digits.drain(..zeros);
    digits
}
