//! Integers just past a fixnum, which stay unboxed in two registers: the products in modular
//! arithmetic, and the 64-bit states of hashes and random number generators.
//!
//! A product too large even for that is fine if only its low bits are kept, as in
//! `(mod (* a b) (expt 2 64))`. It is then left to wrap around, on probation: if anything looks at
//! it before it is cut down to size, the block is walked again without wrapping. Any other modulus
//! cuts down a product, or a product and a term, by starting again from the factors.

use super::numeric::{Choice, Site};
use super::walk::{DeadEnd, Walk};
use super::{Fact, GuardKind, Interval, Method};
use crate::heap::Types;
use crate::optimize::{Instruction, Magnitude, Operand};
use crate::primitives::{Operation, Rounding};

const SHIFT_COUNTS: Interval = Interval::new(0, i128::BITS as i64 - 1);

/// Under a lower size limit, a result that this code would not notice could be an error.
const UNHINDERED_BITS: u64 = 1024;

/// What becomes of a result that does not fit.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Overflow {
    Exits,
    Wraps,
}

/// The value of a constant that is a wide integer.
pub fn wide_constant(fact: Fact) -> Option<i128> {
    i128::try_from(&*fact.constant()?.as_number()?).ok()
}

impl Walk<'_, '_> {
    pub fn works_in_two_words(&self, site: &Site) -> bool {
        self.is_speculative()
            && numtower::max_bits() >= UNHINDERED_BITS
            && site.is_generic_on_integers()
    }

    /// The terms of `operand`, if it has wrapped and is of the form `a * b + c`.
    pub fn terms(&self, operand: Operand) -> Option<[Operand; 3]> {
        self.products.get(&operand.var()?).copied()
    }

    /// The same for the result of `site`, which is about to wrap.
    fn terms_of_result(&self, site: &Site, is_wrapped: [bool; 2]) -> Option<[Operand; 3]> {
        let zero = Operand::count(0);
        let plus = |product, c| {
            self.terms(product)
                .filter(|terms| terms[2] == zero)
                .map(|[a, b, _]| [a, b, c])
        };
        match (site.operation, &site.instruction.operands[..], is_wrapped) {
            (Operation::Multiply, &[a, b], [false, false]) => Some([a, b, zero]),
            (Operation::Square | Operation::Expt, &[a, ..], [false, false]) => Some([a, a, zero]),
            (Operation::Add, &[product, c], [true, false])
            | (Operation::Add, &[c, product], [false, true]) => plus(product, c),
            _ => None,
        }
    }

    pub fn on_wide(
        &mut self,
        site: &Site,
        facts: &[Fact],
        possible: Fact,
    ) -> Result<Option<Choice>, DeadEnd> {
        use Operation::*;
        if !(self.works_in_two_words(site) && facts.iter().all(|fact| fact.is_wide())) {
            return Ok(None);
        }
        let (result, operands) = (site.instruction.result, &site.instruction.operands);
        let is_wrapped = |index: usize| {
            operands
                .get(index)
                .and_then(|operand| operand.var())
                .is_some_and(|var| self.wrapped.contains(&var))
        };
        let takes_wrapped = is_wrapped(0) || is_wrapped(1);
        let is_mask = |fact: &Fact| wide_constant(*fact).is_some_and(|mask| mask >= 0);
        let is_power_of_two =
            |fact: &Fact| wide_constant(*fact).is_some_and(|n| n > 0 && n.count_ones() == 1);
        let reduces_product = matches!(site.operation, Remainder(_))
            && self.terms(operands[0]).is_some()
            && !is_wrapped(1)
            && !is_power_of_two(&facts[1]);
        let (cuts_down, keeps_low_bits) = match (site.operation, facts) {
            _ if reduces_product => (true, false),
            (Expt, [_, exponent]) if wide_constant(*exponent) == Some(2) => (false, true),
            (BitAnd, [a, b]) => (is_mask(a) || is_mask(b), true),
            (Remainder(Rounding::Floor), [_, b]) => (is_power_of_two(b), false),
            (Add | Subtract | Multiply | BitOr | BitXor, [_, _]) | (Square | Subtract, [_]) => {
                (false, true)
            }
            (Shift | ShiftLeft, [_, count]) => (false, !is_wrapped(1) && count.range.low >= 0),
            (Quotient(_) | Remainder(_) | ShiftRight | Compare(_), [_, _]) => (false, false),
            (CompareWithZero(_) | IsEven | IsOdd | ToInexact, [_]) => (false, false),
            _ => return Ok(None),
        };
        let is_huge = self.graph[result].profile.magnitude.get() == Magnitude::Huge;
        let wraps = (takes_wrapped || is_huge) && !cuts_down;
        if wraps && !(keeps_low_bits && self.may_wrap && self.analysis.uses[result.index()] == 1) {
            return Ok(None);
        }
        let terms = self
            .terms_of_result(site, [is_wrapped(0), is_wrapped(1)])
            .filter(|_| wraps);
        if let (Shift | ShiftLeft | ShiftRight, [_, count]) = (site.operation, facts) {
            let allowed = if matches!(site.operation, Shift) && count.range.high <= 0 {
                SHIFT_COUNTS.negated()
            } else {
                SHIFT_COUNTS
            };
            if count.range.meet(allowed).is_empty() {
                return Ok(None);
            }
            self.guard(
                operands[1],
                Types::FIXNUM,
                allowed,
                GuardKind::Blaming(result),
            )?;
        }
        self.wrapped
            .retain(|&var| operands.iter().all(|operand| operand.var() != Some(var)));
        self.wrapped.extend(wraps.then_some(result));
        self.products.extend(terms.map(|terms| (result, terms)));
        let fact = match site.operation {
            Compare(_) | CompareWithZero(_) | IsEven | IsOdd => Fact::of_answer(None),
            ToInexact => Fact::of_types(Types::FLONUM),
            _ if !wraps && site.has_given_only(Types::FIXNUM) => possible.among(Types::FIXNUM),
            _ => Fact::of_types(Types::EXACT_INTEGER).as_wide(),
        };
        let method = match (reduces_product, wraps) {
            (true, _) => Method::ReducedProduct,
            (_, true) => Method::Wide(Overflow::Wraps),
            _ => Method::Wide(Overflow::Exits),
        };
        Ok(Some((method, fact)))
    }

    /// Fails the probation of any wrapped result that `instruction` has used as if it were exact.
    pub fn check_wrapped_operands(&mut self, instruction: &Instruction) {
        let uses = |var| {
            instruction
                .operands
                .iter()
                .any(|operand| operand.var() == Some(var))
        };
        self.wrapping_failed |= self.wrapped.iter().copied().any(uses);
    }
}
