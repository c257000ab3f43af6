//! Inline code for fixnums. They stay tagged, so a result overflows a word just when it is no fixnum.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder};

use super::numeric::Numeric;
use super::{Failure, Generator, Place};
use crate::flow::{Interval, Typed};
use crate::heap::layout::{FIXNUM_MAX, FIXNUM_MIN, FIXNUM_SHIFT, Kind, NUMBER_TAG_MASK};
use crate::primitives::{Comparison, Operation, Rounding};

const ONE: i64 = 1 << FIXNUM_SHIFT;

#[derive(Clone, Copy)]
struct Fixnum {
    word: ir::Value,
    range: Interval,
}

pub fn condition_code(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Comparison::Greater => IntCC::SignedGreaterThan,
        Comparison::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}

impl Generator<'_, '_> {
    pub(super) fn tag_fixnum(&mut self, n: ir::Value) -> ir::Value {
        self.ins().ishl_imm_u(n, i64::from(FIXNUM_SHIFT))
    }

    pub(super) fn untag_fixnum(&mut self, word: ir::Value) -> ir::Value {
        self.ins().sshr_imm_u(word, i64::from(FIXNUM_SHIFT))
    }

    pub(super) fn on_fixnums(
        &mut self,
        numeric: Numeric,
        operands: &[Typed],
        checked: bool,
    ) -> Place {
        use Operation::*;
        let mut fixnum = |operand: Option<&Typed>| match operand {
            Some(operand) => Fixnum {
                word: self.tagged(*operand),
                range: operand.fact.range,
            },
            None => Fixnum {
                word: self.word(0),
                range: Interval::point(0),
            },
        };
        // A lone operand is paired with zero.
        let (a, b) = (fixnum(operands.first()), fixnum(operands.get(1)));
        if let Quotient(_) | Remainder(_) | Both(_) | Divide = numeric.operation {
            self.fail_outside(b.word, b.range, Interval::POSITIVES, numeric.culprit);
        }
        Place::Word(match numeric.operation {
            Compare(comparison) | CompareWithZero(comparison) => {
                return Place::Flag(self.ins().icmp(condition_code(comparison), a.word, b.word));
            }
            IsEven | IsOdd => {
                let bit = self.ins().band_imm_u(a.word, ONE);
                return Place::Flag(self.ins().icmp_imm_u(
                    if matches!(numeric.operation, IsEven) {
                        IntCC::Equal
                    } else {
                        IntCC::NotEqual
                    },
                    bit,
                    0,
                ));
            }
            ToInexact => {
                let n = self.untag_fixnum(a.word);
                return Place::Flonum(self.ins().fcvt_from_sint(F64, n), None);
            }
            Sqrt => self.square_root(a),
            Add => self.add(a, b, checked),
            Subtract if operands.len() == 1 => self.subtract(b, a, checked),
            Subtract => self.subtract(a, b, checked),
            Multiply if a.range.only().is_some() => self.multiply(b, a, checked),
            Multiply => self.multiply(a, b, checked),
            Square | Expt => self.multiply(a, a, checked),
            Abs => {
                if checked {
                    self.fail_outside(
                        a.word,
                        a.range,
                        Interval::new(-FIXNUM_MAX, FIXNUM_MAX),
                        None,
                    );
                }
                self.ins().iabs(a.word)
            }
            Min => self.ins().smin(a.word, b.word),
            Max => self.ins().smax(a.word, b.word),
            Quotient(rounding) => self.quotient(rounding, a, b),
            Remainder(rounding) => self.remainder(rounding, a, b),
            Both(rounding) => {
                let quotient = self.quotient(rounding, a, b);
                let divisor = self.untag_fixnum(b.word);
                let multiple = self.ins().imul(quotient, divisor);
                let remainder = self.ins().isub(a.word, multiple);
                self.allocate_object(Kind::Values, &[quotient, remainder])
            }
            Floor | Ceiling | Truncate | Round | ToExact => a.word,
            Divide => {
                let remainder = self.remainder(Rounding::Truncate, a, b);
                self.fail_if(remainder, None);
                self.quotient(Rounding::Truncate, a, b)
            }
            IsBitSet => {
                let index = self.untag_fixnum(b.word);
                let shifted = self.ins().sshr(a.word, index);
                let bit = self.ins().band_imm_u(shifted, ONE);
                return Place::Flag(self.ins().icmp_imm_u(IntCC::NotEqual, bit, 0));
            }
            BitCount { .. } | BitLength | FirstBitSet => self.count_bits(numeric.operation, a.word),
            BitAnd => self.ins().band(a.word, b.word),
            BitOr => self.ins().bor(a.word, b.word),
            BitXor => self.ins().bxor(a.word, b.word),
            BitNot => self.ins().bxor_imm_s(a.word, !NUMBER_TAG_MASK as i64),
            Shift | ShiftLeft | ShiftRight => self.shift(numeric.operation, a, b, checked),
            other => unreachable!("flow analysis does not inline {other:?} on fixnums"),
        })
    }

