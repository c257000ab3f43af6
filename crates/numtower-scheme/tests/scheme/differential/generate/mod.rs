//! Makes a trial from a seed: a program, what it must print, and a way to run it.

mod expand;
mod grammar;
mod random;

use self::random::Random;
use super::datum::{Datum, Program, read};
use super::mode::{Mode, Switch};
use super::oracle::{self, Record};

/// What a program mostly computes with. `words` are integers of about one word, as in hashing.
const THEMES: [&str; 11] = [
    "integers",
    "integers",
    "words",
    "words",
    "limbs",
    "fractions",
    "fixnums",
    "reals",
    "reals",
    "flonums",
    "numbers",
];
/// Topics that go wrong together. A program has most of one family, and a few others. What it lacks
/// matters too: the compiler does more for one that has no `eval`, no `call/cc` or no assignment.
const FAMILIES: [&[&str]; 6] = [
    &["redefinition", "reentry", "mutation"],
    &["redefinition", "eval", "mutation"],
    &["reentry", "winding", "exceptions", "escapes", "parameters"],
    &["closures", "lists", "values"],
    &["vectors", "indices"],
    &["records", "tables", "strings"],
];
/// The multiples of this are seeds of programs with no topic, and more arithmetic instead.
pub const ARITHMETIC_PERIOD: u64 = 6;
const MOST_STEPS: u64 = 60_000;
/// For a program that must get hot at the usual thresholds.
pub const MOST_STEPS_WHEN_LONG: u64 = 800_000;

pub struct Trial {
    pub program: Program,
    pub expected: Record,
    pub mode: Mode,
}

fn features(seed: u64, random: &mut Random, mode: &Mode) -> Vec<&'static str> {
    let mut features = vec![random.pick(&THEMES)];
    if seed.is_multiple_of(ARITHMETIC_PERIOD) {
        features.push("arithmetic");
    } else {
        let (family, rarity) = (random.pick(&FAMILIES), random.pick(&[3, 8, 20]));
        features.extend(family.iter().filter(|_| !random.one_in(5)));
        features.extend(FAMILIES.concat().iter().filter(|_| random.one_in(rarity)));
    }
    if !mode.has(Switch::SingleProgram) && !random.one_in(3) {
        features.push("repl");
    }
    features
}

pub fn trial(seed: u64) -> Trial {
    let mut random = Random::new(Random::new(seed).word());
    // Apart, so that another switch leaves each seed its program.
    let mut switches = Random::new(random.word());
    let mode = Mode::random(|count| switches.one_in(count));
    let mut features = features(seed, &mut random, &mode);
    let mut most_steps = MOST_STEPS;
    if mode.has(Switch::UsualThresholds) {
        features.push("long");
        most_steps = MOST_STEPS_WHEN_LONG;
    }
    let mut refusals = Vec::new();
    while refusals.len() < 100 {
        let program = with_support(&expand::program(&mut random, &features));
        match oracle::run(&program, most_steps) {
            Ok(expected) => {
                return Trial {
                    program,
                    expected,
                    mode,
                };
            }
            Err(refusal) => refusals.push(refusal),
        }
    }
    panic!("seed {seed} has no fair program with {features:?}: {refusals:?}");
}

/// The forms of `text`, after those of `support.scm` that they need.
fn with_support(text: &str) -> Program {
    let mut text = text.to_owned();
    for definition in read(include_str!("support.scm")).iter().rev() {
        let target = &definition.items()[1];
        let name = target.items().first().unwrap_or(target);
        if Datum::atom(name).is_some_and(|name| text.contains(name)) {
            text = format!("{definition} {text}");
        }
    }
    Program(read(&text))
}
