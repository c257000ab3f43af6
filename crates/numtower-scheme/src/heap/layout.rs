//! How values and objects lie in memory. Rust code and generated code both take it from here.
//!
//! A value is one word, told apart by its low bits:
//!
//! ```text
//! ..00  fixnum, 62 bits      0001  pair        0111  other object   1101  exact number on the heap
//! ..10  flonum, self-tagged  0011  vector      1001  record         1111  immediate
//!                            0101  procedure   1011  flonum on the heap
//! ```
//!
//! Objects are aligned to 16 bytes. A pair is two bare values. Every other object opens with a
//! header, whose low byte no value has, so an object's address is enough to tell its size.

use numtower::Number;

pub const WORD: usize = 8;
/// The alignment of objects, and the span of memory that one mark byte covers.
pub const GRANULE: usize = 16;

pub const FIXNUM_SHIFT: u32 = 2;
pub const FIXNUM_WIDTH: u32 = u64::BITS - FIXNUM_SHIFT;
pub const FIXNUM_MIN: i64 = i64::MIN >> FIXNUM_SHIFT;
pub const FIXNUM_MAX: i64 = i64::MAX >> FIXNUM_SHIFT;
/// Selects the bits that tell fixnums and self-tagged flonums from everything else.
pub const NUMBER_TAG_MASK: u64 = 0b11;

pub const FLONUM_TAG: u64 = 0b10;
/// A double is stored as `(bits + FLONUM_BIAS).rotate_left(FLONUM_ROTATION)` when that ends in
/// [`FLONUM_TAG`]: for zeros, infinities, NaNs and magnitudes from about 6e-39 to 7e38, among
/// others (Melançon, Serrano and Feeley, *Float Self-Tagging*). The rest go on the heap.
pub const FLONUM_BIAS: u64 = 5 << 59;
pub const FLONUM_ROTATION: u32 = 4;

pub const TAG_MASK: u64 = 0b1111;
pub const PAIR_TAG: u64 = 1;
pub const VECTOR_TAG: u64 = 3;
pub const PROCEDURE_TAG: u64 = 5;
pub const OBJECT_TAG: u64 = 7;
pub const RECORD_TAG: u64 = 9;
pub const BOXED_FLONUM_TAG: u64 = 11;
pub const EXACT_TAG: u64 = 13;
pub const IMMEDIATE_TAG: u64 = 15;

/// The low byte of an immediate says what the bits above it mean.
pub const IMMEDIATE_SHIFT: u32 = 8;
pub const CONSTANT_BYTE: u64 = 0x0f;
pub const CHAR_BYTE: u64 = 0x1f;
pub const SYMBOL_BYTE: u64 = 0x2f;
pub const TICKET_BYTE: u64 = 0x3f;
const HEADER_BYTE: u64 = 0xff;
/// During a collection, the first word of an object that has moved. The second is its new address.
pub const FORWARDED: u64 = 0xef;

/// Byte offsets into an object with a header.
pub const KIND_OFFSET: usize = 1;
pub const FORM_OFFSET: usize = 2;
pub const SWEEPS_OFFSET: usize = 3;
pub const LENGTH_OFFSET: usize = 4;
pub const BODY_OFFSET: usize = WORD;
/// The length field has 32 bits.
pub const MAX_LENGTH: usize = u32::MAX as usize;

/// What an object with a header holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    /// Values.
    Vector,
    /// Values: the record type, then the fields.
    Record,
    /// Values: the address of a `Lambda`, which passes for a fixnum, then the captured variables.
    Closure,
    /// One value: an assigned variable, or a global one.
    Cell,
    /// Values returned together, when there is not exactly one.
    Values,
    /// A frame that has left the stack, whose map says which of its words are values.
    Frame,
    Bytevector,
    /// Unicode scalar values of four bytes each.
    String,
    /// One double.
    Flonum,
    /// Two doubles.
    Compnum,
    /// Words, which its [`Form`] explains, as for the next two.
    Bignum,
    Ratnum,
    ExactComplex,
    /// One [`Foreign`].
    Foreign,
    /// Raw numbers, in the order of `Format`, as all the rest are.
    S8Vector,
    U16Vector,
    S16Vector,
    U32Vector,
    S32Vector,
    U64Vector,
    S64Vector,
    F32Vector,
    F64Vector,
}

