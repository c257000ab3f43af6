//! Storage for what code refers to by address: lambdas, graphs, machine code and constants.
//!
//! Each compilation, macro and top-level variable has an arena, in which nothing moves. The collector
//! frees an arena whole, once no closure, frame, ticket or other arena leads to it.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::ptr::NonNull;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::FIXNUM_SHIFT;
use super::{Issuer, Value};

/// About what the allocator and the table spend on an arena and its lists.
const BYTES_PER_ARENA: usize = 128;
/// About what an item that has a destructor holds elsewhere, unless it is charged for.
const BYTES_PER_OWNER: usize = 64;

/// A reference to an item of an [`Arena`]. It compares by identity. Whatever holds one across a
/// collection must be in the same arena, or in one that [uses](Arena::uses) it.
#[repr(transparent)]
pub struct Ref<T>(NonNull<T>);

/// A reference that does not keep its item.
pub struct Weak<T> {
    item: Ref<T>,
    serial: u64,
}

#[repr(C)]
struct Item<T> {
    arena: Arena,
    item: T,
}

#[derive(Default)]
pub struct Contents {
    serial: u64,
    storage: Bump,
    /// The items that have destructors.
    owners: RefCell<Vec<NonNull<dyn Any>>>,
    /// These are pinned.
    pub(super) values: RefCell<Vec<Value>>,
    pub(super) used: RefCell<FxHashSet<Arena>>,
    bytes: Cell<usize>,
    pub(super) is_reached: Cell<bool>,
}

pub type Arena = Ref<Contents>;

/// All the arenas of a heap, by their serial numbers.
#[derive(Default)]
pub struct Arenas {
    live: FxHashMap<u64, Arena>,
    made: u64,
}

impl Arenas {
    pub fn open(&mut self) -> Arena {
        self.made += 1;
        let mut contents = Box::<Contents>::default();
        contents.serial = self.made;
        let arena = Ref(NonNull::from(Box::leak(contents)));
        self.live.insert(self.made, arena);
        arena
    }

    pub fn upgrade<T>(&self, weak: Weak<T>) -> Option<Ref<T>> {
        self.live.contains_key(&weak.serial).then_some(weak.item)
    }

    pub(super) fn by_serial(&self, serial: u64) -> Option<Arena> {
        self.live.get(&serial).copied()
    }

    /// An item of type `T` in the arena that `ticket` is for.
    pub fn item<T: Any>(&self, ticket: Value) -> Option<Ref<T>> {
        const { assert!(std::mem::needs_drop::<T>(), "only such items are listed") };
        let arena = self.by_serial(Issuer::Arena.number(ticket)?)?;
        arena.owners.borrow().iter().find_map(|owner| {
            // SAFETY: the arena is live, and so are its items.
            let whole = unsafe { owner.as_ref() }.downcast_ref::<Item<T>>()?;
            Some(Ref(NonNull::from(&whole.item)))
        })
    }

    /// Frees those that were not reached, readies the others for the next collection, and says how
    /// many bytes they hold.
    ///
    /// # Safety
    /// Nothing may use an arena again that has not been reached.
    pub(super) unsafe fn sweep(&mut self) -> usize {
        self.live.retain(|_, arena| {
            let is_reached = arena.is_reached.take();
            if !is_reached {
                // SAFETY: `open` leaked this box, and it is leaving the table, so this happens once.
                drop(unsafe { Box::from_raw(arena.0.as_ptr()) });
            }
            is_reached
        });
        self.live.values().map(|arena| arena.bytes()).sum()
    }
}

impl Drop for Arenas {
    fn drop(&mut self) {
        // SAFETY: no reference is followed once the engine is being dropped.
        unsafe { self.sweep() };
    }
}

impl Drop for Contents {
    fn drop(&mut self) {
        for item in self.owners.get_mut().drain(..) {
            // SAFETY: the storage is still there and drops nothing itself, and the arena is unreachable.
            unsafe { item.drop_in_place() };
        }
    }
}

impl Arena {
    /// Gives `item` its address. Its destructor must not follow a [`Ref`].
    pub fn add<T: Any>(self, item: T) -> Ref<T> {
        const { assert!(std::mem::offset_of!(Item<T>, item) == size_of::<Arena>()) };
        let whole = NonNull::from(self.storage.alloc(Item { arena: self, item }));
        if std::mem::needs_drop::<T>() {
            self.owners.borrow_mut().push(whole);
            self.charge(BYTES_PER_OWNER);
        }
        // SAFETY: the assertion shows that the item is at this offset.
        Ref(unsafe { whole.byte_add(size_of::<Arena>()) }.cast())
    }

    /// Keeps `other` for as long as this one.
    pub fn uses(self, other: Arena) {
        if other != self {
            self.used.borrow_mut().insert(other);
        }
    }

    pub fn lets_go_of(self, other: Arena) {
        self.used.borrow_mut().remove(&other);
    }

    /// A value that keeps this arena.
    pub fn ticket(self) -> Value {
        Issuer::Arena.ticket(self.serial)
    }

    /// Whether the collection that is under way has found that it is wanted.
    pub fn was_reached(self) -> bool {
        self.is_reached.get()
    }

    pub(super) fn hold(self, value: Value) {
        let mut values = self.values.borrow_mut();
        if values.last() != Some(&value) {
            values.push(value);
            self.charge(size_of::<Value>());
        }
    }

    /// Counts memory that its items hold elsewhere.
    pub fn charge(self, bytes: usize) {
        self.bytes.set(self.bytes.get() + bytes);
    }

    pub fn bytes(self) -> usize {
        size_of::<Contents>() + BYTES_PER_ARENA + self.storage.allocated_bytes() + self.bytes.get()
    }
}

impl<T: InArena> Ref<T> {
    pub fn arena(self) -> Arena {
        // SAFETY: only `Arena::add` makes a reference to such a type, and it puts the arena there.
        unsafe { self.0.cast::<Arena>().sub(1).read() }
    }

    pub fn downgrade(self) -> Weak<T> {
        Weak {
            item: self,
            serial: self.arena().serial,
        }
    }
}

/// The types that are asked for their arena. [`Contents`] is not one.
pub trait InArena {}

impl<T> Ref<T> {
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    /// The address as a value. Being aligned, it passes for a fixnum.
    pub fn handle(self) -> Value {
        Value::count(self.address() >> FIXNUM_SHIFT)
    }

    /// # Safety
    /// `handle` must have come from [`Ref::handle`] on a `Ref<T>` whose arena has not been freed.
    pub unsafe fn from_handle(handle: Value) -> Ref<T> {
        // SAFETY: such an address is not null.
        Ref(unsafe { NonNull::new_unchecked(handle.bits() as *mut T) })
    }
}

impl<T> Deref for Ref<T> {
    type Target = T;
    fn deref(&self) -> &T {
        // SAFETY: whoever holds the reference keeps its arena, which hands out no `&mut`.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Ref<T> {}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> Clone for Weak<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Weak<T> {}

impl<T> PartialEq for Weak<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.item, self.serial) == (other.item, other.serial)
    }
}
