//! The four generic models and the `ex` and `in` families: one text for each row, and a module for
//! each model that takes the rows it has.
//!
//! Rows that mean the same under several models belong to the first of them, and are exported from
//! the others' libraries as well. R6RS and R7RS share the rows of the `r5rs` model.

use std::cmp::Ordering;

use numtower::Division::{Draft, Floor, Truncate};
use numtower::{Model, Number};

use super::answer::answer;
use super::apply::*;
use super::real_functions as real;
use super::sets::{Level, TWO_VALUES, family};
use super::table::*;
use crate::heap::Types;
use crate::primitives::Comparison::*;
use crate::primitives::Operation::{self, *};
use crate::primitives::{Domain, Intrinsic, Libraries, Primitive, Rounding};

/// Rows of several operands, which every model treats in its own way.
macro_rules! arithmetic {
    ($prefix:literal) => { rows! {
        prefix: $prefix, unchecked: false;
        /// Whether all the numbers are equal. Exact and inexact numbers are compared exactly.
        ("=" NUMBER NUMBER . NUMBER) -> Types::BOOLEAN, own(CORE), is(Compare(Equal))
            => |vm, args| equal(vm, args, MODEL);
        /// Whether each number is less than the next.
        ("<" REAL REAL . REAL) -> Types::BOOLEAN, own(CORE), is(Compare(Less))
            => |vm, args| ordered(vm, args, MODEL, Ordering::is_lt);
        /// Whether each number is greater than the next.
        (">" REAL REAL . REAL) -> Types::BOOLEAN, own(CORE), is(Compare(Greater))
            => |vm, args| ordered(vm, args, MODEL, Ordering::is_gt);
        /// Whether each number is less than or equal to the next.
        ("<=" REAL REAL . REAL) -> Types::BOOLEAN, own(CORE), is(Compare(LessOrEqual))
            => |vm, args| ordered(vm, args, MODEL, Ordering::is_le);
        /// Whether each number is greater than or equal to the next.
        (">=" REAL REAL . REAL) -> Types::BOOLEAN, own(CORE), is(Compare(GreaterOrEqual))
            => |vm, args| ordered(vm, args, MODEL, Ordering::is_ge);
        /// The greatest of the numbers.
        ("max" REAL . REAL) -> REALS, own(CORE), is(Max)
            => |vm, args| fold(vm, args, MODEL, Few::identity(0), Number::max);
        /// The least of the numbers.
        ("min" REAL . REAL) -> REALS, own(CORE), is(Min)
            => |vm, args| fold(vm, args, MODEL, Few::identity(0), Number::min);
        /// The sum of the numbers.
        ("+" . NUMBER) -> NUMBERS, own(CORE), is(Add)
            => |vm, args| fold(vm, args, MODEL, Few::SUM, Number::try_add);
        /// The product of the numbers.
        ("*" . NUMBER) -> NUMBERS, own(CORE), is(Multiply)
            => |vm, args| fold(vm, args, MODEL, Few::PRODUCT, Number::try_mul);
        /// The first number less the others, or the negation of one number.
        ("-" NUMBER . NUMBER) -> NUMBERS, own(CORE), is(Subtract)
            => |vm, args| fold(vm, args, MODEL, Few::NEGATION, Number::try_sub);
        /// The first number divided by the others, or the reciprocal of one number.
        ("/" NUMBER . NUMBER) -> NUMBERS, own(CORE), is(Divide)
            => |vm, args| fold(vm, args, MODEL, Few::RECIPROCAL, Number::try_div);
        /// Two values: the results of div and mod.
        ("div+mod" REAL REAL) -> TWO_VALUES, own(DRAFT_ONLY), is(Both(Rounding::Floor))
            => |vm, args| div_mod(vm, args, MODEL, Draft);
        /// The integer quotient: rounded down if the divisor is positive, and to the nearest if it is negative.
        ("div" REAL REAL) -> INTEGERS, own(DRAFT_ONLY), is(Quotient(Rounding::Floor))
            => |vm, args| quotient(vm, args, MODEL, Draft);
        /// What div leaves: from zero up to a positive divisor, and centred on zero for a negative one.
        ("mod" REAL REAL) -> REALS, own(DRAFT_ONLY), is(Remainder(Rounding::Floor))
            => |vm, args| remainder(vm, args, MODEL, Draft);
        /// Two values: the quotient rounded toward zero, and the remainder.
        ("quotient+remainder" INTEGER INTEGER) -> TWO_VALUES, own(DRAFT_ONLY), is(Both(Rounding::Truncate))
            => |vm, args| div_mod(vm, args, MODEL, Truncate);
        /// Two values: the remainder with the sign of the divisor, and that with the sign of the dividend.
        ("modulo+remainder" INTEGER INTEGER) -> TWO_VALUES, own(DRAFT_ONLY)
            => |vm, args| binary(vm, args, MODEL, modulo_and_remainder);
        /// The quotient of two integers, rounded toward zero.
        ("quotient" INTEGER INTEGER) -> INTEGERS, own(QUOTIENTS), is(Quotient(Rounding::Truncate))
            => |vm, args| quotient(vm, args, MODEL, Truncate);
        /// The remainder that has the sign of the dividend.
        ("remainder" INTEGER INTEGER) -> INTEGERS, own(QUOTIENTS), is(Remainder(Rounding::Truncate))
            => |vm, args| remainder(vm, args, MODEL, Truncate);
        /// The remainder that has the sign of the divisor.
        ("modulo" INTEGER INTEGER) -> INTEGERS, own(QUOTIENTS), is(Remainder(Rounding::Floor))
            => |vm, args| remainder(vm, args, MODEL, Floor);
        /// The greatest common divisor, which is never negative.
        ("gcd" . INTEGER) -> INTEGERS, own(CORE), is(Gcd)
            => |vm, args| fold_integers(vm, args, MODEL, Number::ZERO, Number::gcd);
        /// The least common multiple, which is never negative.
        ("lcm" . INTEGER) -> INTEGERS, own(CORE)
            => |vm, args| fold_integers(vm, args, MODEL, Number::ONE, Number::lcm);
        /// The first number raised to the power of the second.
        ("expt" BASE_OF_POWER EXPONENT) -> POWERS, own(R7RS_CORE), is(Expt)
            => |vm, args| on_two(vm, args, |base, exponent| MODEL.expt(base, exponent));
        /// The complex number with these real and imaginary parts.
        ("make-rectangular" REAL REAL) -> NUMBERS, own(COMPLEX), is(MakeRectangular)
            => |vm, args| binary(vm, args, MODEL, Number::make_rectangular);
    } };
}

