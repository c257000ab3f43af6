//! Why an operation has no result.

use numtower_limbs::Abandoned;

use crate::Domain;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why an operation has no result.
///
/// ```
/// use numtower::{Error, Number};
///
/// let error = Number::from(1).try_div(&Number::from(0)).unwrap_err();
/// assert_eq!(error, Error::DivisionByZero);
/// assert_eq!(error.to_string(), "division by zero");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The divisor is zero, and the operation gives that no meaning.
    #[error("division by zero")]
    DivisionByZero,
    /// An argument lies outside this domain.
    #[error("expected {0}")]
    Expected(Domain),
    /// The operation is not defined for these arguments. The text says why.
    #[error("{0}")]
    Undefined(&'static str),
    /// The text is not a number. The message says which rule it breaks.
    #[error("not a number: {0}")]
    Syntax(&'static str),
    /// An infinity or a NaN was to be made exact.
    #[error("infinities and NaNs have no exact value")]
    NoExactValue,
    /// The result would hold an integer of more than [`max_bits`](crate::max_bits) bits.
    #[error("the result is too large: integers are limited to {0} bits")]
    TooLarge(u64),
    /// An elementary function of very long exact arguments could not be rounded in a few
    /// seconds' worth of bits.
    #[error("the argument is too long for the result to be rounded correctly")]
    PrecisionLimit,
    /// The result does not fit the fixnum range.
    #[error("the result is not a fixnum")]
    FixnumOverflow,
    /// The value does not fit the Rust type that it was to be converted to.
    #[error("the number is out of range for {0}")]
    OutOfRange(&'static str),
    /// The flag given to [`watch_interrupt`](crate::watch_interrupt) was set.
    #[error("interrupted")]
    Interrupted,
    /// There was no memory for a large integer.
    #[error("out of memory")]
    OutOfMemory,
}

impl Error {
    /// Whether the arguments were valid and a limit was met: Scheme's
    /// `&implementation-restriction`, as opposed to `&assertion`.
    ///
    /// ```
    /// use numtower::{Error, Number};
    ///
    /// assert!(Number::from(f64::NAN).to_exact().unwrap_err().is_restriction());
    /// assert!(!Error::DivisionByZero.is_restriction());
    /// ```
    pub fn is_restriction(&self) -> bool {
        matches!(
            self,
            Self::NoExactValue
                | Self::TooLarge(_)
                | Self::PrecisionLimit
                | Self::FixnumOverflow
                | Self::Interrupted
                | Self::OutOfMemory
        )
    }

    pub(crate) fn abandoned(cause: Abandoned) -> Self {
        match cause {
            Abandoned::Interrupted => Self::Interrupted,
            Abandoned::OutOfMemory => Self::OutOfMemory,
        }
    }
}
