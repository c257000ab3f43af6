//! Dropping an engine gives back everything that it took.

#![cfg(target_os = "linux")]

use numtower_scheme::{Engine, Value};

const ALONE: &str = "NUMTOWER_TEST_ALONE";

const WORK: &str = "
(define kept (cons (make-vector 20000 1.5) (expt 7 50000)))
(do ((i 0 (+ i 1)) (sum 0 (+ sum (host i)))) ((= i 10) sum))";

fn use_an_engine() {
    let mut engine = Engine::builder().optimize_eagerly(true).build().unwrap();
    let ballast = vec![1_u32; 10_000];
    engine
        .register("host", move |_| Ok(ballast[9].into()))
        .unwrap();
    assert_eq!(engine.eval(WORK).unwrap(), Value::from(10));
}

/// A figure of this process, in KiB.
fn status(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix(field))
        .unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

#[test]
fn a_thousand_engines_in_a_row_do_not_grow_the_process() {
    // Other tests' memory would hide a leak or fake one.
    if std::env::var_os(ALONE).is_none() {
        let mut alone = crate::support::this_program();
        let outcome = alone
            .args(["a_thousand_engines", "--nocapture"])
            .env(ALONE, "1")
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&outcome.stderr);
        assert!(
            outcome.status.success() && report.contains("VmRSS"),
            "{report}"
        );
        return eprint!("{report}");
    }
    let fields = ["VmRSS:", "VmSize:"];
    (0..20).for_each(|_| use_an_engine());
    let before = fields.map(status);
    (0..1000).for_each(|_| use_an_engine());
    for (field, before) in fields.into_iter().zip(before) {
        let after = status(field);
        eprintln!("{field} {before} KiB before, {after} KiB after");
        assert!(after < before + 1000, "each engine left a kibibyte or more");
    }
}
