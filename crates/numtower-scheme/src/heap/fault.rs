//! Why a primitive did not return a value.

use std::any::Any;

use super::{OutOfMemory, Value};

/// The kind of condition that a fault raises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Assertion,
    Restriction,
    Undefined,
    Lexical,
    Syntax,
}

impl Violation {
    /// The symbol by which the prelude knows it.
    pub fn name(self) -> &'static str {
        match self {
            Violation::Assertion => "assertion",
            Violation::Restriction => "restriction",
            Violation::Undefined => "undefined",
            Violation::Lexical => "lexical",
            Violation::Syntax => "syntax",
        }
    }
}

/// A place in some source text. The source map knows the file, line and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
#[repr(transparent)]
pub struct Position(pub u32);

impl Position {
    /// The position of the prelude's code, whose errors are reported where the program called it.
    pub const NONE: Position = Position(0);
}

/// The makings of a condition.
#[derive(Debug)]
pub struct Complaint {
    pub violation: Violation,
    /// The name of the primitive that failed, unless set.
    pub who: Option<String>,
    pub message: String,
    pub irritants: Vec<Value>,
    /// The call of the primitive that failed, unless set.
    pub position: Position,
}

/// Why Scheme code stopped and control went back to the host, past any handlers.
#[derive(Debug, PartialEq, Eq)]
pub enum Halt {
    Exit(i32),
    Interrupted,
    /// With its message.
    HostPanic(String, Position),
    /// Nothing handled a raise. The message is complete but for the position.
    Uncaught {
        violation: Option<Violation>,
        message: String,
        position: Position,
        /// The calls that were waiting, latest first, each with how many were folded away after it.
        chain: Vec<(super::CallSite, usize)>,
        /// What was raised, if it got as far as that. It is good until the next collection.
        object: Option<Value>,
    },
}

#[derive(Debug)]
pub enum Cause {
    Complaint(Complaint),
    /// Raises this object, as `raise` does.
    Raise(Value),
    Halt(Halt),
}

/// One word, so that a primitive's result comes back in registers.
#[derive(Debug)]
pub struct Fault(pub Box<Cause>);

impl Fault {
    #[cold]
    pub fn new(violation: Violation, message: impl Into<String>) -> Fault {
        let (message, position) = (message.into(), Position::NONE);
        Fault(Box::new(Cause::Complaint(Complaint {
            violation,
            who: None,
            message,
            irritants: Vec::new(),
            position,
        })))
    }

    pub fn assertion(message: impl Into<String>) -> Fault {
        Fault::new(Violation::Assertion, message)
    }

    pub fn restriction(message: impl Into<String>) -> Fault {
        Fault::new(Violation::Restriction, message)
    }

    /// A fault of numtower's own.
    pub fn internal(detail: impl std::fmt::Display) -> Fault {
        Fault::restriction(format!("internal error, please report it: {detail}"))
    }

    /// The fault for what `catch_unwind` has caught.
    #[cold]
    pub fn from_unwinding(payload: Box<dyn Any + Send>) -> Fault {
        match payload.is::<OutOfMemory>() {
            true => Fault::restriction("out of memory: the system has no more to give"),
            false => Fault::internal(Fault::panic_message(&*payload)),
        }
    }

    pub fn panic_message(payload: &dyn Any) -> &str {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        (formatted.or(payload.downcast_ref::<&str>().copied())).unwrap_or("no message")
    }

    pub fn heap_limit(max_bytes: usize) -> Fault {
        Fault::restriction(format!(
            "out of memory: the heap is limited to {max_bytes} bytes"
        ))
    }

    /// A call with `given` arguments, where each of `accepted` is a least and perhaps a greatest count.
    pub fn arity(accepted: &[(usize, Option<usize>)], given: usize) -> Fault {
        // A clause that only speeds up one case of an open-ended clause adds nothing to the message.
        let is_covered = |least| {
            accepted
                .iter()
                .any(|&(from, to)| to.is_none() && from <= least)
        };
        let distinct = accepted
            .iter()
            .filter(|(least, most)| most.is_none() || !is_covered(*least));
        let counts = distinct.map(|&(least, most)| match most {
            None => format!("at least {least}"),
            Some(most) if most == least => least.to_string(),
            Some(most) => format!("{least} to {most}"),
        });
        let expected = if accepted.is_empty() {
            "no call".into()
        } else {
            counts.collect::<Vec<_>>().join(" or ")
        };
        Fault::assertion(format!(
            "wrong number of arguments: expected {expected}, given {given}"
        ))
    }

    pub fn raise(object: Value) -> Fault {
        Fault(Box::new(Cause::Raise(object)))
    }

    pub fn halt(halt: Halt) -> Fault {
        Fault(Box::new(Cause::Halt(halt)))
    }

    /// The object that it raises, or that was raised and not handled.
    pub fn raised(&self) -> Option<Value> {
        match *self.0 {
            Cause::Raise(object) => Some(object),
            Cause::Halt(Halt::Uncaught { object, .. }) => object,
            _ => None,
        }
    }

    fn amend(mut self, change: impl FnOnce(&mut Complaint)) -> Fault {
        if let Cause::Complaint(complaint) = &mut *self.0 {
            change(complaint);
        }
        self
    }

    /// Adds offending values.
    pub fn with(self, irritants: &[Value]) -> Fault {
        self.amend(|complaint| complaint.irritants.extend(irritants))
    }

    /// Names the procedure or form at fault, unless one is named already. An empty name says that none is.
    pub fn by(self, who: &str) -> Fault {
        self.amend(|complaint| _ = complaint.who.get_or_insert_with(|| who.to_owned()))
    }

    /// Gives the position, unless there is one already.
    pub fn at(self, position: Position) -> Fault {
        self.amend(|complaint| {
            if complaint.position == Position::NONE {
                complaint.position = position;
            }
        })
    }
}
