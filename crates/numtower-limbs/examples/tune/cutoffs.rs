//! Finds the cutoffs of division, gcd and radix conversion, by trying values across a range.

use crate::operand;
use numtower_limbs::tuning::Cutoff;
use numtower_limbs::{Kernel, div_rem, from_radix, gcd, pow_mod, to_radix, with_kernel};
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 7;
/// How many values are tried, and how many lengths each is tried on.
const STEPS: u32 = 12;

/// The least and greatest values worth trying.
fn range(cutoff: Cutoff) -> (usize, usize) {
    match cutoff {
        Cutoff::RecursiveDivision | Cutoff::LehmerGcd | Cutoff::SplitWriting => {
            (Cutoff::LEAST, 150)
        }
        Cutoff::ReductionByProducts => (30, 200),
        Cutoff::RecursiveHalfGcd | Cutoff::SplitReading => (20, 600),
        Cutoff::NewtonReciprocal | Cutoff::HalfGcd => (30, 1500),
        Cutoff::ReusedReciprocal => (30, 3000),
        Cutoff::NewtonDivision => (100, 6000),
    }
}

/// Work in which `cutoff` chooses the algorithm for `len` limbs.
fn workload(cutoff: Cutoff, len: usize) -> Box<dyn Fn()> {
    let (a_len, b_len) = match cutoff {
        Cutoff::ReusedReciprocal => (6 * len, len),
        Cutoff::NewtonReciprocal => (4 * len, 2 * len),
        Cutoff::RecursiveDivision | Cutoff::NewtonDivision => (2 * len, len),
        Cutoff::RecursiveHalfGcd => (3 * len, 3 * len),
        _ => (len, len),
    };
    let (a, b) = (operand(a_len, 1), operand(b_len, 2));
    let digits = to_radix(&b, 10).into_bytes();
    match cutoff {
        Cutoff::RecursiveHalfGcd | Cutoff::HalfGcd | Cutoff::LehmerGcd => {
            Box::new(move || drop(black_box(gcd(&a, &b))))
        }
        Cutoff::ReductionByProducts => Box::new(move || drop(black_box(pow_mod(&a, &a[..4], &b)))),
        Cutoff::SplitWriting => Box::new(move || drop(black_box(to_radix(&a, 10)))),
        Cutoff::SplitReading => Box::new(move || drop(black_box(from_radix(&digits, 10)))),
        _ => Box::new(move || drop(black_box(div_rem(&a, &b)))),
    }
}

/// The value with the least geometric mean of times over the lengths.
fn best(cutoff: Cutoff) -> usize {
    let (least, greatest) = range(cutoff);
    let growth = (greatest as f64 / least as f64).powf(1.0 / f64::from(STEPS));
    let at = |step: f64| (least as f64 * growth.powf(step)) as usize;
    let mut scores: Vec<_> = (0..=STEPS).map(|step| (at(step.into()), 0.0)).collect();
    // Otherwise the shorter reciprocals would never be asked for.
    Cutoff::NewtonDivision.set((cutoff == Cutoff::NewtonReciprocal).then_some(least));
    for step in 0..STEPS {
        let work = workload(cutoff, at(f64::from(step) + 0.5));
        let mut times = vec![f64::INFINITY; scores.len()];
        for _ in 0..ROUNDS {
            for (time, &(value, _)) in times.iter_mut().zip(&scores) {
                cutoff.set(Some(value));
                let start = Instant::now();
                work();
                *time = time.min(start.elapsed().as_secs_f64());
            }
        }
        for ((_, score), time) in scores.iter_mut().zip(times) {
            *score += time.ln();
        }
    }
    cutoff.set(None);
    scores.sort_by(|a, b| a.1.total_cmp(&b.1));
    scores[0].0
}

/// Prints the rows of `Cutoff::of` in `src/cutoffs.rs`.
pub fn print() {
    for cutoff in Cutoff::ALL {
        let on = |kernel| with_kernel(kernel, || best(cutoff));
        let row: Vec<usize> = Kernel::available().into_iter().map(on).collect();
        println!("Self::{cutoff:?} => {row:?},");
    }
}
