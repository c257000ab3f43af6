//! What vectors, strings and bytevectors have in common, written once for all three.

use std::cell::Cell;
use std::ops::Range;

use super::lists;
use super::table::*;

/// A kind of sequence, named by the type of its places.
pub trait Place: Sized + 'static {
    /// What a new sequence holds when the program does not say.
    const DEFAULT: Self::Element;
    const ELEMENTS: Domain;
    type Element: Copy;

    /// The places of a sequence of this kind.
    fn all(sequence: Value) -> &'static [Self];
    fn make(vm: &mut Vm, length: usize, elements: impl Iterator<Item = Self::Element>) -> Outcome;
    fn read(&self) -> Self::Element;
    fn write(&self, vm: &mut Vm, sequence: Value, element: Self::Element);
    fn wrap(element: Self::Element) -> Value;
    fn unwrap(value: Value) -> Self::Element;
}

impl Place for Slot {
    const DEFAULT: Value = Value::count(0);
    const ELEMENTS: Domain = ANY;
    type Element = Value;

    fn all(sequence: Value) -> &'static [Slot] {
        sequence.as_vector().unwrap_or_default()
    }
    fn make(vm: &mut Vm, length: usize, elements: impl Iterator<Item = Value>) -> Outcome {
        vm.heap.vector(length, elements)
    }
    fn read(&self) -> Value {
        self.get()
    }
    fn write(&self, vm: &mut Vm, sequence: Value, element: Value) {
        vm.heap.store(sequence, self, element);
    }
    fn wrap(element: Value) -> Value {
        element
    }
    fn unwrap(value: Value) -> Value {
        value
    }
}

macro_rules! plain_place {
    ($element:ty, $default:expr, $domain:expr, $all:ident, $make:ident, $wrap:expr, $unwrap:ident) => {
        impl Place for Cell<$element> {
            const DEFAULT: $element = $default;
            const ELEMENTS: Domain = $domain;
            type Element = $element;

            fn all(sequence: Value) -> &'static [Self] {
                sequence.$all().unwrap_or_default()
            }
            fn make(vm: &mut Vm, length: usize, all: impl Iterator<Item = $element>) -> Outcome {
                vm.heap.$make(length, all)
            }
            fn read(&self) -> $element {
                self.get()
            }
            fn write(&self, _: &mut Vm, _: Value, element: $element) {
                self.set(element);
            }
            fn wrap(element: $element) -> Value {
                $wrap(element.into())
            }
            fn unwrap(value: Value) -> $element {
                value.$unwrap()
            }
        }
    };
}

plain_place!(
    char,
    ' ',
    CHAR,
    as_string,
    string,
    std::convert::identity,
    character
);
plain_place!(u8, 0, BYTE, as_bytevector, bytevector, Value::count, byte);

pub type CharPlace = Cell<char>;
pub type BytePlace = Cell<u8>;

#[cold]
pub fn out_of_range(index: Value, length: usize) -> Fault {
    Fault::assertion(format!("the index is out of range for length {length}")).with(&[index])
}

/// The range that an optional start and end pick out of `length` elements.
pub fn range(bounds: &[Value], length: usize) -> Result<Range<usize>, Fault> {
    let bound = |place: usize, default: usize| match bounds.get(place) {
        None => Ok(default),
        Some(&bound) => bound
            .as_index()
            .filter(|&index| index <= length)
            .ok_or_else(|| out_of_range(bound, length)),
    };
    let (start, end) = (bound(0, 0)?, bound(1, length)?);
    if start > end {
        return Err(Fault::assertion("the start is after the end").with(bounds));
    }
    Ok(start..end)
}

/// The part of `sequence` between an optional start and end.
pub fn part<P: Place>(sequence: Value, bounds: &[Value]) -> Result<&'static [P], Fault> {
    let places = P::all(sequence);
    Ok(&places[range(bounds, places.len())?])
}

