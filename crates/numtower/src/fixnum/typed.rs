//! Fixnums whose width is part of their type.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Sub};
use std::ops::{AddAssign, BitAndAssign, BitOrAssign, BitXorAssign, MulAssign, SubAssign};

use super::FixnumWidth;
use crate::error::Result;
use crate::{Division, Error, NATIVE_FIXNUM_WIDTH, Number};

/// A two's complement integer of `WIDTH` bits (2 to 64), with SRFI 77's wrapping arithmetic.
///
/// [`Self::RANGE`] has the rest of R6RS's operations, on the value from [`get`](Self::get).
///
/// ```
/// use numtower::Fixnum;
///
/// let n = Fixnum::<24>::new(4096)?;
/// assert_eq!((n * n).get(), 0);
/// assert!(n.checked_mul(n).is_err());
/// assert_eq!(-Fixnum::<24>::LEAST, Fixnum::LEAST);
/// # Ok::<(), numtower::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fixnum<const WIDTH: u32 = NATIVE_FIXNUM_WIDTH>(i64);

impl<const WIDTH: u32> Fixnum<WIDTH> {
    /// This width as a value. Using a width outside 2 to 64 is an error at compile time.
    pub const RANGE: FixnumWidth = match FixnumWidth::new(WIDTH) {
        Ok(range) => range,
        Err(_) => panic!("a fixnum width must be from 2 to 64"),
    };
    /// `least-fixnum`.
    pub const LEAST: Self = Self(Self::RANGE.least());
    /// `greatest-fixnum`.
    pub const GREATEST: Self = Self(Self::RANGE.greatest());

    /// The fixnum equal to `n`. Fails if there is none.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert!(Fixnum::<8>::new(128).is_err());
    /// ```
    #[inline]
    pub fn new(n: i64) -> Result<Self> {
        Self::RANGE.fit(Some(n)).map(Self)
    }

    /// The fixnum congruent to `n`.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(200).get(), -56);
    /// ```
    #[inline]
    pub const fn wrapping(n: i64) -> Self {
        Self(Self::RANGE.wrap(n))
    }

    /// `flonum->fixnum`: rounds to even, and saturates. Fails for a NaN.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::from_flonum(1e20), Ok(Fixnum::GREATEST));
    /// ```
    #[inline]
    pub fn from_flonum(x: f64) -> Result<Self> {
        Self::RANGE.round_flonum(x).map(Self)
    }

    /// The value.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::LEAST.get(), -128);
    /// ```
    #[inline]
    pub const fn get(self) -> i64 {
        self.0
    }

    /// `fixnum->flonum`: the nearest double.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(3).to_flonum(), 3.0);
    /// ```
    #[inline]
    pub const fn to_flonum(self) -> f64 {
        self.0 as f64
    }

    /// `fxabs`. The least fixnum is its own absolute value.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(-3).abs().get(), 3);
    /// ```
    #[inline]
    pub const fn abs(self) -> Self {
        Self(Self::RANGE.wrapping_abs(self.0))
    }

    /// `fxdiv+mod` and its kin. Fails for a zero divisor, unless under [`Division::Draft`].
    ///
    /// ```
    /// # use numtower::{Division, Fixnum};
    /// assert!(Fixnum::<8>::LEAST.div_mod(Fixnum::wrapping(0), Division::Floor).is_err());
    /// ```
    #[inline]
    pub fn div_mod(self, divisor: Self, division: Division) -> Result<(Self, Self)> {
        let (quotient, remainder) = Self::RANGE.wrapping_div_mod(self.0, divisor.0, division)?;
        Ok((Self(quotient), Self(remainder)))
    }

    /// `fxgcd`.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(12).gcd(Fixnum::wrapping(-18)).get(), 6);
    /// ```
    pub fn gcd(self, other: Self) -> Self {
        Self(Self::RANGE.wrapping_gcd(self.0, other.0))
    }

    /// `fxlcm`.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(4).lcm(Fixnum::wrapping(-6)).get(), 12);
    /// ```
    pub fn lcm(self, other: Self) -> Self {
        Self(Self::RANGE.wrapping_lcm(self.0, other.0))
    }

    /// `fxarithmetic-shift`: left if `count` is positive, and by any distance.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(3).arithmetic_shift(7).get(), -128);
    /// ```
    #[inline]
    pub fn arithmetic_shift(self, count: i64) -> Self {
        Self(Self::RANGE.wrapping_shift(self.0, count))
    }

    /// R6RS `fx+`. Fails on overflow.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert!(Fixnum::<8>::wrapping(1).checked_add(Fixnum::GREATEST).is_err());
    /// ```
    #[inline]
    pub fn checked_add(self, other: Self) -> Result<Self> {
        Self::RANGE.checked_add(self.0, other.0).map(Self)
    }

    /// R6RS `fx-`. Fails on overflow.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert_eq!(Fixnum::<8>::wrapping(-1).checked_sub(Fixnum::GREATEST), Ok(Fixnum::LEAST));
    /// ```
    #[inline]
    pub fn checked_sub(self, other: Self) -> Result<Self> {
        Self::RANGE.checked_sub(self.0, other.0).map(Self)
    }

    /// R6RS `fx*`. Fails on overflow.
    ///
    /// ```
    /// # use numtower::Fixnum;
    /// assert!(Fixnum::<8>::wrapping(-1).checked_mul(Fixnum::LEAST).is_err());
    /// ```
    #[inline]
    pub fn checked_mul(self, other: Self) -> Result<Self> {
        Self::RANGE.checked_mul(self.0, other.0).map(Self)
    }
}

macro_rules! wrapping_operators {
    ($($trait:ident $method:ident, $assign_trait:ident $assign:ident, $on_words:ident;)*) => {$(
        impl<const WIDTH: u32> $trait for Fixnum<WIDTH> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self::wrapping(self.0.$on_words(other.0))
            }
        }

        impl<const WIDTH: u32> $assign_trait for Fixnum<WIDTH> {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )*};
}

wrapping_operators! {
    Add add, AddAssign add_assign, wrapping_add;
    Sub sub, SubAssign sub_assign, wrapping_sub;
    Mul mul, MulAssign mul_assign, wrapping_mul;
    BitAnd bitand, BitAndAssign bitand_assign, bitand;
    BitOr bitor, BitOrAssign bitor_assign, bitor;
    BitXor bitxor, BitXorAssign bitxor_assign, bitxor;
}

impl<const WIDTH: u32> Neg for Fixnum<WIDTH> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(Self::RANGE.wrapping_neg(self.0))
    }
}

impl<const WIDTH: u32> Not for Fixnum<WIDTH> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl<const WIDTH: u32> From<Fixnum<WIDTH>> for Number {
    #[inline]
    fn from(n: Fixnum<WIDTH>) -> Self {
        n.0.into()
    }
}

impl<const WIDTH: u32> TryFrom<&Number> for Fixnum<WIDTH> {
    type Error = Error;

    /// Fails unless the number is an exact integer within the range.
    #[inline]
    fn try_from(number: &Number) -> Result<Self> {
        number.require_integer()?;
        Self::RANGE
            .fit(number.to_i64())
            .map(Self)
            .or(Err(Error::OutOfRange("a fixnum")))
    }
}

impl<const WIDTH: u32> fmt::Display for Fixnum<WIDTH> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
