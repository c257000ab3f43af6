//! The index of everything built in: rows, keywords and the prelude's definitions.
//!
//! It is made once for the process, from names alone. The rest of a definition is not looked at
//! until a program needs it.

use std::sync::{LazyLock, OnceLock};

use numtower::Model;
use rustc_hash::FxHashMap;

use super::forms::{KEYWORDS, Keyword};
use crate::primitives::numeric::model_library;
use crate::primitives::{self, Libraries, Primitive, public_name};

macro_rules! prelude_files {
    ($($name:literal,)*) => {
        &[$(include_str!(concat!("../../prelude/", $name, ".scm")),)*]
    };
}

/// In these files a parenthesis in the first column starts a definition, with its name on that line,
/// or `(export-also library full-name ...)`, by which a library exports what is defined elsewhere.
const FILES: &[&str] = prelude_files![
    "syntax",
    "syntax-case",
    "eval",
    "control",
    "conditions",
    "lists",
    "sequences",
    "records",
    "hashtables",
    "enums",
    "ports",
    "custom-ports",
    "familiar",
    "streams",
    "srfi/bits",
    "srfi/comparator-tables",
    "srfi/comparators",
    "srfi/comprehension-generators",
    "srfi/comprehensions",
    "srfi/division",
    "srfi/fixnums",
    "srfi/flonums",
    "srfi/generator-sinks",
    "srfi/generator-sources",
    "srfi/hash-tables",
    "srfi/list-sets",
    "srfi/list-structure",
    "srfi/list-traversal",
    "srfi/random",
    "srfi/small",
    "srfi/sorting",
    "srfi/streams",
    "srfi/test-runners",
    "srfi/tests",
    "srfi/vectors",
];

const EXPORT_ALSO: &str = "(export-also (";

/// The libraries whose names start with `prefix`.
const fn family(prefix: &str) -> Libraries {
    let (mut family, mut index) = (Libraries::NONE, 0);
    while index < Libraries::ALL.len() {
        let (library, name) = Libraries::ALL[index];
        let (name, prefix, mut same) = (name.as_bytes(), prefix.as_bytes(), 0);
        while same < prefix.len() && same < name.len() && name[same] == prefix[same] {
            same += 1;
        }
        if same == prefix.len() {
            family = family.and(library);
        }
        index += 1;
    }
    family
}

pub const R6RS: Libraries = family("rnrs ");
pub const R7RS: Libraries = family("scheme ");
pub const SRFIS: Libraries = family("srfi ");
/// The libraries that have the core syntax.
pub const BASE: Libraries = Libraries::NUMTOWER
    .and(Libraries::RNRS_BASE)
    .and(Libraries::SCHEME_BASE)
    .and(Libraries::SCHEME_R5RS);
/// The SRFIs whose names `(numtower)` has, where no standard has taken them.
const DEFAULT_SRFIS: Libraries = Libraries::SRFI_1
    .and(Libraries::SRFI_8)
    .and(Libraries::SRFI_69);
const TYPED_FAMILIES: Libraries = Libraries::FIXNUMS
    .and(Libraries::FLONUMS)
    .and(Libraries::EXACT)
    .and(Libraries::INEXACT);

/// The built-in library with this name, as written between the parentheses.
pub fn library_named(name: &str) -> Option<Libraries> {
    const NOT_GATHERED: Libraries = Libraries::RNRS_EVAL
        .and(Libraries::RNRS_MUTABLE_PAIRS)
        .and(Libraries::RNRS_MUTABLE_STRINGS)
        .and(Libraries::RNRS_R5RS);
    let gathered = |library: Libraries| library.meets(R6RS) && !library.meets(NOT_GATHERED);
    (Libraries::ALL.iter())
        .filter(|&&(library, known)| known == name || name == "rnrs" && gathered(library))
        .map(|&(library, _)| library)
        .reduce(Libraries::and)
}

/// A top-level form of the prelude.
pub struct Definition {
    pub text: &'static str,
    pub is_syntax: bool,
    pub is_exported: bool,
    /// The name, or the name and the formals in parentheses.
    header: &'static str,
    /// What follows the header.
    rest: &'static str,
    libraries: OnceLock<Libraries>,
}

