//! The table of procedures that are written in Rust.

pub mod control;
pub mod data;
pub mod domains;
pub mod internal;
mod intrinsic;
mod libraries;
pub mod numeric;
mod row;

pub use internal::Internal;
pub use intrinsic::{Comparison, Element, Family, Function, Intrinsic, Operation, Parts, Rounding};
pub use libraries::Libraries;
pub use row::{Body, Domain, Implementation, Primitive, public_name};

/// Every row.
pub fn all() -> impl Iterator<Item = &'static Primitive> {
    numeric::rows().chain(data::rows()).chain(&control::ROWS)
}

/// The row with this full name, for constants. It must be one of data, or a common numeric one.
pub const fn named(full_name: &str) -> &'static Primitive {
    const fn is_same(a: &[u8], b: &[u8]) -> bool {
        match (a, b) {
            ([x, a @ ..], [y, b @ ..]) => *x == *y && is_same(a, b),
            _ => a.len() == b.len(),
        }
    }
    let mut groups: &[&[&[Primitive]]] =
        &[data::SECTIONS, numeric::SECTIONS[0], numeric::SECTIONS[1]];
    while let [group, later @ ..] = groups {
        let mut sections = *group;
        while let [section, later @ ..] = sections {
            let mut rows = *section;
            while let [row, later @ ..] = rows {
                if is_same(row.full_name.as_bytes(), full_name.as_bytes()) {
                    return row;
                }
                rows = later;
            }
            sections = later;
        }
        groups = later;
    }
    panic!("no row has that name")
}
