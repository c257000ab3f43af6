//! Comparing what a case did with what it should have done.
//!
//! Numbers are read by Rust's own parser, so that the code under test does not judge itself.

use numtower_scheme::{Error, ErrorKind};

/// How a case file writes an error.
pub fn describe(error: &Error) -> String {
    format!("{} {error}", tag(error))
}

fn tag(error: &Error) -> String {
    match error.kind() {
        ErrorKind::Assertion => "!assertion".into(),
        ErrorKind::Restriction => "!restriction".into(),
        ErrorKind::Undefined => "!unbound".into(),
        ErrorKind::Lexical => "!lexical".into(),
        ErrorKind::Syntax => "!syntax".into(),
        ErrorKind::Raised => "!raise".into(),
        ErrorKind::Exit(status) => format!("!exit={status}"),
        other => format!("!{other:?}"),
    }
}

pub fn accepts(wanted: &str, printed: &str, error: Option<&Error>) -> bool {
    let Some(error) = error else {
        return same_text(printed, wanted);
    };
    let (wanted_tag, fragment) = wanted.split_once(' ').unwrap_or((wanted, ""));
    wanted_tag == tag(error) && error.to_string().contains(fragment)
}

fn same_text(got: &str, wanted: &str) -> bool {
    let (wanted, ulps) = wanted
        .strip_prefix('~')
        .map_or((wanted, 0), |rest| (rest, 4));
    let (got, wanted) = (tokens(got), tokens(wanted));
    let same = |(a, b): (&&str, &&str)| match (inexact_parts(a), inexact_parts(b)) {
        (Some((a_re, a_im)), Some((b_re, b_im))) => {
            let same_imaginary = match (a_im, b_im) {
                (Some(a), Some(b)) => close(a, b, ulps),
                (a, b) => a == b,
            };
            close(a_re, b_re, ulps) && same_imaginary
        }
        _ => a == b,
    };
    got.len() == wanted.len() && got.iter().zip(&wanted).all(same)
}

/// Strings, parentheses, and whatever else white space separates.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '(' | ')' => Some(1),
            '"' => rest[1..].find('"').map(|end| end + 2),
            _ => rest.find(|c: char| c.is_whitespace() || c == '(' || c == ')'),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

/// The parts of a written flonum or compnum. An exact number has only one spelling.
fn inexact_parts(token: &str) -> Option<(f64, Option<f64>)> {
    let Some(body) = token.strip_suffix('i') else {
        return Some((flonum(token)?, None));
    };
    body.rmatch_indices(['+', '-']).find_map(|(sign, _)| {
        let (re, im) = body.split_at(sign);
        let re = if re.is_empty() { 0.0 } else { flonum(re)? };
        Some((re, Some(flonum(im)?)))
    })
}

fn flonum(text: &str) -> Option<f64> {
    let width = |(_, width): &(&str, &str)| width.parse::<u32>().is_ok();
    match text.split_once('|').filter(width).map_or(text, |(x, _)| x) {
        "+inf.0" => Some(f64::INFINITY),
        "-inf.0" => Some(f64::NEG_INFINITY),
        "+nan.0" | "-nan.0" => Some(f64::NAN),
        decimal if decimal.contains(['.', 'e']) => decimal.parse().ok(),
        _ => None,
    }
}

fn close(got: f64, wanted: f64, ulps: u64) -> bool {
    let is_ordinary = got.is_finite() && wanted.is_finite() && wanted != 0.0;
    let allowed = if is_ordinary { ulps } else { 0 };
    got.to_bits().abs_diff(wanted.to_bits()) <= allowed
}

#[test]
fn spellings_of_one_number_match() {
    assert!(same_text("(5.0e-324|1  +2.0i)\n", "(5e-324 0.0+2.0i)"));
    assert!(same_text("1.0e-7-1.0e-7i +nan.0", "1e-7-1e-7i +nan.0"));
    assert!(same_text("1.0000000000000009", "~ 1.0"));
}

#[test]
fn near_misses_do_not_match() {
    for (got, wanted) in [
        ("1.0000000000000002", "1.0"),
        ("1.0000000000000011", "~ 1.0"),
        ("0.0", "~ -0.0"),
        ("1", "1.0"),
        ("1.0", "1.0+0.0i"),
        ("1 2", "1"),
        ("\"a  b\"", "\"a b\""),
        ("", "!assertion"),
    ] {
        assert!(!same_text(got, wanted), "{got} matched {wanted}");
    }
}
