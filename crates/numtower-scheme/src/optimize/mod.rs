//! From the core language to control-flow graphs, and from those to graphs for hot code.

mod assumptions;
mod clause;
mod entries;
mod escape;
mod fold;
mod frame;
mod function;
mod inline;
mod ir;
mod liveness;
mod loops;
mod lower;
mod profile;
mod schedule;
mod scopes;
mod simplify;
mod splice;
mod verify;

pub use assumptions::Specialization;
pub use clause::{Clause, Copying};
pub use entries::{Blame, Entry, Exit, Resumption, Signature, Source, Version};
pub use frame::{FUNCTION_OFFSET, Frame, POINT_OFFSET};
pub use function::Function;
pub use inline::specialize;
pub use ir::{Block, BlockId, End, Graph, Instruction, Operand, Operands, Operator, Point, Var};
pub use profile::{Magnitude, Profile};

use self::lower::{Lowering, Origin};
use self::scopes::Analysis;
use crate::expand::ast::{self, Expr, Lambda};
use crate::heap::{Fault, Position, Value};
use crate::machine::Vm;

/// A program is cut into procedures of this many forms, so that no graph grows with its length.
const FORMS_PER_PROCEDURE: usize = 64;

/// A procedure of no arguments that runs top-level `forms` in order and returns what the last does.
pub fn prepare(vm: &mut Vm, forms: Vec<Expr>) -> Result<Value, Fault> {
    prepare_forms(vm, forms, vm.options.single_program)
}

/// The same for forms that are to run before the rest of their program is known.
pub fn prepare_part(vm: &mut Vm, forms: Vec<Expr>) -> Result<Value, Fault> {
    prepare_forms(vm, forms, false)
}

fn prepare_forms(vm: &mut Vm, mut forms: Vec<Expr>, are_the_last: bool) -> Result<Value, Fault> {
    vm.on_large_stack(|vm| {
        let mut analysis = Analysis::new(vm);
        forms.iter().try_for_each(|form| analysis.top_level(form))?;
        let scopes = analysis.finish();
        let reentrant = vm.reentry_possible || !are_the_last;
        let origin = if reentrant {
            Origin::Program
        } else {
            Origin::ProgramWithoutReentry
        };
        let mut lowering = Lowering::new(vm, &scopes, origin);
        let mut rest = None;
        loop {
            let mut part = forms.split_off(forms.len().saturating_sub(FORMS_PER_PROCEDURE));
            part.extend(rest.map(|rest| {
                Expr::Call(Box::new(Expr::Constant(rest)), Vec::new(), Position::NONE)
            }));
            let clauses = vec![ast::Clause {
                required: Vec::new(),
                rest: None,
                body: Expr::Sequence(part),
            }];
            let procedure = lowering.outermost(&Lambda {
                name: None,
                clauses,
            })?;
            if forms.is_empty() {
                lowering.finish();
                return Ok(procedure);
            }
            rest = Some(procedure);
        }
    })
}

/// The procedure for a `lambda` with no free lexical variables. No Scheme code runs.
pub fn close(vm: &mut Vm, lambda: &Lambda) -> Result<Value, Fault> {
    vm.on_large_stack(|vm| {
        let mut analysis = Analysis::new(vm);
        lambda
            .clauses
            .iter()
            .try_for_each(|clause| analysis.procedure(clause))?;
        let scopes = analysis.finish();
        let mut lowering = Lowering::new(vm, &scopes, Origin::BuiltIn);
        let procedure = lowering.outermost(lambda);
        lowering.finish();
        procedure
    })
}

fn check_depth(vm: &Vm) -> Result<(), Fault> {
    if vm.stack_is_low() {
        Err(Fault::restriction(
            "an expression is nested too deeply to compile",
        ))
    } else {
        Ok(())
    }
}
