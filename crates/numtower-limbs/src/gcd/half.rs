//! Möller's half-gcd: the steps that halve two operands come from two recursive calls on their top
//! limbs. It costs `O(M(n) log n)`.
//!
//! Steps never take an operand of `n` limbs below `B^(n/2 + 1)`, so the matrix is shorter than what
//! is left of the operands, and by the fact in [`super::lehmer`] is valid whatever limbs follow.

use super::common_len;
use super::lehmer::WordMatrix;
use super::matrix::Matrix;
use crate::cutoffs::Cutoff;
use crate::linear::{add_word_assign, sub_word_assign};
use crate::{checkpoint, cmp, div_rem, trim};

/// Reduces `a` and `b` by the steps that halve their limbs above the `low` lowest.
/// `None` if there is no such step.
pub(super) fn reduce_by_top(a: &mut [u64], b: &mut [u64], low: usize) -> Option<Matrix> {
    let n = common_len(a, b);
    let (a, b) = (&mut a[..n], &mut b[..n]);
    let steps = halve(&mut a[low..], &mut b[low..])?;
    steps.reduce_low(a, b, low);
    Some(steps)
}

fn halve(a: &mut [u64], b: &mut [u64]) -> Option<Matrix> {
    let n = a.len();
    let floor = n / 2 + 1;
    if trim(a).len().min(trim(b).len()) <= floor {
        return None;
    }
    checkpoint();
    let mut steps = None;
    if n >= Cutoff::RecursiveHalfGcd.get() {
        steps = reduce_by_top(a, b, n / 2);
        while common_len(a, b) > 3 * n / 4 + 2 {
            if !step(a, b, floor, &mut steps) {
                return steps;
            }
        }
        let len = common_len(a, b);
        if len > floor + 2
            && let Some(more) = reduce_by_top(a, b, 2 * floor + 1 - len)
        {
            match &mut steps {
                Some(steps) => steps.append(&more),
                None => steps = Some(more),
            }
        }
    }
    while step(a, b, floor, &mut steps) {}
    steps
}

/// Takes a Lehmer step or a division that leaves both operands at least `B^floor`, if it can.
fn step(a: &mut [u64], b: &mut [u64], floor: usize, steps: &mut Option<Matrix>) -> bool {
    let n = common_len(a, b);
    let (a, b) = (&mut a[..n], &mut b[..n]);
    let identity = || Matrix::identity(floor);
    let is_last_limb = n == floor + 1;
    let shift = if is_last_limb {
        0
    } else {
        (a[n - 1] | b[n - 1]).leading_zeros()
    };
    if let Some(word) = WordMatrix::for_top(a, b, shift) {
        word.reduce(a, b);
        steps.get_or_insert_with(identity).append_word(word);
        return !is_last_limb;
    }
    if is_last_limb {
        return false;
    }
    let (reduced, larger, smaller) = if cmp(a, b).is_ge() {
        (0, a, b)
    } else {
        (1, b, a)
    };
    sub_word_assign(&mut larger[floor..], 1);
    let (quotient, remainder) = div_rem(larger, smaller);
    larger[..remainder.len()].copy_from_slice(&remainder);
    larger[remainder.len()..].fill(0);
    add_word_assign(&mut larger[floor..], 1);
    if !quotient.is_empty() {
        steps
            .get_or_insert_with(identity)
            .append_quotient(reduced, &quotient);
    }
    !quotient.is_empty()
}
