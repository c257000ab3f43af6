//! Inline code for the elements of strings, and of vectors of every sort.

use super::memory::slot_offset;
use super::objects::UNSPECIFIED;
use super::{Generator, Place};
use crate::flow::{Fact, Method, Typed};
use crate::heap::layout::*;
use crate::heap::{Format, Types};
use crate::optimize::Instruction;
use crate::primitives::Element;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Type};

const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

pub fn sequence_kind(types: Types) -> Kind {
    match types {
        Types::VECTOR => Kind::Vector,
        Types::STRING => Kind::String,
        _ => Format::all()
            .find(|format| format.types() == types)
            .map_or(Kind::Bytevector, Format::kind),
    }
}

fn machine_type(element: Element) -> Type {
    match element {
        Element::Value => I64,
        Element::Char => I32,
        Element::Integer { bytes, .. } => Type::int_with_byte_size(bytes.into()).unwrap_or(I8),
        Element::Single => F32,
        Element::Double => F64,
        Element::Numeric(_) => machine_type(element.stored()),
    }
}

impl Generator<'_, '_> {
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
        let bytes = match kind.element_size() {
            WORD => self.affine_shift(index, WORD.ilog2() - FIXNUM_SHIFT),
            4 => index,
            2 => self.affine_shift(untagged, 1),
            _ => untagged,
        };
        (
            sequence,
            self.ins().iadd(sequence, bytes),
            slot_offset(kind, 0),
        )
    }

    /// What lies above the 64 bits of an element.
    fn high_half(&mut self, low: ir::Value, signed: bool) -> ir::Value {
        match signed {
            true => self.ins().sshr_imm_u(low, 63),
            false => self.word(0),
        }
    }

    pub(super) fn element(
        &mut self,
        instruction: &Instruction,
        method: Method,
        element: Element,
        operands: &[Typed],
        result: Fact,
    ) -> Place {
        let (sequence, address, offset) = self.locate(instruction, method, element, operands);
        if element == Element::Value && self.vm.may_pack_vectors() {
            return self.load_in_either_form(sequence, address, offset, result);
        }
        let raw = self
            .ins()
            .load(machine_type(element), UNALIGNED, address, offset);
        match element.stored() {
            Element::Value => Place::Word(raw),
            Element::Integer { bytes: 8, signed } => {
                Place::Wide([raw, self.high_half(raw, signed)], None)
            }
            Element::Double | Element::Numeric(_) => Place::Flonum(raw, None),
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

    pub(super) fn set_element(
        &mut self,
        instruction: &Instruction,
        method: Method,
        element: Element,
        operands: &[Typed],
    ) -> Place {
        let (sequence, address, offset) = self.locate(instruction, method, element, operands);
        let raw = match element.stored() {
            Element::Value if self.vm.may_pack_vectors() => {
                self.store_in_either_form(sequence, address, offset, operands[2]);
                return UNSPECIFIED;
            }
            Element::Value => {
                self.store_value(sequence, address, offset, operands[2]);
                return UNSPECIFIED;
            }
            Element::Integer { bytes: 8, signed } => {
                let [low, high] = self.halves(operands[2]);
                let expected = self.high_half(low, signed);
                let lost = self.ins().bxor(high, expected);
                self.fail_if(lost, None);
                low
            }
            Element::Double | Element::Numeric(_) => self.flonum(operands[2]),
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
}
