//! Sums of two doubles, good to over 100 bits. The algorithms and their bounds are those of
//! Joldes, Muller and Popescu, "Tight and rigorous error bounds for basic building blocks of
//! double-word arithmetic". None of them guards against overflow or underflow.

use super::scaling::two_to;

/// Bounds the relative error of any one operation.
pub(super) const ROUNDING: f64 = two_to(-101);

/// The number `hi + lo`, where `hi` is that sum rounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble {
    pub hi: f64,
    pub lo: f64,
}

impl DoubleDouble {
    /// The low part is the zero whose addition the compiler can leave out.
    #[inline(always)]
    pub const fn of(hi: f64) -> Self {
        Self { hi, lo: -0.0 }
    }

    /// `a + b`, exactly.
    #[inline(always)]
    pub const fn sum(a: f64, b: f64) -> Self {
        let hi = a + b;
        let from_b = hi - a;
        let lo = (a - (hi - from_b)) + (b - from_b);
        Self { hi, lo }
    }

    /// `a + b`, exactly, when `a` is zero or has the larger exponent.
    #[inline(always)]
    pub const fn ordered_sum(a: f64, b: f64) -> Self {
        let hi = a + b;
        Self {
            hi,
            lo: b - (hi - a),
        }
    }

    /// The same sum, from parts that may overlap.
    #[inline(always)]
    pub const fn normalised(self) -> Self {
        Self::ordered_sum(self.hi, self.lo)
    }

    /// The sum with `rest` added to its low part, and not normalised.
    #[inline(always)]
    pub const fn plus_low(self, rest: f64) -> Self {
        Self {
            hi: self.hi,
            lo: self.lo + rest,
        }
    }

    /// `a * b`, exactly.
    #[inline(always)]
    pub const fn product(a: f64, b: f64) -> Self {
        let hi = a * b;
        // Where the target does not promise a fused instruction, `mul_add` is a slow call.
        let lo = if cfg!(any(target_feature = "fma", target_arch = "aarch64")) {
            a.mul_add(b, -hi)
        } else {
            let (a, b) = (halves(a), halves(b));
            (((a.0 * b.0 - hi) + a.0 * b.1) + a.1 * b.0) + a.1 * b.1
        };
        Self { hi, lo }
    }

    /// The sum and a bound on its error, which is small beside the sum however much cancels.
    #[inline(always)]
    pub const fn plus_with_error(self, other: Self) -> (Self, f64) {
        let high = Self::sum(self.hi, other.hi);
        let low = Self::sum(self.lo, other.lo);
        let most = Self::ordered_sum(high.hi, high.lo + low.hi);
        let error = slip(high.lo, low.hi) + slip(most.lo, low.lo);
        (Self::ordered_sum(most.hi, most.lo + low.lo), error)
    }

    #[inline(always)]
    pub const fn plus(self, other: Self) -> Self {
        self.plus_with_error(other).0
    }

    #[inline(always)]
    pub const fn negated(self) -> Self {
        Self {
            hi: -self.hi,
            lo: -self.lo,
        }
    }

    /// `self + other + rest` for terms in falling order that do not cancel to below a quarter
    /// of the first, which may be zero. `rest` is added with the error of a plain double.
    #[inline(always)]
    pub fn plus_smaller(self, other: Self, rest: f64) -> Self {
        let high = Self::ordered_sum(self.hi, other.hi);
        Self::ordered_sum(high.hi, high.lo + (self.lo + other.lo) + rest)
    }

    #[inline(always)]
    pub const fn times(self, other: Self) -> Self {
        let high = Self::product(self.hi, other.hi);
        Self::ordered_sum(high.hi, high.lo + (self.hi * other.lo + self.lo * other.hi))
    }

    #[inline(always)]
    pub const fn over(self, divisor: Self) -> Self {
        let first = self.hi / divisor.hi;
        let back = Self::product(first, divisor.hi);
        let left = ((self.hi - back.hi) - back.lo) + (self.lo - first * divisor.lo);
        Self::ordered_sum(first, left / divisor.hi)
    }

    /// The square root of a positive number.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let root = self.hi.sqrt();
        let back = Self::product(root, root);
        Self::ordered_sum(
            root,
            (((self.hi - back.hi) - back.lo) + self.lo) / (root + root),
        )
    }

    /// The double to which everything within `margin` rounds. The sum need not be normalised.
    #[inline(always)]
    pub fn round_within(self, margin: f64) -> Option<f64> {
        let above = self.hi + (self.lo + margin);
        (above == self.hi + (self.lo - margin)).then_some(above)
    }

    /// The exact product with a power of two or its negative.
    #[inline(always)]
    pub const fn scaled(self, factor: f64) -> Self {
        Self {
            hi: self.hi * factor,
            lo: self.lo * factor,
        }
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(hi: f64) -> Self {
        Self { hi, lo: 0.0 }
    }
}

impl From<u64> for DoubleDouble {
    #[inline]
    fn from(n: u64) -> Self {
        Self::ordered_sum(
            f64::from((n >> 32) as u32) * two_to(32),
            f64::from(n as u32),
        )
    }
}

/// Bounds the rounding error of `a + b`.
#[inline(always)]
const fn slip(a: f64, b: f64) -> f64 {
    lesser(lesser(a.abs(), b.abs()), (a + b).abs() * two_to(-53))
}

/// `f64::min` without the cost of its rule for NaNs.
#[inline(always)]
const fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Splits `x` into two numbers of 26 bits, whose products are exact.
#[inline(always)]
const fn halves(x: f64) -> (f64, f64) {
    let spread = x * 134_217_729.0;
    let high = spread - (spread - x);
    (high, x - high)
}
