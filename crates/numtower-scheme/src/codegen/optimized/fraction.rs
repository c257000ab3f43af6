//! Code for fractions whose parts fit in a word each. One whose denominator is 1 is a fixnum.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder};
use numtower::borrowed::Fraction;

use super::fixnum::condition_code;
use super::numeric::Numeric;
use super::{Generator, Place};
use crate::codegen::emitter::TRUSTED;
use crate::flow::{Fact, Interval, Typed};
use crate::heap::layout::{Form, Header, Kind, NUMBER_TAG_MASK, TAG_MASK};
use crate::heap::{Types, Value};
use crate::primitives::{Comparison, Operation};

/// The numerator and the denominator.
type Parts = [ir::Value; 2];

const HEADER: u64 = Header::bits_in_form(Kind::Ratnum, Form::Inline, 2);

/// The result, or a denominator of zero if there is none that fits.
#[inline(always)]
fn fitting(result: Option<Fraction>) -> Fraction {
    let fits = |it: &Fraction| it.denominator != 1 || Value::fixnum(it.numerator).is_some();
    result.filter(fits).unwrap_or(Fraction {
        numerator: 0,
        denominator: 0,
    })
}

extern "C" fn sum<const SUBTRACT: bool>(a: Fraction, b: Fraction) -> Fraction {
    fitting(a.sum(b, SUBTRACT))
}

extern "C" fn product(a: Fraction, b: Fraction) -> Fraction {
    fitting(a.product(b))
}

extern "C" fn quotient(a: Fraction, b: Fraction) -> Fraction {
    fitting(a.quotient(b))
}

impl Generator<'_, '_> {
    /// The parts of a value that is known to be such a fraction.
    pub(super) fn fraction(&mut self, typed: Typed) -> Parts {
        match self.place(typed) {
            Place::Constant(value) if let Some(fraction) = value.as_fraction() => [
                self.word(fraction.numerator),
                self.word(fraction.denominator),
            ],
            Place::Fraction(parts, _) => parts,
            place => {
                let word = self.tag(place);
                [self.untag_fixnum(word), self.word(1)]
            }
        }
    }

    /// The parts of `word`, exiting unless it is such a fraction.
    pub(super) fn unbox_fraction(&mut self, word: ir::Value) -> Parts {
        let (other, done, exit) = (
            self.block(&[]),
            self.block(&[I64, I64]),
            self.exit_block(None),
        );
        self.divert_unless_tagged(word, NUMBER_TAG_MASK, 0, other);
        let whole = [self.untag_fixnum(word), self.word(1)];
        self.jump(done, &whole);

        self.enter(other);
        self.divert_unless_tagged(word, TAG_MASK, Kind::Ratnum.tag(), exit);
        let kind_and_form = self
            .ins()
            .load(I32, TRUSTED, word, -(Kind::Ratnum.tag() as i32));
        let differs =
            self.ins()
                .icmp_imm_u(IntCC::NotEqual, kind_and_form, i64::from(HEADER as u32));
        self.divert_if(differs, exit);
        let parts = [0, 1].map(|part| self.load_slot(I64, word, Kind::Ratnum, part));
        self.jump(done, &parts);
        let parts = self.enter(done);
        [parts[0], parts[1]]
    }

    pub(super) fn box_fraction(&mut self, [numerator, denominator]: Parts) -> ir::Value {
        let (ratnum, done) = (self.block(&[]), self.block(&[I64]));
        let (is_whole, fixnum) = (
            self.ins().icmp_imm_u(IntCC::Equal, denominator, 1),
            self.tag_fixnum(numerator),
        );
        self.ins()
            .brif(is_whole, done, &[fixnum.into()], ratnum, &[]);

        self.enter(ratnum);
        let (start, header) = (
            self.allocate(Kind::Ratnum.size(2)),
            self.word(HEADER as i64),
        );
        self.fill(start, [header, numerator, denominator].into_iter());
        let boxed = self.ins().iadd_imm_u(start, Kind::Ratnum.tag() as i64);
        self.jump(done, &[boxed]);
        self.enter(done)[0]
    }

    /// Fails unless the bare word `n` is in `range`.
    fn fail_unless_within(&mut self, n: ir::Value, range: Interval, numeric: Numeric) {
        let offset = self.ins().iadd_imm_s(n, -range.low);
        let is_outside =
            self.ins()
                .icmp_imm_s(IntCC::UnsignedGreaterThan, offset, range.high - range.low);
        self.fail_if(is_outside, numeric.culprit);
    }

    /// The nearest double. It is one division where both parts convert exactly, and fails elsewhere.
    pub(super) fn rounded_fraction(&mut self, numeric: Numeric, operand: Typed) -> ir::Value {
        let [numerator, denominator] = self.fraction(operand).map(|part| {
            self.fail_unless_within(part, Interval::EXACT_AS_FLONUMS, numeric);
            self.ins().fcvt_from_sint(F64, part)
        });
        self.ins().fdiv(numerator, denominator)
    }

