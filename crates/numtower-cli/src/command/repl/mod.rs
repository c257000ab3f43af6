//! The read-eval-print loop.

mod command;
mod describe;
mod editor;

use std::collections::HashMap;
use std::sync::OnceLock;
use std::time::Instant;

use numtower_scheme::{Builder, Engine, Error, ErrorKind, Interrupter, Source, Value};

use crate::command::clock::Clock;
use crate::command::{Failure, print, report};
use command::Command;
use editor::Editor;

const GREETING: &str = concat!(
    "numtower ",
    env!("CARGO_PKG_VERSION"),
    ". Type ,help for help and Ctrl-D to leave.\n"
);

pub fn run(builder: Builder) -> Result<(), Failure> {
    let clock = Clock::new();
    let engine = clock.watch_console(builder).build()?;
    let mut editor = Editor::new().map_err(Failure::Terminal)?;
    // This replaces a handler that the editor has just installed; it reads Ctrl-C as a key anyway.
    interrupt_on_ctrl_c(engine.interrupter());
    let mut session = Session {
        engine,
        clock,
        inputs: 0,
        definitions: HashMap::new(),
    };
    print(GREETING)?;
    while let Some(line) = editor
        .read(&mut session.engine)
        .map_err(Failure::Terminal)?
    {
        match command::parse(&line) {
            Ok((Command::Quit, _)) => break,
            Ok((command, argument)) => match session.obey(command, argument) {
                Err(Failure::Scheme(error)) => recover(error)?,
                other => other?,
            },
            Err(message) => report::complain(&message),
        }
    }
    Ok(())
}

/// Shows an error, unless it is the program's request to end.
fn recover(error: Error) -> Result<(), Failure> {
    match error.kind() {
        ErrorKind::Exit(_) => return Err(error.into()),
        // The terminal has echoed "^C".
        ErrorKind::Interrupted => report::note("\ninterrupted\n"),
        _ => report::error(&error),
    }
    Ok(())
}

struct Session {
    engine: Engine,
    clock: Clock,
    /// Inputs are numbered, so that an error can say which one held the failing code.
    inputs: usize,
    /// The latest input that began by defining each name.
    definitions: HashMap<String, String>,
}

impl Session {
    fn obey(&mut self, command: Command, argument: &str) -> Result<(), Failure> {
        match command {
            Command::Evaluate => {
                self.submit(argument, Engine::show)?;
                if let Some(name) = defined_name(argument) {
                    self.definitions.insert(name.into(), argument.into());
                }
                Ok(())
            }
            Command::Time => {
                let start = Instant::now();
                self.submit(argument, Engine::show)?;
                print(&format!("; {:.3?}\n", start.elapsed()))
            }
            Command::Explain => {
                let definition = self.definitions.get(argument).cloned();
                let text = definition.as_deref().unwrap_or(argument);
                print(&self.submit(text, Engine::explain)?)
            }
            Command::Describe => match self.submit(argument, Engine::eval)? {
                Value::Number(number) => print(&describe::number(&number)),
                _ => {
                    report::complain(&format!("{argument} is not a number"));
                    Ok(())
                }
            },
            Command::Help if argument.is_empty() => print(&command::summary()),
            Command::Help => print(&command::help(&mut self.engine, argument)),
            Command::Quit => Ok(()),
        }
    }

    fn submit<T>(
        &mut self,
        text: &str,
        job: impl FnOnce(&mut Engine, Source) -> Result<T, Error>,
    ) -> Result<T, Failure> {
        self.inputs += 1;
        let source = Source::input(format!("<input {}>", self.inputs), text);
        // A Ctrl-C that came too late for the last input is not meant for this one.
        self.engine.interrupter().withdraw();
        let outcome = self.clock.time(|| job(&mut self.engine, source));
        self.engine.end_line()?;
        Ok(outcome?)
    }
}

/// The name that `input` starts by defining, if it does.
fn defined_name(input: &str) -> Option<&str> {
    let words = input.split(|c: char| c.is_whitespace() || "()[]".contains(c));
    let mut words = words.filter(|word| !word.is_empty());
    words.next().filter(|&keyword| keyword == "define")?;
    words.next()
}

fn interrupt_on_ctrl_c(interrupter: Interrupter) {
    static INTERRUPTER: OnceLock<Interrupter> = OnceLock::new();
    extern "C" fn handle(_signal: libc::c_int) {
        if let Some(interrupter) = INTERRUPTER.get() {
            interrupter.interrupt();
        }
    }
    INTERRUPTER.get_or_init(|| interrupter);
    // SAFETY: all zeros is a valid `sigaction`, and the handler only loads and stores atomics.
    // Leaving out `SA_RESTART` lets Ctrl-C end a `read` that is waiting for input.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handle as *const () as libc::sighandler_t;
        libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
    }
}
