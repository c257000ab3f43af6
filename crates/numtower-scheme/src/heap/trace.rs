//! Finds what is reachable. A young object is copied out of the nursery unless it is pinned or large;
//! any other is marked where it is.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::frames::{Describe, link_to_copy};
use super::layout::{
    BODY_OFFSET, FORWARDED, Form, GRANULE, Header, Kind, TAG_MASK, WORD, object_size,
};
use super::space::{LARGE, Space, YOUNG, mark_of};
use super::{Arena, Arenas, Issuer, Keeper, Lambda, Reached, Ref, Value};
use crate::platform::{Link, SavedFrame};

/// How many slots are looked at before what they lead to is.
const BATCH: usize = 1024;
/// A larger object is cheaper to leave than to copy.
const LARGEST_MOVED: usize = 2048;

pub struct Tracer<'a> {
    space: &'a mut Space,
    describe: Describe<'a>,
    /// The mark of what has been reached. In a minor collection every old object has it already.
    epoch: u8,
    moves: bool,
    is_full: bool,
    /// Where the next survivor goes.
    free: Range<usize>,
    /// Objects that have been reached but whose contents have not.
    pending: Vec<usize>,
    /// The rest of each long vector, put off so that `pending` stays short.
    unscanned: Vec<(*mut Value, usize)>,
    arenas: Vec<Arena>,
    reached: Reached,
    /// Tickets that have been reached but whose entries have not.
    tickets: Vec<(Issuer, u64)>,
    /// What is to be kept if a symbol or ticket is reached, and what has turned out to be.
    conditional: FxHashMap<Value, Vec<Value>>,
    confirmed: Vec<Value>,
    copied_bytes: usize,
}

/// Where the object that was at `address` is now, if it has been copied.
///
/// # Safety
/// An object must have started there when this collection began.
#[inline(always)]
pub unsafe fn forwarded(address: usize) -> Option<usize> {
    // SAFETY: every object has two words.
    let [first, second] = unsafe { *(address as *const [u64; 2]) };
    (first == FORWARDED).then_some(second as usize)
}

