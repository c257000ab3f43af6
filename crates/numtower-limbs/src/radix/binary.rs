//! Radices that are powers of two, where each digit is a field of `width` bits.

use super::chunk::{DIGITS, digit_value};
use super::digit_buffer;
use crate::bit_length;
use crate::buffer::{trimmed, with_capacity};
use crate::div::word::join;

pub(super) fn digits(a: &[u64], width: u32) -> Vec<u8> {
    let len = bit_length(a).div_ceil(width.into());
    let mut digits = digit_buffer(len as usize);
    digits.extend((0..len).rev().map(|index| {
        let bit = index * u64::from(width);
        let limb = (bit / 64) as usize;
        let window = join(a.get(limb + 1).copied().unwrap_or(0), a[limb]) >> (bit % 64);
        DIGITS[window as usize & ((1 << width) - 1)]
    }));
    digits
}

pub(super) fn number(digits: &[u8], width: u32) -> Option<Vec<u64>> {
    let mut limbs = with_capacity(digits.len().div_ceil(64 / width as usize) + 1);
    let (mut limb, mut filled) = (0, 0);
    for &digit in digits.iter().rev() {
        let value = digit_value(digit, 1 << width)?;
        limb |= value << filled;
        filled += width;
        if filled >= 64 {
            limbs.push(limb);
            filled -= 64;
            limb = value >> (width - filled);
        }
    }
    limbs.push(limb);
    Some(trimmed(limbs))
}
