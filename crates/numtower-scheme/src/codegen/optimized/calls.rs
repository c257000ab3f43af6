//! Entries, calls and returns. A direct call passes flonums and compnums in floating-point
//! registers, and may get its result back in them, which [`Value::UNBOXED`] then signals.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, Type};
use cranelift_codegen::isa::CallConv;

use super::place::Form;
use super::{Generator, Place};
use crate::codegen::emitter::{
    MachineTypes, Safepoint, TRUSTED, Values, generic_signature, signature,
};
use crate::flow::Edge;
use crate::flow::{Call, Fact, Guard, GuardKind, Interval, Typed};
use crate::heap::layout::Kind;
use crate::heap::{Fault, Position, Ref, Types, Value};
use crate::machine::stubs;
use crate::optimize::{BlockId, Point};
use crate::optimize::{Clause, Entry, Signature};
use crate::optimize::{Operand, Source, Var};
use crate::platform::ArgumentRegisters;

use crate::platform::{FLOAT_REGISTERS, INTEGER_REGISTERS};

fn form_of(types: Types) -> Form {
    Form::of(Fact::of_types(types))
}

/// The forms of the closure and the arguments. A procedure with only one closure is not passed it.
fn direct_forms(clause: Ref<Clause>, signature: &Signature) -> impl Iterator<Item = Form> {
    let closure = clause
        .lambda
        .instance
        .get()
        .copied()
        .map_or(Form::Word, Form::Constant);
    std::iter::once(closure).chain(signature.arguments.iter().copied().map(form_of))
}

/// Each machine value of a direct call, and whether it goes in a register rather than the buffer.
fn direct_layout(clause: Ref<Clause>, signature: &Signature) -> Vec<(Type, bool)> {
    let mut free = [INTEGER_REGISTERS, FLOAT_REGISTERS];
    let mut take = |ty: Type| {
        let left = &mut free[usize::from(ty == F64)];
        left.checked_sub(1).map(|fewer| *left = fewer).is_some()
    };
    direct_forms(clause, signature)
        .flat_map(Form::machine_types)
        .map(|&ty| (ty, take(ty)))
        .collect()
}

fn located(layout: &[(Type, bool)], in_registers: bool) -> MachineTypes {
    layout
        .iter()
        .filter(|(_, is_register)| *is_register == in_registers)
        .map(|&(ty, _)| ty)
        .collect()
}

fn return_types(result: Types) -> &'static [Type] {
    match result {
        Types::FLONUM => &[I64, F64],
        Types::COMPNUM => &[I64, F64, F64],
        _ => &[I64],
    }
}

pub fn entry_signature(entry: &Entry) -> ir::Signature {
    match entry {
        Entry::Generic(_) => generic_signature(),
        Entry::Direct(clause, direct) => signature(
            CallConv::Tail,
            &located(&direct_layout(*clause, direct), true),
            return_types(direct.result),
        ),
        Entry::Midway(_) => signature(CallConv::Tail, &[], &[I64]),
    }
}

/// How to make values of what a direct call passed: the closure, and then the arguments.
pub fn direct_arguments(
    clause: Ref<Clause>,
    signature: &Signature,
    registers: &ArgumentRegisters,
    buffer: &[u64],
) -> (Vec<Source>, Vec<u64>) {
    let mut places = [
        registers.integers.iter(),
        registers.floats.iter(),
        buffer.iter(),
    ];
    let words = direct_layout(clause, signature)
        .into_iter()
        .filter_map(|(ty, is_register)| {
            places[if is_register {
                usize::from(ty == F64)
            } else {
                2
            }]
            .next()
            .copied()
        });
    (
        direct_forms(clause, signature).map(Form::source).collect(),
        words.collect(),
    )
}

impl Generator<'_, '_> {
    pub(super) fn prologue(&mut self) {
        let (registers, version, plan) = (self.begin(), self.made.version, self.plan);
        let places: Vec<Place> = match &version.entry {
            Entry::Generic(clause) => self
                .receive_generically(*clause, &registers)
                .into_iter()
                .map(Place::Word)
                .collect(),
            Entry::Midway(head) => self
                .load_from_buffer(0, &vec![I64; head.live.len()])
                .into_iter()
                .map(Place::Word)
                .collect(),
            Entry::Direct(clause, signature) => {
                let layout = direct_layout(*clause, signature);
                let (mut near, mut far) = (
                    registers.into_iter(),
                    self.load_from_buffer(0, &located(&layout, false))
                        .into_iter(),
                );
                let mut values =
                    layout.iter().filter_map(
                        |&(_, is_register)| if is_register { near.next() } else { far.next() },
                    );
                direct_forms(*clause, signature)
                    .map(|form| form.place(&mut values))
                    .collect()
            }
        };
        self.state.places = plan.nodes[0]
            .inputs
            .iter()
            .map(|&(param, _)| param)
            .zip(places)
            .collect();
        if self.shape.calls || self.shape.tail_calls {
            self.poll_interrupt();
        }
        let typed = |&(param, fact): &(Var, Fact)| Typed {
            operand: Operand::Var(param),
            fact,
        };
        let carried = self.carry(&Edge {
            target: 0,
            values: plan.nodes[0].inputs.iter().map(typed).collect(),
        });
        self.jump_to_join(None, 0, carried);
    }

