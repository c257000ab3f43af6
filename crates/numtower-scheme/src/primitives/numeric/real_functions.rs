//! The elementary functions as generated code calls them, with the flonums on which each is real.

use numtower::{doubles, elementary};

/// The operation for a [`Function`](crate::primitives::Function) with these parts.
macro_rules! function {
    (
        $(of_one: $of_one:expr;)? $(from: $least:expr;)? $(to: $greatest:expr;)?
        $(of_two: $of_two:expr;)? $(of_compnum: $of_compnum:expr;)?
    ) => {
        $crate::primitives::Operation::Function(&$crate::primitives::Function {
            $(of_one: {
                extern "C" fn of_one(x: f64) -> f64 {
                    const FUNCTION: fn(f64) -> f64 = $of_one;
                    FUNCTION(x)
                }
                Some(of_one)
            },)?
            $(least: $least,)?
            $(greatest: $greatest,)?
            $(of_two: {
                extern "C" fn of_two(x: f64, y: f64) -> f64 {
                    const FUNCTION: fn(f64, f64) -> f64 = $of_two;
                    FUNCTION(x, y)
                }
                Some(of_two)
            },)?
            $(of_compnum: {
                extern "C" fn of_compnum(re: f64, im: f64) -> $crate::primitives::Parts {
                    let (re, im) = $of_compnum(re, im);
                    $crate::primitives::Parts(re, im)
                }
                Some(of_compnum)
            },)?
            ..$crate::primitives::Function::NONE
        })
    };
}
pub(super) use function;

macro_rules! functions {
    ($($constant:ident $parts:tt)*) => {
        $(pub const $constant: crate::primitives::Operation = function! $parts;)*
    };
}

functions! {
    EXP { of_one: elementary::exp; of_compnum: doubles::complex_exp; }
    // Zero is left out because no comparison tells it from -0.0, which is on the branch cut.
    LN {
        of_one: elementary::ln; from: 0f64.next_up();
        of_two: doubles::log_base; of_compnum: doubles::complex_log;
    }
    SIN { of_one: elementary::sin; of_compnum: doubles::complex_sin; }
    COS { of_one: elementary::cos; of_compnum: doubles::complex_cos; }
    TAN { of_one: elementary::tan; }
    ASIN { of_one: elementary::asin; from: -1.0; to: 1.0; }
    ACOS { of_one: elementary::acos; from: -1.0; to: 1.0; }
    ATAN { of_one: elementary::atan; of_two: doubles::atan2; }
    SINH { of_one: elementary::sinh; }
    COSH { of_one: elementary::cosh; }
    TANH { of_one: elementary::tanh; }
    ASINH { of_one: elementary::asinh; }
    ACOSH { of_one: elementary::acosh; from: 1.0; }
    ATANH { of_one: elementary::atanh; from: -1.0; to: 1.0; }
    EXPM1 { of_one: elementary::expm1; }
    LOG1P { of_one: elementary::log1p; from: -1.0; }
    CBRT { of_one: elementary::cbrt; }
    HYPOT { of_two: elementary::hypot; }
}
