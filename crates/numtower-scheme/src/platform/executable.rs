//! How the system lets code be written and then run. No thread can do both to a page at once.

use std::ops::Range;

use super::Mapping;
use super::processor::publish_code;

#[cfg(not(all(target_os = "macos", target_arch = "aarch64")))]
mod system {
    use super::{Mapping, Range};

    pub fn map(length: usize) -> Option<Mapping> {
        Mapping::new(length)
    }

    /// # Safety
    /// No code may run in those pages while they are writable.
    pub unsafe fn set_writable(mapping: &Mapping, range: Range<usize>, is_writable: bool) -> bool {
        let access = if is_writable {
            libc::PROT_WRITE
        } else {
            libc::PROT_EXEC
        };
        // SAFETY: the pages stay readable, and the caller answers for the rest.
        unsafe { mapping.protect(range, libc::PROT_READ | access) }
    }
}

/// On Apple silicon the pages keep their protection, and each thread says which use it is making of them.
#[cfg(all(target_os = "macos", target_arch = "aarch64"))]
mod system {
    use super::{Mapping, Range};

    pub fn map(length: usize) -> Option<Mapping> {
        Mapping::with(
            length,
            libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC,
            libc::MAP_JIT,
        )
    }

    /// # Safety
    /// This thread may run no generated code while it can write some.
    pub unsafe fn set_writable(_: &Mapping, _: Range<usize>, is_writable: bool) -> bool {
        // SAFETY: it affects only this thread, for which the caller answers.
        unsafe { libc::pthread_jit_write_protect_np((!is_writable).into()) };
        true
    }
}

pub use system::map;

/// Puts `code` at `start`, ready to run, unless the system refuses.
///
/// # Safety
/// That part of `mapping`, which came from [`map`], must be free. No other thread may be running its code.
pub unsafe fn write(mapping: &Mapping, start: usize, code: &[u8]) -> Option<()> {
    let range = start..start + code.len();
    // SAFETY: this thread runs no generated code meanwhile, and the caller vouches for the rest.
    unsafe {
        system::set_writable(mapping, range.clone(), true).then_some(())?;
        (start as *mut u8).copy_from_nonoverlapping(code.as_ptr(), code.len());
        system::set_writable(mapping, range.clone(), false).then_some(())?;
        publish_code(range);
    }
    Some(())
}
