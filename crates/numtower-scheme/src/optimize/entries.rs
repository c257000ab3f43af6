//! The ways into code, and from one tier to the other.

use std::cell::{Cell, OnceCell};

use smallvec::SmallVec;

use super::{Clause, Function, Point, Profile, Var};
use crate::heap::{Arena, FrameMap, InArena, Ref, Types, Value};

/// What a direct call knows of each argument, and how it would like the result.
#[derive(Clone, PartialEq, Eq)]
pub struct Signature {
    pub arguments: SmallVec<[Types; 6]>,
    /// A flonum or compnum result may come back in floating-point registers if this is its type.
    pub result: Types,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Entry {
    /// Through the closure, with a count and tagged arguments.
    Generic(Ref<Clause>),
    Direct(Ref<Clause>, Signature),
    /// From the interpreter, at the head of a loop or where a continuation returns.
    Midway(Ref<Resumption>),
}

/// Optimised code for one way in.
#[repr(C)]
pub struct Version {
    /// Direct calls go through this field, which must stay first.
    code: Cell<usize>,
    /// What `code` is while there is none.
    idle: Cell<usize>,
    /// Where the present code is.
    compiled: Cell<Option<Arena>>,
    pub entry: Entry,
    /// How often its code has been thrown away, and how often the present code has exited.
    pub generation: Cell<u32>,
    pub exits: Cell<u64>,
    /// Whether the optimiser has given up on it.
    pub has_failed: Cell<bool>,
    /// Whether it has run for long enough to deserve all the inlining there is.
    pub is_hot: Cell<bool>,
    /// The size of its latest plan.
    pub steps: Cell<usize>,
}

/// A point at which the interpreter can take up a function, with the values of `live` at the end of
/// the buffer.
#[repr(C)]
pub struct Resumption {
    /// The interpreter's stub reads this field, which must stay first.
    pub frame_bytes: usize,
    pub function: Ref<Function>,
    pub point: Point,
    pub live: Vec<Var>,
    /// The map of a frame that is waiting here.
    pub map: Ref<FrameMap>,
    pub optimized: OnceCell<Ref<Version>>,
}

/// How the value of a live variable reaches an exit.
#[derive(Clone, Copy)]
pub enum Source {
    Constant(Value),
    /// These take one word of the buffer.
    Word,
    Flonum,
    /// These take two.
    Compnum,
    Wide,
    Fraction,
}

/// Where optimised code goes when it has assumed something false.
pub struct Exit {
    pub to: Ref<Resumption>,
    pub sources: std::rc::Rc<[Source]>,
    pub blame: Blame,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    /// A profile that the interpreter will bring up to date, or an error that it will raise.
    Profile,
    /// The inline code of the operation whose result this is left a case out.
    Operation(Ref<Profile>),
    /// The code has run for long enough to deserve more inlining.
    Heat,
    /// An element-wise loop has done enough to make packing vectors worth a test at every access.
    Sweeps,
    /// A test forced the exit.
    Nothing,
}

impl InArena for Version {}
impl InArena for Resumption {}

impl Entry {
    pub fn function(&self) -> Ref<Function> {
        match self {
            Entry::Generic(clause) | Entry::Direct(clause, _) => clause.function,
            Entry::Midway(start) => start.function,
        }
    }

    pub fn clause(&self) -> Option<Ref<Clause>> {
        match self {
            Entry::Generic(clause) | Entry::Direct(clause, _) => Some(*clause),
            Entry::Midway(_) => None,
        }
    }
}

impl Source {
    pub fn words(self) -> usize {
        match self {
            Source::Constant(_) => 0,
            Source::Word | Source::Flonum => 1,
            Source::Compnum | Source::Wide | Source::Fraction => 2,
        }
    }
}

impl Version {
    pub fn new(entry: Entry) -> Version {
        let (code, idle, compiled, generation, exits, has_failed, is_hot, steps) =
            Default::default();
        Version {
            code,
            idle,
            compiled,
            entry,
            generation,
            exits,
            has_failed,
            is_hot,
            steps,
        }
    }

    pub fn code(&self) -> Option<usize> {
        self.compiled.get().map(|_| self.code.get())
    }

    /// Says where calls go while it has no code.
    pub fn set_idle(&self, idle: usize) {
        self.idle.set(idle);
        self.code.set(idle);
    }
}

impl Ref<Version> {
    pub fn install(self, code: usize, arena: Arena) {
        self.code.set(code);
        self.compiled.set(Some(arena));
        self.arena().uses(arena);
    }

    /// How many compilations of the same code have come before its next one.
    pub fn attempts(self) -> u32 {
        let before = match self.entry {
            Entry::Midway(head) => head
                .function
                .specialization
                .as_ref()
                .map_or(0, |made| made.attempts + 1),
            _ => 0,
        };
        before + self.generation.get()
    }

    /// Frames that are running the code keep it, and nothing new enters it.
    pub fn discard(self) {
        self.compiled
            .take()
            .inspect(|&arena| self.arena().lets_go_of(arena));
        self.code.set(self.idle.get());
        self.generation.set(self.generation.get() + 1);
        self.exits.set(0);
        if let Entry::Generic(clause) = self.entry {
            clause.lambda.entry.set(self.idle.get());
        }
    }
}
