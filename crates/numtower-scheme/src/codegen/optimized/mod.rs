//! Code for a plan from flow analysis. No decision of substance is left to make here.

mod affine;
mod calls;
mod exits;
mod fixnum;
mod flonum;
mod fraction;
mod joins;
mod lanes;
mod memory;
mod numeric;
mod objects;
mod packed;
mod place;
mod roots;
mod sequences;
mod shape;
mod type_tests;
mod variables;
mod wide;

use std::collections::BTreeSet;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use rustc_hash::FxHashMap;

pub use self::calls::direct_arguments;
use self::exits::{Checkpoint, Failure};
use self::joins::{Join, Poll};
use self::lanes::LapPlaces;
use self::numeric::Numeric;
use self::place::Place;
use self::shape::Shape;
use super::backend::compile;
use super::emitter::Emitter;
use super::site::Site;
use super::{characters, direct};
use crate::flow::{Edge, Ending, Fact, Method, NodeId, Plan, Step, Typed};
use crate::heap::{Fault, Ref, Types};
use crate::machine::Vm;
use crate::optimize::{Blame, BlockId, Function, Instruction, Operator, Specialization, Var};
use crate::primitives::Intrinsic;
use cranelift_codegen::ir::types::I64;

/// How many live variables may be described, over all the checkpoints, calls and joins of one
/// function. Cranelift's time grows faster than that does.
const MOST_WORK: usize = 300_000;

/// The address of the code for `function`, which has been specialised, unless it is too much work.
pub fn optimized(
    vm: &mut Vm,
    function: Ref<Function>,
    plan: &Plan,
) -> Result<Option<usize>, Fault> {
    let made = function
        .specialization
        .as_deref()
        .expect("it has been specialised");
    let signature = calls::entry_signature(&made.version.entry);
    compile(vm, function.arena(), signature, |emitter| {
        let (state, joins, pending, checkpoints, multiples, polls, slots, allocating) =
            Default::default();
        let mut generator = Generator {
            emitter,
            function,
            plan,
            made,
            shape: Shape::of(&function.graph, plan, &plan.reachable()),
            current: BlockId::ENTRY,
            state,
            joins,
            pending,
            checkpoints,
            polls,
            slots,
            allocating,
            multiples,
            laps: FxHashMap::default(),
            failure: Failure::Exit,
            work: 0,
        };
        generator.prologue();
        while let Some((id, block, state)) = generator.pending.pop() {
            generator.state = state;
            generator.node(id, block)?;
            if generator.work > MOST_WORK {
                return Ok(None);
            }
        }
        generator.emit_polls();
        generator.emit_exits();
        Ok(Some(generator.emitter.finish()))
    })
}

/// What one path through the code has computed so far.
#[derive(Clone, Default)]
struct State {
    places: FxHashMap<Var, Place>,
    /// The slot that still holds each variable that has been saved.
    homes: FxHashMap<Var, usize>,
    checkpoint: Option<Rc<Checkpoint>>,
}

struct Generator<'a, 'p> {
    emitter: Emitter<'a>,
    function: Ref<Function>,
    plan: &'p Plan,
    made: &'p Specialization,
    shape: Shape,
    /// The block whose code is being made.
    current: BlockId,
    state: State,
    joins: FxHashMap<NodeId, Join>,
    pending: Vec<(NodeId, ir::Block, State)>,
    /// Those that something exits to.
    checkpoints: Vec<Rc<Checkpoint>>,
    polls: Vec<Poll>,
    slots: Vec<ir::StackSlot>,
    /// The blocks that can bring a collection nearer.
    allocating: BTreeSet<BlockId>,
    failure: Failure,
    /// The fixnums that are another one shifted left by so many bits, as byte offsets usually are.
    multiples: FxHashMap<ir::Value, (ir::Value, u32)>,
    /// For the last node of each element-wise loop.
    laps: FxHashMap<NodeId, LapPlaces>,
    work: usize,
}

impl<'a> Deref for Generator<'a, '_> {
    type Target = Emitter<'a>;
    fn deref(&self) -> &Emitter<'a> {
        &self.emitter
    }
}

impl<'a> DerefMut for Generator<'a, '_> {
    fn deref_mut(&mut self) -> &mut Emitter<'a> {
        &mut self.emitter
    }
}

