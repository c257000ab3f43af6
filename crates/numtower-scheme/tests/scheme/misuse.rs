//! Whatever its arguments, a standard procedure returns or raises something that a guard catches.

use std::io;

use numtower_scheme::{Engine, Help};

/// `NUMTOWER_MISUSE_ROUNDS` asks for a longer search.
const ROUNDS: &str = "40";
/// Those whose names start so go on for as long as the procedures that they are given tell them to.
const ENDLESS: [&str; 4] = [
    "unfold",
    "bitwise-unfold",
    "hash-table-unfold",
    "generator-",
];

#[test]
fn no_arguments_crash_a_procedure() {
    let rounds = std::env::var("NUMTOWER_MISUSE_ROUNDS").unwrap_or(ROUNDS.into());
    let builder = Engine::builder()
        .input(io::empty())
        .output(io::sink())
        .max_bits(1 << 12);
    let mut engine = builder.build().unwrap();
    engine.run(include_str!("misuse.scm")).unwrap();
    let ends =
        |name: &str| !name.ends_with("exit") && !ENDLESS.iter().any(|it| name.starts_with(it));
    for help in Help::all().filter(|help| !help.is_syntax() && ends(help.name())) {
        let is_standard =
            |library: &&String| !library.contains("numtower") && !library.contains("arithmetic");
        if let Some(library) = help.libraries().iter().find(is_standard) {
            let call = format!(
                "(misuse (eval '{} (environment '{library})) {rounds})",
                help.name()
            );
            engine
                .run(call.as_str())
                .unwrap_or_else(|error| panic!("{call}: {error}"));
        }
    }
}
