//! The list procedures that call no other procedure.

use super::equivalence::{equal, eqv};
use super::pairs::{self, CAR, CDR};
use super::table::*;
use crate::heap::SHORT_LIST;
use crate::heap::layout::GRANULE;

rows! {
    "list?" R5_R6_R7 (ANY) -> BOOLEAN,
        "Whether obj is a proper list." |_, a| Ok(a[0].list_length().is_some().into());
    "list" R5_R6_R7 (..ANY) -> LIST as Intrinsic::List,
        "A new list of the arguments." |vm, a| Ok(vm.heap.list(a));
    "cons*" RNRS_LISTS (ANY ..ANY) -> ANY,
        "Like list, but the last argument is the tail of the result."
        |vm, a| Ok(prepend(vm, a[..a.len() - 1].iter().copied(), a[a.len() - 1]));
    "make-list" SCHEME_BASE (COUNT [ANY]) -> LIST,
        "A new list of k elements, each of them obj."
        |vm, a| list_of(vm, std::iter::repeat_n(*a.get(1).unwrap_or(&Value::count(0)), a[0].size()));
    "length" R5_R6_R7 (LIST) -> FIXNUM,
        "The number of elements in list." |_, a| length(a[0]).map(Value::count);
    "append" R5_R6_R7 (..ANY) -> ANY,
        "The lists joined end to end. The result shares the last, which may be anything." append;
    "reverse" R5_R6_R7 (LIST) -> LIST,
        "A new list with the elements of list in reverse order." reverse;
    "list-tail" R5_R6_R7 (ANY INDEX) -> ANY,
        "What is left of a list without its first k elements." |_, a| tail(a[0], a[1]);
    "list-ref" R5_R6_R7 (LIST INDEX) -> ANY,
        "Element k of list, counting from 0." |_, a| Ok(pair_at(a[0], a[1])?.1);
    "list-set!" SCHEME_BASE (LIST INDEX ANY) -> OTHER,
        "Stores obj as element k of list." |vm, a| pairs::set(vm, pair_at(a[0], a[1])?.0, CAR, a[2]);
    "list-copy" SCHEME_BASE (ANY) -> ANY,
        "A list with new pairs and the same elements and tail." copy;

    "memq" R5_R7|RNRS_LISTS (ANY LIST) -> PAIR|FALSE,
        "The first tail of list whose car is eq? to obj, or #f." |_, a| member(a[1], |x| x == a[0]);
    "memv" R5_R7|RNRS_LISTS (ANY LIST) -> PAIR|FALSE,
        "The first tail of list whose car is eqv? to obj, or #f."
        |_, a| member(a[1], |x| eqv(a[0], x));
    "r6rs:member" RNRS_LISTS (ANY LIST) -> PAIR|FALSE,
        "The first tail of list whose car is equal? to obj, or #f."
        |_, a| member(a[1], |x| equal(a[0], x));
    "assq" R5_R7|RNRS_LISTS (ANY LIST) -> PAIR|FALSE,
        "The first pair in list whose car is eq? to obj, or #f."
        |_, a| association(a[1], |key| key == a[0]);
    "assv" R5_R7|RNRS_LISTS (ANY LIST) -> PAIR|FALSE,
        "The first pair in list whose car is eqv? to obj, or #f."
        |_, a| association(a[1], |key| eqv(a[0], key));
    "r6rs:assoc" RNRS_LISTS (ANY LIST) -> PAIR|FALSE,
        "The first pair in list whose car is equal? to obj, or #f."
        |_, a| association(a[1], |key| equal(a[0], key));
    "remq" RNRS_LISTS (ANY LIST) -> LIST,
        "The elements of list that are not eq? to obj." |vm, a| remove(vm, a[1], |x| x == a[0]);
    "remv" RNRS_LISTS (ANY LIST) -> LIST,
        "The elements of list that are not eqv? to obj." |vm, a| remove(vm, a[1], |x| eqv(a[0], x));
    "remove" RNRS_LISTS (ANY LIST) -> LIST,
        "The elements of list that are not equal? to obj."
        |vm, a| remove(vm, a[1], |x| equal(a[0], x));

    "%fold-alike" NONE (ANY ANY) -> FIXNUM|FLONUM|FALSE,
        "What apply gives for +, *, min or max and a list of only flonums or only fixnums, or else #f."
        |vm, a| Ok(fold_alike(vm, a[0], a[1]).unwrap_or(Value::FALSE));
    "%refuse-cycle" NONE (SYMBOL ANY) -> OTHER,
        "Fails if a list is circular."
        |vm, a| end_of(a[1]).map(|_| Value::UNSPECIFIED).map_err(|fault| fault.by(a[0].name(vm)));
    "%common-length" NONE (SYMBOL ANY ..ANY) -> FIXNUM,
        "The length of proper lists that must all be equally long."
        |vm, a| equal_length(&a[1..]).map_or_else(|| common_length(&a[1..]), Ok)
            .map_err(|fault| fault.by(a[0].name(vm)));
    "%shortest-length" NONE (SYMBOL ANY ..ANY) -> FIXNUM,
        "The least length of some lists, of which all but one may be circular."
        |vm, a| equal_length(&a[1..]).map_or_else(|| shortest_length(&a[1..]), Ok)
            .map_err(|fault| fault.by(a[0].name(vm)));
}

