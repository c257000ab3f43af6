//! Bit operations on exact integers, read as endless two's complement bit strings.

use crate::error::Result;
use crate::integer::Integer;
use crate::limits::{guarded, guarded_limbs, max_bits};
use crate::{Error, Number};

/// The bits from `start` up to but not including `start + width`.
struct Field {
    start: u64,
    width: Integer,
}

impl Field {
    fn new(start: &Number, end: &Number) -> Result<Self> {
        let (start, end) = (start.require_natural()?, end.require_natural()?);
        if start > end {
            return Err(Error::Undefined("a bit field cannot end before it starts"));
        }
        Ok(Self {
            start: start.saturated(),
            width: end - start,
        })
    }

    fn get(&self, n: &Integer) -> Result<Integer> {
        n.field(self.start, self.width.saturated())
    }

    fn set(&self, n: &Integer, bits: &Integer) -> Result<Integer> {
        let changes = (n >> self.start).combine(bits, |a, b| a ^ b)?;
        let changes = changes
            .low_bits(self.width.saturated())?
            .try_shl(self.start)?;
        n.combine(&changes, |a, b| a ^ b)
    }

    /// Moves the field's bits about. A negative number goes by way of its complement, so that
    /// a wide field of sign bits is never spelled out.
    fn permute(
        &self,
        n: &Integer,
        permutation: impl Fn(Integer) -> Result<Integer>,
    ) -> Result<Integer> {
        let flip = |m: &Integer| if n.is_negative() { m.not() } else { m.clone() };
        let natural = flip(n);
        Ok(flip(
            &self.set(&natural, &permutation(self.get(&natural)?)?)?,
        ))
    }
}

fn integer_result(work: impl FnOnce() -> Result<Integer>) -> Result<Number> {
    guarded(|| work()?.limited().map(Number::integer))
}

impl Number {
    /// `bitwise-not`. Fails unless the number is an exact integer.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(5).bitwise_not(), Ok((-6).into()));
    /// ```
    #[inline]
    pub fn bitwise_not(&self) -> Result<Self> {
        match self.to_i64() {
            Some(n) => Ok((!n).into()),
            None => integer_result(|| Ok(self.require_integer()?.not())),
        }
    }

