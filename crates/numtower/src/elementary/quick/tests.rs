//! Each stage's bracket, with and without the fused instruction, must hold the value that balls
//! give. A false bound would misround too seldom for results to show it.

use std::f64::consts::{LN_2, PI};

use super::arithmetic::{Arithmetic, Bracket, Fused, Plain, Settle};
use crate::elementary::enclosure::tests::{ball, fractions};
use crate::elementary::enclosure::{Ball, Enclosure};
use crate::elementary::formulas;
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{FIRST_CELL, LOGARITHM_CELL};

/// The arguments of each kind, unless `NUMTOWER_TRIALS` asks for more.
const TRIALS: usize = 400;

struct Draw<F>(F);

impl<F: FnMut() -> f64> Draw<F> {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0()
    }

    fn sign(&mut self) -> f64 {
        1f64.copysign(self.0() - 0.5)
    }

    /// Of either sign, with an exponent in a range.
    fn binades(&mut self, low: i64, high: i64) -> f64 {
        let exponent = self.between(low as f64, high as f64).floor() as i64;
        self.between(1.0, 2.0) * two_to(exponent) * self.sign()
    }

    fn near(&mut self, x: f64) -> f64 {
        x + x * self.binades(-54, -7)
    }

    /// Halfway between entries of a table, where series are worst, and most often between the
    /// first few, where most cancels.
    fn edge(&mut self, step: f64, entries: f64) -> f64 {
        let entry = (entries.powf(self.0()) - 1.0).floor();
        self.near((entry + 0.5) * step) * self.sign()
    }

    fn logarithm_edge(&mut self) -> f64 {
        let cell = (150.0 + self.edge(1.0, 150.0)).ceil() as u64;
        self.near(f64::from_bits(FIRST_CELL + cell * LOGARITHM_CELL))
    }

    fn angle_edge(&mut self) -> f64 {
        self.binades(-4, 30).round() * (PI / 2.0) + self.edge(PI / 256.0, 64.0)
    }
}

/// A stage's brackets, whether it has one part or two.
trait Parts {
    fn parts(&self) -> &[Bracket];
}

impl Parts for Bracket {
    fn parts(&self) -> &[Bracket] {
        std::slice::from_ref(self)
    }
}

impl Parts for [Bracket; 2] {
    fn parts(&self) -> &[Bracket] {
        self
    }
}

/// Checks that each bracket holds its true value, and says whether all of them settle.
fn holds<A: Arithmetic>(brackets: Option<impl Parts>, truths: &[Ball], label: &str) -> bool {
    let Some(brackets) = brackets else {
        return false;
    };
    let mut settles = true;
    for (bracket, truth) in brackets.parts().iter().zip(truths) {
        let [low, high] = bracket.ends;
        if ![bracket.base, low, high].iter().all(|x| x.is_finite()) {
            assert_eq!(bracket.settle::<A>(), None, "{label}");
            return false;
        }
        let [first, second] = bracket.ends.map(|end| {
            let end = ball(end).times(&ball(bracket.factor));
            end.plus_constant(bracket.base).minus(truth)
        });
        assert!(
            first.is_negative() != second.is_negative() || first.centre().is_zero(),
            "{label} is outside {bracket:?}; fused: {}",
            A::IS_FUSED
        );
        settles &= bracket.settle::<A>().is_some();
    }
    settles
}

/// Checks a stage against a formula on several kinds of arguments. It must settle 97% of the first
/// kind, which is the everyday one, and some of each of the others.
macro_rules! check {
    ($stage:ident $call:tt, |$($x:ident),*| $truth:expr, $($kind:expr),+ $(,)?) => {{
        let trials = std::env::var("NUMTOWER_TRIALS").map_or(TRIALS, |n| n.parse().unwrap());
        let mut draw = Draw(fractions(line!().into()));
        let kinds: &[fn(&mut Draw<_>) -> _] = &[$($kind),+];
        for (number, kind) in kinds.iter().enumerate() {
            let mut settled = 0;
            for _ in 0..trials {
                let arguments @ [$($x),*] = kind(&mut draw);
                let label = format!("{} of {arguments:?}", stringify!($stage));
                let truths = (|$($x: Ball),*| $truth)($(ball($x)),*).expect(&label);
                let fused = holds::<Fused>(super::$stage::<Fused> $call, &truths, &label);
                let plain = holds::<Plain>(super::$stage::<Plain> $call, &truths, &label);
                settled += usize::from(fused && plain);
            }
            let least = trials * if number == 0 { 97 } else { 10 } / 100;
            assert!(settled > least, "{} settles {settled} of kind {number}", stringify!($stage));
        }
    }};
}

