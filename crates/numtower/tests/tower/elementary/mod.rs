//! Elementary functions and complex division.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use numtower::{Error, Number, elementary, watch_interrupt, with_max_bits};

use crate::support::{Random, assert_eqv, assert_is, num};

const UNARY: &str =
    "sqrt cbrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";

fn call(name: &str, arguments: &[Number]) -> Result<Number, Error> {
    match (name, arguments) {
        ("sqrt", [z]) => z.sqrt(),
        ("exp", [z]) => z.exp(),
        ("log", [z]) => z.ln(),
        ("log", [z, base]) => z.log(base),
        ("sin", [z]) => z.sin(),
        ("cos", [z]) => z.cos(),
        ("tan", [z]) => z.tan(),
        ("asin", [z]) => z.asin(),
        ("acos", [z]) => z.acos(),
        ("atan", [z]) => z.atan(),
        ("atan", [y, x]) => y.atan2(x),
        ("sinh", [z]) => z.sinh(),
        ("cosh", [z]) => z.cosh(),
        ("tanh", [z]) => z.tanh(),
        ("asinh", [z]) => z.asinh(),
        ("acosh", [z]) => z.acosh(),
        ("atanh", [z]) => z.atanh(),
        ("log1p", [z]) => z.log1p(),
        ("expm1", [z]) => z.expm1(),
        ("cbrt", [z]) => z.cbrt(),
        ("hypot", [x, y]) => x.hypot(y),
        ("expt", [z, w]) => z.expt(w),
        ("magnitude", [z]) => z.magnitude(),
        ("angle", [z]) => z.angle(),
        ("make-polar", [magnitude, angle]) => Number::from_polar(magnitude, angle),
        ("/", [z, w]) => z.try_div(w),
        _ => panic!("no function {name} of {} arguments", arguments.len()),
    }
}

/// Checks each `function arguments => result` of a table, with `adjust` applied to all numbers.
fn check_table(table: &str, adjust: fn(Number) -> Number) {
    let holds = |line: &str| {
        let (form, expected) = line.split_once(" => ").expect(line);
        let (name, arguments) = form.split_once(' ').expect(line);
        let arguments: Vec<_> = arguments.split(' ').map(num).map(adjust).collect();
        let result = call(name, &arguments);
        let right =
            match &result {
                Err(error) => expected == "!" && !error.is_restriction(),
                Ok(_) if expected == "!" => false,
                Ok(value) => [["+", "+"], ["+", "-"], ["-", "+"], ["-", "-"]].iter().any(
                    |[first, second]| {
                        value.eqv(&adjust(num(&expected
                            .replacen('±', first, 1)
                            .replace('±', second))))
                    },
                ),
            };
        if !right {
            eprintln!("{line}, but got {result:?}");
        }
        right
    };
    let rows = table
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with(';'));
    assert_eq!(rows.filter(|line| !holds(line)).count(), 0);
}

fn conjugate(z: Number) -> Number {
    z.as_compnum()
        .map_or(z, |(re, im)| Number::compnum(re, -im))
}

#[test]
fn results_are_the_nearest_doubles() {
    check_table(include_str!("nearest.txt"), |z| z);
}

#[test]
fn exactness_zeros_and_cuts_follow_the_rules() {
    check_table(include_str!("rules.txt"), |z| z);
}

#[test]
fn special_values_follow_annex_g() {
    check_table(include_str!("annex_g.txt"), |z| z);
    check_table(include_str!("annex_g.txt"), conjugate);
}

#[test]
fn flonum_functions_are_nan_just_where_the_methods_leave_the_reals() {
    let unary = [
        ("sqrt", elementary::sqrt as fn(f64) -> f64),
        ("exp", elementary::exp),
        ("sin", elementary::sin),
        ("cos", elementary::cos),
        ("tan", elementary::tan),
        ("asin", elementary::asin),
        ("acos", elementary::acos),
        ("atan", elementary::atan),
        ("sinh", elementary::sinh),
        ("cosh", elementary::cosh),
        ("tanh", elementary::tanh),
        ("asinh", elementary::asinh),
        ("acosh", elementary::acosh),
        ("atanh", elementary::atanh),
        ("log1p", elementary::log1p),
        ("expm1", elementary::expm1),
        ("cbrt", elementary::cbrt),
    ];
    let real_or_nan =
        |result: Result<Number, Error>| result.unwrap().as_flonum().unwrap_or(f64::NAN).into();
    let mut random = Random::new(1);
    for _ in 0..2000 {
        let (x, y) = (random.double(), random.double());
        for (name, function) in unary {
            assert_eqv(&function(x).into(), &real_or_nan(call(name, &[x.into()])));
        }
        if x.is_finite() {
            assert_eqv(
                &elementary::pow(x, y).into(),
                &real_or_nan(Number::from(x).expt(&y.into())),
            );
        }
    }
    assert!(elementary::ln(-1.0).is_nan() && elementary::log(8.0, -2.0).is_nan());
    assert_eq!(elementary::ln(-0.0), f64::NEG_INFINITY);
}

