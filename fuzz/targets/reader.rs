//! See `numtower_scheme::fuzzing::reader`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| numtower_scheme::fuzzing::reader(bytes));
