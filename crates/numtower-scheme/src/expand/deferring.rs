//! The procedure that programs get for a row that [defers](Primitive::defers). The optimiser inlines it.

use super::Result;
use super::ast::{Clause, Expr, Lambda};
use super::expression::{conditional, reference};
use super::session::Expander;
use crate::heap::{Position, Value};
use crate::primitives::Primitive;

fn call(operator: Expr, operands: impl Iterator<Item = Expr>) -> Expr {
    Expr::Call(Box::new(operator), operands.collect(), Position::NONE)
}

impl Expander<'_> {
    pub fn deferring_procedure(&mut self, row: &'static Primitive) -> Result<Value> {
        if let Some(&procedure) = self.vm.front.prelude.deferring.get(row.full_name) {
            return Ok(procedure);
        }
        let counts = row.required.len()..=row.required.len() + row.optional.len();
        let mut clauses = counts
            .map(|count| self.deferring_clause(row, count))
            .collect::<Result<Vec<_>>>()?;
        // The row itself complains of any other number of arguments.
        let rest = self.temporary("arguments");
        let body = self.system_call(
            "general:apply",
            vec![Expr::Primitive(row), reference(&rest)],
            Position::NONE,
        )?;
        clauses.push(Clause {
            required: Vec::new(),
            rest: Some(rest),
            body,
        });
        let name = Some(self.intern(row.name()));
        let procedure = (self.vm.front.compiler.close)(self.vm, &Lambda { name, clauses })?;
        let procedure = self.vm.heap.keep(procedure);
        self.vm
            .front
            .prelude
            .deferring
            .insert(row.full_name, procedure);
        Ok(procedure)
    }

    /// `((argument ...) (let ((result (row argument ...))) (if (procedure? result) (result row argument ...) result)))`
    fn deferring_clause(&mut self, row: &'static Primitive, count: usize) -> Result<Clause> {
        let required: Vec<_> = (0..count).map(|_| self.temporary("argument")).collect();
        let (result, arguments) = (self.temporary("result"), required.iter().map(reference));
        let is_deferred =
            self.system_call("procedure?", vec![reference(&result)], Position::NONE)?;
        let finish = call(
            reference(&result),
            std::iter::once(Expr::Primitive(row)).chain(arguments.clone()),
        );
        let choice = conditional(is_deferred, finish, reference(&result));
        let body = Expr::Let(
            vec![(result, call(Expr::Primitive(row), arguments))],
            Box::new(choice),
        );
        Ok(Clause {
            required,
            rest: None,
            body,
        })
    }
}
