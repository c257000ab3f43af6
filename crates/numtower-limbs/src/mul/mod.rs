//! Multiplication and squaring.

use crate::buffer::{copied, zeroed};
use crate::linear::{add_assign, add_word_assign, addmul_word};

/// `out = a * b`, where `out.len() == a.len() + b.len()`.
pub(crate) fn mul_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    assert_eq!(out.len(), a.len() + b.len());
    out.fill(0);
    for (i, &word) in b.iter().enumerate() {
        out[i + a.len()] = addmul_word(&mut out[i..i + a.len()], a, word);
    }
}

/// `out = a * a`, where `out.len() == 2 * a.len()`.
pub(crate) fn square_into(out: &mut [u64], a: &[u64]) {
    mul_into(out, a, a);
}

/// A length of at least `min_len` for which [`mul_wrapped_into`] is fast.
pub(crate) fn wrapped_len(min_len: usize) -> usize {
    min_len
}

/// `out = a * b mod (B^n - 1)`, fully reduced, where `n = out.len()` and no operand is longer.
pub(crate) fn mul_wrapped_into(out: &mut [u64], a: &[u64], b: &[u64]) {
    let mut product = zeroed(a.len() + b.len());
    mul_into(&mut product, a, b);
    wrap_into(out, &product);
}

/// `out = a mod (B^n - 1)`, fully reduced, where `n = out.len()`.
pub(crate) fn wrap_into(out: &mut [u64], a: &[u64]) {
    out.fill(0);
    for piece in a.chunks(out.len()) {
        if add_assign(out, piece) {
            add_word_assign(out, 1);
        }
    }
    if out.iter().all(|&limb| limb == u64::MAX) {
        out.fill(0);
    }
}

/// An operand prepared for several products.
pub(crate) struct Factor {
    limbs: Vec<u64>,
}

impl Factor {
    /// Prepares `a` for products with operands of at most `other_len` limbs.
    pub(crate) fn new(a: &[u64], _other_len: usize) -> Self {
        Self { limbs: copied(a) }
    }

    /// `out = a * b`, where `out.len() == a.len() + b.len()`.
    pub(crate) fn mul_into(&self, out: &mut [u64], b: &[u64]) {
        mul_into(out, &self.limbs, b);
    }
}

/// An operand prepared for several products modulo `B^n - 1`.
pub(crate) struct WrappedFactor {
    limbs: Vec<u64>,
}

impl WrappedFactor {
    /// Prepares `a` for products modulo `B^len - 1`, where `len` is from [`wrapped_len`].
    pub(crate) fn new(a: &[u64], _len: usize) -> Self {
        Self { limbs: copied(a) }
    }

    /// As [`mul_wrapped_into`], where `out.len() == len`.
    pub(crate) fn mul_into(&self, out: &mut [u64], b: &[u64]) {
        mul_wrapped_into(out, &self.limbs, b);
    }
}
