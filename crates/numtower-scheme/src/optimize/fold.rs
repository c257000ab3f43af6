//! Replaces loads with what they are now known to load, so that calls have known callees.

use smallvec::SmallVec;

use super::Var;
use super::simplify::Aliases;
use super::{BlockId, End, Graph, Instruction, Operand, Operands, Operator, Point};
use crate::heap::layout::Kind;
use crate::heap::{Arena, Ref, Types, Value};
use crate::machine::Global;
use crate::primitives::{Body, Internal, Intrinsic, Primitive, internal};

/// How many steps back a load looks for the pair that it reads.
const LONGEST_PATH: usize = 48;

/// Says whether anything changed. The globals that it takes to be constant are added to `assumed`.
pub fn fold(graph: &mut Graph, arena: Arena, assumed: &mut Vec<Ref<Global>>) -> bool {
    let (definitions, predecessors) = (graph.definitions(), graph.predecessors());
    let mut aliases = Aliases::new(graph);
    for &param in &graph[BlockId::ENTRY].params {
        graph[param]
            .lambda
            .and_then(|lambda| lambda.instance.get().copied())
            .inspect(|&only| aliases.add(param, Operand::Constant(only)));
    }
    let mut folded = vec![false; graph.vars.len()];
    for instruction in graph.blocks.iter().flat_map(|block| &block.instructions) {
        if let Some(meaning) = (Folder {
            graph,
            definitions: &definitions,
            predecessors: &predecessors,
            aliases: &aliases,
        })
        .meaning(instruction, assumed)
        {
            aliases.add(instruction.result, meaning);
            folded[instruction.result.index()] = true;
        }
    }
    aliases.apply(graph);
    graph.blocks.iter_mut().for_each(|block| {
        block
            .instructions
            .retain(|instruction| !folded[instruction.result.index()])
    });
    call_primitives_directly(graph, arena) | folded.contains(&true)
}

struct Folder<'a> {
    graph: &'a Graph,
    definitions: &'a [Option<Point>],
    predecessors: &'a [SmallVec<[BlockId; 2]>],
    aliases: &'a Aliases,
}

impl Folder<'_> {
    fn meaning(
        &self,
        instruction: &Instruction,
        assumed: &mut Vec<Ref<Global>>,
    ) -> Option<Operand> {
        let operand = |index: usize| self.aliases.resolve(instruction.operands[index]);
        let index = || operand(1).constant()?.as_index();
        let internal = match instruction.intrinsic()? {
            Intrinsic::Values if instruction.operands.len() == 1 => return Some(operand(0)),
            Intrinsic::Is(types) if instruction.operands.len() == 1 && types != Types::FIXNUM => {
                let actual = match operand(0) {
                    Operand::Constant(value) => Types::of(value),
                    made if self.graph.lambda_of(made).is_some() => Types::PROCEDURE,
                    made => self.pair(made).map(|_| Types::PAIR)?,
                };
                return Some(Operand::Constant(actual.within(types).into()));
            }
            Intrinsic::Cxr(half @ ("a" | "d")) if instruction.operands.len() == 1 => {
                let maker = self.pair(operand(0))?;
                return self
                    .is_undisturbed(maker.result, instruction.result)
                    .then(|| maker.operands[usize::from(half == "d")]);
            }
            Intrinsic::Internal(internal) => internal,
            _ => return None,
        };
        match internal {
            Internal::GlobalRef => {
                let global = internal::global_of(operand(0).constant()?);
                let value = global.get().filter(|_| !global.is_assigned())?;
                assumed.push(global);
                Some(Operand::Constant(value))
            }
            Internal::Captured => {
                let captured = match operand(0) {
                    Operand::Constant(closure) => {
                        Operand::Constant(closure.slots(Kind::Closure)?.get(index()?)?.get())
                    }
                    closure => *self
                        .definition(closure)
                        .filter(|maker| maker.is(Internal::MakeClosure))?
                        .operands
                        .get(index()?)?,
                };
                // This stands in for a closure that is patched in later.
                Some(captured).filter(|&captured| captured != Operand::Constant(Value::UNDEFINED))
            }
            Internal::IsClosureOf => {
                let handle = self.graph.lambda_of(operand(0))?.handle();
                Some(Operand::Constant(
                    (Operand::Constant(handle) == operand(1)).into(),
                ))
            }
            Internal::ExpectValues => {
                (self.values(operand(0))?.len() == index()?).then_some(Operand::UNSPECIFIED)
            }
            Internal::ValueRef => self.values(operand(0))?.get(index()?).copied(),
            _ => None,
        }
    }

    fn definition(&self, operand: Operand) -> Option<&Instruction> {
        Some(&self.graph[self.definitions[operand.var()?.index()]?])
    }

    /// The `cons` that made `operand`.
    fn pair(&self, operand: Operand) -> Option<&Instruction> {
        self.definition(operand).filter(|maker| {
            matches!(maker.intrinsic(), Some(Intrinsic::Cons)) && maker.operands.len() == 2
        })
    }

    /// Whether one short path leads from the definition of `first` to that of `last`, and changes no pair.
    fn is_undisturbed(&self, first: Var, last: Var) -> bool {
        let Some(Point {
            mut block,
            mut index,
        }) = self.definitions[last.index()]
        else {
            return false;
        };
        for _ in 0..LONGEST_PATH {
            if index == 0 {
                let [only] = self.predecessors[block.index()][..] else {
                    return false;
                };
                (block, index) = (only, self.graph[only].instructions.len());
                continue;
            }
            index -= 1;
            let instruction = &self.graph[Point { block, index }];
            match instruction.intrinsic() {
                _ if instruction.result == first => return true,
                None | Some(Intrinsic::SetCar | Intrinsic::SetCdr) => return false,
                _ => {}
            }
        }
        false
    }

    /// The operands of the call of `values` that made `operand`.
    fn values(&self, operand: Operand) -> Option<&Operands> {
        self.definition(operand)
            .filter(|maker| matches!(maker.intrinsic(), Some(Intrinsic::Values)))
            .map(|maker| &maker.operands)
    }
}

/// The primitive that `callee` is, if it can be called as an instruction.
fn primitive_of(callee: Operand) -> Option<&'static Primitive> {
    let primitive = callee.constant()?.lambda()?.primitive()?;
    matches!(primitive.body, Body::Rust(_)).then_some(primitive)
}

fn call_primitives_directly(graph: &mut Graph, arena: Arena) -> bool {
    let mut changed = false;
    for id in graph.block_ids() {
        if let End::TailCall(operands, position) = graph[id].end.clone()
            && primitive_of(operands[0]).is_some()
        {
            let result = graph.seen_var(Types::ANY, arena);
            graph[id].instructions.push(Instruction {
                result,
                operator: Operator::Call,
                operands,
                position,
            });
            graph[id].end = End::Return(Operand::Var(result));
        }
        let mut was_call = false;
        graph[id].instructions.retain_mut(|instruction| {
            if std::mem::take(&mut was_call) && instruction.is(Internal::FallBack) {
                return false;
            }
            if instruction.is_call()
                && let Some(primitive) = primitive_of(instruction.operands[0])
            {
                instruction.operator = Operator::Primitive(primitive);
                instruction.operands.remove(0);
                (changed, was_call) = (true, true);
            }
            true
        });
    }
    changed
}
