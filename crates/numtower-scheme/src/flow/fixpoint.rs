//! Walks blocks until the facts at their starts stop changing.
//!
//! Where paths meet, their facts are joined, unless that would box a flonum or a compnum that
//! arithmetic is about to use. Then the block gets another version instead, as in Melançon, Feeley
//! and Serrano's static basic block versioning. So a sum that starts as an exact zero is unboxed
//! from the second time round its loop.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::demand::demands;
use super::walk::Walk;
use super::{Edge, Ending, Evidence, Fact, Interval, Node, NodeId, Plan, Typed};
use crate::heap::{Ref, Types};
use crate::machine::Vm;
use crate::optimize::{BlockId, Function, Point, Var};

const MOST_VERSIONS: usize = 3;
const HOPEFUL_ATTEMPTS: u32 = 7;
/// After this many changes at the head of a loop, ranges skip the program's own constants, and
/// after twice as many every variable is widened, not only the loop's own.
const PATIENT_UPDATES: u32 = 6;
const LANDMARKS: [Interval; 4] = [
    Interval::SMALL_NATURALS,
    Interval::new(Interval::SMALL.low, u32::MAX as i64),
    Interval::EXACT_AS_FLONUMS,
    Interval::FIXNUMS,
];

pub struct Analysis<'a> {
    pub vm: &'a mut Vm,
    pub function: &'a Ref<Function>,
    pub evidence: Evidence<'a>,
    /// How the caller would like the result.
    pub result: Types,
    pub demanded: Vec<bool>,
    pub uses: Vec<u32>,
    pub definitions: Vec<Option<Point>>,
    /// The numbers that the program compares with, at which a growing range may well stop.
    pub landmarks: BTreeSet<i64>,
    is_join: Vec<bool>,
    pub is_loop_head: Vec<bool>,
    nodes: Vec<Node>,
    updates: Vec<u32>,
    versions: Vec<SmallVec<[NodeId; MOST_VERSIONS]>>,
    followers: FxHashMap<(NodeId, BlockId), NodeId>,
    /// In reverse postorder, so that a block is walked after all that lead forward to it.
    pending: BTreeSet<(BlockId, NodeId)>,
}

