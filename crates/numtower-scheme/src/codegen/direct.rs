//! Exact arithmetic that optimised code calls directly, with no table between.
//!
//! Each function takes any values. It answers for fixnums and the bignums and ratnums that are inline,
//! and declines whatever else, every error included, which the row's implementation then sees to.

use std::cmp::Ordering;

use numtower::borrowed::{self, Fraction, Signed};

use crate::heap::Value;
use crate::heap::layout::MOST_INLINE_LIMBS;
use crate::machine::Vm;
use crate::primitives::{Comparison, Family, Operation, Rounding};

pub const DECLINED: Value = Value::UNDEFINED;

/// One of fewer operands ignores the others.
pub type Direct = extern "C" fn(&mut Vm, Value, Value) -> Value;

macro_rules! direct {
    (|$vm:pat_param, $a:pat_param, $b:pat_param| $body:expr) => {{
        extern "C" fn direct(vm: &mut Vm, a: Value, b: Value) -> Value {
            #[inline(always)]
            fn work($vm: &mut Vm, $a: Value, $b: Value) -> Option<Value> {
                $body
            }
            vm.guarded(|vm| Ok(work(vm, a, b)))
                .ok()
                .flatten()
                .unwrap_or($crate::codegen::direct::DECLINED)
        }
        direct
    }};
}
pub(super) use direct;

/// The function for `operation` on `count` operands, if there is one.
pub fn function(family: Family, operation: Operation, count: usize) -> Option<Direct> {
    use Comparison::*;
    use Operation::*;
    const ZERO: Value = Value::count(0);
    if !matches!(family, Family::Generic | Family::Unmixed | Family::Exact) {
        return None;
    }
    Some(match (operation, count) {
        (Add, 2) => direct!(|vm, a, b| sum(vm, a, b, false)),
        (Subtract, 2) => direct!(|vm, a, b| sum(vm, a, b, true)),
        (Subtract, 1) => direct!(|vm, a, _| sum(vm, ZERO, a, true)),
        (Multiply, 2) => direct!(|vm, a, b| product(vm, a, b)),
        (Square, 1) => direct!(|vm, a, _| product(vm, a, a)),
        (Expt, 2) => direct!(|vm, a, b| power(vm, a, b.as_index()?)),
        (Divide, 2) => direct!(|vm, a, b| ratio(vm, a, b)),
        (Divide, 1) => direct!(|vm, a, _| ratio(vm, Value::count(1), a)),
        (Abs, 1) => direct!(|vm, a, _| if order(a, ZERO)?.is_lt() {
            sum(vm, ZERO, a, true)
        } else {
            Some(a)
        }),
        (Min, 2) => direct!(|_, a, b| Some(if order(a, b)?.is_le() { a } else { b })),
        (Max, 2) => direct!(|_, a, b| Some(if order(a, b)?.is_ge() { a } else { b })),
        (Compare(Equal), 2) => direct!(|_, a, b| Some(order(a, b)?.is_eq().into())),
        (Compare(Less), 2) => direct!(|_, a, b| Some(order(a, b)?.is_lt().into())),
        (Compare(LessOrEqual), 2) => direct!(|_, a, b| Some(order(a, b)?.is_le().into())),
        (Compare(Greater), 2) => direct!(|_, a, b| Some(order(a, b)?.is_gt().into())),
        (Compare(GreaterOrEqual), 2) => direct!(|_, a, b| Some(order(a, b)?.is_ge().into())),
        (CompareWithZero(Equal), 1) => direct!(|_, a, _| Some(order(a, ZERO)?.is_eq().into())),
        (CompareWithZero(Less), 1) => direct!(|_, a, _| Some(order(a, ZERO)?.is_lt().into())),
        (CompareWithZero(Greater), 1) => direct!(|_, a, _| Some(order(a, ZERO)?.is_gt().into())),
        (IsOdd, 1) => direct!(|_, a, _| Some(is_odd(a)?.into())),
        (IsEven, 1) => direct!(|_, a, _| Some((!is_odd(a)?).into())),
        (Quotient(Rounding::Floor), 2) => direct!(|vm, a, b| quotient(vm, a, b, true)),
        (Quotient(Rounding::Truncate), 2) => direct!(|vm, a, b| quotient(vm, a, b, false)),
        (Remainder(Rounding::Floor), 2) => direct!(|vm, a, b| remainder(vm, a, b, true)),
        (Remainder(Rounding::Truncate), 2) => direct!(|vm, a, b| remainder(vm, a, b, false)),
        (BitAnd, 2) => direct!(|vm, a, b| bit_by_bit(vm, a, b, |a, b| a & b)),
        (BitOr, 2) => direct!(|vm, a, b| bit_by_bit(vm, a, b, |a, b| a | b)),
        (BitXor, 2) => direct!(|vm, a, b| bit_by_bit(vm, a, b, |a, b| a ^ b)),
        (BitNot, 1) => direct!(|vm, a, _| bit_by_bit(vm, a, ZERO, |a, b| !(a ^ b))),
        (Shift, 2) => direct!(|vm, a, b| shifted(vm, a, b.as_fixnum()?)),
        (ShiftLeft, 2) => direct!(|vm, a, b| shifted(vm, a, b.as_index()? as i64)),
        (ShiftRight, 2) => direct!(|vm, a, b| shifted(vm, a, -(b.as_index()? as i64))),
        (Gcd, 2) => direct!(|vm, a, b| Some(
            vm.heap
                .integer(borrowed::gcd(a.as_fixnum()?, b.as_fixnum()?) as i64)
        )),
        (Numerator, 1) => direct!(|vm, a, _| whole(vm, a, |n, _| n)),
        (Denominator, 1) => direct!(|vm, a, _| whole(vm, a, |_, d| d)),
        (Floor, 1) => direct!(|vm, a, _| whole(vm, a, i64::div_euclid)),
        (Ceiling, 1) => direct!(|vm, a, _| whole(vm, a, |n, d| -(-n).div_euclid(d))),
        (Truncate, 1) => direct!(|vm, a, _| whole(vm, a, |n, d| n / d)),
        _ => return None,
    })
}

