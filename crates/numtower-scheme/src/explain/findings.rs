//! Gathers, by position in the source, what the plans say of variables and of arithmetic.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::advice::advice;
use crate::flow::{Fact, Method, Procedure, Step};
use crate::heap::{Position, Ref, Types};
use crate::machine::Vm;
use crate::optimize::Clause;
use crate::optimize::{BlockId, Graph, Operator, Var};
use crate::primitives::Intrinsic;

/// One numeric operation, over all the versions of its block.
struct Arithmetic {
    name: &'static str,
    codes: Vec<&'static str>,
    result: Fact,
    advice: Option<String>,
}

#[derive(Default)]
pub struct Findings {
    variables: BTreeMap<(Position, String), Fact>,
    operations: BTreeMap<Position, Arithmetic>,
}

fn code_name(method: Method, result: Fact) -> &'static str {
    match method {
        Method::Fold => "constant",
        Method::Identity => "no code",
        Method::Fixnum { may_overflow: true } => "fixnum code with an overflow test",
        Method::Fixnum { .. } if result.is(Types::FIXNUM) => "fixnum code, no overflow test",
        Method::Fixnum { .. } => "fixnum code",
        Method::Wide(_) | Method::ReducedProduct => "128-bit code",
        Method::Fraction => "fraction code",
        Method::Flonum => "flonum code",
        Method::Compnum => "compnum code",
        Method::Call | Method::Inline { .. } | Method::Either { .. } => GENERIC,
    }
}

const GENERIC: &str = "generic";
const CALLED: &str = "a call";

impl Findings {
    pub fn of(vm: &Vm, procedures: &[Procedure]) -> Findings {
        let loops: FxHashMap<_, _> = procedures
            .iter()
            .map(|procedure| {
                (
                    procedure.clause,
                    blocks_in_loops(&procedure.clause.function.graph),
                )
            })
            .collect();
        let repeated = repeated_procedures(procedures, &loops);
        let mut findings = Findings::default();
        for procedure in procedures {
            let is_repeated = repeated.contains(&procedure.clause);
            findings.gather(vm, procedure, |block| {
                is_repeated || loops[&procedure.clause][block.index()]
            });
        }
        findings
    }

    fn gather(&mut self, vm: &Vm, procedure: &Procedure, is_in_loop: impl Fn(BlockId) -> bool) {
        let (graph, plan) = (&procedure.clause.function.graph, &procedure.plan);
        for node in plan.reachable().into_iter().map(|id| &plan.nodes[id]) {
            let params = node
                .inputs
                .iter()
                .filter(|(var, _)| graph[node.block].params.contains(var));
            params.for_each(|&(var, fact)| self.note_variable(vm, graph, var, fact));
            for step in &node.steps {
                let (point, result) = match step {
                    Step::Primitive { point, result, .. } | Step::Call { point, result, .. } => {
                        (*point, *result)
                    }
                    Step::Checkpoint(_)
                    | Step::Guard(_)
                    | Step::CheckAssumptions
                    | Step::CountHeat
                    | Step::Sample => continue,
                };
                let instruction = &graph[point];
                self.note_variable(vm, graph, instruction.result, result);
                if let (
                    Step::Primitive {
                        method, operands, ..
                    },
                    Operator::Primitive(primitive),
                ) = (step, instruction.operator)
                    && let Some(Intrinsic::Numeric(family, _)) = primitive.intrinsic
                {
                    let code = match code_name(*method, result) {
                        GENERIC if family.has_one_representation() => CALLED,
                        code => code,
                    };
                    let blank = Arithmetic {
                        name: primitive.name(),
                        codes: Vec::new(),
                        result: Fact::NOTHING,
                        advice: None,
                    };
                    let operation = self.operations.entry(instruction.position).or_insert(blank);
                    operation.result = operation.result.join(result);
                    if !operation.codes.contains(&code) {
                        operation.codes.push(code);
                    }
                    if code == GENERIC && is_in_loop(node.block) && operation.advice.is_none() {
                        operation.advice = Some(advice(vm, procedure, primitive, operands, result));
                    }
                }
            }
        }
    }

