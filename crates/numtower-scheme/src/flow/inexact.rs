//! Chooses the code for an operation that has a flonum or a compnum among its operands.

use super::numeric::{Choice, Site};
use super::walk::{DeadEnd, Walk};
use super::{Fact, GuardKind, Interval, Method};
use crate::heap::Types;
use crate::primitives::{Family, Operation};

/// An exact 0 or 1 can make the value of a function exact, and these cannot.
const ORDINARY_INTEGERS: Interval = Interval::new(2, Interval::EXACT_AS_FLONUMS.high);

/// Whether each operand is one of `inexact` or, where the family allows mixing, a fixnum. The four
/// operations of a field also round a fraction to meet a flonum.
fn are_operands(site: &Site, facts: &[Fact], inexact: Types) -> bool {
    use Operation::*;
    let mixes = site.family == Family::Generic;
    let allowed = if mixes {
        inexact | Types::FIXNUM
    } else {
        inexact
    };
    let rounds = mixes
        && inexact == Types::FLONUM
        && matches!(site.operation, Add | Subtract | Multiply | Divide);
    site.takes_flonums()
        && facts.iter().all(|fact| {
            fact.is(allowed - Types::COMPNUM)
                || fact.is(allowed & Types::COMPNUM)
                || (rounds && fact.is_fraction())
        })
}

impl Walk<'_, '_> {
    pub fn on_inexact(&mut self, site: &Site, facts: &[Fact]) -> Result<Option<Choice>, DeadEnd> {
        let choice = on_flonums(site, facts).or_else(|| on_compnums(site, facts));
        if let (Operation::Function(_), Some(_)) = (site.operation, choice) {
            for (&operand, fact) in site.instruction.operands.iter().zip(facts) {
                if fact.is(Types::FLONUM) || fact.is(Types::COMPNUM) {
                    continue;
                }
                if !self.is_speculative()
                    || !fact.is(Types::FIXNUM)
                    || fact.range.meet(ORDINARY_INTEGERS).is_empty()
                {
                    return Ok(None);
                }
                self.guard(
                    operand,
                    Types::FIXNUM,
                    ORDINARY_INTEGERS,
                    GuardKind::Blaming(site.instruction.result),
                )?;
            }
        }
        Ok(choice)
    }
}

fn on_flonums(site: &Site, facts: &[Fact]) -> Option<Choice> {
    use Operation::*;
    if !(are_operands(site, facts, Types::FLONUM)
        && facts.iter().any(|fact| fact.is(Types::FLONUM)))
    {
        return None;
    }
    let stays_real = site.family == Family::Flonum || site.has_given_only(Types::FLONUM);
    let result = match (site.operation, facts) {
        (ToInexact | RealPart, [a]) => return Some((Method::Identity, *a)),
        (IsExact | IsInexact, [_]) => {
            return Some((
                Method::Fold,
                Fact::of_answer(Some(matches!(site.operation, IsInexact))),
            ));
        }
        (SignBit, [_]) => return Some((Method::Flonum, Fact::fixnum(Interval::new(0, 1)))),
        (Add | Multiply | Min | Max, [_, _]) | (Subtract | Divide, [_] | [_, _]) => Types::FLONUM,
        (Square | Abs | Floor | Ceiling | Truncate | Round, [_]) | (MultiplyAdd, [_, _, _]) => {
            Types::FLONUM
        }
        (Expt, [base, exponent]) if base.is(Types::FLONUM) && is_two(exponent) => Types::FLONUM,
        (Expt, [base, _]) if base.is(Types::FLONUM) && stays_real => Types::FLONUM,
        (Function(function), [_])
            if function.of_one.is_some() && (stays_real || function.is_total()) =>
        {
            Types::FLONUM
        }
        (Function(function), [_, _]) if function.of_two.is_some() && stays_real => Types::FLONUM,
        (Sqrt, [_]) if stays_real => Types::FLONUM,
        (Compare(_), [_, _])
        | (CompareWithZero(_) | IsInteger | IsNan | IsFinite | IsInfinite, [_]) => Types::BOOLEAN,
        (ToExact, [_]) if site.has_given_only(Types::FIXNUM) => Types::FIXNUM,
        (MakeRectangular, [_, imaginary]) if imaginary.is(Types::FLONUM) => Types::COMPNUM,
        _ => return None,
    };
    Some((Method::Flonum, Fact::of_types(result)))
}

pub fn is_two(exponent: &Fact) -> bool {
    exponent
        .constant()
        .is_some_and(|value| value.as_fixnum() == Some(2) || value.as_flonum() == Some(2.0))
}

fn on_compnums(site: &Site, facts: &[Fact]) -> Option<Choice> {
    let applies = are_operands(site, facts, Types::INEXACT)
        && facts.iter().any(|fact| fact.is(Types::COMPNUM));
    let result = result_on_compnums(site.operation, facts.len()).filter(|_| applies)?;
    Some((Method::Compnum, Fact::of_types(result)))
}

pub fn result_on_compnums(operation: Operation, count: usize) -> Option<Types> {
    use Operation::*;
    match (operation, count) {
        (Add | Multiply | Divide, 2) | (Subtract, 1 | 2) | (Square | Sqrt, 1) => {
            Some(Types::COMPNUM)
        }
        (Function(function), 1) => function.of_compnum.map(|_| Types::COMPNUM),
        (RealPart | ImagPart | Abs | Angle, 1) => Some(Types::FLONUM),
        _ => None,
    }
}