    fn count_bits(&mut self, operation: Operation, word: ir::Value) -> ir::Value {
        let (n, sign) = (self.untag_fixnum(word), self.ins().sshr_imm_u(word, 63));
        let unlike_sign = self.ins().bxor(n, sign);
        let count = match operation {
            Operation::BitCount { complements } => {
                let count = self.ins().popcnt(unlike_sign);
                if complements {
                    self.ins().bxor(count, sign)
                } else {
                    count
                }
            }
            Operation::BitLength => {
                let (width, zeros) = (self.word(u64::BITS.into()), self.ins().clz(unlike_sign));
                self.ins().isub(width, zeros)
            }
            _ => {
                let (zeros, none) = (self.ins().ctz(n), self.word(-1));
                self.ins().select(n, zeros, none)
            }
        };
        self.tag_fixnum(count)
    }

    /// A fixnum for a perfect square, and otherwise a flonum.
    fn square_root(&mut self, a: Fixnum) -> ir::Value {
        let n = self.untag_fixnum(a.word);
        let x = self.ins().fcvt_from_sint(F64, n);
        let root = self.ins().sqrt(x);
        let whole = self.ins().floor(root);
        let (is_exact, exact, done) = (
            self.ins().fcmp(FloatCC::Equal, whole, root),
            self.cold_block(&[]),
            self.block(&[I64]),
        );
        self.divert_if(is_exact, exact);
        let flonum = self.tag(Place::Flonum(root, None));
        self.jump(done, &[flonum]);
        self.enter(exact);
        let n = self.ins().fcvt_to_sint_sat(I64, root);
        let fixnum = self.tag_fixnum(n);
        self.jump(done, &[fixnum]);
        self.enter(done)[0]
    }

    /// Where the sign of `b` is known, one comparison finds an overflow, which is cheaper than
    /// Cranelift's reading of the flag.
    fn fail_if_wrapped(&mut self, result: ir::Value, a: Fixnum, grows: bool) -> ir::Value {
        let wrapped = self.ins().icmp(
            if grows {
                IntCC::SignedLessThan
            } else {
                IntCC::SignedGreaterThan
            },
            result,
            a.word,
        );
        self.fail_if(wrapped, None);
        result
    }

    fn checked(&mut self, (result, overflowed): (ir::Value, ir::Value)) -> ir::Value {
        self.fail_if(overflowed, None);
        result
    }

    fn add(&mut self, a: Fixnum, b: Fixnum, checked: bool) -> ir::Value {
        if !checked {
            return self.affine_sum(a.word, b.word);
        }
        let has_sign = |n: Fixnum| n.range.low >= 0 || n.range.high <= 0;
        let (a, b) = if has_sign(b) { (a, b) } else { (b, a) };
        if !has_sign(b) {
            let sum = self.ins().sadd_overflow(a.word, b.word);
            return self.checked(sum);
        }
        let sum = self.ins().iadd(a.word, b.word);
        self.fail_if_wrapped(sum, a, b.range.low >= 0)
    }

    fn subtract(&mut self, a: Fixnum, b: Fixnum, checked: bool) -> ir::Value {
        if !checked {
            return self.affine_difference(a.word, b.word);
        }
        if b.range.low < 0 {
            let difference = self.ins().ssub_overflow(a.word, b.word);
            return self.checked(difference);
        }
        let difference = self.ins().isub(a.word, b.word);
        self.fail_if_wrapped(difference, a, false)
    }

