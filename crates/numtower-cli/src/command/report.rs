//! Showing errors on standard error.

use std::io::{self, IsTerminal, Write};

use clap::builder::styling::{AnsiColor, Style};
use numtower_scheme::{Call, Error, Location};
use unicode_width::UnicodeWidthStr;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const MARGIN: Style = AnsiColor::Blue.on_default().bold();
pub const BOLD: Style = Style::new().bold();

/// How much of a long line is shown before the caret, and from it on.
const CONTEXT: (usize, usize) = (60, 60);

/// Colours text for one stream, if that stream should have colour.
#[derive(Clone, Copy)]
pub struct Palette(bool);

impl Palette {
    pub fn of(stream: &impl IsTerminal) -> Palette {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Palette(is_capable_terminal(stream) && !declined)
    }

    pub fn paint(self, style: Style, text: &str) -> String {
        if self.0 {
            format!("{style}{text}{style:#}")
        } else {
            text.to_owned()
        }
    }
}

/// Whether `stream` is a terminal that understands escape sequences.
pub fn is_capable_terminal(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn note(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Reports a failure that has no place in a program.
pub fn complain(message: &str) {
    let label = Palette::of(&io::stderr()).paint(ERROR, "error:");
    note(&format!("{label} {message}\n"));
}

pub fn error(error: &Error) {
    let palette = Palette::of(&io::stderr());
    let mut text = format!("{} {}\n", palette.paint(ERROR, "error:"), error.message());
    if let Some(location) = error.location() {
        let place = palette.paint(BOLD, &format!("{location}:"));
        text = format!("{place} {text}{}", quote(location, palette));
    }
    note(&(text + &chain(error)));
}

/// A line for each call that led to the error, unless they would only repeat its place.
fn chain(error: &Error) -> String {
    let is_repetition =
        |call: &Call| call.procedure().is_none() && Some(call.location()) == error.location();
    if error.calls().iter().all(is_repetition) {
        return String::new();
    }
    let lines = |call: &Call| {
        let procedure = call
            .procedure()
            .map(|name| format!("in {name} "))
            .unwrap_or_default();
        let folded = match call.folded() {
            0 => String::new(),
            1 => "  ... 1 more call\n".to_owned(),
            count => format!("  ... {count} more calls\n"),
        };
        format!("  {procedure}at {}\n{folded}", call.location())
    };
    error.calls().iter().map(lines).collect()
}

/// The source line, with a caret under the place.
fn quote(location: &Location, palette: Palette) -> String {
    let (before, after) = excerpt(location.source_line(), location.column() - 1);
    let number = location.line().to_string();
    let margin = |label: &str| palette.paint(MARGIN, &format!(" {label:>0$} |", number.len()));
    format!(
        "{} {before}{after}\n{} {}{}\n",
        margin(&number),
        margin(""),
        " ".repeat(before.width()),
        palette.paint(ERROR, "^"),
    )
}

/// The text on either side of the character at `index`, shortened and made safe for a terminal.
fn excerpt(line: &str, index: usize) -> (String, String) {
    let printable = |character: char| match character {
        '\t' => ' ',
        control if control.is_control() => char::REPLACEMENT_CHARACTER,
        other => other,
    };
    let skipped = index.saturating_sub(CONTEXT.0);
    let mut characters = line.chars().skip(skipped).map(printable);
    let mut before = String::from(if skipped > 0 { "..." } else { "" });
    before.extend(characters.by_ref().take(index - skipped));
    let mut after: String = characters.by_ref().take(CONTEXT.1).collect();
    if characters.next().is_some() {
        after.push_str("...");
    }
    (before, after)
}

#[cfg(test)]
mod tests {
    use super::excerpt;

    #[test]
    fn a_long_line_is_cut_around_the_caret() {
        let (before, after) = excerpt(&format!("{}{}", "é".repeat(500), "x".repeat(500)), 500);
        assert_eq!(before, format!("...{}", "é".repeat(60)));
        assert_eq!(after, format!("{}...", "x".repeat(60)));
    }

    #[test]
    fn control_characters_do_not_reach_the_terminal() {
        assert_eq!(excerpt("\t\x1b[2J", 1), (" ".into(), "\u{fffd}[2J".into()));
    }
}