    fn note_variable(&mut self, vm: &Vm, graph: &Graph, var: Var, fact: Fact) {
        if let Some((name, position)) = graph[var].source {
            let known = self
                .variables
                .entry((position, vm.symbols.name(name).to_string()))
                .or_insert(fact);
            *known = known.join(fact);
        }
    }

    /// A note for each variable that holds numbers and each numeric operation, in order.
    pub fn notes(&self) -> Vec<(Position, String)> {
        let numeric = self
            .variables
            .iter()
            .filter(|(_, fact)| fact.is(Types::NUMBER));
        let mut notes: Vec<_> = numeric
            .map(|((position, name), fact)| (*position, format!("{name}: {fact}")))
            .collect();
        notes.extend(self.operations.iter().map(
            |(
                &position,
                Arithmetic {
                    name,
                    codes,
                    result,
                    ..
                },
            )| {
                let gives = if result.is(Types::BOOLEAN) {
                    String::new()
                } else {
                    format!(" -> {result}")
                };
                (
                    position,
                    format!("{name}: {}{gives}", codes.join(", then ")),
                )
            },
        ));
        notes.sort_by_key(|&(position, _)| position);
        notes
    }

    pub fn generic_in_loops(&self) -> impl Iterator<Item = (Position, &String)> {
        self.operations
            .iter()
            .filter_map(|(&position, operation)| Some((position, operation.advice.as_ref()?)))
    }
}

/// For each block, whether it can lead back to the head of a loop that it is in.
fn blocks_in_loops(graph: &Graph) -> Vec<bool> {
    let predecessors = graph.predecessors();
    let mut in_loop = vec![false; graph.blocks.len()];
    // Outer loops come first, and cover those inside them.
    for head in graph.block_ids() {
        let mut pending: Vec<BlockId> = predecessors[head.index()]
            .iter()
            .copied()
            .filter(|&from| from >= head)
            .collect();
        while let Some(id) = pending.pop() {
            if id >= head && !std::mem::replace(&mut in_loop[id.index()], true) {
                pending.extend(&predecessors[id.index()]);
            }
        }
    }
    in_loop
}

/// The procedures that can run many times: those that are recursive, passed as values or called
/// from a loop, and all that they call.
fn repeated_procedures(
    procedures: &[Procedure],
    loops: &FxHashMap<Ref<Clause>, Vec<bool>>,
) -> FxHashSet<Ref<Clause>> {
    let mut callers: FxHashMap<Ref<Clause>, usize> = FxHashMap::default();
    for procedure in procedures {
        *callers.entry(procedure.clause).or_default() += usize::from(procedure.escapes);
        for &(block, callee) in &procedure.calls {
            // A call from a loop counts twice, so that it is never struck out below.
            *callers.entry(callee).or_default() +=
                1 + usize::from(loops[&procedure.clause][block.index()]);
        }
    }
    // Strike out the procedures all of whose callers run once; cycles are never reached.
    let calls: FxHashMap<_, _> = procedures
        .iter()
        .map(|procedure| (procedure.clause, &procedure.calls))
        .collect();
    let mut once: Vec<_> = callers
        .iter()
        .filter(|(_, count)| **count == 0)
        .map(|(&clause, _)| clause)
        .collect();
    while let Some(clause) = once.pop() {
        for (_, callee) in calls.get(&clause).copied().into_iter().flatten() {
            let count = callers.entry(*callee).or_default();
            *count -= 1;
            once.extend((*count == 0).then_some(*callee));
        }
    }
    callers
        .into_iter()
        .filter(|&(_, count)| count > 0)
        .map(|(clause, _)| clause)
        .collect()
}
