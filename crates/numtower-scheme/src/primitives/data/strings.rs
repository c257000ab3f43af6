//! Strings, and characters as scalar values.

use std::cmp::Ordering;

use super::sequences::{self as sequence, CharPlace, Place};
use super::table::*;
use crate::primitives::{Comparison, Element};
use Intrinsic::CompareChars;

const SCALAR_VALUE: Domain = Domain::new("n", "a Unicode scalar value", Types::FIXNUM)
    .only(|_, n| to_character(n).is_some());

rows! {
    "char?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::CHAR),
        "Whether obj is a character." |_, a| is(a[0], Types::CHAR);
    "char->integer" R5_R6_R7 (CHAR) -> FIXNUM as Intrinsic::CharToInteger,
        "The Unicode scalar value of char." |_, a| Ok(Value::count(a[0].character() as usize));
    "integer->char" R5_R6_R7 (SCALAR_VALUE) -> CHAR,
        "The character whose Unicode scalar value is n."
        |_, a| Ok(to_character(a[0]).unwrap_or_default().into());
    "char=?" R5_R6_R7 (CHAR CHAR ..CHAR) -> BOOLEAN as CompareChars(Comparison::Equal),
        "Whether the characters are all the same." |_, a| characters(a, Ordering::is_eq);
    "char<?" R5_R6_R7 (CHAR CHAR ..CHAR) -> BOOLEAN as CompareChars(Comparison::Less),
        "Whether the characters increase." |_, a| characters(a, Ordering::is_lt);
    "char>?" R5_R6_R7 (CHAR CHAR ..CHAR) -> BOOLEAN as CompareChars(Comparison::Greater),
        "Whether the characters decrease." |_, a| characters(a, Ordering::is_gt);
    "char<=?" R5_R6_R7 (CHAR CHAR ..CHAR) -> BOOLEAN as CompareChars(Comparison::LessOrEqual),
        "Whether the characters never decrease." |_, a| characters(a, Ordering::is_le);
    "char>=?" R5_R6_R7 (CHAR CHAR ..CHAR) -> BOOLEAN as CompareChars(Comparison::GreaterOrEqual),
        "Whether the characters never increase." |_, a| characters(a, Ordering::is_ge);

    "string?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::STRING),
        "Whether obj is a string." |_, a| is(a[0], Types::STRING);
    "make-string" R5_R6_R7 (COUNT [CHAR]) -> STRING,
        "A new string of k copies of char, or of a space." sequence::filled::<CharPlace>;
    "string" R5_R6_R7 (..CHAR) -> STRING,
        "A new string of the characters." sequence::of_arguments::<CharPlace>;
    "string-length" R5_R6_R7 (STRING) -> FIXNUM as Intrinsic::Length(Types::STRING),
        "The number of characters in string." sequence::length::<CharPlace>;
    "string-ref" R5_R6_R7 (STRING INDEX) -> CHAR as Intrinsic::Ref(Element::Char),
        "Character k of string, counting from 0." sequence::get::<CharPlace>;
    "string-set!" R5_R7|RNRS_MUTABLE_STRINGS (STRING INDEX CHAR) -> OTHER
        as Intrinsic::Set(Element::Char),
        "Stores char as character k of string." sequence::set::<CharPlace>;
    "substring" R5_R6_R7 (STRING START END) -> STRING,
        "A new string of the characters from start to end." sequence::copy::<CharPlace>;
    "string-append" R5_R6_R7 (..STRING) -> STRING,
        "A new string of the characters of all the strings." sequence::append::<CharPlace>;
    "list->string" R5_R6_R7 (LIST) -> STRING,
        "A new string of the characters in list." sequence::from_list::<CharPlace>;
    "r6rs:string->list" RNRS_BASE (STRING) -> LIST,
        "A new list of the characters of string." sequence::to_list::<CharPlace>;
    "r7rs:string->list" R5_R7 (STRING [START END]) -> LIST,
        "A new list of the characters of string from start to end." sequence::to_list::<CharPlace>;
    "r6rs:string-copy" RNRS_BASE (STRING) -> STRING,
        "A new string of the same characters." sequence::copy::<CharPlace>;
    "r7rs:string-copy" R5_R7 (STRING [START END]) -> STRING,
        "A new string of the characters from start to end." sequence::copy::<CharPlace>;
    "string-copy!" SCHEME_BASE (STRING INDEX STRING [START END]) -> OTHER,
        "Copies the second string, from start to end, into the first at k."
        sequence::copy_into::<CharPlace>;
    "r6rs:string-fill!" RNRS_MUTABLE_STRINGS (STRING CHAR) -> OTHER,
        "Stores char in every place of string." sequence::fill::<CharPlace>;
    "r7rs:string-fill!" R5_R7 (STRING CHAR [START END]) -> OTHER,
        "Stores char in the places of string from start to end." sequence::fill::<CharPlace>;
    "string=?" R5_R6_R7 (STRING STRING ..STRING) -> BOOLEAN,
        "Whether the strings all have the same characters."
        |_, a| chained(a, |x, y| x.as_string() == y.as_string());
    "string<?" R5_R6_R7 (STRING STRING ..STRING) -> BOOLEAN,
        "Whether the strings increase in dictionary order." |_, a| strings(a, Ordering::is_lt);
    "string>?" R5_R6_R7 (STRING STRING ..STRING) -> BOOLEAN,
        "Whether the strings decrease in dictionary order." |_, a| strings(a, Ordering::is_gt);
    "string<=?" R5_R6_R7 (STRING STRING ..STRING) -> BOOLEAN,
        "Whether the strings never decrease in dictionary order." |_, a| strings(a, Ordering::is_le);
    "string>=?" R5_R6_R7 (STRING STRING ..STRING) -> BOOLEAN,
        "Whether the strings never increase in dictionary order." |_, a| strings(a, Ordering::is_ge);
}

fn to_character(n: Value) -> Option<char> {
    char::from_u32(n.as_fixnum()?.try_into().ok()?)
}

fn characters(a: &[Value], holds: impl Fn(Ordering) -> bool) -> Outcome {
    chained(a, |x, y| holds(x.character().cmp(&y.character())))
}

fn strings(a: &[Value], holds: impl Fn(Ordering) -> bool) -> Outcome {
    chained(a, |x, y| holds(CharPlace::all(x).cmp(CharPlace::all(y))))
}
