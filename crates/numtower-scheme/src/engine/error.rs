//! Why an evaluation has no value, in a form that outlives the engine.

use std::fmt;
use std::sync::Arc;

use crate::heap::{CallSite, Cause, Complaint, Fault, Halt, Position, Violation};
use crate::io;
use crate::machine::Vm;

/// Why an evaluation has no value.
///
/// ```
/// use numtower_scheme::{Engine, ErrorKind, Source};
///
/// let error = Engine::new()?.eval(Source::input("rule", "(+ 1\n  (sqr 4))")).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Undefined);
/// assert_eq!(error.location().unwrap().to_string(), "rule:2:4");
/// assert!(error.message().contains("sqrt"));
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error(Arc<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    calls: Vec<Call>,
    /// The engine that it came from, if a host procedure might return it to that.
    engine: Option<u64>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `&assertion`: a procedure was given arguments outside its domain.
    Assertion,
    /// `&implementation-restriction`: a limit was met.
    Restriction,
    /// `&undefined`: a variable has no value.
    Undefined,
    /// `&lexical`: the text is not a sequence of data.
    Lexical,
    /// `&syntax`: the data are not a program.
    Syntax,
    /// Anything else was raised, as by `error` or a failed write.
    Raised,
    /// An [`Interrupter`](super::Interrupter) stopped the work.
    Interrupted,
    /// The program called `exit` with this status, or with 0, wrote to a pipe that had closed.
    Exit(i32),
    /// A [registered](super::Engine::register) closure panicked.
    HostPanic,
    /// The [time limit](super::Builder::time_limit) stopped the work.
    TimedOut,
}

impl ErrorKind {
    /// The condition that stands for it when the object that was raised is not to hand.
    pub(super) fn violation(self) -> Violation {
        use Violation::*;
        let mut violations = [Restriction, Undefined, Lexical, Syntax].into_iter();
        violations
            .find(|&it| kind_of(it) == self)
            .unwrap_or(Assertion)
    }
}

/// A place in a [`Source`](super::Source) or a file that it used. It displays as `name:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    name: String,
    line: usize,
    column: usize,
    source_line: String,
}

/// One of the [calls](Error::calls) that led to an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    procedure: Option<String>,
    location: Location,
    folded: usize,
}

impl Call {
    /// The procedure that made the call, unless it has no name or is the top level.
    pub fn procedure(&self) -> Option<&str> {
        self.procedure.as_deref()
    }

    /// Where the call is.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// How many calls are left out between this and the next, as those of a long recursion are.
    pub fn folded(&self) -> usize {
        self.folded
    }
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The procedure at fault, the cause and the offending values. The wording may change.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it happened, if that was in source text.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The calls in the program's text that had not returned, from the latest back. A procedure that
    /// has made a tail call is not among them.
    ///
    /// ```
    /// use numtower_scheme::{Engine, Source};
    ///
    /// let text = "(define (half x) (+ (/ x 0) 1))\n(display (half 3))";
    /// let error = Engine::new()?.eval(Source::input("rule", text)).unwrap_err();
    /// assert_eq!(error.calls()[0].procedure(), Some("half"));
    /// assert_eq!(error.calls()[1].location().line(), 2);
    /// # Ok::<(), numtower_scheme::Error>(())
    /// ```
    pub fn calls(&self) -> &[Call] {
        &self.0.calls
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Arc::new(Details {
            kind,
            message: message.into(),
            location: None,
            calls: Vec::new(),
            engine: None,
        }))
    }

    pub(super) fn from_fault(vm: &Vm, fault: Fault) -> Error {
        let mut waiting = Vec::new();
        let (kind, message, position) = match *fault.0 {
            Cause::Halt(Halt::Exit(status)) => {
                let message = format!("the program exited with status {status}");
                return Error::new(ErrorKind::Exit(status), message);
            }
            Cause::Halt(Halt::Interrupted) => {
                return Error::new(ErrorKind::Interrupted, "interrupted");
            }
            Cause::Halt(Halt::HostPanic(message, position)) => {
                (ErrorKind::HostPanic, message, position)
            }
            Cause::Halt(Halt::Uncaught {
                violation,
                message,
                position,
                chain,
                ..
            }) => {
                waiting = chain;
                (
                    violation.map_or(ErrorKind::Raised, kind_of),
                    message,
                    position,
                )
            }
            Cause::Complaint(complaint) => (
                kind_of(complaint.violation),
                sentence(vm, &complaint),
                complaint.position,
            ),
            Cause::Raise(object) => (
                ErrorKind::Raised,
                io::abbreviated(vm.view(), object),
                Position::NONE,
            ),
        };
        let call = |(call, folded): (CallSite, usize)| {
            let procedure = call.procedure.map(|name| vm.symbols.name(name).to_string());
            Some(Call {
                procedure,
                location: Location::of(vm, call.position)?,
                folded,
            })
        };
        Error(Arc::new(Details {
            kind,
            message,
            location: Location::of(vm, position),
            calls: waiting.into_iter().filter_map(call).collect(),
            engine: None,
        }))
    }

    /// The reason why an engine could not be made.
    pub(super) fn without_engine(fault: Fault) -> Error {
        match *fault.0 {
            Cause::Complaint(it) => Error::new(kind_of(it.violation), it.message),
            _ => Error::new(ErrorKind::Restriction, "the engine could not start"),
        }
    }

    pub(super) fn of_engine(mut self, engine: u64) -> Error {
        Arc::make_mut(&mut self.0).engine = Some(engine);
        self
    }

    pub(super) fn is_of_engine(&self, engine: u64) -> bool {
        self.0.engine == Some(engine)
    }

    /// Whether one is a clone of the other.
    pub(super) fn is(&self, other: &Error) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) fn unbound(name: &str) -> Fault {
    Fault::new(Violation::Undefined, format!("unbound variable {name}"))
}

fn kind_of(violation: Violation) -> ErrorKind {
    match violation {
        Violation::Assertion => ErrorKind::Assertion,
        Violation::Restriction => ErrorKind::Restriction,
        Violation::Undefined => ErrorKind::Undefined,
        Violation::Lexical => ErrorKind::Lexical,
        Violation::Syntax => ErrorKind::Syntax,
    }
}

/// The message of a complaint that arose outside Scheme code, and so never became a condition.
fn sentence(vm: &Vm, complaint: &Complaint) -> String {
    let irritants = complaint.irritants.iter();
    let irritants: Vec<String> = irritants
        .map(|&it| io::abbreviated(vm.view(), it))
        .collect();
    let who = complaint.who.as_deref().unwrap_or_default();
    let mut parts = vec![who, &complaint.message];
    let irritants = irritants.join(" ");
    parts.push(&irritants);
    parts.retain(|part| !part.is_empty());
    parts.join(": ")
}

/// Writes `name:line:column: message`, or just the message.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl Location {
    fn of(vm: &Vm, position: Position) -> Option<Location> {
        let place = vm.sources.locate(position)?;
        Some(Location {
            name: place.name.to_owned(),
            line: place.line,
            column: place.column,
            source_line: place.text.to_owned(),
        })
    }

    /// The name of the source or file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The line, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counting from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The text of the line, without its ending.
    pub fn source_line(&self) -> &str {
        &self.source_line
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.name, self.line, self.column)
    }
}
