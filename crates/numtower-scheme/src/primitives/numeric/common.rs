//! Type predicates and conversions, which no model changes.

use numtower::Model::R5rs;
use numtower::Number;

use super::answer::Outcome;
use super::apply::unary;
use super::sets::Level;
use super::table::*;
use crate::heap::{Types, Value};
use crate::primitives::Intrinsic::Is;
use crate::primitives::Operation::{self, *};
use crate::primitives::domains::ANY;
use crate::primitives::{Domain, Family, Intrinsic, Libraries, Primitive};

pub const NUMBER: Domain = Level::NUMBER.any;
pub const REAL: Domain = Level::REAL.any;
const INEXACT_NUMBER: Domain = Level::NUMBER.taken(numtower::Model::In);

const EVERYWHERE: Libraries = GENERIC.and(CORE);
const CONVERSIONS: Libraries = GENERIC
    .and(Libraries::RNRS_R5RS)
    .and(Libraries::SCHEME_R5RS);
const FLONUMS: Libraries = Libraries::FLONUMS.and(Libraries::RNRS_FLONUMS);

pub const fn generic(operation: Operation) -> Intrinsic {
    Intrinsic::Numeric(Family::Generic, operation)
}

fn is_of(arguments: &[Value], types: Types) -> Outcome {
    Ok(Types::of(arguments[0]).within(types).into())
}

fn is_number_that(arguments: &[Value], test: fn(&Number) -> bool) -> Outcome {
    Ok(arguments[0].as_number().is_some_and(|z| test(&z)).into())
}

