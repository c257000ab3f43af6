//! From plans to machine code, through Cranelift.

mod backend;
mod characters;
mod direct;
mod emitter;
mod optimized;
mod site;
mod specialized;
mod versions;

pub use backend::{Backend, StandIn};
pub use optimized::{direct_arguments, optimized};
