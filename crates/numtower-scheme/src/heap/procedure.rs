//! What closures point to: the part of a procedure that all its instances share.

use std::any::{Any, TypeId};
use std::cell::{Cell, OnceCell};

use super::layout::Kind;
use super::{Arena, Heap, InArena, Ref, Symbol, Symbols, Value};

#[repr(C)]
pub struct Lambda {
    /// Where a call goes. It must stay the first field.
    pub entry: Cell<usize>,
    pub name: Option<Symbol>,
    /// Its only closure, if it captures nothing that varies.
    pub instance: OnceCell<Value>,
    /// What it does, in the terms of whichever floor made it. Asking the box for its type would
    /// cost each dispatch a call.
    body: OnceCell<(TypeId, Box<dyn Any>)>,
}

impl InArena for Lambda {}

impl Lambda {
    pub fn set_body<T: Any>(&self, body: T) {
        self.body
            .get_or_init(|| (TypeId::of::<T>(), Box::new(body)));
    }

    #[inline]
    pub fn body<T: Any>(&self) -> Option<&T> {
        let (_, body) = self.body.get().filter(|(id, _)| *id == TypeId::of::<T>())?;
        // SAFETY: the box holds a value of the type whose identifier is beside it.
        Some(unsafe { &*std::ptr::from_ref(&**body).cast() })
    }
}

impl Value {
    #[inline]
    pub fn lambda(self) -> Option<Ref<Lambda>> {
        // SAFETY: the first slot of every closure is the handle of its lambda.
        self.slots(Kind::Closure)
            .map(|slots| unsafe { Ref::from_handle(slots[0].get()) })
    }

    /// The name of a procedure, if it has one.
    pub fn procedure_name(self, symbols: &Symbols) -> Option<&str> {
        Some(symbols.name(self.lambda()?.name?))
    }
}

impl Heap {
    pub fn new_lambda(&mut self, arena: Arena, name: Option<Symbol>, entry: usize) -> Ref<Lambda> {
        self.keep_in(arena, name.map_or(Value::FALSE, Value::from));
        arena.add(Lambda {
            entry: Cell::new(entry),
            name,
            instance: OnceCell::new(),
            body: OnceCell::new(),
        })
    }

    /// Makes the only closure of `lambda`, with room for `captures` to be filled in.
    pub fn static_closure(&mut self, lambda: Ref<Lambda>, captures: usize) -> Value {
        let mut slots = vec![Value::FALSE; 1 + captures];
        slots[0] = lambda.handle();
        let closure = self.values_object(Kind::Closure, &slots);
        lambda.instance.get_or_init(|| closure);
        self.keep_in(lambda.arena(), closure)
    }
}
