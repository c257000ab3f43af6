//! The typed half of the Rust API: conversions, handles, host procedures that call back, and time limits.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::time::Duration;

use numtower::{Integer, Rational};
use numtower_scheme::{
    Converter, Datum, Engine, Error, ErrorKind, FromScheme, Handle, Procedure, Source, Symbol,
    Value, Values,
};

/// Takes enough memory to bring on full collections.
const COLLECT: &str = "(do ((i 0 (+ i 1)) (v #f (make-bytevector 5000000))) ((= i 8) v))";

/// One that moves objects at every chance, and has `(with procedure argument ...)` to call back.
fn engine() -> Engine {
    let builder = Engine::builder().stress_collector(true);
    with_callback(builder.optimize_eagerly(true).build().unwrap())
}

fn with_callback(mut engine: Engine) -> Engine {
    engine
        .register_fn("with", |context, mut arguments: Vec<Handle>| {
            let procedure: Procedure = arguments.remove(0).get(context)?;
            Ok(procedure.call::<Handle>(context, arguments)?)
        })
        .unwrap();
    engine
}

fn written(engine: &mut Engine, text: &str) -> String {
    engine
        .eval_as(format!("(format \"~s\" (begin {text}))"))
        .unwrap()
}

fn refusal<T: FromScheme>(engine: &mut Engine, text: &str) -> String {
    engine.eval_as::<T>(text).err().unwrap().to_string()
}

#[test]
fn the_old_types_can_still_go_to_other_threads() {
    fn is_shareable<T: Send + Sync + std::panic::UnwindSafe>() {}
    is_shareable::<(Value, Error, Source)>();
}

#[test]
fn rust_values_become_what_the_table_says() {
    let mut engine = engine();
    let list: Procedure = engine.get("list").unwrap();
    let map = BTreeMap::from([(Symbol::from("a"), vec![1_u8]), (Symbol::from("b"), vec![])]);
    let arguments = (
        u128::MAX,
        1e300,
        'λ',
        "text",
        None::<i32>,
        (1, 2.5_f32),
        map,
        &[-1_i16, 2],
    );
    let all: Handle = list.call(&mut engine, arguments).unwrap();
    engine.set("all", all).unwrap();
    assert_eq!(
        written(&mut engine, "all"),
        "(340282366920938463463374607431768211455 1.0e300 #\\λ \"text\" #f (1 . 2.5) ((a 1) (b)) #s16(-1 2))"
    );
}

