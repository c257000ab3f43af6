//! Exact numbers whose storage is someone else's, for a runtime that keeps short ones in its own heap.
//!
//! Nothing here allocates or applies the size limit. It serves `numtower-scheme`, and may change.

use std::cmp::Ordering;

use numtower_limbs::{self as limbs, supplied};

use crate::Number;
use crate::integer::{Integer, Sign, combined, negated_if, twos_complement};
use crate::rational::{Rational, WordRatio};

/// An integer as a sign and limbs, of which the last is not zero. Zero is not negative.
#[derive(Clone, Copy)]
pub struct Signed<'a> {
    /// Whether it is below zero.
    pub negative: bool,
    /// Its absolute value, lowest limb first.
    pub limbs: &'a [u64],
}

impl<'a> Signed<'a> {
    #[inline(always)]
    fn new(negative: bool, limbs: &'a [u64]) -> Signed<'a> {
        Signed {
            negative: negative && !limbs.is_empty(),
            limbs,
        }
    }

    /// `n`, with its limb in `storage`.
    #[inline(always)]
    pub fn of_word(n: i64, storage: &'a mut u64) -> Signed<'a> {
        *storage = n.unsigned_abs();
        Signed::new(n < 0, &std::slice::from_ref(storage)[..usize::from(n != 0)])
    }

    /// `n`, with its limbs in `storage`.
    #[inline(always)]
    pub fn of_wide(n: i128, storage: &'a mut [u64; 2]) -> Signed<'a> {
        *storage = [n.unsigned_abs() as u64, (n.unsigned_abs() >> 64) as u64];
        Signed::new(n < 0, limbs::trim(storage))
    }

    /// The same as an `i128`, if its absolute value is below 2^127.
    #[inline(always)]
    pub fn to_wide(self) -> Option<i128> {
        let size = match *self.limbs {
            [] => 0,
            [low] => low.into(),
            [low, high] => i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low),
            _ => return None,
        };
        Some(if self.negative { -size } else { size })
    }

    #[inline(always)]
    fn filled(negative: bool, out: &'a mut [u64], from: impl Iterator<Item = u64>) -> Signed<'a> {
        out.iter_mut()
            .zip(from)
            .for_each(|(place, limb)| *place = limb);
        Signed::new(negative, limbs::trim(out))
    }

    /// What `look` makes of `number`, if that is an exact integer.
    #[inline]
    pub fn with<T>(number: &Number, look: impl FnOnce(Signed) -> T) -> Option<T> {
        number
            .as_integer()
            .map(|n| look(Signed::new(n.is_negative(), &n.magnitude())))
    }

    /// A copy that owns its limbs.
    #[inline]
    pub fn to_number(self) -> Number {
        Number::integer(match *self.limbs {
            [low] => Integer::from_u128(self.negative, low.into()),
            [low, high] => {
                Integer::from_u128(self.negative, u128::from(high) << 64 | u128::from(low))
            }
            _ => Integer::from_limbs(self.negative, self.limbs.to_vec()),
        })
    }

    /// The sum, or the difference if `subtract`. `out` has one limb more than the longer operand.
    #[inline(always)]
    pub fn sum<'o>(self, other: Signed, subtract: bool, out: &'o mut [u64]) -> Signed<'o> {
        let other_is_negative = other.negative != subtract;
        if self.negative == other_is_negative {
            Signed::new(self.negative, supplied::add(out, self.limbs, other.limbs))
        } else if limbs::cmp(self.limbs, other.limbs).is_ge() {
            Signed::new(self.negative, supplied::sub(out, self.limbs, other.limbs))
        } else {
            Signed::new(
                other_is_negative,
                supplied::sub(out, other.limbs, self.limbs),
            )
        }
    }

    /// `out` has as many limbs as both operands.
    #[inline(always)]
    pub fn product<'o>(self, other: Signed, out: &'o mut [u64]) -> Signed<'o> {
        Signed::new(
            self.negative != other.negative,
            supplied::mul(out, self.limbs, other.limbs),
        )
    }

    /// The quotient, rounded toward zero, and the remainder. The divisor is not zero. `quotient` has as
    /// many limbs as the dividend, and `remainder` as many as the divisor.
    #[inline(always)]
    pub fn div_rem<'q, 'r>(
        self,
        divisor: Signed,
        quotient: &'q mut [u64],
        remainder: &'r mut [u64],
    ) -> (Signed<'q>, Signed<'r>) {
        let (quotient, remainder) =
            supplied::div_rem(quotient, remainder, self.limbs, divisor.limbs);
        (
            Signed::new(self.negative != divisor.negative, quotient),
            Signed::new(self.negative, remainder),
        )
    }

    /// Bit by bit `and`, `or` or `xor`. `out` has one limb more than the longer operand.
    #[inline(always)]
    pub fn combine<'o>(
        self,
        other: Signed,
        operation: impl Fn(u64, u64) -> u64,
        out: &'o mut [u64],
    ) -> Signed<'o> {
        let (negative, length, limbs) = combined(
            (self.negative, self.limbs),
            (other.negative, other.limbs),
            operation,
        );
        Signed::filled(negative, &mut out[..length], limbs)
    }

    /// How many limbs [`Signed::shift`] needs.
    #[inline(always)]
    pub fn shifted_length(self, count: i64) -> usize {
        let whole_limbs = isize::try_from(count / 64).unwrap_or(isize::MAX / 2);
        self.limbs.len().saturating_add_signed(whole_limbs) + 1
    }

    /// The product with 2 to the power `count`, rounded down.
    #[inline(always)]
    pub fn shift(self, count: i64, out: &mut [u64]) -> Signed<'_> {
        let (skipped, bits) = (count.div_euclid(64), count.rem_euclid(64));
        let (zeros, dropped) = (
            skipped.max(0) as usize,
            (-skipped).clamp(0, self.limbs.len() as i64 + 1) as usize,
        );
        let mut below = 0;
        let shifted = twos_complement(self.negative, self.limbs).map(|limb| {
            let pair = u128::from(limb) << 64 | u128::from(std::mem::replace(&mut below, limb));
            (pair << bits >> 64) as u64
        });
        let limbs = std::iter::repeat_n(0, zeros).chain(shifted.skip(dropped));
        Signed::filled(self.negative, out, negated_if(self.negative, limbs))
    }

    /// Which is the greater.
    #[inline(always)]
    pub fn compare(self, other: Signed) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => limbs::cmp(self.limbs, other.limbs),
            (true, true) => limbs::cmp(other.limbs, self.limbs),
            (this, that) => that.cmp(&this),
        }
    }
}

