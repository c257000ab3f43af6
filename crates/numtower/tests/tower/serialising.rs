//! serde, in formats that describe themselves, guess at types, or do neither.

use numtower::{Integer, Number, Rational};
use serde::{Deserialize, Serialize};

use crate::support::{Random, assert_eqv, num};

fn json<T: for<'de> Deserialize<'de>>(text: &str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}

#[test]
fn every_format_has_the_written_form() {
    let mut random = Random::new(110);
    for _ in 0..500 {
        let z = random.number();
        let text = z.to_string();
        assert_eq!(serde_json::to_value(&z).unwrap(), text);
        assert_eqv(&json(&format!("{text:?}")).unwrap(), &z);
        assert_eqv(&serde_json::from_value(text.clone().into()).unwrap(), &z);

        let bytes = bincode::serialize(&text).unwrap();
        assert_eq!(bincode::serialize(&z).unwrap(), bytes);
        assert_eqv(&bincode::deserialize(&bytes).unwrap(), &z);

        let table = format!("heading\n{text}\n");
        let row = csv::Reader::from_reader(table.as_bytes())
            .deserialize()
            .next();
        assert_eqv(&row.unwrap().unwrap(), &z);
    }
}

#[test]
fn numbers_of_json_are_read_from_their_text() {
    let long = "123456789012345678901234567890123456789012345678901";
    for text in [
        "3",
        "-3",
        "3.0",
        "-0.0",
        "1e300",
        "2.2250738585072011e-308",
        long,
    ] {
        assert_eqv(&json(text).unwrap(), &num(text));
    }
    assert_eqv(&json(r#" "1\/\u0033" "#).unwrap(), &num("1/3"));
    assert_eq!(json::<Integer>(long).unwrap().to_string(), long);
    let exact = "0.12345678901234567890123";
    assert_eq!(
        json::<Rational>(exact).unwrap(),
        exact.parse::<Rational>().unwrap()
    );
    let keys: std::collections::BTreeMap<Integer, u8> = json(r#"{"-5": 1}"#).unwrap();
    assert_eq!(keys[&(-5).into()], 1);
}

#[test]
fn buffered_numbers_are_exact_or_refused() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "kind")]
    enum Entry {
        Sale { count: Number, price: Rational },
    }
    let sale = |price| {
        json(&format!(
            r#"{{"count": 3, "price": {price}, "kind": "Sale"}}"#
        ))
    };
    let Entry::Sale { count, price } = sale("19.99").unwrap();
    assert_eqv(&count, &num("3"));
    assert_eq!(price, Rational::new(1999, 100));
    assert!(
        sale("0.12345678901234567890123")
            .unwrap_err()
            .contains("rounded")
    );
}

#[test]
fn refusals_name_the_cause() {
    for (text, cause) in [
        (r#""1/0""#, "denominator"),
        ("true", "a number"),
        ("[1]", "sequence"),
        ("{}", "map"),
    ] {
        assert!(json::<Number>(text).unwrap_err().contains(cause), "{text}");
    }
    assert!(json::<Integer>("1.5").unwrap_err().contains("integer"));
}

#[test]
fn the_decimal_adapter_is_exact_in_any_format() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Price(#[serde(with = "numtower::as_decimal")] Number);
    let price = Price(num("-1999/100"));
    assert_eq!(serde_json::to_string(&price).unwrap(), r#""-19.99""#);
    assert_eqv(&json::<Price>("-19.99").unwrap().0, &price.0);
    assert_eq!(
        bincode::deserialize::<Price>(&bincode::serialize(&price).unwrap()).unwrap(),
        price
    );
    for refused in ["1/3", "0.5", "+i"] {
        assert!(serde_json::to_string(&Price(num(refused))).is_err());
    }
}
