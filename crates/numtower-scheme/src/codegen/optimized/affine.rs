//! Keeps the constant terms of sums outermost, where an address can absorb them. The neighbours in
//! a stencil then share one computed index. Word arithmetic wraps, so this never changes a result.

use cranelift_codegen::ir::{self, InstBuilder, InstructionData, Opcode, ValueDef};

use super::Generator;

impl Generator<'_, '_> {
    fn definition(&self, word: ir::Value) -> Option<InstructionData> {
        let graph = &self.builder.func.dfg;
        if let ValueDef::Result(instruction, _) = graph.value_def(word) {
            Some(graph.insts[instruction])
        } else {
            None
        }
    }

    fn as_constant(&self, word: ir::Value) -> Option<i64> {
        if let InstructionData::UnaryImm {
            opcode: Opcode::Iconst,
            imm,
        } = self.definition(word)?
        {
            Some(imm.bits())
        } else {
            None
        }
    }

    /// `word` as a variable part, if it has one, and a constant.
    fn terms(&self, word: ir::Value) -> (Option<ir::Value>, i64) {
        match self.definition(word) {
            _ if let Some(constant) = self.as_constant(word) => (None, constant),
            Some(InstructionData::Binary {
                opcode: Opcode::Iadd,
                args: [variable, last],
            }) if let Some(constant) = self.as_constant(last) => (Some(variable), constant),
            _ => (Some(word), 0),
        }
    }

    fn with_constant(&mut self, variable: Option<ir::Value>, constant: i64) -> ir::Value {
        match variable {
            None => self.word(constant),
            Some(variable) if constant == 0 => variable,
            Some(variable) => self.ins().iadd_imm_s(variable, constant),
        }
    }

    pub(super) fn affine_sum(&mut self, a: ir::Value, b: ir::Value) -> ir::Value {
        let ((x, m), (y, n)) = (self.terms(a), self.terms(b));
        let variable = x.zip(y).map(|(x, y)| self.ins().iadd(x, y)).or(x).or(y);
        self.with_constant(variable, m.wrapping_add(n))
    }

    pub(super) fn affine_difference(&mut self, a: ir::Value, b: ir::Value) -> ir::Value {
        match (self.terms(a), self.as_constant(b)) {
            ((variable, m), Some(n)) => self.with_constant(variable, m.wrapping_sub(n)),
            _ => self.ins().isub(a, b),
        }
    }

    pub(super) fn affine_shift(&mut self, word: ir::Value, bits: u32) -> ir::Value {
        let (variable, constant) = self.terms(word);
        let variable = variable.map(|variable| self.ins().ishl_imm_u(variable, i64::from(bits)));
        self.with_constant(variable, constant << bits)
    }
}
