//! Values as the host sees them: copies, which no collection can disturb.

use std::cell::Cell;

use numtower::Number;

use super::convert::{DEEPEST, from_scheme, into_scheme, too_deep, too_large};
use super::{Converter, Datum, Error, FromScheme, IntoScheme};
use crate::heap::layout::Kind;
use crate::heap::{self, Fault, Slot};
use crate::io;
use crate::machine::Vm;

/// A copy of a Scheme value, owned by the host. `==` compares numbers as `=` does.
///
/// ```
/// use numtower_scheme::{Engine, Value};
///
/// let value = Engine::new()?.eval(r#"(list 1 "two" car)"#)?;
/// let Value::List(elements) = value else { panic!() };
/// assert_eq!(elements[..2], [Value::from(1), Value::from("two")]);
/// assert!(matches!(elements[2], Value::Opaque(_)));
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// What a definition or a procedure that is called for its effect returns.
    Unspecified,
    /// `#t` or `#f`.
    Boolean(bool),
    /// Any number.
    Number(Number),
    /// A character.
    Char(char),
    /// A string.
    String(String),
    /// A symbol, by its name.
    Symbol(String),
    /// A proper list.
    List(Vec<Value>),
    /// A vector.
    Vector(Vec<Value>),
    /// A bytevector.
    Bytevector(Vec<u8>),
    /// The result of returning several values, or none.
    Values(Vec<Value>),
    /// The abbreviated written form of anything else: a procedure, a record, or data that are circular
    /// or nested more than 200 deep. It cannot be given back to an engine, as a [`Handle`](super::Handle) can.
    Opaque(String),
    /// The car and the cdr of a pair. One that starts a proper list comes out as a [`List`](Value::List).
    Pair(Box<Value>, Box<Value>),
    /// SRFI 4's vector of doubles.
    F64Vector(Vec<f64>),
}

impl Value {
    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Copies this value into the engine's heap.
    fn place(&self, vm: &mut Vm) -> Result<heap::Value, Fault> {
        if vm.stack_is_low() {
            return Err(too_deep());
        }
        Ok(match self {
            Value::Unspecified => heap::Value::UNSPECIFIED,
            Value::Boolean(truth) => (*truth).into(),
            Value::Number(number) => vm.heap.number(within_limit(number)?),
            Value::Char(character) => (*character).into(),
            Value::String(text) => vm.heap.text(text)?,
            Value::Symbol(name) => vm.symbol(name),
            Value::Bytevector(bytes) => vm.heap.numeric_vector_of(bytes)?,
            Value::F64Vector(numbers) => vm.heap.numeric_vector_of(numbers)?,
            Value::Pair(car, cdr) => {
                let (car, cdr) = (car.place(vm)?, cdr.place(vm)?);
                vm.heap.cons(car, cdr)
            }
            Value::List(elements) => {
                let elements = Value::place_all(vm, elements)?;
                vm.heap.list(&elements)
            }
            Value::Vector(elements) => {
                let elements = Value::place_all(vm, elements)?;
                vm.heap.vector(elements.len(), elements)?
            }
            Value::Values(values) => {
                let values = Value::place_all(vm, values)?;
                vm.heap.values(&values)
            }
            Value::Opaque(text) => {
                return Err(Fault::assertion(format!(
                    "only the written form of this value left the engine: {text}"
                )));
            }
        })
    }

    fn place_all(vm: &mut Vm, values: &[Value]) -> Result<Vec<heap::Value>, Fault> {
        vm.heap.check_room(values.len(), size_of::<heap::Value>())?;
        values.iter().map(|value| value.place(vm)).collect()
    }
}

into_scheme! {
    [] &Value, |value, converter| {
        if let Value::Number(number) = value {
            return number.into_scheme(converter);
        }
        let placed = converter.vm.on_large_stack(|vm| value.place(vm));
        converter.made(placed)
    };
    [] Value, |value, converter| (&value).into_scheme(converter);
}

from_scheme! {
    [] Value, |datum, converter| {
        if let Some(number) = datum.value().as_number().filter(|it| it.heap_bytes() == 0) {
            return Ok(Value::Number(number.into_owned()));
        }
        let bytes_left = &mut converter.bytes_left;
        let copy = converter.vm.on_large_stack(|vm| Copier { vm, bytes_left }.whole(datum.value()));
        converter.check(copy)
    };
}

/// The host may have computed `number` under a higher size limit than the engine's.
pub(super) fn within_limit(number: &Number) -> Result<Number, Fault> {
    if number.is_exact() && number.to_i64().is_none() {
        let limit = numtower::max_bits();
        for part in [number.real_part(), number.imag_part()] {
            for integer in [part.numerator()?, part.denominator()?] {
                if integer.abs()?.bit_length()?.unsigned_abs() > limit {
                    return Err(numtower::Error::TooLarge(limit).into());
                }
            }
        }
    }
    Ok(number.clone())
}

