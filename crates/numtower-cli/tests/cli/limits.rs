//! Each limit in `docs/limits.md`. Like every test of the binary, these run in 4 GiB of address space.

use crate::support::{numtower, numtower_reading};

/// `expression` must end the program with a short message, or else be caught, twice over.
#[track_caller]
fn is_refused(flags: &[&str], expression: &str, fragment: &str) {
    let uncaught = numtower_reading(flags, expression);
    uncaught.fails(1, fragment);
    assert!(uncaught.errors.len() < 600, "{uncaught:?}");
    let caught = format!(
        "(define (attempt) (guard (e ((implementation-restriction-violation? e) 'caught)) {expression}))
         (write (list (attempt) (attempt) (length (make-list 1000 0))))"
    );
    numtower_reading(flags, caught).prints("(caught caught 1000)");
}

#[test]
fn enormous_integers_are_refused_before_any_work() {
    for expression in [
        "(expt 10 (expt 10 12))",
        "(expt 1/3 (expt 10 30))",
        "(expt 2+i (expt 10 12))",
        "(arithmetic-shift 1 (expt 10 12))",
        "(arithmetic-shift -1 (expt 2 32))",
        "(string->number \"#e1e999999999999\")",
        "(read (open-input-string \"#e1e-999999999999\"))",
    ] {
        is_refused(&[], expression, "4294967296 bits");
    }
    numtower(&["-e", "#e1e999999999999"]).fails(1, "4294967296 bits");
}

#[test]
fn the_integer_limit_can_be_lowered() {
    let flags = ["--max-bits", "1000"];
    numtower_reading(&flags, "(write (even? (expt 2 999)))").prints("#t");
    is_refused(&flags, "(expt 2 1000)", "1000 bits");
    is_refused(&flags, "(let loop ((n 1)) (loop (+ n n)))", "1000 bits");
    is_refused(&flags, "(let loop ((q 2/3)) (loop (* q q)))", "1000 bits");
}

#[test]
fn everything_counts_toward_the_heap() {
    let flags = ["--max-heap", "8M"];
    for element in [
        "i",
        "(make-vector 1000 i)",
        "(+ i (expt 2 100000))",
        "(/ i (+ 1 (expt 2 1000)))",
        "(make-string 100 #\\x)",
        "(lambda () i)",
        "(call/cc values)",
        "(string->symbol (make-string i #\\x))",
    ] {
        let hoard = format!(
            "(do ((i 0 (+ i 1)) (all '() (cons {element} all))) ((memq #f (list all)) all))"
        );
        if element.contains("symbol") {
            // Symbols are never freed, so the heap stays full.
            numtower_reading(&flags, hoard).fails(1, "out of memory");
        } else {
            is_refused(&flags, &hoard, "out of memory");
        }
    }
    for expression in [
        "(arithmetic-shift 1 100000000)",
        "(let loop ((s \"x\")) (loop (string-append s s)))",
        "(let loop ((l '(1))) (loop (append l l)))",
        "(let ((p (open-output-string))) (let loop () (write-string (make-string 1000) p) (loop)))",
        "(let ((t (make-eqv-hashtable))) (do ((i 0 (+ i 1))) (#f) (hashtable-set! t i i)))",
    ] {
        is_refused(&flags, expression, "out of memory");
    }
}

#[test]
fn enormous_objects_are_refused_before_any_work() {
    for maker in ["make-vector", "make-string", "make-bytevector", "make-list"] {
        is_refused(&[], &format!("({maker} (expt 10 12))"), "out of memory");
    }
}

#[test]
fn garbage_does_not_count() {
    let churn = "(do ((i 0 (+ i 1)) (n 0 (+ i (expt 2 80000))) (v #f (make-vector 1000 i)))
                     ((= i 10000) (vector-ref v 0)))";
    numtower(&["--max-heap", "8M", "-e", churn]).prints("9999\n");
}

#[test]
fn recursion_goes_ten_million_deep() {
    let count = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count 10000000)";
    numtower(&["-e", count]).prints("10000000\n");
    // Unoptimised frames must be small enough too: a hundredth of the depth, in a hundredth of the stack.
    let shallower = count.replace("10000000", "100000");
    numtower(&["--no-optimize", "--max-stack", "10M", "-e", &shallower]).prints("100000\n");
}

#[test]
fn endless_recursion_is_an_error() {
    numtower(&["-e", "(define (f) (+ 1 (f))) (f)"]).fails(1, "too deep");
    for expression in [
        "(let f () (+ 1 (f)))",
        "(let f ((x 0)) (car (map f (list x))))",
        "(let f () (+ 1 (apply f '())))",
        "(let f () (dynamic-wind list f list))",
    ] {
        is_refused(&["--max-stack", "2M"], expression, "too deep");
    }
    let in_handler = "(define (f . x) (+ 1 (f))) (with-exception-handler f f)";
    numtower(&["--max-stack", "2M", "-e", in_handler]).fails(1, "too deep");
}

