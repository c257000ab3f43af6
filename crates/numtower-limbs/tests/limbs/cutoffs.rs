//! Ways to reach every algorithm that is chosen by a [`Cutoff`].

use crate::support::on_each_kernel;
use numtower_limbs::Kernel;
use numtower_limbs::tuning::Cutoff;
use std::collections::BTreeSet;

/// Runs `check` under each kernel, and then with cutoffs so low that short operands go through
/// several levels of every algorithm. `check` is told which.
pub fn on_each_path(check: impl Fn(&str)) {
    on_each_kernel(|kernel| check(&format!("{kernel:?}")));
    let without_newton = Cutoff::ALL
        .into_iter()
        .filter(|cutoff| !matches!(cutoff, Cutoff::NewtonDivision | Cutoff::ReusedReciprocal));
    without_newton.for_each(|cutoff| cutoff.set(Some(Cutoff::LEAST)));
    check("low cutoffs, but for Newton's");
    Cutoff::ALL
        .iter()
        .for_each(|cutoff| cutoff.set(Some(Cutoff::LEAST)));
    check("low cutoffs");
    Cutoff::ALL.iter().for_each(|cutoff| cutoff.set(None));
}

/// The lengths next to `cutoffs`, under any kernel.
pub fn around(cutoffs: &[Cutoff]) -> BTreeSet<usize> {
    let values = |cutoff: &Cutoff| {
        Kernel::available()
            .into_iter()
            .map(|kernel| cutoff.of(kernel))
            .collect::<Vec<_>>()
    };
    cutoffs
        .iter()
        .flat_map(values)
        .flat_map(|len| len - 1..=len + 1)
        .collect()
}
