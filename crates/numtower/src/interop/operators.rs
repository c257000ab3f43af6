//! Rust's operators, on values and references, and with an `i64` or `f64` on the right.

use std::iter::{Product, Sum};
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Rem, Shl, Shr, Sub};
use std::ops::{AddAssign, DivAssign, MulAssign, RemAssign, SubAssign};
use std::ops::{BitAndAssign, BitOrAssign, BitXorAssign, ShlAssign, ShrAssign};

use crate::arithmetic::Operation;
use crate::error::Result;
use crate::{Error, Number};

#[cold]
#[track_caller]
fn fail(error: Error) -> ! {
    panic!("{error}")
}

#[inline(always)]
#[track_caller]
pub(crate) fn or_panic(result: Result<Number>) -> Number {
    match result {
        Ok(number) => number,
        Err(error) => fail(error),
    }
}

/// What an operator computes.
trait Rule: Sized {
    #[track_caller]
    fn evaluate(self, a: &Number, b: &Number) -> Number;

    #[inline(always)]
    #[track_caller]
    fn assign(self, a: &mut Number, b: &Number) {
        *a = self.evaluate(a, b);
    }
}

impl<Method: Fn(&Number, &Number) -> Result<Number>> Rule for Method {
    #[inline(always)]
    fn evaluate(self, a: &Number, b: &Number) -> Number {
        or_panic(self(a, b))
    }
}

/// Each arm stores its own result. Copying a number that was just written stalls the CPU for
/// longer than the arithmetic took.
impl Rule for Operation {
    #[inline(always)]
    fn evaluate(self, a: &Number, b: &Number) -> Number {
        match self.on_words(a, b) {
            Some(result) => result,
            None => self.or_panic(a, b),
        }
    }

    #[inline(always)]
    fn assign(self, a: &mut Number, b: &Number) {
        match self.on_words(a, b) {
            Some(result) => *a = result,
            None => *a = self.or_panic(a, b),
        }
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident, $assign_trait:ident $assign:ident, $rule:expr, $($primitive:ty)*;)*) => {$(
        operators!(@right $trait $method $assign_trait $assign $rule, other: &Number => other);
        operators!(@right $trait $method $assign_trait $assign $rule, other: Number => &other);
        $(operators!(@right $trait $method $assign_trait $assign $rule, other: $primitive => &other.into());)*
    )*};
    (@right $trait:ident $method:ident $assign_trait:ident $assign:ident $rule:expr,
     $other:ident: $right:ty => $operand:expr) => {
        operators!(@left Number, $trait $method $rule, $other: $right => $operand);
        operators!(@left &Number, $trait $method $rule, $other: $right => $operand);

        impl $assign_trait<$right> for Number {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, $other: $right) {
                $rule.assign(self, $operand);
            }
        }
    };
    (@left $left:ty, $trait:ident $method:ident $rule:expr, $other:ident: $right:ty => $operand:expr) => {
        /// Panics where the method for the same operation returns an error.
        impl $trait<$right> for $left {
            type Output = Number;

            #[inline]
            #[track_caller]
            fn $method(self, $other: $right) -> Number {
                $rule.evaluate(&self, $operand)
            }
        }
    };
}

operators! {
    Add add, AddAssign add_assign, Operation::Add, i64 f64;
    Sub sub, SubAssign sub_assign, Operation::Subtract, i64 f64;
    Mul mul, MulAssign mul_assign, Operation::Multiply, i64 f64;
    Div div, DivAssign div_assign, Operation::Divide, i64 f64;
    Rem rem, RemAssign rem_assign, Number::try_rem, i64 f64;
    BitAnd bitand, BitAndAssign bitand_assign, Number::bitwise_and, i64;
    BitOr bitor, BitOrAssign bitor_assign, Number::bitwise_ior, i64;
    BitXor bitxor, BitXorAssign bitxor_assign, Number::bitwise_xor, i64;
    Shl shl, ShlAssign shl_assign, Number::shift_left, i64;
    Shr shr, ShrAssign shr_assign, Number::shift_right, i64;
}

/// `(- z)`, which never fails. The negation of `0.0` is `-0.0`.
impl Neg for &Number {
    type Output = Number;

    #[inline]
    fn neg(self) -> Number {
        match (self.to_i64().and_then(i64::checked_neg), self.as_flonum()) {
            (Some(n), _) => n.into(),
            (_, Some(x)) => (-x).into(),
            _ => self.negated(),
        }
    }
}

impl Neg for Number {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        -&self
    }
}

/// Panics where [`Number::bitwise_not`] fails.
impl Not for &Number {
    type Output = Number;

    #[inline]
    #[track_caller]
    fn not(self) -> Number {
        or_panic(self.bitwise_not())
    }
}

impl Not for Number {
    type Output = Self;

    #[inline]
    #[track_caller]
    fn not(self) -> Self {
        !&self
    }
}

macro_rules! fold {
    ($trait:ident $method:ident, $step:ident, $identity:expr) => {
        /// Combines from the left, starting at the first number. Panics past the size limit.
        impl $trait for Number {
            fn $method<I: Iterator<Item = Self>>(numbers: I) -> Self {
                numbers.reduce(Self::$step).unwrap_or($identity)
            }
        }

        impl<'a> $trait<&'a Number> for Number {
            fn $method<I: Iterator<Item = &'a Self>>(mut numbers: I) -> Self {
                numbers
                    .next()
                    .map_or($identity, |first| numbers.fold(first.clone(), Self::$step))
            }
        }
    };
}

fold!(Sum sum, add, Number::ZERO);
fold!(Product product, mul, Number::ONE);
