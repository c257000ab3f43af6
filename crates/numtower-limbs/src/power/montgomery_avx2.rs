//! Montgomery's multiplication for the AVX2 kernel, where the modulus is one strip.

use super::window::Ring;
use crate::buffer::{Unwritten, assume_written};
use crate::mul::Avx2;

/// Residues are below `B^N`, but not always below the modulus.
struct OneStrip<const N: usize> {
    avx2: Avx2,
    /// Nothing and the modulus, so that subtracting takes no branch.
    multiples: [[u64; N]; 2],
    negated_inverse: u64,
}

impl<const N: usize> Ring for OneStrip<N> {
    fn multiply(&mut self, a: &mut [u64], b: Option<&[u64]>) {
        let mut product = [[Unwritten::uninit(); N]; 2];
        let (product, x) = (product.as_flattened_mut(), &a[..N]);
        self.avx2.mul(product, x, b.map_or(x, |b| &b[..N]));
        // SAFETY: the product has filled it.
        let product = unsafe { assume_written(product) };
        self.avx2
            .clear_low_half(product, &self.multiples[1], self.negated_inverse);
        let (mut sum, mut carry, mut borrow) = ([0; N], false, false);
        for i in 0..N {
            (sum[i], carry) = product[i].carrying_add(product[N + i], carry);
        }
        let excess = &self.multiples[usize::from(carry)];
        for i in 0..N {
            (a[i], borrow) = sum[i].borrowing_sub(excess[i], borrow);
        }
    }
}

/// Runs `work` if the kernel and the length of the odd `modulus` suit, or else gives it back.
pub(super) fn with_short_ring<T, Work: FnOnce(&mut dyn Ring) -> T>(
    modulus: &[u64],
    negated_inverse: u64,
    work: Work,
) -> Result<T, Work> {
    macro_rules! of_lengths {
        ($($len:literal)*) => {$(
            if let (Some(avx2), Ok(modulus)) = (Avx2::current(), modulus.try_into()) {
                let multiples = [[0; $len], modulus];
                return Ok(work(&mut OneStrip { avx2, multiples, negated_inverse }));
            }
        )*};
    }
    of_lengths!(4 5 6 7 8);
    Err(work)
}
