//! Residues as signed integers in doubles, four at a time, with fused multiply-add.
//!
//! Tidy is at most `1.25 p` in size and loose at most `4 p`, which is below 2^52, so every sum is
//! exact. A product `a w` is exactly `high + low`, where `high` is the rounded product and one
//! fused operation gives `low`. Taking `q p` from `high` is exact as well, because the result is
//! an integer below 2^53.
//!
//! A constant has `|w| <= p / 2`, and `w / p` is stored to within 2^-55, so for loose `a` the
//! quotient `q` is below 2^51 and within `1/2 + 1/8` of the truth: `mul` gives at most `0.625 p`.
//! `reduce` gives a hair over `p / 2` at most. A sum of two such results is still tidy.

use super::{Constant, Field, Modulus, Montgomery, RootCache, emit_by_lanes};
use crate::Kernel;
use std::arch::x86_64::*;
use std::mem::transmute;

const LANES: usize = 4;

/// Adding this to a double below 2^51 in size rounds it to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// Adding this to a double below 2^101 in size rounds it to a multiple of 2^50.
const COARSE_ROUNDER: f64 = (3u128 << 101) as f64;
/// An integer in `0..2^52` plus this has that integer as its low bits.
const TWO_52: f64 = (1u64 << 52) as f64;
/// A 32-bit integer in the low bits of this counts in units of 2^32.
const TWO_84: f64 = (1u128 << 84) as f64;

#[derive(Clone, Copy)]
pub(in crate::mul::ntt) struct Avx2 {
    p: f64,
    reciprocal: f64,
}

/// Evaluates intrinsics that touch no memory.
macro_rules! avx2 {
    ($($body:tt)*) => {
        // SAFETY: an `Avx2` exists only if the CPU has that kernel's instructions.
        unsafe { $($body)* }
    };
}

impl Avx2 {
    /// The field, with no prime chosen yet, if it is the current kernel's.
    pub(in crate::mul::ntt) fn current() -> Option<Self> {
        let (p, reciprocal) = (1.0, 1.0);
        (Kernel::current() == Kernel::Avx2).then_some(Self { p, reciprocal })
    }

    /// `a - round(x y) p`, where `|x y| < 2^51`.
    #[inline(always)]
    fn less_multiple(self, a: __m256d, x: __m256d, y: __m256d) -> __m256d {
        avx2! {
            let rounder = _mm256_set1_pd(ROUNDER);
            let quotient = _mm256_sub_pd(_mm256_fmadd_pd(x, y, rounder), rounder);
            _mm256_fnmadd_pd(quotient, _mm256_set1_pd(self.p), a)
        }
    }

    /// The reduced sum of four products, each of factors that are at most `0.625 p` in size.
    ///
    /// `high` sums them in multiples of 2^50, so what each step adds to it is known exactly, and so is
    /// what that leaves over. Those rests come to at most 2^51.
    #[inline(always)]
    fn dot(self, terms: [[__m256d; 2]; 4]) -> __m256d {
        avx2! {
            let start = _mm256_set1_pd(COARSE_ROUNDER);
            // Adding a negative zero changes nothing, so the compiler leaves it out.
            let (mut high, mut low) = (start, _mm256_set1_pd(-0.0));
            for [a, b] in terms {
                let next = _mm256_fmadd_pd(a, b, high);
                low = _mm256_add_pd(low, _mm256_fmadd_pd(a, b, _mm256_sub_pd(high, next)));
                high = next;
            }
            let (high, reciprocal) = (_mm256_sub_pd(high, start), _mm256_set1_pd(self.reciprocal));
            _mm256_add_pd(self.less_multiple(high, _mm256_add_pd(high, low), reciprocal), low)
        }
    }
}

impl Field for Avx2 {
    const LANES: usize = LANES;
    const ROOMY: bool = true;
    const SPACIOUS: bool = true;
    const HALF_PRODUCT_SHIFT: u32 = 0;

    type Vector = __m256d;
    type Multiplier = [__m256d; 2];
    type Carry = u128;
    const NO_CARRY: u128 = 0;

    fn modulo(self, modulus: Modulus) -> Self {
        let p = modulus.p as f64;
        let reciprocal = 1.0 / p;
        Self { p, reciprocal }
    }

