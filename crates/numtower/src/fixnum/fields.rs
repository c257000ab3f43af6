//! R6RS's bit fields of fixnums: those of `Number`, with indices kept below the width.

use super::FixnumWidth;
use crate::error::Result;
use crate::{Error, Number};

impl FixnumWidth {
    fn on_field(
        self,
        [a, start, end]: [i64; 3],
        operation: impl FnOnce(&Number, &Number, &Number) -> Result<Number>,
    ) -> Result<i64> {
        let (start, end) = (self.check_index(start)?, self.check_index(end)?);
        self.fit(operation(&a.into(), &start.into(), &end.into())?.to_i64())
    }

    /// `fxcopy-bit`. Fails unless `0 <= index < width` and `bit` is 0 or 1, and if it would
    /// change the sign bit.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.copy_bit(31, 4, 0), Ok(15));
    /// ```
    pub fn copy_bit(self, a: i64, index: i64, bit: i64) -> Result<i64> {
        self.on_field([a, index, index], |a, index, _| {
            a.copy_bit(index, &bit.into())
        })
    }

    /// `fxbit-field`: see [`Number::bit_field`]. Fails unless `0 <= start <= end < width`.
    ///
    /// ```
    /// assert_eq!(numtower::FixnumWidth::NATIVE.bit_field(0xabcd, 4, 12), Ok(0xbc));
    /// ```
    pub fn bit_field(self, a: i64, start: i64, end: i64) -> Result<i64> {
        self.on_field([a, start, end], Number::bit_field)
    }

    /// `fxcopy-bit-field`. Fails unless `0 <= start <= end < width`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.copy_bit_field(0xab, 4, 8, 1), Ok(0x1b));
    /// ```
    pub fn copy_bit_field(self, a: i64, start: i64, end: i64, from: i64) -> Result<i64> {
        self.on_field([a, start, end], |a, start, end| {
            a.copy_bit_field(start, end, &from.into())
        })
    }

    /// `fxrotate-bit-field`. Fails unless `0 <= start <= end < width` and
    /// `0 <= count <= end - start`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.rotate_bit_field(0b0110, 0, 4, 2), Ok(0b1001));
    /// ```
    pub fn rotate_bit_field(self, a: i64, start: i64, end: i64, count: i64) -> Result<i64> {
        let rotated = self.on_field([a, start, end], |a, start, end| {
            a.rotate_bit_field(start, end, &count.into())
        })?;
        if count > end - start {
            return Err(Error::Undefined(
                "a rotation cannot be longer than its bit field",
            ));
        }
        Ok(rotated)
    }

    /// `fxreverse-bit-field`. Fails unless `0 <= start <= end < width`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.reverse_bit_field(0b0011, 0, 4), Ok(0b1100));
    /// ```
    pub fn reverse_bit_field(self, a: i64, start: i64, end: i64) -> Result<i64> {
        self.on_field([a, start, end], Number::reverse_bit_field)
    }
}
