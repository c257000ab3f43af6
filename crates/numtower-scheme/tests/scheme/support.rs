//! What several topics share.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// An output stream whose clones see what was written to it.
#[derive(Clone, Default)]
pub struct Captured(Rc<RefCell<Vec<u8>>>);

impl Captured {
    /// What has been written since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An empty directory under the build directory.
pub fn scratch_directory(name: &str) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = std::fs::remove_dir_all(&directory);
    std::fs::create_dir_all(&directory).unwrap();
    directory
}

/// Starts this test program again, under the emulator if there is one.
pub fn this_program() -> std::process::Command {
    let program = std::env::current_exe().unwrap();
    let mut words = std::env::var_os("NUMTOWER_EMULATOR")
        .into_iter()
        .chain([program.into()]);
    let mut command = std::process::Command::new(words.next().unwrap());
    command.args(words);
    command
}
