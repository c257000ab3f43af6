//! Inline code for integers of up to 128 bits.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64, I128};
use cranelift_codegen::ir::{self, InstBuilder};

use super::fixnum::condition_code;
use super::numeric::Numeric;
use super::{Generator, Place};
use crate::codegen::emitter::TRUSTED;
use crate::flow::{Fact, Overflow, Typed, wide_constant};
use crate::heap::Types;
use crate::heap::layout::{FORM_OFFSET, Form, Header, Kind, NUMBER_TAG_MASK, WORD};
use crate::primitives::{Operation, Rounding};

/// The low and the high word, which is how they cross calls and joins.
pub type Halves = [ir::Value; 2];

const _: () = assert!(Form::InlineNegative as u8 == Form::Inline as u8 + 1);

/// What the functions below return for "does not fit". The few true results that begin the same
/// way are sent down the slow path with it.
const NO_FIT: i128 = i128::MIN;

extern "C" fn product(a: i128, b: i128) -> i128 {
    a.checked_mul(b).unwrap_or(NO_FIT)
}

/// The divisor is positive. Unsigned division is much the quicker, so it serves wherever it can.
extern "C" fn quotient<const FLOORS: bool>(a: i128, b: i128) -> i128 {
    match a {
        0.. => (a as u128 / b as u128) as i128,
        _ if FLOORS => a.div_euclid(b),
        _ => a / b,
    }
}

extern "C" fn remainder<const FLOORS: bool>(a: i128, b: i128) -> i128 {
    a.wrapping_sub(quotient::<FLOORS>(a, b).wrapping_mul(b))
}

extern "C" fn remainder_of_product<const FLOORS: bool>(
    a: i128,
    b: i128,
    c: i128,
    modulus: i128,
) -> i128 {
    if modulus <= 0 {
        return NO_FIT;
    }
    match numtower::borrowed::remainder_of_product(a, b, c, modulus) {
        remainder @ ..0 if FLOORS => remainder + modulus,
        remainder => remainder,
    }
}

extern "C" fn to_flonum(n: i128) -> f64 {
    u64::try_from(n).map_or_else(|_| n as f64, |word| word as f64)
}

impl Generator<'_, '_> {
    fn halves_of_fixnum(&mut self, word: ir::Value) -> Halves {
        [self.untag_fixnum(word), self.ins().sshr_imm_u(word, 63)]
    }

    /// The halves of a value that is known to be a wide integer.
    pub(super) fn halves(&mut self, typed: Typed) -> Halves {
        match (wide_constant(typed.fact), self.place(typed)) {
            (Some(n), _) => [self.word(n as i64), self.word((n >> 64) as i64)],
            (_, Place::Wide(halves, _)) if !typed.fact.is(Types::FIXNUM) => halves,
            (_, place) => {
                let word = self.tag(place);
                self.halves_of_fixnum(word)
            }
        }
    }

    /// The halves of `word`, exiting unless it is a wide integer.
    pub(super) fn unbox_wide(&mut self, word: ir::Value) -> Halves {
        let (other, done) = (self.block(&[]), self.block(&[I64, I64]));
        self.divert_unless_tagged(word, NUMBER_TAG_MASK, 0, other);
        let halves = self.halves_of_fixnum(word);
        self.jump(done, &halves);
        self.enter(other);
        let halves = self.halves_of_bignum(word);
        self.jump(done, &halves);
        let halves = self.enter(done);
        [halves[0], halves[1]]
    }

    /// The halves with the sign of `sign`, which is all ones or all zeros, given or taken away.
    fn negated_if(&mut self, halves: Halves, sign: ir::Value) -> Halves {
        let flipped = halves.map(|half| self.ins().bxor(half, sign));
        let (flipped, sign) = (self.joined(flipped), self.joined([sign, sign]));
        let whole = self.ins().isub(flipped, sign);
        self.split(whole)
    }

