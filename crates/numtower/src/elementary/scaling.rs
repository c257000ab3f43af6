//! Exponents of doubles, and scaling by powers of two.

/// `2^exponent`, for an exponent from -1022 to 1023.
#[inline(always)]
pub(super) const fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// `floor(log2 |x|)` for a finite, non-zero `x`.
#[inline]
pub(super) fn exponent_of(x: f64) -> i64 {
    let bits = x.abs().to_bits();
    match bits >> 52 {
        0 => i64::from(63 - bits.leading_zeros() as i32) - 1074,
        biased => biased as i64 - 1023,
    }
}

/// `x * 2^exponent`, rounded once.
#[inline]
pub(super) fn scale(x: f64, exponent: i64) -> f64 {
    if (-1022..=1023).contains(&exponent) {
        return x * two_to(exponent);
    }
    if x == 0.0 || !x.is_finite() {
        return x;
    }
    let own = exponent_of(x);
    let unit = x * two_to(-own / 2) * two_to(own / 2 - own);
    let total = exponent.saturating_add(own).clamp(-1100, 1100);
    unit * two_to(total / 2) * two_to(total - total / 2)
}
