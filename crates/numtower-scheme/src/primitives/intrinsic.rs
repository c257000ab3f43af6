//! What a row of the table can tell the compiler about its meaning.
//!
//! An intrinsic is a promise that the row's implementation behaves as described here. Optimised
//! code then does the common cases inline, and calls the implementation for all others and for
//! every error.

use crate::heap::{Format, Types, Value};

#[derive(Clone, Copy, Debug)]
pub enum Intrinsic {
    Numeric(Family, Operation),
    /// A predicate that is true of exactly these types: `pair?`, `not`, `flonum?`, `real?`.
    Is(Types),
    /// A predicate that is true of just this value.
    IsOnly(Value),
    Eq,
    /// `eqv?`
    Eqv,
    Cons,
    /// `car`, `cdr` or a composition of them, spelt as in its name: `"ad"` for `cadr`.
    Cxr(&'static str),
    SetCar,
    SetCdr,
    /// `list`
    List,
    /// `vector`
    Vector,
    /// `make-vector`, whose default element is zero.
    MakeVector,
    /// `make-bytevector`
    MakeBytevector,
    /// `values`
    Values,
    /// `(length sequence)`, for a string or a vector of any sort.
    Length(Types),
    /// `(ref sequence index)`
    Ref(Element),
    /// `(set! sequence index element)`, returning the unspecified value.
    Set(Element),
    CharToInteger,
    /// Compares characters by their scalar values.
    CompareChars(Comparison),
    /// `(make type field ...)` makes a record with exactly these slots.
    MakeRecord,
    /// `(is? object type)` is true if the record's first slot is `type`, and false of non-records.
    IsRecord,
    /// `(ref record type slot who)`; the first field is slot 1.
    RecordRef,
    /// `(set! record type slot value who)`, returning the unspecified value.
    RecordSet,
    CallWithValues,
    /// Captures a continuation that can be entered more than once.
    Reentry,
    Internal(super::Internal),
}

impl Intrinsic {
    /// Whether each use gives a new object that a program can tell from the others.
    pub fn makes_object(self) -> bool {
        use {
            super::Internal::{MakeCell, MakeClosure},
            Intrinsic::*,
        };
        matches!(
            self,
            Cons | List
                | Vector
                | MakeVector
                | MakeBytevector
                | Values
                | MakeRecord
                | Internal(MakeCell | MakeClosure)
        )
    }
}

/// What a sequence holds. Bytevectors are indexed in bytes, in the machine's byte order, and an
/// index that is no multiple of the size is left to the implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Value,
    Char,
    /// Of 1, 2, 4 or 8 bytes.
    Integer {
        bytes: u8,
        signed: bool,
    },
    Single,
    Double,
    /// That of one of SRFI 4's vectors, which are indexed by elements.
    Numeric(Format),
}

impl Element {
    pub fn sequence(self) -> Types {
        match self {
            Element::Value => Types::VECTOR,
            Element::Char => Types::STRING,
            Element::Numeric(format) => format.types(),
            _ => Types::BYTEVECTOR,
        }
    }

    /// How it is stored, which is never `Numeric`.
    pub fn stored(self) -> Element {
        match self {
            Element::Numeric(Format::F32) => Element::Single,
            Element::Numeric(Format::F64) => Element::Double,
            Element::Numeric(format) => Element::Integer {
                bytes: format.size() as u8,
                signed: format.is_signed_integer(),
            },
            _ => self,
        }
    }

    /// Whether it can be an integer that is too large for a fixnum.
    pub fn is_wide(self) -> bool {
        matches!(self.stored(), Element::Integer { bytes: 8, .. })
    }

    /// How many indices one element spans.
    pub fn indices(self) -> i64 {
        match self {
            Element::Value | Element::Char | Element::Numeric(_) => 1,
            Element::Integer { bytes, .. } => bytes.into(),
            Element::Single => 4,
            Element::Double => 8,
        }
    }
}

/// Which operands a numeric primitive takes, and what it does with a result past the fixnums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Any numbers, with inexactness contagious.
    Generic,
    /// All exact or all inexact.
    Unmixed,
    /// Behaves as `Generic` on exact numbers, and in some other way on inexact ones.
    Exact,
    /// Flonums and compnums.
    Inexact,
    Flonum,
    /// The draft's fixnum operations, which wrap around.
    WrappingFixnum,
    /// R6RS's fixnum operations, which raise.
    CheckedFixnum,
}

impl Family {
    /// Whether this is an `fx` or an `fl` operation.
    pub fn has_one_representation(self) -> bool {
        matches!(
            self,
            Family::Flonum | Family::WrappingFixnum | Family::CheckedFixnum
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// How a quotient is rounded when the divisor is positive. Other divisors are never inlined, so
/// `div`, in the draft and in R6RS, counts as `Floor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Truncate,
    Floor,
}

/// A call with more than two operands means the two-operand one folded from the left or, for a
/// comparison, applied to each neighbouring pair.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Add,
    /// Negation, with one operand.
    Subtract,
    Multiply,
    Divide,
    Square,
    Abs,
    Min,
    Max,
    Compare(Comparison),
    /// `zero?`, `positive?` and `negative?`.
    CompareWithZero(Comparison),
    IsEven,
    IsOdd,
    /// `integer?`
    IsInteger,
    IsNan,
    IsFinite,
    IsInfinite,
    /// 1 if a flonum's sign is negative, and otherwise 0.
    SignBit,
    /// `exact?`
    IsExact,
    /// `inexact?`
    IsInexact,
    Quotient(Rounding),
    Remainder(Rounding),
    /// The quotient and the remainder, as two values.
    Both(Rounding),
    BitAnd,
    BitOr,
    BitXor,
    BitNot,
    /// Left for a positive count, right for a negative one.
    Shift,
    ShiftLeft,
    ShiftRight,
    /// The count of the bits that differ from the sign, or for a negative integer perhaps its complement.
    BitCount {
        complements: bool,
    },
    BitLength,
    FirstBitSet,
    /// Of an integer and an index.
    IsBitSet,
    Gcd,
    Numerator,
    Denominator,
    Floor,
    Ceiling,
    Truncate,
    Round,
    Sqrt,
    Expt,
    Function(&'static Function),
    /// `angle`
    Angle,
    /// The product of two flonums plus a third, rounded once.
    MultiplyAdd,
    /// `inexact`, `exact->inexact`, `real->flonum` and, in a fixnum family, `fixnum->flonum`.
    ToInexact,
    /// `exact` and `inexact->exact`; in the `Flonum` family, `flonum->fixnum`.
    ToExact,
    RealPart,
    ImagPart,
    MakeRectangular,
}

/// The real and the imaginary part.
#[repr(C)]
pub struct Parts(pub f64, pub f64);

/// A function as generated code calls it, on bare doubles.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    /// It serves for flonums from `least` to `greatest`, and for all flonums in the `Flonum` family.
    pub of_one: Option<extern "C" fn(f64) -> f64>,
    pub least: f64,
    pub greatest: f64,
    /// So do the next two, but for a result that is not finite, which is left to the implementation.
    pub of_two: Option<extern "C" fn(f64, f64) -> f64>,
    pub of_compnum: Option<extern "C" fn(f64, f64) -> Parts>,
}

impl Function {
    pub const NONE: Function = Function {
        of_one: None,
        least: f64::NEG_INFINITY,
        greatest: f64::INFINITY,
        of_two: None,
        of_compnum: None,
    };

    /// Whether its value is real at every flonum.
    pub fn is_total(&self) -> bool {
        self.least == f64::NEG_INFINITY && self.greatest == f64::INFINITY
    }
}
