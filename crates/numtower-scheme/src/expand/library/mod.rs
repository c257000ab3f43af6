//! Libraries: their definitions, import sets, and the files that they and `include` come from.

mod features;
mod files;
mod import;
mod name;
mod search;
mod waiting;

use std::path::PathBuf;

use rustc_hash::FxHashMap;

pub use features::features;

use super::Result;
use super::body::Body;
use super::environment::{Environment, Top};
use super::forms::Form;
use super::scope::{Binding, Scope};
use super::session::Expander;
use super::syntax::Syntax;
use crate::heap::{Position, Symbol, Tracer};
use crate::read::Source;
use name::Name;
use waiting::Waiting;

struct Library {
    version: Vec<usize>,
    exports: Vec<(Symbol, Binding)>,
    /// Empty once it has been imported.
    code: Waiting,
    /// The place of its form, if that was expanded ahead of a stage that has yet to come.
    previewed_at: Option<Position>,
}

impl Library {
    fn bytes(&self, name: &Name) -> usize {
        size_of::<(Name, Library)>()
            + name.bytes()
            + size_of_val(&self.version[..])
            + size_of_val(&self.exports[..])
    }
}

/// The libraries that are not built in.
#[derive(Default)]
pub struct Registry {
    defined: FxHashMap<Name, Library>,
    /// Those being expanded, each for the sake of the one before.
    pub in_progress: Vec<Name>,
    /// The code of those that have been imported and have not run, in the order to run it.
    due: Waiting,
    program_directory: Option<PathBuf>,
}

impl Registry {
    /// A program sees nothing that an earlier one defined.
    pub fn start_program(&mut self, source: &Source) {
        *self = Registry {
            program_directory: Some(files::directory_of(Some(source))),
            ..Registry::default()
        };
    }

    pub fn bytes(&self) -> usize {
        self.defined.iter().map(|(name, it)| it.bytes(name)).sum()
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        for library in self.defined.values() {
            for (name, binding) in &library.exports {
                tracer.keep((*name).into());
                tracer.keep(binding.ticket());
            }
            library.code.trace(tracer);
        }
        self.due.trace(tracer);
    }

    /// The name of a library that exports `symbol`.
    pub fn exporter(&self, symbol: Symbol) -> Option<String> {
        let exports = |library: &Library| library.exports.iter().any(|export| export.0 == symbol);
        let exporters = self.defined.iter().filter(|(_, library)| exports(library));
        exporters.map(|(name, _)| name.to_string()).min()
    }
}

/// The parts of a library form, in either notation.
#[derive(Default)]
struct Declarations {
    /// Each name inside the library, and outside it.
    exports: Vec<[Syntax; 2]>,
    imports: Vec<Syntax>,
    forms: Vec<Syntax>,
}

