//! The clauses of compiled procedures.
//!
//! A profile of `map` over all its callers says nothing of any one. So each place that often calls a
//! small higher-order procedure gets a copy of it, with a profile and versions of its own.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::{Block, Instruction, Operator};
use super::{BlockId, End, Function, Graph, Operand, Profile, Version};
use crate::heap::{Heap, InArena, Lambda, Position, Ref};
use crate::primitives::Primitive;
use crate::primitives::{Internal, internal};

/// Per clause, since they last as long as it does.
const MOST_COPIES: usize = 200;
const MOST_COUNTED: usize = 1000;
const LARGEST_COPIED: usize = 150;

pub struct Clause {
    pub lambda: Ref<Lambda>,
    pub required: usize,
    pub rest: bool,
    /// Whether its calls record their positions. If not, its callers must record theirs.
    pub has_positions: bool,
    /// Whether it is the prelude's or the host's.
    pub is_built_in: bool,
    /// Its parameters are the closure, the required arguments and any rest list.
    pub function: Ref<Function>,
    /// How often it has been called with no code to go to.
    pub calls: Cell<u32>,
    pub versions: RefCell<Vec<Ref<Version>>>,
    /// The one among them for calls through the closure.
    pub generic: Cell<Option<Ref<Version>>>,
    pub copying: Copying,
}

pub enum Copying {
    Never,
    IsCopy,
    ByCaller(RefCell<Callers>),
}

#[derive(Default)]
pub struct Callers {
    calls: FxHashMap<Position, u32>,
    copies: FxHashMap<Position, Ref<Clause>>,
}

impl InArena for Clause {}

impl Copying {
    /// A recursive procedure is not copied, since its recursion would all go to one copy.
    pub fn of(graph: &Graph, lambda: Ref<Lambda>) -> Copying {
        let instructions = || graph.blocks.iter().flat_map(|block| &block.instructions);
        if instructions().count() > LARGEST_COPIED {
            return Copying::Never;
        }
        let params = &graph[BlockId::ENTRY].params;
        let tail_calls = graph
            .blocks
            .iter()
            .filter(|block| matches!(block.end, End::TailCall(..)));
        let calls = instructions()
            .filter(|it| it.is_call())
            .map(|call| call.operands[0]);
        let callees: Vec<Operand> = calls
            .chain(tail_calls.map(|block| block.end.operands()[0]))
            .collect();
        let names_itself = instructions()
            .filter(|it| it.is(Internal::GlobalRef))
            .filter_map(|it| it.operands[0].constant())
            .any(|handle| Some(internal::global_of(handle).name) == lambda.name);
        let is_called = |&param: &_| callees.contains(&Operand::Var(param));
        if params[1..].iter().any(is_called) && !is_called(&params[0]) && !names_itself {
            Copying::ByCaller(RefCell::default())
        } else {
            Copying::Never
        }
    }
}

impl Clause {
    /// One that passes `count` arguments to `row`, whose procedure is `lambda`.
    pub fn calling(
        row: &'static Primitive,
        count: usize,
        lambda: Ref<Lambda>,
        heap: &mut Heap,
    ) -> Ref<Clause> {
        let (mut graph, arena) = (Graph::default(), lambda.arena());
        let params: Vec<_> = (0..=count).map(|_| graph.fresh_var(arena)).collect();
        let (result, operands) = (
            graph.fresh_var(arena),
            params[1..].iter().copied().map(Operand::Var).collect(),
        );
        let call = Instruction {
            result,
            operator: Operator::Primitive(row),
            operands,
            position: Position::NONE,
        };
        graph.add_block(Block {
            params,
            instructions: vec![call],
            end: End::Return(Operand::Var(result)),
            visits: arena.add(Cell::new(0)),
            inlined: None,
            guessed: false,
        });
        let (function, (calls, versions, generic)) =
            (Function::new(graph, None, arena, heap), Default::default());
        arena.add(Clause {
            lambda,
            required: count,
            rest: false,
            has_positions: false,
            is_built_in: true,
            function,
            calls,
            versions,
            generic,
            copying: Copying::Never,
        })
    }

    pub fn accepts(&self, count: usize) -> bool {
        count == self.required || (self.rest && count > self.required)
    }

    /// Whether calls can go straight to its code, which then tests the count of arguments.
    pub fn can_be_entry(&self) -> bool {
        !self.rest && !matches!(self.copying, Copying::IsCopy)
    }

    /// Whether every call of its procedure is one of it, with no list to make.
    pub fn is_sole_entry(&self) -> bool {
        self.can_be_entry() && self.lambda.clauses().len() == 1
    }
}

impl Ref<Clause> {
    /// The copy that the call at `position` has, or else this clause.
    pub fn for_caller(self, position: Position) -> Ref<Clause> {
        match &self.copying {
            Copying::ByCaller(callers) => callers
                .borrow()
                .copies
                .get(&position)
                .copied()
                .unwrap_or(self),
            _ => self,
        }
    }

    /// The same for a call that is being made, which may earn a copy.
    pub fn called_from(
        self,
        position: Position,
        calls_for_a_copy: u32,
        heap: &mut Heap,
    ) -> Ref<Clause> {
        let Copying::ByCaller(callers) = &self.copying else {
            return self;
        };
        let Callers { calls, copies } = &mut *callers.borrow_mut();
        if let Some(&copy) = copies.get(&position) {
            return copy;
        }
        if calls.len() == MOST_COUNTED {
            calls.clear();
        }
        let count = calls.entry(position).or_default();
        *count = count.saturating_add(1);
        if *count < calls_for_a_copy || copies.len() == MOST_COPIES {
            return self;
        }
        *copies.entry(position).or_insert(self.copy(heap))
    }

    fn copy(self, heap: &mut Heap) -> Ref<Clause> {
        let (mut graph, arena) = (self.function.graph.clone(), self.arena());
        graph
            .vars
            .iter_mut()
            .for_each(|var| var.profile = arena.add(Profile::default()));
        graph
            .blocks
            .iter_mut()
            .for_each(|block| block.visits = arena.add(Cell::new(0)));
        let (function, (calls, versions, generic)) =
            (Function::new(graph, None, arena, heap), Default::default());
        arena.add(Clause {
            function,
            calls,
            versions,
            generic,
            copying: Copying::IsCopy,
            ..*self
        })
    }
}

impl Lambda {
    /// There are none while the clauses, which may refer to it, are being lowered.
    #[inline]
    pub fn clauses(&self) -> &[Ref<Clause>] {
        self.body::<Vec<Ref<Clause>>>().map_or(&[], Vec::as_slice)
    }

    /// The clause that a call with `count` arguments runs.
    #[inline]
    pub fn clause_for(&self, count: usize) -> Option<Ref<Clause>> {
        self.clauses()
            .iter()
            .copied()
            .find(|clause| clause.accepts(count))
    }
}
