//! What an engine is told before it starts.

use std::path::PathBuf;

use numtower::Model;

#[derive(Clone, Debug)]
pub struct Options {
    /// Whether hot code is compiled again, with inlining and flow analysis.
    pub optimize: bool,
    /// Optimise after the first few runs of any code, so that tests reach the optimiser.
    pub optimize_eagerly: bool,
    /// Make each guard of optimised code fail once, so that tests reach every exit.
    pub fail_guards: bool,
    pub unsafe_mode: bool,
    pub fixnum_width: u32,
    /// The meaning of generic arithmetic in the default environment.
    pub generic: Model,
    pub max_bits: u64,
    pub max_heap: usize,
    pub max_stack: usize,
    /// Collect after nearly every allocation.
    pub stress_collector: bool,
    /// Whether generated code looks at the interrupt flag, which costs a little in tight loops.
    pub interruptible: bool,
    /// A promise that one program is all that the engine will ever be given. If that program never
    /// mentions `call/cc` or `eval`, its assigned variables can stay in registers.
    pub single_program: bool,
    pub allow_files: bool,
    pub allow_process: bool,
    pub library_paths: Vec<PathBuf>,
    pub command_line: Vec<String>,
}

impl Options {
    /// The size of the longest integer worth computing: one that the heap could not hold is refused
    /// before the work, not after it.
    #[inline]
    pub fn integer_bits(&self) -> u64 {
        self.max_bits.min((self.max_heap as u64).saturating_mul(8))
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            optimize: true,
            optimize_eagerly: false,
            fail_guards: false,
            unsafe_mode: false,
            fixnum_width: crate::heap::layout::FIXNUM_WIDTH,
            generic: Model::default(),
            max_bits: numtower::DEFAULT_MAX_BITS,
            max_heap: 2 << 30,
            max_stack: 1 << 30,
            stress_collector: false,
            interruptible: true,
            single_program: false,
            allow_files: false,
            allow_process: false,
            library_paths: Vec::new(),
            command_line: Vec::new(),
        }
    }
}
