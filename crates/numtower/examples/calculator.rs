//! A calculator over the whole tower. It evaluates its arguments, or else each line of input.
//!
//! ```text
//! $ cargo run -p numtower --example calculator -- '1/3 + 1/6' 'sqrt(-4) ^ 3' '2^100'
//! 1/2
//! -8i
//! 1267650600228229401496703205376
//! ```

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use numtower::Number;

type Value = Result<Number, Box<dyn Error>>;
type Binary = fn(&Number, &Number) -> Result<Number, numtower::Error>;

/// Each operator, with the precedence that it has and the one that its right operand needs.
const OPERATORS: [(char, u8, u8, Binary); 6] = [
    ('+', 1, 2, Number::try_add),
    ('-', 1, 2, Number::try_sub),
    ('*', 2, 3, Number::try_mul),
    ('/', 2, 3, Number::try_div),
    ('%', 2, 3, Number::try_rem),
    ('^', 3, 3, Number::expt),
];
const NEGATION: u8 = 3;
/// Keeps deep nesting from overflowing the stack.
const MAX_DEPTH: usize = 200;

fn call(function: &str, z: &Number) -> Value {
    Ok(match function {
        "abs" => z.magnitude()?,
        "exact" => z.to_exact()?,
        "inexact" => z.to_inexact(),
        "floor" => z.floor()?,
        "round" => z.round()?,
        "sqrt" => z.sqrt()?,
        "exp" => z.exp()?,
        "log" => z.ln()?,
        "sin" => z.sin()?,
        "cos" => z.cos()?,
        _ => return Err(format!("there is no function named {function}").into()),
    })
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, symbol: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(symbol);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    /// A name or a numeral, with the sign of an exponent such as `1e-9`.
    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let in_word = |(at, c): (usize, char)| {
            let after_marker = text[..at].ends_with(['e', 'E']) && !text.starts_with("#x");
            c.is_alphanumeric() || ".#|".contains(c) || "+-".contains(c) && after_marker
        };
        let end = text.char_indices().find(|&next| !in_word(next));
        let word;
        (word, self.rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        word
    }

    fn operand(&mut self, depth: usize) -> Value {
        if self.eat('-') {
            return Ok(-self.expression(NEGATION, depth)?);
        }
        let word = self.word();
        if self.eat('(') {
            let inside = self.expression(0, depth)?;
            if !self.eat(')') {
                return Err("a closing parenthesis is missing".into());
            }
            return if word.is_empty() {
                Ok(inside)
            } else {
                call(word, &inside)
            };
        }
        // Scheme writes an imaginary number with a sign.
        let sign = if word.ends_with('i') { "+" } else { "" };
        Ok(format!("{sign}{word}").parse()?)
    }

    fn expression(&mut self, least_precedence: u8, depth: usize) -> Value {
        if depth == MAX_DEPTH {
            return Err("the expression is nested too deeply".into());
        }
        let mut value = self.operand(depth + 1)?;
        while let Some((_, _, right, operation)) = OPERATORS
            .into_iter()
            .find(|&(symbol, precedence, ..)| precedence >= least_precedence && self.eat(symbol))
        {
            value = operation(&value, &self.expression(right, depth + 1)?)?;
        }
        Ok(value)
    }
}

fn evaluate(text: &str) -> Value {
    let mut parser = Parser { rest: text };
    let value = parser.expression(0, 0)?;
    match parser.rest.trim() {
        "" => Ok(value),
        rest => Err(format!("expected an operator before {rest}").into()),
    }
}

fn main() -> io::Result<ExitCode> {
    let arguments = std::env::args().skip(1);
    let lines: Box<dyn Iterator<Item = io::Result<String>>> = match arguments.len() {
        0 => Box::new(io::stdin().lines()),
        _ => Box::new(arguments.map(Ok)),
    };
    let mut status = ExitCode::SUCCESS;
    for line in lines {
        let line = line?;
        if line.trim().is_empty() {
            continue;
        }
        match evaluate(&line) {
            Ok(value) => writeln!(io::stdout(), "{value}")?,
            Err(error) => {
                eprintln!("{line}: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

#[test]
fn evaluates_with_the_usual_precedence() {
    let answer = |text| evaluate(text).map_or_else(|error| error.to_string(), |n| n.to_string());
    assert_eq!(answer("1/3 + 1/6"), "1/2");
    assert_eq!(answer("sqrt(-4) ^ 3"), "-8i");
    assert_eq!(answer("-2^2^3 - (1 - 2) * 1e-1"), "-255.9");
    assert_eq!(answer("(1 + 2i) * i"), "-2+i");
    assert_eq!(answer("1 / (2 - 2)"), "division by zero");
    assert_eq!(answer("(1"), "a closing parenthesis is missing");
}
