//! Bit operations on integers of any size.

use numtower::Model::{self, R5rs};
use numtower::Number;

use super::apply::{Few, binary, fold, on_integers, unary};
use super::sets::{EXACT_INTEGER, Level, NATURAL, family};
use super::table::rows;
use crate::heap::Types;
use crate::primitives::Operation::{self, *};
use crate::primitives::{Domain, Intrinsic, Libraries, Primitive};

const INTEGERS: Types = Types::EXACT_INTEGER;
const R6RS: Libraries = Libraries::RNRS_BITWISE;

const fn under(model: Model, operation: Operation) -> Intrinsic {
    Intrinsic::Numeric(family(model), operation)
}

/// A lone operand goes through the operation too, which refuses a flonum that is no integer.
const fn few(none: i64) -> Few {
    Few {
        none,
        one: |n| n.bitwise_ior(&Number::ZERO),
        many: None,
    }
}

/// SRFI 77's five operations. `standard` is the library of R6RS that has four of them.
macro_rules! draft_operations {
    ($prefix:literal, $model:expr, $integer:ident, $draft:expr, $standard:expr) => {
        rows! {
            prefix: $prefix, unchecked: false;
            /// The integer with every bit of its two's complement inverted.
            ("bitwise-not" $integer) -> INTEGERS, $draft.and($standard), under($model, BitNot)
                => |vm, args| unary(vm, args, $model, Number::bitwise_not);
            /// The bits that are set in all of the integers.
            ("bitwise-and" . $integer) -> INTEGERS, $draft.and($standard), under($model, BitAnd)
                => |vm, args| fold(vm, args, $model, few(-1), Number::bitwise_and);
            /// The bits that are set in any of the integers.
            ("bitwise-ior" . $integer) -> INTEGERS, $draft.and($standard), under($model, BitOr)
                => |vm, args| fold(vm, args, $model, few(0), Number::bitwise_ior);
            /// The bits that are set in an odd number of the integers.
            ("bitwise-xor" . $integer) -> INTEGERS, $draft.and($standard), under($model, BitXor)
                => |vm, args| fold(vm, args, $model, few(0), Number::bitwise_xor);
            /// The first integer shifted left by the second, or right if that is negative.
            ("arithmetic-shift" $integer $integer) -> INTEGERS, $draft, under($model, Shift)
                => |vm, args| binary(vm, args, $model, Number::arithmetic_shift);
        }
    };
}

/// The models whose bit operations take only exact integers.
const STRICT: Libraries = Libraries::GENERIC_R5RS
    .and(Libraries::GENERIC_UNMIXED)
    .and(Libraries::GENERIC_EXACT_ONLY);
const INTEGER: Domain = Level::INTEGER.any;

pub static STRICT_ROWS: &[Primitive] = draft_operations!("", R5rs, EXACT_INTEGER, STRICT, R6RS);
pub static EXACT_MODEL_ROWS: &[Primitive] = draft_operations!(
    "exact:",
    Model::Exact,
    INTEGER,
    Libraries::GENERIC_EXACT,
    Libraries::NONE
);

pub static R6RS_ROWS: &[Primitive] = rows! {
    prefix: "bitwise-", unchecked: false;
    /// The bits of the second integer where the first has ones, and of the third elsewhere.
    ("if" EXACT_INTEGER EXACT_INTEGER EXACT_INTEGER) -> INTEGERS, R6RS
        => |vm, args| on_integers(vm, args, |[mask, ones, zeros]| mask.bitwise_if(ones, zeros));
    /// The number of one bits; for a negative integer, the complement of its complement's count.
    ("bit-count" EXACT_INTEGER) -> Types::FIXNUM, R6RS, under(R5rs, BitCount { complements: true }) => |vm, args| unary(vm, args, R5rs, Number::bit_count);
    /// The number of bits that the integer needs, besides its sign.
    ("length" EXACT_INTEGER) -> Types::FIXNUM, R6RS, under(R5rs, BitLength) => |vm, args| unary(vm, args, R5rs, Number::bit_length);
    /// The index of the lowest one bit, or -1 for zero.
    ("first-bit-set" EXACT_INTEGER) -> Types::FIXNUM, R6RS, under(R5rs, FirstBitSet) => |vm, args| unary(vm, args, R5rs, Number::first_bit_set);
    /// Whether the bit at an index is one.
    ("bit-set?" EXACT_INTEGER NATURAL) -> Types::BOOLEAN, R6RS, under(R5rs, IsBitSet) => |vm, args| binary(vm, args, R5rs, Number::is_bit_set);
    /// The integer with the bit at an index replaced by 0 or 1.
    ("copy-bit" EXACT_INTEGER NATURAL NATURAL) -> INTEGERS, R6RS
        => |vm, args| on_integers(vm, args, |[n, index, bit]| n.copy_bit(index, bit));
    /// The bits from a start up to an end, shifted down.
    ("bit-field" EXACT_INTEGER NATURAL NATURAL) -> INTEGERS, R6RS
        => |vm, args| on_integers(vm, args, |[n, start, end]| n.bit_field(start, end));
    /// The integer with the bits from a start up to an end replaced by the low bits of another.
    ("copy-bit-field" EXACT_INTEGER NATURAL NATURAL EXACT_INTEGER) -> INTEGERS, R6RS
        => |vm, args| on_integers(vm, args, |[n, start, end, from]| n.copy_bit_field(start, end, from));
    /// The integer with the bits from a start up to an end rotated left by a count.
    ("rotate-bit-field" EXACT_INTEGER NATURAL NATURAL NATURAL) -> INTEGERS, R6RS
        => |vm, args| on_integers(vm, args, |[n, start, end, by]| n.rotate_bit_field(start, end, by));
    /// The integer with the bits from a start up to an end in reverse order.
    ("reverse-bit-field" EXACT_INTEGER NATURAL NATURAL) -> INTEGERS, R6RS
        => |vm, args| on_integers(vm, args, |[n, start, end]| n.reverse_bit_field(start, end));
    /// The first integer shifted left by the second, or right if that is negative.
    ("arithmetic-shift" EXACT_INTEGER EXACT_INTEGER) -> INTEGERS, R6RS, under(R5rs, Shift)
        => |vm, args| binary(vm, args, R5rs, Number::arithmetic_shift);
    /// The integer times 2 to the power of a count.
    ("arithmetic-shift-left" EXACT_INTEGER NATURAL) -> INTEGERS, R6RS, under(R5rs, ShiftLeft)
        => |vm, args| binary(vm, args, R5rs, Number::shift_left);
    /// The integer divided by 2 to the power of a count, rounded down.
    ("arithmetic-shift-right" EXACT_INTEGER NATURAL) -> INTEGERS, R6RS, under(R5rs, ShiftRight)
        => |vm, args| binary(vm, args, R5rs, Number::shift_right);
};
