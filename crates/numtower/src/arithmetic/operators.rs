//! Rust's operators, on values and references.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::{Error, Number};

#[cold]
#[track_caller]
fn fail(error: Error) -> ! {
    panic!("{error}")
}

macro_rules! operator {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident, $checked:expr) => {
        impl $trait<&Number> for &Number {
            type Output = Number;

            #[doc = concat!("Panics where `", stringify!($checked), "` fails.")]
            #[inline]
            #[track_caller]
            fn $method(self, other: &Number) -> Number {
                match $checked(self, other) {
                    Ok(result) => result,
                    Err(error) => fail(error),
                }
            }
        }

        operator!(@forward $trait $method, Number, Number);
        operator!(@forward $trait $method, Number, &Number);
        operator!(@forward $trait $method, &Number, Number);
        operator!(@assign $assign_trait $assign $method, Number);
        operator!(@assign $assign_trait $assign $method, &Number);
    };
    (@forward $trait:ident $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Number;

            #[inline]
            #[track_caller]
            fn $method(self, other: $right) -> Number {
                <&Number as $trait<&Number>>::$method(&self, &other)
            }
        }
    };
    (@assign $trait:ident $assign:ident $method:ident, $right:ty) => {
        impl $trait<$right> for Number {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, other: $right) {
                *self = (&*self).$method(other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, Number::try_add);
operator!(Sub sub, SubAssign sub_assign, Number::try_sub);
operator!(Mul mul, MulAssign mul_assign, Number::try_mul);
operator!(Div div, DivAssign div_assign, Number::try_div);

impl Neg for &Number {
    type Output = Number;

    /// `(- z)`, which never fails. The negation of `0.0` is `-0.0`.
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
