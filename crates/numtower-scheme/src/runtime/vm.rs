//! The state of one engine. Generated code keeps its address in a register.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Arena, Fault, Halt, Heap, Position, Symbols, Value};
use crate::io::Ports;
use crate::options::Options;
use crate::primitives::data::RecordTypes;

pub struct Vm {
    pub heap: Heap,
    /// The latest call in the program's own text that could fail.
    pub position: Position,
    /// The `dynamic-wind` frames in force. A continuation that was captured under others is
    /// entered through the prelude's `%rewind`.
    pub winders: Value,
    /// The parameter bindings and exception handlers in force. Continuations restore them.
    pub dynamic: Value,
    /// Set from any thread to stop the running code. Whoever sets it clears it afterwards.
    pub interrupt: Arc<AtomicBool>,
    pub ports: Ports,
    pub record_types: RecordTypes,
    pub symbols: Symbols,
    pub arena: Arena,
    pub front: crate::expand::Front,
    pub sources: crate::read::Sources,
    pub options: Options,
}

impl Vm {
    pub fn new(options: Options) -> Result<Box<Vm>, Fault> {
        let interrupt = Arc::<AtomicBool>::default();
        Ok(Box::new(Vm {
            heap: Heap::new(options.max_heap, options.stress_collector),
            position: Position::NONE,
            winders: Value::NULL,
            dynamic: Value::NULL,
            ports: Ports::new(interrupt.clone(), options.max_heap),
            record_types: RecordTypes::default(),
            interrupt,
            symbols: Symbols::default(),
            arena: Arena::default(),
            front: Default::default(),
            sources: Default::default(),
            options,
        }))
    }

    pub fn symbol(&mut self, name: &str) -> Value {
        self.symbols.intern(name).into()
    }

    /// Runs `work` on the engine's large stack, where [`Vm::stack_is_low`] can tell how much is left.
    /// Primitives are on it already.
    pub fn on_large_stack<T>(
        &mut self,
        work: impl FnOnce(&mut Vm) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        work(self)
    }

    /// Whether recursive Rust code should give up with an error rather than go deeper.
    pub fn stack_is_low(&self) -> bool {
        false
    }

    /// Calls a procedure from the host's stack. The result is good until the next call.
    pub fn call(&mut self, _procedure: Value, _arguments: &[Value]) -> Result<Value, Halt> {
        todo!()
    }

    pub fn discard_optimized_code(&mut self) {}
}

/// A primitive that goes on to call a procedure.
pub type Control = fn();

impl Value {
    /// The name of a procedure, if it has one.
    pub fn procedure_name(self, _vm: &Vm) -> Option<String> {
        None
    }
}
