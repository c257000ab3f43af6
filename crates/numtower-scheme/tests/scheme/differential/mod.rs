//! Random arithmetic programs give the same results, to the bit and errors included, from the
//! `numtower` crate, from unoptimised code and from optimised code.
//!
//! `NUMTOWER_SEEDS=FIRST..END` runs other programs than the usual ones.

mod generate;
mod operations;
mod program;

use numtower::Number;
use numtower_scheme::{Builder, Engine};

use self::program::{Failure, Program};
use crate::support::Captured;

/// Keeps repeated squaring quick, and makes the size limit one of the errors that must agree.
const MAX_BITS: u64 = 1024;
const SEEDS: u64 = 60;

fn seeds() -> std::ops::Range<u64> {
    let given = std::env::var("NUMTOWER_SEEDS").ok();
    let ends = given.as_deref().and_then(|range| range.split_once(".."));
    ends.map_or(0..SEEDS, |(first, end)| {
        first.parse().unwrap()..end.parse().unwrap()
    })
}

fn written(result: &Result<Number, Failure>) -> String {
    match result {
        Ok(number) => number.to_string(),
        Err(Failure::Assertion) => "assertion".to_owned(),
        Err(Failure::Restriction) => "restriction".to_owned(),
    }
}

fn check(seed: u64, mode: &str, builder: Builder, program: &Program) {
    let (output, source) = (Captured::default(), program.to_string());
    let mut engine = builder
        .max_bits(MAX_BITS)
        .output(output.clone())
        .build()
        .unwrap();
    engine
        .run(source.as_str())
        .unwrap_or_else(|error| panic!("seed {seed}, {mode}: {error}\n{source}"));
    let output = output.take();
    assert_eq!(
        output.lines().count(),
        program.calls.len(),
        "seed {seed}, {mode}\n{source}"
    );
    for (index, (line, call)) in output.lines().zip(&program.calls).enumerate() {
        assert_eq!(
            line,
            written(&call.expected),
            "seed {seed}, {mode}, call {index}\n{source}"
        );
    }
}

fn program(seed: u64) -> Program {
    numtower::with_max_bits(MAX_BITS, || generate::program(seed))
}

fn optimizing() -> Builder {
    Engine::builder().optimize_eagerly(true)
}

#[test]
fn unoptimized_code_agrees_with_the_crate() {
    seeds().for_each(|seed| {
        check(
            seed,
            "unoptimised",
            Engine::builder().optimize(false),
            &program(seed),
        )
    });
}

#[test]
fn optimized_code_agrees_with_the_crate() {
    for seed in seeds() {
        let builder = optimizing()
            .single_program(seed % 2 == 0)
            .stress_collector(seed % 3 == 0);
        check(seed, "optimised", builder, &program(seed));
    }
}

#[test]
fn unsafe_mode_agrees_where_there_are_no_errors() {
    for seed in seeds().step_by(2) {
        let mut program = program(seed);
        program.calls.retain(|call| call.expected.is_ok());
        // SAFETY: the calls that give an operation an argument outside its domain have been removed.
        check(
            seed,
            "unsafe",
            unsafe { optimizing().unchecked() },
            &program,
        );
    }
}

#[test]
fn the_programs_reach_every_representation_and_both_errors() {
    let results: Vec<_> = (0..SEEDS)
        .flat_map(|seed| program(seed).calls)
        .map(|call| call.expected)
        .collect();
    let numbers = results.iter().flatten();
    let representations: std::collections::HashSet<_> = numbers
        .clone()
        .map(|number| format!("{:?}", number.representation()))
        .collect();
    assert_eq!(representations.len(), 6, "{representations:?}");
    assert!(
        results.contains(&Err(Failure::Assertion)) && results.contains(&Err(Failure::Restriction))
    );
    assert!(
        2 * numbers.count() > results.len(),
        "most calls should get to the end"
    );
}
