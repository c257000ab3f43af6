//! Each standard library exports what its standard lists, and nothing else.

use std::collections::BTreeSet;

use numtower_scheme::Help;

#[test]
fn standard_libraries_have_exactly_their_names() {
    let all: Vec<Help> = Help::all().collect();
    let mut differences = Vec::new();
    for section in include_str!("standard-exports.txt").split("\n\n").skip(1) {
        let (library, names) = section.split_once('\n').unwrap();
        let expected: BTreeSet<&str> = names.split_whitespace().collect();
        let exported = all
            .iter()
            .filter(|help| help.libraries().iter().any(|name| name == library));
        let actual: BTreeSet<&str> = exported.map(Help::name).collect();
        differences.extend(
            expected
                .difference(&actual)
                .map(|name| format!("{library} lacks {name}")),
        );
        differences.extend(
            actual
                .difference(&expected)
                .map(|name| format!("{library} adds {name}")),
        );
    }
    assert!(differences.is_empty(), "{differences:#?}");
}
