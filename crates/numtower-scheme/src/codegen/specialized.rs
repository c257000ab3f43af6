//! Copies of the rows that loops call most, each for one count of arguments. The Rust compiler folds
//! the row's checks and its implementation into a function that optimised code calls directly.

use super::site::Site;
use crate::heap::{Fault, Value};
use crate::machine::Vm;
use crate::primitives::{self, Body, Domain, Implementation, Primitive};

/// What a copy returns when it has left a fault pending.
pub const FAILED: Value = Value::UNDEFINED;

const fn implementation(row: &Primitive) -> Implementation {
    match row.body {
        Body::Rust(implementation) => implementation,
        _ => panic!("this row is called as a procedure"),
    }
}

const fn domains<const N: usize>(row: &Primitive) -> [Domain; N] {
    assert!(row.accepts(N));
    let (mut domains, mut index) = ([primitives::domains::ANY; N], 0);
    while index < N {
        domains[index] = *row.domain(index).expect("it accepts the count");
        index += 1;
    }
    domains
}

#[cold]
fn fail(vm: &mut Vm, site: &Site, fault: Fault) -> Value {
    site.take_blame(vm);
    vm.pending = Some(fault);
    FAILED
}

/// Has the row itself say what is wrong with `arguments`.
#[cold]
#[inline(never)]
fn refuse(vm: &mut Vm, row: &Primitive, arguments: &[Value]) -> Result<Value, Fault> {
    row.call(vm, arguments)
}

macro_rules! copy {
    ($name:literal $($argument:ident)*) => {{
        const ROW: &Primitive = primitives::named($name);
        const COUNT: usize = [$(stringify!($argument)),*].len();
        extern "C" fn copy(vm: &mut Vm, site: &Site, $($argument: Value),*) -> Value {
            let mut domains = const { domains::<COUNT>(ROW) }.into_iter();
            let outcome = vm.guarded(|vm| {
                if $(domains.next().is_some_and(|domain| domain.contains(vm, $argument)))&&* {
                    (const { implementation(ROW) })(vm, &[$($argument),*]).map_err(|fault| ROW.blame(fault))
                } else {
                    refuse(vm, ROW, &[$($argument),*])
                }
            });
            outcome.unwrap_or_else(|fault| fail(vm, site, fault))
        }
        (ROW, COUNT, copy as *const ())
    }};
}

macro_rules! copies {
    ($($arguments:tt: $($name:literal)+;)*) => {
        const COPIES: &[(&Primitive, usize, *const ())] = &[$($(copies!(@one $name $arguments)),+),*];
    };
    (@one $name:literal ($($argument:ident)*)) => { copy!($name $($argument)*) };
}

copies! {
    (a): "length" "list?" "reverse" "list->vector" "r6rs:vector->list" "r7rs:vector->list" "make-vector"
        "symbol->string" "r6rs:string->list" "r7rs:string->list" "list->string" "number->string"
        "r6rs:number->string" "r7rs:number->string" "integer->char" "char-alphabetic?" "char-whitespace?" "r6rs:char-numeric?"
        "r7rs:char-numeric?"
        "exp" "log" "sqrt" "sin" "cos" "magnitude" "angle" "real-part" "imag-part" "round"
        "inexact" "exact->inexact" "exact" "inexact->exact" "integer?" "rational?"  "%random-fraction";
    (a b): "eqv?" "equal?" "memq" "memv" "r6rs:member" "assq" "assv" "r6rs:assoc" "append" "list-tail"
        "list-ref" "make-vector" "string=?" "string<?" "string-append"  "%record?" "%parameter-value" "%fold-alike"
        "+" "-" "*" "/" "=" "<" ">" "<=" ">=" "expt" "r6rs:expt" "atan" "make-rectangular" "make-polar";
    (a b c): "substring" "%common-length" "%shortest-length" "%hashtable-find" "%random-below";
    (a b c d): "%record-ref" "%hashtable-put!";
}

/// The address of the copy of `row` for `count` arguments, if there is one. It takes the engine and
/// the site first.
pub fn function(row: &Primitive, count: usize) -> Option<usize> {
    let is_wanted =
        |copy: &&(&Primitive, usize, _)| copy.0.full_name == row.full_name && copy.1 == count;
    COPIES.iter().find(is_wanted).map(|copy| copy.2 as usize)
}
