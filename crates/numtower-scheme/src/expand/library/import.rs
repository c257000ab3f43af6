//! Import sets.

use rustc_hash::FxHashMap;

use super::name::Name;
use super::search::Found;
use crate::expand::Result;
use crate::expand::catalog::{BASE, R6RS};
use crate::expand::environment::{Bulk, Top};
use crate::expand::scope::{BYTES_PER_BINDING, Binding};
use crate::expand::session::Expander;
use crate::expand::syntax::Syntax;
use crate::expand::unbound::unsupported_name;
use crate::heap::{Fault, Position, Symbol, Violation};

type Names = FxHashMap<Symbol, Binding>;

enum Imports {
    Bulk(Bulk),
    Listed(Names),
}

impl Expander<'_> {
    pub(super) fn import_all(&mut self, sets: &[Syntax], top: Top) -> Result<()> {
        for &set in sets {
            match self
                .import_set(set, top)
                .map_err(|fault| fault.by("import"))?
            {
                Imports::Bulk(bulk) => self.vm.front[top].import_bulk(bulk),
                Imports::Listed(names) => {
                    self.vm.charge_front(2 * names.len() * BYTES_PER_BINDING);
                    for (name, binding) in names {
                        if !self.vm.front[top].import(name, binding) {
                            let message = "this name is imported twice, with different meanings";
                            let name = Syntax::datum(name.into(), set.position);
                            return Err(self.error(name, message).by("import"));
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn import_set(&mut self, set: Syntax, top: Top) -> Result<Imports> {
        let (word, operands) = self.tagged(set)?.unwrap_or_default();
        let (inner, rest) = match (&*word, operands.as_slice()) {
            ("library", &[reference]) if reference.is_pair() => {
                return self.whole_library(reference, top);
            }
            ("only" | "except" | "prefix" | "rename" | "for", [inner, rest @ ..])
                if inner.is_pair() =>
            {
                (*inner, rest)
            }
            _ => return self.whole_library(set, top),
        };
        let mut imports = self.nested(set.position, |this| this.import_set(inner, top))?;
        match (&*word, rest) {
            // Phasing is implicit: one instance of a library serves every phase.
            ("for", _) => Ok(imports),
            ("only", names) => {
                let kept = names.iter().map(|&name| self.imported(&imports, name));
                kept.collect::<Result<_>>().map(Imports::Listed)
            }
            ("except", names) => {
                names
                    .iter()
                    .try_for_each(|&name| self.leave_out(&mut imports, name))?;
                Ok(imports)
            }
            ("prefix", &[prefix]) if let Some(prefix) = self.word(prefix) => {
                let prefixed = self.listed(imports)?.into_iter().map(|(name, binding)| {
                    let name = format!("{prefix}{}", self.vm.symbols.name(name));
                    self.spend(name.len())?;
                    Ok((self.intern(&name), binding))
                });
                prefixed.collect::<Result<_>>().map(Imports::Listed)
            }
            ("rename", pairs) => self.renamed(imports, pairs).map(Imports::Listed),
            _ => Err(self.error(set, "expected (prefix import-set identifier)")),
        }
    }

    pub(super) fn refuse_circle(&self, name: &Name, position: Position) -> Result<()> {
        let in_progress = &self.vm.front.libraries.in_progress;
        let Some(start) = in_progress.iter().position(|other| other == name) else {
            return Ok(());
        };
        let circle = in_progress[start..].iter();
        let circle: String = circle.map(|name| format!("{name} imports ")).collect();
        let message = format!("libraries cannot import in a circle: {circle}{name}");
        Err(Fault::new(Violation::Syntax, message).at(position))
    }

    fn whole_library(&mut self, reference: Syntax, top: Top) -> Result<Imports> {
        let (name, wanted) = self.library_name(reference)?;
        let (imports, version) = match self.find_library(&name, reference.position)? {
            Found::BuiltIn(libraries) => {
                if libraries.meets(BASE) {
                    self.vm.front[top].before_base_import();
                }
                let version = Vec::from_iter(libraries.meets(R6RS).then_some(6));
                (Imports::Bulk(Bulk::of(libraries)), version)
            }
            Found::Own(name) => {
                let registry = &mut self.vm.front.libraries;
                let library = registry.defined.get_mut(&name).expect("it has been loaded");
                registry.due.append(&mut library.code);
                let names: Names = library.exports.iter().cloned().collect();
                let version = library.version.clone();
                self.spend(names.len())?;
                (Imports::Listed(names), version)
            }
        };
        match wanted {
            Some(wanted) if !self.version_matches(wanted, &version)? => {
                let numbers: Vec<_> = version.iter().map(usize::to_string).collect();
                let message = format!(
                    "{name} has version ({}), which does not match",
                    numbers.join(" ")
                );
                Err(self.error(wanted, message))
            }
            _ => Ok(imports),
        }
    }

    fn listed(&mut self, imports: Imports) -> Result<Names> {
        let entries: Vec<_> = match imports {
            Imports::Listed(names) => return Ok(names),
            Imports::Bulk(bulk) => bulk.entries(self.vm).collect(),
        };
        self.spend(20_000)?;
        let names = entries.into_iter();
        Ok(names
            .map(|entry| (self.intern(entry.name), Binding::Builtin(entry)))
            .collect())
    }

    /// What `name` means among `imports`, which must have it.
    fn imported(&mut self, imports: &Imports, name: Syntax) -> Result<(Symbol, Binding)> {
        let symbol = self.expect_symbol(name)?;
        let text = self.vm.symbols.name(symbol);
        let binding = match imports {
            Imports::Bulk(bulk) => bulk.find(self.vm, text).map(Binding::Builtin),
            Imports::Listed(names) => names.get(&symbol).cloned(),
        };
        let message = match (binding, unsupported_name(text)) {
            (Some(binding), _) => return Ok((symbol, binding)),
            (None, Some(feature)) => format!("{feature} not supported"),
            (None, None) => "the import set does not have this name".to_owned(),
        };
        Err(self.error(name, message))
    }

    fn leave_out(&mut self, imports: &mut Imports, name: Syntax) -> Result<()> {
        let unsupported = self
            .word(name)
            .is_some_and(|word| unsupported_name(&word).is_some());
        match (self.imported(imports, name), imports) {
            (Ok((_, Binding::Builtin(entry))), Imports::Bulk(bulk)) => bulk.except.push(entry.name),
            (Ok((symbol, _)), Imports::Listed(names)) => _ = names.remove(&symbol),
            (Err(fault), _) if !unsupported => return Err(fault),
            _ => {}
        }
        Ok(())
    }

    fn renamed(&mut self, mut imports: Imports, pairs: &[Syntax]) -> Result<Names> {
        let mut moved = Vec::new();
        for [old, new] in self.renamings(pairs)? {
            moved.push((new, self.imported(&imports, old)?.1));
            self.leave_out(&mut imports, old)?;
        }
        let mut names = self.listed(imports)?;
        for (new, binding) in moved {
            if names.insert(self.expect_symbol(new)?, binding).is_some() {
                return Err(self.error(new, "the import set has this name already"));
            }
        }
        Ok(names)
    }
}
