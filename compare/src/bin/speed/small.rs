//! What small numbers cost through `Number`.

use crate::libraries::{Gmp, Library, Numtower};
use crate::markdown::{Table, duration, ratio};
use crate::measure::{Clock, Job, job, race};
use numtower::{Error, Integer, Number};
use numtower_compare::operands::Operands;

const POOL: usize = 256;

fn nanoseconds<O>(
    pairs: &[[Number; 2]],
    operation: impl Fn(&[Number; 2]) -> O + 'static,
) -> String {
    let job: Job = job(pairs.to_vec(), operation);
    let seconds = race(Clock::Thread, [Some(job)])[0].expect("the job ran");
    ratio(seconds * 1e9)
}

/// A sum of products, three ways. None is inlined into the loop that times it.
#[inline(never)]
fn by_operators(pairs: &[[Number; 2]]) -> Number {
    let mut sum = Number::ZERO;
    for [a, b] in pairs {
        sum = &sum + &(a * b);
    }
    sum
}

#[inline(never)]
fn by_assignment(pairs: &[[Number; 2]]) -> Number {
    let mut sum = Number::ZERO;
    for [a, b] in pairs {
        sum += a * b;
    }
    sum
}

#[inline(never)]
fn by_methods(pairs: &[[Number; 2]]) -> Result<Number, Error> {
    let mut sum = Number::ZERO;
    for [a, b] in pairs {
        sum = sum.try_add(&a.try_mul(b)?)?;
    }
    Ok(sum)
}

fn print_multiply_add() {
    let columns = [
        "operators",
        "`+=`",
        "`try_` methods",
        "methods over the quicker",
    ];
    let mut table = Table::new("Nanoseconds for a multiply-add", "operands", columns);
    let kinds: [(_, fn(i64) -> Number); 3] = [
        ("fixnums", Number::from),
        ("flonums", |n| (n as f64 / 7.0).into()),
        ("ratnums", |n| Number::from(n) / 4),
    ];
    for (name, make) in kinds {
        let pairs = || {
            vec![
                (0..POOL as i64)
                    .map(|n| [make(n), make(1000 - n)])
                    .collect::<Vec<_>>(),
            ]
        };
        let jobs = [
            job(pairs(), |pairs| by_operators(pairs)),
            job(pairs(), |pairs| by_assignment(pairs)),
            job(pairs(), |pairs| by_methods(pairs)),
        ];
        let times: Vec<_> = race(Clock::Thread, jobs.map(Some))
            .into_iter()
            .flatten()
            .map(|time| time * 1e9 / POOL as f64)
            .collect();
        let ratio = ratio(times[2] / times[0].min(times[1]));
        table.row(
            name,
            times.iter().map(|time| format!("{time:.2}")).chain([ratio]),
        );
    }
    println!("{table}");
}

/// The product of `start..end` in balanced halves.
fn tree<L: Library>(start: i64, end: i64) -> L::Int {
    if end - start <= 3 {
        return L::small((start..end).product());
    }
    let middle = start.midpoint(end);
    L::mul(&tree::<L>(start, middle), &tree::<L>(middle, end))
}

fn print_factorial() {
    let jobs = [
        job(vec![100_000], |&n| (1..=n).product::<Integer>()),
        job(vec![100_000], |&n| tree::<Numtower>(1, n + 1)),
        job(vec![100_000], |&n| tree::<Gmp>(1, n + 1)),
    ];
    let columns = ["`Product`", "a balanced tree", "that tree on GMP"];
    let mut table = Table::new("A long product", "value", columns);
    let times = race(Clock::Thread, jobs.map(Some));
    table.row("100000!", times.into_iter().map(duration));
    println!("{table}");
}

pub fn print() {
    let mut operands = Operands::new(1);
    let mut pool = |make: fn(i64) -> Number| -> Vec<[Number; 2]> {
        (0..POOL)
            .map(|_| [(); 2].map(|()| make(operands.below(1 << 30) as i64)))
            .collect()
    };
    let mut table = Table::new(
        "Nanoseconds through `Number`",
        "operands",
        ["+", "-", "*", "<"],
    );
    for (name, pairs) in [
        ("fixnums", pool(Number::from)),
        ("flonums", pool(|n| (n as f64 / 7.0).into())),
    ] {
        let cells = [
            nanoseconds(&pairs, |[a, b]| a + b),
            nanoseconds(&pairs, |[a, b]| a - b),
            nanoseconds(&pairs, |[a, b]| a * b),
            nanoseconds(&pairs, |[a, b]| a < b),
        ];
        table.row(name, cells);
    }
    println!("{table}");
    print_multiply_add();
    print_factorial();
    #[cfg(feature = "rivals")]
    ratnums::print();
}

#[cfg(feature = "rivals")]
mod ratnums {
    use super::*;
    use crate::libraries::NumBigint;
    use crate::products::time_ratio;

    fn jobs<L: Library>(bits: u32) -> [Job; 2] {
        let mut operands = Operands::new(bits.into());
        let mut ratio = || L::ratio(&operands.with_bits(bits), &operands.with_bits(bits));
        let mut pool = || (0..POOL).map(|_| [ratio(), ratio()]).collect();
        [
            job(pool(), |[a, b]| L::ratio_add(a, b)),
            job(pool(), |[a, b]| L::ratio_mul(a, b)),
        ]
    }

    pub fn print() {
        let title = "Ratnums with one-word parts: speed over `BigRational`'s";
        let mut table = Table::new(title, "bits in each part", ["+", "*"]);
        for bits in [10, 30, 64] {
            let races = jobs::<NumBigint>(bits)
                .into_iter()
                .zip(jobs::<Numtower>(bits));
            let speedups = races.map(|(theirs, ours)| time_ratio(Clock::Thread, theirs, ours));
            table.row(bits, speedups.map(ratio));
        }
        println!("{table}");
    }
}
