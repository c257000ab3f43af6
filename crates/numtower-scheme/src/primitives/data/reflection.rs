//! What the SRFIs need to know about objects and the program's text.

use super::hashing::{eq_hash, equal_hash};
use super::table::*;

rows! {
    "%identity-hash" NONE (ANY) -> FIXNUM,
        "A hash that is the same for eq? objects."
        |vm, a| Ok(a[0].as_symbol().map_or_else(|| eq_hash(a[0]), |_| equal_hash(&vm.symbols, a[0])));
    "%source-place" NONE () -> LIST,
        "The source-file and source-line of this call, as a list of pairs, if they are known." place;
}

fn place(vm: &mut Vm, _: &[Value]) -> Outcome {
    let Some(location) = vm.sources.locate(vm.position) else {
        return Ok(Value::NULL);
    };
    let (file, line) = (vm.heap.text(location.name)?, Value::count(location.line));
    let properties = [("source-file", file), ("source-line", line)].map(|(name, value)| {
        let name = vm.symbol(name);
        vm.heap.cons(name, value)
    });
    Ok(vm.heap.list(&properties))
}
