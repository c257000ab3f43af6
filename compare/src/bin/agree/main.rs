//! Checks every operation of `numtower-limbs`, and the exact operations of `numtower`, against GMP on
//! every kernel.
//!
//!     cargo run --release --bin agree [LARGEST_LIMBS [MOST_ROUNDS]]

mod decimals;
mod integers;
mod theory;

use numtower::Number;
use numtower_compare::operands::{Operands, limbs};
use numtower_limbs::{self as ours, Kernel, with_kernel};
use rug::ops::Pow;
use rug::{Complete, Integer, Rational};
use std::process::ExitCode;

/// Modular powers and rationals of more limbs would take minutes, and use no other algorithm.
const LONGEST_MODULUS: usize = 20_000;
const LONGEST_RATIONAL: usize = 100_000;

#[derive(Default)]
struct Tally {
    case: String,
    checks: usize,
    failures: usize,
}

impl Tally {
    fn check<T: PartialEq>(&mut self, operation: &str, expected: T, compute: impl Fn() -> T) {
        for kernel in Kernel::available() {
            self.checks += 1;
            if with_kernel(kernel, &compute) != expected {
                self.failures += 1;
                println!("WRONG: {operation} on {kernel:?}, {}", self.case);
            }
        }
    }

    fn natural(
        &mut self,
        name: &str,
        expected: impl Into<Integer>,
        compute: impl Fn() -> Vec<u64>,
    ) {
        self.check(name, limbs(&expected.into()), compute);
    }

    fn sums_and_products(&mut self, a: &Integer, b: &Integer) {
        let (x, y) = (&limbs(a), &limbs(b));
        let (word, shift) = (y[y.len() - 1], (y[0] % 200) as u32);
        self.natural("add", a + b, || ours::add(x, y));
        let (larger, smaller) = if a < b { (y, x) } else { (x, y) };
        self.natural("sub", (a - b).complete().abs(), || {
            ours::sub(larger, smaller)
        });
        self.check("cmp", a.cmp(b), || ours::cmp(x, y));
        self.natural("shl", a << shift, || ours::shl(x, shift.into()));
        self.natural("shr", a >> shift, || ours::shr(x, shift.into()));
        self.natural("mul_word", a * word, || ours::mul_word(x, word));
        self.natural("mul", a * b, || ours::mul(x, y));
        self.natural("square", a.square_ref(), || ours::square(x));
        let exponent = (x.len() / y.len()) as u32 + 1;
        self.natural("pow", b.pow(exponent), || ours::pow(y, exponent.into()));
    }

    fn quotients(&mut self, a: &Integer, b: &Integer) {
        let y = &limbs(b);
        let multiple = (a * b).complete();
        let x = &limbs(&multiple);
        self.natural("div_exact", a, || ours::div_exact(x, y));
        for dividend in [multiple.clone() - 1, multiple ^ a] {
            let x = &limbs(&dividend);
            let (quotient, remainder) = dividend.div_rem_ref(b).complete();
            self.check("div_rem", (limbs(&quotient), limbs(&remainder)), || {
                ours::div_rem(x, y)
            });
            self.natural("div", quotient, || ours::div(x, y));
            self.natural("rem", remainder, || ours::rem(x, y));
        }
        let (x, word) = (&limbs(a), y[y.len() - 1]);
        let (quotient, remainder) = a.clone().div_rem(word.into());
        let remainder = remainder.to_u64_wrapping();
        self.check("div_rem_word", (limbs(&quotient), remainder), || {
            ours::div_rem_word(x, word)
        });
        self.check("rem_word", remainder, || ours::rem_word(x, word));
    }

    fn roots_and_digits(&mut self, a: &Integer, degree: u32, other_radix: u32) {
        let x = &limbs(a);
        let (root, remainder) = a.sqrt_rem_ref().complete();
        self.check("sqrt_rem", (limbs(&root), limbs(&remainder)), || {
            ours::sqrt_rem(x)
        });
        let (root, remainder) = a.root_rem_ref(degree).complete();
        self.check("root", (limbs(&root), remainder == 0), || {
            ours::root(x, degree.into())
        });
        for radix in [10, other_radix] {
            let digits = a.to_string_radix(radix as i32);
            let read = || ours::from_radix(digits.as_bytes(), radix);
            self.check("from_radix", Some(x.clone()), read);
            self.check("to_radix", digits, || ours::to_radix(x, radix));
        }
    }

