//! Seeded checks of every operation against num-bigint, on every kernel that the CPU has.

mod cutoffs;
mod division;
mod gcds;
mod linear;
mod powers;
mod products;
mod radix;
mod roots;
mod support;
