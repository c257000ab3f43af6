//! The Rust API.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::mpsc::channel;

use numtower::Model;
use numtower_scheme::{Engine, ErrorKind, Number, Source, Value};

use crate::support::{Captured, scratch_directory};

fn engine() -> Engine {
    Engine::new().unwrap()
}

fn failure(engine: &mut Engine, text: &str) -> ErrorKind {
    engine.eval(text).unwrap_err().kind()
}

fn number(text: &str) -> Value {
    Value::Number(text.parse().unwrap())
}

#[test]
fn every_kind_of_value_goes_in_and_comes_out() {
    let numbers = ["-7", "#e1e40", "2/3", "1+2i", "1e300", "1.5-2.0i"].map(number);
    let value = Value::List(vec![
        Value::Vector(numbers.to_vec()),
        Value::from(false),
        Value::from('λ'),
        Value::from("né"),
        Value::Symbol("two words".into()),
        Value::Bytevector(vec![0, 255]),
        Value::List(Vec::new()),
        Value::Unspecified,
    ]);
    let mut engine = Engine::builder().stress_collector(true).build().unwrap();
    engine.define("datum", value.clone()).unwrap();
    let same = "(equal? (car datum) (vector -7 (expt 10 40) 2/3 1+2i 1e300 1.5-2.0i))";
    assert_eq!(engine.eval(same).unwrap(), Value::from(true));
    let copy = engine.call("values", [value.clone()]).unwrap();
    drop(engine);
    assert_eq!(copy, value);
}

#[test]
fn several_values_come_out_together() {
    let result = engine().call("exact-integer-sqrt", [17]).unwrap();
    assert_eq!(result, Value::Values(vec![4.into(), 1.into()]));
}

#[test]
fn what_has_no_copy_is_opaque_and_cannot_return() {
    let mut engine = engine();
    for text in [
        "car",
        "(let ((x (list 1))) (set-cdr! x x) x)",
        "(let ((v (vector 0 0))) (vector-fill! v v) v)",
        "(do ((i 0 (+ i 1)) (x '() (list x))) ((= i 100000) x))",
    ] {
        let value = engine.eval(text).unwrap();
        assert!(matches!(value, Value::Opaque(_)), "{text}");
        let refusal = engine.define("x", value).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Assertion);
    }
}

#[test]
fn a_copy_may_not_outgrow_the_heap_limit() {
    let mut engine = Engine::builder().max_heap(4 << 20).build().unwrap();
    let shared = "(do ((i 0 (+ i 1)) (x '() (list x x))) ((= i 100) x))";
    assert_eq!(failure(&mut engine, shared), ErrorKind::Restriction);
}

#[test]
fn errors_have_kinds_and_leave_definitions_intact() {
    let mut engine = engine();
    engine.run("(define kept 1)").unwrap();
    for (text, kind) in [
        ("(car 5)", ErrorKind::Assertion),
        ("(exact +inf.0)", ErrorKind::Restriction),
        ("missing", ErrorKind::Undefined),
        ("(1 2", ErrorKind::Lexical),
        ("(if)", ErrorKind::Syntax),
        ("(raise 'oops)", ErrorKind::Raised),
        ("(exit 3)", ErrorKind::Exit(3)),
    ] {
        assert_eq!(failure(&mut engine, text), kind, "{text}");
        assert_eq!(engine.eval("kept").unwrap(), Value::from(1));
    }
}

#[test]
fn an_error_is_placed_in_the_source_that_holds_the_code() {
    let mut engine = engine();
    engine
        .run(Source::input("rules", "(define (f x)\n  (+ 1 (car x)))"))
        .unwrap();
    let error = engine.call("f", [5]).unwrap_err();
    assert_eq!(error.to_string(), "rules:2:8: car: not a pair: 5");
    assert_eq!(error.location().unwrap().source_line(), "  (+ 1 (car x)))");
}

#[test]
fn a_call_needs_a_procedure_and_the_right_arguments() {
    let mut engine = engine();
    engine.run("(define n 1) (define (f) 1) (f)").unwrap();
    for (name, kind) in [
        ("absent", ErrorKind::Undefined),
        ("n", ErrorKind::Assertion),
        ("f", ErrorKind::Assertion),
    ] {
        let error = engine.call(name, [1]).unwrap_err();
        assert_eq!((error.kind(), error.location()), (kind, None), "{error}");
    }
}