    fn common_factors(&mut self, a: &Integer, b: &Integer, factor: &Integer) {
        let (a, b) = ((a * factor).complete(), (b * factor).complete());
        let (x, y) = (&limbs(&a), &limbs(&b));
        self.natural("gcd", a.gcd_ref(&b), || ours::gcd(x, y));
    }

    fn modular_power(&mut self, base: &Integer, exponent: &Integer, modulus: &Integer) {
        let [x, e, m] = &[base, exponent, modulus].map(limbs);
        let expected = base
            .pow_mod_ref(exponent, modulus)
            .expect("the exponent is positive");
        self.natural("pow_mod", expected, || ours::pow_mod(x, e, m));
    }

    fn rationals(&mut self, p: &Rational, q: &Rational) {
        let [x, y] = &[p, q].map(|r| r.to_string().parse::<Number>().expect("a rational"));
        self.check("rational +", (p + q).complete().to_string(), || {
            (x + y).to_string()
        });
        self.check("rational -", (p - q).complete().to_string(), || {
            (x - y).to_string()
        });
        self.check("rational *", (p * q).complete().to_string(), || {
            (x * y).to_string()
        });
        self.check("rational /", (p / q).complete().to_string(), || {
            (x / y).to_string()
        });
    }

    /// Every operation, on operands of up to `len` limbs whose shapes depend on `round`.
    fn round(&mut self, len: usize, round: usize) {
        self.case = format!("{len} limbs, round {round}");
        let mut operands = Operands::new((len as u64) << 32 | round as u64);
        let other_len = if round.is_multiple_of(3) {
            len
        } else {
            1 + operands.below(len)
        };
        let factor_len = 1 + operands.below(len.div_ceil(8));
        let [a, b, factor] = [len, other_len, factor_len].map(|len| match round % 2 {
            0 => operands.uniform(len),
            _ => operands.runs(len),
        });
        self.sums_and_products(&a, &b);
        self.quotients(&a, &b);
        let (degree, radix) = (3 + operands.below(20), 2 + operands.below(35));
        self.roots_and_digits(&a, degree as u32, radix as u32);
        self.common_factors(&a, &b, &factor);
        if len <= LONGEST_MODULUS {
            let exponent = operands.with_bits(if len < 100 { 300 } else { 12 });
            self.modular_power(&b, &exponent, &a);
        }
        if len <= LONGEST_RATIONAL {
            let mut signed = |n: &Integer| n.clone() * [1, -1][operands.below(2)];
            let (x, y) = (signed(&a), signed(&b));
            self.integers(&x, &y, &mut operands);
            self.residues(&x, &y, &factor, &mut operands);
            self.decimals(&x, &b, &mut operands);
            self.counts_and_primes(&a, &mut operands);
            let p = Rational::from((&a, &b * factor.clone()));
            self.rationals(&p, &Rational::from((-b, (a + 1) * factor)));
        }
    }
}

fn main() -> ExitCode {
    let argument = |index, default| {
        std::env::args()
            .nth(index)
            .map_or(Ok(default), |text| text.parse())
    };
    let (Ok(largest @ 1..), Ok(most_rounds @ 1..)) = (argument(1, 1_000_000), argument(2, 600))
    else {
        eprintln!("usage: agree [LARGEST_LIMBS [MOST_ROUNDS]]");
        return ExitCode::from(2);
    };
    let mut tally = Tally::default();
    tally.small_numbers();
    // Every length at first, then steps that widen with the cost.
    let next = |&len: &usize| {
        let step = if len < 20_000 { len / 16 + 1 } else { len * 2 };
        (len < largest).then(|| largest.min(len + step))
    };
    for len in std::iter::successors(Some(1), next) {
        (0..(6000 / len).max(2).min(most_rounds)).for_each(|round| tally.round(len, round));
        if len >= 20_000 {
            eprintln!("checked up to {len} limbs");
        }
    }
    let Tally {
        checks, failures, ..
    } = tally;
    println!("{checks} checks against GMP, up to {largest} limbs: {failures} wrong");
    ExitCode::from(u8::from(failures > 0))
}
