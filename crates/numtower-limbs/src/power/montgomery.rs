//! Montgomery's multiplication: `x` is kept as `x * B^n` modulo an odd `m`, and a product is
//! reduced by adding the multiple of `m` that clears its low half.

use super::window::{Ring, full_product, padded, power};
use crate::buffer::zeroed;
use crate::linear::{add_into, addmul_word, sub_assign};
use crate::{rem, shl};

/// The inverse of `odd` modulo `B`.
pub(super) fn word_inverse(odd: u64) -> u64 {
    // This start is right to five bits, and each of Newton's steps doubles that.
    let improve = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
    (0..4).fold(odd.wrapping_mul(3) ^ 2, improve)
}

/// Residues are below `B^n`, but not always below the modulus.
struct Montgomery<'a> {
    modulus: &'a [u64],
    negated_inverse: u64,
    product: Vec<u64>,
}

impl Ring for Montgomery<'_> {
    fn multiply(&mut self, a: &mut [u64], b: Option<&[u64]>) {
        let n = self.modulus.len();
        full_product(&mut self.product, a, b);
        // Each row's carry waits in the limb that the row cleared.
        for i in 0..n {
            let row = &mut self.product[i..i + n];
            row[0] = addmul_word(row, self.modulus, row[0].wrapping_mul(self.negated_inverse));
        }
        let (carries, high) = self.product.split_at(n);
        if add_into(a, high, carries) {
            sub_assign(a, self.modulus);
        }
    }
}

/// A number congruent to `base^exponent`, for a trimmed odd `modulus` and a positive `exponent`.
pub(super) fn odd_power(base: &[u64], exponent: &[u64], modulus: &[u64]) -> Vec<u64> {
    let n = modulus.len();
    let mut ring = Montgomery {
        modulus,
        negated_inverse: word_inverse(modulus[0]).wrapping_neg(),
        product: zeroed(2 * n),
    };
    let base = padded(&rem(&shl(base, 64 * n as u64), modulus), n);
    let mut result = power(&mut ring, &base, exponent);
    ring.multiply(&mut result, Some(&padded(&[1], n)));
    result
}
