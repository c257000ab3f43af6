//! Whole computations, written once for every library.

use crate::libraries::{Gmp, Library, Numtower, for_each_library, names};
use crate::markdown::{Table, duration, ratio};
use crate::measure::{Clock, Job, job, race};
use numtower_compare::operands::Operands;

const DIGITS: u32 = 1_000_000;

/// Binary splitting of terms `start..end` of the Chudnovskys' series.
fn chudnovsky<L: Library>(start: i64, end: i64) -> [L::Int; 3] {
    if end - start == 1 {
        let p = L::small(-(6 * start - 5) * (2 * start - 1) * (6 * start - 1));
        let q = L::mul_word(&L::small(start.pow(3)), 640_320_i64.pow(3) / 24);
        let t = L::mul_word(&p, 13_591_409 + 545_140_134 * start);
        return [p, q, t];
    }
    let middle = start.midpoint(end);
    let ([p1, q1, t1], [p2, q2, t2]) =
        (chudnovsky::<L>(start, middle), chudnovsky::<L>(middle, end));
    [
        L::mul(&p1, &p2),
        L::mul(&q1, &q2),
        L::add(&L::mul(&t1, &q2), &L::mul(&p1, &t2)),
    ]
}

fn pi<L: Library>(&digits: &u32) -> String {
    let [_, q, t] = chudnovsky::<L>(1, i64::from(digits) / 14 + 2);
    let root = L::sqrt(&L::mul_word(&L::pow(&L::small(10), 2 * digits), 10_005));
    let numerator = L::mul(&L::mul_word(&q, 426_880), &root);
    L::decimal(&L::div(
        &numerator,
        &L::add(&L::mul_word(&q, 13_591_409), &t),
    ))
}

/// The sum of `start! / k!` for `k` in `start + 1..=end`, as a numerator and a denominator.
fn inverse_factorials<L: Library>(start: i64, end: i64) -> [L::Int; 2] {
    if end - start == 1 {
        return [L::small(1), L::small(end)];
    }
    let middle = start.midpoint(end);
    let [p1, q1] = inverse_factorials::<L>(start, middle);
    let [p2, q2] = inverse_factorials::<L>(middle, end);
    [L::add(&L::mul(&p1, &q2), &p2), L::mul(&q1, &q2)]
}

fn e<L: Library>(&digits: &u32) -> String {
    let (mut terms, mut precision) = (1, 0.0);
    while precision < f64::from(digits) {
        terms += 1;
        precision += (terms as f64).log10();
    }
    let [p, q] = inverse_factorials::<L>(0, terms);
    L::decimal(&L::div(
        &L::mul(&L::add(&p, &q), &L::pow(&L::small(10), digits)),
        &q,
    ))
}

fn million_digits<L: Library>(constant: &str) -> Job {
    job(
        vec![DIGITS],
        if constant == "pi" { pi::<L> } else { e::<L> },
    )
}

fn modular_power<L: Library>(bits: u32) -> Job {
    let mut operands = Operands::new(1);
    let [base, exponent, modulus] = [bits - 1, bits, bits].map(|bits| operands.with_bits(bits) | 1);
    job(
        vec![[&base, &exponent, &modulus].map(L::int)],
        |[b, e, m]| L::pow_mod(b, e, m),
    )
}

pub fn print() {
    assert!(
        pi::<Numtower>(&DIGITS) == pi::<Gmp>(&DIGITS),
        "the digits of pi differ"
    );
    assert!(
        e::<Numtower>(&DIGITS) == e::<Gmp>(&DIGITS),
        "the digits of e differ"
    );
    let title = "Whole computations: GMP's time, and each library's over it";
    let mut table = Table::new(title, "computation", names());
    for (name, jobs) in [
        (
            "modular power, 2,048 bits",
            for_each_library!(modular_power(2048)),
        ),
        (
            "a million digits of pi",
            for_each_library!(million_digits("pi")),
        ),
        (
            "a million digits of e",
            for_each_library!(million_digits("e")),
        ),
    ] {
        let seconds: Vec<f64> = race(Clock::Thread, jobs.map(Some))
            .into_iter()
            .flatten()
            .collect();
        let others = seconds[1..].iter().map(|other| ratio(other / seconds[0]));
        table.row(name, [duration(Some(seconds[0]))].into_iter().chain(others));
    }
    println!(
        "{table}\nEvery library runs the same binary splitting, through to a decimal string.\n"
    );
}
