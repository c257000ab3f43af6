//! A divisor that is normalized, and inverted if it is long, once for many divisions.

use super::newton::Reciprocal;
use super::recursive;
use super::schoolbook::Leading;
use crate::buffer::zeroed;
use crate::cutoffs::Cutoff;
use crate::linear::{shl_assign, shl_into, shr_assign};

pub(crate) struct Divisor {
    normalized: Vec<u64>,
    shift: u32,
    leading: Leading,
    reciprocal: Option<Reciprocal>,
}

impl Divisor {
    /// Prepares a trimmed `divisor` of at least two limbs for about `uses` quotients of up to
    /// `quotient_len` limbs.
    pub(crate) fn new(divisor: &[u64], quotient_len: usize, uses: usize) -> Self {
        let n = divisor.len();
        let shift = divisor[n - 1].leading_zeros();
        let mut normalized = zeroed(n);
        shl_into(&mut normalized, divisor, shift);
        let reciprocal = if uses == 1 {
            let is_long = super::is_newton_size(quotient_len, n);
            is_long.then(|| Reciprocal::for_one_use(&normalized, quotient_len))
        } else {
            let is_long = n.min(quotient_len) >= Cutoff::ReusedReciprocal.get();
            let block_len = || quotient_len.div_ceil(quotient_len.div_ceil(n));
            is_long.then(|| Reciprocal::new(&normalized, block_len()))
        };
        Self {
            leading: Leading::of(&normalized),
            normalized,
            shift,
            reciprocal,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.normalized.len()
    }

    /// Leaves the remainder in the low `self.len()` limbs of `a`, and clobbers the others. The
    /// quotient must fit in the `a.len() - self.len()` limbs of `quotient`.
    pub(crate) fn divide(&self, quotient: &mut [u64], a: &mut [u64]) {
        shl_assign(a, self.shift);
        match &self.reciprocal {
            Some(reciprocal) => reciprocal.divide(quotient, a, &self.normalized),
            None => recursive::divide(quotient, a, &self.normalized, self.leading),
        }
        shr_assign(&mut a[..self.len()], self.shift);
    }
}
