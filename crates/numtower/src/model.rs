//! The four generic models and the `ex` and `in` families: domain checks over one arithmetic.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::error::Result;
use crate::{Division, Domain, Error, Number};

/// What arithmetic does with an inexact argument.
///
/// | model | `1 + 0.5` | `0.25 + 0.5` | `1/4 + 1/2` |
/// | --- | --- | --- | --- |
/// | `R5rs` | `1.5` | `0.75` | `3/4` |
/// | `Exact` | `3/2` | `3/4` | `3/4` |
/// | `Unmixed` | error | `0.75` | `3/4` |
/// | `ExactOnly`, `Ex` | error | error | `3/4` |
/// | `In` | error | `0.75` | error |
///
/// [`unary`](Self::unary) and [`binary`](Self::binary) run any method of [`Number`] under a
/// model. The operations whose rules differ between models have methods of their own.
///
/// ```
/// use numtower::{Model, Number};
///
/// let (one, half) = (Number::from(1), Number::from(0.5));
/// assert_eq!(Model::Exact.add(&one, &half)?.to_string(), "3/2");
/// assert_eq!(Model::Exact.binary(Number::min, &one, &half)?.to_string(), "1/2");
/// assert!("unmixed".parse::<Model>()?.add(&one, &half).is_err());
/// # Ok::<(), numtower::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// An inexact argument makes the result inexact. [`Number`]'s own methods do this.
    #[default]
    R5rs,
    /// An inexact argument stands for its exact value; infinities and NaNs are errors.
    Exact,
    /// The arguments must be all exact or all inexact.
    Unmixed,
    /// An inexact argument is an error.
    ExactOnly,
    /// The `ex` family: `ExactOnly`, and `div` and `mod` refuse a zero divisor.
    Ex,
    /// The `in` family: an exact argument is an error, and every result is inexact.
    In,
}

impl Model {
    /// The four meanings that SRFI 77 offers for generic arithmetic.
    pub const GENERIC: [Self; 4] = [Self::R5rs, Self::Exact, Self::Unmixed, Self::ExactOnly];

