//! What the comparison binaries share.
