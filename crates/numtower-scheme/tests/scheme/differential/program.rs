//! A small language of arithmetic, with its meaning and its Scheme text.

use std::fmt::{self, Display, Formatter};

use numtower::Number;

use super::operations::Operation;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Failure {
    Assertion,
    Restriction,
}

impl From<numtower::Error> for Failure {
    fn from(error: numtower::Error) -> Failure {
        if error.is_restriction() {
            Failure::Restriction
        } else {
            Failure::Assertion
        }
    }
}

/// Variables are numbered by how many were in scope before them.
pub enum Expr {
    Constant(Number),
    Variable(usize),
    Apply(&'static Operation<Number>, Vec<Expr>),
    If(&'static Operation<bool>, Vec<Expr>, Box<[Expr; 2]>),
    /// Binds variable `first` by way of the given construct.
    Let {
        binder: Binder,
        first: usize,
        parts: Box<[Expr; 2]>,
    },
    /// A counter, which is variable `first`, and accumulators after it. The result is the first of those.
    Loop {
        style: Style,
        first: usize,
        count: i64,
        starts: Vec<Expr>,
        steps: Vec<Expr>,
    },
    /// Of an earlier procedure, directly or through a vector of them.
    Call {
        procedure: usize,
        is_direct: bool,
        arguments: Vec<Expr>,
    },
}

#[derive(Clone, Copy)]
pub enum Binder {
    Let,
    Closure,
    Vector,
    Values,
    Continuation,
    Escape,
}

#[derive(Clone, Copy)]
pub enum Style {
    NamedLet,
    Assignment,
    ForEach,
    Recursion,
}

pub struct Call {
    pub procedure: usize,
    pub arguments: Vec<Number>,
    pub expected: Result<Number, Failure>,
}

pub struct Program {
    /// Each one's count of parameters, and its body.
    pub procedures: Vec<(usize, Expr)>,
    pub calls: Vec<Call>,
}

impl Program {
    pub fn call(&self, procedure: usize, mut arguments: Vec<Number>) -> Result<Number, Failure> {
        self.evaluate(&self.procedures[procedure].1, &mut arguments)
    }

    fn evaluate_all(
        &self,
        exprs: &[Expr],
        variables: &mut Vec<Number>,
    ) -> Result<Vec<Number>, Failure> {
        exprs
            .iter()
            .map(|expr| self.evaluate(expr, variables))
            .collect()
    }

    fn evaluate(&self, expr: &Expr, variables: &mut Vec<Number>) -> Result<Number, Failure> {
        match expr {
            Expr::Constant(number) => Ok(number.clone()),
            Expr::Variable(index) => Ok(variables[*index].clone()),
            Expr::Apply(operation, operands) => {
                (operation.meaning)(&self.evaluate_all(operands, variables)?)
            }
            Expr::If(test, operands, arms) => {
                let holds = (test.meaning)(&self.evaluate_all(operands, variables)?)?;
                self.evaluate(&arms[usize::from(!holds)], variables)
            }
            Expr::Let { first, parts, .. } => {
                let value = self.evaluate(&parts[0], variables)?;
                variables.push(value);
                self.evaluate(&parts[1], variables)
                    .inspect(|_| variables.truncate(*first))
            }
            Expr::Loop {
                first,
                count,
                starts,
                steps,
                ..
            } => {
                let mut accumulators = self.evaluate_all(starts, variables)?;
                for counter in 0..*count {
                    variables.push(counter.into());
                    variables.append(&mut accumulators);
                    accumulators = self.evaluate_all(steps, variables)?;
                    variables.truncate(*first);
                }
                Ok(accumulators.swap_remove(0))
            }
            Expr::Call {
                procedure,
                arguments,
                ..
            } => self.call(*procedure, self.evaluate_all(arguments, variables)?),
        }
    }
}

fn spaced<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

fn names(prefix: &str, indices: std::ops::Range<usize>) -> String {
    spaced(indices.map(|index| format!("{prefix}{index}")))
}

fn bindings(prefix: &str, first: usize, values: &[Expr]) -> String {
    spaced(
        (first..)
            .zip(values)
            .map(|(index, value)| format!("({prefix}{index} {value})")),
    )
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Constant(number) => write!(out, "{number}"),
            Expr::Variable(index) => write!(out, "v{index}"),
            Expr::Apply(operation, operands) => {
                write!(out, "({} {})", operation.name, spaced(operands))
            }
            Expr::If(test, operands, arms) => write!(
                out,
                "(if ({} {}) {} {})",
                test.name,
                spaced(operands),
                arms[0],
                arms[1]
            ),
            Expr::Call {
                procedure,
                is_direct: true,
                arguments,
            } => write!(out, "(f{procedure} {})", spaced(arguments)),
            Expr::Call {
                procedure,
                arguments,
                ..
            } => write!(
                out,
                "((vector-ref procedures {procedure}) {})",
                spaced(arguments)
            ),
            Expr::Let {
                binder,
                first,
                parts,
            } => {
                let [value, body] = &**parts;
                match binder {
                    Binder::Let => write!(out, "(let ((v{first} {value})) {body})"),
                    Binder::Closure => write!(out, "(pass {value} (lambda (v{first}) {body}))"),
                    Binder::Vector => write!(
                        out,
                        "(let ((v{first} (begin (vector-set! store 1 {value}) (vector-ref store 1)))) {body})"
                    ),
                    Binder::Values => write!(
                        out,
                        "(let-values (((v{first} spare) (values {value} 0))) {body})"
                    ),
                    Binder::Continuation => write!(
                        out,
                        "(let ((v{first} (call/cc (lambda (k) (+ 1 (pass {value} k)))))) {body})"
                    ),
                    Binder::Escape => write!(
                        out,
                        "(let ((v{first} (call/cc (lambda (k) (+ 1 (k {value})))))) {body})"
                    ),
                }
            }
            Expr::Loop {
                style,
                first,
                count,
                starts,
                steps,
            } => write_loop(out, *style, *first, *count, starts, steps),
        }
    }
}

