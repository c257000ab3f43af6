//! How an uncaught error looks.

use crate::support::{numtower, numtower_reading};

#[test]
fn an_error_names_the_procedure_value_and_place() {
    let outcome = numtower_reading(&[], "(display \"before\")\n(list \"日本\"\t(car 5))\n");
    let expected = "\
<stdin>:2:12: error: car: not a pair: 5
 2 | (list \"日本\" (car 5))
   |              ^
";
    assert_eq!(
        (outcome.status, &*outcome.output, &*outcome.errors),
        (Some(1), "before", expected)
    );
}

#[test]
fn an_unbound_name_gets_a_hint() {
    for (program, hint) in [
        ("(lenght '())", "did you mean length?"),
        ("(define radius 1) (* 2 raduis)", "did you mean radius?"),
        ("(DISPLAY 1)", "did you mean display?"),
        ("(import (scheme base)) (sin 1)", "(scheme inexact)"),
    ] {
        numtower_reading(&[], program).fails(1, hint);
    }
    numtower(&["--generic", "exact", "-e", "(sqrt 2)"]).fails(1, "insqrt");
    assert!(!numtower(&["-e", "zqzqzq"]).errors.contains("did you mean"));
}

#[test]
fn a_message_stays_short_whatever_the_value_or_line() {
    let long_line = format!("(list {} (car 1))", "1 ".repeat(10_000));
    for program in [
        "(car (expt 7 100000))",
        "(car (make-vector 100000 0))",
        "(raise (make-string 100000 #\\x))",
        "(let ((x (list 1))) (set-cdr! x x) (vector-ref x 0))",
        &long_line,
    ] {
        let outcome = numtower_reading(&[], program);
        assert!(
            outcome.status == Some(1) && outcome.errors.len() < 1500,
            "{outcome:?}"
        );
    }
}
