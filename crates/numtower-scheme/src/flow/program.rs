//! Carries facts between the procedures of a whole program, without running it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Call, Ending, Fact, Interval, Plan, Step, Typed, prove};
use crate::heap::layout::Kind;
use crate::heap::{Lambda, Ref, Value};
use crate::machine::{Global, Vm};
use crate::optimize::Clause;
use crate::optimize::{BlockId, Graph, Instruction, Operand, Var};
use crate::primitives::{Internal, Intrinsic, internal};

/// After this many changes, a range that is still growing is given up.
const PATIENT_UPDATES: u32 = 3;

/// Somewhere that values flow through from one procedure to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Channel {
    Parameter(Ref<Clause>, usize),
    Result(Ref<Clause>),
    Captured(Ref<Lambda>, usize),
    Global(Ref<Global>),
}

pub struct Procedure {
    pub clause: Ref<Clause>,
    pub plan: Plan,
    /// The program's procedures that it calls, and from which block.
    pub calls: Vec<(BlockId, Ref<Clause>)>,
    /// Whether it is passed as a value, so that anything may call it.
    pub escapes: bool,
}

#[derive(Default)]
struct Program {
    channels: FxHashMap<Channel, (Fact, u32)>,
    readers: FxHashMap<Channel, FxHashSet<Ref<Clause>>>,
    pending: Vec<Ref<Clause>>,
    /// Every clause of the program that some analysed code mentions, in the order met.
    mentioned: Vec<Ref<Clause>>,
    is_mentioned: FxHashSet<Ref<Clause>>,
    escaped: FxHashSet<Ref<Clause>>,
    procedures: FxHashMap<Ref<Clause>, Procedure>,
}

/// What can be proved of each procedure of the program that `root` runs.
pub fn prove_program(vm: &mut Vm, root: Value) -> Vec<Procedure> {
    let mut program = Program::default();
    root.lambda().inspect(|&root| program.mention(root));
    // A procedure that nothing calls is analysed as if anything might.
    let mut next = 0;
    while let Some(&clause) = program.mentioned.get(next) {
        if !program.procedures.contains_key(&clause) {
            program.open(clause);
        }
        while let Some(clause) = program.pending.pop() {
            program.analyse(vm, clause);
        }
        next += 1;
    }
    let Program {
        mentioned,
        mut procedures,
        escaped,
        ..
    } = program;
    let procedures = mentioned
        .iter()
        .filter_map(|clause| procedures.remove(clause));
    procedures
        .map(|procedure| Procedure {
            escapes: escaped.contains(&procedure.clause),
            ..procedure
        })
        .collect()
}

fn lambda_of(graph: &Graph, typed: &Typed) -> Option<Ref<Lambda>> {
    graph.lambda_of(typed.operand)
}

/// The clause that `call` is certain to run, unless it is the prelude's.
fn callee_of(graph: &Graph, call: &Call) -> Option<Ref<Clause>> {
    lambda_of(graph, &call.operands[0])?
        .clause_for(call.operands.len() - 1)
        .filter(|clause| !clause.is_built_in)
}

impl Program {
    fn schedule(&mut self, clause: Ref<Clause>) {
        if !self.pending.contains(&clause) {
            self.pending.push(clause);
        }
    }

    fn mention(&mut self, lambda: Ref<Lambda>) {
        for &clause in lambda.clauses().iter().filter(|clause| !clause.is_built_in) {
            if self.is_mentioned.insert(clause) {
                self.mentioned.push(clause);
            }
        }
    }

    fn open(&mut self, clause: Ref<Clause>) {
        (0..clause.required)
            .for_each(|index| self.send(Channel::Parameter(clause, index), Fact::ANYTHING));
        self.schedule(clause);
    }

    fn escape(&mut self, lambda: Option<Ref<Lambda>>) {
        for &clause in lambda
            .iter()
            .flat_map(|lambda| lambda.clauses())
            .filter(|clause| !clause.is_built_in)
        {
            if self.escaped.insert(clause) {
                self.open(clause);
            }
        }
    }

    fn send(&mut self, channel: Channel, fact: Fact) {
        let (known, updates) = self.channels.entry(channel).or_insert((Fact::NOTHING, 0));
        let mut joined = known.join(fact.with_bound(None));
        if joined == *known {
            return;
        }
        if *updates >= PATIENT_UPDATES && joined.range != known.range {
            joined.range = if joined.range.low >= 0 {
                Interval::NATURALS
            } else {
                Interval::FIXNUMS
            };
        }
        // A procedure that shares a channel with anything else can no longer be followed through it.
        let lost = [*known, fact].map(|part| {
            part.constant()
                .filter(|_| joined.constant().is_none())
                .and_then(Value::lambda)
        });
        (*known, *updates) = (joined, *updates + 1);
        lost.into_iter().for_each(|lambda| self.escape(lambda));
        let readers: Vec<_> = self
            .readers
            .get(&channel)
            .into_iter()
            .flatten()
            .copied()
            .collect();
        readers.into_iter().for_each(|reader| self.schedule(reader));
    }

    fn receive(&mut self, channel: Channel, reader: Ref<Clause>) -> Fact {
        self.readers.entry(channel).or_default().insert(reader);
        self.channels
            .get(&channel)
            .map_or(Fact::NOTHING, |&(fact, _)| fact)
    }

