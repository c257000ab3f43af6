//! Ports as objects: asking about them, making them in memory, closing them, and reaching their streams.

use std::cell::RefCell;
use std::io::SeekFrom;
use std::rc::Rc;

use super::bytevectors::{bytes_of, decoded_string, new_bytevector};
use super::condition_types::simple;
use super::conditions::explained;
use super::custom_ports::{Hook, hook, port_in};
use super::dynamic::bound;
use super::sequences::Place;
use super::table::*;
use super::transcoders::{MAYBE_TRANSCODER, with_transcoder};
use crate::io::{Buffering, Console, Failure, Input, Output, Port, Side, reason};

const fn ports(description: &'static str, test: fn(&Vm, Value) -> bool) -> Domain {
    Domain::new("port", description, Types::OTHER.or(Types::RECORD)).only(test)
}

#[inline(always)]
fn is_port(value: Value, test: impl Fn(&Port) -> bool) -> bool {
    port_in(value).is_some_and(test)
}

pub const PORT: Domain = ports("a port", |_, port| is_port(port, |_| true));
pub const INPUT: Domain = ports("an input port", |_, port| {
    is_port(port, |port| port.input.is_some())
});
pub const OUTPUT: Domain = ports("an output port", |_, port| {
    is_port(port, |port| port.output.is_some())
});
const STRING_OUTPUT: Domain = ports("a string output port", |_, port| {
    is_port(port, |port| port.memory.is_some() && port.is_textual)
});
const BYTEVECTOR_OUTPUT: Domain = ports("a bytevector output port", |_, port| {
    is_port(port, |port| port.memory.is_some() && !port.is_textual)
});

/// A custom textual port may have positions of any kind.
const POSITION: Domain = Domain {
    name: "position",
    ..ANY
};

impl Libraries {
    /// Every library that has the simplest operations on ports.
    pub(super) const ALL_IO: Libraries = Libraries::R5_R7.and(Libraries::RNRS_IO);
    pub(super) const SIMPLE_IO: Libraries = Libraries::R5_R7.and(Libraries::RNRS_IO_SIMPLE);
    pub(super) const FULL_IO: Libraries = Libraries::SCHEME_BASE.and(Libraries::RNRS_IO_PORTS);
}