#[test]
fn an_abandoned_evaluation_leaves_no_handler_or_parameter_behind() {
    let mut engine = engine();
    let text = "(define p (make-parameter 1))
                (parameterize ((p 2)) (with-exception-handler (lambda (e) (exit 9)) (lambda () (car 0))))";
    assert_eq!(failure(&mut engine, text), ErrorKind::Exit(9));
    assert_eq!(engine.eval("(p)").unwrap(), Value::from(1));
    assert_eq!(failure(&mut engine, "(car 0)"), ErrorKind::Assertion);
}

#[test]
fn redefinition_reaches_optimised_callers() {
    let mut engine = Engine::builder().optimize_eagerly(true).build().unwrap();
    let sum = "(define (step) 1)
               (define (sum) (do ((i 0 (+ i 1)) (s 0 (+ s (step)))) ((= i 1000) s)))
               (sum) (sum) (sum)";
    assert_eq!(engine.eval(sum).unwrap(), Value::from(1000));
    assert_eq!(
        engine.eval("(define (step) 2) (sum)").unwrap(),
        Value::from(2000)
    );
    engine.register("step", |_| Ok(3.into())).unwrap();
    assert_eq!(engine.eval("(sum)").unwrap(), Value::from(3000));
}

#[test]
fn a_host_closure_keeps_state_and_is_dropped_with_its_engine() {
    let calls = Rc::new(Cell::new(0));
    let counter = calls.clone();
    let mut engine = engine();
    let count = move |arguments: &[Value]| {
        counter.set(counter.get() + arguments.len());
        Ok(counter.get().into())
    };
    engine.register("count!", count).unwrap();
    let program = Source::program("p", "(import (rnrs)) (map count! '(a b) '(c d)) (count! 1)");
    assert_eq!(engine.eval(program).unwrap(), Value::from(5));
    drop(engine);
    assert_eq!(Rc::try_unwrap(calls), Ok(Cell::new(5)));
}

#[test]
fn a_host_error_is_a_condition() {
    let mut engine = engine();
    engine
        .register("refuse", |_| Err("not today".into()))
        .unwrap();
    engine
        .register("exactly", |_| Ok(Number::from(f64::NAN).to_exact()?.into()))
        .unwrap();
    let caught =
        "(guard (e ((assertion-violation? e) (list (condition-who e) (condition-message e))))
                    (refuse))";
    let expected = vec![Value::Symbol("refuse".into()), "not today".into()];
    assert_eq!(engine.eval(caught).unwrap(), Value::List(expected));
    assert_eq!(failure(&mut engine, "(exactly)"), ErrorKind::Restriction);
}

#[test]
fn a_host_panic_is_an_error_that_scheme_cannot_catch() {
    let mut engine = engine();
    engine
        .register("explode", |_| std::panic::resume_unwind(Box::new("boom")))
        .unwrap();
    for _ in 0..2 {
        let error = engine.eval("(guard (e (#t 0)) (explode))").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::HostPanic);
        assert!(error.message().contains("boom"), "{error}");
    }
    assert_eq!(failure(&mut engine, "(raise 1)"), ErrorKind::Raised);
}

#[test]
fn a_host_closure_may_use_another_engine() {
    let mut inner = Engine::builder().max_bits(100).build().unwrap();
    let mut outer = Engine::builder().max_bits(300).build().unwrap();
    let fits = move |bits: &[Value]| {
        Ok(inner
            .call("expt", [Value::from(2), bits[0].clone()])
            .is_ok()
            .into())
    };
    outer.register("fits?", fits).unwrap();
    let result = outer.eval("(list (fits? 90) (fits? 200) (odd? (expt 3 150)))");
    assert_eq!(result.unwrap(), Value::from(vec![true, false, true]));
    assert_eq!(numtower::max_bits(), numtower::DEFAULT_MAX_BITS);
}

#[test]
fn the_integer_limit_applies_to_what_the_host_passes() {
    let mut engine = Engine::builder().max_bits(100).build().unwrap();
    assert!(engine.define("x", number("#e1e30")).is_ok());
    for text in ["#e1e31", "#e1e-31", "#e1+1e31i"] {
        let refusal = engine.define("x", number(text)).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Restriction, "{text}");
    }
}

#[test]
fn another_thread_can_stop_any_kind_of_work() {
    for work in [
        "(let loop () (loop))",
        "(let loop ((x 0.0)) (loop (+ x 1.0)))",
        "(letrec ((a (lambda () (b))) (b (lambda () (a)))) (a))",
        "(let fib ((n 100)) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))",
        "(let ((k (call/cc values))) (k k))",
        "(let retry () (guard (e (#t (retry))) (let loop () (loop))))",
        "(let ((n (- (expt 2 200000) 1))) (expt-mod 3 (- n 2) n))",
    ] {
        let mut engine = engine();
        let interrupter = engine.interrupter();
        let (started, start) = channel();
        engine
            .register("started", move |_| Ok(started.send(())?.into()))
            .unwrap();
        std::thread::spawn(move || {
            start.recv().unwrap();
            std::thread::sleep(std::time::Duration::from_millis(30));
            interrupter.interrupt();
        });
        let text = format!("(define kept 1) (started) {work}");
        assert_eq!(
            failure(&mut engine, &text),
            ErrorKind::Interrupted,
            "{work}"
        );
        let after = "(do ((i 0 (+ i kept))) ((= i 1000) i))";
        assert_eq!(engine.eval(after).unwrap(), Value::from(1000));
    }
}

