//! Chooses the code for the operations that are not arithmetic.

use super::fact::Bound;
use super::walk::{DeadEnd, Walk};
use super::{Fact, GuardKind, Interval, Method};
use crate::heap::layout::MAX_LENGTH;
use crate::heap::{Types, Value};
use crate::optimize::{Instruction, Operand};
use crate::primitives::{Element, Internal, Intrinsic, Primitive, internal};

const INLINE: Method = Method::Inline { in_bounds: false };
/// Objects with more slots than this are made by a call.
const MOST_SLOTS: usize = 24;

/// Whether the inline code for `instruction` changes something, so that it cannot be run again.
pub fn has_effect(instruction: &Instruction) -> bool {
    use Intrinsic::{RecordSet, Set, SetCar, SetCdr};
    matches!(
        instruction.intrinsic(),
        Some(SetCar | SetCdr | Set(_) | RecordSet)
    ) || [Internal::GlobalSet, Internal::CellSet, Internal::Patch]
        .into_iter()
        .any(|internal| instruction.is(internal))
}

fn answer(answer: Option<bool>) -> (Method, Fact) {
    (
        if answer.is_some() {
            Method::Fold
        } else {
            INLINE
        },
        Fact::of_answer(answer),
    )
}

fn integers(bytes: u8, signed: bool) -> Interval {
    let count = 1_i64 << (8 * bytes);
    if signed {
        Interval::new(-count / 2, count / 2 - 1)
    } else {
        Interval::new(0, count - 1)
    }
}

impl Walk<'_, '_> {
    pub fn data(
        &mut self,
        primitive: &Primitive,
        intrinsic: Intrinsic,
        instruction: &Instruction,
    ) -> Result<(Method, Fact), DeadEnd> {
        use Intrinsic::*;
        let declared = Fact::of_types(primitive.result);
        let is_count = |operand: Operand| operand.constant().and_then(Value::as_index).is_some();
        let result = match (intrinsic, &instruction.operands[..]) {
            (Is(Types::FIXNUM), _) if !self.has_native_fixnums() => {
                return Ok((Method::Call, declared));
            }
            (Is(types), &[object]) => {
                let fact = self.fact(object);
                return Ok(answer(
                    (fact.is(types) || !fact.types.meets(types)).then_some(fact.is(types)),
                ));
            }
            (IsOnly(value), &[a]) => return Ok(self.sameness(false, a, Operand::Constant(value))),
            (Eq | Eqv, &[a, b]) => return Ok(self.sameness(matches!(intrinsic, Eqv), a, b)),
            (Cxr(_) | SetCar | SetCdr, &[pair, ..]) => {
                self.require(pair, Types::PAIR).map(|()| declared)?
            }
            (Values, [only]) => return Ok((Method::Identity, self.fact(*only))),
            (List, []) => return Ok((Method::Fold, Fact::of_value(Value::NULL))),
            (Cons | List, operands) if operands.len() <= MOST_SLOTS => Fact::of_types(Types::PAIR),
            (Vector, operands) if operands.len() <= MOST_SLOTS => {
                declared.with_length(operands.len() as u32)
            }
            (MakeVector, &[count, ..])
                if let Some(length @ ..=MOST_SLOTS) =
                    self.fact(count).constant().and_then(Value::as_index) =>
            {
                declared.with_length(length as u32)
            }
            (Values | MakeRecord, operands) if operands.len() <= MOST_SLOTS => declared,
            (Length(types), &[sequence]) => {
                self.require(sequence, types)?;
                Fact::fixnum(self.lengths(sequence)).with_bound(sequence.var().map(|sequence| {
                    Bound {
                        sequence,
                        offset: 0,
                        exact: true,
                    }
                }))
            }
            (Ref(element) | Set(element), _) if element.is_wide() && !self.is_speculative() => {
                return Ok((Method::Call, declared));
            }
            (Set(element), &[sequence, index, value]) if element.is_wide() => {
                if !self.fact(value).is_wide() {
                    return Ok((Method::Call, declared));
                }
                return Ok((self.access(element, sequence, index)?, declared));
            }
            // That saves tagging the double of a packed vector only to test it.
            (Ref(Element::Value), &[sequence, index])
                if self.is_speculative()
                    && self.analysis.vm.may_pack_vectors()
                    && self.analysis.demanded[instruction.result.index()]
                    && self.graph[instruction.result].profile.types.get() == Types::FLONUM =>
            {
                return Ok((
                    self.access(Element::Value, sequence, index)?,
                    Fact::of_types(Types::FLONUM),
                ));
            }
            (Ref(element), &[sequence, index]) => {
                return Ok((self.access(element, sequence, index)?, elements(element)));
            }
            (Set(element), &[sequence, index, value]) => {
                let (wanted, kind) = (elements(element), GuardKind::Blaming(instruction.result));
                if self
                    .fact(value)
                    .restricted(wanted.types, wanted.range)
                    .is_impossible()
                {
                    return Ok((Method::Call, declared));
                }
                self.guard(
                    value,
                    wanted.types,
                    if wanted.is(Types::FIXNUM) {
                        wanted.range
                    } else {
                        Interval::FIXNUMS
                    },
                    kind,
                )?;
                return Ok((self.access(element, sequence, index)?, declared));
            }
            (CharToInteger, &[character]) => self
                .require(character, Types::CHAR)
                .map(|()| Fact::fixnum(Interval::new(0, char::MAX as i64)))?,
            (CompareChars(_), &[a, b]) => self
                .require(a, Types::CHAR)
                .and(self.require(b, Types::CHAR))
                .map(|()| declared)?,
            (IsRecord, &[object, _]) => {
                return Ok(answer(
                    (!self.fact(object).types.meets(Types::RECORD)).then_some(false),
                ));
            }
            (RecordRef | RecordSet, &[record, _, slot, ..]) if is_count(slot) => {
                self.require(record, Types::RECORD).map(|()| declared)?
            }
            (Internal(internal), operands) => return self.internal(internal, operands, declared),
            _ => return Ok((Method::Call, declared)),
        };
        Ok((INLINE, result))
    }

