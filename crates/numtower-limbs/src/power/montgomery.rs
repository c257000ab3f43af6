//! Montgomery's multiplication: `x` is kept as `x * B^n` modulo an odd `m`, and a product is
//! reduced by adding the multiple of `m` that clears its low half.

use super::modular::inverse_in_limbs;
use super::window::{Ring, full_product};
use crate::buffer::zeroed;
use crate::cutoffs::Cutoff;
use crate::div::word::word_inverse;
use crate::linear::{add_assign, add_into, addmul_word, sub_assign, sub_into, sub_word_assign};
#[cfg(target_arch = "x86_64")]
use crate::mul::Avx2;
use crate::mul::{mul_low_into, mul_wrapped_into, wrapped_len};

/// Up to this many limbs, a product and its reduction stay in registers.
#[cfg(target_arch = "x86_64")]
pub(super) const UNROLLED_LEN: usize = 6;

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
        clear_low_half(&mut self.product, self.modulus, self.negated_inverse);
        let (carries, high) = self.product.split_at(n);
        if add_into(a, high, carries) {
            sub_assign(a, self.modulus);
        }
    }
}

/// Adds the multiple of `modulus` that clears the low half of `product`. Each row's carry waits in the
/// limb that the row cleared.
#[inline(always)]
fn clear_low_half(product: &mut [u64], modulus: &[u64], negated_inverse: u64) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::current() {
        return avx2.clear_low_half(product, modulus, negated_inverse);
    }
    for i in 0..modulus.len() {
        let row = &mut product[i..i + modulus.len()];
        row[0] = addmul_word(row, modulus, row[0].wrapping_mul(negated_inverse));
    }
}

/// As [`Montgomery`], finding the whole multiple at once. Its low half is known, so a product that
/// wraps around gives its high half.
struct ByProducts<'a> {
    modulus: &'a [u64],
    inverse: Vec<u64>,
    product: Vec<u64>,
    spare: Vec<u64>,
    multiple: Vec<u64>,
}

impl Ring for ByProducts<'_> {
    fn multiply(&mut self, a: &mut [u64], b: Option<&[u64]>) {
        let n = self.modulus.len();
        full_product(&mut self.product, a, b);
        let (low, high) = self.product.split_at(n);
        mul_low_into(a, low, &self.inverse, &mut self.spare);
        let multiple = &mut self.multiple[..];
        mul_wrapped_into(multiple, a, self.modulus);
        if sub_assign(multiple, low) {
            sub_word_assign(multiple, 1);
        }
        multiple.rotate_left(n);
        if sub_into(a, high, &multiple[..n]) {
            add_assign(a, self.modulus);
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

/// Runs `work` in Montgomery's form, if the trimmed odd `modulus` is short enough for that to pay.
pub(super) fn with_ring<T>(modulus: &[u64], work: impl FnOnce(&mut dyn Ring) -> T) -> Option<T> {
    let negated_inverse = word_inverse(modulus[0]).wrapping_neg();
    #[cfg(target_arch = "x86_64")]
    let work = match super::montgomery_avx2::with_short_ring(modulus, negated_inverse, work) {
        Ok(result) => return Some(result),
        Err(work) => work,
    };
    macro_rules! unrolled {
        ($($len:literal)*) => {$(
            if let Ok(modulus) = modulus.try_into() {
                return Some(work(&mut Unrolled::<$len> { modulus, negated_inverse }));
            }
        )*};
    }
    unrolled!(1 2 3 4 5 6);
    let n = modulus.len();
    if !Cutoff::ReductionByProducts.is_reached_by(n) {
        let product = zeroed(2 * n);
        return Some(work(&mut Montgomery {
            modulus,
            negated_inverse,
            product,
        }));
    }
    // Beyond this, a divisor whose transforms are kept does better.
    (n < Cutoff::ReusedReciprocal.get()).then(|| {
        work(&mut ByProducts {
            modulus,
            inverse: inverse_in_limbs(modulus),
            product: zeroed(2 * n),
            spare: zeroed(2 * n),
            multiple: zeroed(wrapped_len(n.next_multiple_of(8))),
        })
    })
}
