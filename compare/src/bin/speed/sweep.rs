//! Each operation at each size, beside every other library.

use crate::libraries::names;
use crate::markdown::{Table, duration, ratio};
use crate::measure::{Clock, race};
use crate::operations::{OPERANDS, Operation, contestants};
use std::ops::RangeInclusive;

pub const SIZES: [usize; 15] = [
    2, 3, 4, 8, 12, 16, 30, 50, 100, 200, 300, 1000, 3000, 10_000, 40_000,
];
const BANDS: [RangeInclusive<usize>; 3] = [2..=31, 32..=255, 256..=10_000_000];

/// A rival sits out once it would take about this many seconds for one operation.
const PATIENCE: f64 = 3.0;

pub struct Sweep {
    pub name: &'static str,
    /// For each size, each library's seconds.
    seconds: Vec<(usize, Vec<Option<f64>>)>,
}

impl Sweep {
    pub fn run((operation, name): (Operation, &'static str), sizes: &[usize]) -> Self {
        let mut sweep = Self {
            name,
            seconds: Vec::new(),
        };
        for &len in sizes {
            let jobs = contestants()
                .into_iter()
                .enumerate()
                .map(|(library, prepare)| {
                    (library < 2 || sweep.is_bearable(library, len))
                        .then(|| prepare(operation, len))
                });
            let seconds = race(Clock::Thread, jobs);
            sweep.seconds.push((len, seconds));
        }
        sweep
    }

    /// Guesses from the previous size, supposing that the cost is a little short of quadratic.
    fn is_bearable(&self, library: usize, len: usize) -> bool {
        self.seconds.last().is_none_or(|(previous, seconds)| {
            let growth = (len as f64 / *previous as f64).powf(1.6);
            seconds[library].is_some_and(|seconds| seconds * growth < PATIENCE)
        })
    }

    /// Each size, and the time of `library` over GMP's if it was measured.
    pub fn ratios(&self, library: usize) -> impl Iterator<Item = (usize, Option<f64>)> {
        let over_gmp = move |seconds: &[Option<f64>]| Some(seconds[library]? / seconds[0]?);
        self.seconds
            .iter()
            .map(move |(len, seconds)| (*len, over_gmp(seconds)))
    }

    fn band_cell(&self, band: usize) -> String {
        let within = self.ratios(1).filter(|(len, _)| BANDS[band].contains(len));
        let ratios: Vec<f64> = within.filter_map(|(_, ratio)| ratio).collect();
        let Some(worst) = ratios.iter().copied().reduce(f64::max) else {
            return ratio(None);
        };
        let best = ratios.into_iter().fold(worst, f64::min);
        format!("{best:.2} to {worst:.2}")
    }
}

pub fn print(sweeps: &[Sweep], sizes: &[usize]) {
    let bands = BANDS.map(|band| format!("from {} limbs", band.start()));
    let mut summary = Table::new(
        "Time over GMP's: best and worst in each band",
        "operation",
        bands,
    );
    for sweep in sweeps {
        summary.row(
            sweep.name,
            (0..BANDS.len()).map(|band| sweep.band_cell(band)),
        );
    }
    println!("{summary}\n{OPERANDS}\n");

    let mut detail = Table::new("GMP's time, and each library's over it", "limbs", sizes);
    for sweep in sweeps {
        let gmp = sweep
            .seconds
            .iter()
            .map(|(_, seconds)| duration(seconds[0]));
        detail.row(format!("**{}**, GMP", sweep.name), gmp);
        for (library, name) in names().into_iter().enumerate().skip(1) {
            detail.row(name, sweep.ratios(library).map(|(_, value)| ratio(value)));
        }
    }
    println!("{detail}\nA dash marks a size at which one operation would have taken seconds.\n");
}
