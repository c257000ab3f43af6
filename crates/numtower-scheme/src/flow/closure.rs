//! The closure properties of arithmetic: what results can be, given what the operands can be.

use super::fact::Bound;
use super::{Fact, Interval};
use crate::heap::Types;
use crate::primitives::{Comparison, Family, Operation, Rounding};

/// How many bits a fixnum has besides its sign.
const BITS: i64 = crate::heap::layout::FIXNUM_WIDTH as i64 - 1;

/// What any call can return.
pub fn result_of(family: Family, operation: Operation, operands: &[Fact]) -> Fact {
    use Operation::*;
    let all = |types: Types| operands.iter().all(|operand| operand.is(types));
    let any = |types: Types| operands.iter().any(|operand| operand.is(types));
    if operands.is_empty()
        || operands.iter().any(|operand| operand.is_impossible())
        || (family == Family::Exact && !all(Types::EXACT))
    {
        return Fact::ANYTHING;
    }
    let mask = operands
        .iter()
        .find(|operand| operand.is(Types::FIXNUM) && operand.range.low >= 0);
    let is_field = matches!(operation, Add | Subtract | Multiply | Divide | Square);
    let keeps_integers = matches!(
        operation,
        Abs | Min | Max | Quotient(_) | Remainder(_) | Floor | Ceiling | Truncate | Round
    );
    Fact::of_types(match (operation, operands, mask) {
        (Remainder(rounding), [_, divisor], _)
            if all(Types::EXACT_INTEGER) && divisor.is(Types::FIXNUM) && divisor.range.low > 0 =>
        {
            return Fact::fixnum(remainders(rounding, Interval::FIXNUMS, divisor.range));
        }
        (BitAnd, _, Some(mask)) => return Fact::fixnum(Interval::new(0, mask.range.high)),
        (Gcd | Numerator | Denominator | Floor | Ceiling | Truncate | Round, ..)
            if all(Types::EXACT_RATIONAL) =>
        {
            Types::EXACT_INTEGER
        }
        (Divide, ..) if all(Types::EXACT_RATIONAL) => Types::EXACT_RATIONAL,
        _ if (is_field || keeps_integers) && all(Types::EXACT_INTEGER) => Types::EXACT_INTEGER,
        _ if (is_field || keeps_integers) && all(Types::EXACT_RATIONAL) => Types::EXACT_RATIONAL,
        _ if (is_field || keeps_integers) && all(Types::REAL) => {
            if any(Types::FLONUM) {
                Types::FLONUM
            } else {
                Types::REAL
            }
        }
        _ if is_field && any(Types::COMPNUM) => Types::COMPNUM,
        _ if is_field && any(Types::INEXACT) => Types::INEXACT,
        (Abs | RealPart, ..) if all(Types::INEXACT) => Types::FLONUM,
        (ToInexact, ..) if all(Types::REAL) => Types::FLONUM,
        (ToExact, ..) if all(Types::REAL) => Types::EXACT_RATIONAL,
        (Sqrt | Function(_), [first, ..], _) if first.is(Types::INEXACT) => Types::INEXACT,
        _ => Types::ANY,
    })
}

fn remainders(rounding: Rounding, dividend: Interval, divisor: Interval) -> Interval {
    let largest = divisor.high - 1;
    match rounding {
        Rounding::Floor if dividend.low < 0 => Interval::new(0, largest),
        _ => Interval::new(
            dividend.low.clamp(-largest, 0),
            dividend.high.clamp(0, largest),
        ),
    }
}

/// The mathematical range of an operation on fixnums, whose divisor is positive and whose count of
/// bits has one sign and is less than the width.
pub fn range_of(operation: Operation, operands: &[Fact]) -> Option<Interval> {
    use Operation::*;
    let shifted = |a: Interval, count: Interval| {
        a.corners(count, |n, count| {
            if count < 0 {
                n >> -count
            } else {
                n.saturating_mul(1 << count)
            }
        })
    };
    Some(
        match (
            operation,
            operands
                .iter()
                .map(|operand| operand.range)
                .collect::<Vec<_>>()
                .as_slice(),
        ) {
            (Add, &[a, b]) => a.corners(b, i64::saturating_add),
            (Subtract, &[a, b]) => a.corners(b, i64::saturating_sub),
            (Subtract, &[a]) => a.negated(),
            (Multiply, &[a, b]) => a.corners(b, i64::saturating_mul),
            (Square, &[a]) | (Expt, &[a, Interval { low: 2, high: 2 }]) => {
                a.magnitudes().corners(a.magnitudes(), i64::saturating_mul)
            }
            (Abs, &[a]) => a.magnitudes(),
            (Min, &[a, b]) => a.corners(b, i64::min),
            (Max, &[a, b]) => a.corners(b, i64::max),
            (Quotient(Rounding::Floor), &[a, b]) => a.corners(b, i64::div_euclid),
            (Quotient(Rounding::Truncate) | Divide, &[a, b]) => a.corners(b, |a, b| a / b),
            (Remainder(rounding), &[a, b]) => remainders(rounding, a, b),
            (BitAnd, &[a, b]) if a.low >= 0 || b.low >= 0 => Interval::new(
                0,
                [a, b]
                    .iter()
                    .filter(|mask| mask.low >= 0)
                    .map(|mask| mask.high)
                    .min()?,
            ),
            (BitAnd | BitOr | BitXor, &[a, b]) => a.join(b).whole_bits(),
            (BitCount { complements: true }, &[a]) if a.low < 0 => Interval::new(!BITS, BITS),
            (BitCount { .. } | BitLength, &[_]) => Interval::new(0, BITS),
            (FirstBitSet, &[_]) => Interval::new(-1, BITS),
            (BitNot, &[a]) => Interval::new(!a.high, !a.low),
            (Shift | ShiftLeft, &[a, count]) => shifted(a, count),
            (ShiftRight, &[a, count]) => shifted(a, count.negated()),
            _ => return None,
        },
    )
}

/// How the exact result of an operation on fixnums stands to the length of a sequence.
pub fn bound_of(operation: Operation, operands: &[Fact]) -> Option<Bound> {
    let moved = |from: &Fact, by: Interval| {
        let bound = from.bound?;
        Some(Bound {
            offset: bound.offset.checked_add(by.high)?,
            exact: bound.exact && by.only().is_some(),
            ..bound
        })
    };
    let bound = match (operation, operands) {
        (Operation::Add, [a, b]) => moved(a, b.range).or(moved(b, a.range)),
        (Operation::Subtract, [a, b]) => moved(a, b.range.negated()),
        (Operation::Remainder(_), [_, b]) => moved(b, Interval::new(i64::MIN, -1)),
        _ => None,
    };
    bound.filter(|bound| bound.offset.abs() < 1 << 32)
}

/// The answer to a comparison of fixnums, if their ranges settle it.
pub fn answer_of(comparison: Comparison, a: Interval, b: Interval) -> Option<bool> {
    let settled = |always: bool, never: bool| (always || never).then_some(always);
    match comparison {
        Comparison::Equal => settled(a.only().is_some() && a == b, a.meet(b).is_empty()),
        Comparison::Less => settled(a.high < b.low, a.low >= b.high),
        Comparison::LessOrEqual => settled(a.high <= b.low, a.low > b.high),
        Comparison::Greater => answer_of(Comparison::Less, b, a),
        Comparison::GreaterOrEqual => answer_of(Comparison::LessOrEqual, b, a),
    }
}
