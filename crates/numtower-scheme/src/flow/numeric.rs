//! Chooses the code for a numeric operation from the representations of its operands.

use numtower::Number;
use smallvec::SmallVec;

use super::inexact::result_on_compnums;
use super::walk::{DeadEnd, Walk};
use super::{Fact, GuardKind, Interval, Method, closure};
use crate::heap::layout::FIXNUM_WIDTH;
use crate::heap::{Types, Value};
use crate::optimize::{Instruction, Operand};
use crate::primitives::{Family, Intrinsic, Operation, Primitive};

const FIXNUM_OR_FLONUM: Types = Types::FIXNUM.or(Types::FLONUM);
const SHIFT_COUNTS: Interval = Interval::new(0, FIXNUM_WIDTH as i64 - 1);
/// The square root of one of these is a whole flonum only if it is exact.
const SURELY_ROOTED: Interval = Interval::new(0, 1 << 50);
/// Powers and shifts of constants are worked out at compile time only up to this exponent.
const LARGEST_FOLDED_EXPONENT: i64 = 256;

pub type Choice = (Method, Fact);

/// One numeric instruction, and what the profile says of its result.
pub struct Site<'i> {
    pub family: Family,
    pub operation: Operation,
    pub instruction: &'i Instruction,
    outcomes: Types,
}

impl Site<'_> {
    /// Whether results other than `types` have not been seen, so an exit will do for them.
    pub fn has_given_only(&self, types: Types) -> bool {
        self.outcomes.within(types)
    }

    pub fn is_generic_on_integers(&self) -> bool {
        matches!(
            self.family,
            Family::Generic | Family::Unmixed | Family::Exact
        )
    }

    fn takes_fixnums(&self) -> bool {
        !matches!(self.family, Family::Inexact | Family::Flonum)
    }

    pub fn takes_flonums(&self) -> bool {
        matches!(
            self.family,
            Family::Generic | Family::Unmixed | Family::Inexact | Family::Flonum
        )
    }
}

impl Walk<'_, '_> {
    pub fn has_native_fixnums(&self) -> bool {
        self.analysis.vm.options.fixnum_width == FIXNUM_WIDTH
    }

    fn facts_of(&self, instruction: &Instruction) -> SmallVec<[Fact; 2]> {
        instruction
            .operands
            .iter()
            .map(|&operand| self.fact(operand))
            .collect()
    }

    pub fn numeric(
        &mut self,
        primitive: &'static Primitive,
        family: Family,
        operation: Operation,
        instruction: &Instruction,
    ) -> Result<Choice, DeadEnd> {
        let is_fixnum_family = matches!(family, Family::WrappingFixnum | Family::CheckedFixnum);
        let depends_on_width = is_fixnum_family
            || (family == Family::Flonum && matches!(operation, Operation::ToExact));
        let is_trusted = primitive.unchecked_if_unsafe && self.analysis.vm.options.unsafe_mode;
        for &operand in &instruction.operands {
            if family.has_one_representation() {
                let kind = if is_trusted {
                    GuardKind::Trusted
                } else {
                    GuardKind::Checked
                };
                self.guard(
                    operand,
                    if is_fixnum_family {
                        Types::FIXNUM
                    } else {
                        Types::FLONUM
                    },
                    Interval::FIXNUMS,
                    kind,
                )?;
            } else if let Operand::Var(var) = operand {
                self.speculate(operand, &self.graph[var].profile, false)?;
            }
        }
        if let Some(value) = self.fold(primitive, operation, instruction)? {
            return Ok((Method::Fold, Fact::of_value(value)));
        }
        let facts = self.facts_of(instruction);
        let in_domain = facts.iter().zip(0..).map(|(fact, index)| {
            primitive
                .domain(index)
                .map_or(*fact, |domain| fact.among(domain.types))
        });
        let possible = closure::result_of(family, operation, &in_domain.collect::<Vec<_>>())
            .among(primitive.result);
        let profile = self.graph[instruction.result].profile;
        let outcomes = if self.is_speculative() && profile.types.get() != Types::NONE {
            profile.types.get() & possible.types
        } else {
            possible.types
        };
        let site = Site {
            family,
            operation,
            instruction,
            outcomes,
        };
        let all_valid = facts.iter().zip(0..).all(|(fact, index)| {
            primitive
                .domain(index)
                .is_some_and(|domain| fact.types.meets(domain.types))
        });
        if profile.exceptional.get()
            || !all_valid
            || (depends_on_width && !self.has_native_fixnums())
        {
            return Ok((Method::Call, possible));
        }
        let mut choice = if facts.iter().all(|fact| fact.is(Types::FIXNUM)) && site.takes_fixnums()
        {
            self.on_fixnums(&site, is_trusted)?
        } else {
            self.on_inexact(&site, &facts)?
        };
        if choice.is_none() {
            choice = self
                .on_wide(&site, &facts, possible)?
                .or_else(|| self.on_fractions(&site, &facts))
                .or_else(|| self.on_either(primitive, &site, possible));
        }
        Ok(choice.unwrap_or((Method::Call, possible)))
    }

