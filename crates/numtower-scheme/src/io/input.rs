//! The reading side of a port. Text from outside is decoded as source is, but as it arrives.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::rc::Rc;

use super::ports::Shared;
use super::transcoder::{LINE_SEPARATOR, NEXT_LINE};
use super::{Codec, EolStyle, ErrorMode, Failure, Output, Transcoder};
use crate::heap::{Fault, or_unwind};
use crate::read::{Encoding, decode};

const BLOCK: usize = 32 << 10;

enum Source {
    /// The buffer is all there is, and its text is taken as it stands.
    Memory,
    /// The buffer is fed from outside, and must gain this many bytes before it is worth reading again.
    Custom(usize),
    File {
        file: Rc<File>,
        reads_ahead: bool,
    },
    /// The host's stream or else the process's, and the output to flush before waiting for it.
    Console(Option<Box<dyn Read>>, Rc<RefCell<Output>>),
}

pub struct Input {
    shared: Rc<Shared>,
    source: Source,
    buffer: Vec<u8>,
    next: usize,
    /// The source has said that it has no more. A terminal can change its mind.
    at_end: bool,
    /// Unknown until the first character is asked for.
    encoding: Option<Encoding>,
    /// That of the port in use. Several ports may share the console's stream.
    transcoder: Option<Transcoder>,
    /// The character last peeked at, before any change to a line ending, and its length in bytes.
    peeked: (char, usize),
    after_return: bool,
    pub line: usize,
    /// Whether U+FFFD has stood for bytes that were not text.
    pub is_lossy: bool,
    /// Set by `#!fold-case`.
    pub folds_case: bool,
}

impl Input {
    fn new(shared: &Rc<Shared>, source: Source, buffer: Vec<u8>) -> Input {
        Input {
            shared: shared.clone(),
            encoding: matches!(source, Source::Memory | Source::Custom(_))
                .then_some(Encoding::Utf8),
            transcoder: None,
            source,
            buffer,
            next: 0,
            at_end: false,
            peeked: ('\0', 0),
            after_return: false,
            line: 1,
            is_lossy: false,
            folds_case: false,
        }
    }

    pub(super) fn memory(shared: &Rc<Shared>, bytes: Vec<u8>) -> Input {
        shared.bytes.update(|total| total + bytes.len());
        Input::new(shared, Source::Memory, bytes)
    }

    pub(super) fn file(shared: &Rc<Shared>, file: Rc<File>, reads_ahead: bool) -> Input {
        Input::new(shared, Source::File { file, reads_ahead }, Vec::new())
    }

    pub(super) fn console(
        shared: &Rc<Shared>,
        stream: Option<Box<dyn Read>>,
        tied: Rc<RefCell<Output>>,
    ) -> Input {
        Input::new(shared, Source::Console(stream, tied), Vec::new())
    }

    pub(super) fn custom(shared: &Rc<Shared>) -> Input {
        Input::new(shared, Source::Custom(0), Vec::new())
    }

    /// Only UTF-16 has a byte-order mark to look for.
    pub(super) fn start_decoding(&mut self, codec: Codec) {
        self.encoding = (codec != Codec::Utf16).then_some(Encoding::Utf8);
    }

    /// Does `work` on behalf of a port with this `transcoder`. If it starves, it has read nothing.
    #[inline]
    pub fn through<T>(
        &mut self,
        transcoder: Option<Transcoder>,
        work: impl FnOnce(&mut Input) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let before = (self.next, self.line, self.after_return, self.encoding);
        self.transcoder = transcoder;
        let result = work(self);
        self.transcoder = None;
        if let Err(Failure::Starved(count)) = result {
            (self.next, self.line, self.after_return, self.encoding) = before;
            self.source = Source::Custom(count);
        }
        result
    }

