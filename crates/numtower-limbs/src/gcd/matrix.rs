//! The record of many steps of Euclid's algorithm.

use super::lehmer::WordMatrix;
use crate::buffer::with_capacity;
use crate::linear::{add_assign, sub_assign};
use crate::mul::sums_of_products;
use crate::{Abandoned, add, mul, trim};

/// `(a, b) = M (a', b')`, where `M` has determinant 1 and natural entries of equal length. Only the
/// last `ROWS` rows are kept.
pub(super) struct Matrix<const ROWS: usize = 2>(pub(super) [[Vec<u64>; 2]; ROWS]);

#[inline]
fn resize(entry: &mut Vec<u64>, len: usize) {
    if entry
        .try_reserve_exact(len.saturating_sub(entry.len()))
        .is_err()
    {
        Abandoned::OutOfMemory.unwind();
    }
    entry.truncate(len);
    while entry.len() < len {
        entry.push(0);
    }
}

impl<const ROWS: usize> Matrix<ROWS> {
    /// The identity, with room for entries of `capacity` limbs.
    pub(super) fn identity(capacity: usize) -> Self {
        let entry = |value| {
            let mut limbs = with_capacity(capacity);
            limbs.push(value);
            limbs
        };
        let row = |index| [0, 1].map(|column| entry((index + 2 - ROWS == column).into()));
        Self(std::array::from_fn(row))
    }

    fn len(&self) -> usize {
        self.0[0][0].len()
    }

    fn equalize_lengths(&mut self) {
        let entries = self.0.as_flattened_mut();
        let len = entries.iter().fold(1, |len, e| len.max(trim(e).len()));
        entries.iter_mut().for_each(|entry| resize(entry, len));
    }

    /// `M = M * steps`.
    pub(super) fn append_word(&mut self, steps: WordMatrix) {
        let carries = self.0.each_mut().map(|[u, v]| steps.extend_row(u, v));
        if carries != [[0; 2]; ROWS] {
            let len = self.len();
            for (entry, &carry) in self
                .0
                .as_flattened_mut()
                .iter_mut()
                .zip(carries.as_flattened())
            {
                resize(entry, len + 1);
                entry[len] = carry;
            }
        }
    }

    /// Records that operand number `reduced` lost `quotient` times the other.
    pub(super) fn append_quotient(&mut self, reduced: usize, quotient: &[u64]) {
        for row in &mut self.0 {
            row[1 - reduced] = add(&row[1 - reduced], &mul(&row[reduced], quotient));
        }
        self.equalize_lengths();
    }

    /// `M = M * steps`.
    pub(super) fn append(&mut self, steps: &Matrix) {
        let rows = self.0.each_ref().map(|[u, v]| [&u[..], &v[..]]);
        let columns = [0, 1].map(|column| [&steps.0[0][column][..], &steps.0[1][column]]);
        self.0 = sums_of_products(rows, columns);
        self.equalize_lengths();
    }
}

impl Matrix {
    /// Finishes `(a, b) = M^-1 (a, b)`, given that all but the `low` lowest limbs have been reduced.
    ///
    /// Those of `b` are complemented, to `B^low - 1` less them, so that no product is subtracted.
    pub(super) fn reduce_low(&self, a: &mut [u64], b: &mut [u64], low: usize) {
        let [[m00, m01], [m10, m11]] = &self.0;
        b[..low].iter_mut().for_each(|limb| *limb = !*limb);
        let [[gain], [loss]] = sums_of_products([[m11, m01], [m10, m00]], [[&a[..low], &b[..low]]]);
        // The results fit, so whatever is carried or borrowed on the way cancels.
        let len = a.len().min(gain.len());
        a[..low].copy_from_slice(&gain[..low]);
        add_assign(&mut a[low..], &gain[low..len]);
        add_assign(a, m01);
        sub_assign(&mut a[low..], m01);
        b[..low].fill(0);
        add_assign(&mut b[low..], m00);
        sub_assign(b, &loss[..len]);
        sub_assign(b, m00);
    }
}
