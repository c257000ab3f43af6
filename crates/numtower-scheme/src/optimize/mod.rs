//! From the core language to control-flow graphs.

use crate::expand::ast::{Expr, Lambda};
use crate::runtime::{Fault, Value, Vm};

/// A procedure of no arguments that runs top-level `forms` in order and returns what the last does.
pub fn prepare(_vm: &mut Vm, _forms: Vec<Expr>) -> Result<Value, Fault> {
    todo!()
}

/// The procedure for a `lambda` with no free lexical variables. No Scheme code runs.
pub fn close(_vm: &mut Vm, _lambda: &Lambda) -> Result<Value, Fault> {
    todo!()
}

impl Vm {
    /// A row as a first-class value.
    pub fn procedure(&mut self, _row: &'static crate::primitives::Primitive) -> Value {
        todo!()
    }
}
