//! Top-level variables, of programs, libraries and the prelude alike.
//!
//! Optimised code may assume that one keeps its value. It then becomes a [`Dependant`], and is told
//! before anything can change that value.

use std::cell::{Cell, RefCell};
use std::rc::Weak;

use super::Vm;
use crate::heap::layout::Kind;
use crate::heap::{Arena, InArena, Ref, Slot, Symbol, Value};

/// A variable that has let down its dependants this often is not assumed to be constant again.
const MOST_DISAPPOINTMENTS: u8 = 3;

pub trait Dependant {
    /// What it assumed is no longer true.
    fn fall(&self);
}

pub struct Global {
    /// What error messages call it.
    pub name: Symbol,
    /// An object of [`Kind::Cell`] that its arena keeps: the value, and then the [home](Global::home).
    pub cell: Value,
    /// Whether some `set!` names it, or it keeps being defined again.
    assigned: Cell<bool>,
    disappointments: Cell<u8>,
    dependants: RefCell<Vec<Weak<dyn Dependant>>>,
}

impl InArena for Global {}

impl Global {
    #[inline]
    fn slots(&self) -> &[Slot] {
        self.cell.slots(Kind::Cell).expect("a global has a cell")
    }

    /// Until it has a value, the environment that can say why not.
    pub fn home(&self) -> Value {
        self.slots()[1].get()
    }

    /// Its value, once it has been defined.
    #[inline]
    pub fn get(&self) -> Option<Value> {
        Some(self.slots()[0].get()).filter(|&value| value != Value::UNDEFINED)
    }

    pub fn is_assigned(&self) -> bool {
        self.assigned.get()
    }

    pub fn add_dependant(&self, dependant: Weak<dyn Dependant>) {
        let mut dependants = self.dependants.borrow_mut();
        if dependants.len() == dependants.capacity() {
            dependants.retain(|earlier| earlier.strong_count() > 0);
            let survivors = dependants.len();
            dependants.reserve(survivors);
        }
        dependants.push(dependant);
    }

    /// Notes that code which assigns it now exists.
    pub fn note_assignment(&self) {
        self.assigned.set(true);
        self.let_down_dependants();
    }

    fn let_down_dependants(&self) {
        let dependants = self.dependants.take();
        dependants
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|dependant| dependant.fall());
        if !dependants.is_empty() {
            self.disappointments.set(self.disappointments.get() + 1);
            self.assigned
                .set(self.is_assigned() || self.disappointments.get() == MOST_DISAPPOINTMENTS);
        }
    }
}

impl Vm {
    /// A variable that has no value yet, and lasts as long as `arena`.
    pub fn new_global(&mut self, name: Symbol, home: Value, arena: Arena) -> Ref<Global> {
        let cell = self
            .heap
            .values_object(Kind::Cell, &[Value::UNDEFINED, home]);
        let (assigned, disappointments, dependants) = Default::default();
        let cell = self.heap.keep_in(arena, cell);
        self.heap.keep_in(arena, name.into());
        arena.add(Global {
            name,
            cell,
            assigned,
            disappointments,
            dependants,
        })
    }

    /// What code depends on if it takes no vector to be packed. It counts as assigned once one may be.
    pub fn unpacked_vectors(&mut self) -> Ref<Global> {
        if let Some(assumption) = self.unpacked_vectors {
            return assumption;
        }
        let name = self.symbols.intern("%unpacked-vectors");
        let assumption = self.new_global(name, Value::FALSE, self.heap.permanent);
        *self.unpacked_vectors.insert(assumption)
    }

    pub fn may_pack_vectors(&self) -> bool {
        self.unpacked_vectors
            .is_some_and(|assumption| assumption.is_assigned())
    }

    /// Gives `global` its first value, or redefines it.
    pub fn define(&mut self, global: Ref<Global>, value: Value) {
        global.let_down_dependants();
        for (slot, value) in global.slots().iter().zip([value, Value::FALSE]) {
            self.heap.store(global.cell, slot, value);
        }
    }
}
