//! Reading from ports.

use numtower::Grammar;

use super::bytevectors::new_bytevector;
use super::condition_types::simple;
use super::conditions::explained;
use super::ports::{INPUT, Unit, input_or_current, port, reading};
use super::sequences::{BytePlace, CharPlace, counted_part, part};
use super::table::*;
use crate::heap::{Cause, Violation, or_unwind};
use crate::io::{Failure, Input};
use crate::read::{self, Dialect};

type PortArgument<'a> = Option<&'a Value>;

rows! {
    #[defers] "default:read" NUMTOWER ([INPUT]) -> ANY,
        "The next datum, with numbers in the draft's grammar, or the end-of-file object."
        |vm, a| datum(vm, a.first(), Grammar::Draft, "read");
    #[defers] "r6rs:read" RNRS_IO_SIMPLE ([INPUT]) -> ANY,
        "The next datum, or the end-of-file object." |vm, a| datum(vm, a.first(), Grammar::R6rs, "read");
    #[defers] "r7rs:read" SCHEME_READ|SCHEME_R5RS ([INPUT]) -> ANY,
        "The next datum, or the end-of-file object." |vm, a| datum(vm, a.first(), Grammar::R7rs, "read");
    #[defers] "get-datum" RNRS_IO_PORTS (INPUT) -> ANY,
        "The next datum, or the end-of-file object."
        |vm, a| datum(vm, a.first(), Grammar::R6rs, "get-datum");

    #[defers] "read-char" SIMPLE_IO ([INPUT]) -> CHAR|OTHER, "The next character, or the end-of-file object." next_char;
    #[defers] "get-char" RNRS_IO_PORTS (INPUT) -> CHAR|OTHER, "The next character, or the end-of-file object." next_char;
    #[defers] "peek-char" SIMPLE_IO ([INPUT]) -> CHAR|OTHER, "What read-char would return next." peek_char;
    #[defers] "lookahead-char" RNRS_IO_PORTS (INPUT) -> CHAR|OTHER, "What get-char would return next." peek_char;
    "char-ready?" R5_R7 ([INPUT]) -> BOOLEAN,
        "Whether read-char would return at once."
        |vm, a| reading(vm, a.first(), Unit::Characters, |_, input| Ok(input.is_ready().into()));
    #[defers] "read-line" SCHEME_BASE ([INPUT]) -> STRING|OTHER,
        "The next line without its ending, or the end-of-file object."
        |vm, a| line(vm, a.first(), &['\n', '\r']);
    #[defers] "get-line" RNRS_IO_PORTS (INPUT) -> STRING|OTHER,
        "The next line without its line feed, or the end-of-file object."
        |vm, a| line(vm, a.first(), &['\n']);
    #[defers] "read-string" SCHEME_BASE (COUNT [INPUT]) -> STRING|OTHER,
        "The next k characters, or as many as are left, or the end-of-file object."
        |vm, a| string(vm, a.get(1), a[0].size());
    #[defers] "get-string-n" RNRS_IO_PORTS (INPUT COUNT) -> STRING|OTHER,
        "The next k characters, or as many as are left, or the end-of-file object."
        |vm, a| string(vm, a.first(), a[1].size());
    #[defers] "get-string-all" RNRS_IO_PORTS (INPUT) -> STRING|OTHER,
        "All the characters that are left, or the end-of-file object."
        |vm, a| string(vm, a.first(), usize::MAX);
    #[defers] "get-string-n!" RNRS_IO_PORTS (INPUT STRING START COUNT) -> FIXNUM|OTHER,
        "Reads up to k characters into string. Returns how many, or the end-of-file object."
        |vm, a| into_string(vm, a.first(), counted_part(a[1], &a[2..])?);

    #[defers] "read-u8" SCHEME_BASE ([INPUT]) -> FIXNUM|OTHER, "The next byte, or the end-of-file object." next_byte;
    #[defers] "get-u8" RNRS_IO_PORTS (INPUT) -> FIXNUM|OTHER, "The next byte, or the end-of-file object." next_byte;
    #[defers] "peek-u8" SCHEME_BASE ([INPUT]) -> FIXNUM|OTHER, "What read-u8 would return next." peek_byte;
    #[defers] "lookahead-u8" RNRS_IO_PORTS (INPUT) -> FIXNUM|OTHER, "What get-u8 would return next." peek_byte;
    "u8-ready?" SCHEME_BASE ([INPUT]) -> BOOLEAN,
        "Whether read-u8 would return at once."
        |vm, a| reading(vm, a.first(), Unit::Bytes, |_, input| Ok(input.is_ready().into()));
    #[defers] "read-bytevector" SCHEME_BASE (COUNT [INPUT]) -> BYTEVECTOR|OTHER,
        "The next k bytes, or as many as are left, or the end-of-file object."
        |vm, a| bytevector(vm, a.get(1), a[0].size());
    #[defers] "get-bytevector-n" RNRS_IO_PORTS (INPUT COUNT) -> BYTEVECTOR|OTHER,
        "The next k bytes, or as many as are left, or the end-of-file object."
        |vm, a| bytevector(vm, a.first(), a[1].size());
    #[defers] "get-bytevector-all" RNRS_IO_PORTS (INPUT) -> BYTEVECTOR|OTHER,
        "All the bytes that are left, or the end-of-file object."
        |vm, a| bytevector(vm, a.first(), usize::MAX);
    #[defers] "get-bytevector-some" RNRS_IO_PORTS (INPUT) -> BYTEVECTOR|OTHER,
        "The bytes that have arrived, at least one, or the end-of-file object." some_bytes;
    #[defers] "read-bytevector!" SCHEME_BASE (BYTEVECTOR [INPUT START END]) -> FIXNUM|OTHER,
        "Fills bytevector from start to end. Returns how many bytes, or the end-of-file object."
        |vm, a| into_bytevector(vm, a.get(1), part(a[0], a.get(2..).unwrap_or_default())?);
    #[defers] "get-bytevector-n!" RNRS_IO_PORTS (INPUT BYTEVECTOR START COUNT) -> FIXNUM|OTHER,
        "Reads up to k bytes into bytevector. Returns how many, or the end-of-file object."
        |vm, a| into_bytevector(vm, a.first(), counted_part(a[1], &a[2..])?);

    #[defers] "port-eof?" RNRS_IO_PORTS (INPUT) -> BOOLEAN,
        "Whether there is nothing left to read." at_end;
}

