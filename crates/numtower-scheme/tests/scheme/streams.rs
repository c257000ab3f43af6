//! The console ports, on streams that are slow, broken or shared.

use std::collections::VecDeque;
use std::io::{self, ErrorKind as Cause, Read, Write};

use numtower_scheme::{Engine, ErrorKind};

use crate::support::Captured;

/// Gives one answer to each read, as a terminal does, and fails if it is asked for more.
struct Typed(VecDeque<io::Result<Vec<u8>>>);

impl Typed {
    fn new<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Typed {
        Typed(pieces.into_iter().map(|piece| Ok(piece.into())).collect())
    }
}

impl Read for Typed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let waiting = || Err(io::Error::other("this would have waited"));
        self.0
            .pop_front()
            .unwrap_or_else(waiting)?
            .as_slice()
            .read(buffer)
    }
}

struct Broken(Cause);

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn printed(program: &str, input: impl Read + 'static, output: Captured) -> String {
    let builder = Engine::builder().input(input).output(output.clone());
    builder
        .error_output(output.clone())
        .build()
        .unwrap()
        .run(program)
        .unwrap();
    output.take()
}

#[test]
fn text_may_arrive_a_byte_at_a_time() {
    let text = "\u{feff}λ😀\r\n(1 2)";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let input = Typed::new(bytes.chunks(1));
        let output = printed(
            "(write (read-line)) (write (read))",
            input,
            Captured::default(),
        );
        assert_eq!(output, "\"λ😀\"(1 2)");
    }
}

#[test]
fn a_terminal_can_go_on_after_its_end() {
    let input = Typed::new([&b"a\r"[..], b"", b"b"]);
    let program = "(write (read-line)) (write (peek-char)) (write (read-char)) (write (read-char))";
    assert_eq!(
        printed(program, input, Captured::default()),
        "\"a\"#<eof>#<eof>#\\b"
    );
}

#[test]
fn a_signal_does_not_fail_a_read_but_an_error_does() {
    let input = Typed([Err(Cause::Interrupted.into()), Ok(b"1 (2".into())].into());
    let program =
        "(write (read)) (guard (e ((i/o-read-error? e) (write (condition-message e)))) (read))";
    let expected = "1\"cannot read standard input: this would have waited\"";
    assert_eq!(printed(program, input, Captured::default()), expected);
}

#[test]
fn a_prompt_is_shown_before_input_is_awaited() {
    struct Echo(Captured);
    impl Read for Echo {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.take().as_bytes().read(buffer)
        }
    }
    let output = Captured::default();
    let program = "(display \"seen\n\") (write (read-line))";
    assert_eq!(printed(program, Echo(output.clone()), output), "\"seen\"");
}

#[test]
fn output_and_errors_keep_their_order() {
    let program = "(display 1) (display 2 (current-error-port)) (display 3)";
    assert_eq!(printed(program, io::empty(), Captured::default()), "123");
}

#[test]
fn a_failed_write_is_a_condition_and_a_closed_pipe_is_not() {
    let engine = |cause| Engine::builder().output(Broken(cause)).build().unwrap();
    let guarded = "(guard (e ((i/o-write-error? e) (exit 5))) (display 1) (flush-output-port))";
    let kind = |cause| engine(cause).run(guarded).unwrap_err().kind();
    assert_eq!(kind(Cause::StorageFull), ErrorKind::Exit(5));
    assert_eq!(kind(Cause::BrokenPipe), ErrorKind::Exit(0));

    let error = engine(Cause::StorageFull).run("(display 1)").unwrap_err();
    assert!(
        error
            .message()
            .starts_with("cannot write to standard output"),
        "{error}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_was_dropped_still_reports_its_failure() {
    let mut engine = Engine::builder()
        .allow_files(true)
        .stress_collector(true)
        .build()
        .unwrap();
    let program = "(define (scribble) (write 1 (open-output-file \"/dev/full\")))
                   (scribble)
                   (do ((i 0 (+ i 1))) ((= i 200)) (make-vector 10))";
    let error = engine.run(program).unwrap_err();
    assert!(
        error.message().starts_with("cannot write to /dev/full"),
        "{error}"
    );
}