/// The exact value of a double goes through different code, and must come to the same bits.
#[test]
fn a_double_and_its_exact_value_agree() {
    let mut random = Random::new(2);
    for _ in 0..500 {
        let x = Number::from(random.finite_double().abs().max(5e-324));
        // An exact 1 is a pole of `atanh`.
        for name in UNARY
            .split(' ')
            .filter(|&name| name != "atanh" || x != Number::ONE)
        {
            let from_exact = call(name, &[x.to_exact().unwrap()]).unwrap().to_inexact();
            assert_eqv(&from_exact, &call(name, std::slice::from_ref(&x)).unwrap());
        }
    }
}

#[test]
fn exact_powers_have_exact_roots_and_logarithms() {
    let mut random = Random::new(3);
    for _ in 0..200 {
        let degree = Number::from(2 + random.below(6));
        let [re, im] = [(); 2].map(|()| random.exact_number().real_part().abs().unwrap());
        // Its angle is small enough that it is the principal root of its power.
        let root = Number::make_rectangular(&(&re + &im * Number::from(3) + Number::from(2)), &im)
            .unwrap();
        let (real, inverse) = (root.real_part(), Number::ONE / &degree);
        for root in [&root, &real] {
            let power = root.expt(&degree).unwrap();
            assert_eqv(&power.expt(&inverse).unwrap(), root);
            assert!(!(power + Number::ONE).expt(&inverse).unwrap().is_exact());
        }
        assert_eqv(&real.log(&real.expt(&degree).unwrap()).unwrap(), &inverse);
    }
}

#[test]
fn quotients_are_correctly_rounded_in_each_part() {
    let mut random = Random::new(4);
    for round in 0..1500 {
        let [a, b, c, d] = [(); 4].map(|()| random.finite_double());
        let [z, w] = match round % 3 {
            0 => [(a, b), (c, d)],
            // Nearly a multiple of the divisor, so that a part cancels.
            1 => [(c * 0.3, d * 0.3), (c, d)],
            // Many of these quotients are ties.
            _ => [(a, a * 0.7), (1.0, random.below(3) as f64)],
        }
        .map(|(re, im)| Number::compnum(re, im));
        let Ok(exact) = z.to_exact().unwrap().try_div(&w.to_exact().unwrap()) else {
            continue;
        };
        let quotient = &z / &w;
        for part in [Number::real_part, Number::imag_part] {
            let [got, nearest] = [&quotient, &exact].map(|q| part(q).to_f64().unwrap());
            assert_eq!(got, nearest, "{z} / {w}");
        }
    }
}

#[test]
fn no_mixture_of_arguments_panics_or_meets_the_precision_limit() {
    let mut random = Random::new(5);
    for _ in 0..400 {
        let pair = [random.number(), random.number()];
        let unary = UNARY.split(' ').chain(["angle", "magnitude"]);
        let binary = ["expt", "log", "atan", "make-polar", "hypot"];
        let calls = unary
            .map(|name| (name, 1))
            .chain(binary.map(|name| (name, 2)));
        for (name, count) in calls {
            let result = with_max_bits(1 << 16, || call(name, &pair[..count]));
            assert_ne!(result.err(), Some(Error::PrecisionLimit), "{name} {pair:?}");
        }
    }
}

#[test]
fn long_arguments_finish_or_are_refused() {
    let power = |bits: i64| Number::from(2).expt(&bits.into()).unwrap();
    let (vast, tiny) = (power(1 << 25), power(-100_000));
    assert_is(vast.exp(), "+inf.0");
    assert_is(vast.atan(), "1.5707963267948966");
    assert_is(vast.log(&2.0.into()), "33554432.0");
    assert_is((Number::ONE - &tiny).ln(), "-0.0");
    assert_is(
        (Number::ONE + &tiny).expt(&(power(100_000) + num("1/2"))),
        "2.718281828459045",
    );
    assert_is((&tiny - Number::ONE).log1p(), "-69314.71805599453");
    assert_is(vast.tanh(), "1.0");
    assert_eq!(vast.sin(), Err(Error::PrecisionLimit));
    assert!(Error::PrecisionLimit.is_restriction());
}

#[test]
fn only_long_exact_work_is_interrupted() {
    let long = Number::from(2).expt(&4_000_000.into()).unwrap();
    watch_interrupt(Some(Arc::new(AtomicBool::new(true))));
    let results = (long.sin(), elementary::pow(0.5, 1075.0));
    watch_interrupt(None);
    assert_eq!(results, (Err(Error::Interrupted), 0.0));
}
