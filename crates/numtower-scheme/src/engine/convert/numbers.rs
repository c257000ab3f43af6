//! Numbers, and slices of machine numbers.

use numtower::{Integer, Number, Rational};

use super::{Converter, Datum, Error, FromScheme, IntoScheme, from_scheme, into_scheme};
use crate::engine::value::within_limit;
use crate::heap::{Element, Value};

impl<'a> Converter<'a> {
    fn number<T>(
        &mut self,
        datum: Datum<'a>,
        expected: &str,
        convert: impl FnOnce(&Number) -> Option<T>,
    ) -> Result<T, Error> {
        let number = datum.value().as_number();
        self.spend(number.as_ref().map_or(0, |number| number.heap_bytes()))?;
        (number.and_then(|number| convert(&number))).ok_or_else(|| self.mismatch(datum, expected))
    }

    fn exact<T>(&mut self, datum: Datum<'a>, expected: &str) -> Result<T, Error>
    where
        T: for<'n> TryFrom<&'n Number>,
    {
        self.number(datum, expected, |number| {
            number.is_exact().then(|| T::try_from(number).ok())?
        })
    }
}

into_scheme! {
    [] &Number, |number, converter| {
        let value = within_limit(number).map(|number| converter.vm.heap.number(number));
        converter.made(value)
    };
    [] Number, |number, converter| (&number).into_scheme(converter);
    [] &Integer, |integer, converter| integer.as_number().into_scheme(converter);
    [] Integer, |integer, converter| integer.as_number().into_scheme(converter);
    [] &Rational, |rational, converter| rational.as_number().into_scheme(converter);
    [] Rational, |rational, converter| rational.as_number().into_scheme(converter);
    [] f64, |x, converter| Ok(Datum::new(converter.vm.heap.flonum(x)));
    [] f32, |x, converter| f64::from(x).into_scheme(converter);
    [T: Element] &[T], |elements, converter| {
        let vector = converter.vm.heap.numeric_vector_of(elements);
        converter.made(vector)
    };
    [T: Element] &Vec<T>, |elements, converter| elements[..].into_scheme(converter);
    [T: Element, const N: usize] &[T; N], |elements, converter| elements[..].into_scheme(converter);
}

from_scheme! {
    [] Number, |datum, converter| converter.number(datum, "a number", |it| Some(it.clone()));
    [] Integer, |datum, converter| converter.exact(datum, "an exact integer");
    [] Rational, |datum, converter| converter.exact(datum, "an exact rational");
}

macro_rules! packed {
    () => {
        fn from_packed(datum: Datum<'_>) -> Option<Vec<Self>> {
            datum.value().as_numeric_vector()?.to_vec()
        }
    };
}

macro_rules! integers {
    ($($type:ident $($packed:ident)?,)*) => {$(
        into_scheme! {
            [] $type, |n, converter| match i64::try_from(n).ok().and_then(Value::fixnum) {
                Some(fixnum) => Ok(Datum::new(fixnum)),
                None => Number::from(n).into_scheme(converter),
            };
        }

        impl FromScheme for $type {
            #[inline]
            fn from_scheme<'a>(datum: Datum<'a>, converter: &mut Converter<'a>) -> Result<Self, Error> {
                let expected = concat!("an exact integer in the range of ", stringify!($type));
                match datum.value().as_fixnum().map(Self::try_from) {
                    Some(Ok(n)) => Ok(n),
                    _ => converter.exact(datum, expected),
                }
            }

            $($packed!();)?
        }
    )*};
}

integers! {
    i8 packed, i16 packed, i32 packed, i64 packed, i128, isize,
    u8 packed, u16 packed, u32 packed, u64 packed, u128, usize,
}

macro_rules! reals {
    ($($type:ident)*) => {$(
        impl FromScheme for $type {
            #[inline]
            fn from_scheme<'a>(datum: Datum<'a>, converter: &mut Converter<'a>) -> Result<Self, Error> {
                match datum.value().as_flonum() {
                    Some(x) => Ok(x as $type),
                    None => converter.number(datum, "a real number", |it| it.try_into().ok()),
                }
            }

            packed!();
        }
    )*};
}

reals!(f32 f64);
