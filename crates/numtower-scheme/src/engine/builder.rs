//! Choosing an engine's limits, grants and arithmetic.

use std::fmt;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use numtower::{Model, NATIVE_FIXNUM_WIDTH};

use super::requests::Shared;
use super::{Engine, Error, ErrorKind};
use crate::machine::Options;

/// The least heap and stack in which the prelude can report that they are full.
const LEAST_BYTES: usize = 1 << 20;

/// Describes an [`Engine`].
///
/// ```
/// use numtower_scheme::{Engine, ErrorKind};
///
/// let mut engine = Engine::builder().max_bits(1000).max_heap(16 << 20).build()?;
/// assert_eq!(engine.eval("(expt 2 1000)").unwrap_err().kind(), ErrorKind::Restriction);
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    options: Options,
    time_limit: Option<Duration>,
    input: Option<Box<dyn Read>>,
    output: Option<Box<dyn Write>>,
    error_output: Option<Box<dyn Write>>,
}

impl Builder {
    /// Limits integers, numerators and denominators to `bits` bits, which is raised to 64 or lowered
    /// to the default, 2<sup>32</sup>, if it is outside those.
    pub fn max_bits(mut self, bits: u64) -> Builder {
        self.options.max_bits = bits.min(numtower::DEFAULT_MAX_BITS);
        self
    }

    /// Limits live data, with bignums, symbols, code and source text, to `bytes` (at least 1 MiB). The default is 2 GiB.
    pub fn max_heap(mut self, bytes: usize) -> Builder {
        self.options.max_heap = bytes.max(LEAST_BYTES);
        self
    }

    /// Limits the stack to `bytes` (at least 1 MiB). The default is 1 GiB. This much address space
    /// is reserved, but takes memory only as it is used.
    pub fn max_stack(mut self, bytes: usize) -> Builder {
        self.options.max_stack = bytes.max(LEAST_BYTES);
        self
    }

    /// Ends each evaluation or call that takes longer than `limit` by the clock, with
    /// [`ErrorKind::TimedOut`]. It stops what an [`Interrupter`](super::Interrupter) would, by means of
    /// a thread that sleeps beside the engine and ends with it. There is no limit by default.
    ///
    /// ```
    /// use numtower_scheme::{Engine, ErrorKind};
    ///
    /// let mut engine = Engine::builder().time_limit(std::time::Duration::from_millis(20)).build()?;
    /// assert_eq!(engine.run("(let forever () (forever))").unwrap_err().kind(), ErrorKind::TimedOut);
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn time_limit(mut self, limit: Duration) -> Builder {
        self.time_limit = Some(limit);
        self
    }

    /// Lets programs read, write, delete, `include` and `load` any file that the process can.
    pub fn allow_files(mut self, allow: bool) -> Builder {
        self.options.allow_files = allow;
        self
    }

    /// Lets programs read the process's environment variables. `exit` needs no grant, since it only
    /// ends the evaluation.
    pub fn allow_process(mut self, allow: bool) -> Builder {
        self.options.allow_process = allow;
        self
    }

    /// Adds a directory in which `import` looks for libraries, if [files](Self::allow_files) are allowed.
    pub fn library_path(mut self, directory: impl Into<PathBuf>) -> Builder {
        self.options.library_paths.push(directory.into());
        self
    }

    /// Sets what `(command-line)` returns. The default is the empty list.
    pub fn command_line(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        self.options.command_line = words.into_iter().map(Into::into).collect();
        self
    }

    /// Replaces the process's standard input as the engine's.
    pub fn input(mut self, stream: impl Read + 'static) -> Builder {
        self.input = Some(Box::new(stream));
        self
    }

    /// Replaces the process's standard output as the engine's.
    pub fn output(mut self, stream: impl Write + 'static) -> Builder {
        self.output = Some(Box::new(stream));
        self
    }

    /// Replaces the process's standard error as the engine's.
    pub fn error_output(mut self, stream: impl Write + 'static) -> Builder {
        self.error_output = Some(Box::new(stream));
        self
    }

    /// Chooses the default environment's generic arithmetic from [`Model::GENERIC`].
    pub fn generic(mut self, model: Model) -> Builder {
        self.options.generic = model;
        self
    }

    /// Narrows fixnums to `bits` bits, from 8 to the default of 62, to test whether a program is portable.
    pub fn fixnum_width(mut self, bits: u32) -> Builder {
        self.options.fixnum_width = bits;
        self
    }

    /// Whether hot code is compiled again with inlining and flow analysis, as it is by default.
    /// Results are the same either way.
    pub fn optimize(mut self, optimize: bool) -> Builder {
        self.options.optimize = optimize;
        self
    }

    /// Whether an [`Interrupter`](super::Interrupter) can stop any loop, as it can by default.
    /// Without that, tight loops are a little faster.
    pub fn interruptible(mut self, interruptible: bool) -> Builder {
        self.options.interruptible = interruptible;
        self
    }

    /// Makes an engine that runs one source and refuses any more. Seeing all the code that there
    /// will be lets the compiler keep more variables in registers.
    pub fn single_program(mut self, single: bool) -> Builder {
        self.options.single_program = single;
        self
    }

    /// Selects SRFI 77's unsafe mode, in which `fx` and `fl` operations do not check their arguments.
    ///
    /// # Safety
    /// No code that the engine runs may give one of those operations an argument outside its domain.
    pub unsafe fn unchecked(mut self) -> Builder {
        self.options.unsafe_mode = true;
        self
    }

    /// For numtower's own tests.
    #[doc(hidden)]
    pub fn optimize_eagerly(mut self, eagerly: bool) -> Builder {
        self.options.optimize_eagerly = eagerly;
        self
    }

    /// For numtower's own tests.
    #[doc(hidden)]
    pub fn stress_collector(mut self, stress: bool) -> Builder {
        self.options.stress_collector = stress;
        self
    }

    /// For numtower's own tests.
    #[doc(hidden)]
    pub fn fail_guards(mut self, fail: bool) -> Builder {
        self.options.fail_guards = fail;
        self
    }

    /// Makes the engine.
    ///
    /// # Errors
    /// The system refuses the address space for the stack, the model is not a generic one, the
    /// fixnum width is out of range, or the time limit [cannot be set](Engine::set_time_limit).
    pub fn build(self) -> Result<Engine, Error> {
        if !Model::GENERIC.contains(&self.options.generic) {
            let message = format!("{} is not a generic model", self.options.generic);
            return Err(Error::new(ErrorKind::Assertion, message));
        }
        if !(8..=NATIVE_FIXNUM_WIDTH).contains(&self.options.fixnum_width) {
            let message = format!("the fixnum width must be from 8 to {NATIVE_FIXNUM_WIDTH}");
            return Err(Error::new(ErrorKind::Assertion, message));
        }
        let mut vm = crate::run::new_vm(self.options).map_err(Error::without_engine)?;
        if let Some(stream) = self.input {
            vm.ports.set_input(stream);
        }
        if let Some(stream) = self.output {
            vm.ports.set_output(stream);
        }
        if let Some(stream) = self.error_output {
            vm.ports.set_error(stream);
        }
        let mut engine = Engine {
            vm,
            shared: Shared::new(),
            spare_flag: None,
            watchdog: None,
        };
        engine.set_time_limit(self.time_limit)?;
        Ok(engine)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}
