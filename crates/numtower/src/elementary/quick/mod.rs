//! The first stage for ordinary doubles: a table, a short series, and a proved bound on the error,
//! with only the bits that settle nearly all roundings. What it leaves goes to the enclosures.
//!
//! Each stage is written once, for processors with and without fused multiply-add. Its bound holds
//! on both, so they can differ only in what they leave unsettled, and never in a result. Bounds are
//! counted in slips of [`U`](arithmetic::U), and have at least 1% to spare for their products.

mod algebraic;
mod arithmetic;
mod circular;
mod complex;
mod exponential;
mod inverse;
mod logarithm;
#[cfg(test)]
mod tests;

pub(super) use algebraic::{cbrt, complex_divide, complex_sqrt, hypot};
pub(super) use arithmetic::{Arithmetic, Fused, Plain, Settle};
pub(super) use circular::{cos, sin, tan};
pub(super) use complex::{complex_cos, complex_exp, complex_ln, complex_sin, polar};
pub(super) use exponential::{cosh, exp, pow, sinh, tanh};
pub(super) use inverse::{acos, asin, atan, atan2};
pub(super) use logarithm::{ln, log};

/// `settled!(stage(x, y), otherwise)` is the stage's result on this processor, or else the value of
/// `otherwise`, which should be a call that is out of line.
macro_rules! settled {
    ($stage:ident($x:ident $(, $y:ident)?), $otherwise:expr) => {
        numtower_limbs::fused::fused_or_plain(
            $x,
            ($($y,)?),
            #[inline(always)]
            |$x, ($($y,)?)| settled!(Fused, $stage($x $(, $y)?), $otherwise),
            #[inline(always)]
            |$x, ($($y,)?)| settled!(Plain, $stage($x $(, $y)?), $otherwise),
        )
    };
    ($arithmetic:ident, $stage:ident($($argument:ident),*), $otherwise:expr) => {{
        use $crate::elementary::quick::{self, Settle, $arithmetic};
        if let Some(bracket) = quick::$stage::<$arithmetic>($($argument),*)
            && let Some(result) = bracket.settle::<$arithmetic>()
        {
            result
        } else {
            $otherwise
        }
    }};
}
pub(super) use settled;
