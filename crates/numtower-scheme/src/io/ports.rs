//! Ports, and what an engine knows about all of its own.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Buffering, Failure, Input, Output, Transcoder, reason};
use crate::heap::{Cause, Fault, Halt, Heap, Position, Value};
use crate::platform::Descriptor;

/// One direction of a port. Closing it lets go of the stream, which other ports may share.
pub struct Side<T>(RefCell<Option<Rc<RefCell<T>>>>);

impl<T> Side<T> {
    /// The stream, unless this side is closed.
    pub fn stream(&self) -> Option<Rc<RefCell<T>>> {
        self.0.borrow().clone()
    }

    /// What `work` makes of the stream, unless this side is closed.
    #[inline(always)]
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        work(&mut *self.0.try_borrow().ok()?.as_ref()?.try_borrow_mut().ok()?)
    }

    fn twin(&self) -> Side<T> {
        Side(RefCell::new(self.stream()))
    }

    pub fn close(&self) -> Option<Rc<RefCell<T>>> {
        self.0.take()
    }
}

pub struct Port {
    pub name: Rc<str>,
    pub is_textual: bool,
    /// The console's ports carry bytes too, as R7RS programs expect.
    pub is_console: bool,
    /// Whether procedures supply or take its data. They are in a record around it.
    pub is_custom: bool,
    pub transcoder: Option<Transcoder>,
    pub input: Option<Side<Input>>,
    pub output: Option<Side<Output>>,
    /// What was written to a string or bytevector port, which outlasts closing it.
    pub memory: Option<Rc<RefCell<Output>>>,
}

impl Port {
    fn new(name: &str, is_textual: bool) -> Port {
        Port {
            name: name.into(),
            is_textual,
            is_console: false,
            is_custom: false,
            transcoder: None,
            input: None,
            output: None,
            memory: None,
        }
    }

    /// Another port on the same streams.
    pub fn twin(&self) -> Port {
        Port {
            is_custom: self.is_custom,
            input: self.input.as_ref().map(Side::twin),
            output: self.output.as_ref().map(Side::twin),
            ..Port::new(&self.name, self.is_textual)
        }
    }

    /// A textual port that takes over the streams of this binary one.
    pub fn transcoded(&self, transcoder: Transcoder) -> Port {
        let port = Port {
            is_textual: true,
            transcoder: Some(transcoder),
            ..self.twin()
        };
        if let Some(input) = self.input.as_ref().and_then(Side::close) {
            input.borrow_mut().start_decoding(transcoder.codec);
        }
        self.output.as_ref().and_then(Side::close);
        port
    }

    fn reading(self, input: Rc<RefCell<Input>>) -> Port {
        Port {
            input: Some(Side(RefCell::new(Some(input)))),
            ..self
        }
    }

    fn writing(self, output: Rc<RefCell<Output>>) -> Port {
        Port {
            output: Some(Side(RefCell::new(Some(output)))),
            ..self
        }
    }
}

/// What every stream of an engine can reach.
pub(super) struct Shared {
    interrupt: Arc<AtomicBool>,
    pub max_heap: usize,
    /// Held by string and bytevector ports.
    pub bytes: Cell<usize>,
    /// The first failure to flush a file that the program dropped without closing.
    pub lost: Cell<Option<Failure>>,
}

impl Shared {
    pub fn check_interrupt(&self) -> Result<(), Fault> {
        if self.interrupt.load(Ordering::Relaxed) {
            Err(Fault::halt(Halt::Interrupted))
        } else {
            Ok(())
        }
    }

    /// Repeats a system call that was interrupted by a signal, or whose descriptor does not block.
    pub fn persist<T>(
        &self,
        mut call: impl FnMut() -> io::Result<T>,
    ) -> Result<io::Result<T>, Fault> {
        loop {
            match call() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
                result => return Ok(result),
            }
            self.check_interrupt()?;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Console {
    Input,
    Output,
    Error,
}

impl Console {
    fn name(self) -> &'static str {
        ["standard input", "standard output", "standard error"][self as usize]
    }
}

pub struct Ports {
    shared: Rc<Shared>,
    input: Rc<RefCell<Input>>,
    pub(super) output: Rc<RefCell<Output>>,
    error: Rc<RefCell<Output>>,
    /// The textual ports on those three, once a program has needed them.
    console: [Option<Value>; 3],
    files: Vec<Weak<RefCell<Output>>>,
}

fn share<T>(stream: T) -> Rc<RefCell<T>> {
    Rc::new(RefCell::new(stream))
}

impl Ports {
    /// Starts on the standard streams of the process.
    pub fn new(interrupt: Arc<AtomicBool>, max_heap: usize) -> Ports {
        let shared = Rc::new(Shared {
            interrupt,
            max_heap,
            bytes: Cell::new(0),
            lost: Cell::new(None),
        });
        let buffering = if io::stdout().is_terminal() {
            Buffering::Line
        } else {
            Buffering::Block
        };
        let stdout = Box::new(Descriptor(io::stdout()));
        let output = share(Output::stream(
            &shared,
            Console::Output.name(),
            stdout,
            buffering,
            None,
        ));
        let (stderr, tied) = (Box::new(Descriptor(io::stderr())), Some(output.clone()));
        let error = share(Output::stream(
            &shared,
            Console::Error.name(),
            stderr,
            Buffering::None,
            tied,
        ));
        let input = share(Input::console(&shared, None, output.clone()));
        Ports {
            shared,
            input,
            output,
            error,
            console: [None; 3],
            files: Vec::new(),
        }
    }

