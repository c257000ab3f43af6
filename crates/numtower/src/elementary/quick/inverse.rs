//! The inverse circular functions, from tables of Taylor series. Each is within 2^-62 of its size.

use super::arithmetic::{Arithmetic, Bracket, is_ordinary, is_within, sorted};
use crate::elementary::double_double::DoubleDouble;
use crate::elementary::scaling::two_to;
use crate::elementary::tables::{ARCSINES, ARCTANGENTS, Expansion, PI};

/// The arctangent's series stops 2^-62.9 of the result short at worst. Its quadratic and cubic
/// terms come to 2^-14.7, and slip by 10U on their way to a bracket. The arcsine's steps are half
/// as long, so its error is under an eighth of that, and may be doubled by cancellation.
const ERROR: f64 = two_to(-62);

/// A function's value at a point, and its slope there to 15 bits.
struct Tangent {
    value: DoubleDouble,
    slope: f64,
}

impl Tangent {
    /// At an `x` that is not negative, from a table with `density` entries to the unit.
    #[inline(always)]
    fn at<A: Arithmetic>(x: f64, table: &[Expansion; 129], density: f64) -> Option<Self> {
        // Leaning toward the lower entry keeps the value above half of the entry's.
        let (count, index) = A::nearest_integer(x, density * (1.0 - two_to(-14)));
        let entry = table.get(index as usize)?;
        let h = A::mul_add(count, -1.0 / density, x);
        let mut value = A::product_plus(entry.slope.hi, h, entry.value.hi);
        let lows = A::mul_add(entry.slope.lo, h, entry.value.lo) + value.lo;
        value.lo = A::mul_add(h * h, A::polynomial(h, &entry.rest), lows);
        let slope = A::mul_add(entry.rest[0], h + h, entry.slope.hi);
        Some(Self { value, slope })
    }

    /// The value a few ulp further on.
    #[inline(always)]
    fn moved<A: Arithmetic>(self, step: f64) -> DoubleDouble {
        let lo = A::mul_add(self.slope, step, self.value.lo);
        DoubleDouble { lo, ..self.value }
    }
}

#[inline(always)]
fn bracket(angle: DoubleDouble) -> Bracket {
    Bracket::around(angle, angle.hi * ERROR)
}

/// `start + factor * angle`, where `start` is zero or the larger, and `factor` is ±1 or ±2.
#[inline(always)]
fn turned<A: Arithmetic>(start: DoubleDouble, factor: f64, angle: DoubleDouble) -> Bracket {
    let hi = A::mul_add(factor, angle.hi, start.hi);
    let lo = A::mul_add(factor, angle.hi, start.hi - hi) + A::mul_add(factor, angle.lo, start.lo);
    bracket(DoubleDouble { hi, lo })
}

#[inline(always)]
fn arctangent<A: Arithmetic>(x: f64) -> Option<Tangent> {
    Tangent::at::<A>(x, &ARCTANGENTS, 128.0)
}

#[inline(always)]
fn arcsine<A: Arithmetic>(x: f64) -> Option<Tangent> {
    Tangent::at::<A>(x, &ARCSINES, 256.0)
}

#[inline(always)]
pub(in crate::elementary) fn atan<A: Arithmetic>(x: f64) -> Option<Bracket> {
    let (size, sign) = (x.abs(), 1f64.copysign(x));
    if is_within(size, -200, 0) {
        return Some(bracket(arctangent::<A>(size)?.value.scaled(sign)));
    }
    is_ordinary(size).then_some(())?;
    let inverse = 1.0 / size;
    let angle = arctangent::<A>(inverse)?.moved::<A>(A::residual(1.0, inverse, size) * inverse);
    Some(turned::<A>(PI.scaled(0.5).scaled(sign), -sign, angle))
}

#[inline(always)]
pub(in crate::elementary) fn atan2<A: Arithmetic>(y: f64, x: f64) -> Option<Bracket> {
    /// The nearest axis and the direction from it, looked up because a branch is as good as random.
    static OCTANTS: [(DoubleDouble, f64); 8] = [
        (PI.scaled(0.0), 1.0),
        (PI.scaled(0.5), -1.0),
        (PI, -1.0),
        (PI.scaled(0.5), 1.0),
        (PI.scaled(0.0), -1.0),
        (PI.scaled(-0.5), 1.0),
        (PI.negated(), 1.0),
        (PI.scaled(-0.5), -1.0),
    ];
    let (rise, run) = (y.abs(), x.abs());
    (is_ordinary(rise) && is_ordinary(run)).then_some(())?;
    let (small, large) = sorted(rise, run);
    let ratio = small / large;
    let angle = arctangent::<A>(ratio)?.moved::<A>(A::residual(small, ratio, large) / large);
    let quadrant = 2 * usize::from(y.is_sign_negative()) + usize::from(x.is_sign_negative());
    let (axis, direction) = OCTANTS[2 * quadrant + usize::from(rise > run)];
    Some(turned::<A>(axis, direction, angle))
}

/// Half the arccosine of a number above a half. It is NaN from 1 on.
#[inline(always)]
fn half_arccosine<A: Arithmetic>(x: f64) -> Option<DoubleDouble> {
    let sine = A::root(DoubleDouble::of(A::mul_add(x, -0.5, 0.5)));
    Some(arcsine::<A>(sine.hi)?.moved::<A>(sine.lo))
}

#[inline(always)]
pub(in crate::elementary) fn asin<A: Arithmetic>(x: f64) -> Option<Bracket> {
    let (size, sign) = (x.abs(), 1f64.copysign(x));
    if size > 0.5 {
        let angle = half_arccosine::<A>(size)?;
        return Some(turned::<A>(PI.scaled(0.5).scaled(sign), -2.0 * sign, angle));
    }
    is_ordinary(size).then_some(())?;
    Some(bracket(arcsine::<A>(size)?.value.scaled(sign)))
}

#[inline(always)]
pub(in crate::elementary) fn acos<A: Arithmetic>(x: f64) -> Option<Bracket> {
    let (size, sign) = (x.abs(), 1f64.copysign(x));
    if size > 0.5 {
        let start = PI.scaled(A::mul_add(sign, -0.5, 0.5));
        return Some(turned::<A>(start, 2.0 * sign, half_arccosine::<A>(size)?));
    }
    let angle = arcsine::<A>(size)?.value;
    Some(turned::<A>(PI.scaled(0.5), -sign, angle))
}