/// The `count` places of `sequence` from `start`.
#[inline]
pub fn span<P: Place>(sequence: Value, start: Value, count: usize) -> Result<&'static [P], Fault> {
    let places = P::all(sequence);
    let found = start
        .as_index()
        .and_then(|start| places.get(start..)?.get(..count));
    found.ok_or_else(|| match count {
        0 | 1 => out_of_range(start, places.len()),
        _ => Fault::assertion(format!(
            "length {} has no room for {count} elements at this index",
            places.len()
        ))
        .with(&[start]),
    })
}

pub fn length<P: Place>(_: &mut Vm, a: &[Value]) -> Outcome {
    Ok(Value::count(P::all(a[0]).len()))
}

/// `(ref sequence k)`
pub fn get<P: Place>(_: &mut Vm, a: &[Value]) -> Outcome {
    Ok(P::wrap(span::<P>(a[0], a[1], 1)?[0].read()))
}

/// `(set! sequence k element)`
pub fn set<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    span::<P>(a[0], a[1], 1)?[0].write(vm, a[0], P::unwrap(a[2]));
    Ok(Value::UNSPECIFIED)
}

/// `(make k [element])`
pub fn filled<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let element = a.get(1).map_or(P::DEFAULT, |&element| P::unwrap(element));
    P::make(vm, a[0].size(), std::iter::repeat(element))
}

pub fn of_arguments<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    P::make(vm, a.len(), a.iter().map(|&element| P::unwrap(element)))
}

pub fn from_list<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let length = lists::length(a[0])?;
    a[0].cars()
        .try_for_each(|element| require(vm, &P::ELEMENTS, element).map(drop))?;
    P::make(vm, length, a[0].cars().map(P::unwrap))
}

/// `(->list sequence [start [end]])`
pub fn to_list<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    lists::list_of(
        vm,
        part::<P>(a[0], &a[1..])?
            .iter()
            .map(|place| P::wrap(place.read())),
    )
}

/// `(convert sequence [start [end]])`
pub fn convert<From: Place, To: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let values = part::<From>(a[0], &a[1..])?
        .iter()
        .map(|place| From::wrap(place.read()));
    values
        .clone()
        .try_for_each(|element| require(vm, &To::ELEMENTS, element).map(drop))?;
    To::make(vm, values.len(), values.map(To::unwrap))
}

/// `(copy sequence [start [end]])`
pub fn copy<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let places = part::<P>(a[0], &a[1..])?;
    P::make(vm, places.len(), places.iter().map(P::read))
}

pub fn append<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let length = a.iter().map(|&sequence| P::all(sequence).len()).sum();
    let joined = P::make(vm, length, std::iter::empty())?;
    let mut rest = P::all(joined);
    for &sequence in a {
        let source = P::all(sequence);
        transfer(vm, joined, &rest[..source.len()], source);
        rest = &rest[source.len()..];
    }
    Ok(joined)
}

/// `(fill! sequence element [start [end]])`
pub fn fill<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let element = P::unwrap(a[1]);
    part::<P>(a[0], &a[2..])?
        .iter()
        .for_each(|place| place.write(vm, a[0], element));
    Ok(Value::UNSPECIFIED)
}

/// `(copy! to at from [start [end]])`
pub fn copy_into<P: Place>(vm: &mut Vm, a: &[Value]) -> Outcome {
    let source = part::<P>(a[2], &a[3..])?;
    transfer(vm, a[0], span(a[0], a[1], source.len())?, source);
    Ok(Value::UNSPECIFIED)
}

/// Copies `source` to `target`, which is part of `sequence`, even if they overlap.
pub fn transfer<P: Place>(vm: &mut Vm, sequence: Value, target: &[P], source: &[P]) {
    let moves = target.iter().zip(source);
    let step = |(to, from): (&P, &P)| to.write(vm, sequence, from.read());
    if source.as_ptr_range().contains(&target.as_ptr()) {
        moves.rev().for_each(step);
    } else {
        moves.for_each(step);
    }
}

/// The part of `sequence` that an optional start and count pick out.
pub fn counted_part<P: Place>(sequence: Value, bounds: &[Value]) -> Result<&'static [P], Fault> {
    match *bounds {
        [start, count] => span(sequence, start, count.size()),
        _ => part(sequence, bounds),
    }
}
