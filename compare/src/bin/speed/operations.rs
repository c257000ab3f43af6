//! The operations that are timed at every size, and their operands.

use crate::libraries::{Library, for_each_library};
use crate::measure::{Job, job};
use numtower_compare::operands::Operands;
use std::hint::black_box;

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Multiply,
    Square,
    Divide,
    Quotient,
    SquareRoot,
    ToDecimal,
    FromDecimal,
    Gcd,
    RationalAdd,
    RationalMultiply,
    Add,
    Shift,
    MultiplyByWord,
}

use Operation::*;

/// Each operation and its name.
pub const OPERATIONS: [(Operation, &str); 13] = [
    (Multiply, "multiply"),
    (Square, "square"),
    (Divide, "divide"),
    (Quotient, "quotient alone"),
    (SquareRoot, "square root"),
    (ToDecimal, "to decimal"),
    (FromDecimal, "from decimal"),
    (Gcd, "gcd"),
    (RationalAdd, "rational add"),
    (RationalMultiply, "rational multiply"),
    (Add, "add"),
    (Shift, "shift"),
    (MultiplyByWord, "multiply by a word"),
];

pub const OPERANDS: &str = "Operands are random and have the stated number of limbs, except that a \
    dividend has twice as many. A rational has that many in each part. Division and square root \
    also give the remainder. Every operation borrows its operands and allocates its result; \
    numtower is called through `Number`.";

/// Short operands come in pools of about this many limbs, too many for a branch predictor to learn.
const POOL_LIMBS: usize = 2048;

/// For each library, a way to make the job for `operation` on `len` limbs.
pub fn contestants() -> Vec<fn(Operation, usize) -> Job> {
    fn maker<L: Library>() -> fn(Operation, usize) -> Job {
        prepare::<L>
    }
    for_each_library!(maker()).into()
}

/// Every library gets the same operands.
pub fn prepare<L: Library>(operation: Operation, len: usize) -> Job {
    let mut operands = Operands::new(len as u64);
    let first_len = if matches!(operation, Divide | Quotient) {
        2 * len
    } else {
        len
    };
    let pool: Vec<_> = (0..POOL_LIMBS.div_ceil(len))
        .map(|_| [operands.uniform(first_len), operands.uniform(len)])
        .collect();
    let pairs = || {
        pool.iter()
            .map(|pair| pair.each_ref().map(L::int))
            .collect()
    };
    let singles = || pool.iter().map(|[a, _]| L::int(a)).collect();
    // (d + 1) / d is reduced at once, and its parts are as good as random to another fraction's.
    let ratio = |d: &rug::Integer| L::ratio(&(d + 1u8).into(), d);
    let ratios = || pool.iter().map(|pair| pair.each_ref().map(ratio)).collect();
    match operation {
        Multiply => job(pairs(), |[a, b]| L::mul(a, b)),
        Square => job(singles(), L::square),
        Divide => job(pairs(), |[a, b]| L::div_rem(a, b)),
        Quotient => job(pairs(), |[a, b]| L::div(a, b)),
        SquareRoot => job(singles(), L::sqrt_rem),
        ToDecimal => job(singles(), L::decimal),
        FromDecimal => job(pool.iter().map(|[a, _]| a.to_string()).collect(), |text| {
            L::parse(text)
        }),
        Gcd => job(pairs(), |[a, b]| L::gcd(a, b)),
        RationalAdd => job(ratios(), |[a, b]| L::ratio_add(a, b)),
        RationalMultiply => job(ratios(), |[a, b]| L::ratio_mul(a, b)),
        Add => job(pairs(), |[a, b]| L::add(a, b)),
        Shift => job(singles(), |a| L::shl(a, black_box(77))),
        MultiplyByWord => job(singles(), |a| {
            L::mul_word(a, black_box(0x0123_4567_89ab_cdef))
        }),
    }
}
