//! The REPL, and whatever else needs a terminal.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use crate::support::directory_with;
use crate::terminal::{Terminal, command};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
/// The editor turns bracketed paste on when it is ready for keys, and off when it has a line.
const READY: &str = "\x1b[?2004h";
const ACCEPTED: &str = "\x1b[?2004l";

fn xterm(test: &str) -> Command {
    command("xterm", &directory_with(test, &[]))
}

fn repl(command: Command) -> Terminal {
    let mut terminal = Terminal::start(command);
    terminal.expect(READY);
    terminal
}

/// Types `keys` and Enter.
fn submit(terminal: &mut Terminal, keys: &str) {
    terminal.press(&format!("{keys}\r"));
    terminal.expect(ACCEPTED);
}

/// Types `keys` and Enter, and returns what appears before the next prompt.
fn answer(terminal: &mut Terminal, keys: &str) -> String {
    submit(terminal, keys);
    terminal
        .expect(READY)
        .replace(READY, "")
        .trim_start()
        .to_owned()
}

#[test]
fn input_may_span_lines_and_redefine() {
    let terminal = &mut repl(xterm("lines"));
    assert_eq!(answer(terminal, "(define (f x)\r(* x 2))"), "");
    assert_eq!(answer(terminal, "(define (g) (f 21)) (g)"), "42\n");
    assert_eq!(
        answer(terminal, "(define (f x) (values x #\\()) (g)"),
        "21\n#\\(\n"
    );
    assert_eq!(answer(terminal, "(display \"no newline\")"), "no newline\n");
}

#[test]
fn tab_completes_built_in_and_defined_names() {
    let terminal = &mut repl(xterm("completion"));
    answer(terminal, "(define quite-a-long-name 17)");
    assert_eq!(answer(terminal, "(exact-integer-sq\t quite-a\t)"), "4\n1\n");
}

#[test]
fn history_outlives_the_session() {
    let state = directory_with("history", &[]);
    let mut first = repl(command("xterm", &state));
    answer(&mut first, "(* 111 111)");
    first.press(CTRL_D);
    assert_eq!(first.status().code(), Some(0));
    assert_eq!(answer(&mut repl(command("xterm", &state)), UP), "12321\n");
}

#[test]
fn errors_and_ctrl_c_keep_definitions() {
    let terminal = &mut repl(xterm("interrupt"));
    answer(terminal, "(define kept 7)");
    assert!(answer(terminal, "(car kept)").contains("car: not a pair: 7"));
    for work in [
        "(let loop () (loop))",
        "(expt-mod 3 (expt 7 100000) (+ 1 (expt 10 100000)))",
        "(read)",
    ] {
        submit(terminal, &format!("(display 'started) (newline) {work}"));
        terminal.expect("started\n");
        // A signal that arrives just before `read` starts to wait does not wake it.
        std::thread::sleep(std::time::Duration::from_millis(200));
        terminal.press(CTRL_C);
        terminal.expect("interrupted");
        terminal.expect(READY);
        assert_eq!(answer(terminal, "kept"), "7\n");
    }
    terminal.press(&format!("(abandoned{CTRL_C}"));
    terminal.expect(READY);
    assert_eq!(answer(terminal, "kept"), "7\n");
}

#[test]
fn commands_answer() {
    let terminal = &mut repl(xterm("commands"));
    for (line, fragment) in [
        (",help", ",describe EXPR"),
        (",help fx+", "(rnrs arithmetic fixnums)"),
        (",help integer-sq", "exact-integer-sqrt"),
        (",time (+ 40\r2)", "42\n; "),
        (",describe (/ 1. 4)", "exact value     1/4"),
        (",describe 'a", "is not a number"),
        (",explain (lambda (x) (fl+ x 1.0))", "flonum"),
        ("(define (twice x) (fx* x 2)) (twice 4)", "8"),
        (",explain twice", "fixnum"),
        (",wrong", "no command ,wrong"),
    ] {
        let answer = answer(terminal, line);
        assert!(answer.contains(fragment), "{line} gave {answer:?}");
    }
}

#[test]
fn exit_ends_the_session_with_its_status() {
    for (line, status) in [("(exit 4)", 4), (",quit", 0)] {
        let mut terminal = repl(xterm("exit"));
        submit(&mut terminal, line);
        assert_eq!(terminal.status().code(), Some(status));
    }
}

#[test]
fn colour_can_be_declined() {
    let mut plain = xterm("no-colour");
    plain.env("NO_COLOR", "1");
    assert!(!answer(&mut repl(plain), "(car 1)").contains('\x1b'));
    assert!(answer(&mut repl(xterm("colour")), "(car 1)").contains("\x1b[31merror:"));
}

#[test]
fn long_work_shows_its_time_and_erases_it() {
    let terminal = &mut repl(xterm("clock"));
    submit(terminal, "(let loop () (loop))");
    terminal.expect("running 0:0");
    terminal.press(CTRL_C);
    assert!(
        terminal
            .expect("interrupted")
            .ends_with("\x1b[K\ninterrupted")
    );
}

#[test]
fn a_long_program_shows_its_time_too() {
    let mut command = xterm("program-clock");
    command.args(["-e", "(display 'early) (newline) (let loop () (loop))"]);
    let mut terminal = Terminal::start(command);
    terminal.expect("early\n");
    terminal.expect("running 0:0");
    terminal.press(CTRL_C);
    assert_eq!(terminal.status().signal(), Some(libc::SIGINT));
}
