//! The first tier. It walks a graph, calls the table's implementation of every primitive, and keeps
//! the profile. It is the reference that optimised code exits to, and it raises every error.
//!
//! Its frames are on the Scheme stack among the compiled ones. To make a call it returns to a stub,
//! so no Rust frame is ever inside a continuation.

use crate::heap::{CallSite, Fault, FrameMap, Position, Ref, Value};
use crate::machine::Vm;
use crate::optimize::{
    BlockId, End, FUNCTION_OFFSET, Function, Operand, Operator, POINT_OFFSET, Point, Resumption,
    Var,
};
use crate::platform::{self, Link, Transfer};

platform::interpreter_stubs!(interpret => begin, resume);

/// One running function. The frame is on the stack, and `point` is what it will do next.
struct Activation {
    frame_pointer: usize,
    function: Ref<Function>,
    point: Point,
    /// Whether it waits for the handler of a fault at that point, and not for the call before it.
    has_failed: bool,
}

/// The bit of a waiting frame's index that stands for `has_failed`.
const FAILED: u32 = 1 << 31;

/// The map of the interpreted frame at `frame_pointer`, which is waiting for a call.
pub fn frame_map(frame_pointer: usize) -> Ref<FrameMap> {
    let waiting = Activation::waiting(frame_pointer);
    waiting.function.resumption(waiting.point).map
}

/// The calls that the interpreted frame at `frame_pointer` is in the middle of.
pub fn calls(frame_pointer: usize) -> Vec<CallSite> {
    let Activation {
        function,
        point,
        has_failed,
        ..
    } = Activation::waiting(frame_pointer);
    let (graph, block) = (&function.graph, &function.graph[point.block]);
    match block.instructions.get(if has_failed {
        point.index
    } else {
        point.index.wrapping_sub(1)
    }) {
        Some(instruction) => graph.calls_at(instruction),
        None => Vec::new(),
    }
}

impl Vm {
    /// Takes up a function at `start`, with its live values at the end of the buffer.
    #[inline]
    pub(super) fn interpret(&mut self, start: Ref<Resumption>) -> Result<Transfer, Fault> {
        self.check_stack(platform::stack_pointer().saturating_sub(start.frame_bytes))?;
        Ok(Transfer::new(interpret, start.address() as u64))
    }
}

extern "C" fn begin(vm: &mut Vm, start: Ref<Resumption>, frame_pointer: usize) -> Transfer {
    let mut this = Activation {
        frame_pointer,
        function: start.function,
        point: start.point,
        has_failed: false,
    };
    // SAFETY: the stub has made room for the frame.
    unsafe {
        this.field::<Ref<Function>>(FUNCTION_OFFSET)
            .write(start.function)
    };
    let values = vm.arguments.pop(start.live.len());
    start
        .live
        .iter()
        .zip(values)
        .for_each(|(&var, &value)| this.set(var, value));
    this.step(vm, |this, vm| {
        if let Some(inner) = vm.backend.frames_to_rebuild.pop() {
            return Ok(Transfer::new(interpret, inner.address() as u64));
        }
        if vm.options.optimize {
            start.live.iter().for_each(|&var| this.observe(var));
        }
        this.poll(vm)?;
        this.run(vm)
    })
}

extern "C" fn resume(vm: &mut Vm, result: Value, frame_pointer: usize) -> Transfer {
    let mut this = Activation::waiting(frame_pointer);
    let call = &this.function.graph[this.point.block].instructions[this.point.index - 1];
    let var = call.result;
    this.step(vm, |this, vm| {
        this.define(var, result, vm);
        let profile = this.function.graph[var].profile;
        match vm.code_for_return(this.function, this.point, &profile)? {
            Some((start, code)) => Ok(this.enter(start, code, vm)),
            None => this.run(vm),
        }
    })
}

impl Activation {
    fn waiting(frame_pointer: usize) -> Activation {
        let at = |offset: i32| frame_pointer.wrapping_add_signed(offset as isize);
        // SAFETY: `begin` and `wait` have written these fields of the frame.
        let (function, [block, after]) = unsafe {
            (
                *(at(FUNCTION_OFFSET) as *const Ref<Function>),
                *(at(POINT_OFFSET) as *const [u32; 2]),
            )
        };
        let point = Point {
            block: BlockId(block),
            index: (after & !FAILED) as usize - 1,
        };
        Activation {
            frame_pointer,
            function,
            point,
            has_failed: after & FAILED != 0,
        }
    }

    /// Records the point in the frame, in a way that is never zero.
    #[inline]
    fn wait(&self) {
        let after = (self.point.index as u32 + 1) | if self.has_failed { FAILED } else { 0 };
        // SAFETY: the frame has this field.
        unsafe {
            self.field::<[u32; 2]>(POINT_OFFSET)
                .write([self.point.block.0, after])
        };
    }

    /// Has the stub give up the frame before it makes `transfer`.
    #[inline]
    fn finish(&self, transfer: Transfer) -> Transfer {
        // SAFETY: the frame has this field.
        unsafe { self.field::<u64>(POINT_OFFSET).write(0) };
        transfer
    }

    /// The transfer that `work` chooses or that raises its fault, either of which the frame waits
    /// for unless it has finished.
    #[inline(always)]
    fn step(
        &mut self,
        vm: &mut Vm,
        work: impl FnOnce(&mut Self, &mut Vm) -> Result<Transfer, Fault>,
    ) -> Transfer {
        self.wait();
        vm.guarded(|vm| work(self, vm)).unwrap_or_else(|fault| {
            self.has_failed = true;
            self.wait();
            vm.deliver(fault)
        })
    }

    #[inline]
    fn field<T>(&self, offset: i32) -> *mut T {
        self.frame_pointer.wrapping_add_signed(offset as isize) as *mut T
    }

