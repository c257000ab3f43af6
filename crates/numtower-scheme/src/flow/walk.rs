//! Carries facts through one block, and writes down its steps.

use rustc_hash::FxHashMap;

use super::fixpoint::Analysis;
use super::plan::TypedOperands;
use super::{Edge, Ending, Evidence, Fact, Method, NodeId, Step, Typed};
use crate::heap::Types;
use crate::optimize::{BlockId, End, Graph, Instruction, Operand, Operator, Point, Var};
use crate::primitives::{Internal, Intrinsic, Primitive};

/// Control cannot get past here in optimised code.
pub struct DeadEnd;

pub struct Walk<'a, 'b> {
    pub analysis: &'b mut Analysis<'a>,
    pub graph: &'a Graph,
    pub facts: FxHashMap<Var, Fact>,
    node: NodeId,
    pub steps: Vec<Step>,
    /// Whether wide results may be left to wrap, those that have been and are not yet cut down, and
    /// whether one of them was needed whole.
    pub may_wrap: bool,
    pub wrapped: Vec<Var>,
    pub wrapping_failed: bool,
    /// The terms of each wrapped result that is of the form `a * b + c`.
    pub products: FxHashMap<Var, [Operand; 3]>,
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
            products: FxHashMap::default(),
        }
    }

    pub fn block(mut self, id: BlockId, is_join: bool) -> (Vec<Step>, Ending) {
        let inputs = self.facts.clone();
        let mut ending = self.run(id, is_join).unwrap_or(Ending::Exit);
        if self.wrapping_failed {
            (self.facts, self.may_wrap) = (inputs, false);
            self.steps.clear();
            self.wrapped.clear();
            self.products.clear();
            ending = self.run(id, is_join).unwrap_or(Ending::Exit);
        }
        (self.steps, ending)
    }

    fn run(&mut self, id: BlockId, is_join: bool) -> Result<Ending, DeadEnd> {
        let block = &self.graph[id];
        if is_join {
            self.steps.push(Step::Checkpoint(id.start()));
        }
        if self.analysis.skips_cold_code() && !block.is_visited() {
            return Err(DeadEnd);
        }
        let is_modest = self
            .analysis
            .function
            .specialization
            .as_ref()
            .is_some_and(|made| made.heat.is_some());
        if is_modest && is_join && (id == BlockId::ENTRY || self.analysis.is_loop_head[id.index()])
        {
            self.steps.push(Step::CountHeat);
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
                Operator::Primitive(_) if instruction.is(Internal::FallBack) => {
                    self.steps.push(Step::CheckAssumptions);
                }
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
            End::TailCall(operands, position) => {
                Ending::TailCall(self.call(operands, *position, self.analysis.result)?)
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

    pub fn checkpoint_after(&mut self, point: Point) -> Result<(), DeadEnd> {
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

    pub fn all_typed(&self, operands: &[Operand]) -> TypedOperands {
        operands
            .iter()
            .map(|&operand| self.typed(operand))
            .collect()
    }

    pub fn define(&mut self, var: Var, fact: Fact) -> Result<Fact, DeadEnd> {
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
        if !primitive.accepts(operands.len()) {
            return Err(DeadEnd);
        }
        // Deep recursion gets hot before any call returns, and a constructor needs no profile.
        let is_constructor = matches!(
            primitive.intrinsic,
            Some(Intrinsic::Cons | Intrinsic::Values)
        );
        if self.analysis.skips_cold_code() && profile.types.get() == Types::NONE && !is_constructor
        {
            if primitive.result == Types::NONE {
                return Err(DeadEnd);
            }
            self.steps.push(Step::Sample);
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
        let typed = match (method, &operands[..]) {
            (Method::ReducedProduct, &[product, modulus])
                if let Some([a, b, c]) = self.terms(product) =>
            {
                self.all_typed(&[a, b, c, modulus])
            }
            _ => self.all_typed(operands),
        };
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
            Method::Fixnum { .. } | Method::Wide(_) | Method::ReducedProduct | Method::Identity
        ) {
            Ok(())
        } else {
            self.speculate_on_definition(instruction.result)
        }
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