impl Generator<'_, '_> {
    fn spend(&mut self, work: usize) {
        self.work += work;
    }

    fn note_allocation(&mut self) {
        self.allocating.insert(self.current);
    }

    fn node(&mut self, id: NodeId, block: ir::Block) -> Result<(), Fault> {
        let (node, params) = (&self.plan.nodes[id], self.enter(block));
        self.current = node.block;
        if node.is_join {
            self.arrive(id, params);
        }
        for step in &node.steps {
            if self.work > MOST_WORK {
                return Ok(());
            }
            if self.vm.options.fail_guards && !matches!(step, Step::Checkpoint(_)) {
                self.exit_at_first(1, Blame::Nothing);
            }
            self.step(step)?;
        }
        for it in self
            .plan
            .element_wise
            .iter()
            .filter(|it| it.nodes.contains(&id))
        {
            let (last, places) = (it.nodes[it.nodes.len() - 1], &self.state.places);
            self.laps.entry(last).or_default().extend(places);
            if let (true, Ending::Jump(back)) = (id == last, &node.ending) {
                let (mut carried, places) = (
                    self.carry(back),
                    self.laps.remove(&last).unwrap_or_default(),
                );
                self.run_in_lanes(it, &places, &mut carried);
                self.jump_to_join(Some(self.current), back.target, carried);
                return Ok(());
            }
        }
        match &node.ending {
            Ending::Exit => self.exit(),
            Ending::Jump(edge) => self.go_along(edge),
            Ending::Branch(test, edges) => self.branch(*test, edges),
            Ending::Select(test, arms) => self.select(*test, *arms)?,
            Ending::Return(result) => self.return_(*result),
            Ending::TailCall(call) => self.tail_call(call, node.block)?,
        }
        Ok(())
    }

    fn step(&mut self, step: &Step) -> Result<(), Fault> {
        let function = self.function;
        match step {
            Step::Checkpoint(point) => self.checkpoint(*point),
            Step::Guard(guard) => self.guard(guard),
            Step::Sample => {
                self.exit_at_first(self.made.exits_allowed(&self.vm.options), Blame::Profile)
            }
            Step::CheckAssumptions => self.check_assumptions(),
            Step::CountHeat => {
                if let Some(heat) = &self.made.heat {
                    let one = self.word(1);
                    self.count_down(heat.as_ptr() as usize, one, Blame::Heat);
                }
            }
            Step::Call {
                point, call, live, ..
            } => self.non_tail_call(call, *point, live)?,
            Step::Primitive {
                point,
                method,
                operands,
                result,
            } => {
                let instruction = &function.graph[*point];
                if *method != Method::Fold {
                    self.fetch_all(operands);
                }
                let place = self.primitive(instruction, *method, operands, *result);
                self.state.places.insert(instruction.result, place);
            }
        }
        Ok(())
    }

    fn primitive(
        &mut self,
        instruction: &Instruction,
        method: Method,
        operands: &[Typed],
        result: Fact,
    ) -> Place {
        match (method, instruction.intrinsic()) {
            (Method::Fold, _) => {
                Place::Constant(result.constant().expect("a folded result is a constant"))
            }
            (Method::Identity, _) => self.place(operands[0]),
            (Method::Call, _) | (_, None) => {
                Place::Word(self.call_implementation(instruction, operands))
            }
            (_, Some(Intrinsic::Numeric(family, operation))) => {
                let numeric = Numeric {
                    family,
                    operation,
                    culprit: Some(instruction.result),
                    rounds_fractions: method == Method::Flonum,
                };
                self.numeric(instruction, method, numeric, operands, result)
            }
            (_, Some(intrinsic)) => self.data(instruction, method, intrinsic, operands, result),
        }
    }

