//! A host that keeps one engine busy with a million evaluations, calls, errors and interrupts, and
//! checks that the process does not grow. It reads the figure from Linux's `/proc`.
//!
//! Run it with `cargo run --release -p numtower-scheme --example soak [ROUNDS]`.

#![cfg(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

use std::error::Error;
use std::rc::Rc;
use std::time::Duration;

use numtower_scheme::{Engine, ErrorKind, Handle, Procedure, Source, Symbol};

const REPORTS: u64 = 10;
/// How much the process may gain after the second report, in KiB.
const TOLERANCE: u64 = 2048;
const LIMIT: Duration = Duration::from_secs(60);

fn resident_kib() -> Result<u64, Box<dyn Error>> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    let line = line.ok_or("the system does not say how large the process is")?;
    Ok(line.trim_end_matches("kB").trim().parse()?)
}

fn failure(engine: &mut Engine, text: &str) -> Option<ErrorKind> {
    engine.run(text).err().map(|error| error.kind())
}

/// One request. No two have the same text, and most bring a new name.
fn request(engine: &mut Engine, n: u64) -> Result<(), Box<dyn Error>> {
    let (text, expected) = match n % 16 {
        0 => (format!("(+ {n} (* 2 3))"), n + 6),
        1 => (format!("(let ((x{n} {n})) (* x{n} 2))"), 2 * n),
        2 => (format!("(define (rule x) (+ x {n})) (rule 1)"), n + 1),
        3 => (format!("(define-values (q r) (floor/ {n} 7)) q"), n / 7),
        4 => (
            format!("(let-syntax ((m (syntax-rules () ((_ a) (- a 1))))) (m {n}))"),
            n - 1,
        ),
        5 => (
            format!("(eval '(length '(a{n} b{n})) (environment '(rnrs)))"),
            2,
        ),
        6 => (
            format!("(guard (e (#t e)) (with (lambda (x) (raise x)) {n}))"),
            n,
        ),
        7 => (format!("(unwrap (with wrap {n}))"), n),
        8 => {
            engine.define("rate", n)?;
            ("(* 3 rate)".to_owned(), 3 * n)
        }
        9 => {
            let sum: Procedure = engine.eval_as(format!("(lambda (xs) (apply + {n} xs))"))?;
            let terms: Handle = engine.keep(vec![1, 2])?;
            assert_eq!(sum.call::<u64>(engine, &terms)?, n + 3);
            return Ok(());
        }
        10 => {
            engine.set("entry", (Symbol(format!("key{n}")), &[0.5; 100]))?;
            engine.register_fn("latest", move |_, ()| Ok(n))?;
            ("(latest)".to_owned(), n)
        }
        11 => {
            assert_eq!(
                failure(engine, &format!("(car {n})")),
                Some(ErrorKind::Assertion)
            );
            return Ok(());
        }
        12 => {
            assert_eq!(
                failure(engine, &format!("(if a{n})")),
                Some(ErrorKind::Syntax)
            );
            return Ok(());
        }
        13 => {
            let text = format!("(stop!) (let forever ((x {n})) (forever x))");
            assert_eq!(failure(engine, &text), Some(ErrorKind::Interrupted));
            return Ok(());
        }
        14 if n % 10_000 == 14 => {
            engine.set_time_limit(Some(Duration::from_millis(2)))?;
            let text = format!("(let forever ((x {n})) (forever (+ x 1.0)))");
            assert_eq!(failure(engine, &text), Some(ErrorKind::TimedOut));
            return Ok(engine.set_time_limit(Some(LIMIT))?);
        }
        15 if n % 10_000 == 15 => {
            // A new program leaves behind all that the earlier inputs defined.
            let text = format!("(do ((i 0 (+ i 1)) (s {n} (+ s i))) ((= i 10000) s))");
            assert_eq!(
                engine.eval_as::<u64>(Source::program("hot", text))?,
                n + 49_995_000
            );
            return Ok(());
        }
        _ => {
            assert_eq!(failure(engine, &format!("(s{n}")), Some(ErrorKind::Lexical));
            return Ok(());
        }
    };
    assert_eq!(engine.eval_as::<u64>(text)?, expected);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let rounds: u64 = std::env::args()
        .nth(1)
        .map_or(Ok(1_000_000), |it| it.parse())?;
    let mut engine = Engine::builder()
        .max_heap(16 << 20)
        .time_limit(LIMIT)
        .build()?;
    let interrupter = engine.interrupter();
    engine.register_fn("stop!", move |_, ()| {
        interrupter.interrupt();
        Ok(())
    })?;
    engine.register_fn(
        "with",
        |context, (procedure, argument): (Procedure, Handle)| {
            Ok(procedure.call::<Handle>(context, argument)?)
        },
    )?;
    engine.register_fn("wrap", |_, n: u64| Ok(Rc::new(n)))?;
    engine.register_fn("unwrap", |_, wrapped: Rc<u64>| Ok(*wrapped))?;

    let (mut sizes, share) = (Vec::new(), rounds / REPORTS);
    for report in 0..REPORTS {
        for n in report * share..(report + 1) * share {
            request(&mut engine, n)?;
        }
        sizes.push(resident_kib()?);
        println!(
            "{:>9} requests: {} KiB",
            (report + 1) * share,
            sizes[report as usize]
        );
    }
    match sizes[2..].iter().all(|&size| size < sizes[1] + TOLERANCE) {
        true => Ok(()),
        false => Err("the process has grown".into()),
    }
}
