//! Arithmetic with inexact operands.

use num_traits::Zero;
use numtower::{Number, flonum};

use crate::support::{
    Random, assert_eqv, assert_is, assert_nearest, exact_double, from_exact, num, two_to,
};

#[test]
fn operands_in_range_take_one_ieee_operation() {
    let mut random = Random::new(30);
    for _ in 0..3000 {
        let x = random.pick(&[Number::ZERO, Number::ONE]) * from_exact(&random.exact());
        let (a, b) = (x.to_f64().unwrap(), random.double());
        let y = Number::from(b);
        let actual = [&x + &y, &x - &y, &y - &x, &x * &y, &x / &y, &y / &x];
        for (actual, expected) in actual
            .iter()
            .zip([a + b, a - b, b - a, a * b, a / b, b / a])
        {
            assert_eqv(actual, &expected.into());
        }
    }
}

#[test]
fn a_real_is_not_promoted_beside_a_compnum() {
    let mut random = Random::new(31);
    for _ in 0..3000 {
        let x = if random.below(2) == 0 {
            random.double().into()
        } else {
            from_exact(&random.exact())
        };
        let (a, re, im) = (x.to_f64().unwrap(), random.double(), random.double());
        let z = Number::compnum(re, im);
        for (actual, (re, im)) in [
            (&x + &z, (a + re, im)),
            (&z + &x, (re + a, im)),
            (&x - &z, (a - re, -im)),
            (&z - &x, (re - a, im)),
            (&x * &z, (a * re, a * im)),
            (&z * &x, (re * a, im * a)),
            (&z / &x, (re / a, im / a)),
        ] {
            assert_eqv(&actual, &Number::compnum(re, im));
        }
    }
}

#[test]
fn compnum_products_are_unfused_and_keep_infinities() {
    let mut random = Random::new(32);
    for _ in 0..5000 {
        let [a, b, c, d] = std::array::from_fn(|_| random.double());
        let (z, w) = (Number::compnum(a, b), Number::compnum(c, d));
        let (re, im) = (a * c - b * d, a * d + b * c);
        if !(re.is_nan() && im.is_nan()) {
            assert_eqv(&(&z * &w), &Number::compnum(re, im));
        }
        if z.is_infinite() && (w.is_infinite() || w.is_finite() && !w.is_zero()) {
            assert!((&z * &w).is_infinite(), "{z} {w}");
        }
    }
}

#[test]
fn operands_out_of_range_give_correctly_rounded_results() {
    let mut random = Random::new(33);
    for _ in 0..400 {
        let a = random.exact() * two_to(random.pick(&[-1400, -1060, 1030, 1400]));
        let (x, y) = (from_exact(&a), random.finite_double());
        if x.to_f64().unwrap().is_normal() || a.is_zero() || y == 0.0 {
            continue;
        }
        let b = exact_double(y);
        let actual = [&x + y, &x - y, &x * y, &x / y, Number::from(y) / &x];
        for (actual, expected) in actual
            .iter()
            .zip([&a + &b, &a - &b, &a * &b, &a / &b, &b / &a])
        {
            assert_nearest(actual.as_flonum().unwrap(), &expected);
        }
    }
}

#[test]
fn operands_out_of_range_are_neither_infinite_nor_zero() {
    let (huge, tiny) = (num("#e1e400"), num("#e-1e-400"));
    let complex = num("#e1e400+1e400i");
    assert_is(huge.try_mul(&num("-0.0")), "-0.0");
    assert_is(huge.try_add(&num("-inf.0")), "-inf.0");
    assert_is(huge.try_div(&num("+inf.0")), "0.0");
    assert_is(tiny.try_mul(&num("+inf.0")), "-inf.0");
    assert_is(tiny.try_div(&num("0.0")), "-inf.0");
    assert_is(num("0.0").try_div(&tiny), "-0.0");
    assert_is(huge.try_mul(&num("1e-300-0.0i")), "1e100-0.0i");
    assert_is(huge.try_sub(&num("+inf.0+2.0i")), "-inf.0-2.0i");
    assert_is(huge.try_div(&num("0.0+1e300i")), "0.0-1e100i");
    assert_is(complex.try_mul(&num("1e-300")), "1e100+1e100i");
    assert_is(complex.try_mul(&num("1e-300+1e-300i")), "0.0+2e100i");
    assert_is(complex.try_add(&num("-inf.0+0.0i")), "-inf.0+inf.0i");
    assert_is(num("2e300").try_div(&complex), "1e-100-1e-100i");
}

#[test]
fn extremes_treat_nans_alike_in_either_order() {
    for (a, b, max, min) in [
        ("+nan.0", "1", "+nan.0", "+nan.0"),
        ("+nan.0", "1/2", "+nan.0", "+nan.0"),
        ("+nan.0", "#e1e400", "+nan.0", "+nan.0"),
        ("+nan.0", "+inf.0", "+inf.0", "+nan.0"),
        ("+nan.0", "-inf.0", "+nan.0", "-inf.0"),
        ("0", "-0.0", "0.0", "-0.0"),
        ("3.9", "4", "4.0", "3.9"),
    ] {
        for (a, b) in [(num(a), num(b)), (num(b), num(a))] {
            assert_is(a.max(&b), max);
            assert_is(a.min(&b), min);
        }
    }
    assert!(flonum::maximum(f64::INFINITY, f64::NAN).is_nan());
    assert!(flonum::minimum(f64::NAN, f64::NEG_INFINITY).is_nan());
}

#[test]
fn type_predicates() {
    for (text, expected) in [
        (
            "3",
            "real rational integer real-valued rational-valued integer-valued",
        ),
        (
            "1e300",
            "real rational integer real-valued rational-valued integer-valued",
        ),
        ("1/2", "real rational real-valued rational-valued"),
        ("-2.5+0i", "real rational real-valued rational-valued"),
        ("-inf.0", "real real-valued"),
        ("+nan.0", "real real-valued"),
        ("3.0-0.0i", "real-valued rational-valued integer-valued"),
        ("-inf.0+0.0i", "real-valued"),
        ("1.0+nan.0i", ""),
        ("+i", ""),
    ] {
        let z = num(text);
        let answers = [
            ("real", z.is_real()),
            ("rational", z.is_rational()),
            ("integer", z.is_integer()),
            ("real-valued", z.is_real_valued()),
            ("rational-valued", z.is_rational_valued()),
            ("integer-valued", z.is_integer_valued()),
        ];
        let holding: Vec<_> = answers
            .iter()
            .filter(|answer| answer.1)
            .map(|answer| answer.0)
            .collect();
        assert_eq!(holding.join(" "), expected, "{text}");
    }
}

#[test]
fn parts_of_flonums() {
    for (x, numerator, denominator) in [
        (-0.0, "-0.0", "1.0"),
        (f64::NEG_INFINITY, "-inf.0", "1.0"),
        (f64::NAN, "+nan.0", "+nan.0"),
        (5e-324, "1.0", "+inf.0"),
        (0.1, "3602879701896397.0", "36028797018963968.0"),
    ] {
        assert_eqv(&flonum::numerator(x).into(), &num(numerator));
        assert_eqv(&flonum::denominator(x).into(), &num(denominator));
    }
    assert!(num("+inf.0").numerator().is_err());
    assert_eq!(
        [9007199254740991.0, 1e300, -1.0].map(flonum::is_odd),
        [true, false, true].map(Ok)
    );
}
