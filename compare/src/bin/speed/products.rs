//! Products with a slower kernel or two threads, and their memory.

use crate::libraries::{Gmp, Library, Numtower};
use crate::markdown::{Table, ratio};
use crate::measure::{Clock, Job, race};
use crate::operations::{Operation, prepare};
use numtower_compare::operands::Operands;
use numtower_limbs::{Kernel, set_threads, with_kernel};
use std::process::Command;

/// The hidden option with which this program measures memory in a fresh process.
pub const PEAK_OPTION: &str = "peak-of";

/// The first job's time over the second's.
pub fn time_ratio(clock: Clock, first: Job, second: Job) -> f64 {
    match race(clock, [Some(first), Some(second)])[..] {
        [Some(first), Some(second)] => first / second,
        _ => unreachable!("both jobs ran"),
    }
}

fn print_forced<Rival: Library>(kernel: Kernel, sizes: &[usize]) {
    if !Kernel::available().contains(&kernel) {
        return println!("This CPU cannot run the {kernel:?} kernel.\n");
    }
    let title = format!(
        "Forced to the {kernel:?} kernel: time over {}'s",
        Rival::NAME
    );
    let mut table = Table::new(&title, "limbs", sizes);
    for (name, operation) in [
        ("multiply", Operation::Multiply),
        ("square", Operation::Square),
    ] {
        let cell = |&len| {
            let jobs = (
                prepare::<Numtower>(operation, len),
                prepare::<Rival>(operation, len),
            );
            ratio(with_kernel(kernel, || {
                time_ratio(Clock::Thread, jobs.0, jobs.1)
            }))
        };
        table.row(name, sizes.iter().map(cell));
    }
    println!("{table}");
}

pub fn print_kernels() {
    print_forced::<Gmp>(Kernel::Avx2, &[2000, 4000, 16_000, 100_000, 1_000_000]);
    #[cfg(feature = "rivals")]
    print_forced::<crate::libraries::Dashu>(
        Kernel::Portable,
        &[4, 16, 64, 256, 1000, 4000, 16_000, 100_000, 1_000_000],
    );
}

pub fn print_threads() {
    let sizes = [100_000, 300_000, 1_000_000];
    // Changing the count restarts the pool, so each turn is a whole race of its own.
    let turn = |count, len| {
        set_threads(count);
        let product = prepare::<Numtower>(Operation::Multiply, len);
        race(Clock::Wall, [Some(product)])[0].unwrap_or(f64::INFINITY)
    };
    let speedup = |len| {
        let turns: Vec<_> = (0..4).map(|_| [turn(1, len), turn(2, len)]).collect();
        let fastest = |index: usize| {
            turns
                .iter()
                .map(|times| times[index])
                .fold(f64::INFINITY, f64::min)
        };
        fastest(0) / fastest(1)
    };
    let mut table = Table::new("Two threads: speed over one thread's", "limbs", sizes);
    table.row("multiply", sizes.map(|len| ratio(speedup(len))));
    set_threads(1);
    println!("{table}");
}

pub fn print_memory() {
    let sizes = [100_000, 140_000, 300_000, 600_000, 1_000_000];
    let peak = |len: usize| {
        let mut child = Command::new(std::env::current_exe().ok()?);
        let output = child.arg(format!("--{PEAK_OPTION}={len}")).output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        Some(ratio(text.trim().parse::<f64>().ok()?))
    };
    let mut table = Table::new("Peak memory over the size of the result", "limbs", sizes);
    table.row(
        "multiply",
        sizes.map(|len| peak(len).unwrap_or("not measured".into())),
    );
    println!("{table}\nThis is the growth of a fresh process's resident set, less the operands.\n");
}

/// The peak memory of one product, result included, over the result's size. It needs Linux.
pub fn peak_of(len: usize) -> Option<f64> {
    let status_bytes = |field: &str| -> Option<f64> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix(field))?;
        Some(1024.0 * line.trim_end_matches("kB").trim().parse::<f64>().ok()?)
    };
    let mut operands = Operands::new(1);
    let before = status_bytes("VmRSS:")?;
    let [a, b] = [(); 2].map(|()| Numtower::int(&operands.uniform(len)));
    std::hint::black_box(&a * &b);
    let result_bytes = 16.0 * len as f64;
    Some((status_bytes("VmHWM:")? - before - result_bytes) / result_bytes)
}
