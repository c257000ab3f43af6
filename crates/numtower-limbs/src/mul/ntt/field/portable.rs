//! Residues in plain 64-bit integers, with Shoup's multiplication.
//!
//! Tidy is `0..=4 p` and loose is `0..=12 p`. `mul` and `reduce` take any word and give less than
//! `2 p`, so a sum of two of their results is still tidy.

use super::{Constant, Field, Modulus, Montgomery, RootCache, emit_by_lanes};
use crate::mul::ntt::prime::{BITS, PRIMES};
use std::array::from_fn;

const LANES: usize = 2;

#[derive(Clone, Copy)]
pub(in crate::mul::ntt) struct Portable(Modulus);

impl Portable {
    pub(in crate::mul::ntt) fn new() -> Self {
        Self(PRIMES[0].modulus)
    }
}

impl Field for Portable {
    const LANES: usize = LANES;
    const ROOMY: bool = true;
    const HALF_PRODUCT_SHIFT: u32 = 32;

    type Vector = [u64; LANES];
    type Multiplier = Constant;
    type Carry = u128;
    const NO_CARRY: u128 = 0;

    fn modulo(self, modulus: Modulus) -> Self {
        Self(modulus)
    }

    fn root_cache() -> &'static RootCache {
        static CACHE: RootCache = RootCache::new();
        &CACHE
    }

    #[inline(never)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn constant(modulus: Modulus, w: Montgomery) -> Constant {
        modulus.with_quotient(w)
    }

    #[inline(always)]
    fn multiplier(self, w: &Constant) -> Constant {
        *w
    }

    #[inline(always)]
    fn zero(self) -> Self::Vector {
        [0; LANES]
    }

    #[inline(always)]
    fn load(self, limbs: &[u64]) -> Self::Vector {
        self.reduce(from_fn(|i| limbs[i]))
    }

    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        from_fn(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        from_fn(|i| a[i] + 4 * self.0.p - b[i])
    }

    #[inline(always)]
    fn mul(self, a: Self::Vector, [w, quotient]: Constant) -> Self::Vector {
        from_fn(|i| {
            let (_, times) = a[i].carrying_mul(quotient, 0);
            a[i].wrapping_mul(w)
                .wrapping_sub(times.wrapping_mul(self.0.p))
        })
    }

    #[inline(always)]
    fn reduce(self, a: Self::Vector) -> Self::Vector {
        from_fn(|i| a[i] - (a[i] >> BITS) * self.0.p)
    }

    #[inline(always)]
    fn canonical(self, a: Self::Vector) -> Self::Vector {
        self.reduce(a).map(|x| x.min(x.wrapping_sub(self.0.p)))
    }

    #[inline(always)]
    fn mul_polynomials(
        self,
        a: &Self::Vector,
        b: Self::Vector,
        wrapped: Self::Vector,
    ) -> Self::Vector {
        from_fn(|k| {
            let other = |i: usize| {
                if i <= k {
                    b[k - i]
                } else {
                    wrapped[LANES + k - i]
                }
            };
            let terms = (0..LANES).map(|i| u128::from(a[i]) * u128::from(other(i)));
            self.0.divide_by_base(terms.sum())
        })
    }

    #[inline(always)]
    fn emit<const P: usize>(self, out: &mut [u64], digits: [Self::Vector; P], carry: &mut u128) {
        emit_by_lanes(out, digits, carry);
    }

    fn carry_value(self, carry: u128) -> u128 {
        carry
    }
}
