//! Cranelift's builder, with the conventions for calls, entries and exits.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, MemFlagsData, TrapCode, Type};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::site::{self, Site};
use super::specialized;
use crate::heap::layout::WORD;
use crate::heap::{Arena, CallSite, Position, Ref, Value};
use crate::machine::{Trap, Vm, stubs};
use crate::optimize::Clause;
use crate::platform::{REGISTER_ARGUMENTS, address};

pub type Values = SmallVec<[ir::Value; 8]>;
pub type MachineTypes = SmallVec<[Type; 8]>;

pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub fn signature(convention: CallConv, params: &[Type], returns: &[Type]) -> ir::Signature {
    let abi = |types: &[Type]| types.iter().copied().map(AbiParam::new).collect();
    ir::Signature {
        params: abi(params),
        returns: abi(returns),
        call_conv: convention,
    }
}

/// The closure, the count, and the arguments that come in registers.
pub fn generic_signature() -> ir::Signature {
    signature(CallConv::Tail, &[I64; 2 + REGISTER_ARGUMENTS], &[I64])
}

/// What the map of a frame is made from.
pub struct Safepoint {
    pub slots: Vec<ir::StackSlot>,
    pub calls: Vec<CallSite>,
}

pub struct Emitter<'a> {
    pub vm: &'a mut Vm,
    pub builder: FunctionBuilder<'a>,
    /// What keeps the code, and all that it refers to.
    pub arena: Arena,
    /// The slots that hold values at each call that can collect. Its debug tag is its index here.
    pub safepoints: Vec<Safepoint>,
    signatures: FxHashMap<(CallConv, MachineTypes, MachineTypes), ir::SigRef>,
    /// The block that raises an interrupt, to be filled in at the end.
    traps: Vec<(Trap, ir::Block)>,
}

impl<'a> Emitter<'a> {
    pub fn new(vm: &'a mut Vm, arena: Arena, builder: FunctionBuilder<'a>) -> Emitter<'a> {
        Emitter {
            vm,
            builder,
            arena,
            safepoints: Vec::new(),
            signatures: FxHashMap::default(),
            traps: Vec::new(),
        }
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub fn word(&mut self, bits: i64) -> ir::Value {
        self.ins().iconst(I64, bits)
    }

    pub fn address(&mut self, address: usize) -> ir::Value {
        self.word(address as i64)
    }

    pub fn constant(&mut self, value: Value) -> ir::Value {
        self.word(value.bits() as i64)
    }

    pub fn load_from_vm(&mut self, offset: usize) -> ir::Value {
        let vm = self.ins().get_pinned_reg(I64);
        self.ins().load(I64, TRUSTED, vm, offset as i32)
    }

    pub fn store_in_vm(&mut self, offset: usize, value: ir::Value) {
        let vm = self.ins().get_pinned_reg(I64);
        self.ins().store(TRUSTED, value, vm, offset as i32);
    }

    pub fn block(&mut self, params: &[Type]) -> ir::Block {
        let block = self.builder.create_block();
        params
            .iter()
            .for_each(|&param| _ = self.builder.append_block_param(block, param));
        block
    }

    pub fn cold_block(&mut self, params: &[Type]) -> ir::Block {
        let block = self.block(params);
        self.builder.set_cold_block(block);
        block
    }

    /// Carries on in `block`, and returns its parameters.
    pub fn enter(&mut self, block: ir::Block) -> Values {
        self.builder.switch_to_block(block);
        self.builder.block_params(block).into()
    }

    pub fn jump(&mut self, block: ir::Block, values: &[ir::Value]) {
        let arguments: SmallVec<[BlockArg; 8]> =
            values.iter().copied().map(BlockArg::Value).collect();
        self.ins().jump(block, &arguments);
    }

    /// Goes to `block` if `condition` is not zero, and otherwise carries on.
    pub fn divert_if(&mut self, condition: ir::Value, block: ir::Block) {
        let next = self.block(&[]);
        self.ins().brif(condition, block, &[], next, &[]);
        self.enter(next);
    }