impl<'a> Analysis<'a> {
    pub fn new(
        vm: &'a mut Vm,
        function: &'a Ref<Function>,
        evidence: Evidence<'a>,
        result: Types,
    ) -> Analysis<'a> {
        let graph = &function.graph;
        let predecessors = graph.predecessors();
        let closes_loop = |id: BlockId| predecessors[id.index()].iter().any(|&from| from >= id);
        Analysis {
            vm,
            function,
            evidence,
            result,
            demanded: demands(graph),
            uses: graph.use_counts(),
            definitions: graph.definitions(),
            landmarks: BTreeSet::new(),
            is_join: graph
                .block_ids()
                .map(|id| predecessors[id.index()].len() > 1 || !graph[id].params.is_empty())
                .collect(),
            is_loop_head: graph.block_ids().map(closes_loop).collect(),
            nodes: Vec::new(),
            updates: Vec::new(),
            versions: vec![SmallVec::new(); graph.blocks.len()],
            followers: FxHashMap::default(),
            pending: BTreeSet::new(),
        }
    }

    /// Whether code that has never run is left out. Where that has kept leading to exits, it is
    /// compiled with whatever can be proved of it.
    pub fn skips_cold_code(&self) -> bool {
        let made = self.function.specialization.as_ref();
        made.is_some_and(|made| made.attempts < HOPEFUL_ATTEMPTS)
    }

    pub fn run(mut self, inputs: Vec<(Var, Fact)>) -> Plan {
        self.add_node(BlockId::ENTRY, true, inputs);
        while let Some((block, id)) = self.pending.pop_first() {
            let (facts, is_join) = (
                self.nodes[id].inputs.iter().copied().collect(),
                self.nodes[id].is_join,
            );
            let (steps, ending) = Walk::new(&mut self, id, facts).block(block, is_join);
            (self.nodes[id].steps, self.nodes[id].ending) = (steps, ending);
        }
        Plan {
            nodes: self.nodes,
            element_wise: Vec::new(),
        }
    }

    fn add_node(&mut self, block: BlockId, is_join: bool, inputs: Vec<(Var, Fact)>) -> NodeId {
        self.pending.insert((block, self.nodes.len()));
        self.nodes.push(Node {
            block,
            is_join,
            inputs,
            steps: Vec::new(),
            ending: Ending::Exit,
        });
        self.updates.push(0);
        self.nodes.len() - 1
    }

    fn update(&mut self, id: NodeId, inputs: Vec<(Var, Fact)>) {
        if self.nodes[id].inputs != inputs {
            self.nodes[id].inputs = inputs;
            self.updates[id] += 1;
            self.pending.insert((self.nodes[id].block, id));
        }
    }

    /// The edge from a node to `block`, along which each live variable has the value beside it.
    pub fn edge(&mut self, from: NodeId, block: BlockId, carried: Vec<(Var, Typed)>) -> Edge {
        let live_in = self.function.live_in(block);
        let fact = |typed: &Typed| {
            let bound = typed
                .fact
                .bound
                .filter(|bound| live_in.binary_search(&bound.sequence).is_ok());
            typed.fact.with_bound(bound)
        };
        let inputs: Vec<_> = carried
            .iter()
            .map(|(var, typed)| (*var, fact(typed)))
            .collect();
        // A block that has never run is only an exit, which each edge to it takes by itself.
        let is_cold = self.skips_cold_code() && !self.function.graph[block].is_visited();
        if self.is_join[block.index()] && !is_cold {
            return Edge {
                target: self.join(block, inputs),
                values: carried.into_iter().map(|(_, typed)| typed).collect(),
            };
        }
        let target = match self.followers.get(&(from, block)) {
            Some(&id) => id,
            None => self.add_node(block, false, inputs.clone()),
        };
        self.followers.insert((from, block), target);
        self.update(target, inputs);
        Edge {
            target,
            values: Vec::new(),
        }
    }

    fn join(&mut self, block: BlockId, inputs: Vec<(Var, Fact)>) -> NodeId {
        let versions = &self.versions[block.index()];
        let suits = |id: &NodeId| {
            let mut pairs = self.nodes[*id].inputs.iter().zip(&inputs);
            pairs.all(|((var, old), (_, new))| {
                !self.demanded[var.index()] || unboxed_form(*old) == unboxed_form(*new)
            })
        };
        let Some(id) = versions
            .iter()
            .copied()
            .find(suits)
            .or(versions.get(MOST_VERSIONS - 1).copied())
        else {
            let id = self.add_node(block, true, inputs);
            self.versions[block.index()].push(id);
            return id;
        };
        let joined = self.nodes[id]
            .inputs
            .iter()
            .zip(inputs)
            .map(|(&(var, old), (_, new))| {
                let is_own = self.function.graph[block].params.contains(&var);
                let widens = self.is_loop_head[block.index()]
                    && (is_own || self.updates[id] > 2 * PATIENT_UPDATES);
                (
                    var,
                    if widens {
                        self.widen(old, old.join(new), self.updates[id] < PATIENT_UPDATES)
                    } else {
                        old.join(new)
                    },
                )
            });
        self.update(id, joined.collect());
        id
    }

    /// Moves each end of a range that has grown out to the next landmark.
    fn widen(&self, old: Fact, mut new: Fact, patient: bool) -> Fact {
        let own = self.landmarks.iter().copied().filter(|_| patient);
        let landmarks = || {
            own.clone()
                .chain(LANDMARKS.iter().flat_map(|range| [range.low, range.high]))
        };
        let Interval { low, high } = new.range;
        if !old.range.is_empty() && low < old.range.low {
            new.range.low = landmarks().filter(|&mark| mark <= low).max().unwrap_or(low);
        }
        if !old.range.is_empty() && high > old.range.high {
            new.range.high = landmarks()
                .filter(|&mark| mark >= high)
                .min()
                .unwrap_or(high);
        }
        new
    }
}

fn unboxed_form(fact: Fact) -> Option<Types> {
    matches!(fact.types, Types::FLONUM | Types::COMPNUM).then_some(fact.types)
}
