//! Follows one lap of a loop, and says how each of its variables differs from lap to lap.

use rustc_hash::FxHashMap;

use super::{Access, Carry, ElementWise, Limit, Work};
use crate::flow::{Edge, Ending, Fact, Guard, Interval, Method, NodeId, Plan, Step, Typed, is_two};
use crate::heap::{Types, Value};
use crate::optimize::{Graph, Instruction, Operand, Var};
use crate::primitives::{Comparison, Element, Family, Intrinsic, Operation};

const MOST_ACCESSES: usize = 12;
const MOST_WORK: usize = 64;
const LONGEST_STRIDE: i64 = 1 << 20;

/// How a variable differs from lap to lap.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Same,
    /// A fixnum that grows by this much.
    Counter(i64),
    /// An element of a vector, which may be anything, from the access at this place in the list.
    Element(usize),
    Double,
    /// A flonum that depends on the lap before.
    Serial,
    /// Whether the first operand stands so to the second, or if the flag is false, does not.
    Test(Comparison, [Operand; 2], bool),
}

pub struct Lap<'a> {
    graph: &'a Graph,
    /// What each variable that only passes a value on stands for.
    aliases: FxHashMap<Var, Operand>,
    classes: FxHashMap<Var, Class>,
    /// How many of the limits are tests.
    tests: usize,
    found: ElementWise,
}

impl<'a> Lap<'a> {
    pub fn analyse(
        plan: &Plan,
        graph: &'a Graph,
        nodes: Vec<NodeId>,
        back: &Edge,
    ) -> Option<ElementWise> {
        let (limits, accesses, fixed_reads, work, carries) = Default::default();
        let found = ElementWise {
            nodes: nodes.clone(),
            direction: 0,
            limits,
            accesses,
            fixed_reads,
            work,
            carries,
        };
        let mut lap = Lap {
            graph,
            aliases: FxHashMap::default(),
            classes: FxHashMap::default(),
            tests: 0,
            found,
        };
        let terms = lap.follow_copies(plan, &nodes);
        for (&(var, fact), &value) in plan.nodes[back.target].inputs.iter().zip(&back.values) {
            lap.classify_input(var, fact, value, &terms)?;
        }
        for (&id, &next) in nodes.iter().zip(nodes[1..].iter().chain(&nodes[..1])) {
            plan.nodes[id]
                .steps
                .iter()
                .try_for_each(|step| lap.step(step))?;
            match &plan.nodes[id].ending {
                Ending::Jump(_) => {}
                Ending::Branch(test, [yes, _]) => lap.branch(*test, yes.target == next)?,
                _ => return None,
            }
        }
        let is_carried = |carry: &Carry| !matches!(carry, Carry::Replaces(value) if lap.flonum(*value).is_none());
        let ElementWise {
            accesses,
            fixed_reads,
            work,
            carries,
            ..
        } = &lap.found;
        let is_modest =
            accesses.len() + fixed_reads.len() <= MOST_ACCESSES && work.len() <= MOST_WORK;
        (is_modest && !accesses.is_empty() && carries.iter().all(is_carried)).then_some(lap.found)
    }

    fn resolve(&self, operand: Operand) -> Operand {
        operand
            .var()
            .and_then(|var| self.aliases.get(&var).copied())
            .unwrap_or(operand)
    }

    fn resolved(&self, typed: Typed) -> Typed {
        Typed {
            operand: self.resolve(typed.operand),
            ..typed
        }
    }