    fn multiply(&mut self, a: Fixnum, b: Fixnum, checked: bool) -> ir::Value {
        // These factors take one shift or one address computation, with the test off to the side.
        if let Some(factor) = b.range.only().filter(|&factor| {
            factor > 0 && (factor.count_ones() == 1 || matches!(factor, 3 | 5 | 9))
        }) {
            if checked {
                self.fail_outside(
                    a.word,
                    a.range,
                    Interval::new(FIXNUM_MIN / factor, FIXNUM_MAX / factor),
                    None,
                );
            }
            let shifted = if factor.count_ones() == 1 {
                self.affine_shift(a.word, factor.ilog2())
            } else {
                self.ins().ishl_imm_u(a.word, i64::from(factor.ilog2()))
            };
            let is_exact = checked
                || a.range
                    .corners(b.range, i64::saturating_mul)
                    .within(Interval::FIXNUMS);
            if factor.count_ones() == 1 && is_exact && self.failure == Failure::Exit {
                self.multiples.insert(shifted, (a.word, factor.ilog2()));
            }
            return if factor.count_ones() == 1 {
                shifted
            } else {
                self.ins().iadd(a.word, shifted)
            };
        }
        let factor = self.untag_fixnum(b.word);
        if checked {
            let product = self.ins().smul_overflow(a.word, factor);
            return self.checked(product);
        }
        self.ins().imul(a.word, factor)
    }

    fn shift_right(&mut self, word: ir::Value, count: ir::Value) -> ir::Value {
        let shifted = self.ins().sshr(word, count);
        self.ins().band_imm_s(shifted, !NUMBER_TAG_MASK as i64)
    }

    /// The divisor is positive. Cranelift turns division by a constant into multiplication.
    fn quotient(&mut self, rounding: Rounding, a: Fixnum, b: Fixnum) -> ir::Value {
        let floors = rounding == Rounding::Floor || a.range.low >= 0;
        if let Some(power) = b
            .range
            .only()
            .filter(|divisor| floors && divisor.count_ones() == 1)
        {
            let count = self.word(i64::from(power.ilog2()));
            return self.shift_right(a.word, count);
        }
        let quotient = if a.range.low >= 0 {
            self.ins().udiv(a.word, b.word)
        } else if floors {
            // For negative a, floor(a / b) is the complement of floor(complement(a) / b).
            let sign = self.ins().sshr_imm_u(a.word, 63);
            let magnitude = self.ins().bxor(a.word, sign);
            let quotient = self.ins().udiv(magnitude, b.word);
            self.ins().bxor(quotient, sign)
        } else {
            self.ins().sdiv(a.word, b.word)
        };
        self.tag_fixnum(quotient)
    }

    fn remainder(&mut self, rounding: Rounding, a: Fixnum, b: Fixnum) -> ir::Value {
        let floors = rounding == Rounding::Floor || a.range.low >= 0;
        if let Some(power) = b
            .range
            .only()
            .filter(|divisor| floors && divisor.count_ones() == 1)
        {
            return self.ins().band_imm_s(a.word, (power - 1) << FIXNUM_SHIFT);
        }
        if a.range.low >= 0 {
            return self.ins().urem(a.word, b.word);
        }
        let remainder = self.ins().srem(a.word, b.word);
        if !floors {
            return remainder;
        }
        let sign = self.ins().sshr_imm_u(remainder, 63);
        let correction = self.ins().band(sign, b.word);
        self.ins().iadd(remainder, correction)
    }

    /// The count has one sign, and is less than the width.
    fn shift(&mut self, operation: Operation, a: Fixnum, b: Fixnum, checked: bool) -> ir::Value {
        let count = self.untag_fixnum(b.word);
        if let Operation::ShiftRight = operation {
            return self.shift_right(a.word, count);
        }
        if b.range.low < 0 {
            let count = self.ins().ineg(count);
            return self.shift_right(a.word, count);
        }
        let shifted = self.ins().ishl(a.word, count);
        if checked {
            let restored = self.ins().sshr(shifted, count);
            let lost_bits = self.ins().icmp(IntCC::NotEqual, restored, a.word);
            self.fail_if(lost_bits, None);
        }
        shifted
    }
}
