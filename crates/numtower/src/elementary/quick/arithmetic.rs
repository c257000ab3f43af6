//! What the stages compute with. All of it must inline, closures included, or it would be compiled
//! without the fused instruction.

use crate::elementary::complex::Pair;
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;

/// The unit roundoff: the most by which one operation slips, relative to its result.
pub(super) const U: f64 = two_to(-53);

/// The doubles around this are the integers, one for each value of the low bits.
const SHIFTER: f64 = 1.5 * two_to(52);

/// `n as f64`, for an `n` below 2^51. On x86 the conversion would wait for whatever the caller last
/// put in some register.
#[inline(always)]
pub(super) fn to_double(n: i64) -> f64 {
    f64::from_bits(SHIFTER.to_bits().wrapping_add_signed(n)) - SHIFTER
}

/// Whether `x` is from `2^low` up to `2^high`, by one comparison of integers.
#[inline(always)]
pub(super) fn is_within(x: f64, low: i64, high: i64) -> bool {
    ((x.to_bits() >> 52) as i64 - (low + 1023)).cast_unsigned() < (high - low).cast_unsigned()
}

/// Whether products and quotients of a few such sizes stay far from overflow and underflow.
#[inline(always)]
pub(super) fn is_ordinary(size: f64) -> bool {
    is_within(size, -200, 200)
}

/// The smaller and the larger of two sizes. A NaN is kept, as one or the other.
#[inline(always)]
pub(super) fn sorted(a: f64, b: f64) -> (f64, f64) {
    (if a < b { a } else { b }, if b > a { b } else { a })
}

/// With fused multiply-add.
pub(in crate::elementary) struct Fused;
/// Without it.
pub(in crate::elementary) struct Plain;

impl Arithmetic for Fused {
    const IS_FUSED: bool = true;
}

impl Arithmetic for Plain {
    const IS_FUSED: bool = false;
}

/// The operations that differ between processors. Their sums are not normalised.
pub(in crate::elementary) trait Arithmetic: Sized {
    const IS_FUSED: bool;

    /// `ab + c`, with one slip or two.
    #[inline(always)]
    fn mul_add(a: f64, b: f64, c: f64) -> f64 {
        if Self::IS_FUSED {
            a.mul_add(b, c)
        } else {
            a * b + c
        }
    }

    /// `ab`, exactly.
    #[inline(always)]
    fn product(a: f64, b: f64) -> DoubleDouble {
        if !Self::IS_FUSED {
            return DoubleDouble::product(a, b);
        }
        let hi = a * b;
        let lo = a.mul_add(b, -hi);
        DoubleDouble { hi, lo }
    }

    /// `c - ab` rounded once, where `ab` is zero or within a factor of two of `c`.
    #[inline(always)]
    fn residual(c: f64, a: f64, b: f64) -> f64 {
        if Self::IS_FUSED {
            return (-a).mul_add(b, c);
        }
        let product = DoubleDouble::product(a, b);
        (c - product.hi) - product.lo
    }

    /// `ab + c` with a slip only in the low part, where `c` is zero or within a factor of two of
    /// the result.
    #[inline(always)]
    fn product_plus(a: f64, b: f64, c: f64) -> DoubleDouble {
        if Self::IS_FUSED {
            let hi = a.mul_add(b, c);
            let lo = a.mul_add(b, c - hi);
            return DoubleDouble { hi, lo };
        }
        let product = DoubleDouble::product(a, b);
        DoubleDouble::ordered_sum(c, product.hi).plus_low(product.lo)
    }

    /// `ab`. It slips by `3U` of what each low part contributes.
    #[inline(always)]
    fn times(a: DoubleDouble, b: DoubleDouble) -> DoubleDouble {
        let DoubleDouble { hi, lo } = Self::product(a.hi, b.hi);
        let lo = Self::mul_add(a.lo, b.hi + b.lo, Self::mul_add(a.hi, b.lo, lo));
        DoubleDouble { hi, lo }
    }

    /// The square root of a positive number, within 2^-100 of its size if `x.lo` is a few ulp.
    #[inline(always)]
    fn root(x: DoubleDouble) -> DoubleDouble {
        let hi = x.hi.sqrt();
        // This division need not wait for the root.
        let lo = (Self::residual(x.hi, hi, hi) + x.lo) * (hi * (0.5 / x.hi));
        DoubleDouble { hi, lo }
    }

    /// The integer nearest to `ab`, give or take a slip, in both forms. It must be below 2^51.
    #[inline(always)]
    fn nearest_integer(a: f64, b: f64) -> (f64, i64) {
        let shifted = Self::mul_add(a, b, SHIFTER);
        let index = shifted.to_bits().wrapping_sub(SHIFTER.to_bits());
        (shifted - SHIFTER, index as i64)
    }