/// The integer that `compute` makes in `room` limbs, if any of that size is inline and within the limit.
#[inline(always)]
fn integer(vm: &mut Vm, room: usize, compute: impl FnOnce(&mut [u64]) -> Signed) -> Option<Value> {
    let fits =
        room <= MOST_INLINE_LIMBS && room as u64 * u64::from(u64::BITS) <= vm.options.max_bits;
    if fits {
        Some(vm.heap.computed_integer(room, compute))
    } else {
        None
    }
}

#[inline(always)]
fn fractions(
    vm: &mut Vm,
    a: Value,
    b: Value,
    operation: impl FnOnce(Fraction, Fraction) -> Option<Fraction>,
) -> Option<Value> {
    Some(
        vm.heap
            .fraction(operation(a.as_fraction()?, b.as_fraction()?)?),
    )
}

#[inline(always)]
fn sum(vm: &mut Vm, a: Value, b: Value, subtract: bool) -> Option<Value> {
    match (a.as_signed(&mut 0), b.as_signed(&mut 0)) {
        (Some(a), Some(b)) => integer(vm, a.limbs.len().max(b.limbs.len()) + 1, |out| {
            a.sum(b, subtract, out)
        }),
        _ => fractions(vm, a, b, |a, b| a.sum(b, subtract)),
    }
}

#[inline(always)]
fn product(vm: &mut Vm, a: Value, b: Value) -> Option<Value> {
    match (a.as_signed(&mut 0), b.as_signed(&mut 0)) {
        (Some(a), Some(b)) => integer(vm, a.limbs.len() + b.limbs.len(), |out| a.product(b, out)),
        _ => fractions(vm, a, b, Fraction::product),
    }
}