#[test]
fn an_early_interrupt_stands_until_it_is_withdrawn() {
    let mut engine = engine();
    engine.interrupter().interrupt();
    assert_eq!(failure(&mut engine, "1"), ErrorKind::Interrupted);
    engine.interrupter().interrupt();
    engine.interrupter().withdraw();
    assert_eq!(engine.eval("1").unwrap(), Value::from(1));
}

#[test]
fn files_need_a_grant() {
    let directory = scratch_directory("grants");
    let path = directory.join("data.scm");
    std::fs::write(&path, "42").unwrap();
    let (mut denied, mut granted) = (
        engine(),
        Engine::builder().allow_files(true).build().unwrap(),
    );
    for form in [
        "(file-exists? PATH)",
        "(call-with-input-file PATH read)",
        "(include PATH)",
        "(eval '(include PATH) (interaction-environment))",
        "(load PATH)",
        "(delete-file PATH)",
        "(call-with-output-file PATH newline)",
    ] {
        let text = form.replace("PATH", &format!("{path:?}"));
        let before = std::fs::read(&path).ok();
        assert!(denied.eval(text.as_str()).is_err(), "{form}");
        assert_eq!(std::fs::read(&path).ok(), before, "{form}");
        granted.eval(text).unwrap();
    }
}

#[test]
fn the_environment_needs_a_grant() {
    let mut granted = Engine::builder().allow_process(true).build().unwrap();
    let name = r#"(get-environment-variable "CARGO_PKG_NAME")"#;
    assert_eq!(granted.eval(name).unwrap(), Value::from("numtower-scheme"));
    for text in [name, "(get-environment-variables)"] {
        assert!(engine().eval(text).is_err(), "{text}");
    }
}

#[test]
fn the_host_may_supply_the_standard_streams() {
    let (output, errors) = (Captured::default(), Captured::default());
    let builder = Engine::builder().input(&b"1/2 1/3"[..]);
    let mut engine = builder
        .output(output.clone())
        .error_output(errors.clone())
        .build()
        .unwrap();
    let text =
        r#"(display "sum") (display 'done (current-error-port)) (values (+ (read) (read)) "s")"#;
    engine.show(text).unwrap();
    assert_eq!(output.take(), "sum\n5/6\n\"s\"\n");
    assert_eq!(errors.take(), "done");
}

#[test]
fn explaining_defines_nothing() {
    let mut engine = engine();
    engine.run("(define kept 2)").unwrap();
    engine
        .explain("(import (rnrs)) (define (car x) x) (define-syntax kept (syntax-rules ()))")
        .unwrap();
    engine
        .explain(Source::program("other", "(define kept 3)"))
        .unwrap();
    assert_eq!(
        engine.eval("(car (list (mod 7 -4) kept))").unwrap(),
        Value::from(-1)
    );
    assert_eq!(engine.eval("kept").unwrap(), Value::from(2));
}

#[test]
fn engines_share_nothing() {
    let mut exact = Engine::builder().generic(Model::Exact).build().unwrap();
    let mut usual = engine();
    exact.run("(define car 1)").unwrap();
    assert_eq!(usual.eval("(car '(2))").unwrap(), Value::from(2));
    let is_exact = "(exact? (+ 0.5 1))";
    assert_eq!(exact.eval(is_exact).unwrap(), Value::from(true));
    assert_eq!(usual.eval(is_exact).unwrap(), Value::from(false));
}

#[test]
fn settings_without_a_meaning_are_refused() {
    assert!(Engine::builder().generic(Model::In).build().is_err());
    for (bits, is_valid) in [(7, false), (8, true), (62, true), (63, false)] {
        assert_eq!(
            Engine::builder().fixnum_width(bits).build().is_ok(),
            is_valid
        );
    }
}

#[test]
fn an_engine_for_one_program_refuses_a_second() {
    let mut engine = Engine::builder().single_program(true).build().unwrap();
    engine.run("(define (f) 1)").unwrap();
    assert_eq!(failure(&mut engine, "1"), ErrorKind::Restriction);
}
