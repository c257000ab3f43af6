//! Times numtower beside GMP and other Rust crates, and prints the tables as Markdown.
//!
//!     cargo run --release --bin speed -- --chart ../docs/bignums.svg

mod chart;
mod growth;
mod libraries;
mod markdown;
mod measure;
mod operations;
mod products;
mod programs;
mod small;
mod sweep;
mod theory;

use clap::Parser;
use numtower_limbs::Kernel;
use operations::OPERATIONS;
use std::path::PathBuf;
use std::process::ExitCode;
use sweep::Sweep;

/// The tables that follow those of the operations.
const SECTIONS: [(&str, fn()); 6] = [
    ("programs", programs::print),
    ("kernels", products::print_kernels),
    ("threads", products::print_threads),
    ("memory", products::print_memory),
    ("small", small::print),
    ("growth", growth::print),
];

/// Times numtower beside GMP and other Rust crates, and prints the tables as Markdown.
#[derive(Parser)]
struct Options {
    /// Measure only what has one of these in its name: an operation such as "gcd" or "decimal", or
    /// "programs", "kernels", "threads", "memory", "small", "growth" or "theory" (or a row of that,
    /// such as "theory: factorial")
    filters: Vec<String>,
    /// The sizes at which to time the operations
    #[arg(long, value_delimiter = ',', default_values_t = sweep::SIZES, value_parser = size)]
    limbs: Vec<usize>,
    /// Leave out the sizes in "theory" at which GMP takes over a few milliseconds
    #[arg(long)]
    quick: bool,
    /// Also draw the operations in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    #[arg(long = products::PEAK_OPTION, hide = true, value_parser = size)]
    peak_of: Option<usize>,
}

fn size(text: &str) -> Result<usize, &'static str> {
    let limbs = text
        .parse()
        .ok()
        .filter(|limbs| (1..=10_000_000).contains(limbs));
    limbs.ok_or("a size is from 1 to 10000000 limbs")
}

fn print_setting() {
    use gmp_mpfr_sys::gmp::{CFLAGS, VERSION, VERSION_MINOR, VERSION_PATCHLEVEL};
    // SAFETY: it is a string constant.
    let flags = unsafe { std::ffi::CStr::from_ptr(CFLAGS) };
    let cpus = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpus
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    println!(
        "{}, {:?} kernel; GMP {VERSION}.{VERSION_MINOR}.{VERSION_PATCHLEVEL}, built with {flags:?}. \
         Libraries take turns, on one thread unless stated, and each keeps its fastest sample.\n",
        model.map_or("Unknown CPU", |(_, name)| name),
        Kernel::current(),
    );
}

fn main() -> ExitCode {
    let options = Options::parse();
    numtower_limbs::set_threads(1);
    if let Some(len) = options.peak_of {
        products::peak_of(len).inspect(|ratio| println!("{ratio}"));
        return ExitCode::SUCCESS;
    }
    let filters = &options.filters;
    let is_wanted = |name: &str| filters.is_empty() || filters.iter().any(|f| name.contains(f));
    let operations: Vec<_> = OPERATIONS
        .into_iter()
        .filter(|entry| is_wanted(entry.1))
        .collect();
    let sections: Vec<_> = SECTIONS
        .into_iter()
        .filter(|entry| is_wanted(entry.0))
        .collect();
    let theory: Vec<_> = theory::ROWS
        .iter()
        .filter(|row| is_wanted(&format!("theory: {}", row.name)))
        .collect();
    if operations.is_empty() && sections.is_empty() && theory.is_empty() {
        eprintln!("nothing has {filters:?} in its name; see --help");
        return ExitCode::from(2);
    }
    print_setting();
    let announced = operations
        .into_iter()
        .inspect(|entry| eprintln!("timing {}", entry.1));
    let sweeps: Vec<_> = announced
        .map(|entry| Sweep::run(entry, &options.limbs))
        .collect();
    if !sweeps.is_empty() {
        sweep::print(&sweeps, &options.limbs);
    }
    sections.into_iter().for_each(|(_, print)| print());
    if !theory.is_empty() {
        theory::print(&theory, options.quick);
    }
    if let Some(path) = &options.chart
        && let Err(error) = std::fs::write(path, chart::svg(&sweeps))
    {
        eprintln!("cannot write {}: {error}", path.display());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
