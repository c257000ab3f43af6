//! The state of one engine. Generated code keeps its address in a register.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::roots::FrameMaps;
use super::stack::Stack;
use super::{CodeState, FrontState, Options, Services, stubs};
use crate::heap::records::RecordTypes;
use crate::heap::{Fault, Halt, Heap, Keeper, Lambda, Position, Ref, Symbol, Symbols, Value};
use crate::io::{Ports, View};
use crate::platform;
use crate::read::Store;

const NO_FRAMES: Value = Value::count(0);

/// The stubs know where the first four fields are.
#[repr(C)]
pub struct Vm {
    /// Where a stub that may change no register leaves its result.
    pub result: Value,
    /// The saved frames that those on the stack return to.
    pub(super) frames: Value,
    pub(super) host_stack: usize,
    pub arguments: Arguments,
    /// The latest call in the program's own text that could fail.
    pub position: Position,
    /// The `dynamic-wind` frames in force. A continuation that was captured under others is
    /// entered through the prelude's `%rewind`.
    pub winders: Value,
    /// The parameter bindings and exception handlers in force. Continuations restore them.
    pub dynamic: Value,
    pub heap: Heap,
    pub(super) stack: Stack,
    pub(super) frame_maps: FrameMaps,
    /// The saved frames, winders and dynamic state of each call that waits for a nested one.
    pub(super) suspended: Vec<[Value; 3]>,
    /// Which nested call is running, of how many. Calls from the host's stack are all number zero,
    /// since they start at the same address and so can enter each other's continuations.
    pub(super) visit: usize,
    visits: usize,
    pub pending: Option<Fault>,
    /// The calls that the latest abandoned frame was in the middle of.
    pub abandoned_calls: Vec<crate::heap::CallSite>,
    pub(super) halt: Option<Halt>,
    pub continuation_lambda: Ref<Lambda>,
    pub primitive_procedures: FxHashMap<&'static str, Value>,
    pub services: Services,
    pub backend: CodeState,
    /// Whether any code loaded so far could capture a continuation and re-enter it.
    pub reentry_possible: bool,
    pub(super) unpacked_vectors: Option<Ref<super::Global>>,
    /// Set from any thread to stop the running code. Whoever sets it clears it afterwards.
    pub interrupt: Arc<AtomicBool>,
    /// Its address, for the stubs.
    pub(super) interrupt_flag: *const AtomicBool,
    pub ports: Ports,
    pub record_types: RecordTypes,
    pub symbols: Symbols,
    pub front: FrontState,
    pub sources: crate::read::Sources,
    pub options: Options,
}

impl Vm {
    pub fn new(
        options: Options,
        services: Services,
        front: FrontState,
        backend: CodeState,
    ) -> Result<Box<Vm>, Fault> {
        let interrupt = Arc::<AtomicBool>::default();
        let stack = Stack::new(options.max_stack)
            .ok_or_else(|| Fault::restriction("out of memory: there is no room for a stack"))?;
        let mut symbols = Symbols::default();
        let mut heap = Heap::new(options.max_heap, options.stress_collector);
        heap.set_stack_limit(stack.limit);
        let name = Some(symbols.intern("continuation"));
        Ok(Box::new(Vm {
            result: Value::FALSE,
            frames: NO_FRAMES,
            host_stack: 0,
            arguments: Arguments::default(),
            position: Position::NONE,
            winders: Value::NULL,
            dynamic: Value::NULL,
            continuation_lambda: heap.new_lambda(
                heap.permanent,
                name,
                platform::address(stubs::throw),
            ),
            heap,
            stack,
            frame_maps: FrameMaps::default(),
            suspended: Vec::new(),
            visit: 0,
            visits: 0,
            pending: None,
            abandoned_calls: Vec::new(),
            halt: None,
            primitive_procedures: FxHashMap::default(),
            services,
            backend,
            reentry_possible: false,
            unpacked_vectors: None,
            ports: Ports::new(interrupt.clone(), options.max_heap),
            record_types: RecordTypes::default(),
            interrupt_flag: Arc::as_ptr(&interrupt),
            interrupt,
            symbols,
            front,
            sources: Default::default(),
            options,
        }))
    }