    fn root_cache() -> &'static RootCache {
        static CACHE: RootCache = RootCache::new();
        &CACHE
    }

    #[inline(always)]
    fn vectorized<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi2")]
        fn compiled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        avx2!(compiled(work))
    }

    #[inline(always)]
    fn constant(modulus: Modulus, w: Montgomery) -> Constant {
        let [w, _] = modulus.with_quotient(w);
        let w = (w as i64
            - if 2 * w > modulus.p {
                modulus.p as i64
            } else {
                0
            }) as f64;
        [w.to_bits(), (w / modulus.p as f64).to_bits()]
    }

    #[inline(always)]
    fn multiplier(self, &[w, ratio]: &Constant) -> [__m256d; 2] {
        avx2!([
            _mm256_set1_pd(f64::from_bits(w)),
            _mm256_set1_pd(f64::from_bits(ratio))
        ])
    }

    #[inline(always)]
    fn zero(self) -> __m256d {
        avx2!(_mm256_setzero_pd())
    }

    #[inline(always)]
    fn load(self, limbs: &[u64]) -> __m256d {
        // SAFETY: the CPU has AVX2, and the slice has the four limbs that are read.
        let limbs = unsafe { _mm256_loadu_si256(limbs[..LANES].as_ptr().cast()) };
        avx2! {
            let (two_52, two_84) = (_mm256_set1_pd(TWO_52), _mm256_set1_pd(TWO_84));
            let low = _mm256_blend_epi32::<0xaa>(limbs, _mm256_castpd_si256(two_52));
            let low = _mm256_sub_pd(_mm256_castsi256_pd(low), two_52);
            let high = _mm256_castsi256_pd(_mm256_srli_epi64::<32>(limbs));
            let high = _mm256_sub_pd(_mm256_or_pd(high, two_84), two_84);
            _mm256_add_pd(self.reduce(high), low)
        }
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        avx2!(_mm256_add_pd(a, b))
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        avx2!(_mm256_sub_pd(a, b))
    }

    #[inline(always)]
    fn mul(self, a: __m256d, [w, ratio]: [__m256d; 2]) -> __m256d {
        avx2! {
            let high = _mm256_mul_pd(a, w);
            _mm256_add_pd(self.less_multiple(high, a, ratio), _mm256_fmsub_pd(a, w, high))
        }
    }

    #[inline(always)]
    fn reduce(self, a: __m256d) -> __m256d {
        self.less_multiple(a, a, avx2!(_mm256_set1_pd(self.reciprocal)))
    }

    #[inline(always)]
    fn canonical(self, a: __m256d) -> __m256d {
        let a = self.reduce(a);
        avx2! {
            let is_negative = _mm256_cmp_pd::<_CMP_LT_OQ>(a, self.zero());
            _mm256_add_pd(a, _mm256_and_pd(is_negative, _mm256_set1_pd(self.p)))
        }
    }

    #[inline(always)]
    fn mul_polynomials(self, a: &__m256d, b: __m256d, wrapped: __m256d) -> __m256d {
        let (a, b) = (self.reduce(*a), self.reduce(b));
        avx2! {
            let by_two = _mm256_permute2f128_pd::<0x21>(wrapped, b);
            let by_one = _mm256_shuffle_pd::<0b0101>(by_two, b);
            let by_three = _mm256_shuffle_pd::<0b0101>(wrapped, by_two);
            self.dot([
                [_mm256_permute4x64_pd::<0x00>(a), b],
                [_mm256_permute4x64_pd::<0x55>(a), by_one],
                [_mm256_permute4x64_pd::<0xaa>(a), by_two],
                [_mm256_permute4x64_pd::<0xff>(a), by_three],
            ])
        }
    }

    #[inline(always)]
    fn emit<const P: usize>(self, out: &mut [u64], digits: [__m256d; P], carry: &mut u128) {
        let mut integers = [[0; LANES]; P];
        for i in 0..P {
            integers[i] = avx2! {
                let two_52 = _mm256_set1_pd(TWO_52);
                transmute::<__m256d, [u64; LANES]>(_mm256_xor_pd(_mm256_add_pd(digits[i], two_52), two_52))
            };
        }
        emit_by_lanes(out, integers, carry);
    }

    fn carry_value(self, carry: u128) -> u128 {
        carry
    }
}
