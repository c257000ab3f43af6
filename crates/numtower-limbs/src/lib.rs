//! Natural-number algorithms on little-endian slices of 64-bit limbs.
//!
//! Inputs may have high zero limbs. Every returned `Vec<u64>` has none, so zero is empty.
//!
//! ```
//! use numtower_limbs::{add, mul};
//!
//! // (2^64 - 1) * (2^64 + 1) + 1 = 2^128
//! assert_eq!(add(&mul(&[u64::MAX], &[1, 1]), &[1]), [0, 0, 1]);
//! ```
//!
//! Any function here may unwind because it was interrupted or ran out of memory. [`abandonable`]
//! turns that into an error.

mod abandon;
mod buffer;
mod cutoffs;
mod div;
mod factorial;
#[doc(hidden)]
pub mod fused;
mod gcd;
pub mod in_place;
mod kernel;
mod linear;
mod mul;
mod natural;
mod power;
mod primes;
mod radix;
mod roots;
mod scratch;
mod spare;
#[doc(hidden)]
pub mod supplied;
mod threads;

pub use abandon::{Abandoned, abandonable, checkpoint, watch_interrupt};
pub use div::{div, div_exact, div_rem, div_rem_wide, div_rem_word, rem, rem_wide, rem_word};
pub use factorial::{binomial, factorial};
pub use gcd::{extended_gcd, extended_gcd_word, gcd, gcd_wide, gcd_word, jacobi};
pub use kernel::{Kernel, with_kernel};
#[doc(hidden)]
pub use mul::tuning;
pub use natural::{add, bit_length, cmp, mul, mul_word, shl, shr, square, sub, trim};
pub use power::{pow, pow_mod};
pub use primes::{is_probable_prime, next_prime};
pub use radix::{from_radix, to_radix};
pub use roots::{root, root_rem, sqrt_rem};
#[doc(hidden)]
pub use spare::recycle;
#[cfg(feature = "threads")]
pub use threads::set_threads;
