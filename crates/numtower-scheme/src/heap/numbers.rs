//! Exact numbers on the heap, and the way between values and the tower's numbers.
//!
//! A bignum or a ratnum is inline whenever it can be, and otherwise holds a `Number`.

use std::borrow::Cow;
use std::mem::MaybeUninit;

use numtower::borrowed::{Fraction, Signed};
use numtower::{Number, Representation};

use super::layout::*;
use super::{Heap, Value};

impl Value {
    /// The header and the address of the body of an exact number on the heap.
    #[inline(always)]
    fn exact(self) -> Option<(Header, usize)> {
        let address = self.bits().wrapping_sub(EXACT_TAG) as usize;
        // SAFETY: a value with this tag points at a live object with a header.
        let header = || unsafe { *(address as *const Header) };
        (self.tag() == EXACT_TAG).then(|| (header(), address + BODY_OFFSET))
    }

    /// A fixnum, whose limb goes in `storage`, or an inline bignum.
    #[inline(always)]
    pub fn as_signed(self, storage: &mut u64) -> Option<Signed<'_>> {
        if let Some(n) = self.as_fixnum() {
            return Some(Signed::of_word(n, storage));
        }
        let (header, body) = self.exact()?;
        (header.kind == Kind::Bignum && header.form != Form::Usual).then(|| Signed {
            negative: header.form == Form::InlineNegative,
            // SAFETY: the length of such an object counts its limbs, which never change.
            limbs: unsafe {
                std::slice::from_raw_parts(body as *const u64, header.length as usize)
            },
        })
    }

    /// A fixnum or an inline ratnum.
    #[inline(always)]
    pub fn as_fraction(self) -> Option<Fraction> {
        if let Some(numerator) = self.as_fixnum() {
            return Some(Fraction {
                numerator,
                denominator: 1,
            });
        }
        let (header, body) = self.exact()?;
        // SAFETY: the body of such an object is a fraction.
        (header.kind == Kind::Ratnum && header.form == Form::Inline)
            .then(|| unsafe { *(body as *const Fraction) })
    }

    /// An exact integer whose absolute value is below 2^127.
    #[inline]
    pub fn as_wide(self) -> Option<i128> {
        self.as_signed(&mut 0)?.to_wide()
    }

    /// Any number, as the tower sees it. Only an inline bignum of three limbs or more is copied.
    #[inline]
    pub fn as_number<'a>(self) -> Option<Cow<'a, Number>> {
        if let Some(n) = self.as_fixnum() {
            Some(Cow::Owned(Number::from(n)))
        } else if let Some((header, body)) = self.exact() {
            Some(match header.form {
                // SAFETY: in this form the body is one `Number`, which never changes.
                Form::Usual => Cow::Borrowed(unsafe { &*(body as *const Number) }),
                _ => Cow::Owned(self.inline_number()),
            })
        } else if let Some(x) = self.as_flonum() {
            Some(Cow::Owned(Number::from(x)))
        } else {
            self.as_compnum()
                .map(|(re, im)| Cow::Owned(Number::compnum(re, im)))
        }
    }

    #[inline(never)]
    fn inline_number(self) -> Number {
        let integer = || self.as_signed(&mut 0).map(Signed::to_number);
        self.as_fraction()
            .map(Fraction::to_number)
            .or_else(integer)
            .unwrap_or_default()
    }
}

impl Heap {
    #[inline]
    pub fn integer(&mut self, n: i64) -> Value {
        Value::fixnum(n).unwrap_or_else(|| self.wide_integer(n as u64, (n >> 63) as u64))
    }

    /// The integer with these two's complement halves.
    pub fn wide_integer(&mut self, low: u64, high: u64) -> Value {
        let whole = i128::from(high as i64) << u64::BITS | i128::from(low);
        self.signed(Signed::of_wide(whole, &mut [0; 2]))
    }

    /// A copy of an integer of at most [`MOST_INLINE_LIMBS`].
    #[inline]
    pub fn signed(&mut self, integer: Signed) -> Value {
        self.computed_integer(integer.limbs.len(), |out| {
            out.copy_from_slice(integer.limbs);
            Signed {
                limbs: out,
                ..integer
            }
        })
    }

