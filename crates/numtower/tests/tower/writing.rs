//! `number->string`, and reading it back.

use numtower::{Domain, Error, Grammar, Number};

use crate::support::{Random, assert_eqv, num};

fn text(z: &Number, radix: u32, precision: Option<u64>) -> String {
    z.to_text(radix, precision, Grammar::Draft).unwrap()
}

fn significant_digits(text: &str) -> usize {
    let mantissa = text
        .split(['e', '|'])
        .next()
        .unwrap()
        .replace(['.', '-'], "");
    mantissa.trim_matches('0').len()
}

#[test]
fn every_number_reads_back_in_every_radix_and_grammar() {
    let mut random = Random::new(60);
    for _ in 0..8000 {
        let (z, radix) = (random.number(), random.pick(&[2, 8, 10, 10, 16]));
        let grammar = random.pick(&[Grammar::Draft, Grammar::R6rs, Grammar::R7rs]);
        let written = z.to_text(radix, None, grammar).unwrap();
        assert_eqv(&Number::parse(&written, radix, grammar).unwrap(), &z);
        assert_eq!(z.to_string(), text(&z, 10, None));
    }
}

#[test]
fn doubles_have_as_few_digits_as_rust_writes() {
    let mut random = Random::new(61);
    for _ in 0..10_000 {
        let x = random.finite_double();
        let written = Number::from(x).to_string();
        assert_eq!(
            significant_digits(&written),
            significant_digits(&format!("{x:e}"))
        );
        assert_eq!(
            written.contains('e'),
            x != 0.0 && !(1e-6..1e21).contains(&x.abs()),
            "{written}"
        );
    }
}

#[test]
fn a_precision_gives_the_least_width_and_the_fewest_digits() {
    let mut random = Random::new(62);
    for _ in 0..1500 {
        let x = f64::from_bits(random.finite_double().to_bits() & u64::MAX << random.below(53));
        let (z, precision) = (Number::from(x), 1 + random.below(60));
        let written = text(&z, 10, Some(precision));
        assert_eqv(&num(&written), &z);
        let width: u64 = written.split_once('|').unwrap().1.parse().unwrap();
        assert!(width == precision || num(&format!("{x:.800e}|{}", width - 1)) != z);
        if let Some(places) = significant_digits(&written).checked_sub(2) {
            let shorter = format!("{:.places$e}", x.abs()).replace('.', "");
            let (digits, exponent) = shorter.split_once('e').unwrap();
            let (digits, exponent): (i64, i64) =
                (digits.parse().unwrap(), exponent.parse().unwrap());
            for digits in digits - 1..=digits + 1 {
                assert_ne!(
                    num(&format!("{digits}e{}|{width}", exponent - places as i64)),
                    x.abs().into()
                );
            }
        }
    }
}

#[test]
fn layout() {
    let fixed = "100.0 -0.0 1.0e21 100000000000000000000.0 123456789012345680000.0 1000000000000000.5 1.0e-7 1.5e-7 \
        0.000001 -0.000012345 5.0e-324|1 2.225073858507201e-308|52 2.2250738585072014e-308 1.7976931348623157e308 \
        +2i -i 1/2+i -1-11i 0.0-0.0i 1.0+inf.0i 1.0e-323|2+nan.0i";
    for written in fixed.split(' ') {
        assert_eq!(num(written).to_string(), written);
    }
    for (z, radix, precision, expected) in [
        ("1.1", 10, Some(24), "1.1|52"),
        ("0.5", 10, Some(60), "0.5|60"),
        ("-0.0", 10, Some(3), "-0.0|3"),
        ("1.1|24+inf.0i", 10, Some(24), "1.1|24+inf.0i"),
        ("1024.0", 10, Some(1), "1000.0|1"),
        ("-0.0", 16, None, "#i-0"),
        ("+nan.0", 2, None, "+nan.0"),
        ("+inf.0+0.25i", 2, None, "#i+inf.0+1/100i"),
        ("255-1/16i", 16, None, "ff-1/10i"),
    ] {
        assert_eq!(text(&num(z), radix, precision), expected);
    }
    assert_eq!(
        num("5e-324").to_text(10, None, Grammar::R7rs).unwrap(),
        "5.0e-324"
    );
}

#[test]
fn bad_radixes_and_precisions_are_refused() {
    let refusal = |z, radix, precision| {
        num(z)
            .to_text(radix, precision, Grammar::Draft)
            .unwrap_err()
    };
    assert_eq!(refusal("1", 10, Some(53)), Error::Expected(Domain::Inexact));
    for (radix, precision) in [(7, None), (2, Some(53)), (10, Some(0))] {
        assert!(matches!(
            refusal("1.0", radix, precision),
            Error::Undefined(_)
        ));
    }
}

#[test]
fn rust_formatting_flags() {
    let [third, half, complex, infinity] = ["-1/3", "2.5", "1/8+i", "+inf.0"].map(num);
    assert_eq!(
        format!("{third:6}|{third:<6}|{third:*^8}|{third:07.2}"),
        "  -1/3|-1/3  |**-1/3**|-000.33"
    );
    assert_eq!(
        format!("{half:+}|{half:5}|{half:.0}|{half:.3}"),
        "+2.5|  2.5|2|2.500"
    );
    assert_eq!(format!("{complex:.2}|{complex:7}"), "0.12+1.00i|  1/8+i");
    assert_eq!(
        format!("{infinity:+08.2}|{:.1}|{:.0}", num("7"), num("1+3/4i")),
        "  +inf.0|7.0|1+i"
    );
    assert_eq!(
        format!("{:.30}", num("1/7")),
        "0.142857142857142857142857142857"
    );
}