/// Reads from a port with `work`, which gives `None` at the end.
fn taking(
    vm: &mut Vm,
    port: PortArgument,
    unit: Unit,
    work: impl FnOnce(&mut Vm, &mut Input) -> Result<Option<Value>, Failure>,
) -> Outcome {
    reading(vm, port, unit, |vm, input| {
        Ok(work(vm, input)?.unwrap_or_else(|| {
            input.pass_end();
            Value::EOF
        }))
    })
}

fn next_char(vm: &mut Vm, a: &[Value]) -> Outcome {
    taking(vm, a.first(), Unit::Characters, |_, input| {
        Ok(input.read_char()?.map(Value::from))
    })
}

fn peek_char(vm: &mut Vm, a: &[Value]) -> Outcome {
    reading(vm, a.first(), Unit::Characters, |_, input| {
        Ok(input.peek()?.map_or(Value::EOF, Value::from))
    })
}

fn first_byte(input: &mut Input) -> Result<Option<Value>, Failure> {
    Ok(input
        .available(1)?
        .first()
        .map(|&byte| Value::count(byte.into())))
}

fn next_byte(vm: &mut Vm, a: &[Value]) -> Outcome {
    taking(vm, a.first(), Unit::Bytes, |_, input| {
        Ok(first_byte(input)?.inspect(|_| input.consume(1)))
    })
}

fn peek_byte(vm: &mut Vm, a: &[Value]) -> Outcome {
    reading(vm, a.first(), Unit::Bytes, |_, input| {
        Ok(first_byte(input)?.unwrap_or(Value::EOF))
    })
}

fn at_end(vm: &mut Vm, a: &[Value]) -> Outcome {
    let is_textual = port(a[0])?.is_textual;
    reading(vm, a.first(), Unit::Either, |_, input| {
        Ok(if is_textual {
            input.peek()?.is_none()
        } else {
            first_byte(input)?.is_none()
        }
        .into())
    })
}

/// Up to `most` characters, and which of `endings` stopped them, if any.
fn text(
    vm: &Vm,
    input: &mut Input,
    most: usize,
    endings: &[char],
) -> Result<(String, Option<char>), Failure> {
    const LONGEST_RUN: usize = 4096;
    let (mut text, mut count) = (String::new(), 0);
    loop {
        let run = input.plain_run((most - count).min(LONGEST_RUN));
        count += run.len();
        vm.heap.check_room(count, size_of::<char>())?;
        or_unwind(text.try_reserve(run.len() + char::MAX_LEN_UTF8).ok());
        text.push_str(run);
        if count == most {
            return Ok((text, None));
        }
        let lacking = if endings.is_empty() { most - count } else { 1 };
        match input
            .read_char()
            .map_err(|failure| failure.short_of(lacking))?
        {
            Some(character) if !endings.contains(&character) => text.push(character),
            ending => return Ok((text, ending)),
        }
        count += 1;
    }
}

fn line(vm: &mut Vm, port: PortArgument, endings: &[char]) -> Outcome {
    taking(vm, port, Unit::Characters, |vm, input| {
        let (line, ending) = text(vm, input, usize::MAX, endings)?;
        if ending == Some('\r') && input.peek()? == Some('\n') {
            input.advance();
        }
        Ok((ending.is_some() || !line.is_empty())
            .then(|| vm.heap.text(&line))
            .transpose()?)
    })
}

