//! What running code stands on: values, the heap, the stack and the edge of generated code.

mod arena;
mod fault;
mod global;
mod heap;
pub mod layout;
mod mapping;
mod objects;
mod symbols;
mod types;
mod value;
mod vm;

pub use arena::{Arena, Ref};
pub use fault::{Cause, Complaint, Fault, Halt, Position, Violation};
pub use global::Global;
pub use heap::Heap;
pub use objects::Slot;
pub use symbols::{Symbol, Symbols};
pub use types::Types;
pub use value::Value;
pub use vm::{Control, Vm};
