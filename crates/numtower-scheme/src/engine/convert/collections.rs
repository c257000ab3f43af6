//! Pairs, sequences and maps.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use super::{Converter, Datum, Error, FromScheme, IntoScheme, from_scheme, into_scheme, too_large};
use crate::heap::{Slot, Value};

impl<'a> Converter<'a> {
    fn list(
        &mut self,
        elements: impl ExactSizeIterator<Item = impl IntoScheme>,
    ) -> Result<Datum<'a>, Error> {
        let room = self
            .vm
            .heap
            .check_room(elements.len(), 2 * size_of::<Value>());
        self.check(room)?;
        let values = elements.map(|element| self.give(element));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        Ok(Datum::new(self.vm.heap.list(&values)))
    }

    /// Converts what `next` gives for each index below `count`.
    fn elements<T: FromScheme>(
        &mut self,
        count: usize,
        mut next: impl FnMut(&mut Self, usize) -> Value,
    ) -> Result<Vec<T>, Error> {
        self.spend(count.saturating_mul(size_of::<T>().max(1)))?;
        let mut elements = Vec::new();
        self.check(elements.try_reserve_exact(count).map_err(|_| too_large()))?;
        self.deeper(|this| {
            for index in 0..count {
                let value = next(this, index);
                elements.push(this.take(value)?);
            }
            Ok(elements)
        })
    }

    fn sequence<T: FromScheme>(&mut self, datum: Datum<'a>) -> Result<Vec<T>, Error> {
        let value = datum.value();
        if let Some(elements) = T::from_packed(datum) {
            self.spend(size_of_val(&elements[..])).map(|()| elements)
        } else if let Some(numbers) = value.as_numeric_vector() {
            self.elements(numbers.length(), |this, at| {
                this.vm.heap.number(numbers.get(at))
            })
        } else if let Some(slots) = value.as_vector() {
            self.elements(slots.len(), |_, at| Slot::get(&slots[at]))
        } else if let Some(length) = value.list_length() {
            let mut cars = value.cars();
            self.elements(length, |_, _| cars.next().unwrap_or(Value::NULL))
        } else {
            Err(self.mismatch(datum, "a list or a vector"))
        }
    }

    /// The pairs are taken from the last back, so that the first with each key stays in a map.
    fn map<K: FromScheme, V: FromScheme, M: FromIterator<(K, V)>>(
        &mut self,
        datum: Datum<'a>,
    ) -> Result<M, Error> {
        if datum.value().list_length().is_none() {
            return Err(self.mismatch(datum, "an association list"));
        }
        Ok(self.sequence::<(K, V)>(datum)?.into_iter().rev().collect())
    }
}

into_scheme! {
    [A: IntoScheme, B: IntoScheme] (A, B), |(car, cdr), converter| {
        let (car, cdr) = (converter.give(car)?, converter.give(cdr)?);
        Ok(Datum::new(converter.vm.heap.cons(car, cdr)))
    };
    [T: IntoScheme] Vec<T>, |elements, converter| converter.list(elements.into_iter());
    [K: IntoScheme, V: IntoScheme, S] HashMap<K, V, S>, |map, converter| converter.list(map.into_iter());
    [K: IntoScheme, V: IntoScheme] BTreeMap<K, V>, |map, converter| converter.list(map.into_iter());
}

from_scheme! {
    [A: FromScheme, B: FromScheme] (A, B), |datum, converter| {
        let (car, cdr) = datum.value().as_pair().ok_or_else(|| converter.mismatch(datum, "a pair"))?;
        converter.spend(2 * size_of::<Value>())?;
        converter.deeper(|converter| Ok((converter.take(car)?, converter.take(cdr)?)))
    };
    [T: FromScheme] Vec<T>, |datum, converter| converter.sequence(datum);
    [K: FromScheme + Eq + Hash, V: FromScheme, S: BuildHasher + Default] HashMap<K, V, S>,
        |datum, converter| converter.map(datum);
    [K: FromScheme + Ord, V: FromScheme] BTreeMap<K, V>, |datum, converter| converter.map(datum);
}
