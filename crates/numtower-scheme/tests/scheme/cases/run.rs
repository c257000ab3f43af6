//! Running one case.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use numtower_scheme::{Builder, Engine, Error, Source};

use super::file::{Case, Settings};
use super::verdict;
use crate::support::Captured;

/// Long enough for any case on a busy machine. It only keeps a hang from being silent.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Default,
    Unoptimized,
    /// Eagerly optimised, with a collection at nearly every allocation.
    Stressed,
    /// Eagerly optimised on an engine of its own, which knows that it will see no other code.
    WholeProgram,
}

pub struct Runner<'a> {
    settings: &'a Settings,
    mode: Mode,
    engine: Option<Engine>,
    output: Captured,
}

impl Runner<'_> {
    pub fn new(settings: &Settings, mode: Mode) -> Runner<'_> {
        Runner {
            settings,
            mode,
            engine: None,
            output: Captured::default(),
        }
    }

    fn new_engine(&self) -> Engine {
        let builder = Engine::builder()
            .allow_files(true)
            .allow_process(true)
            .command_line(["case"])
            .input(std::io::empty())
            .output(self.output.clone())
            .error_output(std::io::sink())
            .optimize(self.mode != Mode::Unoptimized)
            .optimize_eagerly(matches!(self.mode, Mode::Stressed | Mode::WholeProgram))
            .stress_collector(self.mode == Mode::Stressed)
            .single_program(self.mode == Mode::WholeProgram);
        with_flags(builder, &self.settings.flags).build().unwrap()
    }

    /// Runs `case`, and describes the failure if it fails.
    pub fn check(&mut self, case: &Case) -> Result<(), String> {
        if std::env::var_os("NUMTOWER_TRACE").is_some() {
            eprintln!("{:?} {}", self.mode, case.place);
        }
        let mut program = format!("{}{}", self.settings.imports, case.program);
        let scratch = program.contains("$TMP").then(|| self.scratch(case));
        if let Some(directory) = &scratch {
            program = program.replace("$TMP", &directory.to_string_lossy());
        }
        let mut engine = self.engine.take().unwrap_or_else(|| self.new_engine());
        let outcome = patiently(&mut engine, Source::program("case", program));
        if !self.settings.isolated && self.mode != Mode::WholeProgram {
            self.engine = Some(engine);
        }
        if let Some(directory) = scratch {
            std::fs::remove_dir_all(directory).unwrap();
        }

        let printed = self.output.take();
        if verdict::accepts(&case.wanted, &printed, outcome.as_ref().err()) {
            return Ok(());
        }
        let got = outcome.map_or_else(|error| verdict::describe(&error), |()| printed);
        let got: String = got
            .trim_end()
            .replace('\n', " ")
            .chars()
            .take(400)
            .collect();
        let Case {
            place,
            program,
            wanted,
        } = case;
        Err(format!("{place}: {program} ==> {wanted}\n    got {got}"))
    }

    fn scratch(&self, case: &Case) -> PathBuf {
        let place = case.place.replace(':', "-");
        crate::support::scratch_directory(&format!("{place}-{:?}", self.mode))
    }
}

/// Shows the values of `program`, unless it takes longer than [`PATIENCE`].
fn patiently(engine: &mut Engine, program: Source) -> Result<(), Error> {
    let interrupter = engine.interrupter();
    let (_running, finished) = channel::<()>();
    std::thread::spawn(move || {
        if finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            interrupter.interrupt();
        }
    });
    engine.show(program)
}

fn with_flags(mut builder: Builder, flags: &[String]) -> Builder {
    let mut words = flags.iter();
    while let Some(flag) = words.next() {
        let mut value = || words.next().expect("the flag has a value");
        builder = match flag.as_str() {
            "--generic" => builder.generic(value().parse().unwrap()),
            "--fixnum-width" => builder.fixnum_width(value().parse().unwrap()),
            "--max-bits" => builder.max_bits(value().parse().unwrap()),
            "--max-heap" => builder.max_heap(mebibytes(value())),
            "--max-stack" => builder.max_stack(mebibytes(value())),
            "--no-optimize" => builder.optimize(false),
            // SAFETY: cases under this flag give `fx` and `fl` operations valid arguments.
            "--unsafe" => unsafe { builder.unchecked() },
            "-L" => builder.library_path(Path::new(env!("CARGO_MANIFEST_DIR")).join(value())),
            "--deny-files" => builder.allow_files(false),
            "--deny-process" => builder.allow_process(false),
            _ => panic!("unknown flag {flag}"),
        };
    }
    builder
}

fn mebibytes(text: &str) -> usize {
    let count = text.strip_suffix('M').and_then(|n| n.parse::<usize>().ok());
    count.expect("a size is written like 16M") << 20
}
