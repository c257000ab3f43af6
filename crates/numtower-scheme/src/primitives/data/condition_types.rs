//! The standard condition types, with their constructors, predicates and accessors.

use super::conditions::{CONDITION, find};
use super::records::{self, Blueprint};
use super::table::*;

struct Standard {
    name: &'static str,
    parent: Option<&'static str>,
    fields: &'static [&'static str],
}

macro_rules! any {
    ($field:literal) => {
        Domain {
            name: $field,
            ..ANY
        }
    };
}

/// Each line gives a type and its parent, the constructor, the predicate, the inherited fields, and
/// its own fields with their slots and accessors.
macro_rules! condition_types {
    ($($library:ident {$(
        $name:literal < $parent:literal $make:literal $is:literal
        ($($inherited:literal)*) $($slot:literal $field:literal $get:literal),*;
    )*})*) => {
        static TYPES: &[Standard] = &[
            Standard { name: "&condition", parent: None, fields: &[] },
            $($(Standard { name: $name, parent: Some($parent), fields: &[$($field),*] },)*)*
        ];

        pub static ROWS: &[Primitive] = &[$($(
            Primitive::new(
                $make,
                Libraries::$library,
                &[$(any!($inherited),)* $(any!($field),)*],
                Types::RECORD,
                concat!("A new condition of type ", $name, "."),
                |vm, a| simple(vm, $name, a),
            ),
            Primitive::new(
                $is,
                Libraries::$library,
                &[ANY],
                Types::BOOLEAN,
                concat!("Whether obj is a condition of type ", $name, "."),
                |vm, a| Ok(component(vm, a[0], $name).is_some().into()),
            ),
            $(Primitive::new(
                $get,
                Libraries::$library,
                &[CONDITION],
                Types::ANY,
                concat!("The ", $field, " field of a condition of type ", $name, "."),
                |vm, a| field(vm, a[0], $name, $slot),
            ),)*
        )*)*];
    };
}

impl Libraries {
    const IO_CONDITIONS: Libraries = Libraries::RNRS_IO.and(Libraries::RNRS_FILES);
}

condition_types! {
    RNRS_CONDITIONS {
        "&message" < "&condition" "make-message-condition" "message-condition?" ()
            1 "message" "condition-message";
        "&irritants" < "&condition" "make-irritants-condition" "irritants-condition?" ()
            1 "irritants" "condition-irritants";
        "&who" < "&condition" "make-who-condition" "who-condition?" () 1 "who" "condition-who";
        "&warning" < "&condition" "make-warning" "warning?" ();
        "&serious" < "&condition" "make-serious-condition" "serious-condition?" ();
        "&error" < "&serious" "make-error" "error?" ();
        "&violation" < "&serious" "make-violation" "violation?" ();
        "&assertion" < "&violation" "make-assertion-violation" "assertion-violation?" ();
        "&non-continuable" < "&violation" "make-non-continuable-violation"
            "non-continuable-violation?" ();
        "&implementation-restriction" < "&violation" "make-implementation-restriction-violation"
            "implementation-restriction-violation?" ();
        "&lexical" < "&violation" "make-lexical-violation" "lexical-violation?" ();
        "&syntax" < "&violation" "make-syntax-violation" "syntax-violation?" ()
            1 "form" "syntax-violation-form", 2 "subform" "syntax-violation-subform";
        "&undefined" < "&violation" "make-undefined-violation" "undefined-violation?" ();
    }
    RNRS_FLONUMS {
        "&no-infinities" < "&implementation-restriction" "make-no-infinities-violation"
            "no-infinities-violation?" ();
        "&no-nans" < "&implementation-restriction" "make-no-nans-violation" "no-nans-violation?" ();
    }
    IO_CONDITIONS {
        "&i/o" < "&error" "make-i/o-error" "i/o-error?" ();
        "&i/o-read" < "&i/o" "make-i/o-read-error" "i/o-read-error?" ();
        "&i/o-write" < "&i/o" "make-i/o-write-error" "i/o-write-error?" ();
        "&i/o-invalid-position" < "&i/o" "make-i/o-invalid-position-error"
            "i/o-invalid-position-error?" () 1 "position" "i/o-error-position";
        "&i/o-filename" < "&i/o" "make-i/o-filename-error" "i/o-filename-error?" ()
            1 "filename" "i/o-error-filename";
        "&i/o-file-protection" < "&i/o-filename" "make-i/o-file-protection-error"
            "i/o-file-protection-error?" ("filename");
        "&i/o-file-is-read-only" < "&i/o-file-protection" "make-i/o-file-is-read-only-error"
            "i/o-file-is-read-only-error?" ("filename");
        "&i/o-file-already-exists" < "&i/o-filename" "make-i/o-file-already-exists-error"
            "i/o-file-already-exists-error?" ("filename");
        "&i/o-file-does-not-exist" < "&i/o-filename" "make-i/o-file-does-not-exist-error"
            "i/o-file-does-not-exist-error?" ("filename");
        "&i/o-port" < "&i/o" "make-i/o-port-error" "i/o-port-error?" () 1 "port" "i/o-error-port";
    }
    RNRS_IO_PORTS {
        "&i/o-decoding" < "&i/o-port" "make-i/o-decoding-error" "i/o-decoding-error?" ("port");
        "&i/o-encoding" < "&i/o-port" "make-i/o-encoding-error" "i/o-encoding-error?" ("port")
            2 "char" "i/o-encoding-error-char";
    }
}

/// The descriptor of a standard condition type, which is made when first needed.
pub fn descriptor(vm: &mut Vm, name: &str) -> Outcome {
    if let Some(rtd) = known(vm, name) {
        return Ok(rtd);
    }
    let standard = TYPES.iter().find(|standard| standard.name == name);
    let standard = standard.ok_or_else(|| Fault::assertion(format!("no condition type {name}")))?;
    let blueprint = Blueprint {
        name: vm.symbol(name),
        parent: standard
            .parent
            .map_or(Ok(Value::FALSE), |parent| descriptor(vm, parent))?,
        uid: Value::FALSE,
        sealed: false,
        opaque: false,
        fields: standard
            .fields
            .iter()
            .map(|field| (vm.symbol(field), false))
            .collect(),
    };
    let rtd = blueprint.build(vm)?;
    vm.record_types
        .conditions
        .insert(standard.name, vm.heap.keep(rtd));
    Ok(rtd)
}

/// A type that has not been made yet has no instances.
pub fn known(vm: &Vm, name: &str) -> Option<Value> {
    vm.record_types.conditions.get(name).copied()
}

/// A simple condition of a standard type.
pub fn simple(vm: &mut Vm, name: &str, fields: &[Value]) -> Outcome {
    let rtd = descriptor(vm, name)?;
    Ok(records::make(vm, rtd, fields))
}

/// The first component of `object` that is of a standard type.
pub fn component(vm: &Vm, object: Value, name: &str) -> Option<Value> {
    find(vm, object, known(vm, name)?)
}

fn field(vm: &Vm, condition: Value, name: &str, slot: usize) -> Outcome {
    match component(vm, condition, name) {
        Some(component) => Ok(component.field(slot)),
        None => Err(not(&format!("a condition of type {name}"), condition)),
    }
}
