//! The writing side of a port.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Cursor, Seek, SeekFrom, Write};
use std::rc::Rc;

use super::ports::Shared;
use super::{Codec, Failure, Transcoder};
use crate::heap::Fault;

const BLOCK: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Buffering {
    None,
    Line,
    Block,
}

enum Sink {
    /// The buffer is all there is. It may grow to this many bytes.
    Memory(usize),
    File(Rc<File>),
    Stream(Box<dyn Write>),
}

pub struct Output {
    shared: Rc<Shared>,
    name: String,
    sink: Sink,
    buffer: Cursor<Vec<u8>>,
    pub buffering: Buffering,
    /// Flushed before anything is written here, so that the two appear in order.
    tied: Option<Rc<RefCell<Output>>>,
    mid_line: bool,
    /// That of the port in use. Several ports may share the console's streams.
    transcoder: Option<Transcoder>,
    has_byte_order_mark: bool,
}

impl Output {
    fn new(shared: &Rc<Shared>, name: &str, sink: Sink, buffering: Buffering) -> Output {
        let (shared, name, buffer) = (shared.clone(), name.into(), Cursor::default());
        Output {
            shared,
            name,
            sink,
            buffer,
            buffering,
            tied: None,
            mid_line: false,
            transcoder: None,
            has_byte_order_mark: false,
        }
    }

    pub(super) fn memory(shared: &Rc<Shared>, is_textual: bool) -> Output {
        // There must be room for the port and for the string or bytevector made from it.
        let element = if is_textual { size_of::<char>() } else { 1 };
        Output::new(
            shared,
            "memory",
            Sink::Memory(shared.max_heap / (1 + element)),
            Buffering::Block,
        )
    }

    pub(super) fn file(
        shared: &Rc<Shared>,
        name: &str,
        file: Rc<File>,
        buffering: Buffering,
    ) -> Output {
        Output::new(shared, name, Sink::File(file), buffering)
    }

    pub(super) fn stream(
        shared: &Rc<Shared>,
        name: &str,
        stream: Box<dyn Write>,
        buffering: Buffering,
        tied: Option<Rc<RefCell<Output>>>,
    ) -> Output {
        let mut output = Output::new(shared, name, Sink::Stream(stream), buffering);
        output.tied = tied;
        output
    }

    pub(super) fn redirect(&mut self, stream: Box<dyn Write>) {
        self.sink = Sink::Stream(stream);
        self.mid_line = false;
    }

    pub fn is_mid_line(&self) -> bool {
        self.mid_line
    }

    /// Does `work` on behalf of a port with this `transcoder`.
    #[inline]
    pub fn through<T>(
        &mut self,
        transcoder: Option<Transcoder>,
        work: impl FnOnce(&mut Output) -> T,
    ) -> T {
        self.transcoder = transcoder;
        let result = work(self);
        self.transcoder = None;
        result
    }

    #[inline]
    pub fn write_text(&mut self, text: &str) -> Result<(), Failure> {
        match self.transcoder {
            None => self.write(text.as_bytes()),
            Some(transcoder) => self.write_encoded(text, transcoder),
        }
    }

    /// Buffers an ASCII character, if that is all there is to do for a port with no transcoder.
    #[inline(always)]
    pub fn put_plain(&mut self, byte: u8) -> Option<()> {
        let is_at_end = self.buffer.position() as usize == self.contents().len();
        let buffer = self.buffer.get_mut();
        let has_room = buffer.len() < buffer.capacity()
            && match self.sink {
                Sink::Memory(limit) => is_at_end && buffer.len() < limit,
                _ => {
                    buffer.len() + 1 < BLOCK
                        && (self.buffering == Buffering::Block
                            || (self.buffering == Buffering::Line && byte != b'\n'))
                }
            };
        has_room.then(|| buffer.push(byte))?;
        self.mid_line = byte != b'\n';
        if let Sink::Memory(_) = self.sink {
            self.buffer.set_position(self.buffer.position() + 1);
            self.shared.bytes.update(|total| total + 1);
        }
        Some(())
    }

