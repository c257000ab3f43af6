//! Fixnum arithmetic at a width chosen at run time (here) or at compile time (`typed`).

mod fields;
mod typed;

pub use typed::Fixnum;

use numtower_limbs::gcd_word;

use crate::error::Result;
use crate::{Division, Error, NATIVE_FIXNUM_WIDTH};

/// A fixnum range, and the `fx` operations on `i64`s within it.
///
/// The `wrapping_` operations are SRFI 77's, which work modulo 2<sup>width</sup>. The `checked_`
/// ones are R6RS's, and fail with [`Error::FixnumOverflow`]. Test arguments with
/// [`contains`](Self::contains) first: others give meaningless results, though never a panic.
///
/// ```
/// use numtower::{Error, FixnumWidth};
///
/// let width = FixnumWidth::new(24)?;
/// assert_eq!(width.wrapping_add(width.greatest(), 1), -8388608);
/// assert_eq!(width.checked_add(width.greatest(), 1), Err(Error::FixnumOverflow));
/// assert_eq!(width.mul_with_carry(4096, 4096, 5), (5, 1));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FixnumWidth(u32);

impl FixnumWidth {
    /// [`NATIVE_FIXNUM_WIDTH`] bits.
    pub const NATIVE: Self = Self(NATIVE_FIXNUM_WIDTH);

    /// Two's complement fixnums of `bits` bits, sign included. Fails unless that is 2 to 64.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::new(24).map(FixnumWidth::bits), Ok(24));
    /// ```
    pub const fn new(bits: u32) -> Result<Self> {
        match bits {
            2..=64 => Ok(Self(bits)),
            _ => Err(Error::Undefined("a fixnum width must be from 2 to 64")),
        }
    }

    /// `fixnum-width`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.bits(), 62);
    /// ```
    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// `least-fixnum`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.least(), -(1 << 61));
    /// ```
    #[inline]
    pub const fn least(self) -> i64 {
        -1 << (self.0 - 1)
    }

    /// `greatest-fixnum`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.greatest(), (1 << 61) - 1);
    /// ```
    #[inline]
    pub const fn greatest(self) -> i64 {
        !self.least()
    }

    /// `fixnum?`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert!(!FixnumWidth::NATIVE.contains(1 << 61));
    /// ```
    #[inline]
    pub const fn contains(self, n: i64) -> bool {
        self.wrap(n) == n
    }

    /// The fixnum congruent to `n`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrap((1 << 62) + 5), 5);
    /// ```
    #[inline]
    pub const fn wrap(self, n: i64) -> i64 {
        n << (64 - self.0) >> (64 - self.0)
    }

    #[inline]
    fn fit(self, n: Option<i64>) -> Result<i64> {
        n.filter(|&n| self.contains(n)).ok_or(Error::FixnumOverflow)
    }

    /// SRFI 77 `fx+`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_add(1 << 60, 1 << 60), -(1 << 61));
    /// ```
    #[inline]
    pub const fn wrapping_add(self, a: i64, b: i64) -> i64 {
        self.wrap(a.wrapping_add(b))
    }

    /// SRFI 77 `fx-`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_sub(-(1 << 61), 1), (1 << 61) - 1);
    /// ```
    #[inline]
    pub const fn wrapping_sub(self, a: i64, b: i64) -> i64 {
        self.wrap(a.wrapping_sub(b))
    }

    /// SRFI 77 `fx*`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_mul(1 << 31, 1 << 31), 0);
    /// ```
    #[inline]
    pub const fn wrapping_mul(self, a: i64, b: i64) -> i64 {
        self.wrap(a.wrapping_mul(b))
    }

    /// SRFI 77 `fx-` of one argument.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_neg(5), -5);
    /// ```
    #[inline]
    pub const fn wrapping_neg(self, a: i64) -> i64 {
        self.wrapping_sub(0, a)
    }

    /// `fxabs`. The least fixnum is its own absolute value.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_abs(-(1 << 61)), -(1 << 61));
    /// ```
    #[inline]
    pub const fn wrapping_abs(self, a: i64) -> i64 {
        self.wrap(a.wrapping_abs())
    }