impl Kind {
    pub const fn tag(self) -> u64 {
        match self {
            Kind::Vector => VECTOR_TAG,
            Kind::Record => RECORD_TAG,
            Kind::Closure => PROCEDURE_TAG,
            Kind::Flonum => BOXED_FLONUM_TAG,
            Kind::Bignum | Kind::Ratnum | Kind::ExactComplex => EXACT_TAG,
            _ => OBJECT_TAG,
        }
    }

    /// Whether the body is `length` values, each of which the collector must follow.
    pub const fn holds_values(self) -> bool {
        self as u8 <= Kind::Values as u8
    }

    pub const fn element_size(self) -> usize {
        match self {
            Kind::Bytevector | Kind::S8Vector => 1,
            Kind::U16Vector | Kind::S16Vector => 2,
            Kind::U32Vector | Kind::S32Vector | Kind::F32Vector => 4,
            Kind::String => size_of::<char>(),
            Kind::Foreign => size_of::<Foreign>(),
            _ => WORD,
        }
    }

    /// The bytes that an object of `length` elements occupies, header and padding included.
    pub const fn size(self, length: usize) -> usize {
        (BODY_OFFSET + length * self.element_size()).next_multiple_of(GRANULE)
    }
}

/// A Rust object that holds no values. Asking the box for its type would cost a call.
pub struct Foreign {
    pub type_id: std::any::TypeId,
    pub object: Box<dyn std::any::Any>,
}

const _: () = assert!(align_of::<Number>() == WORD && align_of::<Foreign>() == WORD);

/// A bignum of up to this many limbs has them in its body, and so costs no `malloc`.
pub const MOST_INLINE_LIMBS: usize = 32;
pub const NUMBER_WORDS: usize = size_of::<Number>() / WORD;

/// How an exact number, a closure or a vector is kept. Every other object has the first.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Form {
    /// As a `Number`.
    Usual,
    /// As the limbs of a bignum, or as the numerator and the denominator of a ratnum.
    Inline,
    /// As the limbs of a bignum's absolute value.
    InlineNegative,
    /// The closure of a continuation, which ends in the saved registers. They are not values.
    WithRegisters,
    /// A vector of self-tagged flonums, as their bare doubles. See `packed.rs`.
    Packed,
}

/// The first word of every object but a pair.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Header {
    marker: u8,
    pub kind: Kind,
    pub form: Form,
    /// How often element-wise loops have gone over a vector that was not packed. It wraps around.
    sweeps: u8,
    pub length: u32,
}

impl Header {
    pub const fn bits(kind: Kind, length: usize) -> u64 {
        HEADER_BYTE | (kind as u64) << (8 * KIND_OFFSET) | (length as u64) << (8 * LENGTH_OFFSET)
    }

    pub const fn bits_in_form(kind: Kind, form: Form, length: usize) -> u64 {
        Header::bits(kind, length) | (form as u64) << (8 * FORM_OFFSET)
    }

    /// The header of the object at `address`, or `None` if that is a pair.
    ///
    /// # Safety
    /// An initialised object must start at `address`.
    #[inline]
    pub unsafe fn at(address: usize) -> Option<Header> {
        // SAFETY: the object has a first word, and only `Header::bits` makes this low byte.
        unsafe {
            let is_header = *(address as *const u64) & 0xff == HEADER_BYTE;
            is_header.then(|| *(address as *const Header))
        }
    }

    pub const fn size(self) -> usize {
        self.kind.size(self.length as usize)
    }
}

/// The bytes that the object at `address` occupies.
///
/// # Safety
/// An initialised object must start at `address`.
#[inline]
pub unsafe fn object_size(address: usize) -> usize {
    // SAFETY: the caller promises an object.
    unsafe { Header::at(address) }.map_or(GRANULE, Header::size)
}
