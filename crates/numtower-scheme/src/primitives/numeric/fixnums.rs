//! The `fx` operations: SRFI 77's, which wrap around, and R6RS's, which raise on overflow.

use numtower::Division::{Centered, Draft, Euclidean, Floor, Truncate};
use numtower::{Error, FixnumWidth, Number};

use super::answer::{Answer, Outcome, answer};
use super::sets::TWO_VALUES;
use super::table::rows;
use crate::heap::{Types, Value};
use crate::machine::Vm;
use crate::primitives::Comparison::*;
use crate::primitives::Operation::{self, *};
use crate::primitives::domains::ANY;
use crate::primitives::{Domain, Family, Intrinsic, Libraries, Primitive, Rounding};

pub const FX: Domain = Domain::new("fx", "a fixnum", Types::FIXNUM).only(is_fixnum);
const FIXNUM: Types = Types::FIXNUM;
const DRAFT: Libraries = Libraries::FIXNUMS;
const R6RS: Libraries = Libraries::RNRS_FIXNUMS;
const BOTH: Libraries = DRAFT.and(R6RS);

/// The fixnums that programs see, which can be fewer than the machine's.
#[inline]
pub fn width(vm: &Vm) -> FixnumWidth {
    FixnumWidth::new(vm.options.fixnum_width).unwrap_or_default()
}

fn is_fixnum(vm: &Vm, value: Value) -> bool {
    value.as_fixnum().is_some_and(|n| width(vm).contains(n))
}

/// In unsafe mode an argument can be anything, and then any answer will do.
#[inline]
fn word(argument: Value) -> i64 {
    argument.as_fixnum().unwrap_or_default()
}

const fn wrapping(operation: Operation) -> Intrinsic {
    Intrinsic::Numeric(Family::WrappingFixnum, operation)
}

pub const fn checked(operation: Operation) -> Intrinsic {
    Intrinsic::Numeric(Family::CheckedFixnum, operation)
}

#[inline]
pub fn apply<const N: usize, T: Answer>(
    vm: &mut Vm,
    arguments: &[Value],
    operation: impl FnOnce(FixnumWidth, [i64; N]) -> Result<T, Error>,
) -> Outcome {
    let words = std::array::from_fn(|index| word(arguments[index]));
    let result = operation(width(vm), words);
    answer(vm, arguments, result)
}

fn test(arguments: &[Value], holds: fn(i64) -> bool) -> Outcome {
    Ok(holds(word(arguments[0])).into())
}

#[inline]
fn chain(arguments: &[Value], related: impl Fn(&i64, &i64) -> bool) -> Outcome {
    Ok(arguments
        .iter()
        .copied()
        .map(word)
        .is_sorted_by(related)
        .into())
}

#[inline]
fn fold(arguments: &[Value], identity: i64, operation: impl Fn(i64, i64) -> i64) -> Outcome {
    let words = arguments.iter().copied().map(word);
    Ok(Value::wrapping_fixnum(words.fold(identity, operation)))
}

/// The operands of a subtraction, of which a negation leaves out the first.
#[inline]
fn difference(
    vm: &mut Vm,
    arguments: &[Value],
    subtract: impl FnOnce(FixnumWidth, i64, i64) -> Result<i64, Error>,
) -> Outcome {
    match arguments {
        [_] => apply(vm, arguments, |width, [a]| subtract(width, 0, a)),
        _ => apply(vm, arguments, |width, [a, b]| subtract(width, a, b)),
    }
}

/// Rows that are no operations on fixnums, so that unsafe mode has nothing to drop.
pub static RANGE_ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: false;
    /// Whether the object is an exact integer in the fixnum range.
    ("fixnum?" ANY) -> Types::BOOLEAN, BOTH, Intrinsic::Is(FIXNUM)
        => |vm, args| Ok(is_fixnum(vm, args[0]).into());
    /// The least fixnum.
    ("least-fixnum") -> FIXNUM, BOTH => |vm, _| Ok(Value::wrapping_fixnum(width(vm).least()));
    /// The greatest fixnum.
    ("greatest-fixnum") -> FIXNUM, BOTH => |vm, _| Ok(Value::wrapping_fixnum(width(vm).greatest()));
    /// The number of bits in a fixnum, with its sign.
    ("fixnum-width") -> FIXNUM, BOTH => |vm, _| Ok(Value::wrapping_fixnum(width(vm).bits().into()));
};

