//! Constants and tables, which the compiler works out in double-doubles. A test checks each entry
//! against balls.

use std::f64::consts;

use super::double_double::DoubleDouble;
use super::scaling::two_to;

/// Bounds the relative error of an entry, unless its table says otherwise.
pub(super) const TABLE_ERROR: f64 = two_to(-94);

const ZERO: DoubleDouble = DoubleDouble::of(0.0);
const ONE: DoubleDouble = DoubleDouble::of(1.0);

pub(super) const PI: DoubleDouble = DoubleDouble {
    hi: consts::PI,
    lo: 1.2246467991473532e-16,
};
/// What `PI` lacks.
pub(super) const PI_REST: f64 = -2.9947698097183397e-33;
pub(super) const LN_2: DoubleDouble = DoubleDouble {
    hi: consts::LN_2,
    lo: 2.3190468138462996e-17,
};
pub(super) const LN_10: DoubleDouble = DoubleDouble {
    hi: consts::LN_10,
    lo: -2.1707562233822494e-16,
};

/// Nearly the same sum, with a high part that is a multiple of `2^exponent`.
pub(super) const fn on_grid(x: DoubleDouble, exponent: i64) -> DoubleDouble {
    let shifter = 1.5 * two_to(52 + exponent);
    let hi = (x.hi + shifter) - shifter;
    DoubleDouble {
        hi,
        lo: (x.hi - hi) + x.lo,
    }
}

/// Entry `j` is the double nearest to `2^(j/256)`, and the fraction of itself that it lacks.
static POWERS_OF_TWO: [(f64, f64); 256] = {
    let [a, b, c, d] = exponential_series(LN_2.scaled(two_to(-8)));
    let root = a.plus(b.plus(c.plus(d)));
    let (mut table, mut power, mut j) = ([(0.0, 0.0); 256], ONE, 0);
    while j < 256 {
        table[j] = (power.hi, power.lo / power.hi);
        power = power.times(root);
        j += 1;
    }
    table
};

/// The double nearest to `2^(index/256)`, which must be normal, and the fraction that it lacks.
#[inline(always)]
pub(super) fn power_entry(index: i64) -> (f64, f64) {
    let (power, lack) = POWERS_OF_TWO[(index & 255) as usize];
    let bits = power.to_bits().wrapping_add(((index >> 8) << 52) as u64);
    (f64::from_bits(bits), lack)
}

/// The high parts of logarithms are multiples of `2^this`, so that sums of them are exact.
pub(super) const LOGARITHM_GRID: i64 = -42;
/// Bounds the relative error of the logarithm in an entry.
pub(super) const LOGARITHM_ERROR: f64 = two_to(-87);
/// The doubles of one binade, from about the root of a half, fall into 256 cells of this many.
pub(super) const LOGARITHM_CELL: u64 = 1 << 44;
/// The cell that has 1 at its centre.
const CELL_OF_ONE: usize = 150;
/// The bits of the least double in the first cell.
pub(super) const FIRST_CELL: u64 =
    1f64.to_bits() - CELL_OF_ONE as u64 * LOGARITHM_CELL - LOGARITHM_CELL / 2;

/// For each cell a number `c`, and `-ln c`. For any `x` in the cell, `xc - 1` is within ±0.003,
/// and `c` has so few bits that it is a double.
static LOGARITHMS: [(f64, DoubleDouble); 256] = {
    let mut table = [(1.0, ZERO); 256];
    fill_logarithms(&mut table, 1);
    fill_logarithms(&mut table, -1);
    table
};

/// Fills the cells on one side of 1, each from its neighbour.
const fn fill_logarithms(table: &mut [(f64, DoubleDouble); 256], direction: isize) {
    let grid = if direction > 0 { 512.0 } else { 256.0 };
    let (mut last, mut logarithm) = (1.0, ZERO);
    let mut j = CELL_OF_ONE.wrapping_add_signed(direction);
    while j < 256 {
        let centre = f64::from_bits(FIRST_CELL + j as u64 * LOGARITHM_CELL + LOGARITHM_CELL / 2);
        // Rounding a near tie down gives 1 to the cell below that of 1, where much would cancel.
        let c = (grid / centre + 0.49) as u64 as f64 / grid;
        let ratio = DoubleDouble::of(last - c).over(DoubleDouble::of(last + c));
        (last, logarithm) = (c, logarithm.plus(odd_series(ratio, 1.0).scaled(2.0)));
        table[j] = (c, on_grid(logarithm, LOGARITHM_GRID));
        j = j.wrapping_add_signed(direction);
    }
}

/// For a positive normal `x`: the `k` that brings `x / 2^k` into a cell, that quotient, and the
/// cell's entry.
#[inline(always)]
pub(super) fn logarithm_entry(x: f64) -> (i64, f64, (f64, DoubleDouble)) {
    let offset = x.to_bits().wrapping_sub(FIRST_CELL);
    let binades = offset as i64 >> 52;
    let near_one = f64::from_bits(x.to_bits().wrapping_sub((binades << 52) as u64));
    let cell = (offset / LOGARITHM_CELL % 256) as usize;
    (binades, near_one, LOGARITHMS[cell])
}

