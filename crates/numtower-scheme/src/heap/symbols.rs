//! Interned names. A symbol that nothing can reach is freed, and its number used again.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Keeper, Reached, Table};

/// Whatever holds one across a collection must keep it, as it would an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, PartialOrd, Ord)]
pub struct Symbol(pub(super) u32);

#[derive(Default)]
pub struct Symbols {
    names: Table<Rc<str>>,
    by_name: FxHashMap<Rc<str>, Symbol>,
    bytes: usize,
    serial: u64,
}

/// Roughly what the two tables and the allocator spend on a symbol, beside its name.
const BYTES_PER_ENTRY: usize = 96;

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let name: Rc<str> = name.into();
            let symbol = Symbol(self.names.add(name.clone()));
            self.bytes += name.len() + BYTES_PER_ENTRY;
            self.by_name.insert(name, symbol);
            symbol
        })
    }

    /// There is none if nothing in the engine mentions `name`.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &Rc<str> {
        &self.names[symbol.0]
    }

    /// A number that it has not given before, to make a name with.
    pub fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }
}

impl Keeper for Symbols {
    fn sweep(&mut self, reached: &Reached) {
        self.by_name.retain(|name, &mut symbol| {
            let is_reached = reached.has(symbol.into());
            if !is_reached {
                self.bytes -= name.len() + BYTES_PER_ENTRY;
            }
            is_reached
        });
        self.by_name.shrink_to(4 * self.by_name.len());
        self.names
            .retain(|number, _| reached.has(Symbol(number).into()));
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