pub static SHARED_ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: true;
    /// Whether the fixnum is zero.
    ("fxzero?" FX) -> Types::BOOLEAN, BOTH, wrapping(CompareWithZero(Equal))
        => |_, args| test(args, |n| n == 0);
    /// Whether the fixnum is greater than zero.
    ("fxpositive?" FX) -> Types::BOOLEAN, BOTH, wrapping(CompareWithZero(Greater))
        => |_, args| test(args, i64::is_positive);
    /// Whether the fixnum is less than zero.
    ("fxnegative?" FX) -> Types::BOOLEAN, BOTH, wrapping(CompareWithZero(Less))
        => |_, args| test(args, i64::is_negative);
    /// Whether the fixnum is odd.
    ("fxodd?" FX) -> Types::BOOLEAN, BOTH, wrapping(IsOdd) => |_, args| test(args, |n| n & 1 == 1);
    /// Whether the fixnum is even.
    ("fxeven?" FX) -> Types::BOOLEAN, BOTH, wrapping(IsEven) => |_, args| test(args, |n| n & 1 == 0);
    /// The greatest of the fixnums.
    ("fxmax" FX . FX) -> FIXNUM, BOTH, wrapping(Max) => |_, args| fold(args, i64::MIN, i64::max);
    /// The least of the fixnums.
    ("fxmin" FX . FX) -> FIXNUM, BOTH, wrapping(Min) => |_, args| fold(args, i64::MAX, i64::min);
    /// The flonum nearest to the fixnum.
    ("fixnum->flonum" FX) -> Types::FLONUM,
        DRAFT.and(Libraries::FLONUMS).and(Libraries::RNRS_FLONUMS), wrapping(ToInexact)
        => |vm, args| apply(vm, args, |_, [n]| Ok(n as f64));
};

/// The operations on which SRFI 77 and R6RS agree in all but name.
macro_rules! renamed {
    (
        $library:ident: $equal:literal $less:literal $greater:literal $at_most:literal
        $at_least:literal $not:literal $and:literal $or:literal $xor:literal
    ) => { rows! {
        prefix: "fx", unchecked: true;
        /// Whether all the fixnums are equal.
        ($equal FX FX . FX) -> Types::BOOLEAN, $library, wrapping(Compare(Equal))
            => |_, args| chain(args, i64::eq);
        /// Whether each fixnum is less than the next.
        ($less FX FX . FX) -> Types::BOOLEAN, $library, wrapping(Compare(Less))
            => |_, args| chain(args, i64::lt);
        /// Whether each fixnum is greater than the next.
        ($greater FX FX . FX) -> Types::BOOLEAN, $library, wrapping(Compare(Greater))
            => |_, args| chain(args, i64::gt);
        /// Whether each fixnum is less than or equal to the next.
        ($at_most FX FX . FX) -> Types::BOOLEAN, $library, wrapping(Compare(LessOrEqual))
            => |_, args| chain(args, i64::le);
        /// Whether each fixnum is greater than or equal to the next.
        ($at_least FX FX . FX) -> Types::BOOLEAN, $library, wrapping(Compare(GreaterOrEqual))
            => |_, args| chain(args, i64::ge);
        /// The fixnum with every bit inverted.
        ($not FX) -> FIXNUM, $library, wrapping(BitNot)
            => |vm, args| apply(vm, args, |_, [n]| Ok(!n));
        /// The bits that are set in all of the fixnums.
        ($and . FX) -> FIXNUM, $library, wrapping(BitAnd) => |_, args| fold(args, -1, |a, b| a & b);
        /// The bits that are set in any of the fixnums.
        ($or . FX) -> FIXNUM, $library, wrapping(BitOr) => |_, args| fold(args, 0, |a, b| a | b);
        /// The bits that are set in an odd number of the fixnums.
        ($xor . FX) -> FIXNUM, $library, wrapping(BitXor) => |_, args| fold(args, 0, |a, b| a ^ b);
    } };
}

pub static DRAFT_NAMES: &[Primitive] =
    renamed!(DRAFT: "=" "<" ">" "<=" ">=" "bitwise-not" "bitwise-and" "bitwise-ior" "bitwise-xor");
pub static R6RS_NAMES: &[Primitive] =
    renamed!(R6RS: "=?" "<?" ">?" "<=?" ">=?" "not" "and" "ior" "xor");

