//! Doubles as integers times powers of two, and the one place where a value is rounded to one.

/// The bits in a double's significand.
pub(crate) const PRECISION: u32 = f64::MANTISSA_DIGITS;
/// The power of two of the least subnormal.
const LEAST_EXPONENT: i64 = -1074;

/// The absolute value of a finite double as `significand * 2^exponent`.
pub(crate) fn decode(x: f64) -> (u64, i64) {
    let fraction = x.to_bits() & ((1 << 52) - 1);
    match (x.to_bits() >> 52 & 0x7ff) as i64 {
        0 => (fraction, LEAST_EXPONENT),
        biased => (fraction | 1 << 52, biased - 1 + LEAST_EXPONENT),
    }
}

/// A positive real as `significand * 2^exponent`, cut to 64 bits. The top bit is set, and the
/// lowest is set if anything was cut, so rounding it gives what rounding the real would.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaled {
    pub(crate) significand: u64,
    pub(crate) exponent: i64,
}

impl Scaled {
    /// `leading * 2^exponent`, plus less than `2^exponent` if `more`, in which case `leading`
    /// has at least 64 bits. `leading` is not zero.
    #[inline]
    pub(crate) fn new(leading: u128, exponent: i64, more: bool) -> Self {
        let zeros = leading.leading_zeros();
        let aligned = leading << zeros;
        Self {
            significand: (aligned >> 64) as u64 | u64::from(more || aligned as u64 != 0),
            exponent: exponent + 64 - i64::from(zeros),
        }
    }

    /// The nearest double with at most `precision` significant bits (1 to 53), ties to even.
    #[inline]
    pub(crate) fn round(self, precision: u32) -> f64 {
        let unit = (self.exponent + 64 - i64::from(precision)).max(LEAST_EXPONENT);
        let dropped = unit - self.exponent;
        if dropped > 64 {
            return 0.0;
        }
        if unit > 1023 {
            return f64::INFINITY;
        }
        let whole = u128::from(self.significand);
        let odd = whole >> dropped & 1;
        let rounded = (whole + (1 << (dropped - 1)) - 1 + odd) >> dropped;
        let scale = match unit {
            ..-1022 => 1 << (unit - LEAST_EXPONENT),
            _ => ((unit + 1023) as u64) << 52,
        };
        // Exact, or an overflow to infinity.
        rounded as i64 as f64 * f64::from_bits(scale)
    }
}
