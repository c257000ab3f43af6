//! The identifiers that macros insert.

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::session::Expander;
use super::syntax::{Id, Renamed, Syntax};
use super::tables::Front;
use crate::heap::{Issuer, Position, Symbol, Tracer};

/// The aliases that one use of a macro has made. They last as long as any of them is wanted, since
/// `datum->syntax` can get from one to another.
#[derive(Default)]
pub struct Renaming {
    aliases: Vec<Alias>,
    /// Empty until an alias is asked for by its name.
    by_original: FxHashMap<Id, u32>,
}

/// An identifier that a macro inserted.
pub struct Alias {
    pub original: Id,
    /// Where the macro was defined.
    pub scope: Scope,
    symbol: Symbol,
    identity: u32,
    pub bound_in_frame: bool,
}

impl Renaming {
    pub fn trace(&self, tracer: &mut Tracer) {
        for alias in &self.aliases {
            tracer.keep(alias.original.ticket());
            tracer.keep(alias.scope.ticket());
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Renaming>()
            + self.aliases.capacity() * size_of::<Alias>()
            + self.by_original.capacity() * size_of::<(Id, u32)>()
    }

    fn alias_of(&mut self, original: Id) -> Option<u32> {
        if self.by_original.is_empty() {
            let aliases = self.aliases.iter().enumerate().rev();
            (self.by_original).extend(aliases.map(|(index, it)| (it.original, index as u32)));
        }
        self.by_original.get(&original).copied()
    }
}

impl Front {
    #[inline]
    pub(super) fn alias(&self, alias: Renamed) -> &Alias {
        &self.renamings[alias.renaming].aliases[alias.index as usize]
    }

    /// The first of the aliases that a binding of `alias` would capture.
    #[inline]
    pub(super) fn identity(&mut self, alias: Renamed) -> &mut Alias {
        &mut self.renamings[alias.renaming].aliases[alias.identity as usize]
    }
}

impl Expander<'_> {
    pub fn symbol_of(&self, id: Id) -> Symbol {
        match id {
            Id::Symbol(symbol) => symbol,
            Id::Alias(alias) => self.vm.front.alias(alias).symbol,
        }
    }

    /// Starts a renaming, whose first aliases mean what `originals` do in `scope`.
    pub fn new_renaming(&mut self, originals: &[Id], scope: Scope) -> u32 {
        self.charge(8 * originals.len());
        let aliases = originals.iter().zip(0..);
        let aliases = aliases.map(|(&id, identity)| self.new_alias(id, scope, identity));
        let renaming = Renaming {
            aliases: aliases.collect(),
            ..Renaming::default()
        };
        let front = &mut *self.vm.front;
        let number = front.renamings.add(renaming);
        front.recent.push(Issuer::Renaming.ticket(number));
        number
    }

    fn new_alias(&self, original: Id, scope: Scope, identity: u32) -> Alias {
        Alias {
            original,
            scope,
            symbol: self.symbol_of(original),
            identity,
            bound_in_frame: false,
        }
    }

    /// What `renaming` makes of `original` in `scope`, given any alias that it has made of that name.
    pub fn rename(
        &mut self,
        original: Id,
        scope: Scope,
        renaming: u32,
        known: Option<u32>,
    ) -> Renamed {
        let aliases = &self.vm.front.renamings[renaming].aliases;
        let (next, earlier) = (aliases.len() as u32, known.map(|at| &aliases[at as usize]));
        let identity = earlier.map_or(next, |alias| alias.identity);
        let is_same = earlier.is_some_and(|alias| match (alias.original, original) {
            _ if alias.scope != scope => false,
            (Id::Alias(a), Id::Alias(b)) => a.index == b.index,
            _ => true,
        });
        let index = known.filter(|_| is_same).unwrap_or_else(|| {
            let alias = self.new_alias(original, scope, identity);
            self.charge(8);
            self.vm.charge_front(size_of::<Alias>());
            self.vm.front.renamings[renaming].aliases.push(alias);
            next
        });
        Renamed {
            renaming,
            index,
            identity,
        }
    }

    /// A new identifier that means what `name` does in the prelude.
    pub fn system_id(&mut self, name: &str, position: Position) -> Syntax {
        let symbol = Id::Symbol(self.intern(name));
        let renaming = self.new_renaming(&[symbol], Scope::Prelude);
        Syntax::identifier(Renamed::alone(renaming, 0), position)
    }

    /// The identifier that `name` would be, had it been written beside `model`.
    pub fn id_beside(&mut self, mut model: Id, name: Symbol) -> Id {
        let mut uses = Vec::new();
        while let Id::Alias(renamed) = model {
            let alias = self.vm.front.alias(renamed);
            uses.push((alias.scope, renamed.renaming));
            model = alias.original;
        }
        uses.into_iter()
            .rfold(Id::Symbol(name), |id, (scope, renaming)| {
                let known = self.vm.front.renamings[renaming].alias_of(id);
                let alias = self.rename(id, scope, renaming, known);
                let by_original = &mut self.vm.front.renamings[renaming].by_original;
                by_original.insert(id, alias.index);
                Id::Alias(alias)
            })
    }
}