/// Walks a chain of pairs, giving each with its car, and stops soon after it has gone round a cycle.
struct Walk {
    rest: Value,
    steps: usize,
    /// A pair already passed, which moves up whenever the steps have doubled (Brent's method).
    landmark: Value,
}

impl Walk {
    fn new(list: Value) -> Walk {
        Walk {
            rest: list,
            steps: 0,
            landmark: Value::NULL,
        }
    }

    /// Once the walk has stopped, whether that was because of a cycle.
    fn is_circular(&self) -> bool {
        self.rest.as_pair().is_some()
    }
}

impl Iterator for Walk {
    type Item = (Value, Value);

    #[inline]
    fn next(&mut self) -> Option<(Value, Value)> {
        let pair = self.rest;
        let (car, cdr) = pair.as_pair().filter(|_| pair != self.landmark)?;
        self.steps += 1;
        if self.steps.is_power_of_two() {
            self.landmark = pair;
        }
        self.rest = cdr;
        Some((pair, car))
    }
}

fn improper(list: Value) -> Fault {
    not(LIST.description, list)
}

pub fn length(list: Value) -> Result<usize, Fault> {
    list.list_length().ok_or_else(|| improper(list))
}

/// A new list, unless it could never fit.
pub fn list_of(vm: &mut Vm, elements: impl ExactSizeIterator<Item = Value>) -> Outcome {
    vm.heap.check_room(elements.len(), GRANULE)?;
    Ok(prepend(vm, elements, Value::NULL))
}

fn prepend(vm: &mut Vm, mut elements: impl Iterator<Item = Value>, tail: Value) -> Value {
    let Some(first) = elements.next() else {
        return tail;
    };
    let head = vm.heap.cons(first, tail);
    elements.fold(head, |last, element| {
        let next = vm.heap.cons(element, tail);
        if let Some(slots) = last.pair_slots() {
            vm.heap.store(last, &slots[CDR], next);
        }
        next
    });
    head
}

fn append(vm: &mut Vm, arguments: &[Value]) -> Outcome {
    let Some((&last, lists)) = arguments.split_last() else {
        return Ok(Value::NULL);
    };
    let total = lists
        .iter()
        .map(|&list| length(list))
        .sum::<Result<usize, Fault>>()?;
    vm.heap.check_room(total, GRANULE)?;
    Ok(lists
        .iter()
        .rfold(last, |tail, list| prepend(vm, list.cars(), tail)))
}

fn reverse(vm: &mut Vm, a: &[Value]) -> Outcome {
    let mut walk = Walk::new(a[0]);
    let reversed = walk
        .by_ref()
        .fold(Value::NULL, |rest, (_, car)| vm.heap.cons(car, rest));
    if walk.rest == Value::NULL {
        Ok(reversed)
    } else {
        Err(improper(a[0]))
    }
}

/// What follows the last pair.
fn end_of(list: Value) -> Outcome {
    let mut walk = Walk::new(list);
    walk.by_ref().for_each(drop);
    if walk.is_circular() {
        Err(improper(list))
    } else {
        Ok(walk.rest)
    }
}

fn copy(vm: &mut Vm, a: &[Value]) -> Outcome {
    Ok(prepend(vm, a[0].cars(), end_of(a[0])?))
}

fn too_short(list: Value, index: Value) -> Fault {
    Fault::assertion("the index is out of range for the list").with(&[index, list])
}

fn tail(list: Value, index: Value) -> Outcome {
    let count = index.as_index().ok_or_else(|| too_short(list, index))?;
    let mut walk = Walk::new(list);
    walk.by_ref().take(count).for_each(drop);
    if walk.steps == count {
        return Ok(walk.rest);
    }
    if !walk.is_circular() {
        return Err(too_short(list, index));
    }
    // The landmark was the last pair whose place, from 1, is a power of two.
    let period = walk.steps + 1 - (1 << walk.steps.ilog2());
    let cdr = |pair: Value| pair.as_pair().map_or(pair, |(_, cdr)| cdr);
    Ok((0..(count - walk.steps) % period).fold(walk.rest, |pair, _| cdr(pair)))
}

/// The pair at `index`, and its car.
fn pair_at(list: Value, index: Value) -> Result<(Value, Value), Fault> {
    let pair = tail(list, index)?;
    let (car, _) = pair.as_pair().ok_or_else(|| too_short(list, index))?;
    Ok((pair, car))
}

