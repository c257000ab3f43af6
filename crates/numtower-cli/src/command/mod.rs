//! What the command does where the compiler runs.

mod arguments;
mod clock;
mod repl;
mod report;

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use numtower_scheme::{Builder, Engine, Error, ErrorKind, Source};

use arguments::Arguments;
use clock::Clock;

/// Why the command ends early.
enum Failure {
    /// The program raised something that it did not handle, or called `exit`.
    Scheme(Error),
    /// The program could not be read, which counts as bad usage.
    Unreadable(String, io::Error),
    Output(io::Error),
    Terminal(rustyline::error::ReadlineError),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Scheme(error)
    }
}

impl Failure {
    /// Explains the failure, if it needs explaining, and gives the exit status.
    fn conclude(self) -> u8 {
        match self {
            Failure::Scheme(error) => {
                if let ErrorKind::Exit(status) = error.kind() {
                    return exit_status(status);
                }
                report::error(&error);
            }
            Failure::Unreadable(name, cause) => {
                report::complain(&format!("cannot read {name}: {cause}"));
                return 2;
            }
            Failure::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => return 0,
            Failure::Output(cause) => {
                report::complain(&format!("cannot write to standard output: {cause}"));
            }
            Failure::Terminal(cause) => {
                report::complain(&format!("cannot read from the terminal: {cause}"));
            }
        }
        1
    }
}

/// The system keeps only the low byte, which must not turn a failure into a success.
fn exit_status(status: i32) -> u8 {
    match status as u8 {
        0 if status != 0 => 1,
        low_byte => low_byte,
    }
}

pub fn main() -> ExitCode {
    keep_freed_memory();
    let outcome = dispatch(&Arguments::parse());
    ExitCode::from(outcome.map_or_else(Failure::conclude, |()| 0))
}

fn dispatch(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "numtower", &mut script);
        return print(&String::from_utf8_lossy(&script));
    }
    numtower::set_threads(arguments.threads.unwrap_or(0));
    let builder = arguments.builder();
    if let Some(path) = &arguments.explain {
        let program = read_program(path)?;
        return print(&once(builder, |engine| engine.explain(program))?);
    }
    if let Some(expression) = &arguments.eval {
        let input = Source::input("<expression>", expression.as_str());
        return once(builder, |engine| engine.show(input));
    }
    let program = match arguments.file() {
        Some(path) => read_program(path)?,
        None if io::stdin().is_terminal() => return repl::run(builder),
        None => read_program(Path::new("-"))?,
    };
    once(builder, |engine| engine.run(program))
}

/// Does one job on an engine of its own.
fn once<T>(
    builder: Builder,
    job: impl FnOnce(&mut Engine) -> Result<T, Error>,
) -> Result<T, Failure> {
    let clock = Clock::new();
    let builder = builder.single_program(true).interruptible(false);
    // The process is about to end, which frees the heap faster than dropping it would.
    let engine = Box::leak(Box::new(clock.watch_console(builder).build()?));
    let outcome = clock.time(|| job(engine));
    if outcome
        .as_ref()
        .is_err_and(|error| !matches!(error.kind(), ErrorKind::Exit(_)))
    {
        clock.end_line();
    }
    Ok(outcome?)
}

fn read_program(path: &Path) -> Result<Source, Failure> {
    if path != Path::new("-") {
        return Source::file(path)
            .map_err(|cause| Failure::Unreadable(path.display().to_string(), cause));
    }
    let mut bytes = Vec::new();
    match io::stdin().read_to_end(&mut bytes) {
        Ok(_) => Ok(Source::program("<stdin>", bytes)),
        Err(cause) => Err(Failure::Unreadable("standard input".into(), cause)),
    }
}

/// Unlike `print!`, this does not panic when the output has gone.
fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    let written = output.write_all(text.as_bytes());
    written
        .and_then(|()| output.flush())
        .map_err(Failure::Output)
}

/// By default glibc hands large blocks back to the kernel as soon as they are freed, so that a loop
/// over bignums spends its time faulting the same pages in again.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these calls only set thresholds, and no other thread exists yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}
