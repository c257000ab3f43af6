//! Inline code for pairs, records and the other operations on whole objects.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, InstBuilder};

use super::fixnum::condition_code;
use super::memory::slot_offset;
use super::sequences::sequence_kind;
use super::{Generator, Place};
use crate::codegen::emitter::TRUSTED;
use crate::flow::{Fact, Method, Typed};
use crate::heap::layout::*;
use crate::heap::{Types, Value};
use crate::optimize::Instruction;
use crate::primitives::Intrinsic;

pub const UNSPECIFIED: Place = Place::Constant(Value::UNSPECIFIED);

pub fn constant_of(operand: Typed) -> Value {
    operand
        .operand
        .constant()
        .expect("flow analysis inlines this only with a constant")
}

pub fn index_of(operand: Typed) -> usize {
    constant_of(operand).as_index().unwrap_or_default()
}

impl Generator<'_, '_> {
    pub(super) fn data(
        &mut self,
        instruction: &Instruction,
        method: Method,
        intrinsic: Intrinsic,
        operands: &[Typed],
        result: Fact,
    ) -> Place {
        let kind = match intrinsic {
            Intrinsic::Internal(internal) => return self.internal(internal, operands),
            Intrinsic::Ref(element) => {
                return self.element(instruction, method, element, operands, result);
            }
            Intrinsic::Set(element) => {
                return self.set_element(instruction, method, element, operands);
            }
            Intrinsic::SetCar | Intrinsic::SetCdr => {
                let (pair, half) = (
                    self.tagged(operands[0]),
                    usize::from(matches!(intrinsic, Intrinsic::SetCdr)),
                );
                self.store_value(
                    pair,
                    pair,
                    (half * WORD) as i32 - PAIR_TAG as i32,
                    operands[1],
                );
                return UNSPECIFIED;
            }
            Intrinsic::RecordRef | Intrinsic::RecordSet => {
                return self.record_field(instruction, intrinsic, operands);
            }
            Intrinsic::MakeVector => {
                let element = if let Some(&fill) = operands.get(1) {
                    self.tagged(fill)
                } else {
                    self.constant(Value::count(0))
                };
                return Place::Word(
                    self.allocate_object(Kind::Vector, &vec![element; index_of(operands[0])]),
                );
            }
            Intrinsic::Vector => Kind::Vector,
            Intrinsic::Values => Kind::Values,
            Intrinsic::MakeRecord => Kind::Record,
            _ => return self.on_words(instruction, method, intrinsic, operands),
        };
        self.construct(kind, operands)
    }

    pub(super) fn construct(&mut self, kind: Kind, operands: &[Typed]) -> Place {
        let words = self.words(operands);
        Place::Word(self.allocate_object(kind, &words))
    }

    fn on_words(
        &mut self,
        instruction: &Instruction,
        method: Method,
        intrinsic: Intrinsic,
        operands: &[Typed],
    ) -> Place {
        if let (Intrinsic::Is(Types::FALSE), Place::Flag(flag)) =
            (intrinsic, self.place(operands[0]))
        {
            return Place::Flag(self.ins().bxor_imm_u(flag, 1));
        }
        let words = self.words(operands);
        match intrinsic {
            Intrinsic::Is(types) => {
                Place::Flag(self.is_among(words[0], operands[0].fact.types, types))
            }
            Intrinsic::Eqv if matches!(method, Method::Either { .. }) => {
                let same = self.ins().icmp(IntCC::Equal, words[0], words[1]);
                let is_number = self.is_among(
                    words[0],
                    operands[0].fact.types,
                    Types::NUMBER - Types::FIXNUM,
                );
                self.answer_or_call(instruction, operands, same, is_number)
            }
            Intrinsic::IsOnly(value) => Place::Flag(self.ins().icmp_imm_s(
                IntCC::Equal,
                words[0],
                value.bits() as i64,
            )),
            Intrinsic::Eq | Intrinsic::Eqv => {
                Place::Flag(self.ins().icmp(IntCC::Equal, words[0], words[1]))
            }
            Intrinsic::CompareChars(comparison) => Place::Flag(self.ins().icmp(
                condition_code(comparison),
                words[0],
                words[1],
            )),
            Intrinsic::IsRecord => {
                let (other, done) = (self.block(&[]), self.block(&[I8]));
                self.divert_unless_among(words[0], operands[0].fact.types, Types::RECORD, other);
                self.divert_unless_instance(words[0], words[1], other, false);
                for (answer, next) in [(1, other), (0, done)] {
                    let answer = self.ins().iconst(I8, answer);
                    self.jump(done, &[answer]);
                    self.enter(next);
                }
                Place::Flag(self.builder.block_params(done)[0])
            }
            Intrinsic::Cons => Place::Word(self.allocate_pairs(&words[..1], words[1])),
            Intrinsic::List => {
                let null = self.constant(Value::NULL);
                Place::Word(self.allocate_pairs(&words, null))
            }
            Intrinsic::Cxr(path) => Place::Word(path.bytes().rev().enumerate().fold(
                words[0],
                |pair, (depth, half)| {
                    if depth > 0 {
                        let exit = self.exit_block(None);
                        self.divert_unless_tagged(pair, TAG_MASK, PAIR_TAG, exit);
                    }
                    self.ins().load(
                        I64,
                        TRUSTED,
                        pair,
                        if half == b'a' { 0 } else { WORD as i32 } - PAIR_TAG as i32,
                    )
                },
            )),
            Intrinsic::Length(types) => {
                let length = self.length(words[0], sequence_kind(types));
                Place::Word(self.tag_fixnum(length))
            }
            Intrinsic::CharToInteger => {
                let scalar = self.ins().ushr_imm_u(words[0], i64::from(IMMEDIATE_SHIFT));
                Place::Word(self.tag_fixnum(scalar))
            }
            _ => unreachable!("flow analysis does not inline {intrinsic:?}"),
        }
    }

