//! What a specialised graph takes for granted, and how its frames go on when that stops being true.
//!
//! A graph may assume that named globals keep their values. Only a call or a definition can change
//! one, so each of those is followed by a [`FALL_BACK`](internal::FALL_BACK). Once an assumption has
//! fallen, that rebuilds the frames of the source's own graphs, which assume nothing, and carries on
//! in them. It works the same for a frame on the stack and for one in a continuation.

use std::cell::Cell;
use std::rc::Rc;

use super::{Function, Graph, Instruction, Operand, Operator, Point, Resumption, Var, Version};
use crate::heap::{Arena, Position, Ref, Types};
use crate::machine::{Dependant, Global, Options};
use crate::primitives::{Internal, internal};

const EXITS_BEFORE_RECOMPILING: u64 = 200;
/// An exit costs about as much as compiling a tenth of an instruction.
const EXITS_PER_INSTRUCTION: u64 = 10;

/// How a graph came to be, if it was made for hot code.
pub struct Specialization {
    pub version: Ref<Version>,
    pub generation: u32,
    /// How many compilations of the same code have led to it.
    pub attempts: u32,
    /// How many of its instructions have run.
    size: usize,
    pub assumed: Vec<Ref<Global>>,
    pub has_fallen: Cell<bool>,
    /// If more could have been inlined, how many more entries and laps it may run before that is done.
    pub heat: Option<Cell<i64>>,
}

impl Specialization {
    /// For the next code of `version`, which `arena` will hold.
    pub fn new(
        version: Ref<Version>,
        mut assumed: Vec<Ref<Global>>,
        size: usize,
        heat: Option<i64>,
        arena: Arena,
    ) -> Rc<Specialization> {
        assumed.sort_unstable_by_key(|global| global.address());
        assumed.dedup();
        let (generation, attempts) = (version.generation.get(), version.attempts());
        let made = Rc::new(Specialization {
            version,
            generation,
            attempts,
            assumed,
            size,
            has_fallen: Cell::new(false),
            heat: heat.map(Cell::new),
        });
        for global in &made.assumed {
            arena.uses(global.arena());
            global.add_dependant(Rc::<Specialization>::downgrade(&made));
        }
        made
    }

    /// How often its code may exit before it is compiled again: twice as often each time.
    pub fn exits_allowed(&self, options: &Options) -> u64 {
        let at_first = if options.optimize_eagerly {
            1
        } else {
            EXITS_BEFORE_RECOMPILING.max(EXITS_PER_INSTRUCTION * self.size as u64)
        };
        at_first << self.generation.min(u32::BITS)
    }

    /// Whether calls still go to its code.
    pub fn is_current(&self) -> bool {
        self.version.generation.get() == self.generation
    }
}

impl Dependant for Specialization {
    fn fall(&self) {
        self.has_fallen.set(true);
        if self.is_current() {
            self.version.discard();
        }
    }
}

/// The frames of the source that one specialised frame stands for, innermost first.
pub struct Frames(pub Vec<Ref<Resumption>>);

impl Instruction {
    /// For a fall-back, the frames that it rebuilds. Its other operands are their live values.
    pub fn frames(&self) -> Option<Ref<Frames>> {
        let handle = self
            .is(Internal::FallBack)
            .then(|| self.operands[0].constant())??;
        // SAFETY: only this file makes a fall-back, and it passes such a handle, from an arena that
        // the graph's own uses.
        Some(unsafe { Ref::from_handle(handle) })
    }

    pub fn can_change_globals(&self) -> bool {
        self.is_call() || self.is(Internal::Define)
    }
}

/// A copy of the graph of `function`, which is the source's own, that is fit to make assumptions.
pub fn with_fall_backs(function: Ref<Function>) -> Graph {
    let (mut graph, arena) = (function.graph.clone(), function.arena());
    for block in graph.block_ids() {
        for (index, instruction) in std::mem::take(&mut graph[block].instructions)
            .into_iter()
            .enumerate()
        {
            let is_followed = instruction.can_change_globals();
            graph[block].instructions.push(instruction);
            if is_followed {
                let frame = function.resumption(Point {
                    block,
                    index: index + 1,
                });
                let values = frame.live.iter().copied().map(Operand::Var);
                let fall_back = new_fall_back(&mut graph, arena, vec![frame], values);
                graph[block].instructions.push(fall_back);
            }
        }
    }
    graph
}

fn new_fall_back(
    graph: &mut Graph,
    arena: Arena,
    frames: Vec<Ref<Resumption>>,
    values: impl Iterator<Item = Operand>,
) -> Instruction {
    let handle = Operand::Constant(arena.add(Frames(frames)).handle());
    Instruction {
        result: graph.seen_var(Types::OTHER, arena),
        operator: Operator::Primitive(&internal::FALL_BACK),
        operands: std::iter::once(handle).chain(values).collect(),
        position: Position::NONE,
    }
}

/// The fall-back of a call that is being inlined, and the variable for that call's result.
pub struct Caller {
    pub fall_back: Instruction,
    pub result: Var,
}

impl Caller {
    /// Its own fall-back, behind the frames of `inner` if there is one. `result` stands for what the
    /// call returns, which is not known while an inner frame has yet to finish.
    pub fn behind(
        &self,
        inner: Option<&Instruction>,
        result: Operand,
        graph: &mut Graph,
        arena: Arena,
    ) -> Instruction {
        let all = || inner.into_iter().chain([&self.fall_back]);
        let frames = all()
            .filter_map(Instruction::frames)
            .flat_map(|frames| frames.0.clone());
        let values = all().flat_map(|fall_back| &fall_back.operands[1..]);
        let values = values.map(|&value| {
            if value == Operand::Var(self.result) {
                result
            } else {
                value
            }
        });
        new_fall_back(graph, arena, frames.collect(), values)
    }
}