    #[inline]
    fn bit_by_bit(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.to_i64(), other.to_i64()) {
            return Ok(operation(a.cast_unsigned(), b.cast_unsigned())
                .cast_signed()
                .into());
        }
        integer_result(|| {
            self.require_integer()?
                .combine(other.require_integer()?, operation)
        })
    }

    /// `bitwise-and`. Fails unless both are exact integers.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// assert_eq!(Number::from(-2).bitwise_and(&u128::MAX.into())?, Number::from(u128::MAX - 1));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    #[inline]
    pub fn bitwise_and(&self, other: &Self) -> Result<Self> {
        self.bit_by_bit(other, |a, b| a & b)
    }

    /// `bitwise-ior`. Fails unless both are exact integers.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(12).bitwise_ior(&10.into()), Ok(14.into()));
    /// ```
    #[inline]
    pub fn bitwise_ior(&self, other: &Self) -> Result<Self> {
        self.bit_by_bit(other, |a, b| a | b)
    }

    /// `bitwise-xor`. Fails unless both are exact integers.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(12).bitwise_xor(&10.into()), Ok(6.into()));
    /// ```
    #[inline]
    pub fn bitwise_xor(&self, other: &Self) -> Result<Self> {
        self.bit_by_bit(other, |a, b| a ^ b)
    }

    /// `bitwise-if`: bits from `ones` where this number has a one, and from `zeros` elsewhere.
    /// Fails unless all three are exact integers.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(0xf0).bitwise_if(&0x12.into(), &0x34.into()), Ok(0x14.into()));
    /// ```
    pub fn bitwise_if(&self, ones: &Self, zeros: &Self) -> Result<Self> {
        zeros.bitwise_xor(&self.bitwise_and(&ones.bitwise_xor(zeros)?)?)
    }

    #[inline]
    fn shifted(&self, right: bool, count: u64) -> Result<Self> {
        match self.to_i64() {
            Some(n) if right => Ok((n >> count.min(63)).into()),
            Some(n) if count < 64 && n << count >> count == n => Ok((n << count).into()),
            _ if right => integer_result(|| Ok(self.require_integer()? >> count)),
            _ => self.shifted_far_left(count),
        }
    }

    #[inline(never)]
    fn shifted_far_left(&self, count: u64) -> Result<Self> {
        let n = self.require_integer()?;
        let word = &mut 0;
        let (negative, limbs) = n.signed_limbs(word);
        let bits = count.saturating_add(64 * limbs.len() as u64);
        if limbs.len() < 2 || bits > max_bits() || limbs.len() == 2 && count < 64 {
            return self.shifted_left_checked(count);
        }
        let shifted = guarded_limbs(|| numtower_limbs::shl(limbs, count))?;
        Integer::deliver_limbs(
            negative,
            shifted,
            #[inline(always)]
            |n| Ok(Self::integer(n)),
        )
    }

    /// For a result that may be short enough to need no allocation, or past the size limit.
    #[inline(never)]
    fn shifted_left_checked(&self, count: u64) -> Result<Self> {
        let n = self.require_integer()?;
        guarded(|| Ok(Self::integer(n.try_shl(count)?)))
    }

    /// `arithmetic-shift`: left if `count` is positive, and right, rounding down, if negative.
    ///
    /// Fails unless both are exact integers, or past the size limit.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// assert_eq!(Number::from(-5).arithmetic_shift(&(-1).into())?, Number::from(-3));
    /// assert!(Number::ONE.arithmetic_shift(&u128::MAX.into()).is_err());
    /// # Ok::<(), numtower::Error>(())
    /// ```
    #[inline]
    pub fn arithmetic_shift(&self, count: &Self) -> Result<Self> {
        let count = count.require_integer()?;
        self.shifted(count.is_negative(), count.saturated())
    }

    /// `bitwise-arithmetic-shift-left`. Fails like [`arithmetic_shift`](Self::arithmetic_shift),
    /// and if `count` is negative.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::ONE.shift_left(&100.into()), Ok((1u128 << 100).into()));
    /// ```
    #[inline]
    pub fn shift_left(&self, count: &Self) -> Result<Self> {
        self.shifted(false, count.require_natural()?.saturated())
    }

    /// `bitwise-arithmetic-shift-right`. Fails unless both are exact integers and `count` is
    /// not negative.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-5).shift_right(&1.into()), Ok((-3).into()));
    /// ```
    #[inline]
    pub fn shift_right(&self, count: &Self) -> Result<Self> {
        self.shifted(true, count.require_natural()?.saturated())
    }

    /// `bitwise-bit-count`: the ones in a natural number; for a negative one, the complement of
    /// the count of its complement. Fails unless the number is an exact integer.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let n = Number::from(0b10100);
    /// assert_eq!((n.bit_count()?, n.bit_length()?, n.first_bit_set()?), (2, 5, 2));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn bit_count(&self) -> Result<i64> {
        let n = self.require_integer()?;
        let count = n.count_unlike_sign().cast_signed();
        Ok(if n.is_negative() { !count } else { count })
    }

    /// `bitwise-length`: the bits that two's complement needs, besides the sign. Fails unless
    /// the number is an exact integer.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-256).bit_length(), Ok(8));
    /// ```
    pub fn bit_length(&self) -> Result<i64> {
        Ok(self.require_integer()?.length().cast_signed())
    }

    /// `bitwise-first-bit-set`: the index of the lowest one, or -1 for zero. Fails unless the
    /// number is an exact integer.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-4).first_bit_set(), Ok(2));
    /// ```
    pub fn first_bit_set(&self) -> Result<i64> {
        Ok(self
            .require_integer()?
            .trailing_zeros()
            .map_or(-1, u64::cast_signed))
    }

    /// `bitwise-bit-set?`. Fails unless both are exact integers and `index` is not negative.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-2).is_bit_set(&300.into()), Ok(true));
    /// ```
    pub fn is_bit_set(&self, index: &Self) -> Result<bool> {
        Ok(self
            .require_integer()?
            .bit(index.require_natural()?.saturated()))
    }

    /// `bitwise-copy-bit`: this number with the bit at `index` replaced.
    ///
    /// Fails like [`is_bit_set`](Self::is_bit_set), unless `bit` is 0 or 1, or past the size
    /// limit.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(1).copy_bit(&4.into(), &Number::ONE), Ok(17.into()));
    /// ```
    pub fn copy_bit(&self, index: &Self, bit: &Self) -> Result<Self> {
        let Some(bit @ 0..=1) = bit.to_i64() else {
            return Err(Error::Undefined("a bit must be 0 or 1"));
        };
        if self.is_bit_set(index)? == (bit == 1) {
            return Ok(self.clone());
        }
        self.bitwise_xor(&Self::ONE.shift_left(index)?)
    }

    /// `bitwise-bit-field`: the bits from `start` up to but not including `end`, shifted down.
    ///
    /// Fails unless all are exact integers and `0 <= start <= end`, or past the size limit.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let (n, start, end) = (Number::from(0xabcd), Number::from(4), Number::from(12));
    /// assert_eq!(n.bit_field(&start, &end)?, Number::from(0xbc));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn bit_field(&self, start: &Self, end: &Self) -> Result<Self> {
        integer_result(|| Field::new(start, end)?.get(self.require_integer()?))
    }

    /// `bitwise-copy-bit-field`: this number with a field replaced by the low bits of `from`.
    /// Fails like [`bit_field`](Self::bit_field).
    ///
    /// ```
    /// # use numtower::Number;
    /// let result = Number::from(0xab).copy_bit_field(&4.into(), &8.into(), &1.into());
    /// assert_eq!(result, Ok(0x1b.into()));
    /// ```
    pub fn copy_bit_field(&self, start: &Self, end: &Self, from: &Self) -> Result<Self> {
        integer_result(|| {
            Field::new(start, end)?.set(self.require_integer()?, from.require_integer()?)
        })
    }

    /// `bitwise-rotate-bit-field`: this number with a field rotated `count` bits to the left.
    /// Fails like [`bit_field`](Self::bit_field), and if `count` is negative.
    ///
    /// ```
    /// # use numtower::Number;
    /// let result = Number::from(0b0110).rotate_bit_field(&0.into(), &4.into(), &2.into());
    /// assert_eq!(result, Ok(0b1001.into()));
    /// ```
    pub fn rotate_bit_field(&self, start: &Self, end: &Self, count: &Self) -> Result<Self> {
        integer_result(|| {
            let (field, count) = (Field::new(start, end)?, count.require_natural()?);
            field.permute(self.require_integer()?, |bits| {
                if bits.is_zero() {
                    return Ok(bits);
                }
                let count = count % &field.width;
                let staying = (&field.width - &count).saturated();
                Ok(&bits.low_bits(staying)?.try_shl(count.saturated())? + &(&bits >> staying))
            })
        })
    }

    /// `bitwise-reverse-bit-field`: this number with a field's bits in reverse order. Fails
    /// like [`bit_field`](Self::bit_field).
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(0b0011).reverse_bit_field(&0.into(), &4.into()), Ok(0b1100.into()));
    /// ```
    pub fn reverse_bit_field(&self, start: &Self, end: &Self) -> Result<Self> {
        integer_result(|| {
            let field = Field::new(start, end)?;
            field.permute(self.require_integer()?, |bits| {
                bits.reversed(field.width.saturated())
            })
        })
    }
}
