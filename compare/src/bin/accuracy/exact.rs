//! Functions of exact arguments, against MPFR and MPC on copies far longer than the arguments.

use numtower::{Error, Number};
use rug::{Complex, Float, Rational};

use crate::sample::Sampler;
use crate::verdict::{Promise, Tally, Truth, parts_of};
use crate::{Check, complex, real};

pub fn number_of(q: &Rational) -> Number {
    format!("#x{q:x}").parse().expect("a rational is a number")
}

/// Enough bits for both numbers that their rounding stays hidden whatever cancels.
fn precision_for(pair: &[Rational; 2]) -> u32 {
    let bits = |q: &Rational| q.numer().significant_bits() + q.denom().significant_bits();
    2 * (bits(&pair[0]) + bits(&pair[1])) + 256
}

fn complex_number_of([re, im]: &[Rational; 2]) -> Number {
    Number::make_rectangular(&number_of(re), &number_of(im)).expect("both parts are real")
}

fn complex_of(z: &[Rational; 2]) -> Complex {
    Complex::with_val(precision_for(z), (&z[0], &z[1]))
}

/// Our value of a real function, after moving the arguments into its domain.
fn apply(name: &str, [x, y]: &mut [Rational; 2], sampler: &mut Sampler) -> Result<Number, Error> {
    if matches!(
        name,
        "sqrt" | "log" | "log2" | "log10" | "logbase" | "pow" | "acosh"
    ) {
        x.abs_mut();
    }
    match name {
        "atanh" | "log1p" if *x.as_abs() == 1 => *x /= 3,
        "asin" | "acos" | "atanh" if *x.as_abs() > 1 => x.recip_mut(),
        "acosh" if *x < 1 => x.recip_mut(),
        "log1p" if *x < -1 => x.recip_mut(),
        "logbase" => {
            *y = if *y.as_abs() == 1 {
                7.into()
            } else {
                y.clone().abs()
            }
        }
        "pow" => {
            // An exponent that keeps the power near the range of doubles, and is no integer.
            let power = Rational::from_f64(sampler.uniform(-750.0, 750.0)).unwrap_or_default();
            let scale = Float::with_val(30, Float::with_val(1400, &*x).ln_ref())
                .to_rational()
                .filter(|ln| *ln != 0);
            let third = Rational::from((1, 3));
            *y = (power / scale.unwrap_or(1.into())).round() + third;
        }
        _ => {}
    }
    let (x, y) = (number_of(x), number_of(y));
    match name {
        "atan2" => x.atan2(&y),
        "pow" => x.expt(&y),
        "logbase" => x.log(&y),
        "log2" => x.log(&2.into()),
        "log10" => x.log(&10.into()),
        "hypot" => x.hypot(&y),
        "cbrt" => x.cbrt(),
        _ => {
            let function = complex::FUNCTIONS
                .iter()
                .find(|function| function.name == name);
            (function
                .expect("the other functions have complex forms")
                .ours)(&x)
        }
    }
}

fn check_real(function: &real::Function, sampler: &mut Sampler, tally: &mut Tally) {
    let mut arguments = [sampler.rational(), sampler.rational()];
    let [got, _] = parts_of(apply(function.name, &mut arguments, sampler));
    let [x, y] = arguments
        .each_ref()
        .map(|q| Float::with_val(precision_for(&arguments), q));
    // An exact zero has no sign to compare.
    let promise = if x == 1 {
        Promise::NearestButForSigns
    } else {
        Promise::Nearest
    };
    tally.record(
        promise,
        &arguments,
        [got],
        [Truth::new((function.oracle)(&x, &y))],
    );
}

fn check_complex(function: &complex::Function, sampler: &mut Sampler, tally: &mut Tally) {
    let z = [sampler.rational(), sampler.rational()];
    let got = parts_of((function.ours)(&complex_number_of(&z)));
    let truths = Truth::parts((function.oracle)(&complex_of(&z)));
    tally.record(Promise::Nearest, &z, got, truths);
}

fn check_complex_power(sampler: &mut Sampler, tally: &mut Tally) {
    let z = [sampler.rational(), sampler.rational()];
    let w = [7, 11].map(|below| Rational::from((2 * sampler.between(-20, 20) + 1, below)));
    let got = parts_of(complex_number_of(&z).expt(&complex_number_of(&w)));
    let truths = Truth::parts(complex::power(&complex_of(&z), &complex_of(&w)));
    tally.record(Promise::Nearest, &(z, w), got, truths);
}

pub fn checks() -> Vec<Check> {
    let of_real = |function: &'static real::Function| {
        Check::new(format!("exact {}", function.name), |sampler, tally| {
            check_real(function, sampler, tally)
        })
    };
    let of_complex = |function: &'static complex::Function| {
        Check::new(
            format!("exact {}, non-real", function.name),
            |sampler, tally| check_complex(function, sampler, tally),
        )
    };
    real::FUNCTIONS
        .iter()
        .map(of_real)
        .chain(complex::FUNCTIONS.iter().map(of_complex))
        .chain([Check::new(
            "exact power, non-real".into(),
            check_complex_power,
        )])
        .collect()
}
