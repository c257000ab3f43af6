//! Sliding-window powering, in any representation of residues.

use crate::buffer::{copied, zeroed};
use crate::div::word::{join, split};
use crate::{bit_length, checkpoint};

/// Multiplication of residues that all have the same number of words.
pub(super) trait Ring {
    /// `a = a * b`, or `a = a * a` if there is no `b`.
    fn multiply(&mut self, a: &mut [u64], b: Option<&[u64]>);
}

/// The table of odd powers is kept below this many limbs.
const LARGEST_TABLE: usize = 1 << 22;

/// `base^exponent`, where `exponent` is not zero.
pub(super) fn power(ring: &mut dyn Ring, base: &[u64], exponent: &[u64]) -> Vec<u64> {
    let (n, bits) = (base.len(), bit_length(exponent));
    let products = |width: &u64| (1 << (width - 1)) + bits / (width + 1);
    let widths = (1..=8).filter(|width| n << (width - 1) <= LARGEST_TABLE);
    let width = widths.min_by_key(products).unwrap_or(1);
    let table = odd_powers(ring, base, 1 << (width - 1));

    // The 64 bits below bit `end`, with zeros for those below the lowest.
    let below = |end: u64| {
        let (index, unused) = (((end - 1) / 64) as usize, end.wrapping_neg() % 64);
        let next = index.checked_sub(1).map_or(0, |next| exponent[next]);
        split(join(exponent[index], next) << unused).0
    };
    // The length of the odd window at the top of `bits`, and its power of the base.
    let window = |bits: u64| {
        let value = bits >> (64 - width);
        let zeros = u64::from(value.trailing_zeros());
        (
            width - zeros,
            &table[(value >> zeros) as usize / 2 * n..][..n],
        )
    };
    let (len, first) = window(below(bits));
    let (mut result, mut end) = (copied(first), bits - len);
    while end > 0 {
        checkpoint();
        // A run of zeros goes with the window after it, so that one loop's length is unpredictable.
        let zeros = u64::from(below(end).leading_zeros()).min(end);
        let rest = end - zeros;
        let next = (zeros < 64 && rest > 0).then(|| window(below(rest)));
        let squares = zeros + next.map_or(0, |(len, _)| len);
        (0..squares).for_each(|_| ring.multiply(&mut result, None));
        if let Some((_, factor)) = next {
            ring.multiply(&mut result, Some(factor));
        }
        end -= squares;
    }
    result
}

/// `base^1, base^3, ...`, end to end.
fn odd_powers(ring: &mut dyn Ring, base: &[u64], count: usize) -> Vec<u64> {
    let n = base.len();
    let mut table = zeroed(count * n);
    table[..n].copy_from_slice(base);
    if count > 1 {
        let mut square = copied(base);
        ring.multiply(&mut square, None);
        for start in (n..count * n).step_by(n) {
            table.copy_within(start - n..start, start);
            ring.multiply(&mut table[start..start + n], Some(&square));
        }
    }
    table
}

/// `product = a * b`, or `a * a` if there is no `b`.
#[inline(always)]
pub(super) fn full_product(product: &mut [u64], a: &[u64], b: Option<&[u64]>) {
    match b {
        Some(b) => crate::mul::mul_into(product, a, b),
        None => crate::mul::square_into(product, a),
    }
}

/// `a`, with zeros above it up to `len` limbs.
pub(super) fn padded(a: &[u64], len: usize) -> Vec<u64> {
    let mut limbs = zeroed(len);
    limbs[..a.len()].copy_from_slice(a);
    limbs
}
