//! Carries facts through one block, and writes down its steps.

use rustc_hash::FxHashMap;

use super::demand::demands;
use super::fixpoint::Analysis;
use super::plan::TypedOperands;
use super::{
    Call, Edge, Ending, Evidence, Fact, Guard, GuardKind, Interval, Method, NodeId, Step, Typed,
};
use crate::optimize::{BlockId, End, Graph, Instruction, Operand, Operator, Point, Var};
use crate::primitives::{Intrinsic, Primitive};
use crate::runtime::{Clause, Magnitude, Profile, Ref, Signature, Types};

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
/// A procedure entered less often than this is left to baseline code until it is hot itself.
const CALLS_FOR_A_VERSION: u64 = 16;

/// Control cannot get past here in optimised code.
pub struct DeadEnd;

pub struct Walk<'a, 'b> {
    pub analysis: &'b mut Analysis<'a>,
    pub graph: &'a Graph,
    pub facts: FxHashMap<Var, Fact>,
    node: NodeId,
    steps: Vec<Step>,
    /// Whether wide results may be left to wrap, those that have been and are not yet cut down, and
    /// whether one of them was needed whole.
    pub may_wrap: bool,
    pub wrapped: Vec<Var>,
    pub wrapping_failed: bool,
}

impl<'a, 'b> Walk<'a, 'b> {
    pub fn new(
        analysis: &'b mut Analysis<'a>,
        node: NodeId,
        facts: FxHashMap<Var, Fact>,
    ) -> Walk<'a, 'b> {
        Walk {
            graph: &analysis.function.graph,
            analysis,
            facts,
            node,
            steps: Vec::new(),
            may_wrap: true,
            wrapped: Vec::new(),
            wrapping_failed: false,
        }
    }

    pub fn block(mut self, id: BlockId, is_join: bool) -> (Vec<Step>, Ending) {
        let inputs = self.facts.clone();
        let mut ending = self.run(id, is_join).unwrap_or(Ending::Exit);
        if self.wrapping_failed {
            (self.facts, self.may_wrap) = (inputs, false);
            self.steps.clear();
            self.wrapped.clear();
            ending = self.run(id, is_join).unwrap_or(Ending::Exit);
        }
        (self.steps, ending)
    }

    fn run(&mut self, id: BlockId, is_join: bool) -> Result<Ending, DeadEnd> {
        let block = &self.graph[id];
        if is_join {
            self.steps.push(Step::Checkpoint(id.start()));
        }
        if self.is_speculative() && !block.is_visited() {
            return Err(DeadEnd);
        }
        if id == BlockId::ENTRY {
            block
                .params
                .iter()
                .try_for_each(|&param| self.speculate_on_definition(param))?;
        }
        for (index, instruction) in block.instructions.iter().enumerate() {
            let point = Point { block: id, index };
            match instruction.operator {
                Operator::Primitive(primitive) => {
                    let rounded = self.with_constant_rounded(instruction);
                    self.primitive(point, primitive, rounded.as_ref().unwrap_or(instruction))?;
                }
                Operator::Call => self.non_tail_call(point, instruction)?,
            }
        }
        self.end_probation()?;
        Ok(match &block.end {
            End::Jump(target, arguments) => Ending::Jump(self.jump(*target, arguments)?),
            End::Branch(test, targets) => self.branch(*test, *targets)?,
            End::Return(result) => Ending::Return(self.typed(*result)),
            End::TailCall(operands, _) => {
                Ending::TailCall(self.call(operands, self.analysis.result)?)
            }
        })
    }

    /// Every variable must hold its true value from here on.
    fn end_probation(&mut self) -> Result<(), DeadEnd> {
        self.wrapping_failed |= !self.wrapped.is_empty();
        if self.wrapped.is_empty() {
            Ok(())
        } else {
            Err(DeadEnd)
        }
    }

    fn checkpoint_after(&mut self, point: Point) -> Result<(), DeadEnd> {
        self.steps.push(Step::Checkpoint(Point {
            index: point.index + 1,
            ..point
        }));
        self.end_probation()
    }

    pub fn is_speculative(&self) -> bool {
        matches!(self.analysis.evidence, Evidence::Profile)
    }

