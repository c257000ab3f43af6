//! The names and versions of libraries.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use crate::expand::Result;
use crate::expand::catalog::library_named;
use crate::expand::session::Expander;
use crate::expand::syntax::Syntax;
use crate::heap::Value;
use crate::primitives::Libraries;

/// The SRFIs that R7RS-large has adopted, each with the last word of its name there.
const R7RS_LARGE: &[(&str, u32)] = &[
    ("bitwise", 151),
    ("box", 111),
    ("charset", 14),
    ("comparator", 128),
    ("division", 141),
    ("ephemeron", 124),
    ("fixnum", 143),
    ("flonum", 144),
    ("generator", 158),
    ("hash-table", 125),
    ("ideque", 134),
    ("ilist", 116),
    ("list", 1),
    ("list-queue", 117),
    ("lseq", 127),
    ("mapping", 146),
    ("regex", 115),
    ("set", 113),
    ("show", 159),
    ("sort", 132),
    ("stream", 41),
    ("text", 135),
    ("vector", 133),
];

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name(Vec<String>);

impl Name {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..]) + self.0.iter().map(String::len).sum::<usize>()
    }

    pub fn built_in(&self) -> Option<Libraries> {
        match self.srfi_number() {
            Some(number) => library_named(&format!("srfi {number}")),
            None => library_named(&self.0.join(" ")),
        }
    }

    /// The 1 of `(srfi 1)`, `(srfi :1)`, `(srfi :1 lists)`, `(srfi srfi-1)` or `(scheme list)`.
    pub fn srfi_number(&self) -> Option<u32> {
        let digits = match self.0.as_slice() {
            [family, word] if family == "scheme" => {
                let adopted = R7RS_LARGE.iter().find(|entry| entry.0 == word);
                return adopted.map(|entry| entry.1);
            }
            [family, ..] if family != "srfi" => return None,
            [_, number] | [_, number, _] if number.starts_with(':') => &number[1..],
            [_, number] => number.strip_prefix("srfi-").unwrap_or(number),
            _ => return None,
        };
        digits.parse().ok()
    }

    /// This name, and then any others of the same library.
    pub fn spellings(&self) -> Vec<Name> {
        let others = self.srfi_number().into_iter().flat_map(|number| {
            ["", ":", "srfi-"].map(|prefix| Name(vec!["srfi".into(), format!("{prefix}{number}")]))
        });
        let others = others.filter(|other| other != self);
        std::iter::once(self.clone()).chain(others).collect()
    }

    /// Whether it is in a family whose members are all built in.
    pub fn is_reserved(&self) -> bool {
        matches!(self.0[0].as_str(), "rnrs" | "scheme" | "numtower") && self.srfi_number().is_none()
    }

    /// Where its file is under a library directory, unless a part would lead elsewhere.
    pub fn relative_path(&self) -> Option<PathBuf> {
        let is_plain = |part: &String| {
            !part.contains('/')
                && matches!(
                    Path::new(part).components().next(),
                    Some(Component::Normal(_))
                )
        };
        self.0.iter().all(is_plain).then(|| self.0.iter().collect())
    }

    /// The same, with punctuation that some file systems forbid written as R6RS libraries have it:
    /// `%3a1` for `:1`.
    pub fn escaped_path(&self) -> Option<PathBuf> {
        let escape = |character: char| match character {
            ':' | '*' | '?' | '<' | '>' | '|' | '"' | '\\' | '/' | '%' | '!' | '=' | '&' | '$' => {
                format!("%{:02x}", character as u32)
            }
            _ => character.to_string(),
        };
        let parts = self.0.iter().map(|part| part.chars().map(escape).collect());
        Name(parts.collect()).relative_path()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({})", self.0.join(" "))
    }
}

fn natural(syntax: Syntax) -> Option<usize> {
    syntax.value()?.as_index()
}

impl Expander<'_> {
    /// The name, and the version or version reference that may end it.
    pub(super) fn library_name(&mut self, syntax: Syntax) -> Result<(Name, Option<Syntax>)> {
        let mut parts = self.as_list(syntax)?.unwrap_or_default();
        let version = parts.pop_if(|last| last.is_pair() || last.is(Value::NULL));
        let words = parts.iter().map(|&part| match self.word(part) {
            Some(word) => Some(word.to_string()),
            None => natural(part).map(|number| number.to_string()),
        });
        match words.collect::<Option<Vec<_>>>() {
            Some(words) if !words.is_empty() => Ok((Name(words), version)),
            _ => Err(self.error(
                syntax,
                "a library name is a list of identifiers and integers",
            )),
        }
    }

    pub(super) fn version(&mut self, syntax: Syntax) -> Result<Vec<usize>> {
        let numbers: Option<_> = self.elements(syntax)?.into_iter().map(natural).collect();
        numbers.ok_or_else(|| self.error(syntax, "a version is a list of integers"))
    }

    /// Judges `and`, `or` and `not`, leaving what they join to `simple`.
    pub(super) fn holds(
        &mut self,
        condition: Syntax,
        simple: &mut dyn FnMut(&mut Self, Syntax) -> Result<bool>,
    ) -> Result<bool> {
        self.nested(condition.position, |this| {
            this.spend(10)?;
            let (word, operands) = this.tagged(condition)?.unwrap_or_default();
            let decisive = match (&*word, operands.as_slice()) {
                ("not", &[operand]) => return Ok(!this.holds(operand, simple)?),
                ("and", _) => false,
                ("or", _) => true,
                _ => return simple(this, condition),
            };
            for operand in operands {
                if this.holds(operand, simple)? == decisive {
                    return Ok(decisive);
                }
            }
            Ok(!decisive)
        })
    }

    pub(super) fn version_matches(&mut self, reference: Syntax, version: &[usize]) -> Result<bool> {
        self.holds(reference, &mut |this, reference| {
            let parts = this.elements(reference)?;
            let mut matching = parts.len() <= version.len();
            for (&part, &number) in parts.iter().zip(version) {
                matching &= this.holds(part, &mut |this, part| this.admits(part, number))?;
            }
            Ok(matching)
        })
    }

    fn admits(&mut self, reference: Syntax, number: usize) -> Result<bool> {
        let (word, operands) = self.tagged(reference)?.unwrap_or_default();
        let admitted = match (&*word, operands.as_slice()) {
            (">=", &[bound]) => natural(bound).map(|bound| number >= bound),
            ("<=", &[bound]) => natural(bound).map(|bound| number <= bound),
            _ => natural(reference).map(|wanted| number == wanted),
        };
        admitted.ok_or_else(|| self.error(reference, "this is not a version reference"))
    }
}
