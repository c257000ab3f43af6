//! Integer roots.

mod nth;
mod square;

pub use nth::root;
pub use square::sqrt_rem;
