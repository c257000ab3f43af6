//! The table of procedures that are written in Rust.

pub mod data;
pub mod domains;
mod intrinsic;
mod libraries;
pub mod numeric;
mod row;

pub use intrinsic::{Comparison, Element, Family, Intrinsic, Operation, Rounding};
pub use libraries::Libraries;
pub use row::{Body, Domain, Primitive, public_name};

/// The sections of the table.
static SECTIONS: &[&[Primitive]] = &[crate::expand::ROWS];

/// Every row.
pub fn all() -> impl Iterator<Item = &'static Primitive> {
    numeric::rows()
        .chain(data::rows())
        .chain(SECTIONS.iter().copied().flatten())
}
