//! The rows for everything but numbers.

mod bytevectors;
mod condition_types;
mod conditions;
mod custom_ports;
mod dynamic;
mod equivalence;
mod files;
mod format;
mod hashing;
mod hashtables;
mod lists;
mod numeric_vectors;
mod packed;
mod pairs;
pub mod ports;
mod process;
mod random;
mod reading;
mod records;
mod reflection;
mod sequences;
mod strings;
pub mod table;
mod transcoders;
mod unicode;
mod vectors;
mod writing;

#[cfg(fuzzing)]
pub use equivalence::equal;

pub(super) use conditions::uncaught;

use super::Primitive;

pub(super) static SECTIONS: &[&[Primitive]] = &[
    equivalence::ROWS,
    pairs::ROWS,
    pairs::COMPOSITIONS,
    lists::ROWS,
    vectors::ROWS,
    strings::ROWS,
    unicode::ROWS,
    bytevectors::ROWS,
    packed::ROWS,
    packed::ACCESSORS,
    hashing::ROWS,
    hashtables::ROWS,
    records::ROWS,
    conditions::ROWS,
    condition_types::ROWS,
    dynamic::ROWS,
    ports::ROWS,
    reading::ROWS,
    writing::ROWS,
    files::ROWS,
    transcoders::ROWS,
    custom_ports::ROWS,
    process::ROWS,
    format::ROWS,
    random::ROWS,
    reflection::ROWS,
];

pub fn rows() -> impl Iterator<Item = &'static Primitive> {
    let sections = SECTIONS.iter().chain(numeric_vectors::SECTIONS);
    sections.copied().flatten()
}
