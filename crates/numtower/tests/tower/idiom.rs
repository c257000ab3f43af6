//! Operators, folds, and the traits of other crates.

use num_traits::{CheckedDiv, FromPrimitive, Inv, Num, Pow, Signed, ToPrimitive};
use numtower::Number;

use crate::support::{assert_eqv, num};

#[test]
fn operators_take_values_references_and_primitives() {
    let mut n = (num("1/2") + &num("1/3")) * 6 - num("1");
    n <<= 70;
    n |= 5;
    n %= 1000;
    assert_eq!(n.to_i64(), Some((((4i128 << 70) | 5) % 1000) as i64));
    assert_eqv(&(!(num("12") & 10 ^ 1) >> 1), &num("-5"));
    assert_eqv(&(&num("-15/2") % 2), &num("-3/2"));
    assert_eqv(&(num("7") % 2.5 / 4), &num("0.5"));
}

#[test]
#[should_panic(expected = "division by zero")]
fn operators_panic_with_the_cause() {
    let _ = Number::ONE / 0;
}

#[test]
fn sums_and_products() {
    assert_eqv(&(1..=4).map(|n| Number::from(n).inv()).sum(), &num("25/12"));
    assert_eqv(
        &(1..=25).map(Number::from).product(),
        &num("15511210043330985984000000"),
    );
    assert_eqv(&[num("-0.0")].iter().sum(), &num("-0.0"));
    assert_eqv(&std::iter::empty::<&Number>().product(), &Number::ONE);
}

#[test]
fn generic_code_sees_a_signed_number() {
    fn distance<T: Signed>(a: &str, b: &str) -> Option<T> {
        Some((T::from_str_radix(a, 16).ok()? - T::from_str_radix(b, 16).ok()?).abs())
    }
    assert_eq!(distance("a", "f"), Some(5));
    assert_eq!(distance("a", "d+4i"), Some(num("5")));
    assert_eq!(
        ["-1/2", "0", "-inf.0", "+2i"].map(|z| num(z).signum()),
        ["-1", "0", "-1.0", "+i"].map(num)
    );
    assert!(Number::from_str_radix("z", 10).is_err());
    assert_eq!(Number::ONE.checked_div(&Number::ZERO), None);
    assert_eqv(&num("2/3").pow(-2), &num("9/4"));
    assert_eq!(
        ["-7/2", "2.9", "1e10", "+nan.0", "+i"].map(|z| num(z).to_i32()),
        [Some(-3), Some(2), None, None, None]
    );
    assert_eqv(&Number::from_f32(0.5).unwrap(), &num("0.5"));
}

#[cfg(feature = "serde")]
#[test]
fn serde_uses_the_written_form() {
    let json = r#"["1/3","-0.0","+nan.0","1+2i","5.0e-324|1"]"#;
    let numbers: Vec<Number> = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&numbers).unwrap(), json);
    for (json, cause) in [(r#""1/0""#, "denominator"), ("0.5", "as a string")] {
        assert!(
            serde_json::from_str::<Number>(json)
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
}

#[cfg(feature = "num-bigint")]
#[test]
fn num_bigint_conversions_keep_the_value() {
    let mut random = crate::support::Random(100);
    for _ in 0..500 {
        let n = random.integer();
        let number = Number::from(&n);
        assert_eqv(&number, &num(&n.to_string()));
        assert_eq!(num_bigint::BigUint::try_from(&number).ok(), n.to_biguint());
        assert_eq!(number.try_into(), Ok(n));
    }
}
