//! Finds the length from which each method of multiplication is the fastest on this machine.
//!
//!     cargo run --release -p numtower-limbs --example tune
//!
//! It prints the rows of `Thresholds::of` in `src/mul/method.rs`. The parts of a split product go
//! by the thresholds compiled in, so after a large change, paste the rows and run it again.
//! Then it prints the rows of `Cutoff::of` in `src/cutoffs.rs`, to which the same applies.

mod cutoffs;

use numtower_limbs::tuning::{Method, NEVER, mul_by};
use numtower_limbs::{Kernel, with_kernel};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// In the order of the thresholds, after the method that they all must beat.
const METHODS: [Method; 6] = [
    Method::Schoolbook,
    Method::VectorSchoolbook,
    Method::Karatsuba,
    Method::Toom3,
    Method::Toom4,
    Method::Transform,
];
const LONGEST: usize = 3000;
/// Short samples taken in turn, so that the least of them is seldom disturbed.
const SAMPLE: Duration = Duration::from_micros(20);
const ROUNDS: usize = 25;

/// The seconds that each method takes at one length, or infinity if it does not accept it.
type Times = [f64; METHODS.len()];

fn operand(len: usize, seed: u64) -> Vec<u64> {
    let mut random = SplitMix64::seed_from_u64(seed);
    (0..len).map(|_| random.next_u64() | 1).collect()
}

fn sample(method: Method, a: &[u64], b: &[u64]) -> f64 {
    if mul_by(method, a, b).is_none() {
        return f64::INFINITY;
    }
    let mut count = 1;
    loop {
        let start = Instant::now();
        for _ in 0..count {
            black_box(mul_by(method, black_box(a), black_box(b)));
        }
        let elapsed = start.elapsed();
        if elapsed >= SAMPLE {
            return elapsed.as_secs_f64() / f64::from(count);
        }
        count *= 2;
    }
}

fn race(len: usize, square: bool) -> Times {
    let (a, other) = (operand(len, 1), operand(len, 2));
    let b = if square { &a } else { &other };
    let mut best = [f64::INFINITY; METHODS.len()];
    for _ in 0..ROUNDS {
        for (best, method) in best.iter_mut().zip(METHODS) {
            // Far beyond any threshold, plain schoolbook would only slow the run.
            if method != Method::Schoolbook || len < LONGEST / 10 {
                *best = best.min(sample(method, &a, b));
            }
        }
    }
    best
}

/// The length from which method `index` saves the most over the best of those before it. Summing
/// the savings over all longer lengths is steadier than taking the first length at which it wins.
fn threshold(races: &[(usize, Times)], index: usize) -> usize {
    let (mut saving, mut most, mut best) = (0.0, 0.0, NEVER);
    for (len, times) in races.iter().rev() {
        let rival = times[..index].iter().copied().fold(f64::INFINITY, f64::min);
        if rival.is_finite() && times[index].is_finite() {
            saving += (rival / times[index]).ln();
            if saving > most {
                (most, best) = (saving, *len);
            }
        }
    }
    best
}

fn main() {
    let lens = std::iter::successors(Some(4), |&len| Some(len + usize::max(1, len / 20)));
    let lens: Vec<usize> = lens.take_while(|&len| len <= LONGEST).collect();
    for kernel in Kernel::available() {
        for square in [false, true] {
            let measure = |&len: &usize| (len, with_kernel(kernel, || race(len, square)));
            let races: Vec<_> = lens.iter().map(measure).collect();
            let row = (1..METHODS.len()).map(|index| match threshold(&races, index) {
                NEVER => "NEVER".to_string(),
                len => len.to_string(),
            });
            let row = row.collect::<Vec<_>>().join(", ");
            println!("(Kernel::{kernel:?}, {square}) => [{row}],");
        }
    }
    cutoffs::print();
}
