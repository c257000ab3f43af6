//! Running the binary on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::ptr::null_mut;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use crate::support::{BINARY, confined};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

/// The binary, for a terminal of type `term`, with its history kept in `state`.
pub fn command(term: &str, state: &Path) -> Command {
    let mut command = confined(BINARY);
    command
        .env("TERM", term)
        .env("XDG_STATE_HOME", state)
        .env_remove("NO_COLOR");
    command
}

/// The controlling end of a new pseudo-terminal, and the end for a program.
fn open() -> (File, File) {
    let (mut ours, mut theirs) = (0, 0);
    // SAFETY: `openpty` fills in both descriptors, which nothing else owns.
    let ends = unsafe {
        assert_eq!(
            libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()),
            0
        );
        [ours, theirs].map(|descriptor| OwnedFd::from_raw_fd(descriptor))
    };
    // Unlike the originals, these copies are not inherited by other tests' programs.
    ends.map(|end| File::from(end.try_clone().unwrap())).into()
}

impl Terminal {
    pub fn start(mut command: Command) -> Terminal {
        let (keyboard, device) = open();
        let copy = || device.try_clone().unwrap();
        command.stdin(copy()).stdout(copy()).stderr(copy());
        // SAFETY: the closure makes only system calls, which is allowed after a fork.
        unsafe {
            command.pre_exec(|| {
                // A shell ignores Ctrl-C in background jobs, and their children would inherit that.
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let child = command.spawn().unwrap();
        let (sender, screen) = channel();
        let mut display = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = display.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        Terminal {
            child,
            keyboard,
            screen,
            unread: String::new(),
        }
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits for `text` to appear, and returns what has appeared up to its end.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(start) = self.unread.find(text) {
                return self.unread.drain(..start + text.len()).collect();
            }
            let Ok(bytes) = self.screen.recv_timeout(deadline - Instant::now()) else {
                panic!("expected {text:?}, but saw {:?}", self.unread);
            };
            self.unread += &String::from_utf8_lossy(&bytes).replace('\r', "");
        }
    }

    pub fn status(mut self) -> ExitStatus {
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
