use super::{Library, by_operators};
use dashu::integer::{IBig, UBig, fast_div::ConstDivisor};
use dashu::rational::RBig;
use malachite::base::num::arithmetic::traits as arithmetic;
use num_bigint::{BigInt, BigUint};
use numtower_compare::operands::limbs;
use rug::integer::Order;
use std::convert::identity;

/// The methods that every rival spells in the same way.
macro_rules! like_primitives {
    () => {
        by_operators!(identity);

        fn shl(a: &Self::Int, bits: u32) -> Self::Int {
            a << bits as usize
        }
        fn mul_word(a: &Self::Int, word: i64) -> Self::Int {
            a * Self::Int::from(word)
        }
        fn div(a: &Self::Int, b: &Self::Int) -> Self::Int {
            a / b
        }
    };
}

pub struct Malachite;

impl Library for Malachite {
    const NAME: &str = "malachite";
    type Int = malachite::Integer;
    type Ratio = malachite::Rational;

    like_primitives!();

    fn int(value: &rug::Integer) -> Self::Int {
        malachite::Natural::from_owned_limbs_asc(limbs(value)).into()
    }
    fn ratio(numerator: &rug::Integer, denominator: &rug::Integer) -> Self::Ratio {
        Self::Ratio::from_integers(Self::int(numerator), Self::int(denominator))
    }
    fn square(a: &Self::Int) -> Self::Int {
        arithmetic::Square::square(a)
    }
    fn div_rem(a: &Self::Int, b: &Self::Int) -> (Self::Int, Self::Int) {
        arithmetic::DivRem::div_rem(a, b)
    }
    fn sqrt_rem(a: &Self::Int) -> impl Sized + use<> {
        arithmetic::SqrtRem::sqrt_rem(a.unsigned_abs_ref())
    }
    fn sqrt(a: &Self::Int) -> Self::Int {
        arithmetic::FloorSqrt::floor_sqrt(a)
    }
    fn gcd(a: &Self::Int, b: &Self::Int) -> impl Sized + use<> {
        arithmetic::Gcd::gcd(a.unsigned_abs_ref(), b.unsigned_abs_ref())
    }
    fn pow(base: &Self::Int, exponent: u32) -> Self::Int {
        arithmetic::Pow::pow(base, u64::from(exponent))
    }
    fn pow_mod(base: &Self::Int, exponent: &Self::Int, modulus: &Self::Int) -> impl Sized + use<> {
        let [base, exponent, modulus] = [base, exponent, modulus].map(Self::Int::unsigned_abs_ref);
        arithmetic::ModPow::mod_pow(base, exponent, modulus)
    }
}

pub struct Dashu;

fn natural(a: &IBig) -> &UBig {
    a.as_ubig().expect("not negative")
}

impl Library for Dashu {
    const NAME: &str = "dashu";
    type Int = IBig;
    type Ratio = RBig;

    like_primitives!();

    fn int(value: &rug::Integer) -> IBig {
        UBig::from_words(&limbs(value)).into()
    }
    fn ratio(numerator: &rug::Integer, denominator: &rug::Integer) -> RBig {
        RBig::from_parts_signed(Self::int(numerator), Self::int(denominator))
    }
    fn square(a: &IBig) -> IBig {
        a.sqr().into()
    }
    fn div_rem(a: &IBig, b: &IBig) -> (IBig, IBig) {
        dashu::base::DivRem::div_rem(a, b)
    }
    fn sqrt_rem(a: &IBig) -> impl Sized + use<> {
        dashu::base::SquareRootRem::sqrt_rem(natural(a))
    }
    fn sqrt(a: &IBig) -> IBig {
        dashu::base::SquareRoot::sqrt(a).into()
    }
    fn gcd(a: &IBig, b: &IBig) -> impl Sized + use<> {
        dashu::base::Gcd::gcd(a, b)
    }
    fn pow(base: &IBig, exponent: u32) -> IBig {
        base.pow(exponent as usize)
    }
    fn pow_mod(base: &IBig, exponent: &IBig, modulus: &IBig) -> impl Sized + use<> {
        let ring = ConstDivisor::new(natural(modulus).clone());
        ring.reduce(base.clone()).pow(natural(exponent)).residue()
    }
}

/// num-bigint, and num-rational's `BigRational`, which may be built on an older num-bigint.
pub struct NumBigint;

impl Library for NumBigint {
    const NAME: &str = "num-bigint";
    type Int = BigInt;
    type Ratio = num_rational::BigRational;

    like_primitives!();

    fn int(value: &rug::Integer) -> BigInt {
        BigUint::new(value.to_digits(Order::Lsf)).into()
    }
    fn ratio(numerator: &rug::Integer, denominator: &rug::Integer) -> Self::Ratio {
        format!("{numerator}/{denominator}")
            .parse()
            .expect("a fraction")
    }
    fn square(a: &BigInt) -> BigInt {
        a * a
    }
    fn div_rem(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
        num_integer::Integer::div_rem(a, b)
    }
    fn sqrt_rem(a: &BigInt) -> impl Sized + use<> {
        let root = a.sqrt();
        (a - &root * &root, root)
    }
    fn sqrt(a: &BigInt) -> BigInt {
        a.sqrt()
    }
    fn gcd(a: &BigInt, b: &BigInt) -> impl Sized + use<> {
        num_integer::Integer::gcd(a, b)
    }
    fn pow(base: &BigInt, exponent: u32) -> BigInt {
        base.pow(exponent)
    }
    fn pow_mod(base: &BigInt, exponent: &BigInt, modulus: &BigInt) -> impl Sized + use<> {
        base.modpow(exponent, modulus)
    }
}
