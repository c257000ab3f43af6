//! From reals to integers and simple fractions.

use std::cmp::Ordering;

use crate::error::Result;
use crate::integer::Integer;
use crate::limits::{guarded, toward_double};
use crate::number::Repr;
use crate::rational::Rational;
use crate::{Division, Domain, Error, Number, flonum};

/// The integer nearest to `numerator / denominator`, ties to even. The denominator is positive.
pub(crate) fn nearest(numerator: &Integer, denominator: &Integer) -> Integer {
    let (floor, rest) = Division::Floor.of_integers(numerator, denominator);
    match (&rest << 1).cmp(denominator) {
        Ordering::Less => floor,
        Ordering::Equal if !floor.is_odd() => floor,
        _ => &floor + &Integer::ONE,
    }
}

/// The simplest rational from `low` to `high`, both positive: the terms that their continued
/// fractions share, and then the least term that lies between.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let owned = |q: &Rational| {
        let (numerator, denominator) = q.parts();
        (numerator.into_owned(), denominator.into_owned())
    };
    let (mut low, mut high) = (owned(low), owned(high));
    let (mut previous, mut current) =
        ((Integer::ZERO, Integer::ONE), (Integer::ONE, Integer::ZERO));
    loop {
        numtower_limbs::checkpoint();
        let (mut term, low_rest) = low.0.div_rem(&low.1);
        let (high_term, high_rest) = high.0.div_rem(&high.1);
        let last = low_rest.is_zero() || term < high_term;
        if last && !low_rest.is_zero() {
            term = &term + &Integer::ONE;
        }
        let next = (
            &(&term * &current.0) + &previous.0,
            &(&term * &current.1) + &previous.1,
        );
        if last {
            return Rational::from_coprime(next.0, next.1);
        }
        (previous, current) = (current, next);
        (low, high) = ((high.1, high_rest), (low.1, low_rest));
    }
}

fn simplest_within(x: &Rational, tolerance: &Rational) -> Result<Rational> {
    let (size, tolerance) = (x.abs(), tolerance.abs());
    if size <= tolerance {
        return Ok(Rational::ZERO);
    }
    if tolerance.is_zero() {
        return Ok(x.clone());
    }
    let simplest = simplest_between(
        &size.try_sum(&tolerance, true)?,
        &size.try_sum(&tolerance, false)?,
    );
    Ok(if x.is_negative() {
        -&simplest
    } else {
        simplest
    })
}

impl Number {
    #[inline]
    fn rounded(
        &self,
        of_flonum: fn(f64) -> f64,
        of_fraction: fn(&Integer, &Integer) -> Integer,
    ) -> Result<Self> {
        match self.repr() {
            Repr::Flonum(x) => Ok(of_flonum(*x).into()),
            Repr::Rational(Rational::Integer(_)) => Ok(self.clone()),
            Repr::Rational(q) => guarded(|| {
                let (numerator, denominator) = q.parts();
                Ok(Self::integer(of_fraction(&numerator, &denominator)))
            }),
            _ => Err(Error::Expected(Domain::Real)),
        }
    }

    /// `floor`. It keeps exactness, infinities and NaNs. Fails unless the number is real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!((Number::from(-7) / 2).floor(), Ok((-4).into()));
    /// ```
    pub fn floor(&self) -> Result<Self> {
        self.rounded(f64::floor, |n, d| Division::Floor.integer_quotient(n, d))
    }

    /// `ceiling`. It keeps exactness, infinities and NaNs. Fails unless the number is real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-4.3).ceiling(), Ok((-4.0).into()));
    /// ```
    pub fn ceiling(&self) -> Result<Self> {
        self.rounded(f64::ceil, |n, d| {
            &Division::Floor.integer_quotient(n, d) + &Integer::ONE
        })
    }

    /// `truncate`. It keeps exactness, infinities and NaNs. Fails unless the number is real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!((Number::from(-7) / 2).truncate(), Ok((-3).into()));
    /// ```
    pub fn truncate(&self) -> Result<Self> {
        self.rounded(f64::trunc, |n, d| n / d)
    }

    /// `round`, with ties to even. Fails unless the number is real.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// assert_eq!("7/2".parse::<Number>()?.round()?.to_string(), "4");
    /// assert_eq!(Number::from(2.5).round()?.to_string(), "2.0");
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn round(&self) -> Result<Self> {
        self.rounded(f64::round_ties_even, nearest)
    }

    /// `numerator`, in lowest terms. Fails unless the number is a finite real.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let x = Number::from(-1.5);
    /// assert_eq!(format!("{} {}", x.numerator()?, x.denominator()?), "-3.0 2.0");
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn numerator(&self) -> Result<Self> {
        match Domain::Rational.check(self)?.as_rational() {
            Some(q) => Ok(Self::integer(q.parts().0.into_owned())),
            None => Ok(flonum::numerator(self.to_f64()?).into()),
        }
    }

    /// `denominator`, which is positive. Fails unless the number is a finite real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!((Number::from(6) / 4).denominator(), Ok(2.into()));
    /// ```
    pub fn denominator(&self) -> Result<Self> {
        match Domain::Rational.check(self)?.as_rational() {
            Some(q) => Ok(Self::integer(q.parts().1.into_owned())),
            None => Ok(flonum::denominator(self.to_f64()?).into()),
        }
    }

    /// `rationalize`: the simplest rational within `tolerance` of this number, made inexact if
    /// either argument is.
    ///
    /// Fails unless both are real, or if an end of the interval is past the size limit.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let pi = Number::from(std::f64::consts::PI).to_exact()?;
    /// assert_eq!(pi.rationalize(&"1/1000000".parse()?)?.to_string(), "355/113");
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn rationalize(&self, tolerance: &Self) -> Result<Self> {
        if let (Some(x), Some(y)) = (self.as_rational(), tolerance.as_rational()) {
            return guarded(|| simplest_within(x, y).map(Self::rational));
        }
        let (x, y) = (Domain::Real.check(self)?, Domain::Real.check(tolerance)?);
        match (x.is_finite(), y.is_finite()) {
            (true, true) => {
                toward_double(|| Ok(x.to_exact()?.rationalize(&y.to_exact()?)?.to_inexact()))
            }
            (false, true) => Ok(x.clone()),
            (true, false) if !y.is_nan() => Ok(0.0.into()),
            _ => Ok(f64::NAN.into()),
        }
    }
}
