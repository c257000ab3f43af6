//! Inline code for pairs, sequences, records, closures and variables.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Type};

use super::fixnum::condition_code;
use super::memory::slot_offset;
use super::{Generator, Place};
use crate::codegen::emitter::TRUSTED;
use crate::flow::{Method, Typed};
use crate::optimize::Instruction;
use crate::primitives::{Element, Internal, Intrinsic, internal};
use crate::runtime::layout::*;
use crate::runtime::{Types, Value};

const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();
const UNSPECIFIED: Place = Place::Constant(Value::UNSPECIFIED);

pub fn sequence_kind(types: Types) -> Kind {
    match types {
        Types::VECTOR => Kind::Vector,
        Types::STRING => Kind::String,
        _ => Kind::Bytevector,
    }
}

fn constant_of(operand: Typed) -> Value {
    operand
        .operand
        .constant()
        .expect("flow analysis inlines this only with a constant")
}

fn index_of(operand: Typed) -> usize {
    constant_of(operand).as_index().unwrap_or_default()
}

impl Generator<'_, '_> {
    pub(super) fn data(
        &mut self,
        instruction: &Instruction,
        method: Method,
        intrinsic: Intrinsic,
        operands: &[Typed],
    ) -> Place {
        let kind = match intrinsic {
            Intrinsic::Internal(internal) => return self.internal(internal, operands),
            Intrinsic::Ref(element) => return self.element(instruction, method, element, operands),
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
            Intrinsic::Vector => Kind::Vector,
            Intrinsic::Values => Kind::Values,
            Intrinsic::MakeRecord => Kind::Record,
            _ => return self.on_words(instruction, method, intrinsic, operands),
        };
        self.construct(kind, operands)
    }