#[test]
fn scheme_values_convert_or_say_why_not() {
    let engine = &mut engine();
    assert_eq!(engine.eval_as::<i64>("(- (expt 2 63))").unwrap(), i64::MIN);
    assert_eq!(engine.eval_as::<f64>("1/4").unwrap(), 0.25);
    assert_eq!(
        engine.eval_as::<Rational>("6/4").unwrap().to_string(),
        "3/2"
    );
    for text in ["'(1 2)", "#(1 2.0)", "#f64(1 2)", "#u8(1 2)"] {
        assert_eq!(engine.eval_as::<Vec<f64>>(text).unwrap(), [1.0, 2.0]);
    }
    let map: HashMap<String, Option<u8>> =
        engine.eval_as(r#"'((a . 1) ("b" . #f) (a . 3))"#).unwrap();
    assert_eq!(
        map,
        HashMap::from([("a".into(), Some(1)), ("b".into(), None)])
    );

    assert_eq!(
        refusal::<u8>(engine, "256"),
        "not an exact integer in the range of u8: 256"
    );
    assert_eq!(
        refusal::<i64>(engine, "2.0"),
        "not an exact integer in the range of i64: 2.0"
    );
    assert_eq!(
        refusal::<Integer>(engine, "1/2"),
        "not an exact integer: 1/2"
    );
    assert_eq!(refusal::<f64>(engine, "+i"), "not a real number: +i");
    assert_eq!(
        refusal::<Vec<i8>>(engine, "'(1 . 2)"),
        "not a list or a vector: (1 . 2)"
    );
    assert_eq!(refusal::<Procedure>(engine, "5"), "not a procedure: 5");
    assert_eq!(
        refusal::<Values<(i8, i8)>>(engine, "5"),
        "wrong number of values: expected 2, given 1"
    );
}

#[test]
fn a_conversion_of_the_hosts_own_is_bounded() {
    struct Tree(#[expect(dead_code)] Vec<Tree>);
    impl FromScheme for Tree {
        fn from_scheme<'a>(datum: Datum<'a>, converter: &mut Converter<'a>) -> Result<Tree, Error> {
            FromScheme::from_scheme(datum, converter).map(Tree)
        }
    }
    let engine = &mut Engine::builder().max_heap(2 << 20).build().unwrap();
    assert!(refusal::<Tree>(engine, "'#0=(#0#)").contains("nested too deeply"));
    let shared = "(do ((i 0 (+ i 1)) (x '() (list x x))) ((= i 100) x))";
    assert!(refusal::<Tree>(engine, shared).contains("larger than the heap limit"));
}

#[test]
fn pairs_and_vectors_of_doubles_are_values() {
    let mut engine = engine();
    let value = Value::from(vec![
        ("a", Value::from(&[0.5, -0.0][..])),
        ("b", (1, 2).into()),
    ]);
    engine.define("entries", value.clone()).unwrap();
    assert_eq!(
        written(&mut engine, "entries"),
        r#"(("a" . #f64(0.5 -0.0)) ("b" 1 . 2))"#
    );
    assert_eq!(engine.eval("entries").unwrap(), value);
}

#[test]
fn a_handle_keeps_its_value_and_only_its_engine_takes_it() {
    let (mut first, mut second) = (engine(), engine());
    let text = "(let ((n 0)) (lambda (step) (set! n (+ n (car step))) n))";
    let counter: Procedure = first.eval_as(Source::input("counter", text)).unwrap();
    let (step, name) = (
        first.keep((5, ())).unwrap(),
        first.keep(Symbol::from("kept")).unwrap(),
    );
    assert_eq!(counter.call::<i32>(&mut first, &step).unwrap(), 5);
    first.run(Source::program("another", COLLECT)).unwrap();
    assert_eq!(counter.call::<i32>(&mut first, &step).unwrap(), 10);
    assert_eq!(name.get::<String>(&mut first).unwrap(), "kept");
    assert_eq!(first.eval_as::<Handle>("'kept").unwrap(), name);
    let error = counter.call::<i32>(&mut first, 7).unwrap_err();
    assert_eq!(error.to_string(), "counter:1:42: car: not a pair: 7");

    assert!(
        second
            .set("step", &step)
            .unwrap_err()
            .message()
            .contains("another engine")
    );
    drop(first);
    assert!(
        counter
            .call::<i32>(&mut second, 1)
            .unwrap_err()
            .message()
            .contains("another engine")
    );
    assert!(step.get::<Value>(&mut engine()).is_err());
}

#[test]
fn a_typed_host_procedure_checks_its_arguments() {
    let engine = &mut engine();
    engine
        .register_fn("split", |_, (n, by): (u32, u32)| {
            Ok(Values((n / by, n % by)))
        })
        .unwrap();
    assert_eq!(
        written(engine, "(call-with-values (lambda () (split 7 2)) list)"),
        "(3 1)"
    );
    assert_eq!(
        refusal::<()>(engine, "(split 7)"),
        "<input>:1:1: split: wrong number of arguments: expected 2, given 1"
    );
    assert_eq!(
        refusal::<()>(engine, "(split 7 -1)"),
        "<input>:1:1: split: not an exact integer in the range of u32: -1"
    );
}

#[test]
fn a_host_object_is_opaque_and_is_dropped_when_nothing_reaches_it() {
    let (mut engine, object) = (engine(), Rc::new(Cell::new(1)));
    engine
        .register_fn("bump!", |_, cell: Rc<Cell<i32>>| {
            Ok(cell.replace(cell.get() + 1))
        })
        .unwrap();
    engine.set("object", object.clone()).unwrap();
    engine.set("other", Rc::new("text")).unwrap();
    assert_eq!(
        written(&mut engine, "(list (bump! object) object)"),
        "(1 #<object>)"
    );
    assert!(
        refusal::<()>(&mut engine, "(bump! other)")
            .contains("not the host's core::cell::Cell<i32>")
    );
    let handle: Handle = engine.get("object").unwrap();
    engine.run(format!("(define object #f) {COLLECT}")).unwrap();
    assert_eq!((object.get(), Rc::strong_count(&object)), (2, 2));
    drop(handle);
    engine.run(COLLECT).unwrap();
    assert_eq!(Rc::strong_count(&object), 1);
}

#[test]
fn calls_nest_through_the_host() {
    let engine = &mut engine();
    engine
        .register_fn("adder", |context, n: i32| {
            Ok(context.procedure("add", move |_, m: i32| Ok(n + m))?)
        })
        .unwrap();
    engine
        .register_fn("evaluate", |context, text: String| {
            let earlier: i32 = context.get("total")?;
            context.set("total", earlier + 1)?;
            Ok(context.eval_as::<Handle>(text)?)
        })
        .unwrap();
    for (text, result) in [
        (
            "(let count ((n 5)) (if (= n 0) '() (cons (list n) (with count (- n 1)))))",
            "((5) (4) (3) (2) (1))",
        ),
        (
            "(do ((i 0 (+ i 1)) (s 0 (with (adder i) s))) ((= i 20) s))",
            "190",
        ),
        (
            "(let ((p (make-parameter 1))) (parameterize ((p 2)) (with p)))",
            "2",
        ),
        ("(with call/cc (lambda (k) (+ 1 (k 5))))", "5"),
    ] {
        assert_eq!(written(engine, text), result, "{text}");
    }
    let sum =
        "(define total 0) (do ((i 0 (+ i 1)) (s 0 (+ s (evaluate \"1\") total))) ((= i 10) s))";
    assert_eq!(engine.eval_as::<i32>(sum).unwrap(), 65);
}

#[test]
fn what_a_callback_raises_reaches_the_caller_as_it_was() {
    let engine = &mut engine();
    let text = "(let ((object (list 1)) (log '()))
                  (guard (e (#t (cons (eq? e object) log)))
                    (with with dynamic-wind void (lambda () (raise object)) (lambda () (set! log '(after))))))";
    assert_eq!(written(engine, text), "(#t after)");
    assert_eq!(
        refusal::<()>(engine, "(with (lambda ()\n (car 5)))"),
        "<input>:2:2: car: not a pair: 5"
    );
    let exit = engine.run("(guard (e (#t 0)) (with exit 4))").unwrap_err();
    assert_eq!(exit.kind(), ErrorKind::Exit(4));

    engine
        .register_fn("explode", |_, ()| -> Result<(), _> {
            std::panic::resume_unwind(Box::new("boom"))
        })
        .unwrap();
    assert_eq!(
        engine
            .run("(guard (e (#t 0)) (with explode))")
            .unwrap_err()
            .kind(),
        ErrorKind::HostPanic
    );
    engine
        .register_fn("fails?", |context, thunk: Procedure| {
            Ok(thunk.call::<()>(context, ()).is_err())
        })
        .unwrap();
    assert_eq!(
        written(engine, "(map fails? (list void car explode))"),
        "(#f #t #t)"
    );
    assert_eq!(
        engine.run("(raise 1)").unwrap_err().kind(),
        ErrorKind::Raised
    );
}

#[test]
fn a_continuation_cannot_cross_a_host_procedure() {
    let engine = &mut engine();
    for crossing in [
        "(call/cc (lambda (k) (with k 1)))",
        "((with call/cc values) 1)",
        "(with (with call/cc values) 1)",
    ] {
        let text =
            format!("(guard (e ((implementation-restriction-violation? e) 'refused)) {crossing})");
        assert_eq!(written(engine, &text), "refused", "{crossing}");
    }
    // One that only surrounds the call can be entered again.
    let again = "(let ((n 0) (k #f)) (call/cc (lambda (c) (set! k c))) (set! n (with + n 1)) (if (< n 3) (k #f) n))";
    assert_eq!(written(engine, again), "3");
}

#[test]
fn endless_recursion_through_the_host_is_a_restriction() {
    let engine = &mut with_callback(Engine::builder().max_stack(4 << 20).build().unwrap());
    for text in [
        "(let f () (with f))",
        "(with (lambda () (let f () (+ 1 (f)))))",
    ] {
        assert_eq!(
            engine.run(text).unwrap_err().kind(),
            ErrorKind::Restriction,
            "{text}"
        );
        assert_eq!(written(engine, "(with + 1 2)"), "3");
    }
}

#[test]
fn a_time_limit_stops_each_request_that_passes_it() {
    let mut engine = with_callback(Engine::new().unwrap());
    let seen = Rc::new(RefCell::new(Vec::new()));
    let log = seen.clone();
    engine
        .register_fn("ignoring", move |context, thunk: Procedure| {
            log.borrow_mut().extend(
                thunk
                    .call::<()>(context, ())
                    .err()
                    .map(|error| error.kind()),
            );
            Ok(())
        })
        .unwrap();
    let forever: Procedure = engine
        .eval_as("(define (forever) (forever)) (ignoring void) forever")
        .unwrap();
    engine
        .set_time_limit(Some(Duration::from_secs(1000)))
        .unwrap();
    engine.run("1").unwrap();
    engine
        .set_time_limit(Some(Duration::from_millis(20)))
        .unwrap();
    assert_eq!(
        forever.call::<()>(&mut engine, ()).unwrap_err().kind(),
        ErrorKind::TimedOut
    );
    for text in [
        "(guard (e (#t 0)) (with forever))",
        "(let retry () (ignoring forever) (retry))",
        "(let ((n (- (expt 2 200000) 1))) (expt-mod 3 (- n 2) n))",
    ] {
        assert_eq!(
            engine.run(text).unwrap_err().kind(),
            ErrorKind::TimedOut,
            "{text}"
        );
    }
    assert!(
        seen.borrow()
            .iter()
            .all(|&kind| kind == ErrorKind::Interrupted)
    );

    engine.set_time_limit(Some(Duration::MAX)).unwrap();
    assert_eq!(engine.eval_as::<i32>("(+ 1 2)").unwrap(), 3);
    engine.interrupter().interrupt();
    assert_eq!(engine.run("1").unwrap_err().kind(), ErrorKind::Interrupted);
    let builder = Engine::builder().interruptible(false);
    assert!(builder.time_limit(Duration::from_secs(1)).build().is_err());
}

/// Each request leaves 20 KB, so that any which were kept would pass the limit five times over.
#[test]
fn what_requests_leave_behind_is_freed() {
    let mut engine = Engine::builder().max_heap(2 << 20).build().unwrap();
    let ballast = "a".repeat(20_000);
    for n in 0..500 {
        engine
            .run(format!("(define (f) (car {n})) ; {ballast}"))
            .unwrap();
        assert_eq!(
            engine.run(format!("(if {ballast}{n})")).unwrap_err().kind(),
            ErrorKind::Syntax
        );
        engine
            .run(Source::program(
                "program",
                format!("(define {ballast}{n} 1)"),
            ))
            .unwrap();
        engine.set("text", &ballast[..5000]).unwrap();
        engine.keep(&ballast[..5000]).unwrap();
    }
}

#[test]
fn source_text_code_and_symbols_count_toward_the_limit() {
    let ballast = "a".repeat(20_000);
    for text in [
        format!("(lambda (x) (car x)) ; {ballast}"),
        "(eval `(lambda (x) ,@(make-list 100 '(x))))".to_owned(),
        "(string->symbol (format \"~20000a\" (random 1.0)))".to_owned(),
    ] {
        let mut engine = Engine::builder().max_heap(2 << 20).build().unwrap();
        let kept: Result<Vec<Handle>, _> =
            (0..500).map(|_| engine.eval_as(text.as_str())).collect();
        assert!(kept.unwrap_err().message().contains("the heap is limited"));
        assert_eq!(engine.eval_as::<i32>("(+ 1 2)").unwrap(), 3);
    }
}