rows! {
    "port?" FULL_IO (ANY) -> BOOLEAN,
        "Whether obj is a port." |vm, a| Ok(PORT.contains(vm, a[0]).into());
    "input-port?" ALL_IO (ANY) -> BOOLEAN,
        "Whether obj is an input port." |vm, a| Ok(INPUT.contains(vm, a[0]).into());
    "output-port?" ALL_IO (ANY) -> BOOLEAN,
        "Whether obj is an output port." |vm, a| Ok(OUTPUT.contains(vm, a[0]).into());
    "textual-port?" FULL_IO (ANY) -> BOOLEAN,
        "Whether obj is a port for characters." |_, a| Ok(is_port(a[0], |port| port.is_textual).into());
    "binary-port?" FULL_IO (ANY) -> BOOLEAN,
        "Whether obj is a port for bytes." |_, a| Ok(is_port(a[0], |port| !port.is_textual).into());
    "input-port-open?" SCHEME_BASE (PORT) -> BOOLEAN,
        "Whether port can still be read." |_, a| Ok(stream(&port(a[0])?.input).is_some().into());
    "output-port-open?" SCHEME_BASE (PORT) -> BOOLEAN,
        "Whether port can still be written." |_, a| Ok(stream(&port(a[0])?.output).is_some().into());
    #[defers] "close-port" FULL_IO (PORT) -> OTHER,
        "Closes port." |vm, a| close(vm, a[0], true, true);
    #[defers] "close-input-port" SIMPLE_IO (INPUT) -> OTHER,
        "Closes an input port." |vm, a| close(vm, a[0], true, false);
    #[defers] "close-output-port" SIMPLE_IO (OUTPUT) -> OTHER,
        "Flushes and closes an output port." |vm, a| close(vm, a[0], false, true);
    "eof-object" SCHEME_BASE|RNRS_IO () -> OTHER, "The end-of-file object." |_, _| Ok(Value::EOF);
    "eof-object?" ALL_IO (ANY) -> BOOLEAN as Intrinsic::IsOnly(Value::EOF),
        "Whether obj is the end-of-file object." |_, a| Ok((a[0] == Value::EOF).into());

    "open-input-string" SCHEME_BASE (STRING) -> OTHER, "A port that reads string." open_string;
    "open-string-input-port" RNRS_IO_PORTS (STRING) -> OTHER, "A port that reads string." open_string;
    "open-input-bytevector" SCHEME_BASE (BYTEVECTOR) -> OTHER,
        "A port that reads bytevector." open_bytevector;
    "open-bytevector-input-port" RNRS_IO_PORTS (BYTEVECTOR [MAYBE_TRANSCODER]) -> OTHER,
        "A port that reads bytevector: as text, if there is a transcoder." open_bytevector;
    "open-output-string" SCHEME_BASE () -> OTHER,
        "A port that gathers characters for get-output-string."
        |vm, _| Ok(vm.heap.foreign(Box::new(vm.ports.writing_memory(true))));
    "open-output-bytevector" SCHEME_BASE () -> OTHER,
        "A port that gathers bytes for get-output-bytevector."
        |vm, _| Ok(vm.heap.foreign(Box::new(vm.ports.writing_memory(false))));
    "get-output-string" SCHEME_BASE (STRING_OUTPUT) -> STRING,
        "The characters written to port so far." |vm, a| gathered(vm, a[0], false);
    "get-output-bytevector" SCHEME_BASE (BYTEVECTOR_OUTPUT) -> BYTEVECTOR,
        "The bytes written to port so far." |vm, a| gathered(vm, a[0], false);
    "%take-output!" NONE (OUTPUT) -> STRING|BYTEVECTOR,
        "Empties a port in memory, and returns what it held." |vm, a| gathered(vm, a[0], true);

    "%current-port" NONE (INDEX) -> OTHER|RECORD,
        "The current input, output or error port, for 0, 1 or 2, which are their parameters' keys."
        |vm, a| Ok(current(vm, [Console::Input, Console::Output, Console::Error][a[0].size()]));
    "standard-input-port" RNRS_IO_PORTS () -> OTHER,
        "A new binary port on the standard input." |vm, _| standard(vm, Console::Input);
    "standard-output-port" RNRS_IO_PORTS () -> OTHER,
        "A new binary port on the standard output." |vm, _| standard(vm, Console::Output);
    "standard-error-port" RNRS_IO_PORTS () -> OTHER,
        "A new binary port on the standard error." |vm, _| standard(vm, Console::Error);

    "buffer-mode?" RNRS_IO_PORTS (ANY) -> BOOLEAN,
        "Whether obj is none, line or block." |vm, a| Ok(buffering(vm, a[0]).is_some().into());
    "output-port-buffer-mode" RNRS_IO_PORTS (OUTPUT) -> SYMBOL,
        "When port flushes: none, line or block." buffer_mode;
    "port-has-port-position?" RNRS_IO_PORTS (PORT) -> BOOLEAN,
        "Whether port-position works on port." |vm, a| has_position(vm, a[0], Hook::Position);
    "port-has-set-port-position!?" RNRS_IO_PORTS (PORT) -> BOOLEAN,
        "Whether set-port-position! works on port." |vm, a| has_position(vm, a[0], Hook::SetPosition);
    #[defers] "port-position" RNRS_IO_PORTS (PORT) -> FIXNUM,
        "The number of bytes before the position of port, or what a custom port says."
        |vm, a| position_hook(a[0], Hook::Position).unwrap_or_else(|| Ok(Value::count(known_position(vm, a[0])? as usize)));
    #[defers] "set-port-position!" RNRS_IO_PORTS (PORT POSITION) -> OTHER,
        "Moves port to a position that port-position could return." set_position;
}

const BUFFER_MODES: [&str; 3] = ["none", "line", "block"];

pub fn buffering(vm: &Vm, mode: Value) -> Option<Buffering> {
    let place = BUFFER_MODES
        .iter()
        .position(|&name| name == mode.name(vm))?;
    Some([Buffering::None, Buffering::Line, Buffering::Block][place])
}

fn buffer_mode(vm: &mut Vm, a: &[Value]) -> Outcome {
    let output = stream(&port(a[0])?.output).ok_or_else(|| closed(a[0]))?;
    Ok(vm.symbol(BUFFER_MODES[output.borrow().buffering as usize]))
}

pub fn port(value: Value) -> Result<&'static Port, Fault> {
    port_in(value).ok_or_else(|| not(PORT.description, value))
}

pub fn stream<T>(side: &Option<Side<T>>) -> Option<Rc<RefCell<T>>> {
    side.as_ref()?.stream()
}

