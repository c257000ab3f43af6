//! The division conventions and `rationalize`, on every kind of real.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use numtower::{Division, Domain, Error, Number, flonum};

use crate::support::{DIVISIONS, Exact, Random, assert_eqv, assert_is, assert_nearest};
use crate::support::{exact_double, from_exact, num};

/// The quotient as each standard defines it.
fn defined_quotient(x: &Exact, y: &Exact, division: Division) -> Exact {
    let half = Exact::new(1.into(), 2.into());
    match division {
        Division::Truncate => (x / y).trunc(),
        Division::Floor => (x / y).floor(),
        Division::Ceiling => (x / y).ceil(),
        // Half way between integers, the nearest even one is twice the nearest to the half.
        Division::Round if (x / y - &half).is_integer() => (x / y * &half).round() / half,
        Division::Round => (x / y).round(),
        Division::Euclidean => (x / y.abs()).floor() * y.signum(),
        Division::Draft if y.is_positive() => (x / y).floor(),
        _ => (x / y.abs() + half).floor() * y.signum(),
    }
}

#[test]
fn results_are_the_defined_ones_rounded_once() {
    let mut random = Random::new(10);
    for _ in 0..2500 {
        let ((x, a), (y, b)) = (random.real_with_value(), random.real_with_value());
        let division = random.pick(&DIVISIONS);
        let result = x.div_mod(&y, division);
        assert_eq!(x.quotient(&y, division), result.clone().map(|both| both.0));
        assert_eq!(x.remainder(&y, division), result.clone().map(|both| both.1));
        let integers = a.is_integer() && b.is_integer();
        let of_reals = [Division::Euclidean, Division::Centered, Division::Draft];
        if !of_reals.contains(&division) && !integers {
            assert_eq!(result, Err(Error::Expected(Domain::Integer)));
            continue;
        }
        if b.is_zero() && division != Division::Draft {
            assert_eq!(result, Err(Error::DivisionByZero));
            continue;
        }
        let (quotient, remainder) = result.unwrap();
        let defined = if b.is_zero() {
            b.clone()
        } else {
            defined_quotient(&a, &b, division)
        };
        let rest = &a - &defined * &b;
        if x.is_exact() && y.is_exact() {
            assert_eqv(&quotient, &from_exact(&defined));
            assert_eqv(&remainder, &from_exact(&rest));
            continue;
        }
        assert_nearest(quotient.as_flonum().unwrap(), &defined);
        let size = remainder.as_flonum().unwrap().abs();
        assert!(
            b.is_zero() || exact_double(size) < b.abs(),
            "{x} {y} {division:?}"
        );
        if exact_double(size.next_up()) < b.abs() || b.is_zero() {
            assert_nearest(remainder.as_flonum().unwrap(), &rest);
        }
    }
}

#[test]
fn small_operands_and_ties_in_every_representation() {
    let scales = ["1", "1.0", "#e1e30"].map(num);
    for (a, b) in (-9..=9).flat_map(|a| [-4, -3, -1, 1, 2, 4].map(|b| (a, b))) {
        let [x, y] = [a, b].map(|n| Exact::from(BigInt::from(n)));
        for (division, scale) in DIVISIONS
            .iter()
            .flat_map(|d| scales.iter().map(|s| (*d, s)))
        {
            let quotient = from_exact(&defined_quotient(&x, &y, division));
            let remainder = (&quotient * -b + a) * scale;
            assert_eq!(
                (scale * a).div_mod(&(scale * b), division),
                Ok((quotient, remainder))
            );
        }
    }
}

