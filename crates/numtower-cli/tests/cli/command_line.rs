//! Flags, arguments and streams.

use crate::support::{BINARY, confined, directory_with, numtower, numtower_reading, run, shell};

#[test]
fn an_expression_prints_each_value_on_a_line() {
    numtower(&["-e", "(values 1/2 \"s\" #\\a)"]).prints("1/2\n\"s\"\n#\\a\n");
    numtower(&["-e", "-5"]).prints("-5\n");
    numtower(&["-e", "(define x 2) (display x)"]).prints("2");
    numtower(&["-e", "(values)"]).prints("");
    numtower(&["-e", ""]).prints("");
    numtower(&["-e", "(import (rnrs)) (div -7 -2)"]).prints("4\n");
}

#[test]
fn what_follows_the_file_belongs_to_the_program() {
    let directory = directory_with("arguments", &[("p.scm", "(write (command-line)) 5")]);
    let arguments = ["--no-optimize", "p.scm", "-e", "--help", "a b", "-1"];
    run(confined(BINARY).current_dir(directory).args(arguments), b"")
        .prints(r#"("p.scm" "-e" "--help" "a b" "-1")"#);
}

#[test]
fn programs_and_data_come_on_standard_input() {
    numtower_reading(&[], "(display (+ 1 2))").prints("3");
    numtower_reading(&["-", "x"], "(write (command-line))").prints(r#"("-" "x")"#);
    numtower_reading(&["-e", "(+ (read) (read))"], "1/2 1/3").prints("5/6\n");
    numtower(&[]).prints("");
}

#[test]
fn libraries_are_found_beside_the_program_and_on_the_path() {
    let directory = directory_with(
        "libraries",
        &[
            (
                "app/main.scm",
                "(import (rnrs) (near) (far away)) (write (list a b))",
            ),
            (
                "app/near.sls",
                "(library (near) (export a) (import (rnrs)) (define a 1))",
            ),
            (
                "lib/far/away.sld",
                "(define-library (far away) (export b) (import (scheme base)) (begin (define b 2)))",
            ),
        ],
    );
    let with = |arguments: &[&str]| {
        run(
            confined(BINARY).current_dir(&directory).args(arguments),
            b"",
        )
    };
    with(&["-L", "app", "-L", "lib", "app/main.scm"]).prints("(1 2)");
    with(&["app/main.scm"]).fails(1, "(far away)");
}

#[test]
fn flags_reach_the_engine() {
    numtower(&["--generic", "exact", "-e", "(+ 1 0.5)"]).prints("3/2\n");
    numtower(&["--generic", "unmixed", "-e", "(+ 1 0.5)"]).fails(1, "cannot be mixed");
    numtower(&["--fixnum-width", "8", "-e", "(fx+ 127 1)"]).prints("-128\n");
    numtower(&["--unsafe", "-e", "(fl+ 1.0 2.0) (car 1)"]).fails(1, "not a pair");
    let product = "(mod (* (expt 3 2000000) (expt 5 2000000)) 1000003)";
    for count in ["1", "3"] {
        // By Fermat's theorem this is the inverse of 15^4.
        numtower(&["--threads", count, "-e", product]).prints("423863\n");
    }
}

#[test]
fn explaining_runs_nothing() {
    let program = "(display \"ran\") (do ((i 0 (+ i 1))) ((= i 10))) (exit 7)";
    let outcome = numtower_reading(&["--explain", "-"], program);
    assert!(
        outcome.status == Some(0) && outcome.output.contains("fixnum"),
        "{outcome:?}"
    );
    numtower_reading(&["--explain", "-"], "(if)").fails(1, "<stdin>:1:1");
}

#[test]
fn bad_usage_exits_2() {
    for (arguments, fragment) in [
        (&["--fast"][..], "--fast"),
        (&["-e"], "value is required"),
        (&["-e", "1", "examples/pi.scm"], "cannot be used with"),
        (&["--generic", "fuzzy"], "exact-only"),
        (&["--fixnum-width", "7"], "from 8 to 62"),
        (&["--fixnum-width", "63"], "from 8 to 62"),
        (&["--max-bits", "63"], "from 64 to"),
        (&["--max-heap", "lots"], "such as 256M"),
        (&["--max-stack", "256"], "in bytes"),
        (&["--threads", "0"], "from 1 to"),
        (&["-L", "nowhere"], "no such directory"),
        (&["nowhere.scm"], "cannot read nowhere.scm"),
        (&["examples"], "cannot read examples"),
        (&["--explain", "nowhere.scm"], "cannot read nowhere.scm"),
    ] {
        numtower(arguments).fails(2, fragment);
    }
}

#[test]
fn exit_sets_the_status_after_flushing() {
    for (argument, status) in [
        ("", 0),
        ("#t", 0),
        ("#f", 1),
        ("3", 3),
        ("256", 1),
        ("-1", 255),
    ] {
        let outcome = numtower(&["-e", &format!("(display 'bye) (exit {argument})")]);
        assert_eq!(
            (outcome.status, &*outcome.output),
            (Some(status), "bye"),
            "{argument}"
        );
    }
}

#[test]
fn a_file_left_open_is_not_lost() {
    let directory = directory_with("left-open", &[]);
    let program = r#"(write 'kept (open-output-file "out")) (car 0)"#;
    run(
        confined(BINARY)
            .current_dir(&directory)
            .args(["-e", program]),
        b"",
    )
    .fails(1, "car");
    assert_eq!(std::fs::read(directory.join("out")).unwrap(), b"kept");
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_failed_write_does_not() {
    shell("numtower -e '(let loop () (display 1) (newline) (loop))' | head -n 1").prints("1\n");
    for arguments in [
        "-e 1",
        "-e '(display 1) (exit)'",
        "--completions bash",
        "examples/pi.scm",
    ] {
        shell(&format!("numtower {arguments} > /dev/full")).fails(1, "No space left");
    }
}

#[test]
fn the_command_describes_itself() {
    numtower(&["--version"]).prints(concat!("numtower ", env!("CARGO_PKG_VERSION"), "\n"));
    let help = numtower(&["--help"]).output;
    assert!(help.contains("--max-heap") && !help.contains("--stress-collector"));
    for name in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(
            numtower(&["--completions", name])
                .output
                .contains("fixnum-width"),
            "{name}"
        );
    }
}
