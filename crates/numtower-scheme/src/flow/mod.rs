//! Flow analysis: infers a representation and a range for each variable, and from them decides how
//! each operation is compiled.
//!
//! Facts come from literals, from branches on comparisons and on type predicates, and from the
//! closure properties of the operations. Where those prove too little, the profile suggests a guard,
//! which is tested once and is a fact from then on.

mod calls;
mod closure;
mod data;
mod demand;
mod fact;
mod fixpoint;
mod fraction;
mod guards;
mod inexact;
mod interval;
mod lanes;
mod numeric;
mod plan;
mod program;
mod refine;
mod select;
mod walk;
mod wide;

pub use fact::Fact;
pub use inexact::is_two;
pub use interval::Interval;
pub use lanes::{Access, Carry, ElementWise, Limit, Work};
pub use plan::{Call, Edge, Ending, Guard, GuardKind, Method, Node, NodeId, Plan, Step, Typed};
pub use program::{Procedure, prove_program};

pub use wide::{Overflow, wide_constant};

use self::fixpoint::Analysis;
use crate::heap::{Ref, Types};
use crate::machine::Vm;
use crate::optimize::Entry;
use crate::optimize::{BlockId, Function, Var};

/// What the analysis may take for granted beyond what it can see in one graph.
#[derive(Clone, Copy)]
enum Evidence<'a> {
    /// That the profile will hold, provided that it is tested.
    Profile,
    /// What has been proved elsewhere about parameters, loads and the results of calls.
    Proof(&'a dyn Fn(Var) -> Option<Fact>),
}

/// The plan for compiling `function` with this way in.
pub fn plan(vm: &mut Vm, function: Ref<Function>, entry: &Entry) -> Plan {
    let known: &[Types] = if let Entry::Direct(_, signature) = entry {
        &signature.arguments
    } else {
        &[]
    };
    let params = &function.graph[BlockId::ENTRY].params;
    // The closure comes before the arguments.
    let types = |index: usize| match index.checked_sub(1) {
        None if !matches!(entry, Entry::Midway(_)) => Types::PROCEDURE,
        argument => argument
            .and_then(|index| known.get(index).copied())
            .unwrap_or(Types::ANY),
    };
    let inputs = params
        .iter()
        .enumerate()
        .map(|(index, &param)| (param, Fact::of_types(types(index))))
        .collect();
    let result = if let Entry::Direct(_, signature) = entry {
        signature.result
    } else {
        Types::ANY
    };
    let mut plan = Analysis::new(vm, &function, Evidence::Profile, result).run(inputs);
    select::replace_short_branches(&mut plan, &function.graph);
    plan.element_wise = lanes::find(&plan, &function.graph, vm.options.optimize_eagerly);
    plan
}

/// What can be proved of `function` without running it, given what is `proved` of its inputs.
fn prove(vm: &mut Vm, function: Ref<Function>, proved: &dyn Fn(Var) -> Option<Fact>) -> Plan {
    let params = &function.graph[BlockId::ENTRY].params;
    let inputs = params
        .iter()
        .map(|&param| (param, proved(param).unwrap_or(Fact::ANYTHING)))
        .collect();
    Analysis::new(vm, &function, Evidence::Proof(proved), Types::ANY).run(inputs)
}
