//! Chooses how a procedure is called, and what it is told of its arguments.

use super::demand::demands;
use super::guards::is_worth_a_guard;
use super::walk::{DeadEnd, Walk};
use super::{Call, Fact, Step};
use crate::heap::{Position, Ref, Types};
use crate::optimize::{BlockId, Instruction, Operand, Point};
use crate::optimize::{Clause, Signature};

/// A procedure entered less often than this is left to the interpreter until it is hot itself.
const CALLS_FOR_A_VERSION: u64 = 16;
/// Larger code is not compiled a second time only to save a few tests at its entry.
const LARGEST_DUPLICATED: usize = 250;
/// A direct call makes its callee's rest list inline.
const LONGEST_REST_LIST: usize = 24;

impl Walk<'_, '_> {
    pub fn non_tail_call(
        &mut self,
        point: Point,
        instruction: &Instruction,
    ) -> Result<(), DeadEnd> {
        let (var, seen) = (
            instruction.result,
            self.graph[instruction.result].profile.types.get(),
        );
        let wants_unboxed =
            self.analysis.demanded[var.index()] && matches!(seen, Types::FLONUM | Types::COMPNUM);
        let call = self.call(
            &instruction.operands,
            instruction.position,
            if wants_unboxed { seen } else { Types::ANY },
        )?;
        let result = call
            .direct
            .as_ref()
            .map_or(Types::ANY, |(_, signature)| signature.result);
        let result = self.define(var, Fact::of_types(result));
        let after = self.analysis.function.resumption(Point {
            index: point.index + 1,
            ..point
        });
        let others = after.live.iter().filter(|&&other| other != var);
        self.steps.push(Step::Call {
            live: others
                .map(|&other| (other, self.fact(Operand::Var(other))))
                .collect(),
            point,
            call,
            result: self.fact(Operand::Var(var)),
        });
        self.checkpoint_after(point)?;
        result?;
        self.speculate_on_definition(var)
    }

    pub fn call(
        &mut self,
        operands: &[Operand],
        position: Position,
        result: Types,
    ) -> Result<Call, DeadEnd> {
        let clause = self
            .graph
            .lambda_of(operands[0])
            .and_then(|lambda| lambda.clause_for(operands.len() - 1));
        let direct = clause
            .map(|clause| clause.for_caller(position))
            .filter(|&clause| {
                self.deserves_version(clause)
                    && operands.len() - clause.required <= LONGEST_REST_LIST
            })
            .map(|clause| {
                let callee = &clause.function.graph;
                let demanded = demands(callee);
                let arguments = operands[1..=clause.required]
                    .iter()
                    .zip(&callee[BlockId::ENTRY].params[1..])
                    .map(|(&argument, &param)| {
                        let types = self.fact(argument).types;
                        let helps =
                            demanded[param.index()] || callee[param].profile.types.get() == types;
                        if helps && is_worth_a_guard(types) {
                            types
                        } else {
                            Types::ANY
                        }
                    });
                (
                    clause,
                    Signature {
                        arguments: arguments.chain(clause.rest.then_some(Types::ANY)).collect(),
                        result,
                    },
                )
            })
            .filter(|(clause, signature)| !self.can_share_code(*clause, signature));
        if self.graph.lambda_of(operands[0]).is_none() {
            self.require(operands[0], Types::PROCEDURE)?;
        }
        Ok(Call {
            operands: self.all_typed(operands),
            direct,
        })
    }

    /// Whether a version for `signature` would save too little to be worth compiling `clause` again.
    fn can_share_code(&self, clause: Ref<Clause>, signature: &Signature) -> bool {
        let Some(made) = self.analysis.function.specialization.as_ref() else {
            return false;
        };
        let is_unboxed = |types: &Types| matches!(*types, Types::FLONUM | Types::COMPNUM);
        let Some(generic) = clause.generic.get().filter(|_| clause.is_sole_entry()) else {
            return false;
        };
        let steps = match generic == made.version {
            true => self.analysis.function.frame().steps,
            false => generic.steps.get(),
        };
        !signature
            .arguments
            .iter()
            .chain([&signature.result])
            .any(is_unboxed)
            && (made.heat.is_some() || steps > LARGEST_DUPLICATED)
    }

    fn deserves_version(&self, clause: Ref<Clause>) -> bool {
        let is_eager = self.analysis.vm.options.optimize_eagerly || !clause.is_sole_entry();
        let calls = clause.function.graph[BlockId::ENTRY].visits.get();
        calls >= if is_eager { 1 } else { CALLS_FOR_A_VERSION }
    }
}
