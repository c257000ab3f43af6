//! Constants and tables for the double-double kernels, each entry within `TABLE_ERROR` of its
//! size. A table takes some microseconds to fill, on its first use.

use std::array::from_fn;
use std::sync::LazyLock;

use super::pi::scaled_pi;
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;
use crate::integer::Integer;
use crate::limits::uninterrupted;

pub(super) const TABLE_ERROR: f64 = two_to(-94);

pub(super) const PI: DoubleDouble = DoubleDouble {
    hi: std::f64::consts::PI,
    lo: 1.2246467991473532e-16,
};
/// What `PI` lacks.
pub(super) const PI_REST: f64 = -2.9947698097183397e-33;
pub(super) const LN_2: DoubleDouble = DoubleDouble {
    hi: std::f64::consts::LN_2,
    lo: 2.3190468138462996e-17,
};

/// Entry `j` is `2^(j/128)`.
pub(super) static POWERS_OF_TWO: LazyLock<[DoubleDouble; 128]> = LazyLock::new(|| {
    let mut root = DoubleDouble::from(2.0);
    let roots: [_; 7] = from_fn(|_| {
        root = root.sqrt();
        root
    });
    from_fn(|j| {
        let factors = (0..7).filter(|bit| j & (64 >> bit) != 0);
        factors.fold(1.0.into(), |product, bit| roots[bit].times(product))
    })
});

/// The index, in 256ths, of the first entry of `LOGARITHMS`: just under the root of a half.
pub(super) const FIRST_LOGARITHM: usize = 181;

/// Entry `j - FIRST_LOGARITHM` is the number `c` of 24 bits nearest to `256/j`, and `-ln c`.
pub(super) static LOGARITHMS: LazyLock<[(f64, DoubleDouble); 182]> = LazyLock::new(|| {
    from_fn(|index| {
        let c = f64::from(256.0 / (index + FIRST_LOGARITHM) as f32);
        let ratio = DoubleDouble::sum(1.0, -c).over(DoubleDouble::sum(1.0, c));
        (c, odd_series(ratio, 1.0, 21).scaled(2.0))
    })
});

/// Entry `j` is `sin(j pi/256)`, for a whole turn.
static SINES: LazyLock<[DoubleDouble; 512]> = LazyLock::new(|| {
    let quarter: [_; 129] = from_fn(|j| {
        let angle = PI.times((j as f64 / 256.0).into());
        let minus_square = angle.times(angle).scaled(-1.0);
        let nest = |inner: DoubleDouble, k: u32| {
            let ratio = minus_square.over(f64::from(2 * k * (2 * k + 1)).into());
            inner.times(ratio).plus(1.0.into())
        };
        (1..=17).rev().fold(1.0.into(), nest).times(angle)
    });
    from_fn(|j| quarter[(j % 256).min(256 - j % 256)].scaled(if j > 256 { -1.0 } else { 1.0 }))
});

/// The sine and cosine of `index * pi/256`.
#[inline(always)]
pub(super) fn sine_entry(index: i64) -> (DoubleDouble, DoubleDouble) {
    let sines = &*SINES;
    (
        sines[(index & 511) as usize],
        sines[((index + 128) & 511) as usize],
    )
}

/// Entry `j` is `atan(j/128)`.
pub(super) static ARCTANGENTS: LazyLock<[DoubleDouble; 129]> = LazyLock::new(|| {
    let mut next = DoubleDouble::from(0.0);
    from_fn(|j| {
        // The tangent of the angle from this entry to the next.
        let step = DoubleDouble::from(128.0).over(((128 * 128 + j * (j + 1)) as f64).into());
        let entry = next;
        next = entry.plus(odd_series(step, -1.0, 8));
        entry
    })
});

/// The bits after the point in `INVERSE_TURN`: 192 more than the greatest double has before it.
pub(super) const INVERSE_TURN_BITS: i64 = 1024 + 192;

/// `2^INVERSE_TURN_BITS / (2 pi)`.
pub(super) static INVERSE_TURN: LazyLock<Integer> = LazyLock::new(|| {
    let bits = INVERSE_TURN_BITS as u64;
    uninterrupted(|| {
        (&Integer::ONE << (2 * bits + 63))
            .div_rem(&scaled_pi(bits + 64))
            .0
    })
});

/// The first terms of `atanh x` if `sign` is 1, or of `atan x` if it is -1.
fn odd_series(x: DoubleDouble, sign: f64, terms: u32) -> DoubleDouble {
    let ratio = x.times(x).scaled(sign);
    let nest = |inner: DoubleDouble, k: u32| {
        inner
            .times(ratio)
            .plus(DoubleDouble::from(1.0).over(f64::from(2 * k + 1).into()))
    };
    (0..terms).rev().fold(0.0.into(), nest).times(x)
}