    fn call_implementation(&mut self, instruction: &Instruction, operands: &[Typed]) -> ir::Value {
        let Operator::Primitive(primitive) = instruction.operator else {
            unreachable!("a call is a step of its own")
        };
        self.note_allocation();
        let words = self.words(operands);
        let may_be_exact = operands
            .iter()
            .all(|operand| operand.fact.types.meets(Types::EXACT_RATIONAL));
        let direct = match primitive.intrinsic {
            Some(Intrinsic::Numeric(family, operation)) if may_be_exact => {
                direct::function(family, operation, words.len())
            }
            _ => characters::function(primitive, words.len()),
        };
        let facts = operands.iter().map(|operand| operand.fact.types);
        let calls = self.function.graph.calls_at(instruction);
        let site = self.arena.add(Site::new(
            primitive,
            facts,
            (instruction.position, calls),
            &self.vm.options,
        ));
        let Some(direct) = direct else {
            return self.call_primitive(site, &words);
        };
        let (vm, declined, done) = (
            self.ins().get_pinned_reg(I64),
            self.cold_block(&[]),
            self.block(&[I64]),
        );
        let result = self.call_rust(direct as usize, &[&[vm], &words[..]].concat(), &[I64])[0];
        let is_declined =
            self.ins()
                .icmp_imm_s(IntCC::Equal, result, direct::DECLINED.bits() as i64);
        self.ins()
            .brif(is_declined, declined, &[], done, &[result.into()]);
        self.enter(declined);
        let result = self.call_primitive(site, &words);
        self.jump(done, &[result]);
        self.enter(done)[0]
    }

    fn go_along(&mut self, edge: &Edge) {
        if self.plan.nodes[edge.target].is_join {
            let carried = self.carry(edge);
            self.jump_to_join(Some(self.current), edge.target, carried);
        } else {
            let block = self.follower(edge.target);
            self.jump(block, &[]);
        }
    }

    /// The block for a node that carries on from the present state.
    fn follower(&mut self, target: NodeId) -> ir::Block {
        let node = &self.plan.nodes[target];
        if node.steps.is_empty() && matches!(node.ending, Ending::Exit) {
            return self.exit_block(None);
        }
        let (block, live) = (self.block(&[]), || node.inputs.iter().map(|&(var, _)| var));
        let state = State {
            places: live()
                .filter_map(|var| Some((var, *self.state.places.get(&var)?)))
                .collect(),
            homes: live()
                .filter_map(|var| Some((var, *self.state.homes.get(&var)?)))
                .collect(),
            checkpoint: self.state.checkpoint.clone(),
        };
        self.pending.push((target, block, state));
        block
    }

    fn branch(&mut self, test: Typed, edges: &[Edge; 2]) {
        self.fetch_all(&[test]);
        let condition = self.condition(test);
        let joins = edges
            .each_ref()
            .map(|edge| self.plan.nodes[edge.target].is_join);
        let arms = [0, 1].map(|arm| {
            if joins[arm] {
                self.block(&[])
            } else {
                self.follower(edges[arm].target)
            }
        });
        // Cranelift lays out the second arm first, so that should be the more frequent one.
        let [yes, no] = edges.each_ref().map(|edge| {
            self.function.graph[self.plan.nodes[edge.target].block]
                .visits
                .get()
        });
        if yes > no {
            let opposite = self.ins().icmp_imm_u(IntCC::Equal, condition, 0);
            self.ins().brif(opposite, arms[1], &[], arms[0], &[]);
        } else {
            self.ins().brif(condition, arms[0], &[], arms[1], &[]);
        }
        for arm in (0..2).filter(|&arm| joins[arm]) {
            self.enter(arms[arm]);
            self.go_along(&edges[arm]);
        }
    }

    /// Each arm starts from the same state, since what one learns is not true in the other.
    fn select(&mut self, test: Typed, arms: [NodeId; 2]) -> Result<(), Fault> {
        self.fetch_all(&[test]);
        let (condition, before) = (self.condition(test), self.state.clone());
        let (mut carried, mut target) = ([Vec::new(), Vec::new()], 0);
        for (index, outcome) in [true, false].into_iter().enumerate() {
            let node = &self.plan.nodes[arms[index]];
            let Ending::Jump(edge) = &node.ending else {
                return Err(Fault::internal("an arm has no join"));
            };
            (self.state, self.failure) = (before.clone(), Failure::ExitIfTaken(condition, outcome));
            node.steps.iter().try_for_each(|step| self.step(step))?;
            (self.failure, self.current) = (Failure::Exit, self.current.max(node.block));
            (carried[index], target) = (self.carry(edge), edge.target);
        }
        let chosen = self.choose(condition, target, carried);
        self.jump_to_join(Some(self.current), target, chosen);
        Ok(())
    }
}