/// Entry `j` is `sin(j pi/256)`, for a whole turn.
static SINES: [DoubleDouble; 512] = {
    let [a, b, c, d] = exponential_series(PI.scaled(two_to(-8)));
    let (step_sine, step_cosine) = (b.plus(d.negated()), a.plus(c.negated()));
    let (mut table, mut sine, mut cosine, mut j) = ([ZERO; 512], ZERO, ONE, 0);
    while j <= 64 {
        (table[j], table[256 - j]) = (sine, sine);
        (table[128 - j], table[128 + j]) = (cosine, cosine);
        (sine, cosine) = (
            sine.times(step_cosine).plus(cosine.times(step_sine)),
            cosine
                .times(step_cosine)
                .plus(sine.times(step_sine).negated()),
        );
        j += 1;
    }
    j = 257;
    while j < 512 {
        table[j] = table[j - 256].negated();
        j += 1;
    }
    table
};

/// The sine and cosine of `index * pi/256`.
#[inline(always)]
pub(super) fn sine_entry(index: i64) -> (DoubleDouble, DoubleDouble) {
    (
        SINES[(index & 511) as usize],
        SINES[((index + 128) & 511) as usize],
    )
}

/// The Taylor series of a function about one point, to the seventh power.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub value: DoubleDouble,
    pub slope: DoubleDouble,
    /// The other coefficients, each rounded to a double.
    pub rest: [f64; 6],
}

impl Expansion {
    const BLANK: Self = Self {
        value: ZERO,
        slope: ZERO,
        rest: [0.0; 6],
    };

    /// The series about `x` of a function whose slope is a multiple of `(1 + sign x^2)^-power`.
    const fn new(x: f64, value: DoubleDouble, slope: DoubleDouble, sign: f64, power: f64) -> Self {
        // Such a slope `s` has `(1 + sign x^2) s' = -2 power sign x s`, which gives a recurrence
        // for its own coefficients.
        let (mut before, mut last, mut rest, mut n) = (ZERO, slope, [0.0; 6], 0);
        while n < 6 {
            let k = n as f64;
            let from_last = last.times(DoubleDouble::of(2.0 * x * (k + power)));
            let from_before = before.times(DoubleDouble::of(k - 1.0 + 2.0 * power));
            let divisor = DoubleDouble::of(-(sign + x * x) * (k + 1.0));
            (before, last) = (last, from_last.plus(from_before).over(divisor));
            rest[n] = last.over(DoubleDouble::of(k + 2.0)).hi;
            n += 1;
        }
        Self { value, slope, rest }
    }
}

/// Entry `j` is the arctangent's series about `j/128`.
pub(super) static ARCTANGENTS: [Expansion; 129] = {
    let (mut table, mut angle, mut j) = ([Expansion::BLANK; 129], ZERO, 0);
    while j <= 128 {
        let (x, step) = (j as f64 / 128.0, 1.0 / 128.0);
        let slope = ONE.over(DoubleDouble::of(1.0 + x * x));
        table[j] = Expansion::new(x, angle, slope, 1.0, 1.0);
        // The tangent of the angle from this entry to the next.
        let tangent = DoubleDouble::of(step).over(DoubleDouble::of(1.0 + x * (x + step)));
        angle = angle.plus(odd_series(tangent, -1.0));
        j += 1;
    }
    table
};

/// Entry `j` is the arcsine's series about `j/256`.
pub(super) static ARCSINES: [Expansion; 129] = {
    let (mut table, mut angle, mut cosine, mut j) = ([Expansion::BLANK; 129], ZERO, ONE, 0);
    while j <= 128 {
        let (x, step) = (j as f64 / 256.0, 1.0 / 256.0);
        table[j] = Expansion::new(x, angle, ONE.over(cosine), -1.0, 0.5);
        let next_cosine = root_near_one(1.0 - (x + step) * (x + step));
        // The tangent of half the angle from this entry to the next.
        let tangent = DoubleDouble::of(step).over(cosine.plus(next_cosine));
        angle = angle.plus(odd_series(tangent, -1.0).scaled(2.0));
        cosine = next_cosine;
        j += 1;
    }
    table
};

/// The square root of a number from a half to 1, by Newton's method.
const fn root_near_one(x: f64) -> DoubleDouble {
    let (mut root, mut steps) = (1.0, 0);
    while steps < 6 {
        root = (root + x / root) / 2.0;
        steps += 1;
    }
    let root = DoubleDouble::of(root);
    root.plus(DoubleDouble::of(x).over(root)).scaled(0.5)
}

/// The series of `e^x` for an `x` below 2^-6, summed apart by the powers' remainders modulo 4.
const fn exponential_series(x: DoubleDouble) -> [DoubleDouble; 4] {
    let (mut sums, mut term, mut n) = ([ZERO; 4], ONE, 0);
    while n < 16 {
        sums[n % 4] = sums[n % 4].plus(term);
        n += 1;
        term = term.times(x).over(DoubleDouble::of(n as f64));
    }
    sums
}

/// `atanh x` if `sign` is 1, or `atan x` if it is -1, for an `x` up to 2^-7.
const fn odd_series(x: DoubleDouble, sign: f64) -> DoubleDouble {
    const THIRD: DoubleDouble = ONE.over(DoubleDouble::of(3.0));
    const FIFTH: DoubleDouble = ONE.over(DoubleDouble::of(5.0));
    let ratio = x.times(x).scaled(sign);
    let z = ratio.hi;
    let tail = z * (1. / 7. + z * (1. / 9. + z * (1. / 11. + z / 13.)));
    let inner = THIRD.plus(ratio.times(FIFTH.plus(DoubleDouble::of(tail))));
    x.plus(x.times(ratio).times(inner))
}