    pub fn fact(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Var(var) => self.facts.get(&var).copied().unwrap_or(Fact::ANYTHING),
            Operand::Constant(value) => Fact::of_value(value),
        }
    }

    fn typed(&self, operand: Operand) -> Typed {
        let fact = self.fact(operand);
        Typed {
            operand: fact.constant().map_or(operand, Operand::Constant),
            fact,
        }
    }

    fn all_typed(&self, operands: &[Operand]) -> TypedOperands {
        operands
            .iter()
            .map(|&operand| self.typed(operand))
            .collect()
    }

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
        if !self.is_speculative() || !WORTH_A_GUARD.contains(&types) {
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
            && known.is(Types::VECTOR | Types::BYTEVECTOR)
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

    fn speculate_on_definition(&mut self, var: Var) -> Result<(), DeadEnd> {
        if self.analysis.demanded[var.index()] {
            self.speculate(Operand::Var(var), &self.graph[var].profile, true)
        } else {
            Ok(())
        }
    }

    fn define(&mut self, var: Var, fact: Fact) -> Result<Fact, DeadEnd> {
        let fact = match self.analysis.evidence {
            Evidence::Proof(proved) => proved(var).unwrap_or(fact),
            Evidence::Profile => fact,
        };
        self.facts.insert(var, fact);
        if fact.is_impossible() {
            Err(DeadEnd)
        } else {
            Ok(fact)
        }
    }

    fn primitive(
        &mut self,
        point: Point,
        primitive: &'static Primitive,
        instruction: &Instruction,
    ) -> Result<(), DeadEnd> {
        let (operands, profile) = (
            &instruction.operands,
            self.graph[instruction.result].profile,
        );
        // Deep recursion gets hot before any call returns, and a constructor needs no profile.
        let is_constructor = matches!(
            primitive.intrinsic,
            Some(Intrinsic::Cons | Intrinsic::Values)
        );
        let has_never_returned =
            self.is_speculative() && profile.types.get() == Types::NONE && !is_constructor;
        if has_never_returned || !primitive.accepts(operands.len()) {
            return Err(DeadEnd);
        }
        let (method, result) = match primitive.intrinsic {
            Some(Intrinsic::Numeric(family, operation)) => {
                self.numeric(primitive, family, operation, instruction)?
            }
            Some(intrinsic) if !profile.exceptional.get() => {
                self.data(primitive, intrinsic, instruction)?
            }
            _ => (Method::Call, Fact::of_types(primitive.result)),
        };
        self.check_wrapped_operands(instruction);
        let typed = self.all_typed(operands);
        let result = self.define(instruction.result, result)?;
        self.steps.push(Step::Primitive {
            point,
            method,
            operands: typed,
            result,
        });
        if method == Method::Call || super::data::has_effect(instruction) {
            self.checkpoint_after(point)?;
        }
        self.learn_from_return(primitive, instruction)?;
        if matches!(
            method,
            Method::Fixnum { .. } | Method::Wide(_) | Method::Identity
        ) {
            Ok(())
        } else {
            self.speculate_on_definition(instruction.result)
        }
    }

    fn non_tail_call(&mut self, point: Point, instruction: &Instruction) -> Result<(), DeadEnd> {
        let (var, seen) = (
            instruction.result,
            self.graph[instruction.result].profile.types.get(),
        );
        let wants_unboxed =
            self.analysis.demanded[var.index()] && matches!(seen, Types::FLONUM | Types::COMPNUM);
        let call = self.call(
            &instruction.operands,
            if wants_unboxed { seen } else { Types::ANY },
        )?;
        let result = call
            .direct
            .as_ref()
            .map_or(Types::ANY, |(_, signature)| signature.result);
        let result = self.define(var, Fact::of_types(result));
        self.steps.push(Step::Call {
            point,
            call,
            result: self.fact(Operand::Var(var)),
        });
        self.checkpoint_after(point)?;
        result?;
        self.speculate_on_definition(var)
    }

    fn call(&mut self, operands: &[Operand], result: Types) -> Result<Call, DeadEnd> {
        let clause = self
            .graph
            .lambda_of(operands[0])
            .and_then(|lambda| lambda.clause_for(operands.len() - 1));
        let direct = clause
            .filter(|&clause| self.deserves_version(clause))
            .map(|clause| {
                let callee = &clause.function.graph;
                let demanded = demands(callee);
                let arguments = operands[1..]
                    .iter()
                    .zip(&callee[BlockId::ENTRY].params[1..])
                    .map(|(&argument, &param)| {
                        let types = self.fact(argument).types;
                        let helps =
                            demanded[param.index()] || callee[param].profile.types.get() == types;
                        if helps && WORTH_A_GUARD.contains(&types) {
                            types
                        } else {
                            Types::ANY
                        }
                    });
                (
                    clause,
                    Signature {
                        arguments: arguments.collect(),
                        result,
                    },
                )
            });
        if self.graph.lambda_of(operands[0]).is_none() {
            self.require(operands[0], Types::PROCEDURE)?;
        }
        Ok(Call {
            operands: self.all_typed(operands),
            direct,
        })
    }

    fn deserves_version(&self, clause: Ref<Clause>) -> bool {
        let is_eager = self.analysis.vm.options.optimize_eagerly || !clause.is_sole_entry();
        let calls = clause.function.graph[BlockId::ENTRY].visits.get();
        !clause.rest && calls >= if is_eager { 1 } else { CALLS_FOR_A_VERSION }
    }

    fn jump(&mut self, target: BlockId, arguments: &[Operand]) -> Result<Edge, DeadEnd> {
        let params = &self.graph[target].params;
        for (&param, &argument) in params.iter().zip(arguments) {
            if self.analysis.demanded[param.index()] {
                self.speculate(
                    argument,
                    &self.graph[param].profile,
                    self.analysis.is_loop_head[target.index()],
                )?;
            }
        }
        let passed = params.iter().copied().zip(arguments.iter().copied());
        let kept = self
            .analysis
            .function
            .live_in(target)
            .iter()
            .map(|&var| (var, Operand::Var(var)));
        let carried = passed
            .chain(kept)
            .map(|(var, operand)| (var, self.typed(operand)))
            .collect();
        Ok(self.analysis.edge(self.node, target, carried))
    }

    fn branch(&mut self, test: Operand, targets: [BlockId; 2]) -> Result<Ending, DeadEnd> {
        let (typed, before) = (self.typed(test), self.facts.clone());
        let [yes, no] = [true, false].map(|outcome| {
            self.facts.clone_from(&before);
            self.assume(test, outcome)?;
            self.jump(targets[usize::from(!outcome)], &[])
        });
        match (yes, no) {
            (Ok(yes), Ok(no)) => Ok(Ending::Branch(typed, [yes, no])),
            (yes, no) => yes.or(no).map(Ending::Jump),
        }
    }
}
