//! `Number`, its representations and its parts.

use std::mem::ManuallyDrop;
use std::sync::Arc;

use crate::error::Result;
use crate::integer::{Integer, arc_bytes};
use crate::rational::Rational;
use crate::{Domain, Error};

/// The bits in a fixnum, sign included, unless a narrower width is chosen.
pub const NATIVE_FIXNUM_WIDTH: u32 = 62;

/// Any Scheme number: an exact integer, rational or complex number, or an inexact real or
/// complex one.
///
/// Flonums, compnums, integers of up to 128 bits and ratios of 64-bit parts live inline. Large
/// values are shared, so cloning is cheap.
///
/// Arithmetic follows the `r5rs` model: one inexact argument makes the result inexact. `==` is
/// Scheme's `=`. The operators panic where their `try_` forms return an [`Error`].
///
/// For `Eq`, `Ord` and `Hash`, see [`ValueKey`](crate::ValueKey), or the narrower types
/// [`Integer`](crate::Integer) and [`Rational`](crate::Rational).
///
/// ```
/// use numtower::Number;
///
/// let third = Number::from(1) / Number::from(3);
/// assert_eq!(&third + &third + &third, Number::from(1));
/// assert_eq!((third * Number::from(1.5)).as_flonum(), Some(0.5));
/// ```
pub struct Number(ManuallyDrop<Repr>);

#[derive(Clone)]
pub(crate) enum Repr {
    Rational(Rational),
    Flonum(f64),
    Compnum(f64, f64),
    /// The real part, and an imaginary part that is not zero.
    ExactComplex(Arc<[Rational; 2]>),
}

const _: () = assert!(size_of::<Number>() <= 32 && align_of::<Number>() <= 8);

/// The six ways in which a [`Number`] is represented.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Representation {
    /// An exact integer of at most [`NATIVE_FIXNUM_WIDTH`] bits.
    Fixnum,
    /// Any other exact integer.
    Bignum,
    /// An exact rational that is not an integer.
    Ratnum,
    /// Two exact rationals, of which the imaginary part is not zero.
    ExactComplex,
    /// An IEEE 754 double.
    Flonum,
    /// Two doubles.
    Compnum,
}

impl Number {
    /// Exact zero.
    pub const ZERO: Self = Self::small(0);
    /// Exact one.
    pub const ONE: Self = Self::small(1);

    #[inline]
    pub(crate) const fn new(repr: Repr) -> Self {
        Self(ManuallyDrop::new(repr))
    }

    #[inline]
    pub(crate) fn repr(&self) -> &Repr {
        &self.0
    }

    #[inline]
    pub(crate) const fn small(n: i64) -> Self {
        Self::new(Repr::Rational(Rational::Integer(Integer::Small(n))))
    }

    #[inline]
    pub(crate) fn integer(n: Integer) -> Self {
        Self::rational(Rational::Integer(n))
    }

    #[inline]
    pub(crate) fn rational(q: Rational) -> Self {
        Self::new(Repr::Rational(q))
    }

    pub(crate) fn exact_complex(re: Rational, im: Rational) -> Self {
        if im.is_zero() {
            return Self::rational(re);
        }
        Self::new(Repr::ExactComplex(Arc::new([re, im])))
    }

    /// The inexact complex number `re + im i`. It is not real, even if `im` is zero.
    ///
    /// ```
    /// assert!(!numtower::Number::compnum(1.0, 0.0).is_real());
    /// ```
    #[inline]
    pub const fn compnum(re: f64, im: f64) -> Self {
        Self::new(Repr::Compnum(re, im))
    }