/// The first answer that `examine` gives for a pair and its car, or #f.
#[inline(always)]
fn search(list: Value, examine: impl Fn(Value, Value) -> Option<Outcome>) -> Outcome {
    let mut walk = Walk::new(list);
    for _ in 0..SHORT_LIST {
        let Some((car, cdr)) = walk.rest.as_pair() else {
            break;
        };
        if let Some(answer) = examine(walk.rest, car) {
            return answer;
        }
        walk.rest = cdr;
    }
    match walk.find_map(|(pair, car)| examine(pair, car)) {
        Some(answer) => answer,
        None if walk.rest == Value::NULL => Ok(Value::FALSE),
        None => Err(improper(list)),
    }
}

#[inline(always)]
fn member(list: Value, matches: impl Fn(Value) -> bool) -> Outcome {
    search(list, |pair, car| matches(car).then_some(Ok(pair)))
}

#[inline(always)]
fn association(list: Value, matches: impl Fn(Value) -> bool) -> Outcome {
    search(list, |_, entry| match entry.as_pair() {
        Some((key, _)) => matches(key).then_some(Ok(entry)),
        None => Some(Err(not("a list of pairs", list))),
    })
}

fn remove(vm: &mut Vm, list: Value, matches: impl Fn(Value) -> bool) -> Outcome {
    length(list)?;
    Ok(prepend(
        vm,
        list.cars().filter(|&car| !matches(car)),
        Value::NULL,
    ))
}

/// The length of two short lists that end together. Walking both at once overlaps their loads.
#[inline(always)]
fn equal_length(lists: &[Value]) -> Option<Value> {
    let &[mut a, mut b] = lists else { return None };
    for length in 0..SHORT_LIST {
        match a.as_pair().zip(b.as_pair()) {
            Some(((_, left), (_, right))) => (a, b) = (left, right),
            None => return (a == Value::NULL && b == Value::NULL).then(|| Value::count(length)),
        }
    }
    None
}

fn common_length(lists: &[Value]) -> Outcome {
    let first = length(lists[0])?;
    for &list in &lists[1..] {
        if length(list)? != first {
            return Err(Fault::assertion("the lists differ in length").with(&[lists[0], list]));
        }
    }
    Ok(Value::count(first))
}

/// Takes time in proportion to the answer, however long the other lists are.
fn shortest_length(lists: &[Value]) -> Outcome {
    let mut limit = 64;
    loop {
        let (mut shortest, mut circular) = (None::<(usize, Option<Value>)>, 0);
        for &list in lists {
            let mut walk = Walk::new(list);
            walk.by_ref().take(limit).for_each(drop);
            if walk.steps == limit {
                continue;
            }
            if walk.is_circular() {
                circular += 1;
            } else if shortest.is_none_or(|(steps, _)| walk.steps < steps) {
                shortest = Some((walk.steps, (walk.rest != Value::NULL).then_some(list)));
            }
        }
        match shortest {
            Some((steps, None)) => return Ok(Value::count(steps)),
            Some((_, Some(dotted))) => return Err(improper(dotted)),
            None if circular == lists.len() => return Err(improper(lists[0])),
            None => limit *= 8,
        }
    }
}

/// Folds `operation` over a proper list that is not empty, if `read` takes each of its elements.
#[inline(always)]
fn reduce<T>(
    list: Value,
    read: impl Fn(Value) -> Option<T>,
    operation: impl Fn(T, T) -> Option<T>,
) -> Option<T> {
    let mut walk = Walk::new(list);
    let first = read(walk.next()?.1)?;
    let result = walk.try_fold(first, |so_far, (_, next)| operation(so_far, read(next)?));
    result.filter(|_| walk.rest == Value::NULL)
}

fn fold_alike(vm: &mut Vm, procedure: Value, list: Value) -> Option<Value> {
    use crate::primitives::{Family, Operation};
    let Some(Intrinsic::Numeric(family, operation)) = procedure.lambda()?.primitive()?.intrinsic
    else {
        return None;
    };
    if family == Family::Generic && list.as_pair()?.0.as_fixnum().is_some() {
        return Value::fixnum(match operation {
            Operation::Add => reduce(list, Value::as_fixnum, i64::checked_add),
            Operation::Multiply => reduce(list, Value::as_fixnum, i64::checked_mul),
            Operation::Min => reduce(list, Value::as_fixnum, |a, b| Some(a.min(b))),
            Operation::Max => reduce(list, Value::as_fixnum, |a, b| Some(a.max(b))),
            _ => None,
        }?);
    }
    // The families differ over NaNs, and over which zero is the greater.
    let ordered = |x: Value| {
        x.as_flonum()
            .filter(|x| !x.is_nan() && x.to_bits() != (-0f64).to_bits())
    };
    let result = match operation {
        _ if !matches!(family, Family::Generic | Family::Flonum) => None,
        Operation::Add => reduce(list, Value::as_flonum, |x, y| Some(x + y)),
        Operation::Multiply => reduce(list, Value::as_flonum, |x, y| Some(x * y)),
        Operation::Min => reduce(list, ordered, |x, y| Some(x.min(y))),
        Operation::Max => reduce(list, ordered, |x, y| Some(x.max(y))),
        _ => None,
    };
    result.map(|x| vm.heap.flonum(x))
}
