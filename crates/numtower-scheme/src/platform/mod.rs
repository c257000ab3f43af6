//! The processor and the operating system. Nothing here knows of Scheme.

mod code;
mod executable;
mod frames;
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(target_arch = "x86_64", path = "x86_64/mod.rs")]
mod processor;
mod system;

pub use code::CodeSpace;
pub use frames::*;
pub use processor::*;
pub use system::{Descriptor, Mapping, lacks_descriptors, page_size};