    /// Checks one argument of a call whose first argument is exact or not as given.
    #[inline]
    fn operand(self, number: &Number, first_is_exact: bool) -> Result<Cow<'_, Number>> {
        match self {
            Self::Exact if !number.is_exact() => {
                Domain::Finite.check(number)?.to_exact().map(Cow::Owned)
            }
            Self::Unmixed if number.is_exact() != first_is_exact => Err(Error::Undefined(
                "exact and inexact arguments cannot be mixed",
            )),
            Self::ExactOnly | Self::Ex => Domain::Exact.check(number).map(Cow::Borrowed),
            Self::In => Domain::Inexact.check(number).map(Cow::Borrowed),
            Self::R5rs | Self::Exact | Self::Unmixed => Ok(Cow::Borrowed(number)),
        }
    }

    /// Readies all the arguments of one call for [`Number`]'s methods, making them exact if the
    /// model says so. Fails if the model refuses one of them.
    ///
    /// ```
    /// use numtower::{Model, Number};
    ///
    /// let mut terms = [0.5, 0.25, 0.125].map(Number::from);
    /// Model::Exact.admit(&mut terms)?;
    /// assert_eq!(terms.iter().sum::<Number>().to_string(), "7/8");
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn admit(self, arguments: &mut [Number]) -> Result<()> {
        let first_is_exact = arguments.first().is_some_and(Number::is_exact);
        for argument in arguments {
            if let Cow::Owned(exact) = self.operand(argument, first_is_exact)? {
                *argument = exact;
            }
        }
        Ok(())
    }

    /// Applies `operation` under this model. Fails if either of them refuses the argument.
    ///
    /// ```
    /// # use numtower::{Model, Number};
    /// assert_eq!(Model::Exact.unary(Number::round, &3.5.into()).map(|n| n.to_i64()), Ok(Some(4)));
    /// ```
    #[inline]
    pub fn unary<T>(self, operation: impl FnOnce(&Number) -> Result<T>, z: &Number) -> Result<T> {
        operation(&*self.operand(z, z.is_exact())?)
    }

    /// Applies `operation` under this model. Fails if either of them refuses the arguments.
    ///
    /// ```
    /// # use numtower::{Model, Number};
    /// assert_eq!(Model::Ex.binary(Number::gcd, &12.into(), &18.into()), Ok(6.into()));
    /// ```
    #[inline]
    pub fn binary<T>(
        self,
        operation: impl FnOnce(&Number, &Number) -> Result<T>,
        a: &Number,
        b: &Number,
    ) -> Result<T> {
        operation(
            &*self.operand(a, a.is_exact())?,
            &*self.operand(b, a.is_exact())?,
        )
    }

    /// Whether `sqrt`, `exp`, `magnitude` and the other functions with irrational values exist.
    /// The models whose results are always exact lack them.
    ///
    /// ```
    /// # use numtower::Model;
    /// assert!(!Model::ExactOnly.has_elementary_functions());
    /// ```
    pub fn has_elementary_functions(self) -> bool {
        matches!(self, Self::R5rs | Self::Unmixed | Self::In)
    }

    /// [`unary`](Self::unary) for a function such as `Number::sqrt`. It also fails if the model
    /// [lacks those](Self::has_elementary_functions).
    ///
    /// ```
    /// # use numtower::{Model, Number};
    /// assert_eq!(Model::In.elementary(Number::sqrt, &6.25.into()), Ok(2.5.into()));
    /// ```
    pub fn elementary(
        self,
        function: impl FnOnce(&Number) -> Result<Number>,
        z: &Number,
    ) -> Result<Number> {
        if !self.has_elementary_functions() {
            return Err(Error::Undefined(
                "exact arithmetic has no irrational functions: use insqrt, inexp, insin and their kin",
            ));
        }
        self.unary(function, z)
    }

    /// `+`. Fails if the model refuses the arguments, and like [`Number::try_add`].
    ///
    /// ```
    /// # use numtower::Model;
    /// assert!(Model::Unmixed.add(&1.into(), &0.5.into()).is_err());
    /// ```
    #[inline]
    pub fn add(self, a: &Number, b: &Number) -> Result<Number> {
        self.binary(Number::try_add, a, b)
    }

    /// `-`. Fails if the model refuses the arguments, and like [`Number::try_sub`].
    ///
    /// ```
    /// # use numtower::Model;
    /// assert_eq!(Model::In.sub(&1.0.into(), &0.25.into()), Ok(0.75.into()));
    /// ```
    #[inline]
    pub fn sub(self, a: &Number, b: &Number) -> Result<Number> {
        self.binary(Number::try_sub, a, b)
    }

    /// `*`. Fails if the model refuses the arguments, and like [`Number::try_mul`].
    ///
    /// ```
    /// # use numtower::Model;
    /// assert!(Model::Exact.mul(&0.5.into(), &4.into()).is_ok_and(|n| n.is_exact()));
    /// ```
    #[inline]
    pub fn mul(self, a: &Number, b: &Number) -> Result<Number> {
        self.binary(Number::try_mul, a, b)
    }

    /// `/`. Fails if the model refuses the arguments, and like [`Number::try_div`].
    ///
    /// ```
    /// # use numtower::{Error, Model};
    /// assert_eq!(Model::Exact.div(&1.0.into(), &0.0.into()), Err(Error::DivisionByZero));
    /// ```
    #[inline]
    pub fn div(self, a: &Number, b: &Number) -> Result<Number> {
        self.binary(Number::try_div, a, b)
    }

    /// `=`. Fails if the model refuses the arguments.
    ///
    /// ```
    /// # use numtower::Model;
    /// assert_eq!(Model::Exact.equal(&1.into(), &1.0.into()), Ok(true));
    /// ```
    #[inline]
    pub fn equal(self, a: &Number, b: &Number) -> Result<bool> {
        self.binary(|a, b| Ok(a == b), a, b)
    }

    /// `<` and its kin. Fails if the model refuses the arguments, and like [`Number::try_cmp`].
    ///
    /// ```
    /// # use numtower::Model;
    /// assert!(Model::Exact.compare(&1.into(), &f64::INFINITY.into()).is_err());
    /// ```
    #[inline]
    pub fn compare(self, a: &Number, b: &Number) -> Result<Option<Ordering>> {
        self.binary(Number::try_cmp, a, b)
    }

    /// `div+mod` and its kin. Fails if the model refuses the arguments, like
    /// [`Number::div_mod`], and under `Ex` for any zero divisor.
    ///
    /// ```
    /// # use numtower::{Division, Model};
    /// assert!(Model::Ex.div_mod(&1.into(), &0.into(), Division::Draft).is_err());
    /// ```
    pub fn div_mod(self, a: &Number, b: &Number, division: Division) -> Result<(Number, Number)> {
        let results = self.binary(|a, b| a.div_mod(b, division), a, b)?;
        if self == Self::Ex && b.is_zero() {
            return Err(Error::DivisionByZero);
        }
        Ok(results)
    }

    /// `expt`. Fails if the model refuses the arguments, and like `Number::expt`. The models
    /// without elementary functions take only a rational base and an integer exponent.
    ///
    /// ```
    /// # use numtower::{Model, Number};
    /// assert_eq!(Model::Exact.expt(&2.0.into(), &(-2.0).into()), Ok(Number::from(1) / 4));
    /// ```
    pub fn expt(self, base: &Number, exponent: &Number) -> Result<Number> {
        let power = |base: &Number, exponent: &Number| {
            if !self.has_elementary_functions() {
                Domain::Rational
                    .check(base)
                    .and(Domain::Integer.check(exponent))?;
            }
            base.expt(exponent)
        };
        self.binary(power, base, exponent)
    }

    /// `abs`. Fails if the model refuses the argument, and unless it is real; but under `In`
    /// a compnum gives its magnitude.
    ///
    /// ```
    /// # use numtower::{Model, Number};
    /// assert_eq!(Model::In.abs(&Number::compnum(3.0, 4.0)), Ok(5.0.into()));
    /// ```
    pub fn abs(self, z: &Number) -> Result<Number> {
        self.unary(
            if self == Self::In {
                Number::magnitude
            } else {
                Number::abs
            },
            z,
        )
    }

    /// `imag-part`, which under `In` is `0.0` for a flonum. Fails if the model refuses the
    /// argument.
    ///
    /// ```
    /// # use numtower::Model;
    /// assert!(Model::In.imag_part(&2.0.into()).is_ok_and(|part| !part.is_exact()));
    /// ```
    pub fn imag_part(self, z: &Number) -> Result<Number> {
        let part = self.unary(|z| Ok(z.imag_part()), z)?;
        Ok(if self == Self::In {
            part.to_inexact()
        } else {
            part
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::R5rs => "r5rs",
            Self::Exact => "exact",
            Self::Unmixed => "unmixed",
            Self::ExactOnly => "exact-only",
            Self::Ex => "ex",
            Self::In => "in",
        }
    }
}

/// Writes `r5rs`, `exact`, `unmixed`, `exact-only`, `ex` or `in`.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Model {
    type Err = Error;

    /// Reads the name of one of the four [generic](Model::GENERIC) models.
    fn from_str(name: &str) -> Result<Self> {
        Self::GENERIC
            .into_iter()
            .find(|model| model.name() == name)
            .ok_or(Error::Undefined(
                "the generic models are r5rs, exact, unmixed and exact-only",
            ))
    }
}
