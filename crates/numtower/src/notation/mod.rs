//! Numbers as text: `scan` finds the pieces, `read` gives them values, `write` goes back.

mod decimal;
mod display;
mod read;
mod scan;
mod shortest;
mod write;

use crate::Error;
use crate::error::Result;

/// Whose rules for writing numbers apply. All three ignore letter case, and accept the exponent
/// markers `e s f d l`, each meaning a double.
///
/// | | `15##` | `inf.0` | <code>1.1&#124;24</code> | `#i1/0` |
/// | --- | --- | --- | --- | --- |
/// | `Draft` | yes | yes | yes | no |
/// | `R6rs` | no | no | yes | `+inf.0` |
/// | `R7rs` | no | no | no | `+inf.0` |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Grammar {
    /// SRFI 77's.
    #[default]
    Draft,
    /// R6RS's.
    R6rs,
    /// R7RS's.
    R7rs,
}

#[inline]
fn check_radix(radix: u32) -> Result<()> {
    match radix {
        2 | 8 | 10 | 16 => Ok(()),
        _ => Err(Error::Undefined("the radix must be 2, 8, 10 or 16")),
    }
}
