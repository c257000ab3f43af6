//! The four operations, on every pair of representations.

mod exact;
mod inexact;

use std::mem::ManuallyDrop;

use numtower_limbs::abandonable;

use crate::error::Result;
use crate::integer::{Integer, product_of_limbs, sum_of_limbs};
use crate::interop::or_panic;
use crate::limits::{guarded, max_bits};
use crate::number::Repr;
use crate::rational::{Rational, WideRatio, WordRatio};
use crate::{Domain, Error, Number};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Where a call leaves its result, to be moved from there.
///
/// A returned result would be written straight to the place where a word-sized one also goes. That
/// place would then be in memory, and each move from it would stall on the stores just made.
type Slot<T> = ManuallyDrop<T>;

impl Operation {
    #[inline(always)]
    fn on_flonums(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
        }
    }

    #[inline(always)]
    fn on_integers(self, m: i64, n: i64) -> Option<i64> {
        match self {
            Self::Add => m.checked_add(n),
            Self::Subtract => m.checked_sub(n),
            Self::Multiply => m.checked_mul(n),
            Self::Divide => (m.checked_rem(n)? == 0).then(|| m / n),
        }
    }

    /// The result for fixnums and flonums, if it is one of those.
    #[inline(always)]
    pub(crate) fn on_words(self, a: &Number, b: &Number) -> Option<Number> {
        let (x, y) = if let Some(x) = a.as_flonum() {
            (x, b.as_flonum().or_else(|| Some(b.to_i64()? as f64))?)
        } else {
            let m = a.to_i64()?;
            if let Some(n) = b.to_i64() {
                return self.on_integers(m, n).map(Number::small);
            }
            (m as f64, b.as_flonum()?)
        };
        Some(self.on_flonums(x, y).into())
    }

    #[inline(always)]
    pub(crate) fn apply(self, a: &Number, b: &Number) -> Result<Number> {
        match self.on_words(a, b) {
            Some(result) => Ok(result),
            None => {
                let mut slot = Slot::new(Ok(Number::ZERO));
                self.checked(a, b, &mut slot);
                Slot::into_inner(slot)
            }
        }
    }

    #[inline(never)]
    fn checked(self, a: &Number, b: &Number, slot: &mut Slot<Result<Number>>) {
        if a.owns_limbs() || b.owns_limbs() {
            self.checked_on_limbs(a, b, slot);
        } else {
            self.checked_on_any(a, b, slot);
        }
    }

    #[inline(never)]
    fn checked_on_limbs(self, a: &Number, b: &Number, slot: &mut Slot<Result<Number>>) {
        if !self.on_limbs(
            a,
            b,
            #[inline(always)]
            |n| *slot = Slot::new(Ok(n)),
        ) {
            self.checked_on_any(a, b, slot);
        }
    }

    #[inline(never)]
    fn checked_on_any(self, a: &Number, b: &Number, slot: &mut Slot<Result<Number>>) {
        self.beyond_words(
            a,
            b,
            #[inline(always)]
            |result| *slot = Slot::new(result),
        );
    }

    /// What the operators call, so that a result is never unwrapped.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn or_panic(self, a: &Number, b: &Number) -> Number {
        let mut slot = Slot::new(Number::ZERO);
        self.unwrapped(a, b, &mut slot);
        Slot::into_inner(slot)
    }

    #[inline(never)]
    #[track_caller]
    fn unwrapped(self, a: &Number, b: &Number, slot: &mut Slot<Number>) {
        if a.owns_limbs() || b.owns_limbs() {
            self.unwrapped_on_limbs(a, b, slot);
        } else {
            self.unwrapped_on_any(a, b, slot);
        }
    }

    #[inline(never)]
    #[track_caller]
    fn unwrapped_on_limbs(self, a: &Number, b: &Number, slot: &mut Slot<Number>) {
        if !self.on_limbs(
            a,
            b,
            #[inline(always)]
            |n| *slot = Slot::new(n),
        ) {
            self.unwrapped_on_any(a, b, slot);
        }
    }

    #[inline(never)]
    #[track_caller]
    fn unwrapped_on_any(self, a: &Number, b: &Number, slot: &mut Slot<Number>) {
        *slot = Slot::new(self.beyond_words(a, b, or_panic));
    }

    /// Gives `finish` a sum or product of integers that is sure to be within the size limit, and says
    /// whether it did. If the work is abandoned, so will the general way be, which can report that.
    #[inline(always)]
    fn on_limbs(self, a: &Number, b: &Number, finish: impl FnOnce(Number)) -> bool {
        abandonable(
            #[inline(always)]
            move || {
                let [a_word, b_word] = &mut [0; 2];
                let a = a.as_integer()?.signed_limbs(a_word);
                let b = b.as_integer()?.signed_limbs(b_word);
                let (negative, limbs) = match self {
                    _ if 64 * (a.1.len() + b.1.len()) as u64 > max_bits() => return None,
                    Self::Add | Self::Subtract => {
                        sum_of_limbs(a, (b.0 != (self == Self::Subtract), b.1))
                    }
                    Self::Multiply => (a.0 != b.0, product_of_limbs(a.1, b.1)),
                    Self::Divide => return None,
                };
                Integer::deliver_limbs(
                    negative,
                    limbs,
                    #[inline(always)]
                    |n| finish(Number::integer(n)),
                );
                Some(())
            },
        ) == Ok(Some(()))
    }

    #[inline(always)]
    fn beyond_words<T>(
        self,
        a: &Number,
        b: &Number,
        mut finish: impl FnMut(Result<Number>) -> T,
    ) -> T {
        if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer())
            && self != Self::Divide
            && a.has_room_beside(b)
        {
            return finish(guarded(|| {
                Ok(Number::integer(match self {
                    Self::Multiply => a.product(b),
                    _ => a.sum(b, self == Self::Subtract),
                }))
            }));
        }
        if let (Some(a), Some(b)) = (
            a.as_rational().and_then(Rational::as_words),
            b.as_rational().and_then(Rational::as_words),
        ) && let Some(result) = self.on_word_ratios(a, b)
        {
            return result.deliver(
                #[inline(always)]
                |result| finish(result.map(Number::rational)),
            );
        }
        if let (Some(z), Some(w)) = (a.as_compnum(), b.as_compnum()) {
            return finish(Ok(self.on_doubles(z, false, w, false)));
        }
        finish(self.on_any(a, b))
    }

    #[inline(always)]
    fn on_word_ratios(self, a: WordRatio, b: WordRatio) -> Option<WideRatio> {
        match self {
            Self::Add | Self::Subtract => a.sum(b, self == Self::Subtract),
            Self::Divide if b.numerator == 0 => None,
            _ => Some(a.product(if self == Self::Divide {
                b.inverted()
            } else {
                b
            })),
        }
    }

    #[inline(never)]
    fn on_any(self, a: &Number, b: &Number) -> Result<Number> {
        guarded(|| {
            if let (Some(a), Some(b)) = (a.as_rational(), b.as_rational()) {
                return self.on_rationals(a, b).map(Number::rational);
            }
            match (a.exact_parts(), b.exact_parts()) {
                (Some(a), Some(b)) => self.on_exact_complex(a, b),
                _ => self.on_inexact(a, b),
            }
        })
    }
}

