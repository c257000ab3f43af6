//! The elements of vectors, in an engine where one may be packed, and the choice of which to pack.

use std::cell::Cell;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self, InstBuilder};

use super::{Generator, Place};
use crate::codegen::emitter::TRUSTED;
use crate::flow::{Fact, Typed};
use crate::heap::Types;
use crate::heap::layout::*;
use crate::machine::stubs;
use crate::optimize::Blame;

/// A shorter sweep gains too little from packing to count.
const SHORTEST_SWEEP: i64 = 48;
/// How many elements one loop must go over before an engine packs any vector.
const ELEMENTS_BEFORE_PACKING: i64 = 1 << 20;
/// A vector is packed at this sweep. If that fails or is undone, it is tried when the count has wrapped.
const SWEEPS_BEFORE_PACKING: i64 = 3;

fn in_header(offset: usize) -> i32 {
    offset as i32 - VECTOR_TAG as i32
}

impl Generator<'_, '_> {
    /// Not zero if `vector` is packed.
    pub(super) fn is_packed(&mut self, vector: ir::Value) -> ir::Value {
        self.ins().load(I8, TRUSTED, vector, in_header(FORM_OFFSET))
    }

    /// If the `result` is to be a flonum, it exits on any other element.
    pub(super) fn load_in_either_form(
        &mut self,
        vector: ir::Value,
        address: ir::Value,
        offset: i32,
        result: Fact,
    ) -> Place {
        let is_packed = self.is_packed(vector);
        if !result.is(Types::FLONUM) {
            let (packed, done) = (self.cold_block(&[]), self.block(&[I64]));
            let word = self.ins().load(I64, TRUSTED, address, offset);
            self.ins()
                .brif(is_packed, packed, &[], done, &[word.into()]);
            self.enter(packed);
            let word = self.self_tagged(word);
            self.jump(done, &[word]);
            return Place::Word(self.enter(done)[0]);
        }
        let (packed, done) = (self.block(&[]), self.block(&[F64]));
        self.divert_if(is_packed, packed);
        let (word, exit) = (
            self.ins().load(I64, TRUSTED, address, offset),
            self.exit_block(None),
        );
        let x = self.unbox_flonum(word, Some(exit));
        self.jump(done, &[x]);
        self.enter(packed);
        let x = self.ins().load(F64, TRUSTED, address, offset);
        self.jump(done, &[x]);
        Place::Flonum(self.enter(done)[0], None)
    }

    pub(super) fn store_in_either_form(
        &mut self,
        vector: ir::Value,
        address: ir::Value,
        offset: i32,
        value: Typed,
    ) {
        let (word, is_packed) = (self.tagged(value), self.is_packed(vector));
        let (packed, unpack) = (self.block(&[]), self.cold_block(&[]));
        let (usual, done) = (self.block(&[]), self.block(&[]));
        if !value.fact.is(Types::FLONUM) {
            self.builder.set_cold_block(packed);
        }
        self.ins().brif(is_packed, packed, &[], usual, &[]);

        self.enter(packed);
        self.divert_unless_tagged(word, NUMBER_TAG_MASK, FLONUM_TAG, unpack);
        let double = match self.place(value) {
            Place::Flonum(x, _) => x,
            _ => self.untagged_bits(word),
        };
        self.ins().store(TRUSTED, double, address, offset);
        self.jump(done, &[]);

        self.enter(unpack);
        self.call_preserving(stubs::unpack, &[vector]);
        self.jump(usual, &[]);
        self.enter(usual);
        self.store_word(vector, address, offset, word, value.fact);
        self.jump(done, &[]);
        self.enter(done);
    }

    /// Notes that `count` elements of each of `vectors` are about to be gone over.
    pub(super) fn count_sweep(&mut self, vectors: &[ir::Value], count: ir::Value) {
        let (shortest, elements) = match self.vm.options.optimize_eagerly {
            true => (0, 16),
            false => (SHORTEST_SWEEP, ELEMENTS_BEFORE_PACKING),
        };
        let (done, is_short) = (
            self.block(&[]),
            self.ins()
                .icmp_imm_u(IntCC::UnsignedLessThan, count, shortest),
        );
        self.divert_if(is_short, done);
        if self.vm.may_pack_vectors() {
            vectors
                .iter()
                .for_each(|&vector| self.pack_if_due(vector, count));
        } else {
            let counter = self.arena.add(Cell::new(elements)).as_ptr() as usize;
            self.count_down(counter, count, Blame::Sweeps);
        }
        self.jump(done, &[]);
        self.enter(done);
    }

    fn pack_if_due(&mut self, vector: ir::Value, count: ir::Value) {
        let (due, done, is_packed) = (
            self.cold_block(&[]),
            self.block(&[]),
            self.is_packed(vector),
        );
        self.divert_if(is_packed, done);
        // Packing takes as long as the vector is, so only a sweep of much of it can pay for that.
        let length = self.length(vector, Kind::Vector);
        let share = self.ins().ushr_imm_u(length, 3);
        let is_slight = self.ins().icmp(IntCC::UnsignedLessThan, count, share);
        self.divert_if(is_slight, done);
        let sweeps = self
            .ins()
            .load(I8, TRUSTED, vector, in_header(SWEEPS_OFFSET));
        let sweeps = self.ins().iadd_imm_u(sweeps, 1);
        self.ins()
            .store(TRUSTED, sweeps, vector, in_header(SWEEPS_OFFSET));
        let wanted = if self.vm.options.optimize_eagerly {
            1
        } else {
            SWEEPS_BEFORE_PACKING
        };
        let is_due = self.ins().icmp_imm_u(IntCC::Equal, sweeps, wanted);
        self.ins().brif(is_due, due, &[], done, &[]);
        self.enter(due);
        self.call_preserving(stubs::pack, &[vector]);
        self.jump(done, &[]);
        self.enter(done);
    }
}
