//! Correct rounding rests on each error bound being true, which rounded results seldom show.
//! So the bounds of estimates are checked here directly, against balls.

use super::kernels::Bounded;
use super::{Ball, Enclosure, Estimate, Precision};
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::formulas;
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{self, Expansion, TABLE_ERROR};

const TRIALS: usize = 1500;

pub(in crate::elementary) fn ball(x: f64) -> Ball {
    Ball::of(
        x.into(),
        Precision {
            arithmetic: 640,
            series: 160,
        },
    )
}

pub(in crate::elementary) fn ball_of(x: DoubleDouble) -> Ball {
    ball(x.hi).plus(&ball(x.lo))
}

/// Fractions from 0 to 1, from a seed.
pub(in crate::elementary) fn fractions(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 11) as f64 * two_to(-53)
    }
}

/// Double-doubles of either sign, with exponents in a range, from a fixed seed.
fn arguments(low: i64, high: i64) -> impl Iterator<Item = DoubleDouble> {
    let mut next = fractions(1);
    (0..TRIALS).map(move |_| {
        let size = two_to(low + (next() * (high - low) as f64) as i64);
        let hi = ((1.0 + next()) * size).copysign(next() - 0.5);
        DoubleDouble::sum(hi, hi * (next() - 0.5) * two_to(-52))
    })
}

/// The bound must hold, and be tight enough to settle most roundings.
#[track_caller]
fn assert_bounds((value, error): Bounded, truth: &Ball) {
    let miss = ball_of(value).minus(truth);
    assert!(
        !miss.exceeds(&ball(error)),
        "{value:?} is off by {:?}, over {error:e}",
        miss.bounds()
    );
    assert!(
        error < value.hi.abs() * two_to(-66),
        "{value:?} has the loose bound {error:e}"
    );
}

/// Checks a formula on both kinds of enclosure.
macro_rules! check {
    ($arguments:expr, |$x:ident| $formula:expr) => {
        for value in $arguments {
            let $x = Estimate {
                value,
                error: 0.0,
                exponent: 0,
            };
            let quick = $formula;
            let $x = ball_of(value);
            assert_bounds(
                (quick.value, quick.error),
                &$formula.shifted(-quick.exponent),
            );
        }
    };
}

fn near_one() -> impl Iterator<Item = DoubleDouble> {
    arguments(-45, -1).map(|excess| excess.plus(1.0.into()))
}

fn near_quarter_turns() -> impl Iterator<Item = DoubleDouble> {
    arguments(0, 30).map(|count| (count.hi.round() * std::f64::consts::FRAC_PI_2).into())
}

#[test]
fn arithmetic_is_within_its_bounds() {
    check!(arguments(-200, 200), |x| x
        .squared()
        .plus(&x)
        .over(&x.abs().sqrt().unwrap())
        .unwrap());
    check!(arguments(-200, 200), |x| x
        .squared()
        .squared()
        .plus_constant(3.0)
        .sqrt()
        .unwrap());
}

#[test]
fn exponentials_are_within_their_bounds() {
    check!(arguments(-12, 12), |x| x.exp().unwrap());
    check!(arguments(-30, 3), |x| x.exp_m1().unwrap());
}

#[test]
fn logarithms_are_within_their_bounds() {
    check!(arguments(-20, 20).chain(near_one()), |x| x
        .abs()
        .ln()
        .unwrap());
    check!(arguments(-30, -1), |x| x.ln_1p().unwrap());
}

#[test]
fn sines_and_cosines_are_within_their_bounds() {
    for part in 0..2 {
        let angles = arguments(-10, 10)
            .chain(arguments(10, 240))
            .chain(near_quarter_turns());
        check!(angles, |x| x
            .sin_cos()
            .into_iter()
            .flatten()
            .nth(part)
            .unwrap());
    }
}

#[test]
fn arctangents_are_within_their_bounds() {
    check!(arguments(-12, 0), |x| x.atan().unwrap());
}

/// The entry must be within `error` of its own size.
#[track_caller]
fn assert_entry(entry: &Ball, truth: &Ball, error: f64) {
    let miss = entry.minus(truth);
    assert!(
        !miss.exceeds(&entry.times(&ball(error))),
        "{:?} is off by {:?}",
        entry.bounds(),
        miss.bounds()
    );
}

#[test]
fn tables_of_powers_and_sines_are_right() {
    let (ln_2, pi) = (ball(2.0).ln().unwrap(), ball(0.0).pi());
    assert_entry(&ball_of(tables::LN_2), &ln_2, two_to(-106));
    assert_entry(
        &ball_of(tables::LN_10),
        &ball(10.0).ln().unwrap(),
        two_to(-106),
    );
    assert_entry(
        &ball_of(tables::PI).plus_constant(tables::PI_REST),
        &pi,
        two_to(-160),
    );
    for index in -256..256 {
        let fraction = ball(index as f64 / 256.0);
        let (power, lack) = tables::power_entry(index);
        let entry = ball(lack).plus_constant(1.0).times(&ball(power));
        assert_entry(&entry, &ln_2.times(&fraction).exp().unwrap(), TABLE_ERROR);
        let (sine, _) = tables::sine_entry(index);
        if index % 256 == 0 {
            assert_eq!((sine.hi, sine.lo), (0.0, 0.0));
        } else {
            let [truth, _] = pi.times(&fraction).sin_cos().unwrap();
            assert_entry(&ball_of(sine), &truth, TABLE_ERROR);
        }
    }
}

#[test]
fn the_table_of_logarithms_is_right_and_leaves_exact_remainders() {
    for cell in 0..256 {
        let first = tables::FIRST_CELL + cell * tables::LOGARITHM_CELL;
        // Odd significands make the longest products.
        for x in [first + 1, first + tables::LOGARITHM_CELL - 1].map(f64::from_bits) {
            let (_, _, (c, logarithm)) = tables::logarithm_entry(x);
            let r = x.mul_add(c, -1.0);
            assert!(r.abs() < 0.003 && (c * 512.0).fract() == 0.0);
            assert!(
                ball(x)
                    .times(&ball(c))
                    .plus_constant(-1.0)
                    .plus_constant(-r)
                    .is_zero()
            );
            assert_eq!(
                (logarithm.hi * two_to(-tables::LOGARITHM_GRID)).fract(),
                0.0
            );
            let truth = ball(c).ln().unwrap().negated();
            assert_entry(&ball_of(logarithm), &truth, tables::LOGARITHM_ERROR);
        }
    }
}

/// Each series must give the function at its own point, and at both ends of its range.
#[test]
fn tables_of_series_are_right() {
    let check = |table: &[Expansion], step: f64, function: fn(Ball) -> Ball| {
        for (index, entry) in table.iter().enumerate().skip(1) {
            let x = index as f64 * step;
            assert_entry(&ball_of(entry.value), &function(ball(x)), TABLE_ERROR);
            for h in [-0.5 * step, 0.5 * step] {
                let nest = |inner: Ball, c: Ball| inner.times(&ball(h)).plus(&c);
                let terms = entry.rest.into_iter().rev().map(ball);
                let sum = terms
                    .chain([entry.slope, entry.value].map(ball_of))
                    .reduce(nest);
                assert_entry(&sum.unwrap(), &function(ball(x + h)), 1.07 * two_to(-63));
            }
        }
    };
    check(&tables::ARCTANGENTS, two_to(-7), |x| x.atan().unwrap());
    check(&tables::ARCSINES, two_to(-8), |x| {
        formulas::asin([x]).unwrap()[0].clone()
    });
}
