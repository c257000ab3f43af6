//! An operand that is transformed once for many products. Below the sizes at which transforms pay,
//! these are ordinary products.

use super::method::Method;
use super::ntt::{self, Spectrum};
use super::wrapped::{finish_wrapping, transform_pays};
use super::{mul_into, mul_wrapped_into};
use crate::Kernel;
use crate::buffer::copied;

/// An operand prepared for several products.
pub(crate) struct Factor {
    limbs: Vec<u64>,
    spectrum: Option<Spectrum>,
    other_len: usize,
}

impl Factor {
    /// Prepares `a` for products with operands of about `other_len` limbs, and no more.
    pub(crate) fn new(a: &[u64], other_len: usize) -> Self {
        // Leaving out one transform in three lowers the threshold by about a fifth.
        let [long, short] = [a.len().max(other_len), a.len().min(other_len)].map(|n| n + n / 4);
        let pays = Method::best(Kernel::current(), long, short, false) == Method::Transform;
        let spectrum = pays.then(|| Spectrum::new(a, ntt::len_for_product(a.len(), other_len)));
        Self {
            limbs: copied(a),
            spectrum,
            other_len,
        }
    }

    /// `out = a * b`, where `out.len() == a.len() + b.len()`.
    pub(crate) fn mul_into(&self, out: &mut [u64], b: &[u64]) {
        let a = &self.limbs;
        assert!(out.len() == a.len() + b.len());
        match &self.spectrum {
            Some(spectrum) if (self.other_len / 2..=self.other_len).contains(&b.len()) => {
                ntt::unwrapped(out, spectrum.len(), a, b, |out| spectrum.convolve(out, b));
            }
            _ => mul_into(out, a, b),
        }
    }
}

/// An operand prepared for several products modulo `B^n - 1`.
pub(crate) struct WrappedFactor {
    limbs: Vec<u64>,
    spectrum: Option<Spectrum>,
}

impl WrappedFactor {
    /// Prepares `a` for products modulo `B^len - 1`, where `len >= a.len()` is from `wrapped_len`.
    pub(crate) fn new(a: &[u64], len: usize) -> Self {
        Self {
            limbs: copied(a),
            spectrum: transform_pays(len, a.len(), len).then(|| Spectrum::new(a, len)),
        }
    }

    /// As [`mul_wrapped_into`], where `out.len() == len`.
    pub(crate) fn mul_into(&self, out: &mut [u64], b: &[u64]) {
        let (a, len) = (&self.limbs, out.len());
        match &self.spectrum {
            Some(spectrum)
                if spectrum.len() == len && transform_pays(len, a.len(), 2 * b.len()) =>
            {
                let carry = spectrum.convolve(out, b);
                finish_wrapping(out, carry);
            }
            _ => mul_wrapped_into(out, a, b),
        }
    }
}
