//! SRFI 4's vectors, whose elements are raw numbers of one format. A `u8vector` is a bytevector.

use std::cell::Cell;

use numtower::Number;

use super::layout::Kind;
use super::{Types, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    U8,
    S8,
    U16,
    S16,
    U32,
    S32,
    U64,
    S64,
    F32,
    F64,
}

use Format::*;

/// In the order of the formats: the tag, the kind, and what an element must be.
const TABLE: [(Format, &str, Kind, &str); 10] = [
    (U8, "u8", Kind::Bytevector, "an exact integer from 0 to 255"),
    (
        S8,
        "s8",
        Kind::S8Vector,
        "an exact integer from -128 to 127",
    ),
    (
        U16,
        "u16",
        Kind::U16Vector,
        "an exact integer from 0 to 65535",
    ),
    (
        S16,
        "s16",
        Kind::S16Vector,
        "an exact integer from -32768 to 32767",
    ),
    (
        U32,
        "u32",
        Kind::U32Vector,
        "an unsigned integer of 32 bits",
    ),
    (S32, "s32", Kind::S32Vector, "a signed integer of 32 bits"),
    (
        U64,
        "u64",
        Kind::U64Vector,
        "an unsigned integer of 64 bits",
    ),
    (S64, "s64", Kind::S64Vector, "a signed integer of 64 bits"),
    (F32, "f32", Kind::F32Vector, "a real number"),
    (F64, "f64", Kind::F64Vector, "a real number"),
];

impl Format {
    pub fn all() -> impl Iterator<Item = Format> {
        TABLE.iter().map(|row| row.0)
    }

    /// The format of the vectors of `kind`.
    #[inline]
    pub const fn of(kind: Kind) -> Option<Format> {
        match (kind, (kind as usize).checked_sub(Kind::S8Vector as usize)) {
            (Kind::Bytevector, _) => Some(U8),
            (_, Some(place)) if place < TABLE.len() - 1 => Some(TABLE[place + 1].0),
            _ => None,
        }
    }

    pub const fn tag(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub const fn kind(self) -> Kind {
        TABLE[self as usize].2
    }

    pub const fn description(self) -> &'static str {
        TABLE[self as usize].3
    }

    pub const fn types(self) -> Types {
        match self {
            U8 => Types::BYTEVECTOR,
            _ => Types::numeric_vector(self as usize - S8 as usize),
        }
    }

    /// The bytes in an element.
    pub const fn size(self) -> usize {
        self.kind().element_size()
    }

    pub const fn is_signed_integer(self) -> bool {
        matches!(self, S8 | S16 | S32 | S64)
    }

    /// The bits that stand for `value`, if it can be an element. A real is rounded once.
    #[inline]
    pub fn encode(self, value: Value) -> Option<u64> {
        let number = value.as_number()?;
        match self {
            F32 => Some(f32::try_from(&*number).ok()?.to_bits().into()),
            F64 => Some(number.to_f64().ok()?.to_bits()),
            _ if !number.is_exact() => None,
            _ => {
                let (n, count) = (i128::try_from(&*number).ok()?, 1 << (8 * self.size()));
                let least = if self.is_signed_integer() {
                    -count / 2
                } else {
                    0
                };
                (least..least + count).contains(&n).then_some(n as u64)
            }
        }
    }

    #[inline]
    fn decode(self, bits: u64) -> Number {
        let spare = 64 - 8 * self.size();
        match self {
            F32 => f64::from(f32::from_bits(bits as u32)).into(),
            F64 => f64::from_bits(bits).into(),
            _ if self.is_signed_integer() => ((bits << spare) as i64 >> spare).into(),
            _ => bits.into(),
        }
    }
}

/// A machine number that SRFI 4 has vectors of.
///
/// # Safety
/// It must be laid out as an element of its format, and any bits must be one.
pub unsafe trait Element: Copy {
    const FORMAT: Format;
}

macro_rules! elements {
    ($($type:ident $format:ident)*) => {$(
        // SAFETY: the format is named after the type.
        unsafe impl Element for $type {
            const FORMAT: Format = $format;
        }
    )*};
}

elements!(u8 U8 i8 S8 u16 U16 i16 S16 u32 U32 i32 S32 u64 U64 i64 S64 f32 F32 f64 F64);

/// Elements are in the machine's byte order, which is little-endian wherever the compiler runs.
#[derive(Clone, Copy)]
pub struct NumericVector<'a> {
    pub format: Format,
    pub(super) bytes: &'a [Cell<u8>],
}

const _: () = assert!(cfg!(target_endian = "little"));

impl NumericVector<'_> {
    #[inline]
    pub fn length(self) -> usize {
        self.bytes.len() / self.format.size()
    }

    #[inline]
    fn bits(self, index: usize) -> u64 {
        let place = &self.bytes[index * self.format.size()..][..self.format.size()];
        (place.iter()).rfold(0, |bits, byte| bits << 8 | u64::from(byte.get()))
    }

    #[inline]
    pub fn get(self, index: usize) -> Number {
        self.format.decode(self.bits(index))
    }

    /// A copy of the elements, if they are of type `T`.
    pub fn to_vec<T: Element>(self) -> Option<Vec<T>> {
        (self.format == T::FORMAT).then(|| {
            let mut copy = Vec::new();
            super::or_unwind(copy.try_reserve_exact(self.length()).ok());
            // SAFETY: a body is aligned to a word, and nothing changes it during the copy.
            let elements =
                unsafe { std::slice::from_raw_parts(self.bytes.as_ptr().cast(), self.length()) };
            copy.extend_from_slice(elements);
            copy
        })
    }

    /// Stores what [`Format::encode`] gave.
    #[inline]
    pub fn set(self, index: usize, bits: u64) {
        let place = &self.bytes[index * self.format.size()..][..self.format.size()];
        (place.iter().zip(bits.to_le_bytes())).for_each(|(place, byte)| place.set(byte));
    }

    /// A word for each element, which is the same for those that are `eqv?`, as all NaNs are.
    pub fn keys(self) -> impl Iterator<Item = u64> {
        (0..self.length()).map(move |index| match self.format {
            F32 | F64 if self.get(index).is_nan() => u64::MAX,
            _ => self.bits(index),
        })
    }
}

/// `equal?`
impl PartialEq for NumericVector<'_> {
    fn eq(&self, other: &Self) -> bool {
        let has_nans = matches!(self.format, F32 | F64);
        self.format == other.format
            && (self.bytes == other.bytes || has_nans && self.keys().eq(other.keys()))
    }
}
