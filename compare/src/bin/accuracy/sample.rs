//! Seeded arguments: over the whole exponent range, and near the places that are hard.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::f64::consts::{FRAC_PI_2, LN_2, TAU};

use rug::integer::Order;
use rug::{Integer, Rational};

pub struct Sampler(SplitMix64);

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        low + (self.word() % (high - low + 1) as u64) as i32
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.word() as usize % choices.len()]
    }

    fn sign(&mut self) -> f64 {
        self.pick(&[1.0, -1.0])
    }

    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.word() as f64 / u64::MAX as f64)
    }

    /// Either sign, and an exponent spread evenly over a range, which may take in subnormals.
    pub fn in_binades(&mut self, low: i32, high: i32) -> f64 {
        let significand = f64::from_bits(1f64.to_bits() | self.word() >> 12);
        self.sign() * times_two_to(significand, self.between(low, high))
    }

    pub fn anywhere(&mut self) -> f64 {
        self.in_binades(-1074, 1023)
    }

    /// A double up to 2^`bits` steps from `x`, and most often far fewer.
    pub fn near(&mut self, x: f64, bits: i32) -> f64 {
        let steps = self.word() >> 1 >> (63 - self.between(0, bits));
        let bits = x
            .abs()
            .to_bits()
            .saturating_add_signed(steps as i64 * self.sign() as i64);
        f64::from_bits(bits.min(f64::MAX.to_bits())).copysign(x)
    }

    /// Few significant bits, which is what makes exact results, ties and near ties.
    pub fn short(&mut self, low: i32, high: i32) -> f64 {
        let kept = self.between(0, 26);
        f64::from_bits(self.in_binades(low, high).to_bits() & u64::MAX << (52 - kept))
    }

    pub fn double(&mut self) -> f64 {
        match self.between(0, 15) {
            0..=3 => self.anywhere(),
            4 | 5 => self.in_binades(-60, 12),
            6 => self.uniform(-1.0, 1.0),
            7 => self.uniform(-10.0, 10.0),
            8 => self.uniform(-760.0, 760.0),
            9 | 10 => self.sign() * self.near(1.0, 50),
            11 => {
                let multiple = self.in_binades(0, 50).round() * FRAC_PI_2;
                self.near(multiple, 4)
            }
            12 => self.short(-60, 10),
            13 => self.in_binades(-1074, -1020),
            14 => {
                let edge = self.pick(&[1022.0, 1024.0, 1025.0, 1074.0, 1075.0]) * LN_2;
                self.sign() * self.near(edge, 44)
            }
            _ => {
                self.sign() * self.pick(&[0.0, 1.0, 2.0, 0.5, f64::MAX, f64::MIN_POSITIVE, 5e-324])
            }
        }
    }

    pub fn pair(&mut self) -> [f64; 2] {
        let [a, b] = match self.between(0, 7) {
            0 => [self.anywhere(), self.anywhere()],
            1 => [self.uniform(-4.0, 4.0), self.uniform(-4.0, 4.0)],
            2 => {
                let x = self.anywhere();
                [x, (x * self.in_binades(-30, 0)).clamp(f64::MIN, f64::MAX)]
            }
            3 => {
                let (sine, cosine) = self.uniform(0.0, TAU).sin_cos();
                [self.near(cosine, 10), sine]
            }
            // Just beside a cut or a branch point.
            4 => [self.double(), self.in_binades(-120, -20)],
            _ => [self.double(), self.double()],
        };
        if self.sign() < 0.0 { [a, b] } else { [b, a] }
    }

    /// A positive integer of exactly `bits` bits.
    pub fn integer(&mut self, bits: i32) -> Integer {
        let words: Vec<u64> = (0..=bits / 64).map(|_| self.word()).collect();
        let mut n = Integer::from_digits(&words, Order::Lsf).keep_bits(bits as u32);
        n.set_bit(bits as u32 - 1, true);
        n
    }

    fn fraction(&mut self, most_bits: i32) -> Rational {
        let [above, below] = [(); 2].map(|()| self.between(1, most_bits));
        Rational::from((self.integer(above), self.integer(below)))
    }

    /// A rational other than zero: short or long, within the range of doubles or far outside.
    pub fn rational(&mut self) -> Rational {
        let magnitude = match self.between(0, 7) {
            0 => self.fraction(10),
            1 | 2 => self.fraction(64),
            3 => self.fraction(3000),
            4 => {
                let bits = self.pick(&[64, 200, 2000]);
                let bits = self.between(54, bits);
                self.integer(bits).into()
            }
            5 => {
                let bits = self.between(1, 400);
                Rational::from((self.integer(bits), self.integer(bits)))
            }
            _ => {
                let centre = if self.sign() < 0.0 {
                    1.0
                } else {
                    self.double()
                };
                let centre = Rational::from_f64(centre)
                    .filter(|q| *q != 0)
                    .unwrap_or(3.into());
                let offset = self.fraction(8) >> self.pick(&[20, 54, 110, 400, 1300]);
                centre * (offset * self.sign() as i32 + 1u8)
            }
        };
        magnitude * self.sign() as i32
    }
}

/// In two steps, because the power alone may not be a normal double.
pub fn times_two_to(x: f64, exponent: i32) -> f64 {
    x * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
}
