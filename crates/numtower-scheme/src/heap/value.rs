//! The tagged word, and the values that fit in it.

use super::layout::*;
use super::symbols::Symbol;

/// Any Scheme value. `==` is `eq?`.
///
/// The collector runs only between primitives, so one may keep values anywhere while it works. A
/// collection may move an object, so a value that Rust holds for longer must go through
/// [`Heap::keep`](super::Heap::keep) or its kin. Every accessor relies on this rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Value(u64);

impl Value {
    pub const FALSE: Value = Value::constant(0);
    pub const TRUE: Value = Value::constant(1);
    pub const NULL: Value = Value::constant(2);
    pub const UNSPECIFIED: Value = Value::constant(3);
    pub const EOF: Value = Value::constant(4);
    /// What a variable holds before its definition has run. Programs never see it.
    pub const UNDEFINED: Value = Value::constant(5);
    /// Returned in place of a flonum or compnum that is in floating-point registers.
    pub const UNBOXED: Value = Value::constant(6);

    const fn constant(index: u64) -> Value {
        Value(index << IMMEDIATE_SHIFT | CONSTANT_BYTE)
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    /// # Safety
    /// `bits` must be an immediate or a tagged pointer to a live object.
    pub const unsafe fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    pub const fn tag(self) -> u64 {
        self.0 & TAG_MASK
    }

    /// Where the object starts, unless the value is complete in itself.
    #[inline]
    pub const fn address(self) -> Option<usize> {
        if self.0 & 1 == 1 && self.tag() != IMMEDIATE_TAG {
            Some((self.0 & !TAG_MASK) as usize)
        } else {
            None
        }
    }

    pub fn is_true(self) -> bool {
        self != Value::FALSE
    }

    /// The fixnum `n`, if it fits.
    #[inline]
    pub const fn fixnum(n: i64) -> Option<Value> {
        if FIXNUM_MIN <= n && n <= FIXNUM_MAX {
            Some(Value::wrapping_fixnum(n))
        } else {
            None
        }
    }

    /// The fixnum congruent to `n`.
    #[inline]
    pub const fn wrapping_fixnum(n: i64) -> Value {
        Value((n as u64) << FIXNUM_SHIFT)
    }

    /// A length, count or index: these always fit.
    #[inline]
    pub const fn count(n: usize) -> Value {
        Value::wrapping_fixnum(n as i64)
    }

    #[inline]
    pub const fn as_fixnum(self) -> Option<i64> {
        if self.0 & NUMBER_TAG_MASK == 0 {
            Some(self.0 as i64 >> FIXNUM_SHIFT)
        } else {
            None
        }
    }

    /// The value of a fixnum that is not negative.
    #[inline]
    pub fn as_index(self) -> Option<usize> {
        usize::try_from(self.as_fixnum()?).ok()
    }

    /// The flonum `x`, if it needs no allocation.
    #[inline]
    pub const fn self_tagged(x: f64) -> Option<Value> {
        let bits = x
            .to_bits()
            .wrapping_add(FLONUM_BIAS)
            .rotate_left(FLONUM_ROTATION);
        if bits & NUMBER_TAG_MASK == FLONUM_TAG {
            Some(Value(bits))
        } else {
            None
        }
    }

    #[inline]
    pub fn as_flonum(self) -> Option<f64> {
        if self.0 & NUMBER_TAG_MASK == FLONUM_TAG {
            Some(f64::from_bits(
                self.0
                    .rotate_right(FLONUM_ROTATION)
                    .wrapping_sub(FLONUM_BIAS),
            ))
        } else {
            self.as_boxed_flonum()
        }
    }

    fn payload(self, low_byte: u64) -> Option<u32> {
        (self.0 & 0xff == low_byte).then_some((self.0 >> IMMEDIATE_SHIFT) as u32)
    }

    pub fn as_char(self) -> Option<char> {
        char::from_u32(self.payload(CHAR_BYTE)?)
    }

    #[inline]
    pub fn as_ascii(self) -> Option<u8> {
        (self.0 & !(0x7f << IMMEDIATE_SHIFT) == CHAR_BYTE)
            .then_some((self.0 >> IMMEDIATE_SHIFT) as u8)
    }

    pub fn as_symbol(self) -> Option<Symbol> {
        self.payload(SYMBOL_BYTE).map(Symbol)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        if truth { Value::TRUE } else { Value::FALSE }
    }
}

impl From<char> for Value {
    fn from(character: char) -> Value {
        Value(u64::from(character) << IMMEDIATE_SHIFT | CHAR_BYTE)
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Value {
        Value(u64::from(symbol.0) << IMMEDIATE_SHIFT | SYMBOL_BYTE)
    }
}