/// Extends a formula for the upper half plane to the lower one.
fn by_conjugation(
    formula: fn([Ball; 2]) -> Option<[Ball; 2]>,
    x: Ball,
    y: Ball,
) -> Option<[Ball; 2]> {
    let [re, im] = formula([x, y.abs()])?;
    Some([re, signed(im, &y)])
}

fn signed(size: Ball, sign: &Ball) -> Ball {
    if sign.is_negative() {
        size.negated()
    } else {
        size
    }
}

#[test]
fn exponentials_are_bracketed() {
    check!(
        exp(x),
        |x| Some([x.exp()?]),
        |d| [d.between(-650.0, 650.0)],
        |d| [d.edge(LN_2 / 256.0, 4000.0)],
        |d| [d.between(640.0, 710.0) * d.sign()],
        |d| [d.binades(-70, 0)],
    );
    check!(
        pow(x, y),
        |x, y| Some([x.ln()?.times(&y).exp()?]),
        |d| [d.between(0.0, 100.0), d.between(-20.0, 20.0)],
        |d| [d.logarithm_edge(), d.binades(-4, 14)],
        |d| [d.near(1.0), d.binades(0, 40)],
        |d| {
            let x = d.logarithm_edge();
            [x, (d.between(-700.0, 700.0) / x.ln()).clamp(-1e9, 1e9)]
        },
        |d| [d.binades(-1022, 1023).abs(), d.between(-1.0, 1.0)],
    );
    check!(
        pow(x, y),
        |x, y| Some([formulas::integer_power(
            &x,
            y.nearest_integer().magnitude_u64()? as i32
        )?]),
        |d| [d.binades(-100, 100), d.between(3.0, 8.0).round()],
    );
}

#[test]
fn hyperbolic_functions_are_bracketed() {
    macro_rules! each {
        ($($stage:ident: |$x:ident| $truth:expr;)*) => {$(
            check!(
                $stage($x),
                |$x| $truth,
                |d| [d.binades(-12, 8)],
                |d| [d.edge(LN_2 / 256.0, 140_000.0)],
            );
        )*};
    }
    each! {
        sinh: |x| Some([signed(formulas::sinh_cosh(&x.abs())?[0].clone(), &x)]);
        cosh: |x| formulas::cosh([x.abs()]);
        tanh: |x| formulas::tanh([x]);
    }
}

#[test]
fn logarithms_are_bracketed() {
    check!(
        ln(x),
        |x| Some([x.ln()?]),
        |d| [d.between(0.0, 4.0)],
        |d| [d.binades(-1022, 1024).abs()],
        |d| [d.logarithm_edge()],
        |d| [d.near(1.0) * two_to(d.between(-2.0, 2.0) as i64)],
    );
    check!(
        log(x, base),
        |x, base| Some([x.ln()?.over(&base.ln()?)?]),
        |d| [d.binades(-1022, 1024).abs(), 6.0 + 4.0 * d.sign()],
        |d| [d.logarithm_edge(), 6.0 + 4.0 * d.sign()],
        |d| [d.near(1.0), 6.0 + 4.0 * d.sign()],
        |d| [d.logarithm_edge(), d.logarithm_edge()],
        |d| [1.0 + d.binades(-52, -8), 1.0 + d.binades(-52, -8)],
        |d| [d.binades(-9, 9).abs(), d.binades(-900, 900).abs()],
    );
}

#[test]
fn circular_functions_are_bracketed() {
    macro_rules! each {
        ($($stage:ident: |$x:ident| $truth:expr;)*) => {$(
            check!(
                $stage($x),
                |$x| $truth,
                |d| [d.binades(-30, 30)],
                |d| [d.angle_edge()],
                |d| {
                    let axis = d.binades(0, 36).round() * (PI / 2.0);
                    [d.near(axis)]
                },
                |d| [d.binades(0, 30).round() * (PI / 2.0)],
            );
        )*};
    }
    each! {
        sin: |x| x.sin_cos().map(|[sine, _]| [sine]);
        cos: |x| x.sin_cos().map(|[_, cosine]| [cosine]);
        tan: |x| formulas::tan([x]);
    }
}

