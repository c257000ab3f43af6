//! The three grammars, and the values of what they accept.

use num_bigint::BigInt;
use num_traits::Signed;
use numtower::{Error, Grammar, Number};

use crate::support::{
    Exact, Random, assert_eqv, assert_nearest, exact_double, from_exact, num, two_to,
};

const GRAMMARS: [Grammar; 3] = [Grammar::Draft, Grammar::R6rs, Grammar::R7rs];

fn reread(text: &str, grammar: Grammar) -> String {
    match Number::parse(text, 10, grammar) {
        Err(Error::Syntax(_)) => "#f".into(),
        result => result.unwrap().to_string(),
    }
}

#[test]
fn all_grammars_share_these() {
    let cases = "-0 0  +17 17  6/4 3/2  -0/5 0  1. 1.0  -.5 -0.5  1E2 100.0  1s2 100.0  1F2 100.0  1d-2 0.01  \
        1l+2 100.0  #X#eFF 255  #e#b-101/11 -5/3  #o17 15  #d9 9  #x1e2 482  #i1/4 0.25  #i-0 -0.0  #i#x10 16.0  \
        #e1.1 11/10  #e-1.50e1 -15  #e.0e999999999999 0  0.0e5000 0.0  1e999999999999999999999 +inf.0  \
        -1e-999999999999999999999 -0.0  +INF.0 +inf.0  -nan.0 +nan.0  #x-inf.0 -inf.0  +i +i  -I -i  1+i 1+i  \
        -3/5+2i -3/5+2i  1+0i 1  1.5+0i 1.5  1+0.0i 1.0+0.0i  -2.0i 0.0-2.0i  +inf.0i 0.0+inf.0i  \
        +nan.0-inf.0i +nan.0-inf.0i  #i+i 0.0+1.0i  #e1.5+.5i 3/2+1/2i  1e1+1e-1i 10.0+0.1i  2@0 2  \
        2@0.0 2.0+0.0i  #e2.5@0.0 5/2  9223372036854775808 9223372036854775808";
    for case in cases.split("  ") {
        let (text, expected) = case.split_once(' ').unwrap();
        assert_eq!(
            GRAMMARS.map(|grammar| reread(text, grammar)),
            [expected; 3],
            "{text}"
        );
    }
}

#[test]
fn no_grammar_accepts_these() {
    let texts = "+ - . +. .e1 1e 1e+ e1 i 1i 1+ 1+2 1+2j 1+-2i +i+i +i1 1@ @1 1@+i 1@2i 1/ /2 1/0 0/0 1/00 1/2/3 1/-2 \
        1/2e3 1.5/2 1/2.5 1..2 --1 +-1 1#1 #1 .# 1#.1 1.#1 # #e #x #e#i1 #x#b1 #z1 #b2 #b1.1 #o8 #xg #x1|5 #e+inf.0 #e1+nan.0i \
        1.0|0 1.0| 1.0|+5 1/2|5 +inf.0|53 +inf.00 +inf inf nan infinity 1_000 1,5 0x10 \u{2212}1 \u{661} xyz #e1e99999999999x";
    for text in texts.split(' ').chain(["", " 1", "1 ", "1\n"]) {
        assert_eq!(
            GRAMMARS.map(|grammar| reread(text, grammar)),
            ["#f"; 3],
            "{text}"
        );
    }
}

#[test]
fn the_grammars_differ_on_these() {
    for (text, expected) in [
        ("15##", ["1500.0", "#f", "#f"]),
        ("1#.#e1", ["100.0", "#f", "#f"]),
        ("#e1#/2#", ["1/2", "#f", "#f"]),
        ("#x1#", ["16.0", "#f", "#f"]),
        (".5#", ["0.5", "#f", "#f"]),
        ("inf.0", ["+inf.0", "#f", "#f"]),
        ("1@nan.0", ["+nan.0+nan.0i", "#f", "#f"]),
        ("5|2", ["4.0", "4.0", "#f"]),
        ("1.1|99999999999999999999", ["1.1", "1.1", "#f"]),
        ("#e1.1|24", ["9227469/8388608", "9227469/8388608", "#f"]),
        ("1.7e308|1", ["+inf.0", "+inf.0", "#f"]),
        ("#e1e309|53", ["#f", "#f", "#f"]),
        ("#e1+1.7e308|1i", ["#f", "#f", "#f"]),
        ("#e1e309@1", ["#f", "#f", "#f"]),
        ("#i-1/0", ["#f", "-inf.0", "-inf.0"]),
        ("#i0/0", ["#f", "+nan.0", "+nan.0"]),
    ] {
        assert_eq!(
            GRAMMARS.map(|grammar| reread(text, grammar)),
            expected,
            "{text}"
        );
    }
}

