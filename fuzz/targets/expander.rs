//! See `numtower_scheme::fuzzing::expander`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| numtower_scheme::fuzzing::expander(bytes));