pub static DRAFT_ROWS: &[Primitive] = rows! {
    prefix: "fx", unchecked: true;
    /// The sum, wrapped around into the fixnum range.
    ("+" FX FX) -> FIXNUM, DRAFT, wrapping(Add)
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_add(a, b)));
    /// The difference, or the negation of one fixnum, wrapped around into the fixnum range.
    ("-" FX [FX]) -> FIXNUM, DRAFT, wrapping(Subtract)
        => |vm, args| difference(vm, args, |width, a, b| Ok(width.wrapping_sub(a, b)));
    /// The product, wrapped around into the fixnum range.
    ("*" FX FX) -> FIXNUM, DRAFT, wrapping(Multiply)
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_mul(a, b)));
    /// The absolute value. That of the least fixnum wraps around to itself.
    ("abs" FX) -> FIXNUM, DRAFT, wrapping(Abs)
        => |vm, args| apply(vm, args, |width, [n]| Ok(width.wrapping_abs(n)));
    /// Two values: the results of fxdiv and fxmod.
    ("div+mod" FX FX) -> TWO_VALUES, DRAFT, wrapping(Both(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| width.wrapping_div_mod(a, b, Draft));
    /// The quotient: rounded down if the divisor is positive, and to the nearest if it is negative.
    ("div" FX FX) -> FIXNUM, DRAFT, wrapping(Quotient(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Draft)?.0));
    /// What fxdiv leaves: from zero up to a positive divisor, and centred on zero for a negative one.
    ("mod" FX FX) -> FIXNUM, DRAFT, wrapping(Remainder(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Draft)?.1));
    /// Two values: the quotient rounded toward zero, and the remainder.
    ("quotient+remainder" FX FX) -> TWO_VALUES, DRAFT, wrapping(Both(Rounding::Truncate))
        => |vm, args| apply(vm, args, |width, [a, b]| width.wrapping_div_mod(a, b, Truncate));
    /// Two values: the remainder with the sign of the divisor, and that with the sign of the dividend.
    ("modulo+remainder" FX FX) -> TWO_VALUES, DRAFT
        => |vm, args| apply(vm, args, |width, [a, b]| {
            Ok((width.wrapping_div_mod(a, b, Floor)?.1, width.wrapping_div_mod(a, b, Truncate)?.1))
        });
    /// The quotient, rounded toward zero.
    ("quotient" FX FX) -> FIXNUM, DRAFT, wrapping(Quotient(Rounding::Truncate))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Truncate)?.0));
    /// The remainder that has the sign of the dividend.
    ("remainder" FX FX) -> FIXNUM, DRAFT, wrapping(Remainder(Rounding::Truncate))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Truncate)?.1));
    /// The remainder that has the sign of the divisor.
    ("modulo" FX FX) -> FIXNUM, DRAFT, wrapping(Remainder(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Floor)?.1));
    /// The greatest common divisor, wrapped around into the fixnum range.
    ("gcd" FX FX) -> FIXNUM, DRAFT
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_gcd(a, b)));
    /// The least common multiple, wrapped around into the fixnum range.
    ("lcm" FX FX) -> FIXNUM, DRAFT
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_lcm(a, b)));
    /// The first fixnum shifted left by the second, or right if that is negative. High bits are lost.
    ("arithmetic-shift" FX FX) -> FIXNUM, DRAFT, wrapping(Shift)
        => |vm, args| apply(vm, args, |width, [n, count]| Ok(width.wrapping_shift(n, count)));
};

