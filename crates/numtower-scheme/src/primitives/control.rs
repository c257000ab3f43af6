//! Rows for calling, multiple values and the dynamic state.

use super::domains::{ANY, PROCEDURE};
use super::{Body, Intrinsic, Libraries, Primitive};
use crate::heap::{Types, Value};
use crate::machine;

const BASE: Libraries = Libraries::RNRS_BASE.and(Libraries::SCHEME_BASE);
const EVERYWHERE: Libraries = BASE.and(Libraries::SCHEME_R5RS);

const fn capture(name: &'static str, libraries: Libraries) -> Primitive {
    let help =
        "Calls proc with the current continuation, which may be re-entered any number of times.";
    let body = Body::Control(machine::call_with_current_continuation);
    Primitive::with_body(name, libraries, &[PROCEDURE], Types::ANY, help, body)
        .inline(Intrinsic::Reentry)
}

pub static ROWS: [Primitive; 12] = [
    Primitive::with_body(
        "general:apply",
        Libraries::NONE,
        &[PROCEDURE, ANY],
        Types::ANY,
        "",
        Body::Control(machine::apply),
    )
    .rest(ANY),
    Primitive::new(
        "%values->list",
        Libraries::NONE,
        &[ANY],
        Types::LIST,
        "",
        |vm, arguments| Ok(vm.heap.list(&arguments[0].to_values())),
    ),
    Primitive::with_body(
        "call-with-values",
        EVERYWHERE,
        &[PROCEDURE, PROCEDURE],
        Types::ANY,
        "Calls the second procedure with the values that the first returns.",
        Body::Control(machine::call_with_values),
    )
    .inline(Intrinsic::CallWithValues),
    Primitive::new(
        "values",
        EVERYWHERE,
        &[],
        Types::ANY,
        "Returns all its arguments.",
        |vm, arguments| Ok(vm.heap.values(arguments)),
    )
    .rest(ANY)
    .inline(Intrinsic::Values),
    capture("call-with-current-continuation", EVERYWHERE),
    capture("call/cc", BASE),
    // For a continuation that is entered at most once, in place of a return.
    Primitive::with_body(
        "%call/ec",
        Libraries::NONE,
        &[PROCEDURE],
        Types::ANY,
        "",
        Body::Control(machine::call_with_current_continuation),
    ),
    Primitive::with_body(
        "%uncaught",
        Libraries::NONE,
        &[ANY],
        Types::NONE,
        "",
        Body::Control(super::data::uncaught),
    ),
    Primitive::new("%winders", Libraries::NONE, &[], Types::ANY, "", |vm, _| {
        Ok(vm.winders)
    }),
    Primitive::new(
        "%set-winders!",
        Libraries::NONE,
        &[ANY],
        Types::OTHER,
        "",
        |vm, arguments| {
            vm.winders = arguments[0];
            Ok(Value::UNSPECIFIED)
        },
    ),
    Primitive::new("%dynamic", Libraries::NONE, &[], Types::ANY, "", |vm, _| {
        Ok(vm.dynamic)
    }),
    Primitive::new(
        "%set-dynamic!",
        Libraries::NONE,
        &[ANY],
        Types::OTHER,
        "",
        |vm, arguments| {
            vm.dynamic = arguments[0];
            Ok(Value::UNSPECIFIED)
        },
    ),
];

pub static APPLY: &Primitive = &ROWS[0];
pub static VALUES_TO_LIST: &Primitive = &ROWS[1];
