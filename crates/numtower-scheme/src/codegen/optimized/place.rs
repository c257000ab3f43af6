//! Where a value is, and moving it between tagged and unboxed forms.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Type};

use super::Generator;
use super::wide::Halves;
use crate::codegen::emitter::Values;
use crate::flow::{Fact, Typed};
use crate::heap::layout::{
    BOXED_FLONUM_TAG, FLONUM_BIAS, FLONUM_ROTATION, FLONUM_TAG, Kind, NUMBER_TAG_MASK, TAG_MASK,
};
use crate::heap::{Types, Value};
use crate::machine::stubs;
use crate::optimize::{Operand, Source};

#[derive(Clone, Copy, Debug)]
pub enum Place {
    Constant(Value),
    Word(ir::Value),
    /// A word that is only in this slot of the frame.
    Saved(usize),
    /// A boolean, as the result of a comparison.
    Flag(ir::Value),
    /// With the word that it was unboxed from, which saves boxing it again.
    Flonum(ir::Value, Option<ir::Value>),
    Compnum([ir::Value; 2], Option<ir::Value>),
    Wide(Halves, Option<ir::Value>),
    /// The numerator and the denominator, as bare words.
    Fraction([ir::Value; 2], Option<ir::Value>),
}

/// How a value crosses a join or a call.
#[derive(Clone, Copy)]
pub enum Form {
    Constant(Value),
    Word,
    Flonum,
    Compnum,
    Wide,
    Fraction,
}

impl Place {
    /// The same without the address of any box, which a collection would leave stale.
    pub fn without_word(self) -> Place {
        match self {
            Place::Flonum(x, _) => Place::Flonum(x, None),
            Place::Compnum(parts, _) => Place::Compnum(parts, None),
            Place::Wide(halves, _) => Place::Wide(halves, None),
            Place::Fraction(parts, _) => Place::Fraction(parts, None),
            other => other,
        }
    }

    /// Whether a value of which `fact` is known can be kept like this.
    fn suits(self, fact: Fact) -> bool {
        match self {
            Place::Constant(value) => !Fact::of_value(value)
                .restricted(fact.types, fact.range)
                .is_impossible(),
            Place::Word(_) | Place::Saved(_) => {
                !matches!(Form::of(fact), Form::Wide | Form::Fraction)
            }
            Place::Flag(_) => fact.is(Types::BOOLEAN),
            Place::Flonum(..) => fact.is(Types::FLONUM),
            Place::Compnum(..) => fact.is(Types::COMPNUM),
            Place::Wide(..) => fact.is_wide(),
            Place::Fraction(..) => fact.is_fraction(),
        }
    }
}

impl Form {
    pub fn source(self) -> Source {
        match self {
            Form::Constant(value) => Source::Constant(value),
            Form::Word => Source::Word,
            Form::Flonum => Source::Flonum,
            Form::Compnum => Source::Compnum,
            Form::Wide => Source::Wide,
            Form::Fraction => Source::Fraction,
        }
    }

    pub fn of(fact: Fact) -> Form {
        match (fact.constant(), fact.types) {
            (Some(value), _) => Form::Constant(value),
            (_, Types::FLONUM) => Form::Flonum,
            (_, Types::COMPNUM) => Form::Compnum,
            (_, types) if fact.is_wide() && types != Types::FIXNUM => Form::Wide,
            (_, types) if fact.is_fraction() && types != Types::FIXNUM => Form::Fraction,
            _ => Form::Word,
        }
    }

    pub fn machine_types(self) -> &'static [Type] {
        match self {
            Form::Constant(_) => &[],
            Form::Word => &[I64],
            Form::Flonum => &[F64],
            Form::Compnum => &[F64, F64],
            Form::Wide | Form::Fraction => &[I64, I64],
        }
    }

    /// The place made of the next few of `values`.
    pub fn place(self, values: &mut impl Iterator<Item = ir::Value>) -> Place {
        let mut next = || {
            values
                .next()
                .expect("a form has a value for each of its types")
        };
        match self {
            Form::Constant(value) => Place::Constant(value),
            Form::Word => Place::Word(next()),
            Form::Flonum => Place::Flonum(next(), None),
            Form::Compnum => Place::Compnum([next(), next()], None),
            Form::Wide => Place::Wide([next(), next()], None),
            Form::Fraction => Place::Fraction([next(), next()], None),
        }
    }
}

impl Generator<'_, '_> {
    pub(super) fn place(&self, typed: Typed) -> Place {
        match typed.operand {
            Operand::Constant(value) => Place::Constant(value),
            Operand::Var(var) => {
                let place = self.state.places[&var];
                assert!(
                    place.suits(typed.fact),
                    "{var:?} is {}, and is kept as {place:?}",
                    typed.fact
                );
                place
            }
        }
    }

    pub(super) fn in_form(&mut self, typed: Typed, form: Form) -> Values {
        match form {
            Form::Constant(_) => Values::new(),
            Form::Word => Values::from_slice(&[self.tagged(typed)]),
            Form::Flonum => Values::from_slice(&[self.flonum(typed)]),
            Form::Wide => Values::from_slice(&self.halves(typed)),
            Form::Fraction => Values::from_slice(&self.fraction(typed)),
            Form::Compnum => Values::from_slice(&self.compnum(typed)),
        }
    }

