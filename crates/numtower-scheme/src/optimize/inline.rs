//! Builds the graph for hot code, by copying in the procedures that it has been seen to call.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::escape::replace_objects;
use super::fold::fold;
use super::loops::{close_self_calls, entered_at};
use super::simplify::simplify;
use super::splice::{cut, splice, test_callee};
use super::{
    Block, BlockId, Clause, End, Entry, Function, Graph, Instruction, Operand, Point,
    Specialization, Version,
};
use crate::heap::{Arena, Arenas, Lambda, Ref};
use crate::machine::{Global, Vm};
use crate::primitives::{Element, Internal, Intrinsic};

/// Sizes count the instructions in blocks that have run, since no others are compiled.
/// A procedure this small is no larger than a call of it.
const TINY: usize = 8;
const LARGEST_CALLEE: usize = 120;
const LARGEST_GRAPH: usize = 400;
/// A procedure is copied into itself only while the graph stays this small.
const LARGEST_RECURSIVE_GRAPH: usize = 64;
/// Bounds the blocks that have not run as well, which exits may need.
const MOST_BLOCKS: usize = 2000;
/// The first code for a procedure stops at this size, since most never run for long enough to pay for more.
const MODEST_GRAPH: usize = 48;
/// How many entries and laps do pay for it, and how many in tests.
const HEAT: i64 = 500_000;
const EAGER_HEAT: i64 = 3;
const DEEPEST: usize = 8;

/// A call that has run less often than this is not worth more code.
const WARM: u64 = 128;

/// The graph for the next code of `version`, in an arena of its own, unless it would be too large.
pub fn specialize(vm: &mut Vm, version: Ref<Version>) -> Option<Ref<Function>> {
    let (source, root) = (version.entry.function(), version.entry.clause());
    if !source.can_be_compiled() {
        return None;
    }
    let mut graph = match &version.entry {
        Entry::Midway(head) => entered_at(source, head.point, &head.live),
        _ => source.template(),
    };
    let arena = vm.heap.arenas.open();
    arena.uses(source.arena());
    let mut inliner = Inliner {
        bodies: FxHashMap::default(),
        arena,
        arenas: &vm.heap.arenas,
        root,
        assumed: source
            .specialization
            .iter()
            .flat_map(|made| made.assumed.clone())
            .collect(),
        warm: if vm.options.optimize_eagerly { 1 } else { WARM },
        size: 0,
        is_modest: root.is_some() && !version.is_hot.get(),
        has_held_back: false,
    };
    inliner.tidy(&mut graph, root);
    for _ in 0..DEEPEST {
        if !inliner.inline_calls(&mut graph) {
            break;
        }
        inliner.tidy(&mut graph, root);
    }
    for _ in 0..DEEPEST {
        if graph.blocks.len() > MOST_BLOCKS || !replace_objects(&mut graph, arena) {
            break;
        }
        inliner.tidy(&mut graph, root);
    }
    let (mut assumed, is_modest) = (inliner.assumed, inliner.has_held_back);
    let uses_elements = |it: &Instruction| {
        matches!(
            it.intrinsic(),
            Some(Intrinsic::Ref(Element::Value) | Intrinsic::Set(Element::Value))
        )
    };
    if !vm.may_pack_vectors()
        && graph
            .blocks
            .iter()
            .flat_map(|block| &block.instructions)
            .any(uses_elements)
    {
        assumed.push(vm.unpacked_vectors());
    }
    let heat = if vm.options.optimize_eagerly {
        EAGER_HEAT
    } else {
        HEAT
    };
    let made = Specialization::new(
        version,
        assumed,
        size(&graph),
        is_modest.then_some(heat),
        arena,
    );
    Some(Function::new(graph, Some(made), arena, &mut vm.heap))
        .filter(|function| function.can_be_compiled())
}

fn size(graph: &Graph) -> usize {
    let cost = |block: &Block| {
        let work = block
            .instructions
            .iter()
            .filter(|it| !it.is(Internal::FallBack));
        work.count() + usize::from(matches!(block.end, End::TailCall(..)))
    };
    graph
        .blocks
        .iter()
        .filter(|block| block.is_visited())
        .map(cost)
        .sum()
}

/// The graph of a clause, ready to be copied, and what it assumes.
type Tidied = (Graph, Vec<Ref<Global>>);

struct Inliner<'a> {
    bodies: FxHashMap<usize, Rc<Tidied>>,
    arena: Arena,
    arenas: &'a Arenas,
    root: Option<Ref<Clause>>,
    assumed: Vec<Ref<Global>>,
    warm: u64,
    size: usize,
    is_modest: bool,
    /// Whether that has kept anything from being inlined.
    has_held_back: bool,
}

