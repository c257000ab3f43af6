//! The shapes in memory that the stubs of every processor and Rust code agree on.

use super::{CalleeSaved, FLOAT_REGISTERS, INTEGER_REGISTERS};

/// Offsets from the start of an engine. Here a stub that may change no register leaves its result.
pub const RESULT: usize = 0;
/// The latest [`SavedFrame`], as its `parent` would give it.
pub const SAVED_FRAMES: usize = 8;
/// The stack pointer that `leave` goes back to.
pub const HOST_STACK: usize = 16;
/// The address of the argument buffer, and how many arguments are in it.
pub const ARGUMENTS: usize = 24;
pub const COUNT: usize = 32;

/// What a frame pointer points at: the way back to the caller.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Link {
    pub frame_pointer: usize,
    pub return_address: usize,
}

/// What the stubs made by `transfer_stub!` leave on the stack.
#[repr(C)]
pub struct CallerFrame {
    pub registers: CalleeSaved,
    pub link: Link,
}

/// What the stub made by `thunk_stub!` was called with.
#[repr(C)]
pub struct ArgumentRegisters {
    pub integers: [u64; INTEGER_REGISTERS],
    pub floats: [u64; FLOAT_REGISTERS],
}

/// Where a stub jumps, with `word` and then the arguments that are in the buffer.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Transfer {
    pub code: usize,
    pub word: u64,
}

/// The word that a call returns, unless it is to be handed to the code at `instead`.
#[repr(C)]
pub struct Answer {
    pub word: u64,
    pub instead: usize,
}

/// A frame that has left the stack. Its words follow: from the address that returns into it, up to
/// the frame pointer that it saved.
#[repr(C)]
pub struct SavedFrame {
    pub marks: u32,
    /// How many words come after this field.
    pub length: u32,
    /// The address of the frame that it returns to, or zero. The low four bits are not part of it.
    pub parent: u64,
    /// Where its first word was, and will be again.
    pub start: usize,
}

impl SavedFrame {
    /// How many of the words that `length` counts are not the frame's own.
    pub const FIELDS: usize = 2;
}

/// A procedure that returns to saved frames.
#[repr(C)]
pub struct Continuation {
    pub header: u64,
    pub lambda: u64,
    /// The latest [`SavedFrame`], as its `parent` would give it.
    pub frames: u64,
    /// The state of the engine that it can be entered only under, and the state that it restores.
    pub winders: u64,
    pub dynamic: u64,
    pub visit: u64,
    pub registers: CalleeSaved,
}

/// The address of a stub.
pub fn address(stub: unsafe extern "C" fn()) -> usize {
    stub as usize
}

impl Transfer {
    pub fn new(stub: unsafe extern "C" fn(), word: u64) -> Transfer {
        Transfer {
            code: address(stub),
            word,
        }
    }
}