    fn write_encoded(&mut self, text: &str, transcoder: Transcoder) -> Result<(), Failure> {
        let mut bytes = Vec::with_capacity(text.len());
        if transcoder.codec == Codec::Utf16
            && !std::mem::replace(&mut self.has_byte_order_mark, true)
        {
            bytes.extend(0xfeff_u16.to_be_bytes());
        }
        let encoded = transcoder.encode(text, &mut bytes);
        self.write(&bytes)?;
        if self.buffering == Buffering::Line && text.contains('\n') {
            self.flush()?;
        }
        encoded.map_err(Failure::Encoding)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        let Some(&last) = bytes.last() else {
            return Ok(());
        };
        self.mid_line = last != b'\n';
        if let Sink::Memory(limit) = self.sink {
            return Ok(self.store(bytes, limit)?);
        }
        self.buffer.get_mut().extend_from_slice(bytes);
        let is_due = match self.buffering {
            Buffering::None => true,
            Buffering::Line => bytes.contains(&b'\n'),
            Buffering::Block => false,
        };
        if is_due || self.contents().len() >= BLOCK {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn store(&mut self, bytes: &[u8], limit: usize) -> Result<(), Fault> {
        let end = self.buffer.position() as usize + bytes.len();
        let growth = end.saturating_sub(self.contents().len());
        let has_room = end <= limit && self.buffer.get_mut().try_reserve(growth).is_ok();
        if !has_room || self.buffer.write_all(bytes).is_err() {
            return Err(Fault::heap_limit(self.shared.max_heap));
        }
        self.shared.bytes.update(|total| total + growth);
        Ok(())
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.buffer.get_ref().is_empty()
    }

    /// What fails to go out is dropped, so that each failure is reported once.
    pub fn flush(&mut self) -> Result<(), Failure> {
        let mut file;
        let stream: &mut dyn Write = match &mut self.sink {
            Sink::Memory(_) => return Ok(()),
            _ if self.buffer.get_ref().is_empty() => return Ok(()),
            Sink::File(shared) => {
                file = &**shared;
                &mut file
            }
            Sink::Stream(stream) => stream,
        };
        let earlier = self
            .tied
            .as_ref()
            .map_or(Ok(()), |tied| tied.borrow_mut().flush());
        let mut rest = &self.buffer.get_ref()[..];
        let result = self.shared.persist(|| {
            while !rest.is_empty() {
                match stream.write(rest)? {
                    0 => return Err(io::ErrorKind::WriteZero.into()),
                    count => rest = &rest[count..],
                }
            }
            stream.flush()
        });
        self.buffer.get_mut().clear();
        earlier.and(result?.map_err(|error| Failure::writing(&self.name, error)))
    }

    /// All that a port in memory has been given.
    pub fn contents(&self) -> &[u8] {
        self.buffer.get_ref()
    }

    /// Empties a port in memory.
    pub fn reset(&mut self) {
        self.shared
            .bytes
            .update(|total| total - self.contents().len());
        self.buffer = Cursor::default();
    }

    /// Moves the position and returns it, or `None` if that cannot be done.
    pub fn seek(&mut self, target: SeekFrom) -> Result<Option<u64>, Failure> {
        self.flush()?;
        Ok(match (&self.sink, target) {
            (Sink::Memory(_), SeekFrom::Start(place)) if place > self.contents().len() as u64 => {
                None
            }
            (Sink::Memory(_), _) => self.buffer.seek(target).ok(),
            (Sink::File(file), _) => (&**file).seek(target).ok(),
            (Sink::Stream(_), _) => None,
        })
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Sink::Memory(_) = self.sink {
            self.reset();
        } else if let Err(failure) = self.flush() {
            self.shared
                .lost
                .set(self.shared.lost.take().or(Some(failure)));
        }
    }
}