pub static R6RS_ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: true;
    /// The sum, which must be a fixnum.
    ("r6rs:fx+" FX FX) -> FIXNUM, R6RS, checked(Add)
        => |vm, args| apply(vm, args, |width, [a, b]| width.checked_add(a, b));
    /// The difference, or the negation of one fixnum, which must be a fixnum.
    ("r6rs:fx-" FX [FX]) -> FIXNUM, R6RS, checked(Subtract)
        => |vm, args| difference(vm, args, FixnumWidth::checked_sub);
    /// The product, which must be a fixnum.
    ("r6rs:fx*" FX FX) -> FIXNUM, R6RS, checked(Multiply)
        => |vm, args| apply(vm, args, |width, [a, b]| width.checked_mul(a, b));
    /// Two values: the results of R6RS's fxdiv and fxmod.
    ("fxdiv-and-mod" FX FX) -> TWO_VALUES, R6RS, checked(Both(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| width.checked_div_mod(a, b, Euclidean));
    /// The quotient that leaves a remainder that is not negative.
    ("r6rs:fxdiv" FX FX) -> FIXNUM, R6RS, checked(Quotient(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.checked_div_mod(a, b, Euclidean)?.0));
    /// The remainder from zero up to the size of the divisor.
    ("r6rs:fxmod" FX FX) -> FIXNUM, R6RS, checked(Remainder(Rounding::Floor))
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Euclidean)?.1));
    /// Two values: the results of fxdiv0 and fxmod0.
    ("fxdiv0-and-mod0" FX FX) -> TWO_VALUES, R6RS
        => |vm, args| apply(vm, args, |width, [a, b]| width.checked_div_mod(a, b, Centered));
    /// The quotient that leaves a remainder centred on zero.
    ("fxdiv0" FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.checked_div_mod(a, b, Centered)?.0));
    /// The remainder from minus half the size of the divisor up to half of it.
    ("fxmod0" FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [a, b]| Ok(width.wrapping_div_mod(a, b, Centered)?.1));
    /// Two values: the low and high fixnums of the sum of three.
    ("fx+/carry" FX FX FX) -> TWO_VALUES, R6RS
        => |vm, args| apply(vm, args, |width, [a, b, carry]| Ok(width.add_with_carry(a, b, carry)));
    /// Two values: the low and high fixnums of the first less the other two.
    ("fx-/carry" FX FX FX) -> TWO_VALUES, R6RS
        => |vm, args| apply(vm, args, |width, [a, b, carry]| Ok(width.sub_with_carry(a, b, carry)));
    /// Two values: the low and high fixnums of the product of the first two plus the third.
    ("fx*/carry" FX FX FX) -> TWO_VALUES, R6RS
        => |vm, args| apply(vm, args, |width, [a, b, carry]| Ok(width.mul_with_carry(a, b, carry)));
    /// The bits of the second fixnum where the first has ones, and of the third elsewhere.
    ("fxif" FX FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |_, [mask, ones, zeros]| {
            Number::from(mask).bitwise_if(&ones.into(), &zeros.into())
        });
    /// The number of one bits; for a negative fixnum, the complement of its complement's count.
    ("fxbit-count" FX) -> FIXNUM, R6RS, checked(BitCount { complements: true }) => |vm, args| apply(vm, args, |_, [n]| Number::from(n).bit_count());
    /// The number of bits that the fixnum needs, besides its sign.
    ("fxlength" FX) -> FIXNUM, R6RS, checked(BitLength) => |vm, args| apply(vm, args, |_, [n]| Number::from(n).bit_length());
    /// The index of the lowest one bit, or -1 for zero.
    ("fxfirst-bit-set" FX) -> FIXNUM, R6RS, checked(FirstBitSet) => |vm, args| apply(vm, args, |_, [n]| Number::from(n).first_bit_set());
    /// Whether the bit at an index is one.
    ("fxbit-set?" FX FX) -> Types::BOOLEAN, R6RS, checked(IsBitSet) => |vm, args| apply(vm, args, |_, [n, index]| Number::from(n).is_bit_set(&index.into()));
    /// The fixnum with the bit at an index replaced by 0 or 1.
    ("fxcopy-bit" FX FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [n, index, bit]| width.copy_bit(n, index, bit));
    /// The bits from a start up to an end, shifted down.
    ("fxbit-field" FX FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [n, start, end]| width.bit_field(n, start, end));
    /// The fixnum with the bits from a start up to an end replaced by the low bits of another.
    ("fxcopy-bit-field" FX FX FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [n, start, end, from]| width.copy_bit_field(n, start, end, from));
    /// The fixnum with the bits from a start up to an end rotated left by a count.
    ("fxrotate-bit-field" FX FX FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [n, start, end, by]| width.rotate_bit_field(n, start, end, by));
    /// The fixnum with the bits from a start up to an end in reverse order.
    ("fxreverse-bit-field" FX FX FX) -> FIXNUM, R6RS
        => |vm, args| apply(vm, args, |width, [n, start, end]| width.reverse_bit_field(n, start, end));
    /// The first fixnum shifted left by the second, or right if that is negative. The result must fit.
    ("r6rs:fxarithmetic-shift" FX FX) -> FIXNUM, R6RS, checked(Shift)
        => |vm, args| apply(vm, args, |width, [n, count]| width.checked_shift(n, count));
    /// The fixnum shifted left by a count below the fixnum width. The result must fit.
    ("fxarithmetic-shift-left" FX FX) -> FIXNUM, R6RS, checked(ShiftLeft)
        => |vm, args| apply(vm, args, |width, [n, count]| width.checked_shift_left(n, count));
    /// The fixnum shifted right by a count below the fixnum width.
    ("fxarithmetic-shift-right" FX FX) -> FIXNUM, R6RS, checked(ShiftRight)
        => |vm, args| apply(vm, args, |width, [n, count]| width.checked_shift_right(n, count));
};