    /// `fxdiv+mod`, `fxquotient+remainder` and their kin. Fails if `b` is zero, unless the
    /// convention is [`Division::Draft`].
    ///
    /// ```
    /// # use numtower::{Division, FixnumWidth};
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_div_mod(7, -4, Division::Draft), Ok((-2, -1)));
    /// ```
    #[inline]
    pub fn wrapping_div_mod(self, a: i64, b: i64, division: Division) -> Result<(i64, i64)> {
        match division.of_words(a, b) {
            Some((quotient, remainder)) => Ok((self.wrap(quotient), remainder)),
            None if b != 0 => Ok((self.wrapping_neg(a), 0)),
            None if division == Division::Draft => Ok((0, a)),
            None => Err(Error::DivisionByZero),
        }
    }

    /// `fxgcd`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_gcd(12, -18), 6);
    /// ```
    pub fn wrapping_gcd(self, a: i64, b: i64) -> i64 {
        self.wrap(gcd_word(a.unsigned_abs(), b.unsigned_abs()).cast_signed())
    }

    /// `fxlcm`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_lcm(4, -6), 12);
    /// ```
    pub fn wrapping_lcm(self, a: i64, b: i64) -> i64 {
        let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
        self.wrap(
            a.checked_div(gcd_word(a, b))
                .unwrap_or(0)
                .wrapping_mul(b)
                .cast_signed(),
        )
    }

    /// SRFI 77 `fxarithmetic-shift`: left if `count` is positive, and by any distance.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.wrapping_shift(1, 200), 0);
    /// ```
    #[inline]
    pub fn wrapping_shift(self, a: i64, count: i64) -> i64 {
        match count {
            ..0 => a >> count.unsigned_abs().min(63),
            0..64 => self.wrap(a << count),
            _ => 0,
        }
    }

    /// `flonum->fixnum`: rounds to even, and saturates. Fails for a NaN.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.round_flonum(2.5), Ok(2));
    /// ```
    #[inline]
    pub fn round_flonum(self, x: f64) -> Result<i64> {
        if x.is_nan() {
            return Err(Error::Undefined("no fixnum is near a NaN"));
        }
        Ok((x.round_ties_even() as i64).clamp(self.least(), self.greatest()))
    }

    /// R6RS `fx+`. Fails on overflow.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert!(FixnumWidth::NATIVE.checked_add(1 << 60, 1 << 60).is_err());
    /// ```
    #[inline]
    pub fn checked_add(self, a: i64, b: i64) -> Result<i64> {
        self.fit(a.checked_add(b))
    }

    /// R6RS `fx-`. Fails on overflow.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.checked_sub(3, 5), Ok(-2));
    /// ```
    #[inline]
    pub fn checked_sub(self, a: i64, b: i64) -> Result<i64> {
        self.fit(a.checked_sub(b))
    }

    /// R6RS `fx*`. Fails on overflow.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert!(FixnumWidth::NATIVE.checked_mul(1 << 31, 1 << 31).is_err());
    /// ```
    #[inline]
    pub fn checked_mul(self, a: i64, b: i64) -> Result<i64> {
        self.fit(a.checked_mul(b))
    }

    /// R6RS `fx-` of one argument. Fails for the least fixnum.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert!(FixnumWidth::NATIVE.checked_neg(-(1 << 61)).is_err());
    /// ```
    #[inline]
    pub fn checked_neg(self, a: i64) -> Result<i64> {
        self.checked_sub(0, a)
    }

    /// R6RS `fxdiv-and-mod` and `fxdiv0-and-mod0`. Fails like
    /// [`wrapping_div_mod`](Self::wrapping_div_mod), and if the quotient overflows.
    ///
    /// ```
    /// # use numtower::{Division, FixnumWidth};
    /// let result = FixnumWidth::NATIVE.checked_div_mod(-123, 10, Division::Euclidean);
    /// assert_eq!(result, Ok((-13, 7)));
    /// ```
    #[inline]
    pub fn checked_div_mod(self, a: i64, b: i64, division: Division) -> Result<(i64, i64)> {
        if a == self.least() && b == -1 {
            return Err(Error::FixnumOverflow);
        }
        self.wrapping_div_mod(a, b, division)
    }

    #[inline]
    fn check_index(self, index: i64) -> Result<i64> {
        if (0..i64::from(self.0)).contains(&index) {
            return Ok(index);
        }
        Err(Error::Undefined(
            "a bit index or shift must be non-negative and less than the fixnum width",
        ))
    }

    /// R6RS `fxarithmetic-shift`. Fails unless `|count|` is below the width, and on overflow.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.checked_shift(-5, -1), Ok(-3));
    /// ```
    #[inline]
    pub fn checked_shift(self, a: i64, count: i64) -> Result<i64> {
        if count < 0 {
            self.checked_shift_right(a, count.saturating_neg())
        } else {
            self.checked_shift_left(a, count)
        }
    }

    /// `fxarithmetic-shift-left`. Fails unless `0 <= count < width`, and on overflow.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert!(FixnumWidth::NATIVE.checked_shift_left(1, 61).is_err());
    /// ```
    #[inline]
    pub fn checked_shift_left(self, a: i64, count: i64) -> Result<i64> {
        self.fit(i64::try_from(i128::from(a) << self.check_index(count)?).ok())
    }

    /// `fxarithmetic-shift-right`. Fails unless `0 <= count < width`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.checked_shift_right(20, 2), Ok(5));
    /// ```
    #[inline]
    pub fn checked_shift_right(self, a: i64, count: i64) -> Result<i64> {
        Ok(a >> self.check_index(count)?)
    }

    /// The fixnums `(low, high)` with `total = low + high * 2^width`.
    #[inline]
    fn split(self, total: i128) -> (i64, i64) {
        let low = self.wrap(total as i64);
        (low, ((total - i128::from(low)) >> self.0) as i64)
    }

    /// `fx+/carry`: `a + b + carry` as `(low, high)`, worth `low + high * 2^width`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.add_with_carry((1 << 61) - 1, 0, 1), (-(1 << 61), 1));
    /// ```
    #[inline]
    pub fn add_with_carry(self, a: i64, b: i64, carry: i64) -> (i64, i64) {
        self.split(i128::from(a) + i128::from(b) + i128::from(carry))
    }

    /// `fx-/carry`: `a - b - carry` as `(low, high)`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.sub_with_carry(5, 3, 1), (1, 0));
    /// ```
    #[inline]
    pub fn sub_with_carry(self, a: i64, b: i64, carry: i64) -> (i64, i64) {
        self.split(i128::from(a) - i128::from(b) - i128::from(carry))
    }

    /// `fx*/carry`: `a * b + carry` as `(low, high)`.
    ///
    /// ```
    /// # use numtower::FixnumWidth;
    /// assert_eq!(FixnumWidth::NATIVE.mul_with_carry(1 << 31, 3 << 31, 5), (5, 3));
    /// ```
    #[inline]
    pub fn mul_with_carry(self, a: i64, b: i64, carry: i64) -> (i64, i64) {
        self.split(i128::from(a) * i128::from(b) + i128::from(carry))
    }
}

impl Default for FixnumWidth {
    fn default() -> Self {
        Self::NATIVE
    }
}
