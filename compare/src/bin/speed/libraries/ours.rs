use super::{Library, by_operators};
use numtower::{Division, Grammar, Number};

/// Everything goes through `Number`, as in a user's program.
pub struct Numtower;

const VALID: &str = "the operands are valid";

impl Library for Numtower {
    const NAME: &str = "numtower";
    type Int = Number;
    type Ratio = Number;

    by_operators!(std::convert::identity);

    fn int(value: &rug::Integer) -> Number {
        Number::parse(&value.to_string_radix(16), 16, Grammar::Draft).expect(VALID)
    }
    fn ratio(numerator: &rug::Integer, denominator: &rug::Integer) -> Number {
        Self::int(numerator) / Self::int(denominator)
    }
    fn shl(a: &Number, bits: u32) -> Number {
        a.shift_left(&bits.into()).expect(VALID)
    }
    fn mul_word(a: &Number, word: i64) -> Number {
        a * Number::from(word)
    }
    fn square(a: &Number) -> Number {
        a * a
    }
    fn div(a: &Number, b: &Number) -> Number {
        a.quotient(b, Division::Truncate).expect(VALID)
    }
    fn div_rem(a: &Number, b: &Number) -> (Number, Number) {
        a.div_mod(b, Division::Truncate).expect(VALID)
    }
    fn sqrt_rem(a: &Number) -> impl Sized + use<> {
        a.exact_integer_sqrt().expect(VALID)
    }
    fn sqrt(a: &Number) -> Number {
        a.exact_integer_sqrt().expect(VALID).0
    }
    fn gcd(a: &Number, b: &Number) -> impl Sized + use<> {
        a.gcd(b).expect(VALID)
    }
    fn pow(base: &Number, exponent: u32) -> Number {
        base.expt(&exponent.into()).expect(VALID)
    }
    fn pow_mod(base: &Number, exponent: &Number, modulus: &Number) -> impl Sized + use<> {
        base.expt_mod(exponent, modulus).expect(VALID)
    }
    fn decimal(a: &Number) -> String {
        a.to_text(10, None, Grammar::Draft).expect(VALID)
    }
}