impl Number {
    /// `+`. Fails only past the size limit.
    ///
    /// An exact operand beside an inexact one is rounded to a double first, unless it lies
    /// outside the range of normal doubles: then the exact result is rounded.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// let sum = Number::from(i64::MAX).try_add(&Number::ONE)?;
    /// assert_eq!(sum, Number::from(1u64 << 63));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    #[inline(always)]
    pub fn try_add(&self, other: &Self) -> Result<Self> {
        Operation::Add.apply(self, other)
    }

    /// `-`. Fails only past the size limit.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(1).try_sub(&0.25.into()), Ok(0.75.into()));
    /// ```
    #[inline(always)]
    pub fn try_sub(&self, other: &Self) -> Result<Self> {
        Operation::Subtract.apply(self, other)
    }

    /// `*`. Fails only past the size limit.
    ///
    /// Contagion is strict: `0 * 1.5` is `0.0`. Compnums multiply as in C99 Annex G.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(1i64 << 62).try_mul(&4.into()), Ok((1u128 << 64).into()));
    /// ```
    #[inline(always)]
    pub fn try_mul(&self, other: &Self) -> Result<Self> {
        Operation::Multiply.apply(self, other)
    }

    /// `/`. Fails if an exact number is divided by exact zero, or past the size limit.
    ///
    /// ```
    /// use numtower::{Error, Number};
    ///
    /// assert_eq!(Number::from(1).try_div(&Number::ZERO), Err(Error::DivisionByZero));
    /// assert_eq!(Number::from(1.0).try_div(&Number::ZERO), Ok(f64::INFINITY.into()));
    /// ```
    #[inline(always)]
    pub fn try_div(&self, other: &Self) -> Result<Self> {
        Operation::Divide.apply(self, other)
    }

    /// `abs`. Fails unless the number is real.
    ///
    /// ```
    /// # use numtower::Number;
    /// assert_eq!(Number::from(-7).abs(), Ok(7.into()));
    /// ```
    #[inline]
    pub fn abs(&self) -> Result<Self> {
        match self.repr() {
            Repr::Rational(q) => Ok(Self::rational(q.abs())),
            Repr::Flonum(x) => Ok(x.abs().into()),
            _ => Err(Error::Expected(Domain::Real)),
        }
    }

    pub(crate) fn negated(&self) -> Self {
        match self.repr() {
            Repr::Rational(q) => Self::rational(-q),
            Repr::ExactComplex(z) => Self::exact_complex(-&z[0], -&z[1]),
            Repr::Flonum(x) => Self::from(-x),
            Repr::Compnum(re, im) => Self::compnum(-re, -im),
        }
    }
}