    /// Fills in the aliases, and returns each sum of a variable and a constant as those two.
    fn follow_copies(&mut self, plan: &Plan, nodes: &[NodeId]) -> FxHashMap<Var, (Operand, i64)> {
        let mut terms = FxHashMap::default();
        for (place, &id) in nodes.iter().enumerate() {
            for step in &plan.nodes[id].steps {
                let Step::Primitive {
                    point,
                    method,
                    operands,
                    ..
                } = step
                else {
                    continue;
                };
                let (result, intrinsic) =
                    (self.graph[*point].result, self.graph[*point].intrinsic());
                let constant = |typed: &Typed| typed.operand.constant()?.as_fixnum();
                let (from, term) = match (method, intrinsic, &operands[..]) {
                    (Method::Identity, _, [only]) => {
                        self.aliases.insert(result, self.resolve(only.operand));
                        continue;
                    }
                    (Method::Fixnum { .. }, Some(Intrinsic::Numeric(_, operation)), [a, b]) => {
                        match (operation, constant(a), constant(b)) {
                            (Operation::Add, _, Some(n)) => (a, n),
                            (Operation::Add, Some(n), _) => (b, n),
                            (Operation::Subtract, _, Some(n)) => (a, -n),
                            _ => continue,
                        }
                    }
                    _ => continue,
                };
                terms.insert(result, (self.resolve(from.operand), term));
            }
            let Some(&next) = nodes.get(place + 1) else {
                break;
            };
            let edges = match &plan.nodes[id].ending {
                Ending::Jump(edge) => std::slice::from_ref(edge),
                Ending::Branch(_, edges) => edges,
                _ => &[],
            };
            for edge in edges.iter().filter(|edge| edge.target == next) {
                let params = &self.graph[plan.nodes[next].block].params;
                for (&param, value) in params.iter().zip(&edge.values) {
                    self.aliases.insert(param, self.resolve(value.operand));
                }
            }
        }
        terms
    }

    /// `value` is what the input `var` is given for the next lap.
    fn classify_input(
        &mut self,
        var: Var,
        fact: Fact,
        value: Typed,
        terms: &FxHashMap<Var, (Operand, i64)>,
    ) -> Option<()> {
        let value = self.resolved(value);
        let (class, carry) = match value.operand.var().and_then(|sum| terms.get(&sum)) {
            _ if value.operand == Operand::Var(var) || fact.constant().is_some() => {
                (Class::Same, Carry::Keeps)
            }
            Some(&(from, stride)) if from == Operand::Var(var) && fact.is(Types::FIXNUM) => {
                (counter(stride)?, Carry::Adds(stride))
            }
            _ if fact.is(Types::FLONUM) => (Class::Serial, Carry::Replaces(value)),
            _ => return None,
        };
        self.classes.insert(var, class);
        self.found.carries.push(carry);
        Some(())
    }

    fn class(&self, operand: Operand) -> Class {
        let var = self.resolve(operand).var();
        var.and_then(|var| self.classes.get(&var).copied())
            .unwrap_or(Class::Same)
    }

    fn stride(&self, operand: Operand) -> Option<i64> {
        match self.class(operand) {
            Class::Same => Some(0),
            Class::Counter(stride) => Some(stride),
            _ => None,
        }
    }

    /// The class of `typed`, if it can be had as a double.
    fn flonum(&self, typed: Typed) -> Option<Class> {
        match self.class(typed.operand) {
            Class::Same if typed.fact.is(Types::FLONUM) || typed.fact.is(Types::FIXNUM) => {
                Some(Class::Same)
            }
            class @ (Class::Double | Class::Serial) => Some(class),
            _ => None,
        }
    }

    /// Keeps the counter `var` within `range`.
    fn confine(&mut self, var: Operand, stride: i64, range: Interval) {
        let end = |n| Operand::Constant(Value::wrapping_fixnum(n));
        let (low, high) = if stride > 0 {
            (var, end(range.high))
        } else {
            (end(range.low), var)
        };
        self.found.limits.push(Limit {
            low,
            high,
            gap: 0,
            stride: stride.abs(),
        });
    }

    fn step(&mut self, step: &Step) -> Option<()> {
        match step {
            Step::Checkpoint(_) => Some(()),
            Step::Guard(guard) => self.guard(guard),
            Step::Primitive {
                point,
                method,
                operands,
                result,
            } => {
                let operands: Vec<_> = operands.iter().map(|&typed| self.resolved(typed)).collect();
                let instruction = &self.graph[*point];
                let class = self.primitive(instruction, *method, &operands, *result)?;
                self.classes.insert(instruction.result, class);
                Some(())
            }
            Step::CheckAssumptions | Step::CountHeat | Step::Sample | Step::Call { .. } => None,
        }
    }

