//! Correct rounding rests on each error bound being true, which rounded results seldom show.
//! So the bounds of the quick code are checked here directly, against balls.

use super::kernels::Bounded;
use super::{Ball, Enclosure, Estimate, Precision, shortcuts};
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;

const TRIALS: usize = 1500;

fn ball(x: f64) -> Ball {
    Ball::of(
        x.into(),
        Precision {
            arithmetic: 640,
            series: 160,
        },
    )
}

fn ball_of(x: DoubleDouble) -> Ball {
    ball(x.hi).plus(&ball(x.lo))
}

/// Double-doubles of either sign, with exponents in a range, from a fixed seed.
fn arguments(low: i64, high: i64) -> impl Iterator<Item = DoubleDouble> {
    let mut state = 1u64;
    let mut next = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 11) as f64 * two_to(-53)
    };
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
        error < value.hi.abs() * two_to(-58),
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
    for x in arguments(-900, 900)
        .chain(arguments(-2, 2))
        .chain(near_one())
    {
        let x = x.hi.abs();
        assert_bounds(shortcuts::rough_ln(x).unwrap(), &ball(x).ln().unwrap());
    }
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
        for x in arguments(-10, 8) {
            let truth = &ball(x.hi).sin_cos().unwrap()[part];
            assert_bounds(shortcuts::sin_cos(x.hi).unwrap()[part], truth);
        }
    }
}

#[test]
fn arctangents_are_within_their_bounds() {
    check!(arguments(-12, 0), |x| x.atan().unwrap());
}
