//! Sends a numeric operation to the code for its representations, or tests which they are.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use smallvec::SmallVec;

use super::{Failure, Generator, Place};
use crate::flow::{Fact, Method, Typed};
use crate::heap::layout::{Kind, NUMBER_TAG_MASK};
use crate::heap::{Types, Value};
use crate::optimize::{Instruction, Var};
use crate::primitives::{Family, Operation};

/// One numeric instruction.
#[derive(Clone, Copy)]
pub struct Numeric {
    pub family: Family,
    pub operation: Operation,
    /// What an exit for a case that is left out should blame.
    pub culprit: Option<Var>,
    /// Whether an operand that is a fraction is to be rounded, because another is certainly a flonum.
    pub rounds_fractions: bool,
}

impl Generator<'_, '_> {
    pub(super) fn numeric(
        &mut self,
        instruction: &Instruction,
        method: Method,
        numeric: Numeric,
        operands: &[Typed],
        result: Fact,
    ) -> Place {
        match method {
            Method::Fixnum { may_overflow } => self.on_fixnums(numeric, operands, may_overflow),
            Method::Wide(overflow) => self.on_wide(numeric, operands, overflow, result),
            Method::ReducedProduct => self.reduced_product(numeric, operands, result),
            Method::Fraction => self.on_fractions(numeric, operands, result),
            Method::Flonum => self.on_flonums(numeric, operands),
            Method::Compnum => self.on_compnums(numeric, operands),
            Method::Either {
                fixnum,
                flonum,
                compnums,
            } => self.on_either(instruction, numeric, operands, (fixnum, flonum, compnums)),
            _ => unreachable!("{method:?} is no way to do arithmetic"),
        }
    }

    fn on_either(
        &mut self,
        instruction: &Instruction,
        numeric: Numeric,
        operands: &[Typed],
        (fixnum, flonum, compnums): (bool, bool, u8),
    ) -> Place {
        use Operation::*;
        let is_test = matches!(
            numeric.operation,
            Compare(_) | CompareWithZero(_) | IsEven | IsOdd
        );
        let (slow, done) = (
            self.block(&[]),
            self.block(&[if is_test { ir::types::I8 } else { I64 }]),
        );
        let finish = |this: &mut Self, result: Place| {
            let result = if let Place::Flag(flag) = result {
                flag
            } else {
                this.tag(result)
            };
            this.jump(done, &[result]);
        };
        for which in (0..u8::BITS).filter(|which| compnums >> which & 1 == 1) {
            let (next, mut narrowed) = (
                self.block(&[]),
                SmallVec::<[Typed; 2]>::from_slice(operands),
            );
            for (index, operand) in narrowed.iter_mut().enumerate() {
                if which >> index & 1 == 1 && !operand.fact.is(Types::COMPNUM) {
                    let word = self.tagged(*operand);
                    self.divert_unless_kind(word, Kind::Compnum, next);
                    operand.fact = operand.fact.among(Types::COMPNUM);
                }
            }
            self.failure = Failure::SlowPath(next);
            let result = self.on_compnums(numeric, &narrowed);
            finish(self, result);
            self.enter(next);
        }
        self.failure = Failure::SlowPath(slow);
        if !fixnum && !flonum {
            self.jump(slow, &[]);
        } else if operands
            .iter()
            .all(|operand| operand.fact.types.meets(Types::FIXNUM))
        {
            let not_fixnums = if flonum { self.block(&[]) } else { slow };
            let words = self.words(operands);
            let combined = words
                .into_iter()
                .reduce(|a, b| self.ins().bor(a, b))
                .expect("an operation has operands");
            self.divert_unless_tagged(combined, NUMBER_TAG_MASK, 0, not_fixnums);
            if fixnum {
                let fixnums: SmallVec<[Typed; 2]> = operands
                    .iter()
                    .map(|operand| Typed {
                        fact: operand.fact.among(Types::FIXNUM),
                        ..*operand
                    })
                    .collect();
                let result = self.on_fixnums(numeric, &fixnums, true);
                finish(self, result);
            } else {
                self.jump(slow, &[]);
            }
            if flonum {
                self.enter(not_fixnums);
            }
        }
        if flonum {
            let result = self.on_flonums(numeric, operands);
            finish(self, result);
        }
        self.failure = Failure::Exit;
        self.enter(slow);
        let result = self.call_implementation(instruction, operands);
        let result = if is_test {
            self.ins()
                .icmp_imm_s(IntCC::NotEqual, result, Value::FALSE.bits() as i64)
        } else {
            result
        };
        self.jump(done, &[result]);
        let result = self.enter(done)[0];
        if is_test {
            Place::Flag(result)
        } else {
            Place::Word(result)
        }
    }
}