/// Rows of one operand, which has nothing to be mixed with.
macro_rules! of_one_operand {
    ($prefix:literal) => {{
        const MEASURABLE: Domain = measurable(MODEL);
        rows! {
            prefix: $prefix, unchecked: false;
            /// Whether the number equals zero.
            ("zero?" NUMBER) -> Types::BOOLEAN, shared(MODEL, CORE), is(CompareWithZero(Equal))
                => |vm, args| unary(vm, args, MODEL, |z| Ok(z.is_zero()));
            /// Whether the number is greater than zero.
            ("positive?" REAL) -> Types::BOOLEAN, shared(MODEL, CORE), is(CompareWithZero(Greater))
                => |vm, args| unary(vm, args, MODEL, Number::is_positive);
            /// Whether the number is less than zero.
            ("negative?" REAL) -> Types::BOOLEAN, shared(MODEL, CORE), is(CompareWithZero(Less))
                => |vm, args| unary(vm, args, MODEL, Number::is_negative);
            /// Whether the integer is odd.
            ("odd?" INTEGER) -> Types::BOOLEAN, shared(MODEL, CORE), is(IsOdd)
                => |vm, args| unary(vm, args, MODEL, Number::is_odd);
            /// Whether the integer is even.
            ("even?" INTEGER) -> Types::BOOLEAN, shared(MODEL, CORE), is(IsEven)
                => |vm, args| unary(vm, args, MODEL, Number::is_even);
            /// The absolute value.
            ("abs" MEASURABLE) -> REALS, shared(MODEL, CORE), is(Abs)
                => |vm, args| answer(vm, args, MODEL.abs(&number(args[0])));
            /// The numerator, in lowest terms.
            ("numerator" REAL) -> INTEGERS, shared(MODEL, CORE), is(Numerator)
                => |vm, args| unary(vm, args, MODEL, Number::numerator);
            /// The denominator, in lowest terms. It is positive.
            ("denominator" REAL) -> INTEGERS, shared(MODEL, CORE), is(Denominator)
                => |vm, args| unary(vm, args, MODEL, Number::denominator);
            /// The greatest integer that is not above the number.
            ("floor" REAL) -> INTEGERS, shared(MODEL, CORE), is(Operation::Floor)
                => |vm, args| unary(vm, args, MODEL, Number::floor);
            /// The least integer that is not below the number.
            ("ceiling" REAL) -> INTEGERS, shared(MODEL, CORE), is(Ceiling)
                => |vm, args| unary(vm, args, MODEL, Number::ceiling);
            /// The number rounded toward zero.
            ("truncate" REAL) -> INTEGERS, shared(MODEL, CORE), is(Operation::Truncate)
                => |vm, args| unary(vm, args, MODEL, Number::truncate);
            /// The nearest integer, or the even one of two that are as near.
            ("round" REAL) -> INTEGERS, shared(MODEL, CORE), is(Round)
                => |vm, args| unary(vm, args, MODEL, Number::round);
            /// The real part.
            ("real-part" NUMBER) -> REALS, shared(MODEL, COMPLEX), is(RealPart)
                => |vm, args| unary(vm, args, MODEL, |z| Ok(z.real_part()));
            /// The imaginary part.
            ("imag-part" NUMBER) -> REALS, shared(MODEL, COMPLEX), is(ImagPart)
                => |vm, args| answer(vm, args, MODEL.imag_part(&number(args[0])));
        }
    }};
}

