//! Conversions to and from `num-bigint`.

use num_bigint::{BigInt, BigUint, Sign};

use crate::error::Result;
use crate::integer::Integer;
use crate::{Error, Number};

fn to_biguint(n: &Integer) -> BigUint {
    let magnitude = n.magnitude();
    BigUint::new(
        magnitude
            .iter()
            .flat_map(|&limb| [limb as u32, (limb >> 32) as u32])
            .collect(),
    )
}

/// ```
/// use num_bigint::BigInt;
/// use numtower::Number;
///
/// let n = BigInt::from(-3).pow(101);
/// assert_eq!(BigInt::try_from(Number::from(&n)), Ok(n));
/// ```
impl From<&BigInt> for Number {
    fn from(n: &BigInt) -> Self {
        Self::integer(Integer::from_limbs(
            n.sign() == Sign::Minus,
            n.magnitude().to_u64_digits(),
        ))
    }
}

impl From<&BigUint> for Number {
    fn from(n: &BigUint) -> Self {
        Self::integer(Integer::from_limbs(false, n.to_u64_digits()))
    }
}

impl From<BigInt> for Number {
    fn from(n: BigInt) -> Self {
        Self::from(&n)
    }
}

impl From<BigUint> for Number {
    fn from(n: BigUint) -> Self {
        Self::from(&n)
    }
}

impl TryFrom<&Number> for BigInt {
    type Error = Error;

    /// Fails unless the number is an exact integer.
    fn try_from(number: &Number) -> Result<Self> {
        let n = number.require_integer()?;
        let sign = if n.is_negative() {
            Sign::Minus
        } else {
            Sign::Plus
        };
        Ok(Self::from_biguint(sign, to_biguint(n)))
    }
}

impl TryFrom<&Number> for BigUint {
    type Error = Error;

    /// Fails unless the number is a non-negative exact integer.
    fn try_from(number: &Number) -> Result<Self> {
        number.require_natural().map(to_biguint)
    }
}

crate::convert::owned_conversions!(BigInt BigUint);
