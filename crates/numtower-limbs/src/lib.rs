//! Natural-number algorithms on little-endian slices of 64-bit limbs.
