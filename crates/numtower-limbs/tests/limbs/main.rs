//! Seeded checks of every operation against num-bigint, on every kernel that the CPU has.

mod products;
mod support;