#[test]
fn inverse_functions_are_bracketed() {
    let angle = |y: Ball, x| Some([signed(formulas::angle(&[x, y.abs()])?, &y)]);
    check!(
        atan(x),
        |x| angle(x, ball(1.0)),
        |d| [d.binades(-12, 12)],
        |d| [d.binades(-200, 200)],
        |d| [d.edge(two_to(-7), 129.0)],
        |d| [1.0 / d.edge(two_to(-7), 129.0)],
    );
    check!(
        atan2(y, x),
        |y, x| angle(y, x),
        |d| [d.binades(-4, 4), d.binades(-4, 4)],
        |d| [d.binades(-200, 200), d.binades(-200, 200)],
        |d| {
            let x = d.binades(-4, 4);
            [x * d.edge(two_to(-7), 129.0), x]
        },
    );
    macro_rules! each {
        ($($stage:ident: |$x:ident| $truth:expr;)*) => {$(
            check!(
                $stage($x),
                |$x| $truth,
                |d| [d.between(-1.0, 1.0)],
                |d| [d.edge(two_to(-8), 129.0)],
                |d| [(1.0 - 2.0 * d.edge(two_to(-8), 129.0).powi(2)) * d.sign()],
                |d| [(1.0 - d.binades(-53, -1).abs()) * d.sign()],
            );
        )*};
    }
    each! {
        asin: |x| formulas::asin([x.abs()]).map(|[size]| [signed(size, &x)]);
        acos: |x| formulas::acos([x]);
    }
}

#[test]
fn roots_and_quotients_are_bracketed() {
    check!(
        hypot(x, y),
        |x, y| Some([formulas::magnitude(&[x, y])?]),
        |d| [d.binades(-2, 2), d.binades(-2, 2)],
        |d| [d.binades(-1000, 460), d.binades(-460, 460)],
    );
    check!(
        cbrt(x),
        |x| formulas::cbrt([x.abs()]).map(|[size]| [signed(size, &x)]),
        |d| [d.binades(-200, 200)],
    );
    check!(
        complex_sqrt(x, y),
        |x, y| by_conjugation(formulas::complex_sqrt, x, y),
        |d| [d.binades(-2, 2), d.binades(-2, 2)],
        |d| [d.binades(-600, 460), d.binades(-200, 460)],
    );
    check!(
        complex_divide((a, b), (c, d)),
        |a, b, c, d| Some(formulas::complex_product(
            &[a, b],
            &formulas::complex_reciprocal(&[c, d])?
        )),
        |d| [(); 4].map(|()| d.binades(-2, 2)),
        |d| [(); 4].map(|()| d.binades(-40, 40)),
        |d| {
            let [above, below] = [d.binades(-1000, 1021), d.binades(-210, 210)];
            [above, above, below, below].map(|size| size * d.binades(-2, 2))
        },
        |d| {
            let [re, im] = [(); 2].map(|()| d.binades(-2, 2));
            [d.near(re * 0.3), im * 0.3, re, im]
        },
    );
}

#[test]
fn complex_functions_are_bracketed() {
    check!(
        polar(size, angle),
        |size, angle| formulas::polar([size, angle]),
        |d| [d.binades(-200, 200), d.between(-7.0, 7.0)],
        |d| [d.binades(-2, 2), d.angle_edge()],
    );
    check!(
        complex_exp(x, y),
        |x, y| formulas::complex_exp([x, y]),
        |d| [d.between(-400.0, 400.0), d.binades(-200, 20)],
        |d| [d.edge(LN_2 / 256.0, 4000.0), d.angle_edge()],
        |d| [0.0, d.binades(0, 10).round() * (PI / 256.0)],
    );
    check!(
        complex_ln(x, y),
        |x, y| by_conjugation(formulas::complex_ln, x, y),
        |d| [d.binades(-4, 4), d.binades(-4, 4)],
        |d| {
            let (size, angle) = (d.logarithm_edge().sqrt(), d.between(-PI, PI));
            [size * angle.cos(), size * angle.sin()]
        },
        |d| {
            let (sine, cosine) = d.between(-PI, PI).sin_cos();
            [d.near(cosine), sine]
        },
    );
    check!(
        complex_sin(x, y),
        |x, y| by_conjugation(formulas::complex_sin, x, y),
        |d| [d.binades(-20, 20), d.binades(-20, 8)],
        |d| [d.angle_edge(), d.edge(LN_2 / 256.0, 140_000.0)],
    );
    check!(
        complex_cos(x, y),
        |x, y| by_conjugation(formulas::complex_cos, x, y),
        |d| [d.binades(-20, 20), d.binades(-20, 8)],
        |d| [d.angle_edge(), d.edge(LN_2 / 256.0, 140_000.0)],
    );
}