    /// What the rest of the program says of the result of `instruction`, whose operands are `known`.
    fn result_of(
        &mut self,
        clause: Ref<Clause>,
        instruction: &Instruction,
        known: &FxHashMap<Var, Fact>,
    ) -> Option<Fact> {
        let constant = |operand: Operand| {
            operand
                .constant()
                .or_else(|| known.get(&operand.var()?)?.constant())
        };
        let first = instruction.operands.first().copied()?;
        match instruction.intrinsic() {
            Some(Intrinsic::Internal(Internal::GlobalRef)) => {
                let global = internal::global_of(first.constant()?);
                // An earlier input gave it its value, and any code since may have changed it.
                match global.get() {
                    Some(value) => Some(Fact::of_value(value)).filter(|_| !global.is_assigned()),
                    None => Some(self.receive(Channel::Global(global), clause)),
                }
            }
            Some(Intrinsic::Internal(Internal::Captured)) => {
                let slot = constant(instruction.operands[1])?.as_index()?;
                Some(match clause.lambda.instance.get() {
                    Some(only) => Fact::of_value(only.slots(Kind::Closure)?.get(slot)?.get()),
                    None => self.receive(Channel::Captured(clause.lambda, slot), clause),
                })
            }
            _ if instruction.is_call() => {
                let lambda = clause
                    .function
                    .graph
                    .lambda_of(first)
                    .or_else(|| constant(first)?.lambda())?;
                let callee = lambda
                    .clause_for(instruction.operands.len() - 1)
                    .filter(|callee| !callee.is_built_in)?;
                Some(self.receive(Channel::Result(callee), clause))
            }
            _ => None,
        }
    }

    fn analyse(&mut self, vm: &mut Vm, clause: Ref<Clause>) {
        if !clause.function.is_tractable() {
            return;
        }
        let graph = &clause.function.graph;
        let mut known = FxHashMap::default();
        for (index, &param) in graph[BlockId::ENTRY].params[1..=clause.required]
            .iter()
            .enumerate()
        {
            known.insert(
                param,
                self.receive(Channel::Parameter(clause, index), clause),
            );
        }
        for instruction in graph.blocks.iter().flat_map(|block| &block.instructions) {
            if let Some(fact) = self.result_of(clause, instruction, &known) {
                known.insert(instruction.result, fact);
            }
        }
        let plan = prove(vm, clause.function, &|var| known.get(&var).copied());
        let mut calls = Vec::new();
        for node in plan.reachable().into_iter().map(|id| &plan.nodes[id]) {
            for step in &node.steps {
                match step {
                    Step::Primitive {
                        point, operands, ..
                    } => self.note_primitive(graph, &graph[*point], operands),
                    Step::Call { call, .. } => calls.extend(
                        self.note_call(graph, call)
                            .map(|callee| (node.block, callee)),
                    ),
                    Step::Checkpoint(_)
                    | Step::Guard(_)
                    | Step::CheckAssumptions
                    | Step::Sample
                    | Step::CountHeat => {}
                }
            }
            match &node.ending {
                Ending::Return(result) => {
                    self.let_go(graph, std::slice::from_ref(result));
                    self.send(Channel::Result(clause), result.fact);
                }
                Ending::TailCall(call) => {
                    let callee = self.note_call(graph, call);
                    let result = callee.map_or(Fact::ANYTHING, |callee| {
                        self.receive(Channel::Result(callee), clause)
                    });
                    self.send(Channel::Result(clause), result);
                    calls.extend(callee.map(|callee| (node.block, callee)));
                }
                Ending::Jump(edge) => {
                    let passed = graph[plan.nodes[edge.target].block].params.len();
                    self.let_go(graph, &edge.values[..passed.min(edge.values.len())]);
                }
                Ending::Exit | Ending::Branch(..) | Ending::Select(..) => {}
            }
        }
        self.procedures.insert(
            clause,
            Procedure {
                clause,
                plan,
                calls,
                escapes: false,
            },
        );
    }

    /// Any procedure among `values` goes where it cannot be followed.
    fn let_go(&mut self, graph: &Graph, values: &[Typed]) {
        for lambda in values.iter().filter_map(|value| lambda_of(graph, value)) {
            self.mention(lambda);
            self.escape(Some(lambda));
        }
    }

    fn note_call(&mut self, graph: &Graph, call: &Call) -> Option<Ref<Clause>> {
        self.let_go(graph, &call.operands[1..]);
        let callee = callee_of(graph, call)?;
        self.mention(callee.lambda);
        for (index, argument) in call.operands[1..=callee.required].iter().enumerate() {
            self.send(Channel::Parameter(callee, index), argument.fact);
        }
        if !self.procedures.contains_key(&callee) {
            self.schedule(callee);
        }
        Some(callee)
    }

    fn note_primitive(&mut self, graph: &Graph, instruction: &Instruction, operands: &[Typed]) {
        let constant = |index: usize| operands[index].operand.constant();
        match instruction.intrinsic() {
            Some(Intrinsic::Internal(Internal::Define | Internal::GlobalSet)) => {
                constant(0).inspect(|&handle| {
                    self.send(
                        Channel::Global(internal::global_of(handle)),
                        operands[1].fact,
                    )
                });
                match constant(1).and_then(Value::lambda) {
                    Some(lambda) => self.mention(lambda),
                    None => self.let_go(graph, &operands[1..]),
                }
            }
            Some(Intrinsic::Internal(Internal::MakeClosure)) => {
                let Some(lambda) = graph[instruction.result].lambda else {
                    return;
                };
                self.mention(lambda);
                for (slot, captured) in operands.iter().enumerate().skip(1) {
                    let is_patched_later = constant(slot) == Some(Value::UNDEFINED);
                    self.send(
                        Channel::Captured(lambda, slot),
                        if is_patched_later {
                            Fact::ANYTHING
                        } else {
                            captured.fact
                        },
                    );
                }
            }
            Some(Intrinsic::Internal(Internal::Captured | Internal::Patch)) => {}
            _ => self.let_go(graph, operands),
        }
    }
}
