//! Runs programs in a child process, so that a crash or a hang is one more result.
//!
//! The child is this test program again. A request is a line of fields with tabs between them: the
//! mode, and then each input. The reply is a line too: the transcript, with tabs for its line ends.

use std::io::{BufRead, BufReader, Write, stdin};
use std::process::{Child, ChildStdout, Stdio};

use numtower_scheme::{ErrorKind, Source};

use super::datum::{Program, spaced};
use super::mode::{Mode, Switch};
use super::oracle::UNCAUGHT;
use crate::support::Captured;

const IS_WORKER: &str = "NUMTOWER_DIFFERENTIAL_WORKER";
/// Tells a reply from what the test harness prints.
const REPLY: &str = "transcript:";
/// Far more than any program needs, however busy the machine.
const SECONDS_UNTIL_HUNG: u32 = 60;
const IMPORT: &str = "(import (numtower) (prefix (only (rnrs) fx+ fx- fx*) r6rs:))";

#[derive(Default)]
pub struct Worker(Option<(Child, BufReader<ChildStdout>)>);

impl Worker {
    /// What the engine prints, or how it died.
    pub fn run(&mut self, program: &Program, mode: &Mode) -> String {
        let (child, replies) = self.0.get_or_insert_with(start);
        let inputs: Vec<_> = program.inputs().map(spaced).collect();
        let request = format!("{mode}\t{IMPORT} {}\n", inputs.join("\t"));
        // If the child is dead, there is no reply.
        _ = child.stdin.as_mut().unwrap().write_all(request.as_bytes());
        let mut lines = replies.lines().map_while(Result::ok);
        match lines.find_map(|line| Some(line.split_once(REPLY)?.1.replace('\t', "\n"))) {
            Some(transcript) => transcript,
            None => format!("died: {}\n", self.0.take().unwrap().0.wait().unwrap()),
        }
    }

    /// Makes sure that the next program runs in a process that no other has damaged.
    pub fn restart(&mut self) {
        if let Some((mut child, _replies)) = self.0.take() {
            _ = child.kill();
            _ = child.wait();
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.restart();
    }
}

fn start() -> (Child, BufReader<ChildStdout>) {
    let mut child = crate::support::this_program()
        .args([super::DRIVING_TEST, "--exact", "--nocapture"])
        .env(IS_WORKER, "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let replies = BufReader::new(child.stdout.take().unwrap());
    (child, replies)
}

/// In a child, answers requests and never returns.
pub fn serve_if_child() {
    if std::env::var_os(IS_WORKER).is_none() {
        return;
    }
    // The engine may recover from a panic, but it is a fault all the same.
    std::panic::set_hook(Box::new(|panic| {
        println!("{REPLY}{}\t", panic.to_string().replace('\n', " "));
        std::process::exit(1);
    }));
    for request in stdin().lines().map_while(Result::ok) {
        set_alarm(SECONDS_UNTIL_HUNG);
        let transcript = transcript(&request);
        set_alarm(0);
        println!("{REPLY}{}", transcript.replace('\n', "\t"));
    }
    std::process::exit(0);
}

fn set_alarm(seconds: u32) {
    // SAFETY: `alarm` touches no memory, and its signal ends the process.
    unsafe { libc::alarm(seconds) };
}

fn transcript(request: &str) -> String {
    let (mode, inputs) = request.split_once('\t').unwrap();
    let mut output = Captured::default();
    let mode: Mode = mode.parse().unwrap();
    let mut engine = mode.builder().output(output.clone()).build().unwrap();
    for (index, text) in inputs.split('\t').enumerate() {
        let source = if index == 0 && mode.has(Switch::ProgramFirst) {
            Source::program("program", text)
        } else {
            Source::input("input", text)
        };
        let Err(error) = engine.run(source) else {
            continue;
        };
        match error.kind() {
            ErrorKind::Assertion | ErrorKind::Restriction | ErrorKind::Raised => {
                write!(output, "{UNCAUGHT}").unwrap();
            }
            _ => writeln!(output, "{error}").unwrap(),
        }
    }
    output.take()
}
