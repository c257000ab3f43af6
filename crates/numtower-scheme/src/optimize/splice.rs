//! The surgery of inlining: a call is cut out of its block, and a copy of a graph goes in its place.

use std::rc::Rc;

use super::assumptions::Caller;
use super::ir::VarInfo;
use super::{
    Block, BlockId, Clause, End, Graph, Instruction, Operand, Operands, Operator, Point, Var,
};
use crate::heap::{Arena, Lambda, Position, Ref, Types, Value};
use crate::primitives::{self, Internal, internal};

/// A rest list up to this long is made pair by pair, which later passes can see into.
const LONGEST_SEEN_INTO: usize = 4;

/// A call that has been cut out of its block.
pub struct Call {
    pub operands: Operands,
    position: Position,
    /// Where the result goes, unless the call is a tail call.
    continuation: Option<(BlockId, Caller)>,
}

impl Call {
    /// Ends `block` with this call.
    pub fn make(&self, graph: &mut Graph, block: BlockId, arena: Arena) {
        graph[block].end = End::TailCall(self.operands.clone(), self.position);
        redirect_end(graph, block, &self.continuation, arena);
    }
}

/// Ends `block` by asking whether `callee` is a closure of `lambda`.
pub fn test_callee(
    graph: &mut Graph,
    block: BlockId,
    callee: Operand,
    lambda: Ref<Lambda>,
    arena: Arena,
) -> [BlockId; 2] {
    let result = graph.seen_var(Types::BOOLEAN, arena);
    let (operator, operands) = (
        Operator::Primitive(&internal::IS_CLOSURE_OF),
        [callee, Operand::Constant(lambda.handle())],
    );
    graph[block].instructions.push(Instruction {
        result,
        operator,
        operands: operands[..].into(),
        position: Position::NONE,
    });
    let targets = [(); 2].map(|()| {
        graph.add_block(graph[block].companion(Vec::new(), End::Return(Operand::UNSPECIFIED)))
    });
    graph[block].end = End::Branch(Operand::Var(result), targets);
    targets
}

/// Ends `block` by running `body`, the graph of `clause`, in place of `call`.
pub fn splice(
    graph: &mut Graph,
    block: BlockId,
    call: &Call,
    clause: Ref<Clause>,
    body: Graph,
    arena: Arena,
) {
    let mut arguments: Operands = call.operands[..=clause.required].into();
    if clause.rest {
        let mut emit = |row, operands: &[Operand]| {
            let result = graph.seen_var(Types::LIST, arena);
            let (operator, operands, position) =
                (Operator::Primitive(row), operands.into(), call.position);
            graph[block].instructions.push(Instruction {
                result,
                operator,
                operands,
                position,
            });
            Operand::Var(result)
        };
        let rest = &call.operands[clause.required + 1..];
        arguments.push(match rest.len() {
            ..=LONGEST_SEEN_INTO => rest
                .iter()
                .rfold(Operand::Constant(Value::NULL), |tail, &element| {
                    emit(const { primitives::named("cons") }, &[element, tail])
                }),
            _ => emit(&internal::LIST, rest),
        });
    }
    let (first_var, first_block) = (graph.vars.len() as u32, graph.blocks.len() as u32);
    graph[block].end = End::Jump(BlockId(first_block), arguments);
    let inlined: Rc<[_]> = graph[block]
        .inlined
        .iter()
        .flat_map(|enclosing| enclosing.iter().copied())
        .chain([clause])
        .collect();
    let inherit = |position: &mut Position| {
        if *position == Position::NONE {
            *position = call.position;
        }
    };
    let waiting = call
        .continuation
        .iter()
        .filter_map(|(_, caller)| graph[caller.result].calls);
    let calls = body
        .owner
        .into_iter()
        .chain(waiting.flat_map(|calls| calls.to_vec()));
    let calls = Some(arena.add(calls.collect()));
    graph
        .vars
        .extend(body.vars.into_iter().map(|var| VarInfo { calls, ..var }));
    for mut copy in body.blocks {
        copy.substitute(|var| Operand::Var(Var(var.0 + first_var)));
        copy.params
            .iter_mut()
            .for_each(|param| param.0 += first_var);
        for instruction in &mut copy.instructions {
            instruction.result.0 += first_var;
            inherit(&mut instruction.position);
            if let (Some((_, caller)), true) =
                (&call.continuation, instruction.is(Internal::FallBack))
            {
                *instruction = caller.behind(Some(instruction), Operand::UNSPECIFIED, graph, arena);
            }
        }
        if let End::TailCall(_, position) = &mut copy.end {
            inherit(position);
        }
        copy.end
            .successors_mut()
            .iter_mut()
            .for_each(|target| target.0 += first_block);
        copy.inlined = Some(inlined.clone());
        let id = graph.add_block(copy);
        redirect_end(graph, id, &call.continuation, arena);
    }
}

/// Removes the call at `site`, moving what follows it to a block that takes its result.
pub fn cut(graph: &mut Graph, site: Point) -> Call {
    let block = &mut graph[site.block];
    let end = std::mem::replace(&mut block.end, End::Return(Operand::UNSPECIFIED));
    let mut later = block.instructions.split_off(site.index).into_iter();
    match (later.next(), end) {
        (Some(call), end) => {
            let fall_back = later
                .next()
                .filter(|next| next.is(Internal::FallBack))
                .expect("a call has its fall-back");
            let caller = Caller {
                fall_back,
                result: call.result,
            };
            let continuation = Block {
                instructions: later.collect(),
                ..block.companion(vec![call.result], end)
            };
            Call {
                operands: call.operands,
                position: call.position,
                continuation: Some((graph.add_block(continuation), caller)),
            }
        }
        (None, End::TailCall(operands, position)) => Call {
            operands,
            position,
            continuation: None,
        },
        (None, _) => unreachable!("a site at the end of a block is a tail call"),
    }
}

/// Sends what `block` would return to `continuation` instead.
fn redirect_end(
    graph: &mut Graph,
    block: BlockId,
    continuation: &Option<(BlockId, Caller)>,
    arena: Arena,
) {
    let &Some((continuation, ref caller)) = continuation else {
        return;
    };
    let result = match graph[block].end.clone() {
        End::Return(result) => result,
        End::TailCall(operands, position) => {
            let result = graph.add_var(graph[graph[continuation].params[0]]);
            graph[block].instructions.push(Instruction {
                result,
                operator: Operator::Call,
                operands,
                position,
            });
            let fall_back = caller.behind(None, Operand::Var(result), graph, arena);
            graph[block].instructions.push(fall_back);
            Operand::Var(result)
        }
        End::Jump(..) | End::Branch(..) => return,
    };
    graph[block].end = End::Jump(continuation, [result][..].into());
}