    fn guard(&mut self, guard: &Guard) -> Option<()> {
        let operand = self.resolve(Operand::Var(guard.var));
        match (self.class(operand), guard.types) {
            (Class::Same, _) | (Class::Double | Class::Serial, Types::FLONUM) => {}
            (Class::Counter(stride), Types::FIXNUM) => self.confine(operand, stride, guard.range),
            (Class::Element(place), Types::FLONUM) => {
                self.found.work.push(Work::Load(operand.var()?, place));
                self.classes.insert(operand.var()?, Class::Double);
            }
            _ => return None,
        }
        Some(())
    }

    fn primitive(
        &mut self,
        instruction: &Instruction,
        method: Method,
        operands: &[Typed],
        result: Fact,
    ) -> Option<Class> {
        let is_same = operands
            .iter()
            .all(|typed| self.class(typed.operand) == Class::Same);
        Some(match (method, instruction.intrinsic()?, operands) {
            (Method::Fold | Method::Identity, ..) => Class::Same,
            (Method::Call | Method::Either { .. }, ..) => return None,
            (
                Method::Inline { in_bounds },
                Intrinsic::Ref(element) | Intrinsic::Set(element),
                [sequence, index, value @ ..],
            ) => {
                let (sequence, index, writes) =
                    (sequence.operand, index.operand, !value.is_empty());
                let access = Access {
                    sequence,
                    index,
                    element,
                    writes,
                    in_bounds,
                };
                if is_same && !writes {
                    self.found.fixed_reads.push(access);
                    return Some(Class::Same);
                }
                match self.access(access, value.first().copied())? {
                    Class::Element(place) if result.is(Types::FLONUM) => {
                        self.found.work.push(Work::Load(instruction.result, place));
                        Class::Double
                    }
                    class => class,
                }
            }
            _ if crate::flow::data::has_effect(instruction) => return None,
            // Each lap makes another object, however alike they are.
            (_, intrinsic, _) if intrinsic.makes_object() => return None,
            _ if is_same => Class::Same,
            (Method::Fixnum { .. }, Intrinsic::Numeric(_, operation), _) => {
                self.on_counters(instruction.result, operation, operands, result)?
            }
            (Method::Flonum, Intrinsic::Numeric(family, operation), _) => {
                self.on_flonums(instruction.result, family, operation, operands)?
            }
            (_, Intrinsic::Eq | Intrinsic::Eqv, [a, b])
                if matches!(self.class(a.operand), Class::Element(_))
                    || (a.fact.is(Types::FIXNUM) && b.fact.is(Types::FIXNUM)) =>
            {
                Class::Test(Comparison::Equal, [a.operand, b.operand], true)
            }
            (_, Intrinsic::Is(Types::FALSE), [test])
                if let Class::Test(comparison, operands, holds) = self.class(test.operand) =>
            {
                Class::Test(comparison, operands, !holds)
            }
            _ => return None,
        })
    }

    fn access(&mut self, access: Access, stored: Option<Typed>) -> Option<Class> {
        let (stride, span) = (self.stride(access.index)?, access.element.indices());
        let direction = stride / span;
        if self.class(access.sequence) != Class::Same
            || stride.abs() != span
            || self.found.direction == -direction
        {
            return None;
        }
        if !matches!(access.element.stored(), Element::Value | Element::Double) {
            return None;
        }
        let place = self.found.accesses.len();
        if let Some(value) = stored {
            let is_fit = value.fact.is(Types::FLONUM) && self.flonum(value)? != Class::Serial;
            self.found
                .work
                .push(is_fit.then_some(Work::Store(place, value))?);
        }
        self.found.accesses.push(access);
        self.found.direction = direction;
        Some(if access.writes {
            Class::Same
        } else {
            Class::Element(place)
        })
    }