fn string(vm: &mut Vm, port: PortArgument, most: usize) -> Outcome {
    taking(vm, port, Unit::Characters, |vm, input| {
        let (text, _) = text(vm, input, most, &[])?;
        Ok((most == 0 || !text.is_empty())
            .then(|| vm.heap.text(&text))
            .transpose()?)
    })
}

/// Stores what was read, and says how much that was unless it was the end.
fn deposit<T: Copy>(
    places: &[std::cell::Cell<T>],
    elements: impl Iterator<Item = T>,
) -> Option<Value> {
    let count = places
        .iter()
        .zip(elements)
        .fold(0, |count, (place, element)| {
            place.set(element);
            count + 1
        });
    (count > 0 || places.is_empty()).then_some(Value::count(count))
}

fn into_string(vm: &mut Vm, port: PortArgument, places: &[CharPlace]) -> Outcome {
    taking(vm, port, Unit::Characters, |vm, input| {
        Ok(deposit(
            places,
            text(vm, input, places.len(), &[])?.0.chars(),
        ))
    })
}

fn bytes(vm: &Vm, input: &mut Input, most: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    while bytes.len() < most {
        let available = input
            .available(1)
            .map_err(|failure| failure.short_of(most - bytes.len()))?;
        let count = available.len().min(most - bytes.len());
        if count == 0 {
            break;
        }
        // The bytes are held twice while they are copied to the heap.
        vm.heap.check_room(bytes.len() + count, 2)?;
        or_unwind(bytes.try_reserve(count).ok());
        bytes.extend_from_slice(&available[..count]);
        input.consume(count);
    }
    Ok(bytes)
}

fn bytevector(vm: &mut Vm, port: PortArgument, most: usize) -> Outcome {
    taking(vm, port, Unit::Bytes, |vm, input| {
        let bytes = bytes(vm, input, most)?;
        Ok((most == 0 || !bytes.is_empty())
            .then(|| new_bytevector(vm, &bytes))
            .transpose()?)
    })
}

fn some_bytes(vm: &mut Vm, a: &[Value]) -> Outcome {
    taking(vm, a.first(), Unit::Bytes, |vm, input| {
        let arrived = input.available(1)?.len();
        let bytes = bytes(vm, input, arrived)?;
        Ok((arrived > 0)
            .then(|| new_bytevector(vm, &bytes))
            .transpose()?)
    })
}

fn into_bytevector(vm: &mut Vm, port: PortArgument, places: &[BytePlace]) -> Outcome {
    taking(vm, port, Unit::Bytes, |vm, input| {
        Ok(deposit(places, bytes(vm, input, places.len())?.into_iter()))
    })
}

/// A port as the reader sees it. The reader knows only faults, so a failure is kept to one side.
struct Characters<'a> {
    input: &'a mut Input,
    failure: Option<Failure>,
}

impl read::Input for Characters<'_> {
    #[inline]
    fn peek(&mut self) -> Result<Option<char>, Fault> {
        self.input.peek().map_err(|failure| {
            self.failure = Some(failure);
            Fault::assertion("cannot read the port")
        })
    }

    #[inline]
    fn advance(&mut self) {
        self.input.advance();
    }

    fn is_lossy(&self) -> bool {
        self.input.is_lossy
    }
}

fn datum(vm: &mut Vm, port: PortArgument, grammar: Grammar, who: &str) -> Outcome {
    let port = input_or_current(vm, port);
    taking(vm, Some(&port), Unit::Characters, |vm, input| {
        let mut dialect = Dialect {
            fold_case: input.folds_case,
            grammar,
        };
        let mut characters = Characters {
            input,
            failure: None,
        };
        let result = read::read_datum(vm.store(), &mut characters, &mut dialect);
        if let Some(failure) = characters.failure {
            return Err(failure);
        }
        input.folds_case = dialect.fold_case;
        Ok(result.or_else(|fault| Err(located(vm, fault, port, input.line, who)?))?)
    })
}

/// Makes a lexical fault say where in which port it was found.
fn located(
    vm: &mut Vm,
    fault: Fault,
    source: Value,
    line: usize,
    who: &str,
) -> Result<Fault, Fault> {
    let complaint = match &*fault.0 {
        Cause::Complaint(complaint) if complaint.violation == Violation::Lexical => complaint,
        _ => return Ok(fault),
    };
    let message = vm.heap.text(&format!(
        "line {line} of {}: {}",
        port(source)?.name,
        complaint.message
    ))?;
    let kinds = [
        simple(vm, "&lexical", &[])?,
        simple(vm, "&i/o-read", &[])?,
        simple(vm, "&i/o-port", &[source])?,
    ];
    let (who, irritants) = (vm.symbol(who), vm.heap.list(&complaint.irritants));
    Ok(Fault::raise(explained(
        vm, &kinds, who, message, irritants,
    )?))
}
