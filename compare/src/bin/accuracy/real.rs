//! Functions of doubles, against MPFR.

use std::cmp::Ordering;

use numtower::elementary;
use rug::Float;

use crate::Check;
use crate::sample::{Sampler, times_two_to};
use crate::verdict::{ORACLE_BITS, Promise, Tally, Truth};

/// Functions of one argument ignore the second.
pub struct Function {
    pub name: &'static str,
    ours: fn(f64, f64) -> f64,
    pub oracle: fn(&Float, &Float) -> (Float, Ordering),
    sample: fn(&mut Sampler) -> [f64; 2],
}

macro_rules! unary {
    ($name:literal, $ours:ident, $oracle:ident, $sample:expr) => {
        Function {
            name: $name,
            ours: |x, _| elementary::$ours(x),
            oracle: |x, _| Float::with_val_round(ORACLE_BITS, x.$oracle(), Default::default()),
            sample: |sampler| [$sample(sampler), 0.0],
        }
    };
}

pub static FUNCTIONS: [Function; 24] = [
    unary!("sqrt", sqrt, sqrt_ref, positive),
    unary!("exp", exp, exp_ref, Sampler::double),
    unary!("log", ln, ln_ref, positive),
    unary!("sin", sin, sin_ref, Sampler::double),
    unary!("cos", cos, cos_ref, Sampler::double),
    unary!("tan", tan, tan_ref, Sampler::double),
    unary!("asin", asin, asin_ref, up_to_one),
    unary!("acos", acos, acos_ref, up_to_one),
    unary!("atan", atan, atan_ref, Sampler::double),
    unary!("sinh", sinh, sinh_ref, Sampler::double),
    unary!("cosh", cosh, cosh_ref, Sampler::double),
    unary!("tanh", tanh, tanh_ref, Sampler::double),
    unary!("asinh", asinh, asinh_ref, Sampler::double),
    unary!("acosh", acosh, acosh_ref, from_one),
    unary!("atanh", atanh, atanh_ref, up_to_one),
    unary!("log1p", log1p, ln_1p_ref, from_minus_one),
    unary!("expm1", expm1, exp_m1_ref, Sampler::double),
    unary!("cbrt", cbrt, cbrt_ref, Sampler::double),
    Function {
        name: "atan2",
        ours: elementary::atan2,
        oracle: |y, x| Float::with_val_round(ORACLE_BITS, y.atan2_ref(x), Default::default()),
        sample: Sampler::pair,
    },
    Function {
        name: "pow",
        ours: elementary::pow,
        oracle: |x, y| {
            Float::with_val_round(ORACLE_BITS, rug::ops::Pow::pow(x, y), Default::default())
        },
        sample: base_and_exponent,
    },
    Function {
        name: "logbase",
        ours: elementary::log,
        oracle: |x, base| {
            let [x, base] = [x, base].map(|x| Float::with_val(256, x.ln_ref()));
            Float::with_val_round(ORACLE_BITS, &x / &base, Default::default())
        },
        sample: |sampler| [positive(sampler), positive(sampler)],
    },
    Function {
        name: "log2",
        ours: |x, _| elementary::log(x, 2.0),
        oracle: |x, _| Float::with_val_round(ORACLE_BITS, x.log2_ref(), Default::default()),
        sample: |sampler| [positive(sampler), 0.0],
    },
    Function {
        name: "log10",
        ours: |x, _| elementary::log(x, 10.0),
        oracle: |x, _| Float::with_val_round(ORACLE_BITS, x.log10_ref(), Default::default()),
        sample: |sampler| [positive(sampler), 0.0],
    },
    Function {
        name: "hypot",
        ours: elementary::hypot,
        oracle: |x, y| Float::with_val_round(ORACLE_BITS, x.hypot_ref(y), Default::default()),
        sample: Sampler::pair,
    },
];

fn positive(sampler: &mut Sampler) -> f64 {
    sampler.double().abs()
}

fn up_to_one(sampler: &mut Sampler) -> f64 {
    let x = sampler.double();
    if x.abs() > 1.0 { x.recip() } else { x }
}

fn from_one(sampler: &mut Sampler) -> f64 {
    let x = positive(sampler);
    if x < 1.0 { x.recip() } else { x }
}

fn from_minus_one(sampler: &mut Sampler) -> f64 {
    let x = sampler.double();
    if x < -1.0 { x.recip() } else { x }
}

fn base_and_exponent(sampler: &mut Sampler) -> [f64; 2] {
    let x = positive(sampler);
    match sampler.between(0, 7) {
        0 => sampler.pair(),
        1 => [sampler.double(), f64::from(sampler.between(-120, 120))],
        2 => [
            x,
            f64::from(sampler.between(-80, 80)) / sampler.pick(&[2.0, 4.0, 3.0]),
        ],
        3 => {
            // A power of about 54 bits, which may well be a tie.
            let count = sampler.between(2, 34);
            let root = sampler
                .uniform(53.0 / f64::from(count), 54.0 / f64::from(count))
                .exp2();
            let root = times_two_to(root.round(), sampler.between(-1130, 970) / count);
            let degree = sampler.pick(&[1, 1, 2, 4]);
            [root.powi(degree), f64::from(count) / f64::from(degree)]
        }
        4 => [
            x,
            sampler.pick(&[-1074.0, -1022.0, 1024.0]) / x.log2() * sampler.near(1.0, 45),
        ],
        _ => [x, sampler.uniform(-1080.0, 1030.0) / x.log2()],
    }
}

/// A hexadecimal float as C writes it.
fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (significand, exponent) = text.split_once('p')?;
    let significand = Float::parse_radix(significand.replacen("0x", "", 1), 16).ok()?;
    Some((Float::with_val(ORACLE_BITS, significand) << exponent.parse::<i32>().ok()?).to_f64())
}

impl Function {
    fn check(&self, [x, y]: [f64; 2], tally: &mut Tally) {
        let truth = Truth::new((self.oracle)(
            &Float::with_val(53, x),
            &Float::with_val(53, y),
        ));
        tally.record(Promise::Nearest, &(x, y), [(self.ours)(x, y)], [truth]);
    }

    /// Checks each line that begins with hexadecimal floats.
    pub fn check_listed(&self, text: &str, tally: &mut Tally) {
        for line in text.lines() {
            let mut fields = line
                .split([',', ' ', '\t'])
                .filter(|field| !field.is_empty())
                .map(parse_hexadecimal);
            if let Some(x) = fields.next().flatten() {
                self.check([x, fields.next().flatten().unwrap_or(0.0)], tally);
            }
        }
    }
}

pub fn checks() -> Vec<Check> {
    let check = |function: &'static Function| {
        Check::new(format!("real {}", function.name), |sampler, tally| {
            function.check((function.sample)(sampler), tally);
        })
    };
    FUNCTIONS.iter().map(check).collect()
}