    fn internal(
        &self,
        internal: Internal,
        operands: &[Operand],
        declared: Fact,
    ) -> Result<(Method, Fact), DeadEnd> {
        let is_inline = match internal {
            // This may throw away the very code that is running it.
            Internal::Define if self.is_speculative() => return Err(DeadEnd),
            Internal::Define => false,
            Internal::GlobalRef | Internal::GlobalSet => operands[0]
                .constant()
                .and_then(|handle| internal::global_of(handle).get())
                .is_some(),
            Internal::MakeClosure => operands.len() <= MOST_SLOTS,
            Internal::ExpectValues => operands[2] == Operand::Constant(Value::FALSE),
            _ => true,
        };
        Ok((if is_inline { INLINE } else { Method::Call }, declared))
    }

    fn sameness(&self, by_value: bool, a: Operand, b: Operand) -> (Method, Fact) {
        let shared = self.fact(a).types & self.fact(b).types;
        match shared {
            _ if a == b => answer(Some(true)),
            Types::NONE => answer(Some(false)),
            _ if by_value && shared.meets(Types::NUMBER - Types::FIXNUM) => (
                Method::Either {
                    fixnum: true,
                    flonum: false,
                    compnums: 0,
                },
                Fact::of_answer(None),
            ),
            _ => answer(None),
        }
    }

    /// The lengths that `sequence` may have.
    pub fn lengths(&self, sequence: Operand) -> Interval {
        let known = self.fact(sequence).length;
        known.map_or(Interval::new(0, MAX_LENGTH as i64), |length| {
            Interval::point(length.into())
        })
    }

    fn access(
        &mut self,
        element: Element,
        sequence: Operand,
        index: Operand,
    ) -> Result<Method, DeadEnd> {
        self.require(sequence, element.sequence())?;
        self.require(index, Types::FIXNUM)?;
        let fact = self.fact(index);
        let excess = sequence
            .var()
            .map_or(i64::MAX, |var| fact.offset_from(var))
            .min(fact.range.high - self.lengths(sequence).low);
        Ok(Method::Inline {
            in_bounds: fact.range.low >= 0 && excess <= -element.indices(),
        })
    }
}

fn elements(element: Element) -> Fact {
    match element {
        Element::Value => Fact::ANYTHING,
        Element::Char => Fact::of_types(Types::CHAR),
        Element::Numeric(_) => elements(element.stored()),
        Element::Integer { bytes: 8, .. } => Fact::of_types(Types::EXACT_INTEGER).as_wide(),
        Element::Integer { bytes, signed } => Fact::fixnum(integers(bytes, signed)),
        Element::Single | Element::Double => Fact::of_types(Types::FLONUM),
    }
}