#[test]
fn errors_name_the_cause() {
    for (text, cause) in [
        ("1,5", "comma"),
        ("\u{2212}1", "Unicode minus"),
        ("1 2", "spaces"),
        ("#b12", "radix"),
        ("3/0", "zero"),
    ] {
        let message = text.parse::<Number>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!(matches!(
        Number::parse("1", 3, Grammar::Draft),
        Err(Error::Undefined(_))
    ));
}

#[test]
fn exact_numbers_read_back_in_every_radix() {
    let mut random = Random::new(53);
    for radix in 2..=36 {
        let chosen = ["+i", "-18i", "1+18i", "18-i", "-18", "+2/3i"].map(num);
        for z in chosen
            .into_iter()
            .chain((0..20).map(|_| random.exact_number()))
        {
            let text = z.to_text(radix, None, Grammar::Extended).unwrap();
            assert_eqv(&Number::parse(&text, radix, Grammar::Extended).unwrap(), &z);
        }
    }
    for (text, value) in [
        ("-I", "-18"),
        ("0-ii", "-18i"),
        ("1e2", "1802"),
        ("#x10", "16"),
    ] {
        assert_eqv(
            &Number::parse(text, 36, Grammar::Extended).unwrap(),
            &num(value),
        );
    }
    assert!(Number::parse("1", 37, Grammar::Extended).is_err());
    assert!(num("0.5").to_text(3, None, Grammar::Extended).is_err());
}

#[test]
fn decimals_at_and_beside_ties_are_correctly_rounded() {
    let mut random = Random::new(50);
    for _ in 0..150 {
        let x = random.finite_double().abs();
        let scale = BigInt::from(10).pow(1100);
        let middle =
            ((exact_double(x) + exact_double(x.next_up())) * &scale / two_to(1)).to_integer();
        for digits in [&middle - 1, &middle + 1, middle] {
            let value = Exact::new(digits.clone(), scale.clone());
            assert_nearest(num(&format!("{digits}e-1100")).as_flonum().unwrap(), &value);
            assert_eqv(&num(&format!("#e{digits}e-1100")), &from_exact(&value));
        }
    }
}

#[test]
fn a_long_text_may_cancel_a_long_exponent() {
    let zeros = "0".repeat(700_000);
    assert_eqv(&num(&format!("0.{zeros}25e700001")), &2.5.into());
    assert_eqv(&num(&format!("25{zeros}e-700001")), &2.5.into());
    assert_eqv(&num(&format!("#e25{zeros}e-700001")), &num("5/2"));
}

#[test]
fn a_mantissa_width_rounds_once() {
    let mut random = Random::new(51);
    for _ in 0..2000 {
        let bits = random.below(90);
        let text = format!(
            "{}e{}",
            random.integer_of(bits).abs(),
            random.below(30) as i64 - 25
        );
        // Rust reads straight to the 24 bits of an `f32`.
        assert_eqv(
            &num(&format!("{text}|24")),
            &text.parse::<f32>().unwrap().into(),
        );
    }
    // Just above a tie at two bits, though its nearest double is the tie itself.
    assert_eqv(&num("1.2500000000000000000001|2"), &1.5.into());
    assert_eqv(&num("1.25|2"), &1.0.into());
    assert_eqv(&num("1.4e-323|40"), &f64::from_bits(3).into());
}

#[test]
fn any_text_is_refused_or_survives_a_round_trip() {
    let pieces = "0 1 7 9 12 f . . / + - + - e s i i @ | # #e #i #x #b inf.0 nan.0 \u{e9}";
    let (pieces, mut random): (Vec<_>, _) = (pieces.split(' ').collect(), Random::new(52));
    let mut numbers = 0;
    for _ in 0..60_000 {
        let text: String = (0..=random.below(6))
            .map(|_| random.pick(&pieces))
            .collect();
        if let Ok(z) =
            numtower::with_max_bits(10_000, || Number::parse(&text, 10, random.pick(&GRAMMARS)))
        {
            assert_eqv(&num(&z.to_string()), &z);
            numbers += 1;
        }
    }
    assert!(numbers > 3000);
}