impl Inliner<'_> {
    fn tidy(&mut self, graph: &mut Graph, clause: Option<Ref<Clause>>) {
        loop {
            simplify(graph);
            if !(fold(graph, self.arena, &mut self.assumed)
                | clause.is_some_and(|clause| close_self_calls(graph, clause)))
            {
                return simplify(graph);
            }
        }
    }

    /// Inlines one level of calls, the most frequent first, and says whether there were any.
    fn inline_calls(&mut self, graph: &mut Graph) -> bool {
        let mut sites: Vec<Point> = Vec::new();
        for block in graph.block_ids().filter(|&id| graph[id].is_visited()) {
            let calls = graph[block]
                .instructions
                .iter()
                .map(|instruction| instruction.is_call());
            let calls = calls
                .chain([matches!(graph[block].end, End::TailCall(..))])
                .enumerate()
                .filter(|(_, is_call)| *is_call);
            sites.extend(calls.map(|(index, _)| Point { block, index }));
        }
        // Later calls in a block go first, so that splitting it leaves the others where they are.
        sites.sort_by_key(|site| std::cmp::Reverse((graph[site.block].visits.get(), site.index)));
        self.size = size(graph);
        sites
            .into_iter()
            .fold(false, |any, site| self.inline_at(graph, site) | any)
    }

    fn inline_at(&mut self, graph: &mut Graph, site: Point) -> bool {
        let block = &graph[site.block];
        let operands = block
            .instructions
            .get(site.index)
            .map_or(block.end.operands(), |call| &call.operands);
        let (callee, count) = (operands[0], operands.len() - 1);
        let position = match (block.instructions.get(site.index), &block.end) {
            (Some(call), _) => call.position,
            (None, end) => end.position(),
        };
        let known = graph.lambda_of(callee);
        let guessed = callee
            .var()
            .filter(|_| known.is_none() && !(block.guessed && site.index == 0))
            .map(|var| graph[var].profile.callees(self.arenas));
        let candidates: Vec<Ref<Lambda>> = known
            .into_iter()
            .chain(guessed.iter().flatten().copied())
            .collect();
        let ways: Vec<_> = candidates
            .into_iter()
            .filter_map(|lambda| {
                let body = lambda
                    .clause_for(count)
                    .and_then(|clause| self.choose(graph, site.block, clause.for_caller(position)));
                // A guess also pays if it names the very procedure, which can then be called directly.
                (body.is_some() || (known.is_none() && lambda.instance.get().is_some()))
                    .then_some((lambda, body))
            })
            .collect();
        if ways.is_empty() {
            return false;
        }
        let all_chosen = guessed.is_some_and(|seen| seen.len() == ways.len());
        if let Some(call) = graph[site.block].instructions.get(site.index) {
            // The calls that take its place get variables like its own.
            let (result, calls) = (call.result, self.arena.add(graph.calls_at(call)));
            graph[result].calls = Some(calls);
        }
        let mut call = cut(graph, site);
        let mut current = site.block;
        for (lambda, body) in ways {
            self.arena.uses(lambda.arena());
            let [matching, other] = if known.is_some() {
                [current; 2]
            } else {
                test_callee(graph, current, callee, lambda, self.arena)
            };
            call.operands[0] = lambda
                .instance
                .get()
                .map_or(callee, |&only| Operand::Constant(only));
            match body {
                Some((clause, body)) => splice(graph, matching, &call, clause, body, self.arena),
                None => call.make(graph, matching, self.arena),
            }
            current = other;
        }
        if known.is_some() {
            return true;
        }
        if all_chosen {
            graph[current].visits = self.arena.add(Cell::new(0));
        }
        graph[current].guessed = true;
        call.operands[0] = callee;
        call.make(graph, current, self.arena);
        true
    }

    /// The graph of `clause`, if it is worth copying into `block`.
    fn choose(
        &mut self,
        graph: &Graph,
        block: BlockId,
        clause: Ref<Clause>,
    ) -> Option<(Ref<Clause>, Graph)> {
        let original = &clause.function.graph;
        let enclosing = graph[block].inlined.as_deref().unwrap_or_default();
        let fits = original[BlockId::ENTRY].is_visited()
            && enclosing.len() < DEEPEST
            && graph.blocks.len() + original.blocks.len() <= MOST_BLOCKS
            && size(original) <= 2 * LARGEST_CALLEE;
        if !fits || !clause.function.is_tractable() {
            return None;
        }
        let tidied = self.tidied(clause);
        let (body, assumed) = &*tidied;
        let cost = size(body);
        let allowed = match cost {
            _ if self.root == Some(clause) => LARGEST_RECURSIVE_GRAPH,
            // Recursion is unrolled in the procedure's own code, not in each of its callers.
            _ if enclosing.contains(&clause) || calls_itself(body, clause) => return None,
            ..=TINY => 2 * LARGEST_GRAPH,
            ..=LARGEST_CALLEE if graph[block].visits.get() >= self.warm => LARGEST_GRAPH,
            _ => return None,
        };
        let modest = if cost <= TINY {
            4 * MODEST_GRAPH
        } else {
            MODEST_GRAPH
        };
        if self.is_modest && (modest + 1..=allowed).contains(&(self.size + cost)) {
            self.has_held_back = true;
            return None;
        }
        (self.size + cost <= allowed).then(|| {
            self.size += cost;
            self.assumed.extend(assumed);
            (clause, body.clone())
        })
    }

    fn tidied(&mut self, clause: Ref<Clause>) -> Rc<Tidied> {
        if let Some(known) = self.bodies.get(&clause.address()) {
            return known.clone();
        }
        let (mut body, assumed_before) = (clause.function.template(), self.assumed.len());
        self.tidy(&mut body, Some(clause));
        let tidied = Rc::new((body, self.assumed.split_off(assumed_before)));
        self.bodies.insert(clause.address(), tidied.clone());
        tidied
    }
}

fn calls_itself(body: &Graph, clause: Ref<Clause>) -> bool {
    let instructions = body
        .blocks
        .iter()
        .filter(|block| block.is_visited())
        .flat_map(|block| &block.instructions);
    let mut calls = instructions.filter(|instruction| instruction.is_call());
    calls.any(|call| body.lambda_of(call.operands[0]) == Some(clause.lambda))
}
