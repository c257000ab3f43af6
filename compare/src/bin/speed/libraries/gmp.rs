use super::{Library, by_operators};
use rug::ops::Pow;
use rug::{Complete, Integer, Rational};

pub struct Gmp;

impl Library for Gmp {
    const NAME: &str = "GMP";
    type Int = Integer;
    type Ratio = Rational;

    by_operators!(Complete::complete);

    fn int(value: &Integer) -> Integer {
        value.clone()
    }
    fn ratio(numerator: &Integer, denominator: &Integer) -> Rational {
        (numerator, denominator).into()
    }
    fn shl(a: &Integer, bits: u32) -> Integer {
        (a << bits).into()
    }
    fn mul_word(a: &Integer, word: i64) -> Integer {
        (a * word).into()
    }
    fn square(a: &Integer) -> Integer {
        a.square_ref().into()
    }
    fn div(a: &Integer, b: &Integer) -> Integer {
        (a / b).into()
    }
    fn div_rem(a: &Integer, b: &Integer) -> (Integer, Integer) {
        a.div_rem_ref(b).into()
    }
    fn sqrt_rem(a: &Integer) -> impl Sized + use<> {
        a.sqrt_rem_ref().complete()
    }
    fn sqrt(a: &Integer) -> Integer {
        a.sqrt_ref().into()
    }
    fn gcd(a: &Integer, b: &Integer) -> impl Sized + use<> {
        a.gcd_ref(b).complete()
    }
    fn pow(base: &Integer, exponent: u32) -> Integer {
        base.pow(exponent).into()
    }
    fn pow_mod(base: &Integer, exponent: &Integer, modulus: &Integer) -> impl Sized + use<> {
        base.pow_mod_ref(exponent, modulus).map(Integer::from)
    }
    // `Display` would copy the digits once more.
    fn decimal(a: &Integer) -> String {
        a.to_string_radix(10)
    }
}