    fn on_counters(
        &mut self,
        var: Var,
        operation: Operation,
        operands: &[Typed],
        result: Fact,
    ) -> Option<Class> {
        let (a, b) = (
            operands[0].operand,
            operands
                .get(1)
                .map_or(Operand::count(0), |typed| typed.operand),
        );
        let (of_a, of_b) = (self.stride(a)?, self.stride(b)?);
        let constant = |operand: Operand| operand.constant()?.as_fixnum();
        let stride = match (operation, operands.len()) {
            (Operation::Compare(comparison), 2) | (Operation::CompareWithZero(comparison), 1) => {
                return Some(Class::Test(comparison, [a, b], true));
            }
            (Operation::Add, 2) => of_a + of_b,
            (Operation::Subtract, 2) => of_a - of_b,
            (Operation::Multiply, 2) if let Some(factor) = constant(b) => {
                of_a.checked_mul(factor)?
            }
            (Operation::Multiply, 2) => of_b.checked_mul(constant(a)?)?,
            _ => return None,
        };
        let class = counter(stride)?;
        // Anything short of the end has been proved, so the operation can neither overflow nor wrap.
        if (stride > 0 && result.range.high == Interval::FIXNUMS.high)
            || (stride < 0 && result.range.low == Interval::FIXNUMS.low)
        {
            self.confine(Operand::Var(var), stride, Interval::FIXNUMS);
        }
        Some(class)
    }

    fn on_flonums(
        &mut self,
        result: Var,
        family: Family,
        operation: Operation,
        operands: &[Typed],
    ) -> Option<Class> {
        use Operation::*;
        let (operation, operands) = match (operation, operands) {
            (Expt, [_, exponent]) if is_two(&exponent.fact) => (Square, &operands[..1]),
            (
                Add | Subtract | Multiply | Divide | Square | Sqrt | Abs | Floor | Ceiling
                | Truncate | Round,
                _,
            ) => (operation, operands),
            _ => return None,
        };
        let classes: Vec<_> = operands
            .iter()
            .map(|&typed| self.flonum(typed))
            .collect::<Option<_>>()?;
        let is_serial = classes.contains(&Class::Serial);
        if matches!(operation, Sqrt) && family != Family::Flonum {
            let radicand = operands[0].operand.var().filter(|_| !is_serial)?;
            self.found.work.push(Work::CheckRadicand(radicand));
        }
        self.found.work.push(Work::Compute {
            result,
            operation,
            operands: operands.to_vec(),
            is_serial,
        });
        Some(if is_serial {
            Class::Serial
        } else {
            Class::Double
        })
    }

    /// Later laps must find `test` to have this `outcome` too.
    fn branch(&mut self, test: Typed, outcome: bool) -> Option<()> {
        use Comparison::*;
        let Class::Test(comparison, [a, b], polarity) = self.class(test.operand) else {
            return (self.class(test.operand) == Class::Same).then_some(());
        };
        let holds = polarity == outcome;
        if let (Equal, true, Class::Element(place), Some(expected)) =
            (comparison, holds, self.class(a), b.constant())
        {
            self.found.work.push(Work::Expect(place, expected));
            return expected.as_number().is_none().then_some(());
        }
        let closing = self.stride(a)? - self.stride(b)?;
        let (a_is_lower, gap) = match (comparison, holds) {
            (Less, true) | (GreaterOrEqual, false) => (true, 1),
            (LessOrEqual, true) | (Greater, false) => (true, 0),
            (Greater, true) | (LessOrEqual, false) => (false, 1),
            (GreaterOrEqual, true) | (Less, false) => (false, 0),
            // If they have passed each other already, the distance wraps around and sets no limit.
            (Equal, false) => (closing > 0, 1),
            (Equal, true) => return None,
        };
        let (low, high, stride) = if a_is_lower {
            (a, b, closing)
        } else {
            (b, a, -closing)
        };
        if stride > 0 {
            self.found.limits.insert(
                self.tests,
                Limit {
                    low,
                    high,
                    gap,
                    stride,
                },
            );
            self.tests += 1;
        }
        Some(())
    }
}

fn counter(stride: i64) -> Option<Class> {
    match stride {
        0 => Some(Class::Same),
        _ => (stride.unsigned_abs() <= LONGEST_STRIDE as u64).then_some(Class::Counter(stride)),
    }
}
