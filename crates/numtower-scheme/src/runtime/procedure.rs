//! What closures point to: the part of a procedure that all its instances share.

use std::cell::{Cell, OnceCell, RefCell};

use super::layout::Kind;
use super::{Ref, Symbol, Value, Version, Vm, stubs};
use crate::optimize::Function;
use crate::primitives::{Intrinsic, Primitive};

#[repr(C)]
pub struct Lambda {
    /// Where a call goes. It must stay the first field.
    pub entry: Cell<usize>,
    pub name: Option<Symbol>,
    pub behaviour: Behaviour,
    /// Its only closure, if it captures nothing that varies.
    pub instance: OnceCell<Value>,
}

pub enum Behaviour {
    /// Empty only while the clauses, which may refer to it, are being lowered.
    Compiled(OnceCell<Vec<Ref<Clause>>>),
    Primitive(&'static Primitive),
    Continuation,
}

pub struct Clause {
    pub lambda: Ref<Lambda>,
    pub required: usize,
    pub rest: bool,
    /// Whether its calls record their positions. If not, its callers must record theirs.
    pub has_positions: bool,
    /// Whether it is the prelude's or the host's.
    pub is_built_in: bool,
    /// Its parameters are the closure, the required arguments and any rest list.
    pub function: Ref<Function>,
    /// Counts down as baseline code is entered and loops; below zero the clause is optimised.
    pub patience: Cell<i64>,
    pub baseline: OnceCell<usize>,
    pub versions: RefCell<Vec<Ref<Version>>>,
}

impl Clause {
    pub fn accepts(&self, count: usize) -> bool {
        count == self.required || (self.rest && count > self.required)
    }

    /// Whether calls can go straight to its code, with no clause to choose and no list to make.
    pub fn is_sole_entry(&self) -> bool {
        !self.rest && self.lambda.clauses().len() == 1
    }
}

impl Lambda {
    pub fn new(name: Option<Symbol>, behaviour: Behaviour) -> Lambda {
        let entry = match behaviour {
            Behaviour::Continuation => stubs::throw,
            Behaviour::Primitive(Primitive {
                intrinsic: Some(Intrinsic::Reentry),
                ..
            }) => stubs::capture,
            _ => stubs::dispatch,
        };
        Lambda {
            entry: Cell::new(stubs::address(entry)),
            name,
            behaviour,
            instance: OnceCell::new(),
        }
    }

    pub fn clauses(&self) -> &[Ref<Clause>] {
        match &self.behaviour {
            Behaviour::Compiled(clauses) => clauses.get().map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }

    /// The clause that a call with `count` arguments runs.
    pub fn clause_for(&self, count: usize) -> Option<Ref<Clause>> {
        self.clauses()
            .iter()
            .copied()
            .find(|clause| clause.accepts(count))
    }
}

impl Value {
    pub fn lambda(self) -> Option<Ref<Lambda>> {
        // SAFETY: the first slot of every closure is the handle of its lambda.
        self.slots(Kind::Closure)
            .map(|slots| unsafe { Ref::from_handle(slots[0].get()) })
    }

    /// The name of a procedure, if it has one.
    pub fn procedure_name(self, vm: &Vm) -> Option<String> {
        let name = vm.symbols.name(self.lambda()?.name?);
        Some(crate::primitives::public_name(name).to_owned())
    }
}

impl Vm {
    /// A row of the table as a first-class value: the same one each time.
    pub fn procedure(&mut self, primitive: &'static Primitive) -> Value {
        if let Some(&procedure) = self.primitive_procedures.get(primitive.full_name) {
            return procedure;
        }
        let name = self.symbols.intern(primitive.full_name);
        let lambda = self
            .arena
            .add(Lambda::new(Some(name), Behaviour::Primitive(primitive)));
        let procedure = self.static_closure(lambda, 0);
        self.primitive_procedures
            .insert(primitive.full_name, procedure);
        procedure
    }

    /// Makes the only closure of `lambda`, with room for `captures` to be filled in.
    pub fn static_closure(&mut self, lambda: Ref<Lambda>, captures: usize) -> Value {
        let mut slots = vec![Value::FALSE; 1 + captures];
        slots[0] = lambda.handle();
        let closure = self.heap.values_object(Kind::Closure, &slots);
        lambda.instance.get_or_init(|| closure);
        self.heap.keep(closure)
    }
}