    /// `make-rectangular`. One inexact part makes both inexact, unless `im` is an exact zero.
    ///
    /// Fails unless both parts are real.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let z = Number::make_rectangular(&1.into(), &2.5.into())?;
    /// assert_eq!(z.as_compnum(), Some((1.0, 2.5)));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn make_rectangular(re: &Self, im: &Self) -> Result<Self> {
        Ok(match (re.repr(), im.repr()) {
            (Repr::Rational(re), Repr::Rational(im)) => Self::exact_complex(re.clone(), im.clone()),
            (Repr::Flonum(_), Repr::Rational(im)) if im.is_zero() => re.clone(),
            _ => Self::compnum(re.to_f64()?, im.to_f64()?),
        })
    }

    /// `real-part`.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::compnum(1.5, 2.0).real_part(), Number::from(1.5));
    /// ```
    pub fn real_part(&self) -> Self {
        match self.repr() {
            Repr::Compnum(re, _) => Self::from(*re),
            Repr::ExactComplex(parts) => Self::rational(parts[0].clone()),
            _ => self.clone(),
        }
    }

    /// `imag-part`: an exact zero for every real, flonums included.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::from(2.0).imag_part().eqv(&Number::ZERO));
    /// ```
    pub fn imag_part(&self) -> Self {
        match self.repr() {
            Repr::Compnum(_, im) => Self::from(*im),
            Repr::ExactComplex(parts) => Self::rational(parts[1].clone()),
            _ => Self::ZERO,
        }
    }

    /// Which of the six representations holds this number.
    ///
    /// ```
    /// use numtower::{Number, Representation};
    ///
    /// assert_eq!(Number::from(i64::MAX).representation(), Representation::Bignum);
    /// ```
    #[inline]
    pub fn representation(&self) -> Representation {
        match self.repr() {
            Repr::Rational(Rational::Integer(Integer::Small(n)))
                if matches!(n >> (NATIVE_FIXNUM_WIDTH - 1), 0 | -1) =>
            {
                Representation::Fixnum
            }
            Repr::Rational(Rational::Integer(_)) => Representation::Bignum,
            Repr::Rational(_) => Representation::Ratnum,
            Repr::ExactComplex(_) => Representation::ExactComplex,
            Repr::Flonum(_) => Representation::Flonum,
            Repr::Compnum(..) => Representation::Compnum,
        }
    }

    /// The value of an exact integer that fits an `i64`, and `None` for every other number.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!((Number::from(2).as_exact_i64(), Number::from(2.0).as_exact_i64()), (Some(2), None));
    /// ```
    #[inline]
    pub fn as_exact_i64(&self) -> Option<i64> {
        self.to_i64()
    }

    /// The same as [`as_exact_i64`](Self::as_exact_i64), which is the clearer name.
    ///
    /// **It hides [`num_traits::ToPrimitive::to_i64`], and does not truncate** as that and its
    /// kin, such as `to_i32`, do. To truncate, name the trait:
    ///
    /// ```
    /// use num_traits::ToPrimitive;
    ///
    /// let three = numtower::Number::from(3.0);
    /// assert_eq!((three.to_i64(), three.to_i32()), (None, Some(3)));
    /// assert_eq!(ToPrimitive::to_i64(&three), Some(3));
    /// ```
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match *self.repr() {
            Repr::Rational(Rational::Integer(Integer::Small(n))) => Some(n),
            _ => None,
        }
    }

    /// The double in a flonum. [`to_f64`](Self::to_f64) converts other reals too.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!((Number::from(2).as_flonum(), Number::from(2.0).as_flonum()), (None, Some(2.0)));
    /// ```
    #[inline]
    pub fn as_flonum(&self) -> Option<f64> {
        match *self.repr() {
            Repr::Flonum(x) => Some(x),
            _ => None,
        }
    }

    /// The real and imaginary parts of a compnum.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::compnum(1.0, 0.0).as_compnum(), Some((1.0, 0.0)));
    /// ```
    #[inline]
    pub fn as_compnum(&self) -> Option<(f64, f64)> {
        match *self.repr() {
            Repr::Compnum(re, im) => Some((re, im)),
            _ => None,
        }
    }

    /// The bytes of heap that this number keeps alive, shared or not. It is 0 exactly when
    /// the number owns no allocation.
    ///
    /// ```
    /// assert_eq!(numtower::Number::from(u128::MAX).heap_bytes(), 0);
    /// ```
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        match self.repr() {
            Repr::Rational(q) => q.heap_bytes(),
            Repr::ExactComplex(z) => arc_bytes(z) + z[0].heap_bytes() + z[1].heap_bytes(),
            Repr::Flonum(_) | Repr::Compnum(..) => 0,
        }
    }

    #[inline]
    pub(crate) fn as_integer(&self) -> Option<&Integer> {
        match self.repr() {
            Repr::Rational(Rational::Integer(n)) => Some(n),
            _ => None,
        }
    }

    /// An integer whose limbs are on the heap.
    #[inline(always)]
    pub(crate) fn as_long_mut(&mut self) -> Option<&mut Integer> {
        match &mut *self.0 {
            Repr::Rational(Rational::Integer(n @ (Integer::Owned(..) | Integer::Shared(..)))) => {
                Some(n)
            }
            _ => None,
        }
    }

    /// Whether this is an integer of a few limbs, the commonest number that is not a word.
    #[inline(always)]
    pub(crate) fn owns_limbs(&self) -> bool {
        matches!(self.as_integer(), Some(Integer::Owned(..)))
    }

    #[inline]
    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self.repr() {
            Repr::Rational(q) => Some(q),
            _ => None,
        }
    }

    /// The real and imaginary parts of an exact number.
    pub(crate) fn exact_parts(&self) -> Option<[&Rational; 2]> {
        static ZERO: Rational = Rational::ZERO;
        match self.repr() {
            Repr::Rational(q) => Some([q, &ZERO]),
            Repr::ExactComplex(parts) => Some(parts.each_ref()),
            Repr::Flonum(_) | Repr::Compnum(..) => None,
        }
    }

    #[inline]
    pub(crate) fn require_integer(&self) -> Result<&Integer> {
        self.as_integer()
            .ok_or(Error::Expected(Domain::ExactInteger))
    }

    #[inline]
    pub(crate) fn require_natural(&self) -> Result<&Integer> {
        self.as_integer()
            .filter(|n| !n.is_negative())
            .ok_or(Error::Expected(Domain::Natural))
    }
}

// The derived code for dropping and cloning is too long to inline, and a call to it costs more
// than the arithmetic on a word.
impl Drop for Number {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release(number: &mut Number) {
            match &mut *number.0 {
                Repr::Rational(Rational::Integer(Integer::Owned(_, limbs))) => {
                    numtower_limbs::recycle(std::mem::take(limbs));
                }
                other => release_any(other),
            }
        }
        #[inline(never)]
        fn release_any(repr: &mut Repr) {
            if let Repr::Rational(Rational::Big(parts)) = std::mem::replace(repr, Repr::Flonum(0.0))
                && let Some([numerator, denominator]) = Arc::into_inner(parts)
            {
                numerator.recycle();
                denominator.recycle();
            }
        }
        if self.to_i64().is_none() && self.as_flonum().is_none() {
            release(self);
        }
    }
}

impl Clone for Number {
    #[inline]
    fn clone(&self) -> Self {
        match (self.to_i64(), self.as_flonum()) {
            (Some(n), _) => Self::small(n),
            (_, Some(x)) => x.into(),
            _ => Self(self.0.clone()),
        }
    }
}

impl Default for Number {
    /// Exact zero.
    fn default() -> Self {
        Self::ZERO
    }
}
