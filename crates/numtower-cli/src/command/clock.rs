//! The elapsed time of long work, shown on a terminal and erased before anything else appears.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use numtower_scheme::Builder;

use crate::command::report;

const TICK: Duration = Duration::from_secs(1);
/// Back to the first column, then clear the line.
const ERASE: &str = "\r\x1b[K";

/// What is on the terminal's last line.
#[derive(Default)]
struct Line {
    shows_time: bool,
    /// The program has left text there, which must not be overwritten.
    has_output: bool,
    /// The user may be typing there.
    awaits_input: bool,
}

impl Line {
    fn erase_time(&mut self) {
        if std::mem::take(&mut self.shows_time) {
            report::note(ERASE);
        }
    }

    fn show_time(&mut self, elapsed: Duration) {
        if !self.has_output && !self.awaits_input && is_in_foreground() {
            let seconds = elapsed.as_secs();
            let (minutes, seconds) = (seconds / 60, seconds % 60);
            report::note(&format!("{ERASE}running {minutes}:{seconds:02} "));
            self.shows_time = true;
        }
    }
}

#[derive(Clone)]
pub struct Clock {
    line: Arc<Mutex<Line>>,
    visible: bool,
}

impl Clock {
    pub fn new() -> Clock {
        Clock {
            line: Arc::default(),
            visible: report::is_capable_terminal(&io::stderr()) && !output_is_piped(),
        }
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Routes whichever of the program's standard streams use the terminal past this clock.
    pub fn watch_console(&self, mut builder: Builder) -> Builder {
        if !self.visible {
            return builder;
        }
        if io::stdin().is_terminal() {
            builder = builder.input(Watched(io::stdin(), self.clone()));
        }
        if io::stdout().is_terminal() {
            builder = builder.output(Watched(io::stdout(), self.clone()));
        }
        builder.error_output(Watched(io::stderr(), self.clone()))
    }

    /// Moves on from a line of the terminal that the program left unfinished.
    pub fn end_line(&self) {
        if self.line().has_output {
            report::note("\n");
        }
    }

    /// Runs `work`, counting the seconds. The counter's thread starts only if it could be seen.
    pub fn time<T>(&self, work: impl FnOnce() -> T) -> T {
        if !self.visible {
            return work();
        }
        *self.line() = Line::default();
        let start = Instant::now();
        std::thread::scope(|scope| {
            let (_working, finished) = channel::<()>();
            // The work matters more than its clock, so it goes ahead even without the thread.
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    self.line().show_time(start.elapsed());
                }
                self.line().erase_time();
            });
            work()
        })
    }
}

/// A stream to or from the terminal.
struct Watched<S>(S, Clock);

impl<S: Write> Write for Watched<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut line = self.1.line();
        line.erase_time();
        self.0.write_all(bytes)?;
        self.0.flush()?;
        if let Some(&last) = bytes.last() {
            line.has_output = last != b'\n';
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<S: Read> Read for Watched<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        {
            let mut line = self.1.line();
            line.erase_time();
            line.awaits_input = true;
        }
        let result = self.0.read(buffer);
        // The terminal has echoed the end of the line that was typed.
        *self.1.line() = Line::default();
        result
    }
}

/// A pager or filter at the other end of a pipe writes to the terminal when it likes.
fn output_is_piped() -> bool {
    let output = io::stdout().as_fd().try_clone_to_owned().map(File::from);
    let metadata = output.and_then(|file| file.metadata());
    metadata.is_ok_and(|about| about.file_type().is_fifo() || about.file_type().is_socket())
}

fn is_in_foreground() -> bool {
    // SAFETY: neither call takes a pointer or changes anything.
    unsafe { libc::tcgetpgrp(libc::STDERR_FILENO) == libc::getpgrp() }
}
