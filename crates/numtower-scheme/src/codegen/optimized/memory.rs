//! Allocation, loads and stores.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, InstBuilder, Type};
use cranelift_codegen::isa::CallConv;

use super::Generator;
use crate::codegen::emitter::TRUSTED;
use crate::flow::{Fact, Typed};
use crate::heap::layout::*;
use crate::heap::{CHUNK, OLD_BIT, Types};
use crate::machine::{Vm, stubs};

/// From a tagged pointer to the word at `index` in the body.
pub fn slot_offset(kind: Kind, index: usize) -> i32 {
    (BODY_OFFSET + index * WORD) as i32 - kind.tag() as i32
}

impl Generator<'_, '_> {
    /// Calls a stub that changes no register, and fetches its result.
    pub(super) fn call_preserving(
        &mut self,
        stub: unsafe extern "C" fn(),
        arguments: &[ir::Value],
    ) -> ir::Value {
        self.note_allocation();
        let code = self.address(crate::platform::address(stub));
        self.call(CallConv::PreserveAll, code, arguments, &[]);
        self.load_from_vm(offset_of!(Vm, result))
    }

    /// The address of `size` fresh bytes, which must be filled before the next call or poll.
    pub(super) fn allocate(&mut self, size: usize) -> ir::Value {
        let (cursor, limit) = (offset_of!(Vm, heap.cursor), offset_of!(Vm, heap.limit));
        let (full, done) = (self.cold_block(&[]), self.block(&[I64]));
        let start = self.load_from_vm(cursor);
        let end = self.ins().iadd_imm_u(start, size as i64);
        let limit = self.load_from_vm(limit);
        let is_full = self.ins().icmp(IntCC::UnsignedGreaterThan, end, limit);
        self.divert_if(is_full, full);
        self.store_in_vm(cursor, end);
        self.jump(done, &[start]);

        self.enter(full);
        let size_word = self.word(size as i64);
        self.call_preserving(stubs::make_room, &[size_word]);
        let start = self.load_from_vm(cursor);
        let end = self.ins().iadd_imm_u(start, size as i64);
        self.store_in_vm(cursor, end);
        self.jump(done, &[start]);
        self.enter(done)[0]
    }

    /// An object whose elements are one word each.
    pub(super) fn allocate_object(&mut self, kind: Kind, elements: &[ir::Value]) -> ir::Value {
        let start = self.allocate(kind.size(elements.len()));
        let header = self.word(Header::bits(kind, elements.len()) as i64);
        self.fill(
            start,
            std::iter::once(header).chain(elements.iter().copied()),
        );
        self.ins().iadd_imm_u(start, kind.tag() as i64)
    }

    /// A chain of pairs that holds `cars` and ends in `tail`.
    pub(super) fn allocate_pairs(&mut self, cars: &[ir::Value], tail: ir::Value) -> ir::Value {
        let start = self.allocate(cars.len() * GRANULE);
        let mut pair = |index: usize| {
            self.ins()
                .iadd_imm_u(start, (index * GRANULE) as i64 + PAIR_TAG as i64)
        };
        let first = pair(0);
        let cdrs: Vec<_> = (1..cars.len()).map(pair).chain([tail]).collect();
        self.fill(
            start,
            cars.iter().zip(cdrs).flat_map(|(&car, cdr)| [car, cdr]),
        );
        first
    }

    pub(super) fn fill(&mut self, start: ir::Value, words: impl Iterator<Item = ir::Value>) {
        words
            .zip((0..).step_by(WORD))
            .for_each(|(word, offset)| _ = self.ins().store(TRUSTED, word, start, offset));
    }

    pub(super) fn load_slot(
        &mut self,
        ty: Type,
        object: ir::Value,
        kind: Kind,
        index: usize,
    ) -> ir::Value {
        self.ins()
            .load(ty, TRUSTED, object, slot_offset(kind, index))
    }

    pub(super) fn length(&mut self, object: ir::Value, kind: Kind) -> ir::Value {
        self.ins()
            .uload32(TRUSTED, object, LENGTH_OFFSET as i32 - kind.tag() as i32)
    }

    /// Stores `value` at `base + offset`, within `object`, and tells the collector if an old object
    /// may now point to a young one.
    pub(super) fn store_value(
        &mut self,
        object: ir::Value,
        base: ir::Value,
        offset: i32,
        value: Typed,
    ) {
        let word = self.tagged(value);
        self.store_word(object, base, offset, word, value.fact);
    }

    /// The same for a value that has been tagged.
    pub(super) fn store_word(
        &mut self,
        object: ir::Value,
        base: ir::Value,
        offset: i32,
        word: ir::Value,
        fact: Fact,
    ) {
        self.ins().store(TRUSTED, word, base, offset);
        if !fact.may_be_object() {
            return;
        }
        let pointer = if fact.is(Types::FLONUM) {
            self.cold_block(&[])
        } else {
            self.block(&[])
        };
        let (remember, done) = (self.cold_block(&[]), self.block(&[]));
        let is_odd = self.ins().band_imm_u(word, 1);
        self.ins().brif(is_odd, pointer, &[], done, &[]);
        self.enter(pointer);
        let object_is_old = self.is_old(object);
        self.divert_unless(object_is_old, done);
        let tag = self.ins().band_imm_u(word, TAG_MASK as i64);
        let is_immediate = self
            .ins()
            .icmp_imm_u(IntCC::Equal, tag, IMMEDIATE_TAG as i64);
        self.divert_if(is_immediate, done);
        let value_is_old = self.is_old(word);
        self.ins().brif(value_is_old, done, &[], remember, &[]);
        self.enter(remember);
        let slot = self.ins().iadd_imm_s(base, i64::from(offset));
        let (next, end) = (
            offset_of!(Vm, heap.remembered.next),
            offset_of!(Vm, heap.remembered.end),
        );
        let entry = self.load_from_vm(next);
        self.ins().store(TRUSTED, slot, entry, 0);
        let (after, end) = (
            self.ins().iadd_imm_u(entry, WORD as i64),
            self.load_from_vm(end),
        );
        self.store_in_vm(next, after);
        let has_room = self.ins().icmp(IntCC::NotEqual, after, end);
        self.divert_if(has_room, done);
        self.call_preserving(stubs::flush_remembered, &[]);
        self.jump(done, &[]);
        self.enter(done);
    }

    /// Not zero if `object` is old.
    fn is_old(&mut self, object: ir::Value) -> ir::Value {
        let chunk = self.ins().band_imm_s(object, -(CHUNK as i64));
        let within = self.ins().band_imm_u(object, CHUNK as i64 - 1);
        let granule = self.ins().ushr_imm_u(within, i64::from(GRANULE.ilog2()));
        let address = self.ins().iadd(chunk, granule);
        let mark = self.ins().load(I8, TRUSTED, address, 0);
        self.ins().band_imm_u(mark, i64::from(OLD_BIT))
    }
}
