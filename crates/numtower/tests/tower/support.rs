//! Seeded numbers of every representation, and `num-bigint` as the oracle.

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};
use numtower::{Division, Error, Grammar, Number};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub type Exact = Ratio<BigInt>;

pub const DIVISIONS: [Division; 7] = [
    Division::Truncate,
    Division::Floor,
    Division::Euclidean,
    Division::Centered,
    Division::Draft,
    Division::Ceiling,
    Division::Round,
];

#[track_caller]
pub fn num(text: &str) -> Number {
    text.parse()
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Asserts `eqv?` with a literal, so exactness and the sign of zero count.
#[track_caller]
pub fn assert_is(actual: Result<Number, Error>, expected: &str) {
    assert_eqv(&actual.unwrap(), &num(expected));
}

#[track_caller]
pub fn assert_eqv(actual: &Number, expected: &Number) {
    assert!(actual.eqv(expected), "{actual} is not {expected}");
}

pub fn from_big(n: &BigInt) -> Number {
    Number::parse(&n.to_str_radix(16), 16, Grammar::Draft).unwrap()
}

pub fn from_exact(q: &Exact) -> Number {
    Number::parse(
        &format!("{:x}/{:x}", q.numer(), q.denom()),
        16,
        Grammar::Draft,
    )
    .unwrap()
}

pub fn two_to(exponent: i32) -> Exact {
    let power = Exact::from(BigInt::one() << exponent.unsigned_abs());
    if exponent < 0 { power.recip() } else { power }
}

/// The value of a double, taking the infinities as ±2^1024.
pub fn exact_double(x: f64) -> Exact {
    let (significand, exponent, sign) = num_traits::Float::integer_decode(x);
    Exact::from(BigInt::from(significand) * sign) * two_to(exponent.into())
}

/// Asserts that no double is nearer to `exact` than `x`, and that a tie went to even.
#[track_caller]
pub fn assert_nearest(x: f64, exact: &Exact) {
    let error = |y: f64| (exact_double(y) - exact).abs();
    let own = error(x);
    for neighbour in [x.next_up(), x.next_down()].into_iter().filter(|&y| y != x) {
        let other = error(neighbour);
        assert!(
            own < other || own == other && x.to_bits().is_multiple_of(2),
            "{x:e} for {exact}"
        );
    }
}

/// A seeded source of numbers.
pub struct Random(SplitMix64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.word() % bound
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize].clone()
    }

    /// An integer of about `bits` bits: next to a power of two, in long runs, or noise.
    pub fn integer_of(&mut self, bits: u64) -> BigInt {
        let power = |exponent| BigInt::one() << exponent;
        let size = match self.below(3) {
            0 => power(bits) + self.below(5) - 2,
            1 => {
                (0..4).fold(BigInt::zero(), |n, _| n ^ (power(self.below(bits + 1)) - 1))
                    ^ (power(bits) - 1)
            }
            _ => (0..=bits / 64).fold(BigInt::zero(), |n, _| (n << 64) + self.word()) % power(bits),
        };
        if self.below(2) == 0 { size } else { -size }
    }

    /// An integer beside one of the boundaries between storage forms.
    pub fn integer(&mut self) -> BigInt {
        let bits = self.pick(&[
            0, 2, 5, 9, 31, 32, 53, 61, 62, 63, 64, 65, 127, 128, 129, 192, 300,
        ]);
        self.integer_of(bits)
    }

    pub fn exact(&mut self) -> Exact {
        let denominator = if self.below(4) == 0 {
            BigInt::one()
        } else {
            self.integer()
        };
        Exact::new(self.integer(), denominator.abs().max(BigInt::one()))
    }

    pub fn finite_double(&mut self) -> f64 {
        let size = match self.below(6) {
            0 => self.pick(&[
                0.0,
                0.5,
                1.0,
                5e-324,
                f64::MIN_POSITIVE,
                f64::MAX,
                2f64.powi(53),
                2f64.powi(63),
            ]),
            1 => self.below(50) as f64,
            2 => self.below(1000) as f64 / 10.0,
            3 => self.word() as f64 * 2f64.powi(self.below(140) as i32 - 100),
            4 => f64::from_bits(self.word() >> (11 + self.below(53))),
            _ => f64::from_bits(self.below(f64::INFINITY.to_bits())),
        };
        self.pick(&[size, -size])
    }

    pub fn double(&mut self) -> f64 {
        match self.below(8) {
            0 => self.pick(&[f64::INFINITY, f64::NEG_INFINITY, f64::NAN]),
            _ => self.finite_double(),
        }
    }

    /// A finite real of any representation, and its value.
    pub fn real_with_value(&mut self) -> (Number, Exact) {
        if self.below(3) == 0 {
            let x = self.finite_double();
            return (x.into(), exact_double(x));
        }
        let q = self.exact();
        (from_exact(&q), q)
    }

    pub fn exact_number(&mut self) -> Number {
        let re = from_exact(&self.exact());
        match self.below(3) {
            0 => Number::make_rectangular(&re, &from_exact(&self.exact())).unwrap(),
            _ => re,
        }
    }

    pub fn number(&mut self) -> Number {
        match self.below(6) {
            0 => self.double().into(),
            1 => Number::compnum(self.double(), self.double()),
            _ => self.exact_number(),
        }
    }
}
