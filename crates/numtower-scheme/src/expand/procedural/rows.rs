//! The procedures on syntax objects.

use rustc_hash::FxHashMap;

use super::objects::{Context, Objects};
use crate::expand::Result;
use crate::expand::rules::{CasePattern, CaseTemplate, Tree};
use crate::expand::scope::Scope;
use crate::expand::session::Expander;
use crate::expand::syntax::{Id, Syntax};
use crate::heap::{Position, Ref, Slot};
use crate::primitives::data::table::*;

type Identifier = (Id, Context);

const IDENTIFIER: Domain = Domain::new("identifier", "an identifier", Types::RECORD)
    .only(|vm, object| super::objects::is_identifier(&vm.symbols, object));

rows! {
    "identifier?" RNRS_SYNTAX_CASE (ANY) -> BOOLEAN,
        "Whether obj is a syntax object for an identifier."
        |vm, a| Ok(IDENTIFIER.contains(vm, a[0]).into());
    "bound-identifier=?" RNRS_SYNTAX_CASE (IDENTIFIER IDENTIFIER) -> BOOLEAN,
        "Whether a binding of one identifier would capture the other, in a transformer's result."
        |vm, a| compare(vm, a, |_, a, b| a.0 == b.0 && a.1.is_introduced == b.1.is_introduced);
    "free-identifier=?" RNRS_SYNTAX_CASE (IDENTIFIER IDENTIFIER) -> BOOLEAN,
        "Whether two identifiers have the same binding, or have none and the same name."
        |vm, a| compare(vm, a, |x, a, b| x.same_meaning((a.0, a.1.scope), (b.0, b.1.scope)));
    "syntax->datum" RNRS_SYNTAX_CASE (ANY) -> ANY,
        "The datum that the syntax object obj stands for."
        |vm, a| inspect(vm, |x| to_datum(&mut Objects::new(x), a[0]));
    "datum->syntax" RNRS_SYNTAX_CASE (IDENTIFIER ANY) -> ANY,
        "A syntax object for the datum obj, as if it had been written beside identifier."
        |vm, a| inspect(vm, |x| to_syntax(&mut Objects::new(x), a[0], a[1]));
    "generate-temporaries" RNRS_SYNTAX_CASE (ANY) -> LIST,
        "A new identifier for each element of obj, a list or a syntax object for one."
        |vm, a| inspect(vm, |x| temporaries(&mut Objects::new(x), a[0]));

    "%match-syntax" NONE (ANY ANY) -> VECTOR|FALSE,
        "What the variables of a compiled pattern match in a syntax object, or #f."
        |vm, a| inspect(vm, |x| compiled::<CasePattern>(x, a[0]).apply(x, a[1]).map_err(|fault| fault.by("syntax-case")));
    "%fill-syntax" NONE (ANY ..ANY) -> ANY,
        "A compiled template, filled in."
        |vm, a| inspect(vm, |x| compiled::<CaseTemplate>(x, a[0]).apply(x, &a[1..]));
    "%syntax-position" NONE (ANY) -> OTHER|FALSE,
        "The place of a syntax object, for %set-position!, if it has one."
        |vm, a| inspect(vm, |x| Ok(position(&Objects::new(x), a[0])));
}

fn compiled<T: 'static>(expander: &Expander, ticket: Value) -> Ref<T> {
    let item = expander.vm.heap.arenas.item(ticket);
    item.expect("the expander wrote the call")
}

/// Does `work`, which expands nothing, knowing the places of the source being expanded.
fn inspect(vm: &mut Vm, work: impl FnOnce(&mut Expander) -> Outcome) -> Outcome {
    Expander::within(vm, |expander| {
        std::mem::swap(&mut expander.places, &mut expander.vm.front.places);
        let result = work(expander);
        std::mem::swap(&mut expander.places, &mut expander.vm.front.places);
        result
    })
}

fn compare(
    vm: &mut Vm,
    pair: &[Value],
    same: fn(&mut Expander, Identifier, Identifier) -> bool,
) -> Outcome {
    inspect(vm, |expander| {
        let objects = Objects::new(expander);
        let both = objects.identifier(pair[0]).zip(objects.identifier(pair[1]));
        Ok(both.is_some_and(|(a, b)| same(expander, a, b)).into())
    })
}

fn position(objects: &Objects, object: Value) -> Value {
    let first = object.as_pair().map_or(object, |(car, _)| car);
    let position = objects.unwrap(first).map(|(syntax, _)| syntax.position);
    let known = position.filter(|&position| position != Position::NONE);
    known.map_or(Value::FALSE, Position::ticket)
}

/// A copy of the pairs and vectors of `root`, cycles and all, in which `change` has replaced each part.
fn rebuild(
    objects: &mut Objects,
    root: Value,
    mut change: impl FnMut(&mut Objects, Value) -> Outcome,
) -> Outcome {
    let holder = objects.expander.vm.heap.cons(root, Value::NULL);
    let (mut unfinished, mut copies) = (vec![holder], FxHashMap::default());
    while let Some(copy) = unfinished.pop() {
        let slots = copy
            .pair_slots()
            .map(|slots| &slots[..])
            .or(copy.as_vector());
        for slot in slots.unwrap_or_default() {
            objects.spend(1)?;
            let mut part = change(objects, slot.get())?;
            let heap = &mut objects.expander.vm.heap;
            if let Some(&known) = copies.get(&part) {
                part = known;
            } else if let Some(fresh) = match (part.as_pair(), part.as_vector()) {
                (Some((car, cdr)), _) => Some(heap.cons(car, cdr)),
                (_, Some(slots)) => Some(heap.vector(slots.len(), slots.iter().map(Slot::get))?),
                _ => None,
            } {
                copies.insert(part, fresh);
                unfinished.push(fresh);
                part = fresh;
            }
            heap.store(copy, slot, part);
        }
    }
    Ok(holder.cars().next().unwrap_or(root))
}

/// It shares no pair with the source, which a program could otherwise change under the expander.
fn to_datum(objects: &mut Objects, object: Value) -> Outcome {
    rebuild(objects, object, |objects, part| {
        match objects.unwrap(part) {
            Some((syntax, _)) => objects.expander.strip(syntax),
            None => Ok(part),
        }
    })
}

fn to_syntax(objects: &mut Objects, model: Value, datum: Value) -> Outcome {
    let (model, context) = objects.unwrap(model).expect("it is an identifier");
    let id = objects.expander.expect_id(model)?;
    rebuild(objects, datum, |objects, part| {
        part.as_symbol().map_or(Ok(part), |name| {
            let id = objects.expander.id_beside(id, name);
            objects.wrap(Syntax::identifier(id, model.position), context)
        })
    })
}

fn temporaries(objects: &mut Objects, list: Value) -> Outcome {
    if !objects.is_list(list) {
        return Err(not("a proper list", list));
    }
    let context = Context {
        scope: Scope::Prelude,
        is_introduced: true,
    };
    let temporaries = objects.parts(list)?.0.into_iter().map(|_| {
        let symbols = &mut objects.expander.vm.symbols;
        let serial = symbols.next_serial();
        let name = symbols.intern(&format!("%t{serial}"));
        objects.wrap(Syntax::datum(name.into(), Position::NONE), context)
    });
    let temporaries = temporaries.collect::<Result<Vec<_>>>()?;
    Ok(objects.expander.vm.heap.list(&temporaries))
}