    /// Goes to `block` if `condition` is zero, and otherwise carries on.
    pub fn divert_unless(&mut self, condition: ir::Value, block: ir::Block) {
        let next = self.block(&[]);
        self.ins().brif(condition, next, &[], block, &[]);
        self.enter(next);
    }

    fn signature_for(
        &mut self,
        convention: CallConv,
        arguments: &[ir::Value],
        returns: &[Type],
    ) -> ir::SigRef {
        let params: MachineTypes = arguments
            .iter()
            .map(|&argument| self.builder.func.dfg.value_type(argument))
            .collect();
        let entry = self.signatures.entry((convention, params, returns.into()));
        *entry.or_insert_with_key(|(_, params, _)| {
            self.builder
                .import_signature(signature(convention, params, returns))
        })
    }

    fn call_instruction(
        &mut self,
        convention: CallConv,
        code: ir::Value,
        arguments: &[ir::Value],
        returns: &[Type],
    ) -> ir::Inst {
        let signature = self.signature_for(convention, arguments, returns);
        self.ins().call_indirect(signature, code, arguments)
    }

    /// A call that cannot collect.
    pub fn call(
        &mut self,
        convention: CallConv,
        code: ir::Value,
        arguments: &[ir::Value],
        returns: &[Type],
    ) -> Values {
        let call = self.call_instruction(convention, code, arguments, returns);
        self.builder.inst_results(call).into()
    }

    /// A call during which the collector may run.
    pub fn safepoint(
        &mut self,
        convention: CallConv,
        code: ir::Value,
        arguments: &[ir::Value],
        returns: &[Type],
        safepoint: Safepoint,
    ) -> Values {
        let call = self.call_instruction(convention, code, arguments, returns);
        let number = ir::DebugTag::User(self.safepoints.len() as u32);
        self.builder.func.debug_tags.set(call, [number]);
        self.safepoints.push(safepoint);
        self.builder.inst_results(call).into()
    }

    /// Apple's convention differs from this one only for narrow arguments and those on the stack, and
    /// on its processors no function that is called has either.
    pub fn call_rust(
        &mut self,
        function: usize,
        arguments: &[ir::Value],
        returns: &[Type],
    ) -> Values {
        let code = self.address(function);
        self.call(CallConv::SystemV, code, arguments, returns)
    }

    /// Any code may be tail-called: one that returns only a tagged value leaves junk in the
    /// floating-point results, which are then not looked at.
    pub fn tail_call(&mut self, code: ir::Value, arguments: &[ir::Value]) {
        let returns: MachineTypes = self
            .builder
            .func
            .signature
            .returns
            .iter()
            .map(|result| result.value_type)
            .collect();
        let signature = self.signature_for(CallConv::Tail, arguments, &returns);
        self.ins().return_call_indirect(signature, code, arguments);
    }

    pub fn tail_call_stub(&mut self, stub: unsafe extern "C" fn(), arguments: &[ir::Value]) {
        let code = self.address(address(stub));
        self.tail_call(code, arguments);
    }

    pub fn take_exit(&mut self, exit: ir::Value) {
        let code = self.address(self.vm.services.exit);
        self.tail_call(code, &[exit]);
    }

    /// Puts `values` in the argument buffer, from word `first` on.
    pub fn store_in_buffer(&mut self, first: usize, values: &[ir::Value]) {
        if !values.is_empty() {
            self.vm.arguments.reserve(first + values.len());
            let buffer = self.load_from_vm(offset_of!(Vm, arguments.start));
            (first..).zip(values).for_each(|(index, &value)| {
                _ = self
                    .ins()
                    .store(TRUSTED, value, buffer, (index * WORD) as i32)
            });
        }
    }

    pub fn load_from_buffer(&mut self, first: usize, types: &[Type]) -> Values {
        if types.is_empty() {
            return Values::new();
        }
        self.vm.arguments.reserve(first + types.len());
        let buffer = self.load_from_vm(offset_of!(Vm, arguments.start));
        (first..)
            .zip(types)
            .map(|(index, &ty)| self.ins().load(ty, TRUSTED, buffer, (index * WORD) as i32))
            .collect()
    }