#[test]
fn runaway_macros_are_errors() {
    for template in ["(m x)", "(list (m x))", "(m (x x))", "(begin (m x) (m x))"] {
        let form = format!("(letrec-syntax ((m (syntax-rules () ((_ x) {template})))) (m 1))");
        numtower_reading(&[], form).fails(1, "never end");
    }
}

#[test]
fn nesting_has_a_limit_far_above_real_programs() {
    let nest = |depth: usize| format!("{}0{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    numtower_reading(&[], format!("(write {})", nest(2000))).prints("2000");
    for opening in ["(", "'", "#(", "#;"] {
        let outcome = numtower_reading(&[], opening.repeat(3_000_000));
        assert!(
            outcome.status == Some(1) && outcome.errors.len() < 600,
            "{outcome:?}"
        );
    }
}

#[test]
fn long_and_deep_data_can_be_written_and_compared() {
    for (step, length) in [("(cons 0 x)", 1_000_001), ("(list x)", 1_000_002)] {
        let program = format!(
            "(define (build) (do ((i 0 (+ i 1)) (x '() {step})) ((= i 500000) x)))
             (define port (open-output-string))
             (write (build) port)
             (list (equal? (build) (build)) (string-length (get-output-string port)))"
        );
        numtower(&["-e", &program]).prints(&format!("(#t {length})\n"));
    }
}

#[test]
fn long_literals_and_inputs_are_read() {
    let literal = format!(
        "(write (= (+ {} 1) (expt 10 1000000)))",
        "9".repeat(1_000_000)
    );
    numtower_reading(&[], literal).prints("#t");
    let numbers: String = (1..=200_000).map(|n| format!("{n} ")).collect();
    let sum = "(do ((n (read) (read)) (sum 0 (+ sum n))) ((eof-object? n) sum))";
    numtower_reading(&["-e", sum], numbers).prints("20000100000\n");
}

#[test]
fn dropped_ports_are_closed_when_descriptors_run_out() {
    let opening =
        "(do ((i 0 (+ i 1)) (port #f (open-input-file \"/dev/null\"))) ((= i 500) (read port)))";
    crate::support::shell(&format!("ulimit -n 16; numtower -e '{opening}'")).prints("#<eof>\n");
}

#[test]
fn an_overflow_can_be_caught_again_after_one_was_caught_at_the_limit() {
    let program =
        "(define (f) (guard (e (#t 0)) (+ 1 (f)))) (write (map (lambda (i) (> (f) 100)) '(1 2 3)))";
    for tier in ["--optimize-eagerly", "--no-optimize"] {
        numtower_reading(&[tier, "--max-stack", "1M"], program).prints("(#t #t #t)");
    }
}

#[test]
fn what_macros_eval_and_list_walks_have_finished_with_is_freed() {
    for program in [
        "(do ((i 0 (+ i 1))) ((= i 400))
           (eval `(define-syntax m (syntax-rules () ((_) ,(make-string 20000 #\\a)))) (environment '(rnrs))))",
        "(do ((env (environment '(rnrs))) (i 0 (+ i 1))) ((= i 400))
           (eval `(let-syntax ((m (syntax-rules () ((_) ,(make-string 20000 #\\a))))) (m)) env)
           (eval `(let-syntax ((m (lambda (x) (syntax-case x () ((_) #',(make-string 20000 #\\a)))))) (m)) env))",
        // Each use defines a variable and a macro that only its own aliases name.
        "(define-syntax hide
           (syntax-rules () ((_ text) (begin (define kept text) (define-syntax m (syntax-rules () ((_) kept)))))))
         (do ((i 0 (+ i 1))) ((= i 400)) (eval `(hide ,(make-string 20000 #\\a))))",
        "(do ((i 0 (+ i 1))) ((= i 400))
           (eval `(library (again) (export) (import (rnrs)) ,(make-string 20000 #\\a))))",
        "(do ((i 0 (+ i 1))) ((= i 400))
           (let ((name (string->symbol (string-append (make-string 50000 #\\a) (number->string i)))))
             (eval `(lambda () ,name))
             (make-record-type-descriptor 'r #f name #f #f '#())))",
        "(do ((i 0 (+ i 1))) ((= i 50000)) (environment '(rnrs)))",
        // The macro makes the loop run during expansion.
        "(do ((i 0 (+ i 1))) ((= i 400)) (eval `(vector-length ',(make-vector 10000 0))))
         (define (one) 1) (define-syntax m (lambda (x) (one))) (m)",
        "(for-each force (map (lambda (i) (delay (make-vector 100000 i))) (make-list 40 0)))",
    ] {
        numtower_reading(&["--max-heap", "8M"], format!("{program} (write 'ok)")).prints("ok");
    }
}