    pub(super) fn return_(&mut self, result: Typed) {
        self.fetch_all(&[result]);
        // A recursion may do all its allocating on the way out.
        if self.shape.calls && self.shape.allocates_freely {
            let (is_due, due, not_due) = (
                self.collection_is_due(),
                self.cold_block(&[]),
                self.block(&[]),
            );
            self.ins().brif(is_due, due, &[], not_due, &[]);
            self.enter(due);
            let word = self.tagged(result);
            self.tail_call_stub(stubs::collect_and_return, &[word]);
            self.enter(not_due);
        }
        let wanted = if let Entry::Direct(_, signature) = &self.made.version.entry {
            signature.result
        } else {
            Types::ANY
        };
        let unboxed = &return_types(wanted)[1..];
        let mut values = Values::new();
        if !unboxed.is_empty() && result.fact.is(wanted) {
            values.push(self.constant(Value::UNBOXED));
            values.extend(self.in_form(result, form_of(wanted)));
        } else {
            values.push(self.tagged(result));
            values.extend(unboxed.iter().map(|_| self.ins().f64const(0.0)));
        }
        self.ins().return_(&values);
    }

    /// The code to go to, what to pass in registers, and the type that may come back unboxed.
    fn prepare_call(
        &mut self,
        call: &Call,
        position: Position,
    ) -> Result<(ir::Value, Values, Types), Fault> {
        self.fetch_all(&call.operands);
        let known = self.function.graph.lambda_of(call.operands[0].operand);
        known.inspect(|lambda| self.arena.uses(lambda.arena()));
        let Some((clause, signature)) = &call.direct else {
            let words = self.words(&call.operands);
            self.record_position(position);
            let arguments = self.pass_generically(&words);
            let lambda = match known {
                Some(known) => self.address(known.address()),
                None => self.load_slot(I64, words[0], Kind::Closure, 0),
            };
            return Ok((
                self.ins().load(I64, TRUSTED, lambda, 0),
                arguments,
                Types::ANY,
            ));
        };
        let (version, signature) = self.vm.direct_version(*clause, signature.clone())?;
        let (required, rest) = call.operands.split_at(1 + clause.required);
        let forms = required.iter().zip(direct_forms(*clause, &signature));
        let mut values: Values = forms
            .flat_map(|(&operand, form)| self.in_form(operand, form))
            .collect();
        if clause.rest {
            let (elements, null) = (self.words(rest), self.constant(Value::NULL));
            values.push(if elements.is_empty() {
                null
            } else {
                self.allocate_pairs(&elements, null)
            });
        }
        let layout = direct_layout(*clause, &signature);
        let those = |in_registers: bool| {
            values
                .iter()
                .zip(&layout)
                .filter(|(_, place)| place.1 == in_registers)
                .map(|(&value, _)| value)
                .collect::<Values>()
        };
        self.store_in_buffer(0, &those(false));
        if !clause.has_positions {
            self.record_position(position);
        }
        let version = self.address(version.address());
        Ok((
            self.ins().load(I64, TRUSTED, version, 0),
            those(true),
            signature.result,
        ))
    }

    pub(super) fn tail_call(&mut self, call: &Call, block: BlockId) -> Result<(), Fault> {
        let position = self.function.graph[block].end.position();
        let (code, arguments, _) = self.prepare_call(call, position)?;
        self.emitter.tail_call(code, &arguments);
        Ok(())
    }

    pub(super) fn non_tail_call(
        &mut self,
        call: &Call,
        point: Point,
        live: &[(Var, Fact)],
    ) -> Result<(), Fault> {
        let function = self.function;
        let (var, position) = (function.graph[point].result, function.graph[point].position);
        let (code, arguments, types) = self.prepare_call(call, position)?;
        self.note_allocation();
        self.spend(live.len());
        let slots = self.save_live(live);
        let safepoint = Safepoint {
            slots,
            calls: function.graph.calls_at(&function.graph[point]),
        };
        let results = self.safepoint(
            CallConv::Tail,
            code,
            &arguments,
            return_types(types),
            safepoint,
        );
        self.state.places.insert(var, Place::Word(results[0]));
        if results.len() == 1 {
            return Ok(());
        }
        let (tagged, done) = (self.cold_block(&[]), self.block(&return_types(types)[1..]));
        let is_tagged =
            self.ins()
                .icmp_imm_s(IntCC::NotEqual, results[0], Value::UNBOXED.bits() as i64);
        self.divert_if(is_tagged, tagged);
        self.jump(done, &results[1..]);
        self.enter(tagged);
        self.checkpoint(Point {
            index: point.index + 1,
            ..point
        });
        self.guard(&Guard {
            var,
            known: Fact::ANYTHING,
            types,
            range: Interval::FIXNUMS,
            kind: GuardKind::Checked,
        });
        let unboxed = self.in_form(
            Typed {
                operand: Operand::Var(var),
                fact: Fact::of_types(types),
            },
            form_of(types),
        );
        self.jump(done, &unboxed);
        let place = form_of(types).place(&mut self.enter(done).into_iter());
        self.state.places.insert(var, place);
        Ok(())
    }
}
