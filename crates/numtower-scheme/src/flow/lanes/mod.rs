//! Finds the loops whose laps can run side by side, in the lanes of vector registers.
//!
//! Such a loop is one straight path that reads and writes neighbouring flonums. Once a lap has run as
//! usual, all that does not change has been worked out and checked. What is left is to say how many
//! more laps are certain to pass the same tests, and what they do to the flonums. A sum that is
//! carried from lap to lap is still made one term at a time, so no result changes.

mod lap;

use self::lap::Lap;
use super::{Ending, NodeId, Plan, Typed};
use crate::heap::Value;
use crate::optimize::{Graph, Operand, Var};
use crate::primitives::{Element, Operation};

/// A loop that goes round fewer times than this, on average, is left alone.
const FEWEST_LAPS: u64 = 10;
const MOST_NODES: usize = 64;

pub struct ElementWise {
    /// From its head to the node that jumps back there.
    pub nodes: Vec<NodeId>,
    /// By how many elements each lap moves on: 1 or -1.
    pub direction: i64,
    /// The tests that end the loop come first.
    pub limits: Vec<Limit>,
    /// Those that move with the laps, in the order of the program.
    pub accesses: Vec<Access>,
    /// The elements that every lap reads.
    pub fixed_reads: Vec<Access>,
    pub work: Vec<Work>,
    /// For each input of the head.
    pub carries: Vec<Carry>,
}

/// The laps go on while the fixnum `low`, plus `gap`, has not passed `high`. Each brings them `stride` nearer.
pub struct Limit {
    pub low: Operand,
    pub high: Operand,
    pub gap: i64,
    pub stride: i64,
}

#[derive(Clone, Copy)]
pub struct Access {
    pub sequence: Operand,
    pub index: Operand,
    pub element: Element,
    pub writes: bool,
    pub in_bounds: bool,
}

pub enum Work {
    /// Of a flonum, by the access at this place in the list.
    Load(Var, usize),
    /// The element at that access must be this very value, which is no number.
    Expect(usize, Value),
    /// One instruction, on all the lanes at once unless it depends on the lap before.
    Compute {
        result: Var,
        operation: Operation,
        operands: Vec<Typed>,
        is_serial: bool,
    },
    /// The operand must not be negative or a NaN.
    CheckRadicand(Var),
    Store(usize, Typed),
}

/// What a lap does to an input of the head.
#[derive(Clone, Copy)]
pub enum Carry {
    Keeps,
    Adds(i64),
    Replaces(Typed),
}

pub fn find(plan: &Plan, graph: &Graph, is_eager: bool) -> Vec<ElementWise> {
    let reachable = plan.reachable();
    let mut predecessors = vec![Vec::new(); plan.nodes.len()];
    for &id in &reachable {
        plan.nodes[id]
            .ending
            .successors()
            .into_iter()
            .for_each(|next| predecessors[next].push(id));
    }
    let visits = |id: NodeId| graph[plan.nodes[id].block].visits.get();
    let loop_ending_at = |last: NodeId| {
        let Ending::Jump(back) = &plan.nodes[last].ending else {
            return None;
        };
        if plan.nodes[back.target].block > plan.nodes[last].block {
            return None;
        }
        let entries = visits(back.target).saturating_sub(visits(last));
        if !is_eager && visits(last) < FEWEST_LAPS * entries {
            return None;
        }
        let mut nodes = vec![last];
        while nodes[0] != back.target {
            let &[only] = &predecessors[nodes[0]][..] else {
                return None;
            };
            // A variable has one class, so two versions of its block cannot share a lap.
            let is_repeated = nodes
                .iter()
                .any(|&id| plan.nodes[id].block == plan.nodes[only].block);
            if is_repeated || nodes.len() > MOST_NODES {
                return None;
            }
            nodes.insert(0, only);
        }
        Lap::analyse(plan, graph, nodes, back)
    };
    reachable
        .iter()
        .copied()
        .filter_map(loop_ending_at)
        .collect()
}