    fn call_for_fraction(
        &mut self,
        numeric: Numeric,
        function: extern "C" fn(Fraction, Fraction) -> Fraction,
        a: Parts,
        b: Parts,
    ) -> Parts {
        let parts = self.call_rust(function as usize, &[a, b].concat(), &[I64, I64]);
        let has_failed = self.ins().icmp_imm_u(IntCC::Equal, parts[1], 0);
        self.fail_if(has_failed, numeric.culprit);
        [parts[0], parts[1]]
    }

    fn compare_fractions(&mut self, comparison: Comparison, a: Parts, b: Parts) -> ir::Value {
        if comparison == Comparison::Equal {
            let [above, below] = [0, 1].map(|part| self.ins().icmp(IntCC::Equal, a[part], b[part]));
            return self.ins().band(above, below);
        }
        let [left, right] = [(a[0], b[1]), (b[0], a[1])].map(|(x, y)| {
            let (low, high) = (self.ins().imul(x, y), self.ins().smulhi(x, y));
            self.ins().iconcat(low, high)
        });
        self.ins().icmp(condition_code(comparison), left, right)
    }

    fn floor_of(&mut self, [numerator, denominator]: Parts) -> ir::Value {
        let sign = self.ins().sshr_imm_u(numerator, 63);
        let size = self.ins().bxor(numerator, sign);
        let quotient = self.ins().udiv(size, denominator);
        self.ins().bxor(quotient, sign)
    }

    pub(super) fn on_fractions(
        &mut self,
        numeric: Numeric,
        operands: &[Typed],
        result: Fact,
    ) -> Place {
        use Operation::*;
        let (zero, one) = (self.word(0), self.word(1));
        let (a, b) = match (numeric.operation, operands) {
            (Subtract, &[only]) => ([zero, one], self.fraction(only)),
            (Divide, &[only]) => ([one, one], self.fraction(only)),
            (_, &[first, second]) => (self.fraction(first), self.fraction(second)),
            _ => [self.fraction(operands[0]); 2].into(),
        };
        let whole = match numeric.operation {
            Compare(comparison) => return Place::Flag(self.compare_fractions(comparison, a, b)),
            CompareWithZero(comparison) => {
                return Place::Flag(self.ins().icmp(condition_code(comparison), a[0], zero));
            }
            IsInteger => return Place::Flag(self.ins().icmp(IntCC::Equal, a[1], one)),
            ToInexact => return Place::Flonum(self.rounded_fraction(numeric, operands[0]), None),
            Numerator => a[0],
            Denominator => a[1],
            Floor => self.floor_of(a),
            Ceiling => {
                let negation = [self.ins().ineg(a[0]), a[1]];
                let floor = self.floor_of(negation);
                self.ins().ineg(floor)
            }
            Truncate => self.ins().sdiv(a[0], a[1]),
            _ => {
                let parts = self.fraction_arithmetic(numeric, a, b);
                if !result.is(Types::FIXNUM) {
                    return Place::Fraction(parts, None);
                }
                let is_ratnum = self.ins().icmp(IntCC::NotEqual, parts[1], one);
                self.fail_if(is_ratnum, None);
                return Place::Word(self.tag_fixnum(parts[0]));
            }
        };
        self.fail_unless_within(whole, Interval::FIXNUMS, numeric);
        Place::Word(self.tag_fixnum(whole))
    }

    fn fraction_arithmetic(&mut self, numeric: Numeric, a: Parts, b: Parts) -> Parts {
        use Operation::*;
        let (takes_a, b) = match numeric.operation {
            Add => return self.call_for_fraction(numeric, sum::<false>, a, b),
            Subtract => return self.call_for_fraction(numeric, sum::<true>, a, b),
            Multiply | Square => return self.call_for_fraction(numeric, product, a, b),
            Divide => return self.call_for_fraction(numeric, quotient, a, b),
            Min => (self.compare_fractions(Comparison::LessOrEqual, a, b), b),
            Max => (self.compare_fractions(Comparison::GreaterOrEqual, a, b), b),
            Abs => {
                let zero = [self.word(0), self.word(1)];
                let negation = self.call_for_fraction(numeric, sum::<true>, zero, a);
                (
                    self.ins()
                        .icmp(IntCC::SignedGreaterThanOrEqual, a[0], zero[0]),
                    negation,
                )
            }
            other => unreachable!("flow analysis does not inline {other:?} on fractions"),
        };
        [0, 1].map(|part| self.ins().select(takes_a, a[part], b[part]))
    }
}