/// A rational in lowest terms. An operation gives none if a part of its result would not fit.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Fraction {
    /// Above the least `i64`.
    pub numerator: i64,
    /// Positive.
    pub denominator: i64,
}

impl Fraction {
    #[inline(always)]
    fn words(self) -> WordRatio {
        let (numerator, denominator) = (self.numerator.unsigned_abs(), self.denominator as u64);
        WordRatio {
            sign: Sign::of(self.numerator < 0),
            numerator,
            denominator,
        }
    }

    #[inline(always)]
    fn of_words((numerator, denominator): (i64, i64)) -> Fraction {
        Fraction {
            numerator,
            denominator,
        }
    }

    /// `number`, if it is an exact rational whose parts fit.
    #[inline]
    pub fn of(number: &Number) -> Option<Fraction> {
        let words = number.as_rational()?.as_words()?;
        let size = i64::try_from(words.numerator).ok()?;
        Some(Fraction::of_words((
            if words.is_negative() { -size } else { size },
            words.denominator.try_into().ok()?,
        )))
    }

    /// The same as a number.
    #[inline]
    pub fn to_number(self) -> Number {
        match self.denominator {
            1 => self.numerator.into(),
            _ => Number::rational(Rational::Word(self.words())),
        }
    }

    /// The sum, or the difference if `subtract`.
    #[inline(always)]
    pub fn sum(self, other: Fraction, subtract: bool) -> Option<Fraction> {
        self.words()
            .sum(other.words(), subtract)?
            .to_words()
            .map(Fraction::of_words)
    }

    /// The product.
    #[inline(always)]
    pub fn product(self, other: Fraction) -> Option<Fraction> {
        self.words()
            .product(other.words())
            .to_words()
            .map(Fraction::of_words)
    }

    /// The quotient, of which there is none by zero.
    #[inline(always)]
    pub fn quotient(self, other: Fraction) -> Option<Fraction> {
        let reciprocal = (other.numerator != 0).then(|| other.words().inverted())?;
        self.words()
            .product(reciprocal)
            .to_words()
            .map(Fraction::of_words)
    }

    /// Which is the greater.
    #[inline(always)]
    pub fn compare(self, other: Fraction) -> Ordering {
        self.words().compare(other.words())
    }
}

/// What is left of `a * b + c` after division by a positive `modulus`, with the sign of the dividend.
#[inline]
pub fn remainder_of_product(a: i128, b: i128, c: i128, modulus: i128) -> i128 {
    let ([s, t, u, v], mut product, mut sum, mut quotient, mut remainder) =
        (&mut [[0; 2]; 4], [0; 4], [0; 5], [0; 5], [0; 2]);
    let mut dividend = Signed::of_wide(a, s).product(Signed::of_wide(b, t), &mut product);
    if c != 0 {
        dividend = dividend.sum(Signed::of_wide(c, u), false, &mut sum);
    }
    let (_, remainder) =
        dividend.div_rem(Signed::of_wide(modulus, v), &mut quotient, &mut remainder);
    remainder.to_wide().expect("it is less than the modulus")
}

/// The greatest common divisor.
#[inline]
pub fn gcd(a: i64, b: i64) -> u64 {
    limbs::gcd_word(a.unsigned_abs(), b.unsigned_abs())
}
