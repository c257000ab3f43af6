//! Where the values in a frame are, and frames that have moved from the stack to the heap.

use super::arena::InArena;
use super::layout::{Form, GRANULE, Header, Kind, WORD};
use super::{Heap, Position, Ref, Symbol, Value};
use crate::platform::{Continuation, Link, SavedFrame};

/// The live values of a frame that is waiting for one particular call to return. The frame keeps
/// the arena of its map.
pub struct FrameMap {
    /// In bytes from the frame pointer.
    pub offsets: Box<[i32]>,
    /// What a compiled frame is waiting for: one call for each procedure in it, innermost first.
    pub calls: Box<[CallSite]>,
}

/// A place in the program at which a procedure is waiting for a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CallSite {
    pub procedure: Option<Symbol>,
    pub position: Position,
}

impl InArena for FrameMap {}

/// Finds the map of the frame that a link leads to. An abandoned frame has none.
pub type Describe<'a> = &'a dyn Fn(Link) -> Option<Ref<FrameMap>>;

const _: () = assert!(std::mem::offset_of!(SavedFrame, length) == super::layout::LENGTH_OFFSET);

/// The link to the copy of a frame that is in the object at `address`.
///
/// # Safety
/// An object of [`Kind::Frame`] must start there.
pub(super) unsafe fn link_to_copy(address: usize) -> Link {
    // SAFETY: the object has these fields and at least two words, of which the first is its return
    // address and the last is what its frame pointer pointed at.
    unsafe {
        let length = (*(address as *const SavedFrame)).length as usize;
        Link {
            return_address: *((address + size_of::<SavedFrame>()) as *const usize),
            frame_pointer: address + length * WORD,
        }
    }
}

impl Value {
    /// For a saved frame, the link to it and the frame that it returns to.
    pub fn saved_link(self) -> Option<(Link, Value)> {
        // SAFETY: the object is a live frame, whose parent is a value.
        self.as_frame().map(|frame| unsafe {
            (
                link_to_copy(frame as usize),
                Value::from_bits((*frame).parent),
            )
        })
    }

    /// The contents of a continuation, which are good until the next collection.
    #[inline]
    pub fn as_continuation<'a>(self) -> Option<&'a Continuation> {
        let address = self.address()?;
        // SAFETY: every object has a first word, and only a continuation has this one.
        unsafe {
            (*(address as *const u64) == CONTINUATION_HEADER)
                .then(|| &*(address as *const Continuation))
        }
    }

    /// The fields of a saved frame.
    #[inline]
    pub fn as_frame(self) -> Option<*mut SavedFrame> {
        self.address()
            .filter(|_| self.kind() == Some(Kind::Frame))
            .map(|at| at as *mut _)
    }
}

/// That of the closure of a continuation.
pub const CONTINUATION_HEADER: u64 = Header::bits_in_form(
    Kind::Closure,
    Form::WithRegisters,
    size_of::<Continuation>() / WORD - 1,
);

impl Heap {
    /// The closure with these contents.
    ///
    /// # Safety
    /// It must have [`CONTINUATION_HEADER`], the handle of a lambda, and then values up to the registers.
    #[inline]
    pub unsafe fn continuation(&mut self, contents: Continuation) -> Value {
        const { assert!(size_of::<Continuation>().is_multiple_of(GRANULE)) };
        let address = self.allocate(size_of::<Continuation>());
        // SAFETY: the allocation has room for the object, which the caller has made whole.
        unsafe {
            (address as *mut Continuation).write(contents);
            Value::from_bits(address as u64 + Kind::Closure.tag())
        }
    }

    /// A copy of the frame that `link` leads to, which returns to the saved frame `parent`.
    ///
    /// # Safety
    /// `link` must be on the stack, just below a frame that is waiting for a call to return.
    #[inline(always)]
    pub unsafe fn frame(&mut self, link: *const Link, parent: Value) -> (Value, *mut SavedFrame) {
        // SAFETY: the frame lies from the link's return address up to its frame pointer, and the
        // allocation has room for the fields and those words.
        unsafe {
            let start = &raw const (*link).return_address;
            let words = ((*link).frame_pointer - start as usize) / WORD + 1;
            let length = SavedFrame::FIELDS + words;
            let copy = self.allocate(Kind::Frame.size(length)) as *mut SavedFrame;
            *copy.cast() = Header::bits(Kind::Frame, length);
            ((*copy).parent, (*copy).start) = (parent.bits(), start as usize);
            // Frames are aligned to two words, and most are too short to be worth a call of memcpy.
            let (from, to) = (start.cast::<[usize; 2]>(), copy.add(1).cast::<[usize; 2]>());
            (0..words / 2).for_each(|pair| to.add(pair).write(from.add(pair).read_volatile()));
            (Value::from_bits(copy as u64 + Kind::Frame.tag()), copy)
        }
    }
}