    /// Exits unless `word` is a bignum of one or two limbs, and so inline, that is wide.
    fn halves_of_bignum(&mut self, word: ir::Value) -> Halves {
        let (exit, tag) = (self.exit_block(None), Kind::Bignum.tag() as i32);
        self.divert_unless_kind(word, Kind::Bignum, exit);
        let length = self.length(word, Kind::Bignum);
        let is_long = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, length, 2);
        self.divert_if(is_long, exit);
        // The last limb is the high one only if there are two.
        let (low, bytes) = (
            self.load_slot(I64, word, Kind::Bignum, 0),
            self.ins().imul_imm_u(length, WORD as i64),
        );
        let end = self.ins().iadd(word, bytes);
        let (last, has_two) = (
            self.ins().load(I64, TRUSTED, end, -tag),
            self.ins().ushr_imm_u(length, 1),
        );
        let high = self.ins().imul(last, has_two);
        let is_too_large = self.ins().icmp_imm_s(IntCC::SignedLessThan, high, 0);
        self.divert_if(is_too_large, exit);
        let form = self
            .ins()
            .uload8(I64, TRUSTED, word, FORM_OFFSET as i32 - tag);
        let positive = self.word(Form::Inline as i64);
        let sign = self.ins().isub(positive, form);
        self.negated_if([low, high], sign)
    }

    /// The low half as a fixnum, and whether that loses anything.
    fn narrowed(&mut self, [low, high]: Halves) -> (ir::Value, ir::Value) {
        let word = self.tag_fixnum(low);
        let [low_again, high_again] = self.halves_of_fixnum(word);
        let (low_lost, high_lost) = (
            self.ins().bxor(low, low_again),
            self.ins().bxor(high, high_again),
        );
        (word, self.ins().bor(low_lost, high_lost))
    }

    pub(super) fn box_wide(&mut self, halves: Halves) -> ir::Value {
        let (word, is_bignum) = self.narrowed(halves);
        let (bignum, done) = (self.block(&[]), self.block(&[I64]));
        self.ins()
            .brif(is_bignum, bignum, &[], done, &[word.into()]);
        self.enter(bignum);
        let sign = self.ins().sshr_imm_u(halves[1], 63);
        let [low, high] = self.negated_if(halves, sign);
        let [short, long] = [1, 2].map(|length| {
            self.word(Header::bits_in_form(Kind::Bignum, Form::Inline, length) as i64)
        });
        let (positive, negation) = (
            self.ins().select(high, long, short),
            self.ins().band_imm_u(sign, 1 << (8 * FORM_OFFSET)),
        );
        let (header, start) = (
            self.ins().iadd(positive, negation),
            self.allocate(Kind::Bignum.size(2)),
        );
        self.fill(start, [header, low, high].into_iter());
        let boxed = self.ins().iadd_imm_u(start, Kind::Bignum.tag() as i64);
        self.jump(done, &[boxed]);
        self.enter(done)[0]
    }

    fn call_for_wide(
        &mut self,
        function: *const (),
        arguments: &[ir::Value],
        numeric: Option<Numeric>,
    ) -> Halves {
        let halves = self.call_rust(function as usize, arguments, &[I64, I64]);
        let does_not_fit = self
            .ins()
            .icmp_imm_s(IntCC::Equal, halves[1], (NO_FIT >> 64) as i64);
        self.fail_if(does_not_fit, numeric.and_then(|numeric| numeric.culprit));
        [halves[0], halves[1]]
    }

    fn joined(&mut self, [low, high]: Halves) -> ir::Value {
        self.ins().iconcat(low, high)
    }

    fn split(&mut self, whole: ir::Value) -> Halves {
        self.ins().isplit(whole).into()
    }

    pub(super) fn on_wide(
        &mut self,
        numeric: Numeric,
        operands: &[Typed],
        overflow: Overflow,
        result: Fact,
    ) -> Place {
        use Operation::*;
        let zero = [self.word(0); 2];
        let (a, b) = match (numeric.operation, operands) {
            (Subtract, &[only]) => (zero, self.halves(only)),
            (Square | Expt, &[only, ..]) => [self.halves(only); 2].into(),
            (_, &[first, second]) => (self.halves(first), self.halves(second)),
            _ => (self.halves(operands[0]), zero),
        };
        let (x, y, checked) = (self.joined(a), self.joined(b), overflow == Overflow::Exits);
        let halves = match numeric.operation {
            Compare(comparison) | CompareWithZero(comparison) => {
                return Place::Flag(self.ins().icmp(condition_code(comparison), x, y));
            }
            IsEven | IsOdd => {
                let bit = self.ins().band_imm_u(a[0], 1);
                return Place::Flag(self.ins().icmp_imm_u(
                    IntCC::Equal,
                    bit,
                    i64::from(matches!(numeric.operation, IsOdd)),
                ));
            }
            ToInexact => {
                return Place::Flonum(
                    self.call_rust(to_flonum as *const () as usize, &a, &[F64])[0],
                    None,
                );
            }
            Add | Subtract => {
                let (whole, overflowed) = if let Add = numeric.operation {
                    self.ins().sadd_overflow(x, y)
                } else {
                    self.ins().ssub_overflow(x, y)
                };
                if checked {
                    self.fail_if(overflowed, None);
                }
                self.split(whole)
            }
            Multiply | Square | Expt
                if operands
                    .iter()
                    .all(|operand| operand.fact.is(Types::FIXNUM)) =>
            {
                [self.ins().imul(a[0], b[0]), self.ins().smulhi(a[0], b[0])]
            }
            Multiply | Square | Expt if checked => {
                self.call_for_wide(product as *const (), &[a, b].concat(), Some(numeric))
            }
            Multiply | Square | Expt => {
                let whole = self.ins().imul(x, y);
                self.split(whole)
            }
            BitAnd => [0, 1].map(|half| self.ins().band(a[half], b[half])),
            BitOr => [0, 1].map(|half| self.ins().bor(a[half], b[half])),
            BitXor => [0, 1].map(|half| self.ins().bxor(a[half], b[half])),
            Quotient(rounding) | Remainder(rounding) => {
                self.wide_division(numeric, rounding, a, b, operands[1].fact)
            }
            ShiftRight => self.wide_shift_right(a, b[0], wide_constant(operands[1].fact)),
            Shift if operands[1].fact.range.low < 0 => {
                let count = self.ins().ineg(b[0]);
                self.wide_shift_right(
                    a,
                    count,
                    wide_constant(operands[1].fact).map(|count| -count),
                )
            }
            Shift | ShiftLeft => {
                self.wide_shift_left(a, b[0], wide_constant(operands[1].fact), checked)
            }
            other => unreachable!("flow analysis does not inline {other:?} on wide integers"),
        };
        self.wide_result(halves, result)
    }

    pub(super) fn reduced_product(
        &mut self,
        numeric: Numeric,
        operands: &[Typed],
        result: Fact,
    ) -> Place {
        let halves: Vec<_> = operands
            .iter()
            .flat_map(|&operand| self.halves(operand))
            .collect();
        let function = match numeric.operation {
            Operation::Remainder(Rounding::Floor) => remainder_of_product::<true> as *const (),
            _ => remainder_of_product::<false> as *const (),
        };
        let halves = self.call_for_wide(function, &halves, Some(numeric));
        self.wide_result(halves, result)
    }

    fn wide_result(&mut self, halves: Halves, result: Fact) -> Place {
        if !result.is(Types::FIXNUM) {
            return Place::Wide(halves, None);
        }
        let (word, is_bignum) = self.narrowed(halves);
        self.fail_if(is_bignum, None);
        Place::Word(word)
    }

    fn wide_division(
        &mut self,
        numeric: Numeric,
        rounding: Rounding,
        a: Halves,
        b: Halves,
        divisor: Fact,
    ) -> Halves {
        let wants_quotient = matches!(numeric.operation, Operation::Quotient(_));
        if let Some(power) = wide_constant(divisor)
            .filter(|n| rounding == Rounding::Floor && *n > 0 && n.count_ones() == 1)
        {
            if wants_quotient {
                let count = self.word(power.ilog2().into());
                return self.wide_shift_right(a, count, Some(power.ilog2().into()));
            }
            return [0, 1].map(|half| {
                self.ins()
                    .band_imm_s(a[half], ((power - 1) >> (64 * half)) as i64)
            });
        }
        let zero = self.word(0);
        let (whole, zero) = (self.joined(b), self.ins().sextend(I128, zero));
        let is_not_positive = self.ins().icmp(IntCC::SignedLessThanOrEqual, whole, zero);
        self.fail_if(is_not_positive, numeric.culprit);
        let function = match (wants_quotient, rounding) {
            (true, Rounding::Floor) => quotient::<true> as *const (),
            (true, Rounding::Truncate) => quotient::<false> as *const (),
            (false, Rounding::Floor) => remainder::<true> as *const (),
            (false, Rounding::Truncate) => remainder::<false> as *const (),
        };
        self.call_for_wide(function, &[a, b].concat(), Some(numeric))
    }

    /// Cranelift has one long sequence for every 128-bit shift, so the usual counts get their own.
    fn wide_shift_right(
        &mut self,
        [low, high]: Halves,
        count: ir::Value,
        constant: Option<i128>,
    ) -> Halves {
        let Some(count @ 1..64) = constant.map(|count| count as i64) else {
            let whole = self.joined([low, high]);
            let shifted = self.ins().sshr(whole, count);
            return self.split(shifted);
        };
        let (kept, carried) = (
            self.ins().ushr_imm_u(low, count),
            self.ins().ishl_imm_u(high, 64 - count),
        );
        [
            self.ins().bor(kept, carried),
            self.ins().sshr_imm_u(high, count),
        ]
    }

    fn wide_shift_left(
        &mut self,
        [low, high]: Halves,
        count: ir::Value,
        constant: Option<i128>,
        checked: bool,
    ) -> Halves {
        let shifted = if let Some(count @ 1..64) = constant.map(|count| count as i64) {
            let (kept, carried) = (
                self.ins().ishl_imm_u(high, count),
                self.ins().ushr_imm_u(low, 64 - count),
            );
            [
                self.ins().ishl_imm_u(low, count),
                self.ins().bor(kept, carried),
            ]
        } else {
            let whole = self.joined([low, high]);
            let shifted = self.ins().ishl(whole, count);
            self.split(shifted)
        };
        if checked {
            let [low_again, high_again] = self.wide_shift_right(shifted, count, constant);
            for (before, after) in [(low, low_again), (high, high_again)] {
                let lost_bits = self.ins().icmp(IntCC::NotEqual, before, after);
                self.fail_if(lost_bits, None);
            }
        }
        shifted
    }
}
