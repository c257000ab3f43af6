//! Exact powers, integer roots and modular powers.

use numtower_limbs as limbs;

use crate::error::Result;
use crate::integer::Integer;
use crate::limits::{check_bits, guarded};
use crate::rational::Rational;
use crate::{Division, Error, Number};

/// Refuses a power of `re + im i` that is sure to pass the size limit.
fn check_complex_power([re, im]: [&Rational; 2], exponent: u64) -> Result<()> {
    let logs = [re, im].map(|part| {
        let (numerator, denominator) = part.parts();
        (numerator.log2() - denominator.log2(), denominator.log2())
    });
    let (larger, smaller) = (logs[0].0.max(logs[1].0), logs[0].0.min(logs[1].0));
    let of_magnitude = larger + (2.0 * (smaller - larger)).exp2().ln_1p() / 4f64.ln();
    // Powers of 1 + i cancel at most half of a denominator's bits, and two parts share the rest.
    let of_denominators = logs[0].1.max(logs[1].1) / 4.0;
    let per_factor = (of_magnitude - 1e-5).max(of_denominators);
    check_bits((per_factor * exponent as f64 - 1.0) as u64)
}

/// The inverse of `n` modulo a positive `modulus`, if they are coprime. `n` is reduced.
fn modular_inverse(n: Integer, modulus: &Integer) -> Option<Integer> {
    let (mut a, mut b) = (modulus.clone(), n);
    let (mut a_factor, mut b_factor) = (Integer::ZERO, Integer::ONE);
    while !b.is_zero() {
        limbs::checkpoint();
        let (quotient, remainder) = a.div_rem(&b);
        let factor = &a_factor - &(&quotient * &b_factor);
        (a, a_factor, b, b_factor) = (b, b_factor, remainder, factor);
    }
    a.is_one()
        .then(|| Division::Floor.integer_remainder(&a_factor, modulus))
}

impl Number {
    /// An exact number to an integer power.
    pub(crate) fn exact_power(&self, exponent: &Integer) -> Result<Self> {
        let inverse;
        let base = if exponent.is_negative() {
            inverse = Self::ONE.try_div(self)?;
            &inverse
        } else {
            self
        };
        let [re, im] = base
            .exact_parts()
            .ok_or(Error::Expected(crate::Domain::Exact))?;
        let periodic = [(re, im), (im, re)]
            .iter()
            .any(|(a, b)| a.is_zero() && (b.is_zero() || b.abs() == Rational::ONE));
        let count = match *exponent.magnitude() {
            [] => return Ok(Self::ONE),
            // The powers of 0, 1, -1, i and -i repeat every four.
            [low, ..] if periodic => 4 + low % 4,
            [count] => count,
            _ => u64::MAX,
        };
        if im.is_zero() {
            return guarded(|| re.try_pow(count).map(Self::rational));
        }
        check_complex_power([re, im], count)?;
        (0..count.ilog2())
            .rev()
            .try_fold(base.clone(), |power, bit| {
                let square = power.try_mul(&power)?;
                if count >> bit & 1 == 1 {
                    square.try_mul(base)
                } else {
                    Ok(square)
                }
            })
    }

    /// `exact-integer-sqrt`: the greatest `s` with `s² <= self`, and `self - s²`.
    ///
    /// Fails unless the number is a non-negative exact integer.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// assert_eq!(Number::from(17).exact_integer_sqrt()?, (4.into(), 1.into()));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn exact_integer_sqrt(&self) -> Result<(Self, Self)> {
        let n = self.require_natural()?;
        if let Some(n) = n.magnitude_u128() {
            let root = n.isqrt();
            return Ok((root.into(), (n - root * root).into()));
        }
        let natural = |magnitude| Self::integer(Integer::from_limbs(false, magnitude));
        let (root, rest) = guarded(|| Ok(limbs::sqrt_rem(&n.magnitude())))?;
        Ok((natural(root), natural(rest)))
    }

    /// The `degree`th root rounded toward zero, and whether that is the exact root.
    ///
    /// Fails unless the number is an exact integer, if `degree` is zero, and for an even root
    /// of a negative number.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// assert_eq!(Number::from(-27).integer_root(3)?, (Number::from(-3), true));
    /// assert_eq!(Number::from(100).integer_root(3)?, (Number::from(4), false));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn integer_root(&self, degree: u64) -> Result<(Self, bool)> {
        let n = match degree {
            0 => return Err(Error::Undefined("the degree of a root must be positive")),
            _ if degree.is_multiple_of(2) => self.require_natural()?,
            _ => self.require_integer()?,
        };
        let (root, exact) = guarded(|| Ok(limbs::root(&n.magnitude(), degree)))?;
        Ok((
            Self::integer(Integer::from_limbs(n.is_negative(), root)),
            exact,
        ))
    }

    /// `(modulo (expt self exponent) modulus)`, without forming the power. A negative exponent
    /// gives a power of the modular inverse.
    ///
    /// Fails unless all three are exact integers, if the modulus is zero, and if an inverse is
    /// needed and there is none.
    ///
    /// ```
    /// use numtower::Number;
    ///
    /// assert_eq!(Number::from(2).expt_mod(&100.into(), &101.into())?, Number::ONE);
    /// assert_eq!(Number::from(3).expt_mod(&(-1).into(), &7.into())?, Number::from(5));
    /// # Ok::<(), numtower::Error>(())
    /// ```
    pub fn expt_mod(&self, exponent: &Self, modulus: &Self) -> Result<Self> {
        let (base, exponent) = (self.require_integer()?, exponent.require_integer()?);
        let modulus = modulus.require_integer()?;
        if modulus.is_zero() {
            return Err(Error::DivisionByZero);
        }
        guarded(|| {
            let mut base = Division::Euclidean.integer_remainder(base, modulus);
            if exponent.is_negative() {
                base = modular_inverse(base, &modulus.abs()).ok_or(Error::Undefined(
                    "the base has no inverse: it shares a factor with the modulus",
                ))?;
            }
            let power = limbs::pow_mod(
                &base.magnitude(),
                &exponent.magnitude(),
                &modulus.magnitude(),
            );
            let power = Integer::from_limbs(false, power);
            Ok(Self::integer(
                Division::Floor.integer_remainder(&power, modulus),
            ))
        })
    }
}