    /// True if `yes`; otherwise false, unless it is `in_doubt` and the implementation must say.
    fn answer_or_call(
        &mut self,
        instruction: &Instruction,
        operands: &[Typed],
        yes: ir::Value,
        in_doubt: ir::Value,
    ) -> Place {
        let (other, call, done) = (self.block(&[]), self.block(&[]), self.block(&[I8]));
        self.ins().brif(yes, done, &[yes.into()], other, &[]);
        self.enter(other);
        self.ins().brif(in_doubt, call, &[], done, &[yes.into()]);
        self.enter(call);
        let answer = self.call_implementation(instruction, operands);
        let answer = self
            .ins()
            .icmp_imm_s(IntCC::NotEqual, answer, Value::FALSE.bits() as i64);
        self.jump(done, &[answer]);
        Place::Flag(self.enter(done)[0])
    }

    /// Goes to `otherwise` unless the type of `record` is `expected` or extends it.
    fn divert_unless_instance(
        &mut self,
        record: ir::Value,
        expected: ir::Value,
        otherwise: ir::Block,
        is_likely: bool,
    ) {
        let (search, found) = (self.block(&[I64]), self.block(&[]));
        if is_likely {
            self.builder.set_cold_block(search);
        }
        let look = |this: &mut Self, descriptor: ir::Value| {
            let is_expected = this.ins().icmp(IntCC::Equal, descriptor, expected);
            this.ins()
                .brif(is_expected, found, &[], search, &[descriptor.into()]);
        };
        let own = self.load_slot(I64, record, Kind::Record, 0);
        look(self, own);

        let (descriptor, has_parent) = (self.enter(search)[0], self.block(&[]));
        if is_likely {
            self.builder.set_cold_block(has_parent);
        }
        let stray_bits = self.tag_difference(descriptor, TAG_MASK, RECORD_TAG);
        self.ins().brif(stray_bits, otherwise, &[], has_parent, &[]);
        self.enter(has_parent);
        let parent = self.load_slot(I64, descriptor, Kind::Record, crate::heap::records::PARENT);
        look(self, parent);
        self.enter(found);
    }

    fn record_field(
        &mut self,
        instruction: &Instruction,
        intrinsic: Intrinsic,
        operands: &[Typed],
    ) -> Place {
        let (record, expected, slot) = (
            self.tagged(operands[0]),
            self.tagged(operands[1]),
            index_of(operands[2]),
        );
        let exit = self.exit_block(Some(instruction.result));
        self.divert_unless_instance(record, expected, exit, true);
        if let Intrinsic::RecordRef = intrinsic {
            return Place::Word(self.load_slot(I64, record, Kind::Record, slot));
        }
        self.store_value(record, record, slot_offset(Kind::Record, slot), operands[3]);
        UNSPECIFIED
    }
}