#[inline(always)]
fn bit_by_bit(
    vm: &mut Vm,
    a: Value,
    b: Value,
    operation: impl Fn(u64, u64) -> u64,
) -> Option<Value> {
    let [a_limb, b_limb] = &mut [0; 2];
    let (a, b) = (a.as_signed(a_limb)?, b.as_signed(b_limb)?);
    integer(vm, a.limbs.len().max(b.limbs.len()) + 1, |out| {
        a.combine(b, operation, out)
    })
}

fn shifted(vm: &mut Vm, a: Value, count: i64) -> Option<Value> {
    let limb = &mut 0;
    let a = a.as_signed(limb)?;
    integer(vm, a.shifted_length(count), |out| a.shift(count, out))
}

fn power(vm: &mut Vm, base: Value, exponent: usize) -> Option<Value> {
    match base.as_fixnum().zip(u32::try_from(exponent).ok()) {
        Some((base, exponent)) if let Some(power) = base.checked_pow(exponent) => {
            Some(vm.heap.integer(power))
        }
        _ => (exponent == 2).then(|| product(vm, base, base))?,
    }
}

#[inline(always)]
fn ratio(vm: &mut Vm, a: Value, b: Value) -> Option<Value> {
    fractions(vm, a, b, Fraction::quotient)
}

#[inline(always)]
fn order(a: Value, b: Value) -> Option<Ordering> {
    match (a.as_signed(&mut 0), b.as_signed(&mut 0)) {
        (Some(a), Some(b)) => Some(a.compare(b)),
        _ => Some(a.as_fraction()?.compare(b.as_fraction()?)),
    }
}

#[inline(always)]
fn is_odd(a: Value) -> Option<bool> {
    Some(
        a.as_signed(&mut 0)?
            .limbs
            .first()
            .is_some_and(|low| low & 1 == 1),
    )
}

/// The integer that `part` makes of a fraction's numerator and denominator.
#[inline(always)]
fn whole(vm: &mut Vm, a: Value, part: impl FnOnce(i64, i64) -> i64) -> Option<Value> {
    a.as_fraction()
        .map(|a| vm.heap.integer(part(a.numerator, a.denominator)))
}

/// What `finish` makes of the truncated quotient, the remainder and the divisor, which must be positive.
#[inline(always)]
fn divided(
    a: Value,
    b: Value,
    finish: impl FnOnce(Signed, Signed, Signed) -> Option<Value>,
) -> Option<Value> {
    const FEW_LIMBS: usize = 8;
    let [a_limb, b_limb] = &mut [0; 2];
    let (dividend, divisor) = (
        a.as_signed(a_limb)?,
        b.as_signed(b_limb)
            .filter(|b| !b.negative && !b.limbs.is_empty())?,
    );
    // Clearing the most space that could be needed would cost more than a short division does.
    let (mut little, mut much);
    let [quotient, remainder]: [&mut [u64]; 2] = if dividend.limbs.len() <= FEW_LIMBS {
        little = [[0; FEW_LIMBS]; 2];
        little.each_mut().map(|space| &mut space[..])
    } else {
        much = [[0; MOST_INLINE_LIMBS]; 2];
        much.each_mut().map(|space| &mut space[..])
    };
    let (quotient, remainder) = dividend.div_rem(divisor, quotient, remainder);
    finish(quotient, remainder, divisor)
}

#[inline(always)]
fn quotient(vm: &mut Vm, a: Value, b: Value, floors: bool) -> Option<Value> {
    divided(a, b, |quotient, remainder, _| {
        match floors && remainder.negative {
            true => integer(vm, quotient.limbs.len().max(1) + 1, |out| {
                quotient.sum(Signed::of_word(1, &mut 0), true, out)
            }),
            false => Some(vm.heap.signed(quotient)),
        }
    })
}

#[inline(always)]
fn remainder(vm: &mut Vm, a: Value, b: Value, floors: bool) -> Option<Value> {
    divided(a, b, |_, remainder, divisor| {
        match floors && remainder.negative {
            true => integer(vm, divisor.limbs.len() + 1, |out| {
                remainder.sum(divisor, false, out)
            }),
            false => Some(vm.heap.signed(remainder)),
        }
    })
}