pub enum Item {
    Row(&'static Primitive),
    Keyword(&'static Keyword),
    Prelude(Definition),
}

pub struct Entry {
    pub name: &'static str,
    pub full_name: &'static str,
    pub item: Item,
    /// The libraries that name it in an `export-also`.
    borrowers: Libraries,
    /// The entry before it that has the same name.
    namesake: Option<usize>,
}

/// What help says about something that a built-in library exports.
pub struct Export {
    pub name: &'static str,
    pub libraries: Libraries,
    /// How it is called or written.
    pub usage: String,
    pub help: &'static str,
    pub is_syntax: bool,
}

struct Catalog {
    entries: Vec<Entry>,
    latest: FxHashMap<&'static str, usize>,
}

static CATALOG: LazyLock<Catalog> = LazyLock::new(|| {
    let rows = primitives::all()
        .chain(super::eval::ROWS)
        .chain(super::procedural::ROWS)
        .map(|row| (row.full_name, Item::Row(row)));
    let keywords = KEYWORDS.iter();
    let keywords = keywords.map(|keyword| (keyword.full_name, Item::Keyword(keyword)));
    let forms = FILES.iter().flat_map(|text| forms(text));
    let (borrowings, forms): (Vec<_>, Vec<_>) =
        forms.partition(|form| form.starts_with(EXPORT_ALSO));
    let definitions = forms.into_iter().filter_map(Definition::new);
    let definitions = definitions.map(|definition| (definition.name(), Item::Prelude(definition)));
    let mut latest =
        FxHashMap::with_capacity_and_hasher(2 * primitives::all().count(), <_>::default());
    let mut entries: Vec<_> = (rows.chain(keywords).chain(definitions).enumerate())
        .map(|(index, (full_name, item))| {
            let name = public_name(full_name);
            Entry {
                name,
                full_name,
                item,
                borrowers: Libraries::NONE,
                namesake: latest.insert(name, index),
            }
        })
        .collect();
    for (library, full_name) in borrowings.into_iter().flat_map(borrowed) {
        let latest = latest.get(public_name(full_name)).copied();
        let index = std::iter::successors(latest, |&later| entries[later].namesake)
            .find(|&index| entries[index].full_name == full_name)
            .unwrap_or_else(|| panic!("the prelude exports {full_name}, which nothing defines"));
        entries[index].borrowers = entries[index].borrowers.and(library);
    }
    Catalog { entries, latest }
});

/// Each top-level form, with whatever comments follow it.
fn forms(text: &'static str) -> impl Iterator<Item = &'static str> {
    let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(end, _)| end + 1));
    let mut starts = line_starts
        .filter(|&start| text[start..].starts_with('('))
        .peekable();
    std::iter::from_fn(move || {
        Some(&text[starts.next()?..starts.peek().map_or(text.len(), |&next| next)])
    })
}

/// The library of an `export-also`, with each of its names.
fn borrowed(form: &'static str) -> impl Iterator<Item = (Libraries, &'static str)> {
    let mut parts = form[EXPORT_ALSO.len()..].split(')');
    let library = parts.next().and_then(library_named);
    let library = library.expect("the prelude names built-in libraries");
    let names = parts.next().unwrap_or_default().split_ascii_whitespace();
    names.map(move |name| (library, name))
}

impl Definition {
    fn new(text: &'static str) -> Option<Definition> {
        let (keyword, operands) = text.split_once(' ')?;
        let header_end = if operands.starts_with('(') {
            operands.find(')')? + 1
        } else {
            operands.find([' ', '\n'])?
        };
        let (header, rest) = operands.split_at(header_end);
        Some(Definition {
            text,
            is_syntax: keyword.starts_with("(define-syntax"),
            is_exported: keyword.ends_with("-export"),
            header,
            rest,
            libraries: OnceLock::new(),
        })
    }

    fn name(&self) -> &'static str {
        let from_name = self.header.trim_start_matches('(');
        &from_name[..from_name.find([' ', '\n', ')']).unwrap_or(from_name.len())]
    }

    pub fn has_formals(&self) -> bool {
        self.header.starts_with('(')
    }

    /// The text of the list of libraries, and of the help.
    fn export_clauses(&self) -> Option<(&'static str, &'static str)> {
        let (libraries, rest) = self.rest.split_once('"').filter(|_| self.is_exported)?;
        let mut quotes = rest.match_indices('"').map(|(index, _)| index);
        let end = quotes.find(|&index| !rest[..index].ends_with('\\'))?;
        Some((libraries, &rest[..end]))
    }

    fn libraries(&self) -> Libraries {
        *self.libraries.get_or_init(|| {
            let list = self.export_clauses().map_or("", |(list, _)| list);
            let names = list.split(['(', ')']).map(str::trim);
            names
                .filter(|name| !name.is_empty())
                .map(|name| library_named(name).expect("the prelude names built-in libraries"))
                .fold(Libraries::NONE, Libraries::and)
        })
    }
}