    pub fn symbol(&mut self, name: &str) -> Value {
        self.intern(name).into()
    }

    /// Counts a new symbol toward the next collection.
    pub fn intern(&mut self, name: &str) -> Symbol {
        let before = self.symbols.bytes();
        let symbol = self.symbols.intern(name);
        self.heap.charge(self.symbols.bytes() - before);
        symbol
    }

    pub fn store(&mut self) -> Store<'_> {
        Store {
            heap: &mut self.heap,
            symbols: &mut self.symbols,
            interrupt: &self.interrupt,
        }
    }

    pub fn view(&self) -> View<'_> {
        View {
            heap: &self.heap,
            symbols: &self.symbols,
            ports: &self.ports,
            interrupt: &self.interrupt,
        }
    }

    /// Runs `work` on the engine's large stack, where [`Vm::stack_is_low`] can tell how much is left.
    /// Primitives are on it already.
    pub fn on_large_stack<T>(
        &mut self,
        work: impl FnOnce(&mut Vm) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        extern "C" fn run(task: *mut ()) {
            // SAFETY: this is the task made below, which is not otherwise in use meanwhile.
            unsafe { (*task.cast::<&mut dyn FnMut()>())() }
        }
        if self.stack.is_current() {
            return work(self);
        }
        let (top, mut work, mut result) = (self.stack.top, Some(work), None);
        let mut task: &mut dyn FnMut() =
            &mut || result = work.take().map(|work| self.guarded(work));
        // SAFETY: no Scheme code is running, so the whole stack is free, and nothing unwinds out.
        unsafe { platform::call_on_stack((&raw mut task).cast(), run, top) };
        result.unwrap_or_else(|| Err(Fault::internal("a task did not run")))
    }

    #[inline]
    pub fn is_on_large_stack(&self) -> bool {
        self.stack.is_current()
    }

    /// Whether recursive Rust code should give up with an error rather than go deeper.
    pub fn stack_is_low(&self) -> bool {
        self.stack.is_low()
    }

    /// Runs `work`, during which no object moves, and none that it [protects](Heap::protect) is freed.
    pub fn holding<T>(
        &mut self,
        work: impl FnOnce(&mut Vm) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let hold = self.heap.hold();
        let result = self.guarded(work);
        self.heap.release(hold);
        result
    }

    /// Calls a procedure, with no handlers, parameter bindings or winders. It may collect, and the
    /// result is good until the next call.
    ///
    /// Scheme code may be waiting for this only once its frames have been [saved](Vm::save_frames). A
    /// continuation can neither leave nor later enter a call that is made from the large stack.
    pub fn call(&mut self, procedure: Value, arguments: &[Value]) -> Result<Value, Halt> {
        self.arguments.set(arguments);
        self.call_with_buffer(procedure, Value::NULL)
    }

    /// The same with the arguments that are in the buffer, and a `dynamic` environment.
    #[inline]
    pub fn call_with_buffer(&mut self, procedure: Value, dynamic: Value) -> Result<Value, Halt> {
        let (outer_visit, is_nested) = (self.visit, self.stack.is_current());
        self.visits += 1;
        self.visit = if is_nested { self.visits } else { 0 };
        self.suspended
            .push([self.frames, self.winders, self.dynamic]);
        (self.frames, self.winders, self.dynamic) = (NO_FRAMES, Value::NULL, dynamic);
        let (transfer, top) = (
            self.transfer_to(procedure),
            if is_nested { 0 } else { self.stack.top },
        );
        // SAFETY: the stack is free below where the call starts, and the arguments are in the buffer.
        let result = unsafe { platform::enter(std::ptr::from_mut(self).cast(), transfer, top) };
        [self.frames, self.winders, self.dynamic] =
            self.suspended.pop().expect("it was pushed above");
        self.visit = outer_visit;
        self.unwound_to(
            if is_nested {
                platform::stack_pointer()
            } else {
                self.stack.top
            },
            false,
        );
        // SAFETY: unless it halted, the procedure returned a value.
        self.halt
            .take()
            .map_or_else(|| Ok(unsafe { Value::from_bits(result) }), Err)
    }
}
