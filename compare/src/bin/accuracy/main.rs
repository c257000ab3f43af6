//! Checks numtower's elementary functions, conversion, reading and special functions against MPFR and MPC.

mod complex;
mod conversion;
mod exact;
mod real;
mod sample;
mod special;
mod verdict;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use sample::Sampler;
use verdict::Tally;

const USAGE: &str = "usage: accuracy [COUNT] [--seed N] [--cases DIRECTORY] [NAME...]

Checks COUNT arguments (a million by default) for each function whose name contains a NAME.
With --cases, checks the real functions on the files DIRECTORY/FUNCTION.wc instead, which hold
the arguments of one call to a line, as hexadecimal floats.

NUMTOWER_KERNEL=portable checks the code for processors without fused multiply-add.";

/// One function, and a way to try it on a fresh argument.
struct Check {
    name: String,
    trial: Box<dyn Fn(&mut Sampler, &mut Tally)>,
}

impl Check {
    fn new(name: String, trial: impl Fn(&mut Sampler, &mut Tally) + 'static) -> Self {
        Self {
            name,
            trial: Box::new(trial),
        }
    }
}

struct Options {
    count: u64,
    seed: u64,
    cases: Option<PathBuf>,
    names: Vec<String>,
}

fn parse_options() -> Option<Options> {
    let mut options = Options {
        count: 1_000_000,
        seed: 1,
        cases: None,
        names: Vec::new(),
    };
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--seed" => options.seed = arguments.next()?.parse().ok()?,
            "--cases" => options.cases = Some(arguments.next()?.into()),
            flag if flag.starts_with('-') => return None,
            _ => match argument.parse() {
                Ok(count) => options.count = count,
                Err(_) => options.names.push(argument),
            },
        }
    }
    Some(options)
}

/// Runs one function's trials, prints its row of the table, and says whether it passed.
fn report(name: &str, trials: impl FnOnce(&mut Tally)) -> bool {
    let (mut tally, start) = (Tally::default(), Instant::now());
    trials(&mut tally);
    println!(
        "| {name} | {tally} | {:.0} |",
        start.elapsed().as_secs_f64()
    );
    tally.passed()
}

fn main() -> ExitCode {
    let Some(options) = parse_options() else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let chosen = |name: &str| {
        options.names.is_empty() || options.names.iter().any(|part| name.contains(part))
    };
    println!("| function | arguments | not nearest | worst error, ulp | seconds |");
    println!("| --- | --- | --- | --- | --- |");
    let mut outcomes = Vec::new();
    if let Some(directory) = &options.cases {
        for function in real::FUNCTIONS
            .iter()
            .filter(|function| chosen(function.name))
        {
            let path = directory.join(function.name).with_extension("wc");
            match std::fs::read_to_string(&path) {
                Ok(text) => outcomes.push(report(function.name, |tally| {
                    function.check_listed(&text, tally)
                })),
                Err(error) => eprintln!("skipping {}: {error}", path.display()),
            }
        }
    } else {
        let checks = [
            real::checks(),
            conversion::checks(),
            complex::checks(),
            exact::checks(),
            special::checks(),
        ];
        for check in checks.iter().flatten().filter(|check| chosen(&check.name)) {
            let mut sampler = Sampler::new(options.seed);
            outcomes.push(report(&check.name, |tally| {
                (0..options.count).for_each(|_| (check.trial)(&mut sampler, tally));
            }));
        }
    }
    if outcomes.is_empty() {
        eprintln!("no function was checked");
        return ExitCode::from(2);
    }
    ExitCode::from(u8::from(outcomes.contains(&false)))
}
