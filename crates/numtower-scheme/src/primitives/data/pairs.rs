//! Pairs, and the compositions of `car` and `cdr`.

use super::table::*;
use Intrinsic::Cxr;

rows! {
    "pair?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::PAIR),
        "Whether obj is a pair." |_, a| is(a[0], Types::PAIR);
    "null?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::NULL),
        "Whether obj is the empty list." |_, a| is(a[0], Types::NULL);
    "cons" R5_R6_R7 (ANY ANY) -> PAIR as Intrinsic::Cons,
        "A new pair." |vm, a| Ok(vm.heap.cons(a[0], a[1]));
    "set-car!" R5_R7|RNRS_MUTABLE_PAIRS (PAIR ANY) -> OTHER as Intrinsic::SetCar,
        "Stores obj in the car of pair." |vm, a| set(vm, a[0], CAR, a[1]);
    "set-cdr!" R5_R7|RNRS_MUTABLE_PAIRS (PAIR ANY) -> OTHER as Intrinsic::SetCdr,
        "Stores obj in the cdr of pair." |vm, a| set(vm, a[0], CDR, a[1]);
    "car" R5_R6_R7 (PAIR) -> ANY as Cxr("a"), "The first part of pair." |_, a| follow(a[0], "a");
    "cdr" R5_R6_R7 (PAIR) -> ANY as Cxr("d"), "The second part of pair." |_, a| follow(a[0], "d");
}

macro_rules! compositions {
    ($($libraries:expr => $($path:literal)*;)*) => {
        pub static COMPOSITIONS: &[Primitive] = &[$($(
            Primitive::new(
                concat!("c", $path, "r"),
                $libraries,
                &[PAIR],
                Types::ANY,
                "The composition of car and cdr that its name spells.",
                |_, a| follow(a[0], $path),
            )
            .inline(Cxr($path)),
        )*)*];
    };
}

compositions! {
    Libraries::R5_R6_R7 => "aa" "ad" "da" "dd";
    Libraries::RNRS_BASE.and(Libraries::SCHEME_CXR).and(Libraries::SCHEME_R5RS) =>
        "aaa" "aad" "ada" "add" "daa" "dad" "dda" "ddd"
        "aaaa" "aaad" "aada" "aadd" "adaa" "adad" "adda" "addd"
        "daaa" "daad" "dada" "dadd" "ddaa" "ddad" "ddda" "dddd";
}

pub const CAR: usize = 0;
pub const CDR: usize = 1;

#[inline]
pub fn set(vm: &mut Vm, pair: Value, part: usize, value: Value) -> Outcome {
    let slots = pair.pair_slots().ok_or_else(|| not("a pair", pair))?;
    vm.heap.store(pair, &slots[part], value);
    Ok(Value::UNSPECIFIED)
}

#[inline]
fn follow(start: Value, path: &str) -> Outcome {
    path.bytes()
        .try_rfold(start, |value, step| match value.as_pair() {
            Some((car, cdr)) => Ok(if step == b'a' { car } else { cdr }),
            None => Err(Fault::assertion(format!("has no c{path}r")).with(&[start])),
        })
}