    pub fn set_input(&mut self, stream: Box<dyn Read>) {
        self.input.replace(Input::console(
            &self.shared,
            Some(stream),
            self.output.clone(),
        ));
    }

    pub fn set_output(&mut self, stream: Box<dyn Write>) {
        self.output.borrow_mut().redirect(stream);
    }

    pub fn set_error(&mut self, stream: Box<dyn Write>) {
        self.error.borrow_mut().redirect(stream);
    }

    /// The memory that string and bytevector ports hold, which counts toward the heap limit.
    pub fn bytes(&self) -> usize {
        self.shared.bytes.get()
    }

    /// Whether it is plain that [`Ports::flush`] has nothing to do.
    #[inline]
    pub fn is_flushed(&self) -> bool {
        let is_empty = |stream: &Rc<RefCell<Output>>| stream.borrow().is_empty();
        self.files.is_empty() && is_empty(&self.output) && is_empty(&self.error)
    }

    /// Flushes the console and every open file. A real failure outranks a closed pipe.
    pub fn flush(&mut self) -> Result<(), Halt> {
        self.files.retain(|file| file.strong_count() > 0);
        let files = self.files.iter().filter_map(Weak::upgrade);
        let streams = [self.output.clone(), self.error.clone()]
            .into_iter()
            .chain(files);
        let failures = streams.filter_map(|stream| stream.borrow_mut().flush().err());
        let halts: Vec<Halt> = self
            .shared
            .lost
            .take()
            .into_iter()
            .chain(failures)
            .map(halt_for)
            .collect();
        halts
            .into_iter()
            .min_by_key(|halt| *halt == Failure::QUIET_END)
            .map_or(Ok(()), Err)
    }

    /// A new port on one of the console's streams.
    pub fn on_console(&self, which: Console, is_textual: bool) -> Port {
        let port = Port {
            is_console: true,
            ..Port::new(which.name(), is_textual)
        };
        match which {
            Console::Input => port.reading(self.input.clone()),
            Console::Output => port.writing(self.output.clone()),
            Console::Error => port.writing(self.error.clone()),
        }
    }

    /// The port that is current until a program says otherwise.
    pub fn console(&mut self, heap: &mut Heap, which: Console) -> Value {
        if let Some(port) = self.console[which as usize] {
            return port;
        }
        let port = heap.foreign(Box::new(self.on_console(which, true)));
        *self.console[which as usize].insert(heap.keep(port))
    }

    /// A port that reads `bytes`, which for a textual one are UTF-8.
    pub fn reading_memory(&self, bytes: Vec<u8>, is_textual: bool) -> Port {
        Port::new(memory_name(is_textual), is_textual)
            .reading(share(Input::memory(&self.shared, bytes)))
    }

    pub fn writing_memory(&self, is_textual: bool) -> Port {
        let output = share(Output::memory(&self.shared, is_textual));
        Port {
            memory: Some(output.clone()),
            ..Port::new(memory_name(is_textual), is_textual)
        }
        .writing(output)
    }

    /// The buffers of a custom port, which the prelude fills and empties.
    pub fn buffers(&self, name: &str, is_textual: bool, reads: bool, writes: bool) -> Port {
        let mut port = Port::new(name, is_textual);
        if writes {
            let mut output = Output::memory(&self.shared, is_textual);
            output.buffering = Buffering::None;
            let output = share(output);
            port.memory = Some(output.clone());
            port = port.writing(output);
        }
        match reads {
            true => port.reading(share(Input::custom(&self.shared))),
            false => port,
        }
    }

    /// A port on a file: for output if there is a `buffering`, and for input if it `reads`.
    pub fn on_file(
        &mut self,
        name: &str,
        file: File,
        is_textual: bool,
        reads: bool,
        buffering: Option<Buffering>,
    ) -> Port {
        let (mut port, file) = (Port::new(name, is_textual), Rc::new(file));
        if reads {
            port = port.reading(share(Input::file(
                &self.shared,
                file.clone(),
                buffering.is_none(),
            )));
        }
        if let Some(buffering) = buffering {
            // A port that goes both ways has one position, so neither side may run ahead of it.
            let buffering = if reads { Buffering::None } else { buffering };
            let output = share(Output::file(&self.shared, name, file, buffering));
            self.files.retain(|file| file.strong_count() > 0);
            self.files.push(Rc::downgrade(&output));
            port = port.writing(output);
        }
        port
    }
}

fn memory_name(is_textual: bool) -> &'static str {
    if is_textual {
        "a string"
    } else {
        "a bytevector"
    }
}

/// How a failure ends a program that is past handling it.
pub(super) fn halt_for(failure: Failure) -> Halt {
    let message = match failure {
        Failure::Read(error) => reason(&error),
        Failure::Write(what, error) => format!("{what}: {}", reason(&error)),
        Failure::Decoding | Failure::Encoding(_) | Failure::Starved(_) => {
            "cannot use the port".into()
        }
        Failure::Fault(fault) => match *fault.0 {
            Cause::Halt(halt) => return halt,
            Cause::Complaint(complaint) => complaint.message,
            Cause::Raise(_) => "cannot write".into(),
        },
    };
    Halt::Uncaught {
        violation: None,
        message,
        position: Position::NONE,
        chain: Vec::new(),
        object: None,
    }
}