    /// `instruction` with any exact constant beside an inexact operand rounded now, as the tower
    /// would round it each time.
    pub fn with_constant_rounded(&mut self, instruction: &Instruction) -> Option<Instruction> {
        use Operation::*;
        let (Intrinsic::Numeric(Family::Generic, Add | Subtract | Multiply | Divide), [a, b]) =
            (instruction.intrinsic()?, &self.facts_of(instruction)[..])
        else {
            return None;
        };
        let (index, exact) =
            [(0, a, b), (1, b, a)]
                .into_iter()
                .find_map(|(index, this, other)| {
                    (this.is(Types::EXACT - Types::FIXNUM) && other.is(Types::INEXACT))
                        .then_some((index, this.constant()?.as_number()?))
                })?;
        let stays_in_range =
            |part: Number| part.is_zero() || part.to_f64().is_ok_and(f64::is_normal);
        (stays_in_range(exact.real_part()) && stays_in_range(exact.imag_part())).then(|| {
            let heap = &mut self.analysis.vm.heap;
            let (rounded, mut instruction) = (heap.number(exact.to_inexact()), instruction.clone());
            instruction.operands[index] =
                Operand::Constant(heap.keep_in(self.analysis.function.arena(), rounded));
            instruction
        })
    }

    /// The result, if the operands are small constants. An error is left for the interpreter to raise.
    fn fold(
        &mut self,
        primitive: &Primitive,
        operation: Operation,
        instruction: &Instruction,
    ) -> Result<Option<Value>, DeadEnd> {
        let is_small = |value: &Value| {
            value
                .as_number()
                .is_some_and(|number| number.heap_bytes() == 0)
        };
        let constants = instruction
            .operands
            .iter()
            .map(|&operand| self.fact(operand).constant().filter(is_small));
        let Some(arguments) = constants.collect::<Option<SmallVec<[Value; 2]>>>() else {
            return Ok(None);
        };
        let can_explode = matches!(
            operation,
            Operation::Expt | Operation::Shift | Operation::ShiftLeft
        );
        if can_explode
            && arguments
                .last()
                .and_then(|exponent| exponent.as_fixnum())
                .is_none_or(|n| n.abs() > LARGEST_FOLDED_EXPONENT)
        {
            return Ok(None);
        }
        let vm = &mut *self.analysis.vm;
        primitive
            .call(vm, &arguments)
            .map(|value| Some(vm.heap.keep_in(self.analysis.function.arena(), value)))
            .map_err(|_| DeadEnd)
    }