pub fn is_open(port: &Port) -> bool {
    stream(&port.input).is_some() || stream(&port.output).is_some()
}

pub fn closed(port: Value) -> Fault {
    Fault::assertion("the port is closed").with(&[port])
}

fn current(vm: &mut Vm, which: Console) -> Value {
    bound(vm, Value::count(which as usize)).unwrap_or_else(|| vm.ports.console(&mut vm.heap, which))
}

/// What an operation moves through a port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Characters,
    Bytes,
    Either,
}

/// Does some `work` on one side of a port, and turns its failures into conditions.
fn using<T>(
    vm: &mut Vm,
    value: Value,
    unit: Unit,
    side: impl Fn(&Port) -> &Option<Side<T>>,
    work: impl FnOnce(&mut Vm, &Port, &mut T) -> Result<Value, Failure>,
) -> Outcome {
    let port = port(value)?;
    match unit {
        Unit::Characters if !port.is_textual => return Err(not("a textual port", value)),
        Unit::Bytes if port.is_textual && !port.is_console => {
            return Err(not("a binary port", value));
        }
        _ => {}
    }
    let stream = stream(side(port)).ok_or_else(|| closed(value))?;
    let before = vm.ports.bytes();
    let result = work(vm, port, &mut stream.borrow_mut());
    vm.heap.charge(vm.ports.bytes().saturating_sub(before));
    result.or_else(|failure| fail(vm, value, failure))
}

/// Reads from `port`, or from the current input port.
#[inline]
pub fn reading(
    vm: &mut Vm,
    port: Option<&Value>,
    unit: Unit,
    work: impl FnOnce(&mut Vm, &mut Input) -> Result<Value, Failure>,
) -> Outcome {
    let port = input_or_current(vm, port);
    using(
        vm,
        port,
        unit,
        |port| &port.input,
        |vm, port, input| input.through(port.transcoder, |input| work(vm, input)),
    )
}

#[inline]
pub fn output_or_current(vm: &mut Vm, port: Option<&Value>) -> Value {
    port.copied()
        .unwrap_or_else(|| current(vm, Console::Output))
}

#[inline]
pub fn input_or_current(vm: &mut Vm, port: Option<&Value>) -> Value {
    port.copied().unwrap_or_else(|| current(vm, Console::Input))
}

/// Writes to `port`, or to the current output port.
#[inline]
pub fn writing(
    vm: &mut Vm,
    port: Option<&Value>,
    unit: Unit,
    work: impl FnOnce(&Vm, &mut Output) -> Result<(), Failure>,
) -> Outcome {
    let value = output_or_current(vm, port);
    using(
        vm,
        value,
        unit,
        |port| &port.output,
        |vm, port, output| {
            settle(port);
            output.through(port.transcoder, |output| work(vm, output))?;
            Ok(hook(value, Hook::Drain).unwrap_or(Value::UNSPECIFIED))
        },
    )
}

/// Gives back to a file that is open both ways whatever was only peeked at.
fn settle(port: &Port) {
    if let Some(input) = stream(&port.input) {
        let mut input = input.borrow_mut();
        input
            .position()
            .and_then(|position| input.set_position(position));
    }
}

/// Raises a condition of `kinds` that has no irritants.
pub fn raise_about(vm: &mut Vm, kinds: &[Value], who: Value, message: &str) -> Outcome {
    let message = vm.heap.text(message)?;
    Err(Fault::raise(explained(
        vm,
        kinds,
        who,
        message,
        Value::NULL,
    )?))
}

fn fail(vm: &mut Vm, value: Value, failure: Failure) -> Outcome {
    let (kind, what, error) = match failure {
        Failure::Fault(fault) => return Err(fault),
        Failure::Starved(_) => return hook(value, Hook::Refill).ok_or_else(|| closed(value)),
        Failure::Decoding => {
            let kind = simple(vm, "&i/o-decoding", &[value])?;
            let message = format!("cannot decode the bytes of {}", port(value)?.name);
            return raise_about(vm, &[kind], Value::FALSE, &message);
        }
        Failure::Encoding(character) => {
            let kind = simple(vm, "&i/o-encoding", &[value, character.into()])?;
            let message = format!("Latin-1 has no byte for U+{:04X}", u32::from(character));
            return raise_about(vm, &[kind], Value::FALSE, &message);
        }
        Failure::Read(error) => (
            "&i/o-read",
            format!("cannot read {}", port(value)?.name),
            error,
        ),
        Failure::Write(what, error) => ("&i/o-write", what, error),
    };
    let kinds = [simple(vm, kind, &[])?, simple(vm, "&i/o-port", &[value])?];
    raise_about(
        vm,
        &kinds,
        Value::FALSE,
        &format!("{what}: {}", reason(&error)),
    )
}