/// The row that the generic models have and the two families lack.
macro_rules! rationalize {
    ($prefix:literal) => {
        rows! {
            prefix: $prefix, unchecked: false;
            /// The simplest rational that differs from the first number by no more than the second.
            ("rationalize" REAL REAL) -> REALS, own(CORE)
                => |vm, args| binary(vm, args, MODEL, Number::rationalize);
        }
    };
}

/// The functions of one operand whose values can be irrational.
macro_rules! irrational_of_one {
    ($prefix:literal) => {
        rows! {
            prefix: $prefix, unchecked: false;
            /// The principal square root.
            ("sqrt" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(Sqrt)
                => |vm, args| unary(vm, args, MODEL, Number::sqrt);
            /// e raised to this power.
            ("exp" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(real::EXP)
                => |vm, args| unary(vm, args, MODEL, Number::exp);
            /// The sine of an angle in radians.
            ("sin" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(real::SIN)
                => |vm, args| unary(vm, args, MODEL, Number::sin);
            /// The cosine of an angle in radians.
            ("cos" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(real::COS)
                => |vm, args| unary(vm, args, MODEL, Number::cos);
            /// The tangent of an angle in radians.
            ("tan" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(real::TAN)
                => |vm, args| unary(vm, args, MODEL, Number::tan);
            /// The principal arcsine.
            ("asin" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(real::ASIN)
                => |vm, args| unary(vm, args, MODEL, Number::asin);
            /// The principal arccosine.
            ("acos" NUMBER) -> NUMBERS, shared(MODEL, IRRATIONAL), is(real::ACOS)
                => |vm, args| unary(vm, args, MODEL, Number::acos);
            /// The hyperbolic sine.
            ("sinh" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::SINH)
                => |vm, args| unary(vm, args, MODEL, Number::sinh);
            /// The hyperbolic cosine.
            ("cosh" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::COSH)
                => |vm, args| unary(vm, args, MODEL, Number::cosh);
            /// The hyperbolic tangent.
            ("tanh" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::TANH)
                => |vm, args| unary(vm, args, MODEL, Number::tanh);
            /// The principal inverse hyperbolic sine.
            ("asinh" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::ASINH)
                => |vm, args| unary(vm, args, MODEL, Number::asinh);
            /// The principal inverse hyperbolic cosine.
            ("acosh" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::ACOSH)
                => |vm, args| unary(vm, args, MODEL, Number::acosh);
            /// The principal inverse hyperbolic tangent.
            ("atanh" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::ATANH)
                => |vm, args| unary(vm, args, MODEL, Number::atanh);
            /// e raised to this power, less 1, without the loss of digits near zero.
            ("expm1" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::EXPM1)
                => |vm, args| unary(vm, args, MODEL, Number::expm1);
            /// The principal logarithm of 1 plus the number, without the loss of digits near zero.
            ("log1p" NUMBER) -> NUMBERS, shared(MODEL, DRAFT_ONLY), is(real::LOG1P)
                => |vm, args| unary(vm, args, MODEL, Number::log1p);
            /// The real cube root.
            ("cbrt" REAL) -> REALS, shared(MODEL, DRAFT_ONLY), is(real::CBRT)
                => |vm, args| unary(vm, args, MODEL, Number::cbrt);
            /// The distance from zero in the complex plane.
            ("magnitude" NUMBER) -> REALS, shared(MODEL, COMPLEX), is(Abs)
                => |vm, args| unary(vm, args, MODEL, Number::magnitude);
            /// The angle from the positive real axis, from -pi to pi.
            ("angle" NUMBER) -> REALS, shared(MODEL, COMPLEX), is(Angle) => |vm, args| unary(vm, args, MODEL, Number::angle);
        }
    };
}

/// The functions that can take two operands and whose values can be irrational.
macro_rules! irrational_of_two {
    ($prefix:literal) => {
        rows! {
            prefix: $prefix, unchecked: false;
            /// The principal logarithm: natural, or to the base given second.
            ("log" NUMBER [NUMBER]) -> NUMBERS, own(IRRATIONAL), is(real::LN)
                => |vm, args| one_or_two(vm, args, MODEL, Number::ln, Number::log);
            /// The principal arctangent or, given reals y and x, the angle of the point (x, y).
            ("atan" NUMBER [REAL]) -> NUMBERS, own(IRRATIONAL), is(real::ATAN)
                => |vm, args| one_or_two(vm, args, MODEL, Number::atan, Number::atan2);
            /// The distance of the point with these coordinates from the origin.
            ("hypot" REAL REAL) -> REALS, own(DRAFT_ONLY), is(real::HYPOT) => |vm, args| binary(vm, args, MODEL, Number::hypot);
            /// The complex number with this magnitude and angle.
            ("make-polar" REAL REAL) -> NUMBERS, own(COMPLEX)
                => |vm, args| binary(vm, args, MODEL, Number::from_polar);
        }
    };
}

/// The library of a model or family.
pub const fn library(model: Model) -> Libraries {
    match model {
        Model::Exact => Libraries::GENERIC_EXACT,
        Model::Unmixed => Libraries::GENERIC_UNMIXED,
        Model::ExactOnly => Libraries::GENERIC_EXACT_ONLY,
        Model::Ex => Libraries::EXACT,
        Model::In => Libraries::INEXACT,
        _ => Libraries::GENERIC_R5RS,
    }
}

/// Where a row of `model` goes, given the libraries of the standards that have its name.
const fn exported(model: Model, standards: Libraries) -> Libraries {
    match model {
        Model::R5rs => library(model).and(standards),
        _ => library(model),
    }
}

/// The same for a row of one operand, which `unmixed` has in common with `r5rs`.
const fn shared(model: Model, standards: Libraries) -> Libraries {
    exported(model, standards.and(Libraries::GENERIC_UNMIXED))
}

/// What `abs` takes: only the `in` family lets it have a complex number.
const fn measurable(model: Model) -> Domain {
    match model {
        Model::In => Level::NUMBER.taken(model),
        _ => Level::REAL.taken(model),
    }
}

macro_rules! model {
    ($module:ident = $model:ident, $prefix:literal: $($section:ident)+) => {
        pub mod $module {
            use super::*;

            const MODEL: Model = Model::$model;
            const NUMBER: Domain = Level::NUMBER.taken(MODEL);
            const REAL: Domain = Level::REAL.taken(MODEL);
            const INTEGER: Domain = Level::INTEGER.taken(MODEL);
            const NUMBERS: Types = Level::NUMBER.returned(MODEL);
            const REALS: Types = Level::REAL.returned(MODEL);
            const INTEGERS: Types = Level::INTEGER.returned(MODEL);

            const ALWAYS_EXACT: bool = NUMBERS.within(Types::EXACT);
            const BASE_OF_POWER: Domain = if ALWAYS_EXACT { REAL } else { NUMBER };
            const EXPONENT: Domain = if ALWAYS_EXACT { INTEGER } else { NUMBER };
            const POWERS: Types = if ALWAYS_EXACT { REALS } else { NUMBERS };

            const fn is(operation: Operation) -> Intrinsic {
                Intrinsic::Numeric(family(MODEL), operation)
            }

            const fn own(standards: Libraries) -> Libraries {
                exported(MODEL, standards)
            }

            pub static SECTIONS: &[&[Primitive]] = &[$($section!($prefix)),+];
        }
    };
}

model!(r5rs = R5rs, "": arithmetic of_one_operand rationalize irrational_of_one irrational_of_two);
model!(exact = Exact, "exact:": arithmetic of_one_operand rationalize);
model!(unmixed = Unmixed, "unmixed:": arithmetic rationalize irrational_of_two);
model!(exact_only = ExactOnly, "exact-only:": arithmetic of_one_operand rationalize);
model!(ex_family = Ex, "ex": arithmetic of_one_operand);
model!(in_family = In, "in": arithmetic of_one_operand irrational_of_one irrational_of_two);
