//! `cond-expand`.

use std::borrow::Cow;

use crate::expand::Result;
use crate::expand::catalog::SRFIS;
use crate::expand::session::Expander;
use crate::expand::syntax::Syntax;
use crate::primitives::Libraries;

const FEATURES: &[&str] = &[
    "numtower",
    concat!("numtower-", env!("CARGO_PKG_VERSION")),
    "r6rs",
    "r7rs",
    "exact-closed",
    "exact-complex",
    "ieee-float",
    "ratios",
    "full-unicode",
    "posix",
    "unix",
    std::env::consts::OS,
    crate::platform::PROCESSOR,
    "lp64",
    "little-endian",
    // These SRFIs are syntax that the standards have taken in, and have no library.
    "srfi-30",
    "srfi-46",
    "srfi-62",
    "srfi-87",
];

pub fn features() -> impl Iterator<Item = Cow<'static, str>> {
    let srfis = Libraries::ALL.iter().filter(|each| each.0.meets(SRFIS));
    let srfis = srfis.map(|(_, name)| name.replace(' ', "-").into());
    FEATURES.iter().map(|&name| name.into()).chain(srfis)
}

impl Expander<'_> {
    /// The forms of the first clause that applies.
    pub fn cond_expand(&mut self, clauses: &[Syntax]) -> Result<Vec<Syntax>> {
        for &clause in clauses {
            let Some([requirement, forms]) = self.split(clause) else {
                return Err(self.error(clause, "a clause is (requirement form ...)"));
            };
            if self.word(requirement).as_deref() == Some("else")
                || self.holds(requirement, &mut Self::has_feature)?
            {
                return self.elements(forms);
            }
        }
        Ok(Vec::new())
    }

    fn has_feature(&mut self, requirement: Syntax) -> Result<bool> {
        if let Some(word) = self.word(requirement) {
            return Ok(features().any(|feature| *feature == *word));
        }
        let (word, operands) = self.tagged(requirement)?.unwrap_or_default();
        let ("library", &[written]) = (&*word, operands.as_slice()) else {
            let message = "a requirement is a feature, (library name), and, or or not";
            return Err(self.error(requirement, message));
        };
        let (name, _) = self.library_name(written)?;
        let exists = self.library_exists(&name, written.position);
        if !exists {
            // A file that has yet to be loaded may define it.
            self.refuse_in_preview()?;
        }
        Ok(exists)
    }
}