    /// `c[0] + c[1] x + ...`, in pairs to shorten the chain of dependencies. Where the terms fall
    /// quickly, it slips by `2U`.
    #[inline(always)]
    fn polynomial<const N: usize>(x: f64, c: &[f64; N]) -> f64 {
        let (mut sum, mut left) = match N % 2 {
            0 => (Self::mul_add(c[N - 1], x, c[N - 2]), N - 2),
            _ => (c[N - 1], N - 1),
        };
        while left > 0 {
            left -= 2;
            sum = Self::mul_add(sum, x * x, Self::mul_add(c[left + 1], x, c[left]));
        }
        sum
    }
}

/// A sum that is not normalised. Its error bound has `4U` of the low part to spare, which pays for
/// one product or quotient and for making a bracket.
#[derive(Clone, Copy)]
pub(super) struct Rough {
    pub sum: DoubleDouble,
    pub error: f64,
}

impl Rough {
    #[inline(always)]
    pub fn bracket(self) -> Bracket {
        Bracket::around(self.sum, self.error)
    }

    #[inline(always)]
    pub fn times<A: Arithmetic>(self, other: Self) -> Bracket {
        let (a, b) = (self.sum, other.sum);
        let error = A::mul_add(a.hi.abs(), other.error, b.hi.abs() * self.error);
        Bracket::around(A::times(a, b), error)
    }

    #[inline(always)]
    pub fn over<A: Arithmetic>(self, divisor: Self) -> Bracket {
        let (a, b) = (self.sum, divisor.sum);
        let inverse = 1.0 / (b.hi + b.lo);
        let first = (a.hi + a.lo) * inverse;
        let error = A::mul_add(first.abs(), divisor.error, self.error);
        Bracket::corrected::<A>(first, a, b, inverse, error)
    }
}

/// The true value lies between `base + factor * end` for the two ends, taken exactly.
#[derive(Clone, Copy, Debug)]
pub(in crate::elementary) struct Bracket {
    pub(super) base: f64,
    pub(super) factor: f64,
    pub(super) ends: [f64; 2],
}

impl Bracket {
    /// The error, which may have either sign, must allow for a slip in the low part.
    #[inline(always)]
    pub(super) fn around(sum: DoubleDouble, error: f64) -> Self {
        Self {
            base: sum.hi,
            factor: 1.0,
            ends: [sum.lo - error, sum.lo + error],
        }
    }

    /// `base + factor * (rest ± error)`. The error must allow for a slip in `rest`, and for a
    /// second without the fused instruction.
    #[inline(always)]
    pub(super) fn scaled<A: Arithmetic>(base: f64, factor: f64, rest: f64, error: f64) -> Self {
        let (low, high) = (rest - error, rest + error);
        let (factor, ends) = if A::IS_FUSED {
            (factor, [low, high])
        } else {
            (1.0, [factor * low, factor * high])
        };
        Self { base, factor, ends }
    }

    /// `(a ± error) / b`, where `b.lo` is a few ulp. The error must allow for `12U` of `a.lo`, and
    /// for 2^-100 of `a`.
    #[inline(always)]
    pub(super) fn quotient<A: Arithmetic>(a: DoubleDouble, b: DoubleDouble, error: f64) -> Self {
        let inverse = 1.0 / b.hi;
        Self::corrected::<A>(a.hi * inverse, a, b, inverse, error)
    }

    /// `(a ± error) / b`, from a first guess at it and the inverse of `b`. What the guess leaves
    /// slips by `3U` of what each low part contributes.
    #[inline(always)]
    fn corrected<A: Arithmetic>(
        first: f64,
        a: DoubleDouble,
        b: DoubleDouble,
        inverse: f64,
        error: f64,
    ) -> Self {
        let left = A::residual(a.hi, first, b.hi) + A::mul_add(-first, b.lo, a.lo);
        Self::scaled::<A>(first, inverse, left, error)
    }

    #[inline(always)]
    fn rounded_ends<A: Arithmetic>(self) -> [f64; 2] {
        [
            A::mul_add(self.factor, self.ends[0], self.base),
            A::mul_add(self.factor, self.ends[1], self.base),
        ]
    }
}

/// A bracket, or one for each part of a complex number.
pub(in crate::elementary) trait Settle {
    type Rounded;

    /// What everything in the bracket rounds to. A NaN anywhere settles nothing.
    fn settle<A: Arithmetic>(self) -> Option<Self::Rounded>;
}

impl Settle for Bracket {
    type Rounded = f64;

    #[inline(always)]
    fn settle<A: Arithmetic>(self) -> Option<f64> {
        let [low, high] = self.rounded_ends::<A>();
        (low == high).then_some(low)
    }
}

impl Settle for [Bracket; 2] {
    type Rounded = Pair;

    #[inline(always)]
    fn settle<A: Arithmetic>(self) -> Option<Pair> {
        let (re, im) = (self[0].rounded_ends::<A>(), self[1].rounded_ends::<A>());
        // With one branch, the two parts can share vector registers throughout.
        ((re[0] == re[1]) & (im[0] == im[1])).then_some((re[0], im[0]))
    }
}
