//! The result of flow analysis: a version of each block, with every decision made.

use smallvec::SmallVec;

use super::{ElementWise, Fact, Interval, Overflow};
use crate::heap::{Ref, Types};
use crate::optimize::{BlockId, Operand, Point, Var};
use crate::optimize::{Clause, Signature};

pub type NodeId = usize;

/// An operand, with what is known of it where it is used.
#[derive(Clone, Copy)]
pub struct Typed {
    pub operand: Operand,
    pub fact: Fact,
}

pub type TypedOperands = SmallVec<[Typed; 2]>;

/// How a primitive is carried out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Method {
    /// It is not: the result is known.
    Fold,
    /// By calling its implementation.
    Call,
    /// The result is the operand.
    Identity,
    /// Inline, for what is not arithmetic. An access may be known to be in bounds.
    Inline {
        in_bounds: bool,
    },
    /// Inline on fixnums, perhaps with a test for overflow.
    Fixnum {
        may_overflow: bool,
    },
    Wide(Overflow),
    /// The remainder of `a * b + c` by `d`, which are the step's operands and are all wide.
    ReducedProduct,
    Fraction,
    Flonum,
    Compnum,
    /// Inline for these representations, after a test, and by a call otherwise.
    Either {
        fixnum: bool,
        flonum: bool,
        /// Bit `i` is for when the operands that the bits of `i` name are compnums and the others real.
        compnums: u8,
    },
}

#[derive(Clone)]
pub struct Call {
    /// The procedure, then its arguments.
    pub operands: TypedOperands,
    /// The clause to go straight to, if it is known.
    pub direct: Option<(Ref<Clause>, Signature)>,
}

#[derive(Clone, Copy)]
pub struct Guard {
    pub var: Var,
    pub known: Fact,
    pub types: Types,
    /// Not all the fixnums only if `types` is just fixnum.
    pub range: Interval,
    pub kind: GuardKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GuardKind {
    /// If it fails, the interpreter either raises an error or brings a profile up to date.
    Checked,
    /// It fails in a case that the inline code for this variable's definition leaves out.
    Blaming(Var),
    /// Checked, and the integer must also fit in 128 bits.
    Wide,
    /// Checked, and a ratnum must have parts of one word.
    Fraction,
    /// Checked, of a sequence that is known to be one: it has this length.
    Length(u32),
    /// Unsafe mode takes it on trust.
    Trusted,
}

#[derive(Clone)]
pub enum Step {
    /// Nothing done after this point need be undone to start again from it, until the next one.
    Checkpoint(Point),
    /// Exits to the latest checkpoint unless it holds.
    Guard(Guard),
    /// Exits to the latest checkpoint if an assumption has fallen.
    CheckAssumptions,
    /// Exits once the code has run for long enough to be compiled with more inlining.
    CountHeat,
    /// Exits the first few hundred times, so that what follows gets a profile for the next version.
    /// The frames that have this one already do without.
    Sample,
    Primitive {
        point: Point,
        method: Method,
        operands: TypedOperands,
        result: Fact,
    },
    Call {
        point: Point,
        call: Call,
        result: Fact,
        /// The other variables that are needed after it.
        live: Vec<(Var, Fact)>,
    },
}

#[derive(Clone)]
pub struct Edge {
    pub target: NodeId,
    /// For a join, a value for each of its inputs.
    pub values: Vec<Typed>,
}

#[derive(Clone)]
pub enum Ending {
    /// To the latest checkpoint, because the interpreter has not been this way or must raise an error.
    Exit,
    Jump(Edge),
    Branch(Typed, [Edge; 2]),
    /// A branch whose two short arms both run, after which the test picks the values for their join.
    Select(Typed, [NodeId; 2]),
    Return(Typed),
    TailCall(Call),
}

pub struct Node {
    pub block: BlockId,
    /// Whether its inputs arrive along edges. Otherwise it carries on from its only predecessor.
    pub is_join: bool,
    /// The live variables.
    pub inputs: Vec<(Var, Fact)>,
    pub steps: Vec<Step>,
    pub ending: Ending,
}

/// Node 0 is the entry. Nodes that it does not lead to are left over from earlier rounds.
pub struct Plan {
    pub nodes: Vec<Node>,
    pub element_wise: Vec<ElementWise>,
}

impl Ending {
    pub fn successors(&self) -> SmallVec<[NodeId; 2]> {
        match self {
            Ending::Jump(edge) => [edge.target][..].into(),
            Ending::Branch(_, [yes, no]) => [yes.target, no.target].into(),
            Ending::Select(_, arms) => (*arms).into(),
            Ending::Exit | Ending::Return(_) | Ending::TailCall(_) => SmallVec::new(),
        }
    }
}

impl Plan {
    /// A measure of its size.
    pub fn steps(&self) -> usize {
        self.reachable()
            .into_iter()
            .map(|id| 1 + self.nodes[id].steps.len())
            .sum()
    }

    pub fn reachable(&self) -> Vec<NodeId> {
        let mut seen = vec![false; self.nodes.len()];
        let mut pending = vec![0];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id], true) {
                pending.extend(self.nodes[id].ending.successors());
            }
        }
        (0..seen.len()).filter(|&id| seen[id]).collect()
    }
}