/// Every public name, once, and the private ones.
pub fn names() -> impl Iterator<Item = &'static str> {
    let firsts = entries().filter(|entry| entry.namesake.is_none());
    firsts.map(|entry| entry.name)
}

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    CATALOG.entries.iter()
}

/// Everything that some built-in library exports.
pub fn exports() -> impl Iterator<Item = Export> {
    let exported = entries().filter(|entry| entry.libraries() != Libraries::NONE);
    exported.map(Entry::export)
}

impl Entry {
    pub fn named(name: &str) -> impl Iterator<Item = &'static Entry> + Clone + use<> {
        let entry = |index: Option<usize>| Some(&CATALOG.entries[index?]);
        let latest = entry(CATALOG.latest.get(name).copied());
        std::iter::successors(latest, move |later| entry(later.namesake))
    }

    pub fn by_full_name(full_name: &str) -> Option<&'static Entry> {
        Entry::named(public_name(full_name)).find(|entry| entry.full_name == full_name)
    }

    /// The meaning that was written for `(numtower)` because the standards disagree.
    pub fn serving_both_standards(name: &str) -> Option<&'static Entry> {
        Entry::named(name).find(|entry| entry.libraries().meets(Libraries::NUMTOWER))
    }

    /// What `name` means in `(numtower)`.
    pub fn by_default(name: &str, model: Model) -> Option<&'static Entry> {
        let named = Entry::named(name);
        let among = |libraries| named.clone().find(|it| it.libraries().meets(libraries));
        among(Libraries::NUMTOWER)
            .or_else(|| among(TYPED_FAMILIES.and(model_library(model))))
            .or_else(|| {
                // What the model leaves out, such as `sqrt`, must not come in from a standard.
                let left_out = among(Libraries::GENERIC_R5RS).is_some();
                among(R7RS).or_else(|| among(R6RS)).filter(|_| !left_out)
            })
            .or_else(|| among(DEFAULT_SRFIS))
    }

    pub fn libraries(&self) -> Libraries {
        self.borrowers.and(match &self.item {
            Item::Row(row) => row.libraries,
            Item::Keyword(keyword) => keyword.libraries,
            Item::Prelude(definition) => definition.libraries(),
        })
    }

    pub fn is_syntax(&self) -> bool {
        match &self.item {
            Item::Row(_) => false,
            Item::Keyword(_) => true,
            Item::Prelude(definition) => definition.is_syntax,
        }
    }

    pub fn export(&self) -> Export {
        let (usage, help) = match &self.item {
            Item::Row(row) => (row_usage(row), row.help),
            Item::Keyword(keyword) => (keyword.usage.to_owned(), keyword.help),
            Item::Prelude(definition) => {
                let help = definition.export_clauses().map_or("", |(_, help)| help);
                // A definition that has no formals gives its usage as the first line of its help.
                let (usage, help) = help.split_once('\n').unwrap_or((definition.header, help));
                let usage = usage.replacen(self.full_name, self.name, 1);
                (usage, help.trim_start())
            }
        };
        Export {
            name: self.name,
            libraries: self.libraries(),
            usage,
            help,
            is_syntax: self.is_syntax(),
        }
    }
}

fn row_usage(row: &Primitive) -> String {
    let required = row.required.iter().map(|each| format!(" {}", each.name));
    let optional = row.optional.iter().map(|each| format!(" [{}]", each.name));
    let rest = row.rest.iter().map(|each| format!(" {} ...", each.name));
    let operands: String = required.chain(optional).chain(rest).collect();
    format!("({}{operands})", row.name())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expand::scope::Binding;
    use crate::expand::session::Expander;
    use crate::machine::Options;

    #[test]
    fn no_library_has_two_meanings_for_a_name() {
        let libraries = Libraries::ALL.iter().map(|&(library, _)| library);
        let libraries: Vec<_> = libraries.chain(library_named("rnrs")).collect();
        for entry in entries() {
            for other in Entry::named(entry.name).filter(|&other| !std::ptr::eq(entry, other)) {
                let has_both = |&each: &Libraries| {
                    each.meets(entry.libraries()) && each.meets(other.libraries())
                };
                assert_ne!(entry.full_name, other.full_name);
                assert!(!libraries.iter().any(has_both), "{}", entry.full_name);
            }
        }
    }

    #[test]
    fn the_whole_prelude_loads() {
        let mut vm = crate::run::new_vm(Options::default()).unwrap();
        for entry in entries() {
            let loaded =
                Expander::session(&mut vm, |x| x.loaded(Binding::Builtin(entry)).map(drop));
            assert!(loaded.is_ok(), "{}: {loaded:?}", entry.full_name);
        }
    }
}