fn write_loop(
    out: &mut Formatter<'_>,
    style: Style,
    counter: usize,
    count: i64,
    starts: &[Expr],
    steps: &[Expr],
) -> fmt::Result {
    let (first, end) = (counter + 1, counter + 1 + starts.len());
    let (initial, all) = (bindings("v", first, starts), names("v", first..end));
    let assignments = spaced((first..end).map(|index| format!("(set! v{index} next{index})")));
    let assign = format!("(let ({}) {assignments})", bindings("next", first, steps));
    match style {
        Style::NamedLet => write!(
            out,
            "(let loop ((v{counter} 0) {initial}) (if (= v{counter} {count}) v{first} (loop (+ v{counter} 1) {})))",
            spaced(steps)
        ),
        Style::Assignment => write!(
            out,
            "(let ({initial}) (do ((v{counter} 0 (+ v{counter} 1))) ((>= v{counter} {count}) v{first}) {assign}))"
        ),
        Style::ForEach => write!(
            out,
            "(let ({initial}) (for-each (lambda (v{counter}) {assign}) '({})) v{first})",
            spaced(0..count)
        ),
        Style::Recursion => write!(
            out,
            "(let ({initial}) (let-values ((({all}) (let down ((v{counter} {})) (if (< v{counter} 0) (values {all}) \
             (let-values ((({all}) (down (- v{counter} 1)))) (values {})))))) v{first}))",
            count - 1,
            spaced(steps),
        ),
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "(import (numtower) (prefix (only (rnrs) fx+ fx- fx*) r6rs:))"
        )?;
        writeln!(
            out,
            "(define store (make-vector 2 0))\n(define (pass value receiver) (receiver value))"
        )?;
        writeln!(
            out,
            "(define (both divide) (lambda (a b) (let-values (((q r) (divide a b))) (- q r))))"
        )?;
        for (index, (arity, body)) in self.procedures.iter().enumerate() {
            writeln!(out, "(define (f{index} {}) {body})", names("v", 0..*arity))?;
        }
        writeln!(
            out,
            "(define procedures (vector {}))",
            names("f", 0..self.procedures.len())
        )?;
        writeln!(
            out,
            "(define (report call)
               (write (guard (e ((implementation-restriction-violation? e) 'restriction)
                                ((assertion-violation? e) 'assertion))
                        (apply (vector-ref procedures (car call)) (cdr call))))
               (newline))"
        )?;
        let calls = self
            .calls
            .iter()
            .map(|call| format!("\n({} {})", call.procedure, spaced(&call.arguments)));
        writeln!(out, "(for-each report '({}))", spaced(calls))
    }
}