    fn construct(&mut self, kind: Kind, operands: &[Typed]) -> Place {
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
            Intrinsic::Eq | Intrinsic::Eqv => {
                Place::Flag(self.ins().icmp(IntCC::Equal, words[0], words[1]))
            }
            Intrinsic::CompareChars(comparison) => Place::Flag(self.ins().icmp(
                condition_code(comparison),
                words[0],
                words[1],
            )),
            Intrinsic::IsRecord => {
                let is_record = self.is_among(words[0], operands[0].fact.types, Types::RECORD);
                let record = self.readable_or_zeros(is_record, words[0], Kind::Record);
                let actual = self.load_slot(I64, record, Kind::Record, 0);
                let same = self.ins().icmp(IntCC::Equal, actual, words[1]);
                let same = self.ins().band(same, is_record);
                self.answer_or_call(instruction, operands, same, is_record)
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

    /// Records of a derived type are left to the implementation.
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
        let actual = self.load_slot(I64, record, Kind::Record, 0);
        let differs = self.ins().icmp(IntCC::NotEqual, actual, expected);
        self.fail_if(differs, Some(instruction.result));
        if let Intrinsic::RecordRef = intrinsic {
            return Place::Word(self.load_slot(I64, record, Kind::Record, slot));
        }
        self.store_value(record, record, slot_offset(Kind::Record, slot), operands[3]);
        UNSPECIFIED
    }

    /// The sequence, and an address from which the element is at the offset of a first element.
    fn locate(
        &mut self,
        instruction: &Instruction,
        method: Method,
        element: Element,
        operands: &[Typed],
    ) -> (ir::Value, ir::Value, i32) {
        let (sequence, index, kind) = (
            self.tagged(operands[0]),
            self.tagged(operands[1]),
            sequence_kind(element.sequence()),
        );
        let span = element.indices();
        let (untagged, zeros) = match self.multiples.get(&index).copied() {
            Some((factor, zeros)) if zeros >= FIXNUM_SHIFT => {
                (self.affine_shift(factor, zeros - FIXNUM_SHIFT), zeros)
            }
            _ => (self.untag_fixnum(index), 0),
        };
        if span.ilog2() > zeros {
            let misalignment = self.ins().band_imm_u(untagged, span - 1);
            self.fail_if(misalignment, Some(instruction.result));
        }
        if method != (Method::Inline { in_bounds: true }) {
            let length = if let Some(length) = operands[0].fact.length {
                self.word(length.into())
            } else {
                self.length(sequence, kind)
            };
            // An aligned index that is negative stays so, and looks huge.
            let last = self.ins().iadd_imm_u(untagged, span - 1);
            let is_outside = self
                .ins()
                .icmp(IntCC::UnsignedGreaterThanOrEqual, last, length);
            self.fail_if(is_outside, None);
        }
        let bytes = match kind {
            Kind::Vector => self.affine_shift(index, WORD.ilog2() - FIXNUM_SHIFT),
            Kind::String => index,
            _ => untagged,
        };
        (
            sequence,
            self.ins().iadd(sequence, bytes),
            slot_offset(kind, 0),
        )
    }

    fn element(
        &mut self,
        instruction: &Instruction,
        method: Method,
        element: Element,
        operands: &[Typed],
    ) -> Place {
        let (_, address, offset) = self.locate(instruction, method, element, operands);
        let raw = self
            .ins()
            .load(machine_type(element), UNALIGNED, address, offset);
        match element {
            Element::Value => Place::Word(raw),
            Element::Double => Place::Flonum(raw, None),
            Element::Single => Place::Flonum(self.ins().fpromote(F64, raw), None),
            Element::Integer { signed, .. } => {
                let wide = if signed {
                    self.ins().sextend(I64, raw)
                } else {
                    self.ins().uextend(I64, raw)
                };
                Place::Word(self.tag_fixnum(wide))
            }
            Element::Char => {
                let wide = self.ins().uextend(I64, raw);
                let shifted = self.ins().ishl_imm_u(wide, i64::from(IMMEDIATE_SHIFT));
                Place::Word(self.ins().bor_imm_u(shifted, CHAR_BYTE as i64))
            }
        }
    }

    fn set_element(
        &mut self,
        instruction: &Instruction,
        method: Method,
        element: Element,
        operands: &[Typed],
    ) -> Place {
        let (sequence, address, offset) = self.locate(instruction, method, element, operands);
        let raw = match element {
            Element::Value => {
                self.store_value(sequence, address, offset, operands[2]);
                return UNSPECIFIED;
            }
            Element::Double => self.flonum(operands[2]),
            Element::Single => {
                let double = self.flonum(operands[2]);
                self.ins().fdemote(F32, double)
            }
            Element::Integer { .. } | Element::Char => {
                let (word, shift) = (
                    self.tagged(operands[2]),
                    if element == Element::Char {
                        IMMEDIATE_SHIFT
                    } else {
                        FIXNUM_SHIFT
                    },
                );
                let untagged = self.ins().sshr_imm_u(word, i64::from(shift));
                self.ins().ireduce(machine_type(element), untagged)
            }
        };
        self.ins().store(UNALIGNED, raw, address, offset);
        UNSPECIFIED
    }

    fn internal(&mut self, internal: Internal, operands: &[Typed]) -> Place {
        let object = match internal {
            Internal::MakeCell => return self.construct(Kind::Cell, operands),
            Internal::MakeClosure => return self.construct(Kind::Closure, operands),
            Internal::ExpectValues
                if !operands[0].fact.types.meets(Types::OTHER) && index_of(operands[1]) == 1 =>
            {
                return UNSPECIFIED;
            }
            Internal::GlobalRef | Internal::GlobalSet => {
                self.constant(internal::global_of(constant_of(operands[0])).cell)
            }
            _ => self.tagged(operands[0]),
        };
        match internal {
            Internal::GlobalRef | Internal::CellRef => {
                return Place::Word(self.load_slot(I64, object, Kind::Cell, 0));
            }
            Internal::Captured => {
                return Place::Word(self.load_slot(
                    I64,
                    object,
                    Kind::Closure,
                    index_of(operands[1]),
                ));
            }
            Internal::ValueRef => {
                return Place::Word(self.load_slot(
                    I64,
                    object,
                    Kind::Values,
                    index_of(operands[1]),
                ));
            }
            Internal::IsClosureOf => {
                let is_procedure = self.is_among(object, operands[0].fact.types, Types::PROCEDURE);
                let closure = if operands[0].fact.is(Types::PROCEDURE) {
                    object
                } else {
                    self.readable_or_zeros(is_procedure, object, Kind::Closure)
                };
                let (actual, expected) = (
                    self.load_slot(I64, closure, Kind::Closure, 0),
                    self.tagged(operands[1]),
                );
                return Place::Flag(self.ins().icmp(IntCC::Equal, actual, expected));
            }
            Internal::GlobalSet | Internal::CellSet => {
                self.store_value(object, object, slot_offset(Kind::Cell, 0), operands[1])
            }
            Internal::Patch => self.store_value(
                object,
                object,
                slot_offset(Kind::Closure, index_of(operands[1])),
                operands[2],
            ),
            Internal::CheckDefined => {
                let is_undefined =
                    self.ins()
                        .icmp_imm_s(IntCC::Equal, object, Value::UNDEFINED.bits() as i64);
                self.fail_if(is_undefined, None);
            }
            Internal::ExpectValues => self.expect_values(object, index_of(operands[1])),
            Internal::MakeCell | Internal::MakeClosure | Internal::Define => {
                unreachable!("{internal:?} is dealt with elsewhere")
            }
        }
        UNSPECIFIED
    }

    fn expect_values(&mut self, result: ir::Value, count: usize) {
        let tag = self.ins().band_imm_u(result, TAG_MASK as i64);
        let is_object = self
            .ins()
            .icmp_imm_u(IntCC::Equal, tag, Kind::Values.tag() as i64);
        let object = self.readable_or_zeros(is_object, result, Kind::Values);
        let (ty, wrong) = if count == 1 {
            (ir::types::I16, IntCC::Equal)
        } else {
            (I64, IntCC::NotEqual)
        };
        // One value is anything whose header does not begin as that of several values does.
        let header = self
            .ins()
            .load(ty, TRUSTED, object, -(Kind::Values.tag() as i32));
        let is_wrong = self.ins().icmp_imm_u(
            wrong,
            header,
            Header::bits(Kind::Values, if count == 1 { 0 } else { count }) as i64,
        );
        self.fail_if(is_wrong, None);
    }
}

fn machine_type(element: Element) -> Type {
    match element {
        Element::Value => I64,
        Element::Char => I32,
        Element::Integer { bytes, .. } => Type::int_with_byte_size(bytes.into()).unwrap_or(I8),
        Element::Single => F32,
        Element::Double => F64,
    }
}
