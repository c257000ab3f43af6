//! The equivalence predicates, booleans and symbols.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::table::*;
use crate::heap::layout::IMMEDIATE_TAG;
use crate::heap::or_unwind;

rows! {
    "eq?" R5_R6_R7 (ANY ANY) -> BOOLEAN as Intrinsic::Eq,
        "Whether the arguments are the same object." |_, a| Ok((a[0] == a[1]).into());
    "eqv?" R5_R6_R7|GENERIC_R5RS|GENERIC_EXACT|GENERIC_UNMIXED|GENERIC_EXACT_ONLY
        (ANY ANY) -> BOOLEAN as Intrinsic::Eqv,
        "Whether the arguments are the same object, or numbers that nothing can tell apart."
        |_, a| Ok(eqv(a[0], a[1]).into());
    "equal?" R5_R6_R7 (ANY ANY) -> BOOLEAN,
        "Whether the arguments have the same structure and eqv? contents, even if circular."
        |_, a| Ok(equal(a[0], a[1]).into());

    "not" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::FALSE),
        "Whether obj is #f." |_, a| is(a[0], Types::FALSE);
    "boolean?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::BOOLEAN),
        "Whether obj is #t or #f." |_, a| is(a[0], Types::BOOLEAN);
    "boolean=?" R6_R7 (BOOLEAN BOOLEAN ..BOOLEAN) -> BOOLEAN,
        "Whether the booleans are all the same." |_, a| chained(a, |x, y| x == y);
    "procedure?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::PROCEDURE),
        "Whether obj is a procedure." |_, a| is(a[0], Types::PROCEDURE);

    "symbol?" R5_R6_R7 (ANY) -> BOOLEAN as Intrinsic::Is(Types::SYMBOL),
        "Whether obj is a symbol." |_, a| is(a[0], Types::SYMBOL);
    "symbol=?" R6_R7 (SYMBOL SYMBOL ..SYMBOL) -> BOOLEAN,
        "Whether the symbols are all the same." |_, a| chained(a, |x, y| x == y);
    "symbol->string" R5_R6_R7 (SYMBOL) -> STRING,
        "The name of symbol." |vm, a| vm.heap.text(a[0].as_symbol().map_or("", |symbol| vm.symbols.name(symbol)));
    "string->symbol" R5_R6_R7 (STRING) -> SYMBOL,
        "The symbol whose name is string." |vm, a| Ok(vm.symbol(&a[0].text()));
}

/// Whether nothing but `value` itself can be `equal?` to it.
#[inline(always)]
pub fn is_atomic(value: Value) -> bool {
    value.as_fixnum().is_some() || value.tag() == IMMEDIATE_TAG
}

#[inline(always)]
pub fn eqv(a: Value, b: Value) -> bool {
    a == b || (!is_atomic(a) && same_number(a, b))
}

fn same_number(a: Value, b: Value) -> bool {
    a.as_number()
        .is_some_and(|x| b.as_number().is_some_and(|y| x.eqv(&y)))
}

#[inline]
pub fn equal(a: Value, b: Value) -> bool {
    if a == b || is_atomic(a) {
        a == b
    } else if a.as_pair().is_some() || a.as_vector().is_some() {
        equal_structures(a, b)
    } else {
        equal_leaves(a, b)
    }
}

#[inline]
fn equal_leaves(a: Value, b: Value) -> bool {
    if let Some(string) = a.as_string() {
        b.as_string() == Some(string)
    } else if let Some(numbers) = a.as_numeric_vector() {
        b.as_numeric_vector() == Some(numbers)
    } else {
        eqv(a, b)
    }
}

/// Elements compared without looking for cycles, between spells of looking.
const TRUSTING_STEPS: isize = 2000;
/// How many pairs of objects in a row a spell of looking must find to be new.
const WARY_STEPS: isize = 20;

/// Which objects are already taken to be equal. After Adams and Dybvig, *Efficient Nondestructive
/// Equality Checking for Trees and Graphs*: each wary spell merges classes, which can happen only
/// as often as there are objects, so the comparison is linear even on cycles and shared structure.
struct Assumptions {
    parents: FxHashMap<Value, Value>,
    /// Trusting while positive.
    credit: isize,
}

impl Assumptions {
    /// Whether `a` and `b`, of `size` elements each, need no comparing.
    #[inline]
    fn cover(&mut self, a: Value, b: Value, size: usize) -> bool {
        if self.credit > size as isize {
            self.credit -= size as isize;
            return false;
        }
        self.merge(a, b)
    }

    fn merge(&mut self, a: Value, b: Value) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            self.credit = 0;
        } else {
            or_unwind(self.parents.try_reserve(1).ok());
            self.parents.insert(a, b);
            self.credit = self.credit.min(0) - 1;
            if self.credit < -WARY_STEPS {
                self.credit = TRUSTING_STEPS;
            }
        }
        a == b
    }

    fn root(&mut self, mut object: Value) -> Value {
        while let Some(&parent) = self.parents.get(&object) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(object, grandparent);
            }
            object = parent;
        }
        object
    }
}

fn equal_structures(mut a: Value, mut b: Value) -> bool {
    let mut assumptions = Assumptions {
        parents: FxHashMap::default(),
        credit: TRUSTING_STEPS,
    };
    // The cdrs and elements still to compare. No slice is empty.
    let mut pending = SmallVec::<[(&[Slot], &[Slot]); 16]>::new();
    loop {
        if a == b {
            // Nothing inside needs a look.
        } else if let (Some(left), Some(right)) = (a.pair_slots(), b.pair_slots()) {
            if !assumptions.cover(a, b, 2) {
                // Only a pair that differs on both sides leaves anything for later.
                let side = usize::from(left[0].get() == right[0].get());
                if side == 0 && left[1].get() != right[1].get() {
                    postpone(&mut pending, (&left[1..], &right[1..]));
                }
                (a, b) = (left[side].get(), right[side].get());
                continue;
            }
        } else if let Some((left, right)) = a.as_vector().zip(b.as_vector()) {
            if left.len() != right.len() {
                return false;
            }
            if !left.is_empty() && !assumptions.cover(a, b, left.len()) {
                postpone(&mut pending, (left, right));
            }
        } else if !equal_leaves(a, b) {
            return false;
        }
        let Some((left, right)) = pending.pop() else {
            return true;
        };
        (a, b) = (left[0].get(), right[0].get());
        if left.len() > 1 {
            postpone(&mut pending, (&left[1..], &right[1..]));
        }
    }
}

#[inline(always)]
fn postpone<T>(pending: &mut SmallVec<[T; 16]>, work: T) {
    if pending.len() == pending.capacity() {
        or_unwind(pending.try_reserve(1).ok());
    }
    pending.push(work);
}