    /// Adds to a custom port's buffer, or with no bytes, marks its end. Says whether that is enough.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<bool, Fault> {
        self.buffer.drain(..std::mem::take(&mut self.next));
        if self.buffer.len() + bytes.len() > self.shared.max_heap / 2 {
            return Err(Fault::heap_limit(self.shared.max_heap));
        }
        or_unwind(self.buffer.try_reserve(bytes.len()).ok());
        self.buffer.extend_from_slice(bytes);
        self.at_end = bytes.is_empty();
        Ok(match &mut self.source {
            Source::Custom(wanted) if !self.at_end => {
                *wanted = wanted.saturating_sub(bytes.len());
                *wanted == 0
            }
            _ => true,
        })
    }

    /// What has arrived and has not been read.
    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.next..]
    }

    /// Forgets that, because the source has moved.
    pub fn discard(&mut self) {
        (self.buffer, self.next) = (Vec::new(), 0);
        (self.at_end, self.after_return) = (false, false);
    }

    /// The bytes at hand, which are fewer than `wanted` only at the end.
    pub fn available(&mut self, wanted: usize) -> Result<&[u8], Failure> {
        while self.buffer.len() - self.next < wanted && !self.at_end {
            self.refill()?;
        }
        Ok(&self.buffer[self.next..])
    }

    pub fn consume(&mut self, count: usize) {
        self.next += count;
    }

    fn refill(&mut self) -> Result<(), Failure> {
        self.shared.check_interrupt()?;
        let (mut own_file, mut stdin);
        let (stream, size): (&mut dyn Read, _) = match &mut self.source {
            Source::Memory => {
                self.at_end = true;
                return Ok(());
            }
            Source::Custom(_) => return Err(Failure::Starved(1)),
            Source::File { file, reads_ahead } => {
                own_file = &**file;
                (&mut own_file, if *reads_ahead { BLOCK } else { 1 })
            }
            Source::Console(stream, tied) => {
                tied.borrow_mut().flush()?;
                stdin = io::stdin();
                (
                    stream
                        .as_mut()
                        .map_or(&mut stdin as &mut dyn Read, |stream| stream),
                    BLOCK,
                )
            }
        };
        self.buffer.drain(..std::mem::take(&mut self.next));
        let kept = self.buffer.len();
        self.buffer.resize(kept + size, 0);
        let result = self
            .shared
            .persist(|| stream.read(&mut self.buffer[kept..]));
        self.buffer.truncate(if let Ok(Ok(count)) = result {
            kept + count
        } else {
            kept
        });
        self.at_end = result?.map_err(Failure::Read)? == 0;
        Ok(())
    }

    /// Notes that the program has been told of the end, so that the next read asks the source again.
    pub fn pass_end(&mut self) {
        self.at_end = false;
    }

    /// Whether reading would not wait, as far as can be told.
    pub fn is_ready(&self) -> bool {
        if self.next < self.buffer.len()
            || self.at_end
            || !matches!(self.source, Source::Console(None, _))
        {
            return true;
        }
        let mut request = libc::pollfd {
            fd: libc::STDIN_FILENO,
            events: libc::POLLIN,
            revents: 0,
        };
        // SAFETY: `request` is one valid `pollfd`, as the count says.
        unsafe { libc::poll(&mut request, 1, 0) > 0 }
    }

    /// The bytes at hand, if ASCII among them stands for itself under any transcoder.
    #[inline(always)]
    fn plain(&self) -> &[u8] {
        let is_plain = self.encoding == Some(Encoding::Utf8) && !self.after_return;
        self.buffer
            .get(self.next..)
            .filter(|_| is_plain)
            .unwrap_or_default()
    }

    /// The next character, if it is at hand and needs no decoding. It is read if `advances`.
    #[inline(always)]
    pub fn next_plain(&mut self, advances: bool) -> Option<char> {
        let byte = *self
            .plain()
            .first()
            .filter(|&&byte| byte.is_ascii() && byte != b'\r')?;
        if advances {
            self.next += 1;
            self.line += usize::from(byte == b'\n');
        }
        Some(byte.into())
    }

    /// Reads up to `most` such characters, stopping short of a line ending.
    pub fn plain_run(&mut self, most: usize) -> &str {
        let is_ordinary = |byte: &&u8| byte.is_ascii() && !matches!(byte, b'\r' | b'\n');
        let length = self
            .plain()
            .iter()
            .take(most)
            .take_while(is_ordinary)
            .count();
        self.next += length;
        std::str::from_utf8(&self.buffer[self.next - length..self.next]).unwrap_or_default()
    }

    /// The next character, which stays next until [`Input::advance`].
    #[inline]
    pub fn peek(&mut self) -> Result<Option<char>, Failure> {
        match self.buffer.get(self.next) {
            Some(&byte @ b' '..=b'~') if self.encoding == Some(Encoding::Utf8) => {
                self.peeked = (byte.into(), 1);
                Ok(Some(byte.into()))
            }
            _ => self.peek_slowly(),
        }
    }

    fn peek_slowly(&mut self) -> Result<Option<char>, Failure> {
        let (keeps_endings, has_unicode_endings) = match self.transcoder {
            Some(transcoder) => (transcoder.eol_style == EolStyle::None, true),
            None => (
                matches!(self.source, Source::Memory | Source::Custom(_)),
                false,
            ),
        };
        while let Some(peeked) = self.decode_next()? {
            self.peeked = peeked;
            match peeked.0 {
                other if keeps_endings => return Ok(Some(other)),
                // The line ended at the carriage return, which saved waiting for what came after it.
                '\n' if self.after_return => self.advance(),
                NEXT_LINE if self.after_return && has_unicode_endings => self.advance(),
                NEXT_LINE | LINE_SEPARATOR if has_unicode_endings => return Ok(Some('\n')),
                '\r' => return Ok(Some('\n')),
                other => return Ok(Some(other)),
            }
        }
        Ok(None)
    }

    #[inline]
    pub fn advance(&mut self) {
        let (character, length) = self.peeked;
        self.next += length;
        self.line += usize::from(character == '\r' || (character == '\n' && !self.after_return));
        self.after_return = character == '\r';
    }

    pub fn read_char(&mut self) -> Result<Option<char>, Failure> {
        Ok(self.peek()?.inspect(|_| self.advance()))
    }

    fn detect_encoding(&mut self) -> Result<Encoding, Failure> {
        let may_be_mark = self
            .available(1)?
            .first()
            .is_some_and(|first| !first.is_ascii());
        let is_utf16 = self.transcoder.is_some();
        let wanted = if is_utf16 {
            2
        } else if may_be_mark {
            3
        } else {
            1
        };
        let (encoding, mark) = match Encoding::detect(self.available(wanted)?) {
            (Encoding::Utf8, _) if is_utf16 => (Encoding::Utf16Be, 0),
            detected => detected,
        };
        self.consume(mark);
        Ok(*self.encoding.insert(encoding))
    }

    /// The next character and its length in bytes. Waits for no byte that it does not need.
    fn decode_next(&mut self) -> Result<Option<(char, usize)>, Failure> {
        let encoding = self.encoding.map_or_else(|| self.detect_encoding(), Ok)?;
        while let Some(&first) = self.available(1)?.first() {
            let (character, length) = match (self.transcoder.map(|it| it.codec), encoding) {
                (Some(Codec::Latin1), _) => (Some(first.into()), 1),
                (_, Encoding::Utf8) => self.next_utf8()?,
                (_, Encoding::Utf16Le) => self.next_utf16(u16::from_le_bytes)?,
                (_, Encoding::Utf16Be) => self.next_utf16(u16::from_be_bytes)?,
            };
            match (character, self.transcoder.map(|it| it.error_mode)) {
                (None, Some(ErrorMode::Ignore)) => self.consume(length),
                (None, Some(ErrorMode::Raise)) => {
                    self.consume(length);
                    return Err(Failure::Decoding);
                }
                _ => {
                    self.is_lossy |= character.is_none() && self.transcoder.is_none();
                    return Ok(Some((
                        character.unwrap_or(char::REPLACEMENT_CHARACTER),
                        length,
                    )));
                }
            }
        }
        Ok(None)
    }

    fn next_utf8(&mut self) -> Result<(Option<char>, usize), Failure> {
        let mut length = 1;
        loop {
            let bytes = self.available(length)?;
            let candidate = &bytes[..length.min(bytes.len())];
            match std::str::from_utf8(candidate).map_err(|error| error.error_len()) {
                Ok(text) => return Ok((text.chars().next(), length)),
                Err(None) if candidate.len() == length => length += 1,
                Err(malformed) => {
                    let length = malformed.unwrap_or(candidate.len());
                    let rescued = decode(&candidate[..length]);
                    return Ok((
                        rescued
                            .text
                            .chars()
                            .next()
                            .filter(|_| !rescued.lossy && self.transcoder.is_none()),
                        length,
                    ));
                }
            }
        }
    }

    fn next_utf16(&mut self, unit: fn([u8; 2]) -> u16) -> Result<(Option<char>, usize), Failure> {
        let Some(&first) = self.available(2)?.first_chunk() else {
            return Ok((None, 1));
        };
        let is_leading_surrogate = (0xd800..0xdc00).contains(&unit(first));
        let (units, _) = self
            .available(if is_leading_surrogate { 4 } else { 2 })?
            .as_chunks();
        let character = char::decode_utf16(units.iter().copied().map(unit))
            .next()
            .and_then(Result::ok);
        Ok((character, 2 * character.map_or(1, char::len_utf16)))
    }

    /// The position in bytes, or `None` if the source has none.
    pub fn position(&self) -> Option<u64> {
        match &self.source {
            Source::Memory => Some(self.next as u64),
            Source::File { file, .. } => (&**file)
                .stream_position()
                .ok()?
                .checked_sub((self.buffer.len() - self.next) as u64),
            Source::Console(..) | Source::Custom(_) => None,
        }
    }

    /// Moves to a position, unless that cannot be done.
    pub fn set_position(&mut self, position: u64) -> Option<()> {
        match &self.source {
            Source::Memory if position <= self.buffer.len() as u64 => self.next = position as usize,
            Source::File { file, .. } => {
                (&**file).seek(SeekFrom::Start(position)).ok()?;
                (self.buffer, self.next) = (Vec::new(), 0);
            }
            _ => return None,
        }
        (self.at_end, self.after_return) = (false, false);
        if position == 0 {
            // A byte-order mark must be passed over again.
            self.encoding = self.encoding.filter(|&encoding| encoding == Encoding::Utf8);
        }
        Some(())
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        if let Source::Memory = self.source {
            self.shared.bytes.update(|total| total - self.buffer.len());
        }
    }
}
