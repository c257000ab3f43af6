//! How many threads a huge product may use.

/// Sets how many threads a huge product may use, for the whole process. 0 means one for each core.
#[cfg(feature = "threads")]
pub fn set_threads(_count: usize) {}
