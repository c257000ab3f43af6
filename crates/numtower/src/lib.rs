//! Scheme's numeric tower, as SRFI 77 specifies it.