    fn on_fixnums(&mut self, site: &Site, is_trusted: bool) -> Result<Option<Choice>, DeadEnd> {
        use Operation::*;
        let unchecked = Method::Fixnum {
            may_overflow: false,
        };
        let answered = |answer: Option<bool>| {
            (
                if answer.is_some() {
                    Method::Fold
                } else {
                    unchecked
                },
                Fact::of_answer(answer),
            )
        };
        let needed = match (site.operation, &self.facts_of(site.instruction)[..]) {
            (Compare(comparison), [a, b]) => {
                return Ok(Some(answered(closure::answer_of(
                    comparison, a.range, b.range,
                ))));
            }
            (CompareWithZero(comparison), [a]) => {
                return Ok(Some(answered(closure::answer_of(
                    comparison,
                    a.range,
                    Interval::point(0),
                ))));
            }
            (IsEven | IsOdd, [_]) => return Ok(Some(answered(None))),
            (IsInteger | IsExact | IsFinite, [_]) => return Ok(Some(answered(Some(true)))),
            (IsInexact | IsNan | IsInfinite, [_]) => return Ok(Some(answered(Some(false)))),
            (Denominator, [_]) => {
                return Ok(Some((Method::Fold, Fact::fixnum(Interval::point(1)))));
            }
            (Floor | Ceiling | Truncate | Round | ToExact | RealPart | Numerator, [a]) => {
                return Ok(Some((Method::Identity, *a)));
            }
            (ToInexact, [_]) => return Ok(Some((unchecked, Fact::of_types(Types::FLONUM)))),
            (Sqrt, [radicand])
                if !radicand.range.meet(SURELY_ROOTED).is_empty()
                    && self.is_speculative()
                    && site.has_given_only(FIXNUM_OR_FLONUM) =>
            {
                self.guard(
                    site.instruction.operands[0],
                    Types::FIXNUM,
                    SURELY_ROOTED,
                    GuardKind::Blaming(site.instruction.result),
                )?;
                return Ok(Some((unchecked, Fact::of_types(FIXNUM_OR_FLONUM))));
            }
            (Divide, _) if !site.has_given_only(Types::FIXNUM) => return Ok(None),
            (Quotient(_) | Remainder(_) | Both(_) | Divide, [_, divisor]) => {
                Some((Interval::POSITIVES, divisor.range))
            }
            (Shift, [_, count]) if count.range.high <= 0 => {
                Some((SHIFT_COUNTS.negated(), count.range))
            }
            (Shift | ShiftLeft | ShiftRight | IsBitSet, [_, count]) => {
                Some((SHIFT_COUNTS, count.range))
            }
            _ => None,
        };
        if let Some((allowed, actual)) = needed {
            if allowed.meet(actual).is_empty() {
                return Ok(None);
            }
            self.guard(
                site.instruction.operands[1],
                Types::FIXNUM,
                allowed,
                GuardKind::Blaming(site.instruction.result),
            )?;
        }
        let facts = self.facts_of(site.instruction);
        match site.operation {
            Both(_) => return Ok(Some((unchecked, Fact::of_types(Types::OTHER)))),
            IsBitSet => return Ok(Some(answered(None))),
            _ => {}
        }
        let Some(range) = closure::range_of(site.operation, &facts) else {
            return Ok(None);
        };
        let exact = Fact::fixnum(range).with_bound(closure::bound_of(site.operation, &facts));
        Ok(if range.within(Interval::FIXNUMS) {
            Some((unchecked, exact))
        } else if site.family == Family::WrappingFixnum || is_trusted {
            Some((unchecked, Fact::of_types(Types::FIXNUM)))
        } else {
            (site.has_given_only(Types::FIXNUM) && !exact.is_impossible())
                .then_some((Method::Fixnum { may_overflow: true }, exact))
        })
    }

    /// For operands whose representation varies: inline paths for those that have been seen.
    fn on_either(&self, primitive: &Primitive, site: &Site, possible: Fact) -> Option<Choice> {
        use Operation::*;
        let seen: SmallVec<[Types; 2]> = site
            .instruction
            .operands
            .iter()
            .map(|&operand| self.seen(operand))
            .collect();
        let is_shared = matches!(
            (site.operation, seen.len()),
            (Add | Subtract | Multiply | Min | Max | Compare(_), 2)
                | (Subtract | Square | Abs | CompareWithZero(_), 1)
                | (Floor | Ceiling | Truncate | Round | ToExact | ToInexact, 1)
        );
        let is_integral = matches!(
            (site.operation, seen.len()),
            (
                Quotient(_) | Remainder(_) | Both(_) | BitAnd | BitOr | BitXor,
                2
            ) | (IsEven | IsOdd, 1)
        );
        let fixnum = (is_shared || is_integral)
            && site.takes_fixnums()
            && seen.iter().all(|types| types.meets(Types::FIXNUM));
        let flonum = (is_shared
            || matches!(
                (site.operation, seen.len()),
                (Divide, 2) | (Sqrt | Function(_), 1)
            ))
            && site.family == Family::Generic
            && seen.iter().all(|types| types.meets(FIXNUM_OR_FLONUM))
            && seen.iter().any(|types| types.meets(Types::FLONUM));
        let takes_compnums = site.family == Family::Generic
            && result_on_compnums(site.operation, seen.len()).is_some()
            && primitive
                .domain(0)
                .is_some_and(|domain| domain.types.meets(Types::COMPNUM));
        let was_seen = |which: &u8| {
            let wanted = |index: usize| {
                if which >> index & 1 == 1 {
                    Types::COMPNUM
                } else {
                    FIXNUM_OR_FLONUM
                }
            };
            seen.iter()
                .enumerate()
                .all(|(index, types)| types.meets(wanted(index)))
        };
        let mixtures = if takes_compnums && self.is_speculative() {
            1..1 << seen.len()
        } else {
            0..0
        };
        let compnums = mixtures.filter(was_seen).map(|which| 1 << which).sum();
        (fixnum || flonum || compnums != 0).then_some((
            Method::Either {
                fixnum,
                flonum,
                compnums,
            },
            possible,
        ))
    }
}
