//! Residues in 52-bit integers, eight at a time, with Shoup's multiplication.
//!
//! Tidy is `0..2 p` and loose is `0..4 p`, which is below 2^52, so IFMA sees every bit.

use super::{Constant, Field, Modulus, Montgomery, RootCache};
use crate::Kernel;
use crate::linear::avx512::{LANES, sum_vectors};
use crate::mul::ifma::shifted;
use crate::mul::ntt::prime::{BITS, MAX_PRIMES, MODULI, PRIMES};
use std::arch::x86_64::*;
use std::mem::transmute;

const DIGIT_MASK: u64 = (1 << 52) - 1;

/// Entry `i` is the product of the first `i` primes, in 52-bit digits.
const PLACE_VALUES: [[u64; MAX_PRIMES]; MAX_PRIMES] = {
    let mut values = [[1, 0, 0, 0]; MAX_PRIMES];
    let mut i = 1;
    while i < MAX_PRIMES {
        let (mut carry, mut digit) = (0, 0);
        while digit < MAX_PRIMES {
            carry += values[i - 1][digit] as u128 * MODULI[i - 1] as u128;
            values[i][digit] = carry as u64 & DIGIT_MASK;
            (carry, digit) = (carry >> 52, digit + 1);
        }
        i += 1;
    }
    values
};

#[derive(Clone, Copy)]
pub(in crate::mul::ntt) struct Ifma(Modulus);

/// The upper limbs of the last eight coefficients, and the carries from adding each kind in.
#[derive(Clone, Copy)]
pub(in crate::mul::ntt) struct Overhang {
    limbs: [[u64; LANES]; 2],
    carries: [u32; 2],
}

/// Evaluates intrinsics that touch no memory, and casts between vectors and arrays of their lanes.
macro_rules! ifma {
    ($($body:tt)*) => {
        // SAFETY: an `Ifma` exists only if the CPU has that kernel's instructions.
        unsafe { $($body)* }
    };
}

impl Ifma {
    /// The field, if it is the current kernel's.
    pub(in crate::mul::ntt) fn current() -> Option<Self> {
        (Kernel::current() == Kernel::Ifma).then_some(Self(PRIMES[0].modulus))
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        ifma!(_mm512_set1_epi64(word as i64))
    }

    /// From any word to tidy.
    #[inline(always)]
    fn fold(self, a: __m512i) -> __m512i {
        ifma! {
            let low = _mm512_and_si512(a, self.splat((1 << BITS) - 1));
            _mm512_madd52lo_epu64(low, _mm512_srli_epi64::<BITS>(a), self.splat(self.0.gap()))
        }
    }

    /// `a - bound` where that is not negative, and `a` elsewhere.
    #[inline(always)]
    fn below(self, a: __m512i, bound: u64) -> __m512i {
        ifma!(_mm512_min_epu64(a, _mm512_sub_epi64(a, self.splat(bound))))
    }
}

impl Field for Ifma {
    const LANES: usize = LANES;
    const ROOMY: bool = false;
    const HALF_PRODUCT_SHIFT: u32 = 26;

    type Vector = __m512i;
    type Multiplier = [__m512i; 2];
    type Carry = Overhang;
    const NO_CARRY: Overhang = Overhang {
        limbs: [[0; LANES]; 2],
        carries: [0; 2],
    };

    fn modulo(self, modulus: Modulus) -> Self {
        Self(modulus)
    }

