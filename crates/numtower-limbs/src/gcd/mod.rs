//! Greatest common divisors.

mod half;
mod lehmer;
mod matrix;
mod word;

pub use word::gcd_word;

use crate::buffer::copied;
use crate::cutoffs::Cutoff;
use crate::div::word::{join, split};
use crate::scratch::with_scratch;
use crate::{cmp, rem, rem_word, trim};
use lehmer::WordMatrix;

/// The greatest common divisor. That of zero and `b` is `b`.
///
/// ```
/// assert_eq!(numtower_limbs::gcd(&[0, 12], &[0, 0, 3]), [0, 12]);
/// ```
pub fn gcd(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = (trim(a), trim(b));
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    match *short {
        [] => copied(long),
        [word] => vec![gcd_word(rem_word(long, word), word)],
        _ if long.len() > short.len() => euclid(short, &rem(long, short)),
        _ => euclid(long, short),
    }
}

/// The length of the longer of two numbers that are padded to equal lengths.
#[inline]
fn common_len(a: &[u64], b: &[u64]) -> usize {
    let top = a.iter().zip(b).rposition(|(x, y)| x | y != 0);
    top.map_or(0, |index| index + 1)
}

/// The gcd, where `first` has at least two limbs, and at least as many as `second`.
fn euclid(first: &[u64], second: &[u64]) -> Vec<u64> {
    with_scratch(2 * first.len(), |space| {
        let (mut a, mut b) = space.split_at_mut(first.len());
        a.copy_from_slice(first);
        b[..second.len()].copy_from_slice(second);
        let half_gcd_len = Cutoff::HalfGcd.get();
        loop {
            let n = common_len(a, b);
            if n <= 2 {
                let (high, low) = split(word::gcd_wide(join(a[1], a[0]), join(b[1], b[0])));
                return copied(trim(&[low, high]));
            }
            (a, b) = (&mut a[..n], &mut b[..n]);
            if n >= half_gcd_len && half::reduce_by_top(a, b, n * 2 / 3).is_some() {
                continue;
            }
            if let Some(steps) = WordMatrix::for_top(a, b, (a[n - 1] | b[n - 1]).leading_zeros()) {
                steps.reduce(a, b);
                continue;
            }
            // The operands are too far apart, or too close, for their top limbs to tell anything.
            if cmp(a, b).is_lt() {
                (a, b) = (b, a);
            }
            if trim(b).len() <= 1 {
                return gcd(a, b);
            }
            let remainder = rem(a, b);
            a.fill(0);
            a[..remainder.len()].copy_from_slice(&remainder);
        }
    })
}
