//! The arguments of a call, and several values that are returned together.

use std::any::Any;
use std::rc::Rc;

use numtower::{Integer, Number, Rational};

use super::{Converter, Datum, Error, FromScheme, IntoScheme, Symbol, from_scheme, into_scheme};
use crate::engine::{Handle, Procedure, Value};
use crate::heap::{self, Element};

/// The arguments for a call: a tuple of up to eight values, an array or a `Vec` of any number, or
/// one value that is none of those. So a list or a pair is passed as `(list,)`.
pub trait IntoArguments: Push {}

/// The arguments of a host procedure: a tuple of up to eight values, a `Vec` of any number, or one
/// value that is neither. So one list or pair is taken as `(list,)`.
pub trait FromArguments: Take {}

impl<T: Push> IntoArguments for T {}
impl<T: Take> FromArguments for T {}

pub trait Push {
    /// Adds each to the engine's buffer of arguments.
    fn push(self, converter: &mut Converter<'_>) -> Result<(), Error>;
}

pub trait Take: Sized {
    /// How many there must be, if that is fixed.
    const COUNT: Option<usize>;

    fn take(values: &[heap::Value], converter: &mut Converter<'_>) -> Result<Self, Error>;
}

/// Several values that are returned together, as by `values`, in a tuple or a `Vec`.
///
/// ```
/// use numtower_scheme::{Engine, Values};
///
/// let Values((root, rest)) = Engine::new()?.eval_as::<Values<(u32, u32)>>("(exact-integer-sqrt 17)")?;
/// assert_eq!((root, rest), (4, 1));
/// # Ok::<(), numtower_scheme::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Values<T>(pub T);

into_scheme! {
    [T: IntoArguments] Values<T>, |Values(values), converter| {
        let (earlier, pushed) = (converter.vm.arguments.count, values.push(converter));
        let vm = &mut *converter.vm;
        let values = vm.arguments.pop(vm.arguments.count - earlier);
        pushed.map(|()| Datum::new(vm.heap.values(values)))
    };
}

from_scheme! {
    [T: FromArguments] Values<T>, |datum, converter| {
        let values = datum.value().to_values();
        match T::COUNT.filter(|&count| count != values.len()) {
            Some(count) => Err(converter.error(format!(
                "wrong number of values: expected {count}, given {}",
                values.len()
            ))),
            None => converter.deeper(|converter| T::take(&values, converter)).map(Values),
        }
    };
}

#[inline]
fn push(value: impl IntoScheme, converter: &mut Converter<'_>) -> Result<(), Error> {
    let value = converter.give(value)?;
    converter.vm.arguments.push(value);
    Ok(())
}

/// An argument for each item.
pub struct Each<I>(pub I);

impl<I: IntoIterator<Item: IntoScheme>> Push for Each<I> {
    #[inline]
    fn push(self, converter: &mut Converter<'_>) -> Result<(), Error> {
        self.0.into_iter().try_for_each(|it| push(it, converter))
    }
}

impl<T: IntoScheme> Push for Vec<T> {
    fn push(self, converter: &mut Converter<'_>) -> Result<(), Error> {
        Each(self).push(converter)
    }
}

impl<T: IntoScheme, const N: usize> Push for [T; N] {
    #[inline]
    fn push(self, converter: &mut Converter<'_>) -> Result<(), Error> {
        Each(self).push(converter)
    }
}

impl<T: FromScheme> Take for Vec<T> {
    const COUNT: Option<usize> = None;

    fn take(values: &[heap::Value], converter: &mut Converter<'_>) -> Result<Self, Error> {
        values.iter().map(|&value| converter.take(value)).collect()
    }
}

macro_rules! tuples {
    ($($count:literal: $($type:ident $index:tt)*;)*) => {$(
        #[allow(unused_variables, reason = "there may be no elements")]
        impl<$($type: IntoScheme),*> Push for ($($type,)*) {
            #[inline]
            fn push(self, converter: &mut Converter<'_>) -> Result<(), Error> {
                $(push(self.$index, converter)?;)*
                Ok(())
            }
        }

        #[allow(unused_variables, reason = "there may be no elements")]
        impl<$($type: FromScheme),*> Take for ($($type,)*) {
            const COUNT: Option<usize> = Some($count);

            #[inline]
            fn take(values: &[heap::Value], converter: &mut Converter<'_>) -> Result<Self, Error> {
                Ok(($(converter.take::<$type>(values[$index])?,)*))
            }
        }
    )*};
}

tuples! {
    0: ;
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
}

/// Lets each type stand for a tuple of itself alone.
macro_rules! alone {
    (given $([$($generics:tt)*] $type:ty)*) => {$(
        impl<$($generics)*> Push for $type {
            #[inline]
            fn push(self, converter: &mut Converter<'_>) -> Result<(), Error> {
                push(self, converter)
            }
        }
    )*};
    ($([$($generics:tt)*] $type:ty,)*) => {$(
        alone!(given [$($generics)*] $type);

        impl<$($generics)*> Take for $type {
            const COUNT: Option<usize> = Some(1);

            #[inline]
            fn take(values: &[heap::Value], converter: &mut Converter<'_>) -> Result<Self, Error> {
                converter.take(values[0])
            }
        }
    )*};
}

alone! {
    [] i8, [] i16, [] i32, [] i64, [] i128, [] isize, [] u8, [] u16, [] u32, [] u64, [] u128, [] usize,
    [] f32, [] f64, [] Number, [] Integer, [] Rational, [] bool, [] char, [] String, [] Symbol,
    [] Value, [] Handle, [] Procedure, [T: Any] Rc<T>,
}

alone! {
    given [] &str [] &String [] &Number [] &Integer [] &Rational [] &Symbol [] &Value [] &Handle
    [] &Procedure [T: Element] &[T] [T: Element] &Vec<T>
}