    fn root_cache() -> &'static RootCache {
        static CACHE: RootCache = RootCache::new();
        &CACHE
    }

    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "bmi2,avx512f,avx512dq,avx512ifma")]
        fn compiled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        ifma!(compiled(work))
    }

    #[inline(always)]
    fn constant(modulus: Modulus, w: Montgomery) -> Constant {
        let [w, quotient] = modulus.with_quotient(w);
        [w, quotient >> 12]
    }

    #[inline(always)]
    fn multiplier(self, &[w, quotient]: &Constant) -> [__m512i; 2] {
        [self.splat(w), self.splat(quotient)]
    }

    #[inline(always)]
    fn zero(self) -> __m512i {
        self.splat(0)
    }

    #[inline(always)]
    fn load(self, limbs: &[u64]) -> __m512i {
        // SAFETY: the CPU has AVX-512, and the slice has the eight limbs that are read.
        self.fold(unsafe { _mm512_loadu_si512(limbs[..LANES].as_ptr().cast()) })
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        ifma!(_mm512_add_epi64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        ifma!(_mm512_sub_epi64(self.add(a, self.splat(2 * self.0.p)), b))
    }

    #[inline(always)]
    fn mul(self, a: __m512i, [w, quotient]: [__m512i; 2]) -> __m512i {
        ifma! {
            let times = _mm512_madd52hi_epu64(self.zero(), a, quotient);
            let product = _mm512_madd52lo_epu64(self.zero(), a, w);
            let rest = _mm512_madd52lo_epu64(product, times, self.splat(self.0.p.wrapping_neg()));
            _mm512_and_si512(rest, self.splat(DIGIT_MASK))
        }
    }

    #[inline(always)]
    fn reduce(self, a: __m512i) -> __m512i {
        self.below(a, 2 * self.0.p)
    }

    #[inline(always)]
    fn canonical(self, a: __m512i) -> __m512i {
        self.below(a, self.0.p)
    }

    /// Sums the halves of the eight terms, each below 2^52, and makes one Montgomery reduction.
    #[inline(always)]
    fn mul_polynomials(self, a: &__m512i, b: __m512i, wrapped: __m512i) -> __m512i {
        let p = self.splat(self.0.p);
        // SAFETY: a vector is eight integers.
        let a: &[u64; LANES] = unsafe { transmute(a) };
        ifma! {
            let shifts = shifted(b, wrapped);
            let (mut low, mut high) = (self.zero(), p);
            for i in 0..LANES {
                low = _mm512_madd52lo_epu64(low, shifts[i], self.splat(a[i]));
                high = _mm512_madd52hi_epu64(high, shifts[i], self.splat(a[i]));
            }
            let times = _mm512_madd52lo_epu64(self.zero(), low, self.splat(self.0.inverse));
            let multiple = _mm512_madd52hi_epu64(self.zero(), times, p);
            self.fold(_mm512_sub_epi64(self.add(high, _mm512_srli_epi64::<52>(low)), multiple))
        }
    }

    #[inline(always)]
    fn emit<const P: usize>(self, out: &mut [u64], digits: [__m512i; P], carry: &mut Overhang) {
        ifma! {
            let mut columns = [digits[0], self.zero(), self.zero(), self.zero()];
            for i in 1..P {
                for k in 0..i {
                    let place = self.splat(PLACE_VALUES[i][k]);
                    columns[k] = _mm512_madd52lo_epu64(columns[k], digits[i], place);
                    columns[k + 1] = _mm512_madd52hi_epu64(columns[k + 1], digits[i], place);
                }
            }
            for k in 0..P - 1 {
                columns[k + 1] = self.add(columns[k + 1], _mm512_srli_epi64::<52>(columns[k]));
                columns[k] = _mm512_and_si512(columns[k], self.splat(DIGIT_MASK));
            }
            let [d0, d1, d2, d3] = columns;
            let low = _mm512_or_si512(d0, _mm512_slli_epi64::<52>(d1));
            let middle = _mm512_or_si512(_mm512_srli_epi64::<12>(d1), _mm512_slli_epi64::<40>(d2));
            let high = _mm512_or_si512(_mm512_srli_epi64::<24>(d2), _mm512_slli_epi64::<28>(d3));

            let earlier = transmute::<[[u64; LANES]; 2], [__m512i; 2]>(carry.limbs);
            carry.limbs = transmute::<[__m512i; 2], [[u64; LANES]; 2]>([middle, high]);
            let middle = _mm512_alignr_epi64::<7>(middle, earlier[0]);
            let high = _mm512_alignr_epi64::<6>(high, earlier[1]);
            let sum = sum_vectors::<false>(low, middle, &mut carry.carries[0]);
            let sum = sum_vectors::<false>(sum, high, &mut carry.carries[1]);
            out.copy_from_slice(&transmute::<__m512i, [u64; LANES]>(sum));
        }
    }

    fn carry_value(self, Overhang { limbs, carries }: Overhang) -> u128 {
        let [[.., middle], [.., high, highest]] = limbs;
        let units = [middle, high, carries[0].into(), carries[1].into()];
        units.map(u128::from).iter().sum::<u128>() + (u128::from(highest) << 64)
    }
}