    /// The integer that `compute` leaves at the start of the `room` limbs that it is given, which are
    /// at most [`MOST_INLINE_LIMBS`]. They are where the object will be, so nothing is copied.
    #[inline(always)]
    pub fn computed_integer(
        &mut self,
        room: usize,
        compute: impl FnOnce(&mut [u64]) -> Signed,
    ) -> Value {
        if Kind::Bignum.size(room) > self.limit - self.cursor {
            self.refill(Kind::Bignum.size(room));
        }
        let (address, body) = (self.cursor, (self.cursor + BODY_OFFSET) as *mut u64);
        // SAFETY: the run has that much room, which nothing else is using.
        let Signed { negative, limbs } =
            compute(unsafe { std::slice::from_raw_parts_mut(body, room) });
        match *limbs {
            [] => return Value::count(0),
            [word] if word <= FIXNUM_MAX as u64 + u64::from(negative) => {
                return Value::wrapping_fixnum(if negative {
                    -(word as i64)
                } else {
                    word as i64
                });
            }
            _ => assert!(limbs.as_ptr() == body.cast_const()),
        }
        let form = if negative {
            Form::InlineNegative
        } else {
            Form::Inline
        };
        self.cursor += Kind::Bignum.size(limbs.len());
        // SAFETY: with this header, the limbs are an object.
        unsafe {
            *(address as *mut u64) = Header::bits_in_form(Kind::Bignum, form, limbs.len());
            Value::from_bits(address as u64 + EXACT_TAG)
        }
    }

    #[inline(always)]
    pub fn fraction(&mut self, fraction: Fraction) -> Value {
        if fraction.denominator == 1 {
            return self.integer(fraction.numerator);
        }
        const LENGTH: usize = size_of::<Fraction>() / WORD;
        let address = self.allocate(Kind::Ratnum.size(LENGTH));
        // SAFETY: the allocation has room for a header and the fraction.
        unsafe {
            *(address as *mut u64) = Header::bits_in_form(Kind::Ratnum, Form::Inline, LENGTH);
            *((address + BODY_OFFSET) as *mut Fraction) = fraction;
            Value::from_bits(address as u64 + EXACT_TAG)
        }
    }

    #[inline]
    pub fn number(&mut self, mut number: Number) -> Value {
        self.take_number(&mut number)
    }

    /// The value of `number`, in whose place zero may be left. Passing it by value would copy it.
    #[inline(always)]
    pub fn take_number(&mut self, number: &mut Number) -> Value {
        if let Some(fixnum) = number.to_i64().and_then(Value::fixnum) {
            fixnum
        } else if let Some(x) = number.as_flonum() {
            self.flonum(x)
        } else if let Some((re, im)) = number.as_compnum() {
            self.compnum(re, im)
        } else {
            self.take_exact(number)
        }
    }

    fn take_exact(&mut self, number: &mut Number) -> Value {
        let inline = |integer: Signed| {
            (integer.limbs.len() <= MOST_INLINE_LIMBS).then(|| self.signed(integer))
        };
        let kind = match number.representation() {
            Representation::ExactComplex => Kind::ExactComplex,
            Representation::Ratnum if let Some(fraction) = Fraction::of(number) => {
                return self.fraction(fraction);
            }
            Representation::Ratnum => Kind::Ratnum,
            _ if let Some(Some(value)) = Signed::with(number, inline) => return value,
            _ => Kind::Bignum,
        };
        let bytes = number.heap_bytes();
        let address = self.allocate(kind.size(NUMBER_WORDS));
        let from = std::ptr::from_mut(number).cast::<MaybeUninit<u64>>();
        let to = (address + BODY_OFFSET) as *mut MaybeUninit<u64>;
        // SAFETY: the allocation has room for a header and the number, which is moved there. It goes a word
        // at a time because it has just been written so, and a wider load would have to wait for that.
        let value = unsafe {
            *(address as *mut u64) = Header::bits(kind, NUMBER_WORDS);
            (0..NUMBER_WORDS).for_each(|word| *to.add(word) = from.add(word).read_volatile());
            from.cast::<Number>().write(Number::ZERO);
            Value::from_bits(address as u64 + EXACT_TAG)
        };
        if bytes > 0 {
            self.own(value, bytes);
        }
        value
    }
}