impl<'a> Tracer<'a> {
    pub(super) fn new(
        space: &'a mut Space,
        describe: Describe<'a>,
        moves: bool,
        is_full: bool,
    ) -> Tracer<'a> {
        Tracer {
            epoch: space.epoch,
            space,
            describe,
            moves,
            is_full,
            free: 0..0,
            pending: Vec::new(),
            unscanned: Vec::new(),
            arenas: Vec::new(),
            reached: Reached::default(),
            tickets: Vec::new(),
            conditional: FxHashMap::default(),
            confirmed: Vec::new(),
            copied_bytes: 0,
        }
    }

    /// Keeps the value in `slot`, and changes it if the object moves.
    #[inline(always)]
    pub fn visit(&mut self, slot: &mut Value) {
        let Some(address) = slot.address() else {
            if self.is_full && slot.names_an_entry() {
                self.visit_entry(*slot);
            }
            return;
        };
        // SAFETY: only live values are visited, and each object has a mark byte.
        unsafe {
            let mark = *mark_of(address);
            if mark == self.epoch {
                return;
            }
            let moved = match forwarded(address) {
                _ if mark != YOUNG || !self.moves => None,
                None => self.copy(address),
                earlier => earlier,
            };
            if let Some(moved) = moved {
                *slot = Value::from_bits(moved as u64 | slot.bits() & TAG_MASK);
            } else {
                self.mark(address, object_size(address));
            }
        }
    }

    #[inline(never)]
    fn visit_entry(&mut self, name: Value) {
        if self.reached.insert(name) {
            self.tickets.extend(name.as_ticket());
            (self.confirmed).extend(self.conditional.remove(&name).unwrap_or_default());
        }
    }

    /// Keeps a value that cannot move.
    pub fn keep(&mut self, mut value: Value) {
        self.visit(&mut value);
    }

    /// The same, but only if something else leads to the symbol or ticket `key`.
    pub fn keep_if(&mut self, key: Value, value: Value) {
        match self.reached.has(key) {
            true => self.keep(value),
            false => self.conditional.entry(key).or_default().push(value),
        }
    }

    /// Keeps the values of the frame that `link` leads to, and its code.
    ///
    /// # Safety
    /// That frame must be waiting for a call to return.
    pub unsafe fn visit_frame(&mut self, link: Link) {
        if let Some(map) = (self.describe)(link) {
            self.visit_arena(map.arena());
            for &offset in &map.offsets {
                let slot = link.frame_pointer.wrapping_add_signed(offset as isize);
                // SAFETY: the map says that a live value is there.
                self.visit(unsafe { &mut *(slot as *mut Value) });
            }
        }
    }

    /// Only a full collection frees arenas, so only that follows them.
    #[inline]
    pub(super) fn visit_arena(&mut self, arena: Arena) {
        if self.is_full && !arena.is_reached.replace(true) {
            self.arenas.push(arena);
        }
    }

    /// # Safety
    /// A live object of `size` bytes must start at `address`.
    #[inline(always)]
    unsafe fn mark(&mut self, address: usize, size: usize) {
        let (first, granules) = (mark_of(address), size / GRANULE);
        // SAFETY: unless the object is large, each of its granules has a mark byte.
        unsafe {
            *first = self.epoch;
            match granules {
                1 => {}
                // Most objects are this small, and three stores beat a call to fill them.
                2..=4 => [1, granules / 2, granules - 1]
                    .into_iter()
                    .for_each(|at| *first.add(at) = self.epoch),
                _ if size <= LARGE => first.write_bytes(self.epoch, granules),
                _ => {}
            }
        }
        self.pending.push(address);
    }

    /// The address of a new copy of the object, unless it is too large or there is no memory.
    ///
    /// # Safety
    /// A live young object that has not been copied must start at `address`.
    #[inline(always)]
    unsafe fn copy(&mut self, address: usize) -> Option<usize> {
        // SAFETY: the object is whole, and the run that it goes to is free and has room for it.
        unsafe {
            let size = object_size(address);
            let moved = if size <= self.free.end - self.free.start && size <= LARGEST_MOVED {
                self.free.start += size;
                self.free.start - size
            } else {
                self.room_elsewhere(size)?
            };
            let (from, to) = (address as *mut [u64; 2], moved as *mut [u64; 2]);
            (0..size / GRANULE).for_each(|at| to.add(at).write(from.add(at).read_volatile()));
            *from = [FORWARDED, moved as u64];
            self.copied_bytes += size;
            self.mark(moved, size);
            Some(moved)
        }
    }

    #[cold]
    fn room_elsewhere(&mut self, size: usize) -> Option<usize> {
        if size > LARGEST_MOVED {
            return None;
        }
        let run = self.space.take_for_survivor(size)?;
        if run.len() > size {
            self.space
                .free(std::mem::replace(&mut self.free, run.start + size..run.end));
        }
        Some(run.start)
    }

    /// # Safety
    /// There must be `count` live values from `first` on.
    #[inline(always)]
    unsafe fn scan(&mut self, first: *mut Value, count: usize) {
        // SAFETY: each slot is among those.
        unsafe {
            if count > BATCH {
                self.unscanned.push((first.add(BATCH), count - BATCH));
            }
            (0..count.min(BATCH))
                .rev()
                .for_each(|index| self.visit(&mut *first.add(index)));
        }
    }

    fn drain(&mut self) {
        while let Some(address) = self.pending.pop() {
            // SAFETY: `address` is a live object, whose header says what it holds. The first slot
            // of a closure is the handle of its lambda.
            unsafe {
                let Some(header) = Header::at(address) else {
                    let [car, cdr] = &mut *(address as *mut [Value; 2]);
                    self.visit(cdr);
                    self.visit(car);
                    continue;
                };
                let body = (address + BODY_OFFSET) as *mut Value;
                if header.kind.holds_values() && header.form != Form::Packed {
                    if self.is_full && header.kind == Kind::Closure {
                        self.visit_arena(Ref::<Lambda>::from_handle(*body).arena());
                    }
                    let raw_words = if header.form == Form::WithRegisters {
                        size_of::<crate::platform::CalleeSaved>() / WORD
                    } else {
                        0
                    };
                    self.scan(body, header.length as usize - raw_words);
                } else if header.kind == Kind::Frame {
                    self.visit(&mut *(&raw mut (*(address as *mut SavedFrame)).parent).cast());
                    self.visit_frame(link_to_copy(address));
                }
            }
        }
    }

    /// Follows everything that has been visited, and says how many bytes were copied and what was met.
    pub(super) fn finish(
        mut self,
        arenas: &Arenas,
        keepers: &mut [&mut dyn Keeper],
    ) -> (usize, Reached) {
        loop {
            self.drain();
            if let Some((first, count)) = self.unscanned.pop() {
                // SAFETY: this is the rest of a live object.
                unsafe { self.scan(first, count) };
            } else if let Some(arena) = self.arenas.pop() {
                arena
                    .values
                    .borrow_mut()
                    .iter_mut()
                    .for_each(|value| self.visit(value));
                arena
                    .used
                    .borrow()
                    .iter()
                    .for_each(|&used| self.visit_arena(used));
            } else if let Some((issuer, number)) = self.tickets.pop() {
                if issuer != Issuer::Arena {
                    (keepers.iter_mut()).for_each(|it| it.trace_entry(issuer, number, &mut self));
                } else if let Some(arena) = arenas.by_serial(number) {
                    self.visit_arena(arena);
                }
            } else if let Some(value) = self.confirmed.pop() {
                self.keep(value);
            } else {
                self.space.free(self.free);
                return (self.copied_bytes, self.reached);
            }
        }
    }
}