    #[inline]
    fn get(&self, operand: Operand) -> Value {
        match operand {
            Operand::Constant(value) => value,
            // SAFETY: a variable is defined before it is used, and keeps its slot while it is live.
            Operand::Var(var) => unsafe { *self.field(self.function.frame().offset(var)) },
        }
    }

    #[inline]
    fn set(&self, var: Var, value: Value) {
        // SAFETY: the slot is in the frame.
        unsafe {
            self.field::<Value>(self.function.frame().offset(var))
                .write(value)
        };
    }

    fn observe(&self, var: Var) {
        self.function.graph[var]
            .profile
            .observe(self.get(Operand::Var(var)));
    }

    #[inline]
    fn define(&self, var: Var, value: Value, vm: &Vm) {
        self.set(var, value);
        if vm.options.optimize {
            self.function.graph[var].profile.observe(value);
        }
    }

    /// Gives `work` the values of `operands`, all read before it starts.
    #[inline(always)]
    fn with_values<T>(&self, operands: &[Operand], work: impl FnOnce(&[Value]) -> T) -> T {
        let (mut few, many) = (
            [Value::UNSPECIFIED; 8],
            std::cell::OnceCell::<Vec<Value>>::new(),
        );
        let values = operands.iter().map(|&operand| self.get(operand));
        work(match few.get_mut(..operands.len()) {
            Some(few) => {
                few.iter_mut()
                    .zip(values)
                    .for_each(|(slot, value)| *slot = value);
                few
            }
            None => many.get_or_init(|| values.collect()),
        })
    }

    #[inline]
    fn pass(&self, operands: &[Operand], vm: &mut Vm) {
        vm.arguments.count = 0;
        operands
            .iter()
            .for_each(|&operand| vm.arguments.push(self.get(operand)));
    }

    #[inline]
    fn safepoint(&self, vm: &mut Vm) -> Result<(), Fault> {
        if vm.heap.wants_collection() {
            self.wait();
            vm.safepoint(
                Link {
                    frame_pointer: self.frame_pointer,
                    return_address: return_address(),
                },
                &mut [],
            )?;
        }
        Ok(())
    }

    #[inline]
    fn poll(&self, vm: &mut Vm) -> Result<(), Fault> {
        vm.check_interrupt()?;
        self.safepoint(vm)
    }

    #[inline]
    fn call(
        &self,
        operands: &[Operand],
        position: Position,
        vm: &mut Vm,
    ) -> Result<Transfer, Fault> {
        vm.reach(position);
        self.pass(&operands[1..], vm);
        vm.call_from_interpreter(self.get(operands[0]))
    }

    /// Hands the rest of the work to `code`, which takes it up at `start`.
    fn enter(&self, start: Ref<Resumption>, code: usize, vm: &mut Vm) -> Transfer {
        vm.arguments.count = 0;
        start
            .live
            .iter()
            .for_each(|&var| vm.arguments.push(self.get(Operand::Var(var))));
        self.finish(Transfer { code, word: 0 })
    }

    /// Runs until there is a call to make or a value to return.
    fn run(&mut self, vm: &mut Vm) -> Result<Transfer, Fault> {
        let function = self.function;
        loop {
            let block = &function.graph[self.point.block];
            if self.point.index == 0 {
                block.visits.set(block.visits.get() + 1);
            }
            let instructions = &block.instructions[self.point.index..];
            vm.backend.steps += 1 + instructions.len() as u64;
            for instruction in instructions {
                match instruction.operator {
                    Operator::Call => {
                        let transfer =
                            self.call(&instruction.operands, instruction.position, vm)?;
                        let returns = &function.graph[instruction.result].profile.extra_returns;
                        returns.update(|count| count.saturating_sub(1));
                        // The result counts as live while the frame waits for it.
                        self.set(instruction.result, Value::UNSPECIFIED);
                        self.point.index += 1;
                        self.wait();
                        return Ok(transfer);
                    }
                    Operator::Primitive(_) if let Some(frames) = instruction.frames() => {
                        if function.has_fallen() {
                            self.pass(&instruction.operands[1..], vm);
                            let (&outermost, inner) =
                                frames.0.split_last().expect("there is a frame");
                            let transfer = vm.interpret(outermost)?;
                            vm.backend.frames_to_rebuild.extend(inner);
                            return Ok(self.finish(transfer));
                        }
                        self.point.index += 1;
                    }
                    Operator::Primitive(primitive) => {
                        vm.reach(instruction.position);
                        let result = self.with_values(&instruction.operands, |values| {
                            primitive.call(vm, values)
                        })?;
                        self.define(instruction.result, result, vm);
                        self.point.index += 1;
                        self.safepoint(vm)?;
                    }
                }
            }
            let target = match &block.end {
                End::Return(result) => {
                    return Ok(self.finish(Transfer::returning(self.get(*result))));
                }
                End::TailCall(operands, position) => {
                    return self
                        .call(operands, *position, vm)
                        .map(|transfer| self.finish(transfer));
                }
                End::Branch(test, targets) => targets[usize::from(!self.get(*test).is_true())],
                End::Jump(target, arguments) => {
                    let params = function.graph[*target].params.iter();
                    self.with_values(arguments, |values| {
                        params
                            .zip(values)
                            .for_each(|(&param, &value)| self.define(param, value, vm))
                    });
                    *target
                }
            };
            let closes_loop = target <= self.point.block;
            self.point = target.start();
            if closes_loop {
                self.poll(vm)?;
                if let Some((head, code)) = vm.code_for_loop(function, target)? {
                    return Ok(self.enter(head, code, vm));
                }
            }
        }
    }
}