pub static ROWS: &[Primitive] = rows! {
    prefix: "", unchecked: false;
    /// Whether the object is a number.
    ("number?" ANY) -> Types::BOOLEAN, EVERYWHERE, Is(Types::NUMBER)
        => |_, args| is_of(args, Types::NUMBER);
    /// Whether the object is a complex number, as every number is.
    ("complex?" ANY) -> Types::BOOLEAN, EVERYWHERE, Is(Types::NUMBER)
        => |_, args| is_of(args, Types::NUMBER);
    /// Whether the object is a number whose imaginary part is an exact zero.
    ("real?" ANY) -> Types::BOOLEAN, EVERYWHERE, Is(Types::REAL)
        => |_, args| is_of(args, Types::REAL);
    /// Whether the object is a real number other than an infinity or a NaN.
    ("rational?" ANY) -> Types::BOOLEAN, EVERYWHERE
        => |_, args| is_number_that(args, Number::is_rational);
    /// Whether the object is an integer, exact or not.
    ("integer?" ANY) -> Types::BOOLEAN, EVERYWHERE, generic(IsInteger)
        => |_, args| is_number_that(args, Number::is_integer);
    /// Whether the object is an exact integer.
    ("exact-integer?" ANY) -> Types::BOOLEAN, Libraries::SCHEME_BASE, Is(Types::EXACT_INTEGER)
        => |_, args| is_of(args, Types::EXACT_INTEGER);
    /// Whether the object is a number whose imaginary part is zero, exact or not.
    ("real-valued?" ANY) -> Types::BOOLEAN, Libraries::RNRS_BASE
        => |_, args| is_number_that(args, Number::is_real_valued);
    /// Whether the object is a number equal to some rational.
    ("rational-valued?" ANY) -> Types::BOOLEAN, Libraries::RNRS_BASE
        => |_, args| is_number_that(args, Number::is_rational_valued);
    /// Whether the object is a number equal to some integer.
    ("integer-valued?" ANY) -> Types::BOOLEAN, Libraries::RNRS_BASE
        => |_, args| is_number_that(args, Number::is_integer_valued);
    /// Whether the object is a flonum: an inexact real number.
    ("flonum?" ANY) -> Types::BOOLEAN, FLONUMS, Is(Types::FLONUM)
        => |_, args| is_of(args, Types::FLONUM);

    /// Whether the object is an exact number.
    ("exnumber?" ANY) -> Types::BOOLEAN, Libraries::EXACT, Is(Types::EXACT)
        => |_, args| is_of(args, Types::EXACT);
    /// Whether the object is an exact complex number, as every exact number is.
    ("excomplex?" ANY) -> Types::BOOLEAN, Libraries::EXACT, Is(Types::EXACT)
        => |_, args| is_of(args, Types::EXACT);
    /// Whether the object is an exact rational number.
    ("exrational?" ANY) -> Types::BOOLEAN, Libraries::EXACT, Is(Types::EXACT_RATIONAL)
        => |_, args| is_of(args, Types::EXACT_RATIONAL);
    /// Whether the object is an exact integer.
    ("exinteger?" ANY) -> Types::BOOLEAN, Libraries::EXACT, Is(Types::EXACT_INTEGER)
        => |_, args| is_of(args, Types::EXACT_INTEGER);
    /// Whether the object is an inexact number.
    ("innumber?" ANY) -> Types::BOOLEAN, Libraries::INEXACT, Is(Types::INEXACT)
        => |_, args| is_of(args, Types::INEXACT);
    /// Whether the object is an inexact complex number, as every inexact number is.
    ("incomplex?" ANY) -> Types::BOOLEAN, Libraries::INEXACT, Is(Types::INEXACT)
        => |_, args| is_of(args, Types::INEXACT);
    /// Whether the object is an inexact real number.
    ("inreal?" ANY) -> Types::BOOLEAN, Libraries::INEXACT, Is(Types::FLONUM)
        => |_, args| is_of(args, Types::FLONUM);
    /// Whether the object is an inexact real number other than an infinity or a NaN.
    ("inrational?" ANY) -> Types::BOOLEAN, Libraries::INEXACT
        => |_, args| is_number_that(args, |z| !z.is_exact() && z.is_rational());
    /// Whether the object is an inexact integer.
    ("ininteger?" ANY) -> Types::BOOLEAN, Libraries::INEXACT
        => |_, args| is_number_that(args, |z| !z.is_exact() && z.is_integer());

    /// Whether the number is exact.
    ("exact?" NUMBER) -> Types::BOOLEAN, EVERYWHERE, generic(IsExact)
        => |_, args| is_of(args, Types::EXACT);
    /// Whether the number is inexact.
    ("inexact?" NUMBER) -> Types::BOOLEAN, EVERYWHERE, generic(IsInexact)
        => |_, args| is_of(args, Types::INEXACT);
    /// Whether either part of the number is a NaN.
    ("nan?" NUMBER) -> Types::BOOLEAN, GENERIC.and(Libraries::SCHEME_INEXACT), generic(IsNan) => |_, args| is_number_that(args, Number::is_nan);
    /// Whether either part of the inexact number is a NaN.
    ("innan?" INEXACT_NUMBER) -> Types::BOOLEAN, Libraries::INEXACT
        => |_, args| is_number_that(args, Number::is_nan);
    /// Whether neither part of the number is an infinity or a NaN.
    ("finite?" NUMBER) -> Types::BOOLEAN, GENERIC.and(Libraries::SCHEME_INEXACT), generic(IsFinite) => |_, args| is_number_that(args, Number::is_finite);
    /// Whether either part of the number is an infinity.
    ("infinite?" NUMBER) -> Types::BOOLEAN, Libraries::SCHEME_INEXACT, generic(IsInfinite) => |_, args| is_number_that(args, Number::is_infinite);

    /// The nearest inexact number.
    ("inexact" NUMBER) -> Types::INEXACT, BASE, generic(ToInexact)
        => |vm, args| unary(vm, args, R5rs, |z| Ok(z.to_inexact()));
    /// The nearest inexact number.
    ("exact->inexact" NUMBER) -> Types::INEXACT, CONVERSIONS, generic(ToInexact)
        => |vm, args| unary(vm, args, R5rs, |z| Ok(z.to_inexact()));
    /// The exact number of equal value. Infinities and NaNs have none.
    ("exact" NUMBER) -> Types::EXACT, BASE, generic(ToExact)
        => |vm, args| unary(vm, args, R5rs, Number::to_exact);
    /// The exact number of equal value. Infinities and NaNs have none.
    ("inexact->exact" NUMBER) -> Types::EXACT, CONVERSIONS, generic(ToExact)
        => |vm, args| unary(vm, args, R5rs, Number::to_exact);
    /// The nearest flonum, or the even one of two that are as near.
    ("real->flonum" REAL) -> Types::FLONUM, GENERIC.and(FLONUMS), generic(ToInexact)
        => |vm, args| unary(vm, args, R5rs, Number::to_f64);
};
