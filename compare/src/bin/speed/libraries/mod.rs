//! One interface to every library. Each operation borrows its operands and allocates its result.

mod gmp;
mod ours;
#[cfg(feature = "rivals")]
mod rivals;

pub use gmp::Gmp;
pub use ours::Numtower;
#[cfg(feature = "rivals")]
pub use rivals::{Dashu, Malachite, NumBigint};

use std::fmt::Display;

pub trait Library: 'static {
    const NAME: &str;
    type Int: Display;
    type Ratio;

    fn int(value: &rug::Integer) -> Self::Int;
    fn small(value: i64) -> Self::Int;
    fn ratio(numerator: &rug::Integer, denominator: &rug::Integer) -> Self::Ratio;
    fn parse(decimal: &str) -> Self::Int;

    fn add(a: &Self::Int, b: &Self::Int) -> Self::Int;
    fn shl(a: &Self::Int, bits: u32) -> Self::Int;
    fn mul_word(a: &Self::Int, word: i64) -> Self::Int;
    fn mul(a: &Self::Int, b: &Self::Int) -> Self::Int;
    fn square(a: &Self::Int) -> Self::Int;
    fn div(a: &Self::Int, b: &Self::Int) -> Self::Int;
    fn div_rem(a: &Self::Int, b: &Self::Int) -> (Self::Int, Self::Int);
    fn sqrt_rem(a: &Self::Int) -> impl Sized + use<Self>;
    fn sqrt(a: &Self::Int) -> Self::Int;
    fn gcd(a: &Self::Int, b: &Self::Int) -> impl Sized + use<Self>;
    fn pow(base: &Self::Int, exponent: u32) -> Self::Int;
    fn pow_mod(
        base: &Self::Int,
        exponent: &Self::Int,
        modulus: &Self::Int,
    ) -> impl Sized + use<Self>;
    fn ratio_add(a: &Self::Ratio, b: &Self::Ratio) -> Self::Ratio;
    fn ratio_mul(a: &Self::Ratio, b: &Self::Ratio) -> Self::Ratio;

    fn decimal(a: &Self::Int) -> String {
        a.to_string()
    }
}

/// The methods that most libraries spell with Rust's operators. `$finish` makes each a value.
macro_rules! by_operators {
    ($finish:expr) => {
        fn add(a: &Self::Int, b: &Self::Int) -> Self::Int {
            $finish(a + b)
        }
        fn mul(a: &Self::Int, b: &Self::Int) -> Self::Int {
            $finish(a * b)
        }
        fn ratio_add(a: &Self::Ratio, b: &Self::Ratio) -> Self::Ratio {
            $finish(a + b)
        }
        fn ratio_mul(a: &Self::Ratio, b: &Self::Ratio) -> Self::Ratio {
            $finish(a * b)
        }
        fn small(value: i64) -> Self::Int {
            value.into()
        }
        fn parse(decimal: &str) -> Self::Int {
            decimal.parse().expect("decimal digits")
        }
    };
}
use by_operators;

/// An array of `$make::<L>($args)` for each library `L`: GMP, then numtower, then the rivals.
macro_rules! for_each_library {
    ($make:ident($($argument:expr),*)) => {
        [
            $make::<$crate::libraries::Gmp>($($argument),*),
            $make::<$crate::libraries::Numtower>($($argument),*),
            #[cfg(feature = "rivals")]
            $make::<$crate::libraries::Malachite>($($argument),*),
            #[cfg(feature = "rivals")]
            $make::<$crate::libraries::Dashu>($($argument),*),
            #[cfg(feature = "rivals")]
            $make::<$crate::libraries::NumBigint>($($argument),*),
        ]
    };
}
pub(crate) use for_each_library;

/// The libraries' names, in the order of [`for_each_library`].
pub fn names() -> Vec<&'static str> {
    fn name<L: Library>() -> &'static str {
        L::NAME
    }
    for_each_library!(name()).into()
}
