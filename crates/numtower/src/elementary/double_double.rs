//! Sums of two doubles, good to about 103 bits. The algorithms and their bounds are those of
//! Joldes, Muller and Popescu, "Tight and rigorous error bounds for basic building blocks of
//! double-word arithmetic". None of them guards against overflow or underflow.

/// The number `hi + lo`, where `hi` is that sum rounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble {
    pub hi: f64,
    pub lo: f64,
}

impl DoubleDouble {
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

    /// Keeps its relative accuracy however much cancels.
    #[inline(always)]
    pub const fn plus(self, other: Self) -> Self {
        let high = Self::sum(self.hi, other.hi);
        let low = Self::sum(self.lo, other.lo);
        let most = Self::ordered_sum(high.hi, high.lo + low.hi);
        Self::ordered_sum(most.hi, most.lo + low.lo)
    }
}

/// Splits `x` into two numbers of 26 bits, whose products are exact.
#[inline(always)]
const fn halves(x: f64) -> (f64, f64) {
    let spread = x * 134_217_729.0;
    let high = spread - (spread - x);
    (high, x - high)
}
