//! Montgomery's multiplication: `x` is kept as `x * B^n` modulo an odd `m`, and a product is
//! reduced by adding the multiple of `m` that clears its low half.

use super::window::{Ring, full_product, padded, power};
use crate::buffer::zeroed;
use crate::div::word::word_inverse;
use crate::linear::{add_into, addmul_word, sub_assign};
use crate::{rem, shl};

/// From this many limbs, subquadratic division beats Montgomery's reduction row by row.
const DIVISION_LEN: usize = 96;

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

/// As [`Montgomery`], in registers, reducing after each row of the product.
struct Unrolled<const N: usize> {
    modulus: [u64; N],
    negated_inverse: u64,
}

impl<const N: usize> Ring for Unrolled<N> {
    #[inline]
    fn multiply(&mut self, a: &mut [u64], b: Option<&[u64]>) {
        let (x, y, modulus) = (&a[..N], &b.unwrap_or(a)[..N], &self.modulus);
        let (mut sum, mut overflow) = ([0; N], false);
        for &limb in y {
            let (lowest, mut carry) = x[0].carrying_mul(limb, sum[0]);
            let multiple = lowest.wrapping_mul(self.negated_inverse);
            let (_, mut other_carry) = modulus[0].carrying_mul(multiple, lowest);
            for j in 1..N {
                let column;
                (column, carry) = x[j].carrying_mul_add(limb, sum[j], carry);
                (sum[j - 1], other_carry) =
                    modulus[j].carrying_mul_add(multiple, column, other_carry);
            }
            (sum[N - 1], overflow) = carry.carrying_add(other_carry, overflow);
        }
        let (mask, mut borrow) = (u64::from(overflow).wrapping_neg(), false);
        for (j, limb) in a[..N].iter_mut().enumerate() {
            (*limb, borrow) = sum[j].borrowing_sub(modulus[j] & mask, borrow);
        }
    }
}

/// A number congruent to `base^exponent`, for a trimmed odd `modulus` and a positive `exponent`.
/// `None` if the modulus is so long that dividing by it is faster.
pub(super) fn odd_power(base: &[u64], exponent: &[u64], modulus: &[u64]) -> Option<Vec<u64>> {
    let negated_inverse = word_inverse(modulus[0]).wrapping_neg();
    macro_rules! unrolled {
        ($($len:literal)*) => {$(
            if let Ok(limbs) = modulus.try_into() {
                let ring = Unrolled::<$len> { modulus: limbs, negated_inverse };
                return Some(power_in(ring, base, exponent, modulus));
            }
        )*};
    }
    unrolled!(2 3 4 5 6);
    #[cfg(target_arch = "x86_64")]
    if let Some(power) = super::montgomery_ifma::odd_power(base, exponent, modulus) {
        return Some(power);
    }
    if modulus.len() >= DIVISION_LEN {
        return None;
    }
    let product = zeroed(2 * modulus.len());
    let ring = Montgomery {
        modulus,
        negated_inverse,
        product,
    };
    Some(power_in(ring, base, exponent, modulus))
}

fn power_in(mut ring: impl Ring, base: &[u64], exponent: &[u64], modulus: &[u64]) -> Vec<u64> {
    let n = modulus.len();
    let base = padded(&rem(&shl(base, 64 * n as u64), modulus), n);
    let mut result = power(&mut ring, &base, exponent);
    ring.multiply(&mut result, Some(&padded(&[1], n)));
    result
}
