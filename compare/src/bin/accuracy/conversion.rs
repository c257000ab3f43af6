//! Making exact numbers inexact, and reading decimals, against MPFR.

use numtower::Number;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::Check;
use crate::exact::number_of;
use crate::sample::Sampler;
use crate::verdict::{ORACLE_BITS, Promise, Tally, Truth, parts_of};

/// The point halfway from a double to the next one out, where rounding changes its mind.
fn tie(sampler: &mut Sampler) -> Rational {
    let x = if sampler.between(0, 1) == 0 {
        sampler.anywhere()
    } else {
        sampler.double()
    }
    .abs();
    let next = Rational::from_f64(x.next_up()).unwrap_or_else(|| Rational::from(1) << 1024);
    (next + Rational::from_f64(x).unwrap_or_default()) >> 1
}

fn check_conversion(sampler: &mut Sampler, tally: &mut Tally) {
    let q = if sampler.between(0, 1) == 0 {
        sampler.rational()
    } else {
        let nudge = Rational::from((sampler.between(-1, 1), 3)) >> sampler.between(55, 1200);
        let q = tie(sampler) * (nudge + 1u8);
        if q > 1 && sampler.between(0, 1) == 0 {
            q.ceil()
        } else {
            q
        }
    };
    let truth = Truth::new(Float::with_val_round(ORACLE_BITS, &q, Default::default()));
    tally.record(
        Promise::Nearest,
        &q,
        [parts_of(Ok(number_of(&q).to_inexact()))[0]],
        [truth],
    );
}

fn check_reading(sampler: &mut Sampler, tally: &mut Tally) {
    let (digits, exponent) = if sampler.between(0, 1) == 0 {
        let bits = sampler.between(1, 130);
        (sampler.integer(bits), sampler.between(-365, 320))
    } else {
        // The leading digits of a tie, or all of them, give or take one in the last place.
        let tie = tie(sampler);
        let leading = (f64::from(Float::with_val(8, &tie).get_exp().unwrap_or(0)) * 0.30103) as i32;
        let exponent = leading - sampler.pick(&[17, 18, 20, 25, 40, 800]);
        let digits = (tie / Rational::from(10).pow(exponent))
            .floor()
            .into_numer_denom()
            .0;
        (digits + sampler.between(0, 1), exponent)
    };
    let text = decimal(&digits, exponent, sampler);
    let oracle = Float::parse(&text).expect("MPFR reads decimals");
    let truth = Truth::new(Float::with_val_round(
        ORACLE_BITS,
        oracle,
        Default::default(),
    ));
    tally.record(
        Promise::Nearest,
        &text,
        [parts_of(text.parse::<Number>())[0]],
        [truth],
    );
}

/// `±digits * 10^exponent`, with the point anywhere among the digits.
fn decimal(digits: &Integer, exponent: i32, sampler: &mut Sampler) -> String {
    let digits = digits.to_string();
    let (whole, fraction) = digits.split_at(sampler.between(0, digits.len() as i32) as usize);
    format!(
        "{}{whole}.{fraction}e{}",
        sampler.pick(&["", "-"]),
        exponent + fraction.len() as i32
    )
}

pub fn checks() -> Vec<Check> {
    vec![
        Check::new("conversion".into(), check_conversion),
        Check::new("reading".into(), check_reading),
    ]
}