    pub(super) fn tagged(&mut self, typed: Typed) -> ir::Value {
        self.tag(self.place(typed))
    }

    pub(super) fn words(&mut self, operands: &[Typed]) -> Values {
        operands
            .iter()
            .map(|&operand| self.tagged(operand))
            .collect()
    }

    pub(super) fn tag(&mut self, place: Place) -> ir::Value {
        match place {
            Place::Constant(value) => self.constant(value),
            Place::Word(word)
            | Place::Flonum(_, Some(word))
            | Place::Compnum(_, Some(word))
            | Place::Wide(_, Some(word))
            | Place::Fraction(_, Some(word)) => word,
            Place::Saved(slot) => self.reload(slot),
            Place::Flag(flag) => {
                let (yes, no) = (self.constant(Value::TRUE), self.constant(Value::FALSE));
                self.ins().select(flag, yes, no)
            }
            Place::Wide(halves, None) => self.box_wide(halves),
            Place::Fraction(parts, None) => self.box_fraction(parts),
            Place::Flonum(x, None) => self.box_flonum(x),
            Place::Compnum(parts, None) => self.allocate_object(Kind::Compnum, &parts),
        }
    }

    /// Not zero unless the value is `#f`.
    pub(super) fn condition(&mut self, test: Typed) -> ir::Value {
        if let Place::Flag(flag) = self.place(test) {
            return flag;
        }
        let word = self.tagged(test);
        self.ins()
            .icmp_imm_s(IntCC::NotEqual, word, Value::FALSE.bits() as i64)
    }

    /// The word for the double with these `bits`, which is a flonum only if it has the tag of one.
    pub(super) fn self_tagged(&mut self, bits: ir::Value) -> ir::Value {
        let biased = self.ins().iadd_imm_s(bits, FLONUM_BIAS as i64);
        self.ins().rotl_imm_u(biased, i64::from(FLONUM_ROTATION))
    }

    pub(super) fn untagged_bits(&mut self, word: ir::Value) -> ir::Value {
        let rotated = self.ins().rotr_imm_u(word, i64::from(FLONUM_ROTATION));
        self.ins()
            .iadd_imm_s(rotated, (FLONUM_BIAS as i64).wrapping_neg())
    }

    fn box_flonum(&mut self, x: ir::Value) -> ir::Value {
        let bits = self.ins().bitcast(I64, MemFlagsData::new(), x);
        let rotated = self.self_tagged(bits);
        let (on_heap, done) = (self.cold_block(&[]), self.block(&[I64]));
        self.divert_unless_tagged(rotated, NUMBER_TAG_MASK, FLONUM_TAG, on_heap);
        self.jump(done, &[rotated]);
        self.enter(on_heap);
        // Taken from the double again, so that the hot path need not keep its bits.
        let bits = self.untagged_bits(rotated);
        let boxed = self.call_preserving(stubs::box_flonum, &[bits]);
        self.jump(done, &[boxed]);
        self.enter(done)[0]
    }

    /// The double in `word`. If it may not be a flonum, `otherwise` is where to go when it is not.
    pub(super) fn unbox_flonum(
        &mut self,
        word: ir::Value,
        otherwise: Option<ir::Block>,
    ) -> ir::Value {
        let (on_heap, done) = (self.cold_block(&[]), self.block(&[F64]));
        self.divert_unless_tagged(word, NUMBER_TAG_MASK, FLONUM_TAG, on_heap);
        let bits = self.untagged_bits(word);
        let x = self.ins().bitcast(F64, MemFlagsData::new(), bits);
        self.jump(done, &[x]);
        self.enter(on_heap);
        otherwise.inspect(|&otherwise| {
            self.divert_unless_tagged(word, TAG_MASK, BOXED_FLONUM_TAG, otherwise)
        });
        let x = self.load_slot(F64, word, Kind::Flonum, 0);
        self.jump(done, &[x]);
        self.enter(done)[0]
    }

    pub(super) fn unbox_compnum(&mut self, word: ir::Value) -> [ir::Value; 2] {
        [0, 1].map(|part| self.load_slot(F64, word, Kind::Compnum, part))
    }

    /// The double of a value that is known to be a flonum.
    pub(super) fn flonum(&mut self, typed: Typed) -> ir::Value {
        match self.place(typed) {
            Place::Flonum(x, _) => x,
            Place::Constant(value) if let Some(x) = value.as_flonum() => self.ins().f64const(x),
            place => {
                let word = self.tag(place);
                self.unbox_flonum(word, None)
            }
        }
    }

    pub(super) fn compnum(&mut self, typed: Typed) -> [ir::Value; 2] {
        match self.place(typed) {
            Place::Compnum(parts, _) => parts,
            Place::Constant(value) if let Some((re, im)) = value.as_compnum() => {
                [re, im].map(|part| self.ins().f64const(part))
            }
            place => {
                let word = self.tag(place);
                self.unbox_compnum(word)
            }
        }
    }
}