fn close(vm: &mut Vm, value: Value, input: bool, output: bool) -> Outcome {
    let port = port(value)?;
    let was_open = is_open(port);
    port.input.as_ref().filter(|_| input).and_then(Side::close);
    let output = port
        .output
        .as_ref()
        .filter(|_| output)
        .and_then(Side::close);
    if let Some(Err(failure)) = output.map(|output| output.borrow_mut().flush()) {
        return fail(vm, value, failure);
    }
    let closer = hook(value, Hook::Close).filter(|_| was_open && !is_open(port));
    Ok(closer.unwrap_or(Value::UNSPECIFIED))
}

fn reading_memory(vm: &mut Vm, bytes: Vec<u8>, is_textual: bool) -> Port {
    vm.heap.charge(bytes.len());
    vm.ports.reading_memory(bytes, is_textual)
}

fn open_string(vm: &mut Vm, a: &[Value]) -> Outcome {
    let port = reading_memory(vm, a[0].text().into_bytes(), true);
    Ok(vm.heap.foreign(Box::new(port)))
}

fn open_bytevector(vm: &mut Vm, a: &[Value]) -> Outcome {
    let port = reading_memory(vm, bytes_of(Place::all(a[0])), false);
    Ok(vm
        .heap
        .foreign(Box::new(with_transcoder(port, a.get(1).copied()))))
}

fn standard(vm: &mut Vm, which: Console) -> Outcome {
    Ok(vm.heap.foreign(Box::new(vm.ports.on_console(which, false))))
}

fn gathered(vm: &mut Vm, value: Value, empties: bool) -> Outcome {
    let port = port(value)?;
    let mut output = port
        .memory
        .as_ref()
        .ok_or_else(|| not("a port in memory", value))?
        .borrow_mut();
    let contents = match port.is_textual {
        true => decoded_string(vm, output.contents())?,
        false => new_bytevector(vm, output.contents())?,
    };
    if empties {
        output.reset();
    }
    Ok(contents)
}

fn seek_output(vm: &mut Vm, value: Value, target: SeekFrom) -> Result<Option<u64>, Fault> {
    let mut position = None;
    writing(vm, Some(&value), Unit::Either, |_, output| {
        output.seek(target).map(|reached| position = reached)
    })?;
    Ok(position)
}

fn position(vm: &mut Vm, value: Value) -> Result<Option<u64>, Fault> {
    match stream(&port(value)?.input) {
        Some(input) => Ok(input.borrow().position()),
        None => seek_output(vm, value, SeekFrom::Current(0)),
    }
}

fn has_position(vm: &mut Vm, value: Value, which: Hook) -> Outcome {
    match hook(value, which) {
        Some(procedure) => Ok(procedure.is_true().into()),
        None => Ok(position(vm, value)?.is_some().into()),
    }
}

/// The procedure that gives or sets the position, if this is a custom port.
fn position_hook(value: Value, which: Hook) -> Option<Outcome> {
    Some(match hook(value, which)? {
        Value::FALSE => Err(not("a port that has a position", value)),
        _ if !is_port(value, is_open) => Err(closed(value)),
        procedure => Ok(procedure),
    })
}

fn known_position(vm: &mut Vm, value: Value) -> Result<u64, Fault> {
    position(vm, value)?.ok_or_else(|| not("a port that has a position", value))
}

fn set_position(vm: &mut Vm, a: &[Value]) -> Outcome {
    if let Some(procedure) = position_hook(a[0], Hook::SetPosition) {
        return procedure;
    }
    known_position(vm, a[0])?;
    let target = require(vm, &COUNT, a[1])?.size() as u64;
    let moved = match stream(&port(a[0])?.input) {
        Some(input) => input.borrow_mut().set_position(target).is_some(),
        None => seek_output(vm, a[0], SeekFrom::Start(target))?.is_some(),
    };
    if moved {
        return Ok(Value::UNSPECIFIED);
    }
    let (kind, who) = (
        simple(vm, "&i/o-invalid-position", &a[1..])?,
        vm.symbol("set-port-position!"),
    );
    raise_about(vm, &[kind], who, "the position is out of range")
}
