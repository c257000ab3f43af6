//! Converting between one limb and its digits.

use crate::div::word::WordDivisor;

pub(super) const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";

/// The value of each byte as a digit, from a table because letters and figures mix unpredictably.
const VALUES: [u8; 256] = {
    let mut values = [u8::MAX; 256];
    let mut value = 0;
    while value < DIGITS.len() {
        values[DIGITS[value] as usize] = value as u8;
        values[DIGITS[value].to_ascii_uppercase() as usize] = value as u8;
        value += 1;
    }
    values
};

#[inline]
pub(super) fn digit_value(digit: u8, radix: u64) -> Option<u64> {
    Some(VALUES[usize::from(digit)].into()).filter(|&value| value < radix)
}

fn read_digits(digits: &[u8], radix: u64) -> Option<u64> {
    let append = |value, &digit| Some(value * radix + digit_value(digit, radix)?);
    digits.iter().try_fold(0, append)
}

/// A radix, and its largest power that fits in a limb.
pub(super) trait Radix: Copy {
    /// The number of digits in a chunk.
    fn width(self) -> usize;
    /// The radix to the power of the width.
    fn base(self) -> u64;
    fn divisor(self) -> WordDivisor;
    /// Fills all [`Self::width`] bytes of `digits`.
    fn write(self, digits: &mut [u8], chunk: u64);
    /// The value of at most [`Self::width`] digits.
    fn read(self, digits: &[u8]) -> Option<u64>;
}

#[derive(Clone, Copy)]
pub(super) struct AnyRadix {
    radix: u64,
    width: u32,
    base: u64,
}

impl AnyRadix {
    pub(super) fn new(radix: u32) -> Self {
        let radix = u64::from(radix);
        let width = u64::MAX.ilog(radix);
        let base = radix.pow(width);
        Self { radix, width, base }
    }
}

impl Radix for AnyRadix {
    fn width(self) -> usize {
        self.width as usize
    }

    fn base(self) -> u64 {
        self.base
    }

    fn divisor(self) -> WordDivisor {
        WordDivisor::new(self.base)
    }

    fn write(self, digits: &mut [u8], mut chunk: u64) {
        for digit in digits.iter_mut().rev() {
            *digit = DIGITS[(chunk % self.radix) as usize];
            chunk /= self.radix;
        }
    }

    fn read(self, digits: &[u8]) -> Option<u64> {
        read_digits(digits, self.radix)
    }
}

/// Radix ten, which handles eight digits at a time in the bytes of a word.
#[derive(Clone, Copy)]
pub(super) struct Decimal;

const EIGHT_DIGITS: u64 = 100_000_000;
const NINETEEN_DIGITS: u64 = 10u64.pow(19);
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

impl Radix for Decimal {
    fn width(self) -> usize {
        19
    }

    fn base(self) -> u64 {
        NINETEEN_DIGITS
    }

    fn divisor(self) -> WordDivisor {
        const { WordDivisor::constant(NINETEEN_DIGITS) }
    }

    #[inline]
    fn write(self, digits: &mut [u8], chunk: u64) {
        let upper = chunk / EIGHT_DIGITS;
        let top = (upper / EIGHT_DIGITS) as u32;
        digits[..3].copy_from_slice(&[top / 100, top / 10 % 10, top % 10].map(|d| b'0' + d as u8));
        digits[3..11].copy_from_slice(&write_eight(upper % EIGHT_DIGITS));
        digits[11..].copy_from_slice(&write_eight(chunk % EIGHT_DIGITS));
    }

    #[inline]
    fn read(self, digits: &[u8]) -> Option<u64> {
        let (head, groups) = digits.as_rchunks();
        let append = |value, &group| Some(value * EIGHT_DIGITS + read_eight(group)?);
        groups.iter().try_fold(read_digits(head, 10)?, append)
    }
}

/// Splits into halves, quarters and digits, dividing all the lanes of a word by one product.
#[inline]
fn write_eight(value: u64) -> [u8; 8] {
    let halves = (value / 10_000) | (value % 10_000) << 32;
    let hundreds = ((halves * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let quarters = hundreds | (halves - 100 * hundreds) << 16;
    let tens = ((quarters * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | (quarters - 10 * tens) << 8 | ASCII_ZEROS).to_le_bytes()
}

#[inline]
fn read_eight(digits: [u8; 8]) -> Option<u64> {
    let values = u64::from_le_bytes(digits) ^ ASCII_ZEROS;
    // Adding 0x76 sets the top bit of a byte from 10 up.
    if (values | values.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    let quarters = (values * 10 + (values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let halves = (quarters * 100 + (quarters >> 16)) & 0x0000_ffff_0000_ffff;
    Some((halves & 0xffff) * 10_000 + (halves >> 32))
}
