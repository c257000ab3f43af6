//! The programs in `examples/`.

use crate::support::numtower;

/// What the example prints, with each run of white space as one space.
fn words(arguments: &[&str]) -> String {
    let outcome = numtower(arguments);
    assert_eq!((outcome.status, outcome.errors.as_str()), (Some(0), ""));
    outcome
        .output
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn pi() {
    let digits = numtower(&["examples/pi.scm"]).output;
    assert_eq!(digits.len(), "3.\n".len() + 100_000);
    // From Machin's formula, summed with Python's integers.
    assert!(
        digits.starts_with("3.14159265358979323846") && digits.ends_with("67420805655493624646\n")
    );
    numtower(&["examples/pi.scm", "1"]).prints("3.1\n");
    numtower(&["examples/pi.scm", "many"]).fails(1, "positive integer");
}

/// The errors are those of the same elimination on Python's floats.
#[test]
fn linear_algebra() {
    let errors = [
        (4, "1.1168843627729075e-13"),
        (8, "5.417157371567782e-7"),
        (12, "0.1293016143262875"),
        (16, "46.33514755777249"),
    ];
    let lines = errors.map(|(size, error)| {
        format!("{size} unknowns: the worst error is 0 exactly, and {error} in flonums")
    });
    assert_eq!(words(&["examples/linear-algebra.scm"]), lines.join(" "));
}

/// The periods are from the elliptic integral, by the midpoint rule in Python.
#[test]
fn pendulum() {
    let periods = [
        (10, "6.295169"),
        (45, "6.534345"),
        (90, "7.416299"),
        (170, "15.326968"),
    ];
    let lines = periods.map(|(degrees, period)| {
        format!("from {degrees} degrees: {period} simulated, {period} in theory")
    });
    assert_eq!(words(&["examples/pendulum.scm"]), lines.join(" "));
}

/// OEIS A000043 and A033873.
#[test]
fn primes() {
    numtower(&["examples/primes.scm"]).prints(
        "2^p - 1 is prime for p in (2 3 5 7 13 17 19 31 61 89 107 127 521 607 1279)\n\
         the first prime after 10^100 is 10^100 + 267\n",
    );
}

/// The pixels are those of the same iteration on Python's complex numbers.
#[test]
fn fractal() {
    let image = "P3 4 4 255 0 213 0 0 220 0 0 199 0 199 0 0 0 206 0 0 220 0 0 199 0 220 0 0 \
                 0 0 206 0 0 220 0 0 199 220 0 0 0 0 213 0 0 220 0 0 199 199 0 0";
    assert_eq!(words(&["examples/fractal.scm", "4"]), image);
}

#[test]
fn models() {
    let table = "expression r5rs exact unmixed exact-only \
                 (+ 1/4 1/2) 3/4 3/4 3/4 3/4 (+ 1/4 0.5) 0.75 3/4 error error \
                 (+ 0.25 0.5) 0.75 3/4 0.75 error (* 0 1.5) 0.0 0 error error \
                 (< 1/3 0.5) #t #t error error (floor 2.5) 2.0 2 2.0 error";
    assert_eq!(words(&["examples/models.scm"]), table);
}
