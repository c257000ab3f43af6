//! Reading, rounding and writing decimals.

use num_bigint::BigInt;
use numtower::{Error, Number, Rational, Rounding};

use crate::support::{Exact, Random, assert_eqv, assert_is, from_exact, num};

const MODES: [Rounding; 5] = [
    Rounding::HalfEven,
    Rounding::HalfUp,
    Rounding::Floor,
    Rounding::Ceiling,
    Rounding::TowardZero,
];

#[test]
fn decimals_are_read_at_face_value() {
    for (text, value) in [
        ("19.99", "1999/100"),
        ("-.5", "-1/2"),
        ("+2.", "2"),
        ("1.5E-2", "3/200"),
        ("6/4", "3/2"),
    ] {
        assert_eq!(text.parse::<Rational>().unwrap().to_string(), value);
        assert_is(Number::parse_exact(text), value);
    }
    assert_is(Number::parse_exact("0.5+0.1i"), "1/2+1/10i");
    for text in [
        "", "1,5", "1/0", "1.5/2", "+inf.0", "1+0i", "1@0", "#i1.5", "#e1", "1d2", "1.1|24", "1#",
    ] {
        assert!(
            matches!(text.parse::<Rational>(), Err(Error::Syntax(_))),
            "{text}"
        );
    }
    assert!(matches!(
        "1e99999999999".parse::<Rational>(),
        Err(Error::TooLarge(_))
    ));
}

#[test]
fn each_mode_rounds_as_num_rational_does() {
    let mut random = Random::new(140);
    for round in 0..1000 {
        let places = random.below(60) as i32 - 30;
        let unit = Exact::from(BigInt::from(10)).pow(-places);
        let two = BigInt::from(2);
        let units = if round % 2 == 0 {
            random.exact()
        } else {
            Exact::new(random.integer(), two.clone())
        };
        let even = if *units.denom() == two {
            (&units / &two).round() * two
        } else {
            units.round()
        };
        let expected = [
            even,
            units.round(),
            units.floor(),
            units.ceil(),
            units.trunc(),
        ];
        for (mode, expected) in MODES.into_iter().zip(expected) {
            let rounded = from_exact(&(&units * &unit)).round_to_places(places, mode);
            assert_eqv(&rounded.unwrap(), &from_exact(&(expected * &unit)));
        }
    }
}

#[test]
fn flonums_round_as_rust_prints_them() {
    let mut random = Random::new(141);
    for _ in 0..500 {
        let (x, places) = (random.double(), random.below(20) as usize);
        let expected: f64 = format!("{x:.places$}").parse().unwrap();
        let rounded = Number::from(x).round_to_places(places as i32, Rounding::HalfEven);
        assert_eqv(&rounded.unwrap(), &expected.into());
    }
}

#[test]
fn absurd_places_are_answered_or_refused_at_once() {
    assert_is(num("1/8").round_to_places(i32::MAX, Rounding::Floor), "1/8");
    assert_is(num("7").round_to_places(i32::MIN, Rounding::HalfUp), "0");
    assert_is(
        num("7.0").round_to_places(i32::MIN, Rounding::Ceiling),
        "+inf.0",
    );
    for (text, places) in [("1/3", i32::MAX), ("7", i32::MIN)] {
        assert!(matches!(
            num(text).round_to_places(places, Rounding::Ceiling),
            Err(Error::TooLarge(_))
        ));
    }
}

#[test]
fn decimals_that_end_are_written_in_full() {
    for text in [
        "0",
        "-1200",
        "0.001",
        "-19.99",
        "0.00000000000000000000000000000000000000000000000000128",
    ] {
        assert_eq!(
            text.parse::<Rational>()
                .unwrap()
                .to_decimal_string()
                .unwrap(),
            text
        );
    }
    assert_eq!(
        num("0.1").to_decimal_string().unwrap(),
        format!("{:.55}", 0.1)
    );
    for text in ["1/3", "1/30", "1/7", "+inf.0", "+i"] {
        assert!(num(text).to_decimal_string().is_err(), "{text}");
    }
}

#[test]
fn exponents_are_written_as_for_doubles() {
    let mut random = Random::new(142);
    for _ in 0..1000 {
        let (x, places) = (random.finite_double() + 0.0, random.below(25) as usize);
        for number in [Number::from(x), Number::from(x).to_exact().unwrap()] {
            assert_eq!(
                format!("{number:+012.places$e}"),
                format!("{x:+012.places$e}")
            );
        }
    }
    let written =
        ["2/3", "#e1e400", "999/1000", "-inf.0", "1000-1/4i"].map(|z| format!("{:e}", num(z)));
    assert_eq!(
        written,
        [
            "6.6666666666666667e-1",
            "1e400",
            "9.99e-1",
            "-inf.0",
            "1e3-2.5e-1i"
        ]
    );
}
