//! Timing. Contestants take turns, and each keeps its fastest sample.

use std::hint::black_box;
use std::time::Instant;

/// A sample is long enough that reading the clock does not matter.
const SHORTEST_SAMPLE: f64 = 200e-6;
/// Turns go on for this many seconds...
const RACE: f64 = 0.25;
/// ...and for at least this many rounds, unless the race has already taken that many seconds.
const FEWEST_ROUNDS: (usize, f64) = (4, 3.0);

/// Runs a batch of operations a given number of times, and returns how many operations that was.
pub type Job = Box<dyn FnMut(usize) -> usize>;

/// A job that applies `operation` to each of `inputs` in turn, and drops each result.
pub fn job<I: 'static, O>(inputs: Vec<I>, operation: impl Fn(&I) -> O + 'static) -> Job {
    Box::new(move |times| {
        for _ in 0..times {
            for input in &inputs {
                black_box(&operation(black_box(input)));
            }
        }
        times * inputs.len()
    })
}

#[derive(Clone, Copy)]
pub enum Clock {
    /// This thread's CPU time, in user and kernel code.
    Thread,
    Wall,
}

impl Clock {
    fn now(self) -> f64 {
        let id = match self {
            Self::Thread => libc::CLOCK_THREAD_CPUTIME_ID,
            Self::Wall => libc::CLOCK_MONOTONIC,
        };
        let mut time = libc::timespec {
            tv_sec: 0,
            tv_nsec: 0,
        };
        // SAFETY: `time` is valid for writing.
        unsafe { libc::clock_gettime(id, &mut time) };
        time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
    }
}

/// The seconds that one operation of each job takes, or `None` where there is no job.
pub fn race(clock: Clock, jobs: impl IntoIterator<Item = Option<Job>>) -> Vec<Option<f64>> {
    let mut jobs: Vec<_> = jobs
        .into_iter()
        .map(|job| job.map(|job| (job, 1, f64::INFINITY)))
        .collect();
    let start = Instant::now();
    for round in 1.. {
        for (job, times, best) in jobs.iter_mut().flatten() {
            loop {
                let before = clock.now();
                let operations = job(*times);
                let elapsed = clock.now() - before;
                if elapsed >= SHORTEST_SAMPLE {
                    *best = best.min(elapsed / operations as f64);
                    break;
                }
                *times *= 2;
            }
        }
        let limit = if round < FEWEST_ROUNDS.0 {
            FEWEST_ROUNDS.1
        } else {
            RACE
        };
        if start.elapsed().as_secs_f64() > limit {
            break;
        }
    }
    jobs.into_iter()
        .map(|job| job.map(|(_, _, best)| best))
        .collect()
}
