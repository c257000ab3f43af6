//! Functions of flonums and compnums for a runtime that keeps them as bare doubles. Each gives what
//! the method of `Number` gives for those inexact arguments.
//!
//! This serves `numtower-scheme`, and may change.

use super::complex::{self, Pair, functions};
use super::operand::Operand;
use super::quick::settled;
use crate::error::Result;

pub use super::flonum::{atan2, hypot as magnitude, log as log_base, pow as power};

/// Runs the general code, where only exact operands can meet a limit or an interrupt.
#[inline(never)]
fn in_full(general: fn([Operand; 2]) -> Result<[f64; 2]>, re: f64, im: f64) -> Pair {
    general([re.into(), im.into()])
        .unwrap_or([f64::NAN; 2])
        .into()
}

/// `e` to the power `re + im i`.
pub fn complex_exp(re: f64, im: f64) -> Pair {
    settled!(complex_exp(re, im), in_full(functions::general_exp, re, im))
}

/// The principal logarithm of `re + im i`.
pub fn complex_log(re: f64, im: f64) -> Pair {
    settled!(complex_ln(re, im), in_full(functions::general_ln, re, im))
}

/// The principal square root of `re + im i`.
pub fn complex_sqrt(re: f64, im: f64) -> Pair {
    settled!(
        complex_sqrt(re, im),
        in_full(functions::general_sqrt, re, im)
    )
}

/// The sine of `re + im i`.
pub fn complex_sin(re: f64, im: f64) -> Pair {
    settled!(complex_sin(re, im), in_full(functions::general_sin, re, im))
}

/// The cosine of `re + im i`.
pub fn complex_cos(re: f64, im: f64) -> Pair {
    settled!(complex_cos(re, im), in_full(functions::general_cos, re, im))
}

/// `make-polar`.
pub fn polar(magnitude: f64, angle: f64) -> Pair {
    settled!(
        polar(magnitude, angle),
        in_full(functions::general_polar, magnitude, angle)
    )
}

/// `(a + bi) / (c + di)`.
#[inline]
pub fn complex_divide(a: f64, b: f64, c: f64, d: f64) -> Pair {
    complex::div((a, b), (c, d))
}

/// `x / (c + di)`, whose zeros may differ in sign from those of `(x + 0i) / (c + di)`.
#[inline]
pub fn real_over_complex(x: f64, c: f64, d: f64) -> Pair {
    complex::div_real(x, (c, d))
}
