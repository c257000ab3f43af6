//! Tests of a number's type, sign and parity.

use std::cmp::Ordering;

use crate::error::Result;
use crate::number::Repr;
use crate::{Domain, Error, Number};

impl Number {
    /// `exact?`.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::from(2).is_exact() && !Number::from(2.0).is_exact());
    /// ```
    #[inline]
    pub fn is_exact(&self) -> bool {
        matches!(self.repr(), Repr::Rational(_) | Repr::ExactComplex(_))
    }

    /// `exact-integer?`.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(!Number::from(2.0).is_exact_integer());
    /// ```
    #[inline]
    pub fn is_exact_integer(&self) -> bool {
        self.as_integer().is_some()
    }

    /// `real?`: whether the imaginary part is an exact zero. Infinities and NaNs are real;
    /// compnums are not.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::from(f64::NAN).is_real());
    /// ```
    #[inline]
    pub fn is_real(&self) -> bool {
        matches!(self.repr(), Repr::Rational(_) | Repr::Flonum(_))
    }

    /// `rational?`: whether this is a finite real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::from(0.5).is_rational() && !Number::from(f64::NAN).is_rational());
    /// ```
    #[inline]
    pub fn is_rational(&self) -> bool {
        self.is_real() && self.is_finite()
    }

    /// `integer?`, which is true of `3.0` as well as `3`.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::from(3.0).is_integer());
    /// ```
    #[inline]
    pub fn is_integer(&self) -> bool {
        match *self.repr() {
            Repr::Flonum(x) => crate::flonum::is_integer(x),
            _ => self.is_exact_integer(),
        }
    }

    /// R6RS `real-valued?`: whether the imaginary part is a zero of either exactness.
    ///
    /// ```
    /// let z = numtower::Number::compnum(2.5, 0.0);
    /// assert!(z.is_real_valued() && z.is_rational_valued() && !z.is_integer_valued());
    /// ```
    pub fn is_real_valued(&self) -> bool {
        self.is_real() || self.as_compnum().is_some_and(|(_, im)| im == 0.0)
    }

    /// R6RS `rational-valued?`: whether this is `=` to a rational.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(!Number::compnum(f64::INFINITY, 0.0).is_rational_valued());
    /// ```
    pub fn is_rational_valued(&self) -> bool {
        self.is_real_valued() && self.is_finite()
    }

    /// R6RS `integer-valued?`: whether this is `=` to an integer.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::compnum(3.0, 0.0).is_integer_valued());
    /// ```
    pub fn is_integer_valued(&self) -> bool {
        self.is_real_valued() && self.real_part().is_integer()
    }

    #[inline]
    fn any_inexact_part(&self, test: impl Fn(f64) -> bool) -> bool {
        match *self.repr() {
            Repr::Flonum(x) => test(x),
            Repr::Compnum(re, im) => test(re) || test(im),
            _ => false,
        }
    }

    /// `finite?`: whether no part is an infinity or a NaN.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!((Number::ONE << 5000).is_finite());
    /// ```
    #[inline]
    pub fn is_finite(&self) -> bool {
        !self.any_inexact_part(|x| !x.is_finite())
    }

    /// `infinite?`: whether either part is an infinity.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::compnum(1.0, f64::INFINITY).is_infinite());
    /// ```
    #[inline]
    pub fn is_infinite(&self) -> bool {
        self.any_inexact_part(f64::is_infinite)
    }

    /// `nan?`: whether either part is a NaN.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!((Number::from(0.0) / 0).is_nan());
    /// ```
    #[inline]
    pub fn is_nan(&self) -> bool {
        self.any_inexact_part(f64::is_nan)
    }

    /// `zero?`, which is true of `0`, `-0.0` and `0.0+0.0i`.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert!(Number::from(-0.0).is_zero());
    /// ```
    #[inline]
    pub fn is_zero(&self) -> bool {
        match *self.repr() {
            Repr::Flonum(x) => x == 0.0,
            Repr::Compnum(re, im) => re == 0.0 && im == 0.0,
            _ => self.to_i64() == Some(0),
        }
    }

    #[inline]
    fn sign(&self) -> Result<Option<Ordering>> {
        match self.repr() {
            Repr::Rational(q) => Ok(Some(q.sign())),
            Repr::Flonum(x) => Ok(x.partial_cmp(&0.0)),
            _ => Err(Error::Expected(Domain::Real)),
        }
    }

    /// `positive?`, which is false of a NaN. Fails unless the number is real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(f64::INFINITY).is_positive(), Ok(true));
    /// ```
    #[inline]
    pub fn is_positive(&self) -> Result<bool> {
        Ok(self.sign()? == Some(Ordering::Greater))
    }

    /// `negative?`, which is false of `-0.0` and of a NaN. Fails unless the number is real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-0.0).is_negative(), Ok(false));
    /// ```
    #[inline]
    pub fn is_negative(&self) -> Result<bool> {
        Ok(self.sign()? == Some(Ordering::Less))
    }

    /// `odd?`. Fails unless the number is an integer.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(3.0).is_odd(), Ok(true));
    /// ```
    #[inline]
    pub fn is_odd(&self) -> Result<bool> {
        match (self.as_integer(), self.as_flonum()) {
            (Some(n), _) => Ok(n.is_odd()),
            (_, Some(x)) => crate::flonum::is_odd(x),
            _ => Err(Error::Expected(Domain::Integer)),
        }
    }

    /// `even?`. Fails unless the number is an integer.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(u128::MAX).is_even(), Ok(false));
    /// ```
    #[inline]
    pub fn is_even(&self) -> Result<bool> {
        Ok(!self.is_odd()?)
    }
}
