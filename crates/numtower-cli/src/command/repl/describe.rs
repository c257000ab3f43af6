//! What `,describe` says about a number.

use std::fmt::Write;

use numtower::{Error, Grammar, Number, Representation};

const FRACTION_BITS: u32 = 52;
const EXPONENT_BIAS: i64 = 1023;
/// Integers with more bits than this are summarised.
const MOST_BITS_SHOWN: u64 = 256;

type Facts = Vec<(&'static str, String)>;

pub fn number(number: &Number) -> String {
    describe(number, "").unwrap_or_else(|error| format!("cannot describe it: {error}\n"))
}

fn describe(number: &Number, indent: &str) -> Result<String, Error> {
    let (representation, facts) = match number.representation() {
        Representation::Fixnum => ("fixnum, an exact integer", integer(number)?),
        Representation::Bignum => ("bignum, an exact integer", integer(number)?),
        Representation::Ratnum => ("ratnum, an exact fraction", ratnum(number)?),
        Representation::Flonum => ("flonum, an IEEE 754 double", flonum(number.to_f64()?)?),
        Representation::ExactComplex => ("exact complex, two exact rationals", Vec::new()),
        Representation::Compnum => ("compnum, two flonums", Vec::new()),
    };
    let mut text = format!("{indent}representation  {representation}\n");
    for (label, fact) in facts {
        _ = writeln!(text, "{indent}{label:16}{fact}");
    }
    if !number.is_real() {
        for (label, part) in [
            ("real", number.real_part()),
            ("imaginary", number.imag_part()),
        ] {
            _ = write!(text, "{label} part\n{}", describe(&part, "  ")?);
        }
    }
    Ok(text)
}

fn bit_count(integer: &Number) -> Result<u64, Error> {
    Ok(integer.abs()?.bit_length()?.unsigned_abs())
}

/// An integer in decimal, or its size if that would fill the screen.
fn brief(integer: &Number) -> Result<String, Error> {
    let bits = bit_count(integer)?;
    if bits <= MOST_BITS_SHOWN {
        return Ok(integer.to_string());
    }
    let sign = if integer.is_negative()? {
        "negative"
    } else {
        "positive"
    };
    Ok(format!("a {sign} integer of {bits} bits"))
}

fn integer(n: &Number) -> Result<Facts, Error> {
    let mut facts = vec![("exact value", brief(n)?)];
    let bits = bit_count(n)?;
    if bits <= MOST_BITS_SHOWN {
        let binary = n.to_text(2, None, Grammar::Draft)?;
        facts.push(("bits", format!("#b{binary} ({bits})")));
        let neighbours = format!("{} and {}", n - &Number::ONE, n + &Number::ONE);
        facts.push(("neighbours", neighbours));
    }
    facts.push(nearest_flonum(n)?);
    Ok(facts)
}

fn ratnum(q: &Number) -> Result<Facts, Error> {
    let (numerator, denominator) = (q.numerator()?, q.denominator()?);
    let bits = format!(
        "{} over {}",
        bit_count(&numerator)?,
        bit_count(&denominator)?
    );
    Ok(vec![
        ("numerator", brief(&numerator)?),
        ("denominator", brief(&denominator)?),
        ("bits", bits),
        nearest_flonum(q)?,
    ])
}

fn nearest_flonum(exact: &Number) -> Result<(&'static str, String), Error> {
    let nearest = exact.to_inexact();
    let relation = match nearest.try_cmp(exact)? {
        Some(std::cmp::Ordering::Less) => "lower",
        Some(std::cmp::Ordering::Greater) => "higher",
        _ => "equal",
    };
    Ok(("nearest flonum", format!("{nearest}, which is {relation}")))
}

fn flonum(x: f64) -> Result<Facts, Error> {
    let mut facts = vec![("written", Number::from(x).to_string())];
    if x.is_finite() {
        let exact = Number::from(x).to_exact()?;
        facts.push(("exact value", exact.to_string()));
        if !exact.is_integer() {
            // A fraction over 2^k has exactly k decimal places.
            let places = bit_count(&exact.denominator()?)? as usize - 1;
            facts.push(("in decimal", format!("{x:.places$}")));
        }
    }
    let bits = x.to_bits();
    let (sign, biased) = (bits >> 63, (bits >> FRACTION_BITS) & 0x7ff);
    let fraction = bits & ((1 << FRACTION_BITS) - 1);
    facts.push(("bits", format!("{sign} {biased:011b} {fraction:052b}")));
    let exponent = match biased {
        0x7ff => "none: it is not finite".into(),
        0 if fraction == 0 => "none: it is zero".into(),
        0 => format!("{}, subnormal", 1 - EXPONENT_BIAS),
        _ => (biased as i64 - EXPONENT_BIAS).to_string(),
    };
    facts.push(("binary exponent", exponent));
    if !x.is_nan() {
        let neighbours = [x.next_down(), x.next_up()].into_iter();
        let written = neighbours
            .filter(|&neighbour| neighbour != x)
            .map(|neighbour| Number::from(neighbour).to_string());
        facts.push(("neighbours", written.collect::<Vec<_>>().join(" and ")));
    }
    Ok(facts)
}

#[cfg(test)]
mod tests {
    fn described(text: &str) -> String {
        super::number(&text.parse().unwrap())
    }

    #[test]
    fn a_tenth_is_a_little_more_than_a_tenth() {
        // From Python's `fractions`, `decimal`, `struct` and `math.nextafter`.
        let expected = "\
representation  flonum, an IEEE 754 double
written         0.1
exact value     3602879701896397/36028797018963968
in decimal      0.1000000000000000055511151231257827021181583404541015625
bits            0 01111111011 1001100110011001100110011001100110011001100110011010
binary exponent -4
neighbours      0.09999999999999999 and 0.10000000000000002
";
        assert_eq!(described("0.1"), expected);
    }

    #[test]
    fn every_representation_is_described() {
        for (text, fact) in [
            ("-5", "#b-101 (3)"),
            ("9007199254740993", "9007199254740992.0, which is lower"),
            ("#e1e100", "a positive integer of 333 bits"),
            ("1/3", "1 over 2"),
            ("1/2+3i", "imaginary part\n  representation  fixnum"),
            ("1.0-0.0i", "  written         -0.0"),
            ("5e-324", "-1022, subnormal"),
            ("+inf.0", "neighbours      1.7976931348623157e308\n"),
            ("+nan.0", "not finite"),
        ] {
            assert!(described(text).contains(fact), "{}", described(text));
        }
    }
}
