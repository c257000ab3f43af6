//! The reading and writing of one character, which optimised code calls directly.
//!
//! Each function answers where a built-in port has ASCII in its buffer, or room for it there. It
//! declines whatever else, as those of `direct.rs` do.

use super::direct::{Direct, direct};
use crate::heap::Value;
use crate::io::Port;
use crate::machine::Vm;
use crate::primitives::Primitive;
use crate::primitives::data::ports::{input_or_current, output_or_current};

/// The function for `row` on `count` operands, if there is one.
pub fn function(row: &Primitive, count: usize) -> Option<Direct> {
    Some(match (row.full_name, count) {
        ("read-char" | "get-char", 1) => direct!(|_, port, _| next(port, true)),
        ("read-char", 0) => direct!(|vm, _, _| next(input_or_current(vm, None), true)),
        ("peek-char" | "lookahead-char", 1) => direct!(|_, port, _| next(port, false)),
        ("peek-char", 0) => direct!(|vm, _, _| next(input_or_current(vm, None), false)),
        ("put-char", 2) => direct!(|vm, port, character| put(vm, port, character)),
        ("write-char", 2) => direct!(|vm, character, port| put(vm, port, character)),
        ("write-char", 1) => direct!(|vm, character, _| {
            let port = output_or_current(vm, None);
            put(vm, port, character)
        }),
        _ => return None,
    })
}

#[inline(always)]
fn next(port: Value, advances: bool) -> Option<Value> {
    let port = port.as_foreign::<Port>().filter(|port| port.is_textual)?;
    port.input
        .as_ref()?
        .with(|input| input.next_plain(advances))
        .map(Value::from)
}

#[inline(always)]
fn put(vm: &mut Vm, port: Value, character: Value) -> Option<Value> {
    let (port, byte) = (port.as_foreign::<Port>()?, character.as_ascii()?);
    if !port.is_textual || port.transcoder.is_some() || port.input.is_some() {
        return None;
    }
    port.output.as_ref()?.with(
        #[inline(always)]
        |output| output.put_plain(byte),
    )?;
    if port.memory.is_some() {
        vm.heap.charge(1);
    }
    Some(Value::UNSPECIFIED)
}
