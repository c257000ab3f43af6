//! The operating system: memory for the heap, the stack and machine code, and file descriptors.

use std::fs::File;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::os::fd::{AsRawFd, FromRawFd};

/// It is 4, 16 or 64 KiB, as the system chooses.
pub fn page_size() -> usize {
    // SAFETY: this only asks, and every system has an answer.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Zeroed pages, unmapped on drop. They cost nothing until touched.
pub struct Mapping {
    start: usize,
    length: usize,
}

impl Mapping {
    pub fn new(length: usize) -> Option<Mapping> {
        Mapping::with(length, libc::PROT_READ | libc::PROT_WRITE, 0)
    }

    pub(super) fn with(
        length: usize,
        protection: libc::c_int,
        flags: libc::c_int,
    ) -> Option<Mapping> {
        let length = length.checked_next_multiple_of(page_size())?;
        let flags = flags | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: an anonymous mapping at an address of the kernel's choice disturbs nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), length, protection, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping {
            start: start as usize,
            length,
        })
    }

    pub fn aligned(length: usize, alignment: usize) -> Option<Mapping> {
        let length = length.checked_next_multiple_of(page_size())?;
        let padded = ManuallyDrop::new(Mapping::new(length.checked_add(alignment)?)?);
        let start = padded.start.next_multiple_of(alignment);
        drop(Mapping {
            start: padded.start,
            length: start - padded.start,
        });
        drop(Mapping {
            start: start + length,
            length: padded.end() - (start + length),
        });
        Some(Mapping { start, length })
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.length
    }

    /// Sets the access allowed to the pages that overlap `range`, and says whether that worked.
    ///
    /// # Safety
    /// Nothing may use those pages in a way that `protection` forbids.
    pub unsafe fn protect(&self, range: Range<usize>, protection: libc::c_int) -> bool {
        let start = range.start / page_size() * page_size();
        debug_assert!(self.start <= start && range.end <= self.end());
        // SAFETY: the pages are ours, and the caller answers for their use.
        unsafe { libc::mprotect(start as *mut _, range.end - start, protection) == 0 }
    }

    /// Gives the pages in `range` back to the system; they stay mapped.
    ///
    /// # Safety
    /// Nothing may need what those pages hold.
    pub unsafe fn discard(&self, range: Range<usize>) {
        debug_assert!(self.start <= range.start && range.end <= self.end());
        // SAFETY: the pages are ours, and the caller answers for their contents.
        unsafe { libc::madvise(range.start as *mut _, range.len(), libc::MADV_DONTNEED) };
    }

    /// Asks for huge pages, which make a growing heap fault far less often.
    pub fn prefer_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        // SAFETY: the pages are ours, and this advice does not change what they hold.
        unsafe {
            libc::madvise(self.start as *mut _, self.length, libc::MADV_HUGEPAGE);
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.length > 0 {
            // SAFETY: the pages are ours, and their owner has finished with them.
            unsafe { libc::munmap(self.start as *mut _, self.length) };
        }
    }
}

/// Whether `error` says that the process or the system has no file descriptor to spare.
pub fn lacks_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// Writes to a descriptor of the process. `io::Stdout` would buffer again, and hide some errors.
pub struct Descriptor<S>(pub S);

impl<S: AsRawFd> Write for Descriptor<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the stream keeps its descriptor open, and this file never closes it.
        ManuallyDrop::new(unsafe { File::from_raw_fd(self.0.as_raw_fd()) }).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
