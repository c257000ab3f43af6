//! Fractions whose parts fit in a word each, which stay unboxed in two registers.

use super::numeric::{Choice, Site};
use super::walk::Walk;
use super::{Fact, Guard, GuardKind, Interval, Method, Step};
use crate::heap::Types;
use crate::optimize::{Magnitude, Profile, Var};
use crate::primitives::Operation;

const FRACTIONS: Types = Types::FIXNUM.or(Types::RATNUM);

impl Walk<'_, '_> {
    /// Guards that `var` is such a fraction, if `profile` has found it to be.
    pub fn speculate_on_fraction(&mut self, var: Var, profile: &Profile, known: Fact) {
        let seen = profile.types.get() & known.types;
        if seen.within(FRACTIONS)
            && seen.meets(Types::RATNUM)
            && profile.magnitude.get() != Magnitude::Huge
            && !known.is_fraction()
        {
            self.steps.push(Step::Guard(Guard {
                var,
                known,
                types: FRACTIONS,
                range: Interval::FIXNUMS,
                kind: GuardKind::Fraction,
            }));
            self.facts.insert(var, Fact::fraction());
        }
    }

    pub fn on_fractions(&self, site: &Site, facts: &[Fact]) -> Option<Choice> {
        use Operation::*;
        let has_ratnum = facts.iter().any(|fact| !fact.is(Types::FIXNUM));
        if !(self.works_in_two_words(site)
            && facts.iter().all(|fact| fact.is_fraction())
            && (has_ratnum || matches!(site.operation, Divide)))
        {
            return None;
        }
        let magnitude = self.graph[site.instruction.result].profile.magnitude.get();
        let fits = site.has_given_only(FRACTIONS) && magnitude != Magnitude::Huge;
        let result = match (site.operation, facts.len()) {
            (Compare(_), 2) | (CompareWithZero(_) | IsInteger, 1) => Fact::of_answer(None),
            (ToInexact, 1) => Fact::of_types(Types::FLONUM),
            (Numerator | Floor | Ceiling | Truncate, 1) if fits => Fact::of_types(Types::FIXNUM),
            (Denominator, 1) if fits => Fact::fixnum(Interval::POSITIVES),
            (Add | Multiply | Min | Max, 2) | (Subtract | Divide, 1 | 2) | (Square | Abs, 1)
                if fits =>
            {
                match site.has_given_only(Types::FIXNUM) {
                    true => Fact::of_types(Types::FIXNUM),
                    false => Fact::fraction(),
                }
            }
            _ => return None,
        };
        Some((Method::Fraction, result))
    }
}
