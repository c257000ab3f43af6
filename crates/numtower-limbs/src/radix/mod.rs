//! Conversion to and from digits.
//!
//! Unless the radix is a power of two, digits are grouped into *chunks*, as many as fit in a limb.
//! Short numbers are converted a chunk at a time. Long ones are split in halves at a power of the
//! chunk base, which costs `O(M(n) log n)`.

mod binary;
mod chunk;
mod powers;
mod read;
mod write;

use crate::{Abandoned, trim};
use chunk::{AnyRadix, Decimal};

/// The digits of `a`, in lower case and without leading zeros. Zero is `"0"`.
///
/// # Panics
/// If `radix` is not in `2..=36`.
///
/// ```
/// assert_eq!(numtower_limbs::to_radix(&[0, 1], 10), "18446744073709551616");
/// ```
pub fn to_radix(a: &[u64], radix: u32) -> String {
    assert!((2..=36).contains(&radix), "a radix must be from 2 to 36");
    let digits = match (trim(a), radix) {
        ([], _) => vec![b'0'],
        (a, 10) => write::digits(a, Decimal),
        (a, _) if radix.is_power_of_two() => binary::digits(a, radix.ilog2()),
        (a, _) => write::digits(a, AnyRadix::new(radix)),
    };
    debug_assert!(digits.is_ascii());
    // SAFETY: every byte is an ASCII digit or letter.
    unsafe { String::from_utf8_unchecked(digits) }
}

/// The number that `digits` spell, in either case.
///
/// `None` if there are no digits, if a byte is not a digit, or if `radix` is not in `2..=36`.
///
/// ```
/// assert_eq!(numtower_limbs::from_radix(b"fF", 16), Some(vec![255]));
/// assert_eq!(numtower_limbs::from_radix(b"12a", 10), None);
/// ```
pub fn from_radix(digits: &[u8], radix: u32) -> Option<Vec<u64>> {
    if digits.is_empty() || !(2..=36).contains(&radix) {
        return None;
    }
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    let digits = &digits[zeros..];
    match radix {
        10 => read::number(digits, Decimal),
        _ if radix.is_power_of_two() => binary::number(digits, radix.ilog2()),
        _ => read::number(digits, AnyRadix::new(radix)),
    }
}

/// An empty buffer with room for `len` digits.
#[inline]
fn digit_buffer(len: usize) -> Vec<u8> {
    let mut digits = Vec::new();
    if digits.try_reserve_exact(len).is_err() {
        Abandoned::OutOfMemory.unwind();
    }
    digits
}
