//! Tests of a tagged word's type.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use smallvec::SmallVec;

use super::Generator;
use super::sequences::sequence_kind;
use crate::codegen::emitter::TRUSTED;
use crate::heap::layout::*;
use crate::heap::{Types, Value};

#[derive(Clone, Copy)]
enum Test {
    /// A mask, and what the bits under it are.
    Bits(u64, u64),
    Is(Value),
    Kind(Kind),
}

const ON_HEAP_EXACT: Types = Types::BIGNUM.or(Types::RATNUM).or(Types::EXACT_COMPLEX);

/// Tests that between them pass every member of `types`, and no other member of `known`.
fn tests_for(types: Types, known: Types) -> SmallVec<[Test; 4]> {
    let mut tests = SmallVec::new();
    let mut left = types & known;
    if left.meets(ON_HEAP_EXACT) && (known & ON_HEAP_EXACT).within(types) {
        tests.push(Test::Bits(TAG_MASK, EXACT_TAG));
        left = left - ON_HEAP_EXACT;
    }
    for member in left.members() {
        tests.push(match member {
            Types::FIXNUM => Test::Bits(NUMBER_TAG_MASK, 0),
            Types::FLONUM => Test::Bits(NUMBER_TAG_MASK, FLONUM_TAG),
            Types::PAIR => Test::Bits(TAG_MASK, PAIR_TAG),
            Types::VECTOR => Test::Bits(TAG_MASK, VECTOR_TAG),
            Types::PROCEDURE => Test::Bits(TAG_MASK, PROCEDURE_TAG),
            Types::RECORD => Test::Bits(TAG_MASK, RECORD_TAG),
            Types::CHAR => Test::Bits(0xff, CHAR_BYTE),
            Types::SYMBOL => Test::Bits(0xff, SYMBOL_BYTE),
            Types::FALSE => Test::Is(Value::FALSE),
            Types::TRUE => Test::Is(Value::TRUE),
            Types::NULL => Test::Is(Value::NULL),
            Types::BIGNUM => Test::Kind(Kind::Bignum),
            Types::RATNUM => Test::Kind(Kind::Ratnum),
            Types::EXACT_COMPLEX => Test::Kind(Kind::ExactComplex),
            Types::COMPNUM => Test::Kind(Kind::Compnum),
            Types::STRING => Test::Kind(Kind::String),
            _ if member.within(Types::BYTEVECTOR | Types::NUMERIC_VECTOR) => {
                Test::Kind(sequence_kind(member))
            }
            _ => unreachable!("no predicate or guard singles out the other objects"),
        });
    }
    if left.meets(Types::FLONUM) {
        tests.push(Test::Bits(TAG_MASK, BOXED_FLONUM_TAG));
    }
    tests
}

impl Generator<'_, '_> {
    /// Zero if the bits of `word` under `mask` are `tag`.
    pub(super) fn tag_difference(&mut self, word: ir::Value, mask: u64, tag: u64) -> ir::Value {
        let low = self.ins().ireduce(I32, word);
        let offset = self.ins().iadd_imm_s(low, -(tag as i64));
        self.ins().band_imm_u(offset, mask as i64)
    }

    pub(super) fn divert_unless_tagged(
        &mut self,
        word: ir::Value,
        mask: u64,
        tag: u64,
        otherwise: ir::Block,
    ) {
        let difference = self.tag_difference(word, mask, tag);
        self.divert_if(difference, otherwise);
    }

    pub(super) fn divert_unless_kind(&mut self, word: ir::Value, kind: Kind, otherwise: ir::Block) {
        self.divert_unless_tagged(word, TAG_MASK, kind.tag(), otherwise);
        let is_right = self.has_kind_byte(word, kind);
        self.divert_unless(is_right, otherwise);
    }

    fn has_kind_byte(&mut self, object: ir::Value, kind: Kind) -> ir::Value {
        let byte = self
            .ins()
            .load(I8, TRUSTED, object, KIND_OFFSET as i32 - kind.tag() as i32);
        self.ins().icmp_imm_u(IntCC::Equal, byte, kind as i64)
    }

    pub(super) fn divert_unless_among(
        &mut self,
        word: ir::Value,
        known: Types,
        types: Types,
        otherwise: ir::Block,
    ) {
        match tests_for(types, known)[..] {
            [Test::Bits(mask, tag)] => self.divert_unless_tagged(word, mask, tag, otherwise),
            [Test::Kind(kind)] => self.divert_unless_kind(word, kind, otherwise),
            _ => {
                let is_among = self.is_among(word, known, types);
                self.divert_unless(is_among, otherwise);
            }
        }
    }

    /// Whether `word`, which is one of `known`, is one of `types`.
    pub(super) fn is_among(&mut self, word: ir::Value, known: Types, types: Types) -> ir::Value {
        let passes: SmallVec<[ir::Value; 4]> = tests_for(types, known)
            .into_iter()
            .map(|test| self.passes(word, test))
            .collect();
        passes
            .into_iter()
            .reduce(|a, b| self.ins().bor(a, b))
            .unwrap_or_else(|| self.ins().iconst(I8, 0))
    }

    fn passes(&mut self, word: ir::Value, test: Test) -> ir::Value {
        match test {
            Test::Is(value) => self
                .ins()
                .icmp_imm_s(IntCC::Equal, word, value.bits() as i64),
            Test::Bits(mask, tag) => {
                let difference = self.tag_difference(word, mask, tag);
                self.ins().icmp_imm_u(IntCC::Equal, difference, 0)
            }
            Test::Kind(kind) => {
                let is_object = self.passes(word, Test::Bits(TAG_MASK, kind.tag()));
                let object = self.readable_or_zeros(is_object, word, kind);
                self.has_kind_byte(object, kind)
            }
        }
    }

    /// `word` if `is_object`, and otherwise a stand-in of `kind`'s tag whose first words are zero,
    /// so that it can be looked into without a branch.
    pub(super) fn readable_or_zeros(
        &mut self,
        is_object: ir::Value,
        word: ir::Value,
        kind: Kind,
    ) -> ir::Value {
        static ZEROS: [u64; 2] = [0; 2];
        let stand_in = self
            .ins()
            .iconst(I64, (ZEROS.as_ptr() as u64 + kind.tag()) as i64);
        self.ins().select(is_object, word, stand_in)
    }
}