impl Expander<'_> {
    fn top_of(&mut self, form: &Form, body: &Body) -> Result<Top> {
        match body.scope {
            Scope::Top(top) => Ok(top),
            _ => Err(self.error(form.syntax, "this belongs at the top level")),
        }
    }

    pub fn import_form(&mut self, form: &Form, body: &mut Body) -> Result<()> {
        let top = self.top_of(form, body)?;
        self.import_all(&form.operands, top)
    }

    pub fn library_form(&mut self, form: &Form, body: &mut Body) -> Result<()> {
        let is_preview = Some(self.top_of(form, body)?) == self.previewed;
        let Some(&written) = form.operands.first() else {
            return self.define_library(form.syntax, form.keyword.full_name, &[]);
        };
        let (name, _) = self.library_name(written)?;
        let place = Some(form.syntax.position);
        // A library has one instance, and one that replaces another waits for its own stage.
        if let Some(library) = self.vm.front.libraries.defined.get_mut(&name)
            && (is_preview || library.previewed_at.take() == place)
        {
            return Ok(());
        }
        self.define_library(form.syntax, form.keyword.full_name, &form.operands)?;
        if is_preview && let Some(library) = self.vm.front.libraries.defined.get_mut(&name) {
            library.previewed_at = place;
        }
        Ok(())
    }

    /// `keyword` is `library` or `define-library`.
    fn define_library(&mut self, syntax: Syntax, keyword: &str, operands: &[Syntax]) -> Result<()> {
        let Some((&written, mut rest)) = operands.split_first() else {
            return Err(self.error(syntax, "a library needs a name"));
        };
        let (name, version) = self.library_name(written)?;
        if name.built_in().is_some() && name.srfi_number().is_none() {
            return Err(self.error(written, "a built-in library has this name"));
        }
        let version = version.map_or(Ok(Vec::new()), |version| self.version(version))?;
        let mut declarations = Declarations::default();
        if keyword == "library" {
            let starts = |index: usize, word: &str| {
                let clause = rest.get(index).and_then(|&clause| self.split(clause));
                clause.and_then(|[head, _]| self.word(head)).as_deref() == Some(word)
            };
            if !(starts(0, "export") && starts(1, "import")) {
                let message = "(export ...) and then (import ...) must follow the name";
                return Err(self.error(written, message));
            }
            declarations.forms = rest[2..].to_vec();
            rest = &rest[..2];
        }
        self.declarations(rest, &mut declarations)?;
        self.vm.front.libraries.in_progress.push(name.clone());
        let library = self.nested(syntax.position, |this| {
            this.expand_library(declarations, version)
        });
        self.vm.front.libraries.in_progress.pop();
        let library = library?;
        self.vm.charge_front(library.bytes(&name));
        let defined = &mut self.vm.front.libraries.defined;
        if defined.insert(name, library).is_some() {
            // One that was expanded ahead of its stage may have imported the old one.
            defined.values_mut().for_each(|it| it.previewed_at = None);
        }
        Ok(())
    }

    fn declarations(&mut self, list: &[Syntax], into: &mut Declarations) -> Result<()> {
        for &declaration in list {
            self.spend(10)?;
            let (kind, operands) = self.tagged(declaration)?.unwrap_or_default();
            let more = match &*kind {
                "cond-expand" => self.cond_expand(&operands)?,
                "include-library-declarations" => self.include(&operands, false)?,
                _ => {
                    self.declaration(declaration, &kind, operands, into)?;
                    continue;
                }
            };
            self.nested(declaration.position, |this| this.declarations(&more, into))?;
        }
        Ok(())
    }

    fn declaration(
        &mut self,
        syntax: Syntax,
        kind: &str,
        operands: Vec<Syntax>,
        into: &mut Declarations,
    ) -> Result<()> {
        match kind {
            "export" => {
                for spec in operands {
                    into.exports.extend(self.export_spec(spec)?);
                }
            }
            "import" => into.imports.extend(operands),
            "begin" => into.forms.extend(operands),
            "include" | "include-ci" => into
                .forms
                .extend(self.include(&operands, kind != "include")?),
            _ => {
                let message = "a library declaration is export, import, begin, include, include-ci, \
                               include-library-declarations or cond-expand";
                return Err(self.error(syntax, message));
            }
        }
        Ok(())
    }

    fn export_spec(&mut self, spec: Syntax) -> Result<Vec<[Syntax; 2]>> {
        match self.tagged(spec)? {
            None if spec.id().is_some() => Ok(vec![[spec, spec]]),
            Some((word, operands)) if &*word == "rename" => match *operands.as_slice() {
                [inside, outside] if inside.id().is_some() => Ok(vec![[inside, outside]]),
                _ => self.renamings(&operands),
            },
            _ => Err(self.error(spec, "an export is a name or (rename ...)")),
        }
    }

    fn renamings(&mut self, pairs: &[Syntax]) -> Result<Vec<[Syntax; 2]>> {
        let pairs = pairs.iter().map(|&pair| {
            let names = self.as_list(pair)?.and_then(|names| names.try_into().ok());
            names.ok_or_else(|| self.error(pair, "a renaming is (old new)"))
        });
        pairs.collect()
    }

    fn expand_library(
        &mut self,
        declarations: Declarations,
        version: Vec<usize>,
    ) -> Result<Library> {
        let top = self.new_environment(&declarations.imports)?;
        let code = self.top_level(declarations.forms, top)?;
        let mut exports = FxHashMap::default();
        for [inside, outside] in declarations.exports {
            let (id, name) = (self.expect_id(inside)?, self.expect_symbol(outside)?);
            let binding = self.resolve(id, Scope::Top(top)).binding;
            if matches!(binding, Binding::Unbound(_)) {
                return Err(
                    self.error(inside, "this is exported, but neither defined nor imported")
                );
            }
            if exports
                .insert(name, binding.clone())
                .is_some_and(|other| other != binding)
            {
                return Err(self.error(outside, "this is exported twice, with different meanings"));
            }
        }
        let exports = exports.into_iter().collect();
        Ok(Library {
            version,
            exports,
            code: Waiting::new(self.vm, code),
            previewed_at: None,
        })
    }

    /// An environment with just these imports.
    pub fn new_environment(&mut self, imports: &[Syntax]) -> Result<Top> {
        self.spend(100)?;
        let top = self.vm.add_environment(Environment::default());
        self.import_all(imports, top)?;
        Ok(top)
    }

    fn expect_symbol(&mut self, syntax: Syntax) -> Result<Symbol> {
        self.expect_id(syntax).map(|id| self.symbol_of(id))
    }
}
