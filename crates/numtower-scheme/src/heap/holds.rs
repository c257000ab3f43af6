//! The ways for Rust to keep a value across a collection.

use std::cell::Cell;
use std::rc::Rc;

use super::{Arena, Heap, Value, is_young};

/// What a root costs the allocator and the list of them.
pub(super) const ROOT_BYTES: usize = 48;

/// Keeps a value for as long as it or a clone of it lasts, and follows the object if that moves.
#[derive(Clone)]
pub struct Root(pub(super) Rc<Cell<Value>>);

/// A hold that is in force.
#[must_use]
pub struct Hold {
    protected_before: usize,
}

impl Root {
    /// It means something only to the heap that made this.
    #[inline]
    pub fn get(&self) -> Value {
        self.0.get()
    }
}

impl Heap {
    /// Keeps `value` where it is for as long as the heap, and returns it. Its parts may still move.
    pub fn keep(&mut self, value: Value) -> Value {
        self.keep_in(self.permanent, value)
    }

    /// The same, for as long as `arena`.
    pub fn keep_in(&mut self, arena: Arena, value: Value) -> Value {
        if value.is_collectable() {
            arena.hold(self.tenure(value));
        }
        value
    }

    /// The same, for as long as full collections reach it.
    pub fn tenure(&mut self, value: Value) -> Value {
        self.newly_kept.extend(is_young(value).then(|| value.pin()));
        value
    }

    pub fn root(&mut self, value: Value) -> Root {
        let root = Root(Rc::new(Cell::new(value)));
        if value.is_collectable() {
            self.roots.push(root.clone());
            self.charge(ROOT_BYTES);
        }
        root
    }

    /// Until its release, collections move nothing. Holds nest.
    pub fn hold(&mut self) -> Hold {
        self.holds += 1;
        let protected_before = self.protected.len();
        Hold { protected_before }
    }

    /// Keeps `value` until the latest hold is released, if there is one, and returns it.
    #[inline]
    pub fn protect(&mut self, value: Value) -> Value {
        if self.holds > 0 && value.is_collectable() {
            self.protected.push(value);
        }
        value
    }

    pub fn release(&mut self, hold: Hold) {
        self.holds -= 1;
        self.protected.truncate(hold.protected_before);
    }
}
