//! The public sums, shifts and products, which allocate their results.

use crate::buffer::{trimmed, zeroed};
use crate::linear::{add_into, mul_word_into, shl_into, shr_into, sub_into};
use crate::mul::{mul_into, square_into};
use std::cmp::Ordering;

/// `a` without its high zero limbs.
#[inline]
pub fn trim(mut a: &[u64]) -> &[u64] {
    while let [rest @ .., 0] = a {
        a = rest;
    }
    a
}

/// The number of bits in `a`, which is 0 for zero.
#[inline]
pub fn bit_length(a: &[u64]) -> u64 {
    let a = trim(a);
    a.last().map_or(0, |top| {
        64 * a.len() as u64 - u64::from(top.leading_zeros())
    })
}

/// Compares the values of `a` and `b`.
#[inline]
pub fn cmp(a: &[u64], b: &[u64]) -> Ordering {
    let (a, b) = (trim(a), trim(b));
    let by_limbs = || a.iter().rev().cmp(b.iter().rev());
    a.len().cmp(&b.len()).then_with(by_limbs)
}

/// `a + b`.
pub fn add(a: &[u64], b: &[u64]) -> Vec<u64> {
    let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
    let mut sum = zeroed(a.len() + 1);
    sum[a.len()] = u64::from(add_into(&mut sum[..a.len()], a, b));
    trimmed(sum)
}

/// `a - b`, where `a >= b`.
pub fn sub(a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut difference = zeroed(a.len());
    assert!(!sub_into(&mut difference, a, trim(b)));
    trimmed(difference)
}

/// `a * 2^bits`.
pub fn shl(a: &[u64], bits: u64) -> Vec<u64> {
    let a = trim(a);
    if a.is_empty() {
        return Vec::new();
    }
    let limbs = (bits / 64) as usize;
    let end = limbs + a.len();
    let mut out = zeroed(end + 1);
    out[end] = shl_into(&mut out[limbs..end], a, (bits % 64) as u32);
    trimmed(out)
}

/// `a / 2^bits`, rounded down.
pub fn shr(a: &[u64], bits: u64) -> Vec<u64> {
    let a = a.get((bits / 64) as usize..).unwrap_or_default();
    let mut out = zeroed(a.len());
    shr_into(&mut out, a, (bits % 64) as u32);
    trimmed(out)
}

/// `a * word`.
pub fn mul_word(a: &[u64], word: u64) -> Vec<u64> {
    let mut out = zeroed(a.len() + 1);
    out[a.len()] = mul_word_into(&mut out[..a.len()], a, word);
    trimmed(out)
}

/// `a * b`.
pub fn mul(a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut out = zeroed(a.len() + b.len());
    mul_into(&mut out, a, b);
    trimmed(out)
}

/// `a * a`.
pub fn square(a: &[u64]) -> Vec<u64> {
    let mut out = zeroed(2 * a.len());
    square_into(&mut out, a);
    trimmed(out)
}
