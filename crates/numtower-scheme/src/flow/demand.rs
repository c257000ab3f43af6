//! Which variables have a representation worth testing once, where they are defined.

use crate::optimize::{End, Graph, Instruction, Operand};
use crate::primitives::{Element, Intrinsic, Operation};

/// The operands whose types the inline code for `instruction` depends on.
fn demanded_operands(instruction: &Instruction) -> &[Operand] {
    let operands = &instruction.operands[..];
    let count = match instruction.intrinsic() {
        Some(Intrinsic::Numeric(_, Operation::IsInteger)) => 0,
        Some(Intrinsic::Set(Element::Value)) => 2,
        Some(
            Intrinsic::Numeric(..) | Intrinsic::Length(_) | Intrinsic::Ref(_) | Intrinsic::Set(_),
        ) => operands.len(),
        _ => usize::from(instruction.is_call()),
    };
    &operands[..count.min(operands.len())]
}

/// For each variable, whether it reaches such an operand, perhaps through parameters.
pub fn demands(graph: &Graph) -> Vec<bool> {
    let mut sources = vec![Vec::new(); graph.vars.len()];
    let mut pending: Vec<Operand> = Vec::new();
    for block in &graph.blocks {
        pending.extend(block.instructions.iter().flat_map(demanded_operands));
        if let End::Jump(target, arguments) = &block.end {
            graph[*target]
                .params
                .iter()
                .zip(arguments)
                .for_each(|(param, &argument)| sources[param.index()].push(argument));
        }
    }
    let mut demanded = vec![false; graph.vars.len()];
    while let Some(operand) = pending.pop() {
        if let Operand::Var(var) = operand {
            demanded[var.index()] = true;
            pending.append(&mut sources[var.index()]);
        }
    }
    demanded
}