#[test]
fn corners() {
    for (x, y, division, expected) in [
        ("7/2", "1/3", Division::Draft, "10 1/6"),
        ("9", "0", Division::Draft, "0 9"),
        ("9", "0.0", Division::Draft, "0.0 9.0"),
        ("+inf.0", "2", Division::Draft, "+nan.0 +nan.0"),
        ("+inf.0", "#e1e-400", Division::Draft, "+nan.0 +nan.0"),
        ("1/3", "+inf.0", Division::Draft, "0.0 0.3333333333333333"),
        ("-1e308", "-inf.0", Division::Draft, "0.0 -1.0e308"),
        ("-1", "+inf.0", Division::Draft, "-1.0 +inf.0"),
        ("-1e-30", "1.0", Division::Draft, "-1.0 0.9999999999999999"),
        ("-4.0", "2.0", Division::Truncate, "-2.0 0.0"),
        ("-1.0", "5.0", Division::Truncate, "-0.0 -1.0"),
        ("-0.1", "3", Division::Centered, "0.0 -0.1"),
        ("#e1e400", "7.0", Division::Floor, "+inf.0 4.0"),
        (
            "-9223372036854775808",
            "-1",
            Division::Floor,
            "9223372036854775808 0",
        ),
    ] {
        let (quotient, remainder) = num(x).div_mod(&num(y), division).unwrap();
        assert_eq!(format!("{quotient} {remainder}"), expected, "{x} {y}");
    }
    let refusal = |x, division| num(x).div_mod(&Number::ONE, division).unwrap_err();
    assert_eq!(
        refusal("+inf.0", Division::Euclidean),
        Error::Expected(Domain::Rational)
    );
    assert_eq!(
        refusal("1.0+0.0i", Division::Draft),
        Error::Expected(Domain::Real)
    );
    assert!(
        flonum::div_mod(1.0, 0.0, Division::Truncate)
            .unwrap()
            .0
            .is_nan()
    );
    assert_eq!(flonum::div_mod(1.5, 0.0, Division::Draft), Ok((0.0, 1.5)));
    assert_eq!(
        flonum::div_mod(1.5, 1.0, Division::Floor),
        Err(Error::Expected(Domain::Integer))
    );
}

#[test]
fn rationalize_finds_the_first_fraction_of_a_search() {
    let mut random = Random::new(11);
    for _ in 0..500 {
        let x = Number::from(random.below(400)) / 97 - 2;
        let tolerance = (Number::from(random.below(9)) - 4) / (1 + random.below(200) as i64);
        let near = |q: &Number| (q - &x).abs().unwrap() <= tolerance.abs().unwrap();
        let by_size = |d: i64| (0..=3 * d).flat_map(move |n| [n, -n].map(|n| Number::from(n) / d));
        let simplest = (1..).flat_map(by_size).find(near).unwrap();
        assert_eqv(&x.rationalize(&tolerance).unwrap(), &simplest);
    }
}

#[test]
fn rationalize_of_inexact_numbers() {
    for (x, tolerance, expected) in [
        (".3", "1/10", "#i1/3"),
        ("+inf.0", "#e1e400", "+inf.0"),
        ("+inf.0", "+inf.0", "+nan.0"),
        ("#e1e400", "-inf.0", "0.0"),
        ("3", "+nan.0", "+nan.0"),
    ] {
        assert_is(num(x).rationalize(&num(tolerance)), expected);
    }
}

#[test]
fn any_reals_divide_as_in_python() {
    for (x, y, floored, truncated) in [
        ("5.5", "2", "2.0 1.5", "2.0 1.5"),
        ("-5.5", "2", "-3.0 0.5", "-2.0 -1.5"),
        ("7/2", "-3/4", "-5 -1/4", "-4 1/2"),
        (
            "1",
            "0.1",
            "9.0 0.09999999999999995",
            "9.0 0.09999999999999995",
        ),
        ("-5", "+inf.0", "-1.0 +inf.0", "-0.0 -5.0"),
    ] {
        for (division, expected) in [(Division::Floor, floored), (Division::Truncate, truncated)] {
            let (quotient, remainder) = num(x).div_mod_real(&num(y), division).unwrap();
            assert_eq!(format!("{quotient} {remainder}"), expected);
        }
    }
    assert_eq!(
        num("1.5").div_mod_real(&num("0.0"), Division::Floor),
        Err(Error::DivisionByZero)
    );
}
