//! The source map: each byte of every source text has a position of its own. A text lasts while code
//! or a syntax object has a position in it, and its positions are then used again.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Text, decode};
use crate::heap::{Fault, Issuer, Keeper, Position, Reached, Tracer, Value};

/// About what the map and the allocator spend on a source, beside its text.
const BYTES_PER_SOURCE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceId(Position);

pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The file that it came from.
    pub path: Option<PathBuf>,
    pub text: String,
    /// The position of its first byte.
    pub start: Position,
    lossy: bool,
    line_starts: OnceCell<Vec<usize>>,
}

pub struct Location<'a> {
    pub name: &'a str,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// The whole line, without its ending.
    pub text: &'a str,
}

#[derive(Default)]
pub struct Sources {
    by_start: BTreeMap<Position, Rc<Source>>,
    /// Where the latest to be added ends.
    last_given: Position,
    /// Where the one that was last asked for starts and ends.
    last_found: Cell<(Position, Position)>,
    bytes: usize,
}

impl Source {
    fn end(&self) -> Position {
        Position(self.start.0 + self.text.len() as u32)
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_SOURCE + self.name.len() + self.text.len()
    }

    pub fn input(&self) -> Text<'_> {
        Text::ending_at(&self.text, self.end(), self.lossy)
    }

    fn locate(&self, offset: usize) -> Option<Location<'_>> {
        let starts = self.line_starts.get_or_init(|| {
            let after_endings = self.text.match_indices('\n').map(|(index, _)| index + 1);
            std::iter::once(0).chain(after_endings).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let start = starts[line - 1];
        Some(Location {
            name: &self.name,
            line,
            column: self.text.get(start..offset)?.chars().count() + 1,
            text: self.text[start..].lines().next().unwrap_or(""),
        })
    }
}

impl Sources {
    /// Decodes `bytes` and gives them positions. Libraries and included files are looked for
    /// beside `path`.
    pub fn add(
        &mut self,
        name: &str,
        path: Option<&Path>,
        bytes: &[u8],
    ) -> Result<SourceId, Fault> {
        let decoded = decode(bytes);
        let room = |after| self.room(after, decoded.text.len());
        let start = room(self.last_given).or_else(|| room(Position::NONE));
        let start = start
            .ok_or_else(|| Fault::restriction("an engine can hold at most 4 GiB of source text"))?;
        let source = Source {
            name: name.to_owned(),
            path: path.map(Path::to_owned),
            text: decoded.text,
            start,
            lossy: decoded.lossy,
            line_starts: OnceCell::new(),
        };
        (self.last_given, self.bytes) = (source.end(), self.bytes + source.bytes());
        self.by_start.insert(start, Rc::new(source));
        Ok(SourceId(start))
    }

    /// The first place for `length` bytes past `after`, which is inside no source.
    fn room(&self, after: Position, length: usize) -> Option<Position> {
        let mut start = after.0.checked_add(1)?;
        for (_, later) in self.by_start.range(Position(start)..) {
            if start as usize + length < later.start.0 as usize {
                break;
            }
            start = later.end().0.checked_add(1)?;
        }
        u32::try_from(start as usize + length).ok()?;
        Some(Position(start))
    }

    /// Whether no other source came from the same file.
    pub fn is_first_reading(&self, source: &Source) -> bool {
        let is_twin = |other: &Rc<Source>| other.path == source.path && other.start != source.start;
        source.path.is_none() || !self.by_start.values().any(is_twin)
    }

    /// Nothing may collect between adding it and keeping its [ticket](Sources::ticket).
    pub fn get(&self, id: SourceId) -> Rc<Source> {
        self.by_start[&id.0].clone()
    }

    pub fn containing(&self, position: Position) -> Option<&Source> {
        let (_, source) = self.by_start.range(..=position).next_back()?;
        (position <= source.end()).then_some(source)
    }

    /// A value that keeps the source of `position`, and is the same for all its positions.
    #[inline]
    pub fn ticket(&self, position: Position) -> Value {
        let (start, end) = self.last_found.get();
        if position == Position::NONE {
            Value::FALSE
        } else if (start..=end).contains(&position) {
            start.ticket()
        } else {
            self.containing(position).map_or(Value::FALSE, |source| {
                self.last_found.set((source.start, source.end()));
                source.start.ticket()
            })
        }
    }

    pub fn locate(&self, position: Position) -> Option<Location<'_>> {
        let source = self.containing(position)?;
        source.locate((position.0 - source.start.0) as usize)
    }
}

impl Keeper for Sources {
    fn trace_entry(&mut self, issuer: Issuer, number: u64, tracer: &mut Tracer) {
        if issuer == Issuer::Source {
            tracer.keep(self.ticket(Position(number as u32)));
        }
    }

    fn sweep(&mut self, reached: &Reached) {
        let all = std::mem::take(&mut self.by_start).into_iter();
        self.by_start = all.filter(|(at, _)| reached.has(at.ticket())).collect();
        self.bytes = self.by_start.values().map(|source| source.bytes()).sum();
        self.last_found.take();
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_used_again_once_they_run_out() {
        let mut sources = Sources::default();
        let mut add = |after: u32, name: &str| {
            sources.last_given = Position(after);
            sources.add(name, None, b"four").unwrap().0.0
        };
        assert_eq!([add(0, "a"), add(7, "b"), add(20, "c")], [1, 8, 21]);
        assert_eq!(add(u32::MAX - 5, "d"), u32::MAX - 4);
        assert_eq!([add(u32::MAX, "e"), add(17, "f")], [13, 26]);
        let name = |at| Some(sources.locate(Position(at))?.name);
        assert_eq!([5, 6, 17].map(name), [Some("a"), None, Some("e")]);
    }
}
