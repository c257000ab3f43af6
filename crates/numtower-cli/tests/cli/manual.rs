//! The manual's `console` blocks, in which a line of `...` stands for any lines.

use crate::support::{directory_with, repository, shell};
use crate::terminal::{Terminal, command};

/// Types the lines of `transcript` that follow a prompt, and returns what the terminal shows.
fn replay(transcript: &str) -> String {
    let mut terminal = Terminal::start(command("dumb", &directory_with("manual", &[])));
    let mut screen = terminal.expect("\n> ");
    for input in transcript
        .lines()
        .filter_map(|line| line.strip_prefix("> "))
    {
        terminal.press(&format!("{input}\n"));
        screen += &terminal.expect("\n> ");
    }
    screen.trim_end_matches("> ").to_owned()
}

fn matches(actual: &[&str], shown: &[&str]) -> bool {
    match shown {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skip| matches(&actual[skip..], rest)),
        [line, rest @ ..] => actual.first() == Some(line) && matches(&actual[1..], rest),
    }
}

#[test]
fn commands_print_what_the_manual_shows() {
    let pages = repository()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let (mut failures, mut count) = (Vec::new(), 0);
    for path in pages.chain([repository().join("README.md")]) {
        let page = std::fs::read_to_string(&path).unwrap();
        let blocks = page
            .split("\n```")
            .filter_map(|part| part.strip_prefix("console"));
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let actual = match line {
                "numtower" => replay(shown),
                _ => shell(&format!("({line}) 2>&1")).output,
            };
            let [actual_lines, shown_lines] = [&actual, shown].map(|text| {
                text.trim_end()
                    .lines()
                    .map(str::trim_end)
                    .collect::<Vec<_>>()
            });
            if !matches(&actual_lines, &shown_lines) {
                failures.push(format!("{}: $ {line}\n{actual}", path.display()));
            }
            count += 1;
        }
    }
    assert!(
        count > 0 && failures.is_empty(),
        "\n{}",
        failures.join("\n")
    );
}
