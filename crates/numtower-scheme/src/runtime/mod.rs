//! What running code stands on: values, the heap, the stack and the edge of generated code.

mod arena;
mod arguments;
mod calls;
mod continuation;
mod fault;
mod global;
mod heap;
pub mod layout;
mod mapping;
mod objects;
mod procedure;
mod profile;
mod services;
mod stack;
pub mod stubs;
mod symbols;
mod tiers;
mod types;
mod value;
mod vm;

pub use arena::{Arena, Ref};
pub use calls::{Control, Trap, apply, call_with_values};
pub use continuation::{call_with_current_continuation, call_with_escape_continuation};
pub use fault::{Cause, Complaint, Fault, Halt, Position, Violation};
pub use global::Global;
pub use heap::{CHUNK, Heap, or_unwind};
pub use mapping::Mapping;
pub use objects::Slot;
pub use procedure::{Behaviour, Clause, Lambda};
pub use profile::{Magnitude, Profile};
pub use services::Site;
pub use symbols::{Symbol, Symbols};
pub use tiers::{Entry, Exit, Reason, Resumption, Signature, Source, Version};
pub use types::Types;
pub use value::Value;
pub use vm::Vm;
