//! Tables of the roots of unity that split `y^n - 1` in halves again and again.
//!
//! Node 0 is `y^n - 1`. Node `j` is `y^n - w[j]^2`, and splits into node `2 j`, `y^(n/2) - w[j]`,
//! and node `2 j + 1`, `y^(n/2) + w[j]`. The roots do not depend on `n`, and every pass reads them
//! in order.

use super::field::{Constant, Field};
use super::prime::{MAX_PRIMES, Montgomery, Prime};
use crate::buffer::zeroed;
use crate::threads::Team;
use std::borrow::Cow;
use std::sync::OnceLock;

/// Tables with fewer than `2^KEPT_SIZES` roots are kept for the life of the process, which comes
/// to at most 1 MiB for each prime. Longer ones cost little beside their products.
const KEPT_SIZES: usize = 16;

/// Roots that one task computes.
const RUN: usize = 1024;

/// One kernel's tables, by prime and size.
pub(super) struct RootCache([[OnceLock<Vec<u64>>; KEPT_SIZES]; MAX_PRIMES]);

impl RootCache {
    pub(super) const fn new() -> Self {
        Self([const { [const { OnceLock::new() }; KEPT_SIZES] }; MAX_PRIMES])
    }
}

/// The first few of the roots `w[j]`.
pub(super) struct Roots(Cow<'static, [u64]>);

impl Roots {
    /// The first `count` roots, a power of two.
    pub(super) fn new<F: Field>(prime: &Prime, count: usize, team: &Team) -> Self {
        let Some(kept) = F::root_cache().0[prime.index].get(count.ilog2() as usize) else {
            return Self(Cow::Owned(compute::<F>(prime, count, team)));
        };
        // Alone, since a thread that waits for the pool may be given a task that needs this table.
        Self(Cow::Borrowed(
            kept.get_or_init(|| compute::<F>(prime, count, &Team::Solo)),
        ))
    }

    pub(super) fn as_slice(&self) -> &[Constant] {
        self.0.as_chunks().0
    }
}

/// `w[j]` is the product of one root for each bit of `j`.
fn root(prime: &Prime, j: usize) -> Montgomery {
    let [one, _, for_bits @ ..] = &prime.binary_roots;
    let factors = for_bits
        .iter()
        .enumerate()
        .filter(|(bit, _)| j >> bit & 1 == 1);
    factors.fold(*one, |product, (_, &factor)| {
        prime.modulus.mul(product, factor)
    })
}

fn compute<F: Field>(prime: &Prime, count: usize, team: &Team) -> Vec<u64> {
    let modulus = prime.modulus;
    let mut first_run = vec![root(prime, 0)];
    while first_run.len() < count.min(RUN) {
        let (len, factor) = (first_run.len(), root(prime, first_run.len()));
        first_run.extend_from_within(..);
        first_run[len..]
            .iter_mut()
            .for_each(|w| *w = modulus.mul(*w, factor));
    }
    let mut table = zeroed(2 * count);
    let runs = table.as_chunks_mut().0.chunks_mut(RUN).enumerate();
    team.for_each(runs, |(index, run)| {
        let factor = root(prime, index * RUN);
        for (constant, &w) in run.iter_mut().zip(&first_run) {
            *constant = F::constant(modulus, modulus.mul(w, factor));
        }
    });
    table
}
