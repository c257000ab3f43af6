//! From graphs to machine code, through Cranelift.

mod backend;
mod baseline;
mod emitter;
mod optimized;

pub use backend::Backend;
pub use baseline::{baseline, resumed_baseline};
pub use optimized::optimized;
