//! The sets of numbers that operations accept.

use std::fmt;

use crate::error::Result;
use crate::{Error, Number};

/// A set of numbers that an operation accepts.
///
/// ```
/// use numtower::{Domain, Error, Number};
///
/// assert!(Domain::Integer.contains(&Number::from(2.0)));
/// assert_eq!(Number::from(2.5).is_odd(), Err(Error::Expected(Domain::Integer)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Domain {
    /// Numbers with no infinite or NaN part.
    Finite,
    /// Numbers whose imaginary part is an exact zero.
    Real,
    /// Finite reals, exact or not.
    Rational,
    /// Integers, exact or not.
    Integer,
    /// Exact numbers.
    Exact,
    /// Exact integers.
    ExactInteger,
    /// Exact integers from zero up.
    Natural,
    /// Flonums and compnums.
    Inexact,
}

impl Domain {
    /// Whether `number` belongs to this set.
    ///
    /// ```
    /// # use numtower::{Domain, Number};
    /// assert!(!Domain::Natural.contains(&Number::from(-1)));
    /// ```
    #[inline]
    pub fn contains(self, number: &Number) -> bool {
        match self {
            Self::Finite => number.is_finite(),
            Self::Real => number.is_real(),
            Self::Rational => number.is_rational(),
            Self::Integer => number.is_integer(),
            Self::Exact => number.is_exact(),
            Self::ExactInteger => number.is_exact_integer(),
            Self::Natural => number.require_natural().is_ok(),
            Self::Inexact => !number.is_exact(),
        }
    }

    /// Passes `number` through, or fails with [`Error::Expected`] if it is not in this set.
    ///
    /// ```
    /// # use numtower::{Domain, Error, Number};
    /// assert_eq!(Domain::Exact.check(&Number::from(0.5)), Err(Error::Expected(Domain::Exact)));
    /// ```
    #[inline]
    pub fn check(self, number: &Number) -> Result<&Number> {
        if self.contains(number) {
            Ok(number)
        } else {
            Err(Error::Expected(self))
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Finite => "a finite number",
            Self::Real => "a real number",
            Self::Rational => "a finite real number",
            Self::Integer => "an integer",
            Self::Exact => "an exact number",
            Self::ExactInteger => "an exact integer",
            Self::Natural => "a non-negative exact integer",
            Self::Inexact => "an inexact number",
        })
    }
}
