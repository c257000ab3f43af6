//! Scheme's numeric tower, as SRFI 77 specifies it.

#[allow(dead_code, unused_imports)] // Until `Number` calls it.
pub mod elementary;
