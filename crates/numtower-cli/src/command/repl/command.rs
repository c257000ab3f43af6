//! The commands that start with a comma.

use std::fmt::Write;

use numtower_scheme::Engine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Evaluate,
    Help,
    Time,
    Explain,
    Describe,
    Quit,
}

/// Each command's name, its argument, and what it does.
#[rustfmt::skip]
const COMMANDS: [(Command, &str, &str, &str); 5] = [
    (Command::Help, ",help", "[NAME]", "say what NAME does and which libraries have it"),
    (Command::Time, ",time", "EXPR", "evaluate EXPR and show how long it took"),
    (Command::Explain, ",explain", "EXPR", "show what the compiler infers about EXPR, or a definition by name"),
    (Command::Describe, ",describe", "EXPR", "show a number's representation, exact value, bits and neighbours"),
    (Command::Quit, ",quit", "", "leave, as Ctrl-D does"),
];

/// How many names with a word in them are worth listing.
const MOST_MATCHES: usize = 40;

pub fn names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|&(_, name, ..)| name)
}

/// Splits a line into a command, which may be abbreviated, and its argument.
pub fn parse(line: &str) -> Result<(Command, &str), String> {
    let text = line.trim();
    if !text.starts_with(',') {
        return Ok((Command::Evaluate, line));
    }
    let end = text.find(|c: char| c.is_whitespace() || c == '(');
    let (word, argument) = text.split_at(end.unwrap_or(text.len()));
    match COMMANDS.iter().find(|entry| entry.1.starts_with(word)) {
        Some((_, name, "EXPR", _)) if argument.is_empty() => {
            Err(format!("{name} needs an expression, as in {name} (sqrt 2)"))
        }
        Some(&(command, ..)) => Ok((command, argument.trim_start())),
        None => Err(format!("there is no command {word}; ,help lists them")),
    }
}

pub fn summary() -> String {
    let mut text = String::new();
    for (_, name, argument, purpose) in COMMANDS {
        _ = writeln!(text, "{:16}{purpose}", format!("{name} {argument}"));
    }
    text + "Tab completes a name, Up and Ctrl-R recall earlier input, and Ctrl-C stops a computation.\n"
}

/// Every built-in meaning of `name`, or failing that, the names that contain it.
pub fn help(engine: &mut Engine, name: &str) -> String {
    // The four models have their own procedures, mostly with the same description.
    let mut meanings: Vec<(String, Vec<String>)> = Vec::new();
    for entry in engine.help(name) {
        let description = format!("{}\n  {}", entry.usage(), entry.summary());
        match meanings.iter_mut().find(|(known, _)| *known == description) {
            Some((_, libraries)) => libraries.extend_from_slice(entry.libraries()),
            None => meanings.push((description, entry.libraries().to_vec())),
        }
    }
    if !meanings.is_empty() {
        let paragraph = |(description, libraries): (String, Vec<String>)| {
            format!("{description}\n  in {}\n", libraries.join(" "))
        };
        return meanings.into_iter().map(paragraph).collect();
    }
    let mut names = engine.names();
    if names.iter().any(|known| known == name) {
        return format!("{name} is not built in, so it has no help\n");
    }
    names.retain(|known| known.contains(name));
    match names.len() {
        0 => format!("nothing is called {name}\n"),
        1..=MOST_MATCHES => format!("nothing is called {name}; see {}\n", names.join(" ")),
        count => format!("nothing is called {name}, but {count} names contain it\n"),
    }
}

#[cfg(test)]
mod tests {
    use super::{Command, parse};

    #[test]
    fn commands_may_be_abbreviated() {
        assert_eq!(parse(" ,time  (f 1) "), Ok((Command::Time, "(f 1)")));
        assert_eq!(parse(",t(f 1)"), Ok((Command::Time, "(f 1)")));
        assert_eq!(parse(",h"), Ok((Command::Help, "")));
        assert_eq!(parse(" `(a ,b)"), Ok((Command::Evaluate, " `(a ,b)")));
    }

    #[test]
    fn a_bad_command_says_what_is_wrong() {
        assert!(parse(",time").unwrap_err().contains("needs an expression"));
        assert!(parse(",tame 1").unwrap_err().contains("no command ,tame"));
    }
}