    /// What to pass in registers for a call of `operands[0]` through its closure.
    pub fn pass_generically(&mut self, operands: &[ir::Value]) -> Values {
        let (near, far) = operands[1..].split_at(REGISTER_ARGUMENTS.min(operands.len() - 1));
        self.store_in_buffer(REGISTER_ARGUMENTS, far);
        [operands[0], self.word(operands.len() as i64 - 1)]
            .into_iter()
            .chain(near.iter().copied())
            .collect()
    }

    /// Opens the function, and returns its parameters.
    pub fn begin(&mut self) -> Values {
        let entry = self.block(&[]);
        self.builder.append_block_params_for_function_params(entry);
        self.enter(entry)
    }

    /// The closure and arguments of a call of `clause` that came in `registers`. The call goes back
    /// to be dispatched if it has the wrong count.
    pub fn receive_generically(&mut self, clause: Ref<Clause>, registers: &[ir::Value]) -> Values {
        if clause.can_be_entry() {
            let (dispatch, accepted) = (self.cold_block(&[]), self.block(&[]));
            let is_right =
                self.ins()
                    .icmp_imm_s(IntCC::Equal, registers[1], clause.required as i64);
            self.ins().brif(is_right, accepted, &[], dispatch, &[]);
            self.enter(dispatch);
            let dispatch = self.address(self.vm.services.dispatch);
            self.tail_call(dispatch, registers);
            self.enter(accepted);
        }
        let count = clause.required + usize::from(clause.rest);
        let far = count.saturating_sub(REGISTER_ARGUMENTS);
        let far = self.load_from_buffer(REGISTER_ARGUMENTS, &vec![I64; far]);
        registers[..1]
            .iter()
            .chain(registers[2..].iter().take(count))
            .copied()
            .chain(far)
            .collect()
    }

    /// Calls the implementation of `primitive` on operands that are `known` to have those types.
    pub fn call_primitive(&mut self, site: Ref<Site>, operands: &[ir::Value]) -> ir::Value {
        let mut arguments = Values::from_slice(&[self.address(site.address())]);
        if let Some(function) = specialized::function(site.primitive, operands.len()) {
            arguments.insert(0, self.ins().get_pinned_reg(I64));
            arguments.extend_from_slice(operands);
            let result = self.call_rust(function, &arguments, &[I64])[0];
            let has_failed =
                self.ins()
                    .icmp_imm_s(IntCC::Equal, result, specialized::FAILED.bits() as i64);
            self.trap_if(has_failed, Trap::PendingFault);
            return result;
        }
        if operands.len() > REGISTER_ARGUMENTS {
            self.store_in_buffer(0, operands);
        } else {
            arguments.extend_from_slice(operands);
        }
        self.call_rust(address(site::call_primitive), &arguments, &[I64])[0]
    }

    fn trap_if(&mut self, condition: ir::Value, trap: Trap) {
        let known = self
            .traps
            .iter()
            .find(|(kind, _)| *kind == trap)
            .map(|&(_, block)| block);
        let block = known.unwrap_or_else(|| self.cold_block(&[]));
        self.traps.extend(known.is_none().then_some((trap, block)));
        self.divert_if(condition, block);
    }

    pub fn record_position(&mut self, position: Position) {
        if position != Position::NONE {
            let position = self.ins().iconst(I32, i64::from(position.0));
            self.store_in_vm(offset_of!(Vm, position), position);
        }
    }

    /// Every cycle of control must pass one of these.
    pub fn poll_interrupt(&mut self) {
        if self.vm.options.interruptible {
            let flag = self.address(self.vm.interrupt.as_ptr() as usize);
            let is_set = self.ins().atomic_load(I8, TRUSTED, flag);
            self.trap_if(is_set, Trap::Interrupt);
        }
    }

    pub fn finish(mut self) -> Emitter<'a> {
        for (trap, block) in std::mem::take(&mut self.traps) {
            self.enter(block);
            let trap = self.word(trap as i64);
            let code = self.address(address(stubs::trap));
            self.call(CallConv::Tail, code, &[trap], &[]);
            self.ins().trap(TrapCode::unwrap_user(1));
        }
        self
    }
}