struct Copier<'a> {
    vm: &'a mut Vm,
    bytes_left: &'a mut usize,
}

enum Obstacle {
    TooDeep,
    TooLarge,
}

impl Copier<'_> {
    fn whole(&mut self, value: heap::Value) -> Result<Value, Fault> {
        match self.part(value, 0) {
            Ok(copy) => Ok(copy),
            Err(Obstacle::TooDeep) => Ok(Value::Opaque(io::abbreviated(self.vm.view(), value))),
            Err(Obstacle::TooLarge) => Err(too_large()),
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Obstacle> {
        *self.bytes_left = self
            .bytes_left
            .checked_sub(bytes)
            .ok_or(Obstacle::TooLarge)?;
        Ok(())
    }

    fn text(&mut self, text: String) -> Result<String, Obstacle> {
        self.spend(text.len()).map(|()| text)
    }

    fn part(&mut self, value: heap::Value, depth: usize) -> Result<Value, Obstacle> {
        let contents = |slots: &'static [Slot]| slots.iter().map(Slot::get);
        Ok(if let Some(number) = value.as_number() {
            self.spend(number.heap_bytes())?;
            Value::Number(number.into_owned())
        } else if value == heap::Value::UNSPECIFIED {
            Value::Unspecified
        } else if value == heap::Value::TRUE || value == heap::Value::FALSE {
            Value::Boolean(value.is_true())
        } else if let Some(character) = value.as_char() {
            Value::Char(character)
        } else if let Some(text) = value.to_text() {
            Value::String(self.text(text)?)
        } else if let Some(symbol) = value.as_symbol() {
            Value::Symbol(self.text(self.vm.symbols.name(symbol).to_string())?)
        } else if let Some(bytes) = value.as_bytevector() {
            self.spend(bytes.len())?;
            Value::Bytevector(bytes.iter().map(Cell::get).collect())
        } else if let Some(numbers) = value.as_numeric_vector().and_then(|it| it.to_vec::<f64>()) {
            self.spend(size_of_val(&numbers[..]))?;
            Value::F64Vector(numbers)
        } else if let Some(length) = value.list_length() {
            Value::List(self.elements(length, value.cars(), depth)?)
        } else if let Some((car, cdr)) = value
            .as_pair()
            .filter(|_| value.cars().nth(DEEPEST).is_none())
        {
            if depth == DEEPEST {
                return Err(Obstacle::TooDeep);
            }
            self.spend(2 * size_of::<Value>())?;
            Value::Pair(
                self.part(car, depth + 1)?.into(),
                self.part(cdr, depth + 1)?.into(),
            )
        } else if let Some(slots) = value.as_vector() {
            Value::Vector(self.elements(slots.len(), contents(slots), depth)?)
        } else if let Some(slots) = value.slots(Kind::Values) {
            Value::Values(self.elements(slots.len(), contents(slots), depth)?)
        } else {
            let written = io::abbreviated(self.vm.view(), value);
            Value::Opaque(self.text(written)?)
        })
    }

    fn elements(
        &mut self,
        count: usize,
        elements: impl Iterator<Item = heap::Value>,
        depth: usize,
    ) -> Result<Vec<Value>, Obstacle> {
        if depth == DEEPEST || self.vm.stack_is_low() {
            return Err(Obstacle::TooDeep);
        }
        self.spend(count * size_of::<Value>())?;
        let mut copies = Vec::new();
        copies
            .try_reserve_exact(count)
            .map_err(|_| Obstacle::TooLarge)?;
        for element in elements {
            copies.push(self.part(element, depth + 1)?);
        }
        Ok(copies)
    }
}

macro_rules! conversions {
    ($($source:ty => $variant:ident,)*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Value {
                Value::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    bool => Boolean,
    char => Char,
    &str => String,
    String => String,
    Number => Number,
    i32 => Number,
    i64 => Number,
    u32 => Number,
    u64 => Number,
    usize => Number,
    f64 => Number,
}

impl From<&Number> for Value {
    fn from(number: &Number) -> Value {
        Value::Number(number.clone())
    }
}

impl From<()> for Value {
    fn from((): ()) -> Value {
        Value::Unspecified
    }
}

/// Makes a SRFI 4 vector.
impl From<&[f64]> for Value {
    fn from(numbers: &[f64]) -> Value {
        Value::F64Vector(numbers.to_vec())
    }
}

/// Makes a pair, so a `Vec` of these makes an association list.
impl<A: Into<Value>, B: Into<Value>> From<(A, B)> for Value {
    fn from((car, cdr): (A, B)) -> Value {
        Value::Pair(Box::new(car.into()), Box::new(cdr.into()))
    }
}

/// Makes a list.
impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Value {
        Value::List(elements.into_iter().map(Into::into).collect())
    }
}
