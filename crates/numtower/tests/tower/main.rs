//! The tower's tests, through its public interface.

mod conversions;
mod division;
mod elementary;
mod fixnums;
mod idiom;
mod integers;
mod laws;
mod limits;
mod mixed;
mod models;
mod reading;
mod support;
mod writing;
