//! Vectors.

use super::sequences::{self as sequence, CharPlace, Place};
use super::table::*;
use crate::primitives::Element;

rows! {
    "vector?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::VECTOR),
        "Whether obj is a vector." |_, a| is(a[0], Types::VECTOR);
    "make-vector" R5_R6_R7 (COUNT [ANY]) -> VECTOR as Intrinsic::MakeVector,
        "A new vector of k elements, each of them obj, or 0." sequence::filled::<Slot>;
    "vector" R5_R6_R7 (..ANY) -> VECTOR as Intrinsic::Vector,
        "A new vector of the arguments." sequence::of_arguments::<Slot>;
    "vector-length" R5_R6_R7 (VECTOR) -> FIXNUM as Intrinsic::Length(Types::VECTOR),
        "The number of elements in vector." sequence::length::<Slot>;
    "vector-ref" R5_R6_R7 (VECTOR INDEX) -> ANY as Intrinsic::Ref(Element::Value),
        "Element k of vector, counting from 0." sequence::get::<Slot>;
    "vector-set!" R5_R6_R7 (VECTOR INDEX ANY) -> OTHER as Intrinsic::Set(Element::Value),
        "Stores obj as element k of vector." sequence::set::<Slot>;
    "list->vector" R5_R6_R7 (LIST) -> VECTOR,
        "A new vector of the elements of list." sequence::from_list::<Slot>;
    "r6rs:vector->list" RNRS_BASE (VECTOR) -> LIST,
        "A new list of the elements of vector." sequence::to_list::<Slot>;
    "r7rs:vector->list" R5_R7 (VECTOR [START END]) -> LIST,
        "A new list of the elements of vector from start to end." sequence::to_list::<Slot>;
    "r6rs:vector-fill!" RNRS_BASE (VECTOR ANY) -> OTHER,
        "Stores obj in every element of vector." sequence::fill::<Slot>;
    "r7rs:vector-fill!" R5_R7 (VECTOR ANY [START END]) -> OTHER,
        "Stores obj in the elements of vector from start to end." sequence::fill::<Slot>;
    "vector-copy" SCHEME_BASE (VECTOR [START END]) -> VECTOR,
        "A new vector of the elements from start to end." sequence::copy::<Slot>;
    "vector-copy!" SCHEME_BASE (VECTOR INDEX VECTOR [START END]) -> OTHER,
        "Copies the second vector, from start to end, into the first at k."
        sequence::copy_into::<Slot>;
    "vector-append" SCHEME_BASE (..VECTOR) -> VECTOR,
        "A new vector of the elements of all the vectors." sequence::append::<Slot>;
    "vector->string" SCHEME_BASE (VECTOR [START END]) -> STRING,
        "A new string of the characters in vector from start to end."
        sequence::convert::<Slot, CharPlace>;
    "string->vector" SCHEME_BASE (STRING [START END]) -> VECTOR,
        "A new vector of the characters of string from start to end."
        sequence::convert::<CharPlace, Slot>;

    "%vector-extent" NONE (SYMBOL BOOLEAN ANY ..ANY) -> FIXNUM,
        "The least length of some vectors. With #t, they must be equally long."
        |vm, a| extent::<Slot>(vm, &VECTOR, a);
    "%string-extent" NONE (SYMBOL BOOLEAN ANY ..ANY) -> FIXNUM,
        "The least length of some strings. With #t, they must be equally long."
        |vm, a| extent::<CharPlace>(vm, &STRING, a);
}

fn extent<P: Place>(vm: &Vm, domain: &Domain, a: &[Value]) -> Outcome {
    let (who, must_agree, sequences) = (a[0].name(vm), a[1].is_true(), &a[2..]);
    let mut least = P::all(sequences[0]).len();
    for &sequence in sequences {
        require(vm, domain, sequence).map_err(|fault| fault.by(who))?;
        let length = P::all(sequence).len();
        if must_agree && length != least {
            let message = format!("the {}s differ in length", domain.name);
            return Err(Fault::assertion(message)
                .with(&[sequences[0], sequence])
                .by(who));
        }
        least = least.min(length);
    }
    Ok(Value::count(least))
}
