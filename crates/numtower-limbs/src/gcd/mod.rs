//! Greatest common divisors.

mod binary;
mod half;
mod lehmer;
mod matrix;
mod word;

pub use word::{gcd_wide, gcd_word};

use crate::buffer::copied;
use crate::cutoffs::Cutoff;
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
        _ if long.len() > short.len() + 1 => match &rem(long, short)[..] {
            remainder @ ([] | [_]) => gcd(short, remainder),
            remainder => euclid(short, remainder),
        },
        _ => euclid(long, short),
    }
}

/// The length of the longer of two numbers that are padded to equal lengths.
#[inline]
fn common_len(a: &[u64], b: &[u64]) -> usize {
    let top = a.iter().zip(b).rposition(|(x, y)| x | y != 0);
    top.map_or(0, |index| index + 1)
}

/// Replaces the larger number with its remainder by the smaller, which is not zero. Returns both.
fn reduce_larger<'a>(a: &'a mut [u64], b: &'a mut [u64]) -> (&'a mut [u64], &'a [u64]) {
    let (larger, smaller) = if cmp(a, b).is_lt() { (b, a) } else { (a, b) };
    let remainder = rem(larger, smaller);
    larger.fill(0);
    larger[..remainder.len()].copy_from_slice(&remainder);
    (larger, smaller)
}

/// The gcd, where `long.len() >= short.len() >= 2` and both are trimmed.
fn euclid(long: &[u64], short: &[u64]) -> Vec<u64> {
    with_scratch(2 * long.len(), |space| {
        let (a, b) = space.split_at_mut(long.len());
        a.copy_from_slice(long);
        b[..short.len()].copy_from_slice(short);
        let mut n = long.len();
        while Cutoff::LehmerGcd.is_reached_by(n) {
            if !shorten(&mut a[..n], &mut b[..n]) {
                // They are too far apart, or too close, for their top limbs to tell anything.
                let (remainder, divisor) = reduce_larger(&mut a[..n], &mut b[..n]);
                if trim(remainder).is_empty() {
                    return copied(trim(divisor));
                }
            }
            n = common_len(&a[..n], &b[..n]);
        }
        binary::gcd(&mut a[..n.max(2)], &mut b[..n.max(2)])
    })
}

/// Takes the steps that the top limbs of `a` and `b` determine, if any. Neither becomes zero.
fn shorten(a: &mut [u64], b: &mut [u64]) -> bool {
    let n = a.len();
    if Cutoff::HalfGcd.is_reached_by(n) && half::reduce_by_top(a, b, n * 2 / 3).is_some() {
        return true;
    }
    let steps = WordMatrix::for_top(a, b, (a[n - 1] | b[n - 1]).leading_zeros());
    steps.map(|steps| steps.reduce(a, b)).is_some()
}
