//! Guards: what must be tested, and what the profile makes worth testing.

use super::walk::{DeadEnd, Walk};
use super::{Fact, Guard, GuardKind, Interval, Step};
use crate::heap::{Format, Types};
use crate::optimize::{Magnitude, Profile};
use crate::optimize::{Operand, Var};

/// The sets of types that are quick to test for and make later code better.
const WORTH_A_GUARD: [Types; 8] = [
    Types::FIXNUM,
    Types::FLONUM,
    Types::COMPNUM,
    Types::FIXNUM.or(Types::FLONUM),
    Types::VECTOR,
    Types::BYTEVECTOR,
    Types::STRING,
    Types::PROCEDURE,
];

pub fn is_worth_a_guard(types: Types) -> bool {
    WORTH_A_GUARD.contains(&types) || Format::all().any(|format| format.types() == types)
}

impl Walk<'_, '_> {
    /// The types that `operand` can have and, where there is a profile, has been seen to have.
    pub fn seen(&self, operand: Operand) -> Types {
        let possible = self.fact(operand).types;
        let profiled = operand
            .var()
            .filter(|_| self.is_speculative())
            .map(|var| self.graph[var].profile.types.get());
        profiled
            .filter(|seen| seen.meets(possible))
            .map_or(possible, |seen| seen & possible)
    }

    /// Carries on only if `operand` has one of `types` and, as a fixnum, is in `range`.
    pub fn guard(
        &mut self,
        operand: Operand,
        types: Types,
        range: Interval,
        kind: GuardKind,
    ) -> Result<(), DeadEnd> {
        let known = self.fact(operand);
        let narrowed = known.restricted(types, range);
        if narrowed.is_impossible() {
            return Err(DeadEnd);
        }
        if let (Operand::Var(var), true) = (operand, narrowed != known) {
            self.steps.push(Step::Guard(Guard {
                var,
                known,
                types: narrowed.types,
                range,
                kind,
            }));
            self.facts.insert(var, narrowed);
        }
        Ok(())
    }

    pub fn require(&mut self, operand: Operand, types: Types) -> Result<(), DeadEnd> {
        self.guard(operand, types, Interval::FIXNUMS, GuardKind::Checked)
    }

    /// Guards that `operand` is as `profile` has found it. A known fixnum is tested for size only
    /// if `bound_size`.
    pub fn speculate(
        &mut self,
        operand: Operand,
        profile: &Profile,
        bound_size: bool,
    ) -> Result<(), DeadEnd> {
        if operand.var().is_some_and(|var| self.wrapped.contains(&var)) {
            return Ok(());
        }
        let known = self.fact(operand);
        let types = profile.types.get() & known.types;
        let is_wide = types.within(Types::EXACT_INTEGER)
            && types.meets(Types::BIGNUM)
            && profile.magnitude.get() == Magnitude::Wide;
        if let (Operand::Var(var), true) = (
            operand,
            self.is_speculative() && is_wide && !known.is_wide(),
        ) {
            let (types, range) = (known.types & Types::EXACT_INTEGER, Interval::FIXNUMS);
            self.steps.push(Step::Guard(Guard {
                var,
                known,
                types,
                range,
                kind: GuardKind::Wide,
            }));
            self.facts
                .insert(var, Fact::of_types(Types::EXACT_INTEGER).as_wide());
        }
        if let (Operand::Var(var), true) = (operand, self.is_speculative()) {
            self.speculate_on_fraction(var, profile, known);
        }
        if !self.is_speculative() || !is_worth_a_guard(types) {
            return Ok(());
        }
        let range = match profile.magnitude.get() {
            _ if types != Types::FIXNUM || (known.is(types) && !bound_size) => Interval::FIXNUMS,
            Magnitude::SmallNatural => Interval::SMALL_NATURALS,
            Magnitude::Small => Interval::SMALL,
            Magnitude::Large | Magnitude::Wide | Magnitude::Huge => Interval::FIXNUMS,
        };
        if known.range.meet(range).is_empty() && types == Types::FIXNUM {
            return Ok(());
        }
        self.guard(operand, types, range, GuardKind::Checked)?;
        let known = self.fact(operand);
        if let (Operand::Var(var), Some(length), None) = (operand, profile.length(), known.length)
            && known.is(Types::VECTOR | Types::BYTEVECTOR | Types::NUMERIC_VECTOR)
        {
            self.steps.push(Step::Guard(Guard {
                var,
                known,
                types,
                range,
                kind: GuardKind::Length(length),
            }));
            self.facts.insert(var, known.with_length(length));
        }
        Ok(())
    }

    pub fn speculate_on_definition(&mut self, var: Var) -> Result<(), DeadEnd> {
        if self.analysis.demanded[var.index()] {
            self.speculate(Operand::Var(var), &self.graph[var].profile, true)
        } else {
            Ok(())
        }
    }
}
