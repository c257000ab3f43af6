//! Line editing, completion and history.

use std::borrow::Cow;
use std::path::PathBuf;
use std::{env, fs, io};

use numtower_scheme::Engine;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Helper};

use super::command;
use crate::command::report::{self, Palette};

const PROMPT: &str = "> ";
const HISTORY_LENGTH: usize = 1000;

pub struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

impl Editor {
    pub fn new() -> rustyline::Result<Editor> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_LENGTH)?
            .build();
        let mut lines = rustyline::Editor::with_config(config)?;
        let history = history_file();
        if let Some(path) = &history {
            // There is none on the first run.
            _ = lines.load_history(path);
        }
        Ok(Editor { lines, history })
    }

    /// The next complete input, or nothing once the user has ended the session.
    pub fn read(&mut self, engine: &mut Engine) -> rustyline::Result<Option<String>> {
        let mut names = engine.names();
        names.extend(command::names().map(String::from));
        self.lines.set_helper(Some(Assistant { names }));
        loop {
            match self.lines.readline(PROMPT) {
                Ok(line) if line.trim().is_empty() => {}
                Ok(line) => {
                    self.remember(&line);
                    return Ok(Some(line));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    report::complain("the input is not UTF-8");
                }
                Err(other) => return Err(other),
            }
        }
    }

    /// Saves each input before it runs, so that none is lost if the process is killed.
    fn remember(&mut self, line: &str) {
        _ = self.lines.add_history_entry(line);
        let Some(path) = &self.history else { return };
        if let Err(cause) = self.lines.append_history(path) {
            report::note(&format!(
                "history will not be saved in {}: {cause}\n",
                path.display()
            ));
            self.history = None;
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let directory = state
        .filter(|path| path.is_absolute())
        .or_else(|| Some(env::home_dir()?.join(".local/state")))?
        .join("numtower");
    // A failure shows when the file is first written.
    _ = fs::create_dir_all(&directory);
    Some(directory.join("history"))
}

struct Assistant {
    names: Vec<String>,
}

impl Assistant {
    /// Where the word that ends `text` starts, and the names that it could become.
    fn candidates(&self, text: &str) -> (usize, Vec<String>) {
        let is_command = text.starts_with(',') && !text.contains([' ', '(']);
        let is_in_name = |c: char| !c.is_whitespace() && !"()[]'`,\";".contains(c);
        let start = text.trim_end_matches(|c| is_command || is_in_name(c)).len();
        let word = &text[start..];
        if word.is_empty() {
            return (start, vec!["  ".into()]);
        }
        let matches = self.names.iter().filter(|name| name.starts_with(word));
        (start, matches.cloned().collect())
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.candidates(&line[..cursor]))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match command::parse(context.input()) {
            Ok((_, text)) if numtower_scheme::is_unfinished(text) => ValidationResult::Incomplete,
            _ => ValidationResult::Valid(None),
        })
    }
}

impl Highlighter for Assistant {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Palette::of(&io::stdout())
            .paint(report::BOLD, prompt)
            .into()
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Helper for Assistant {}

#[cfg(test)]
mod tests {
    use super::Assistant;

    #[test]
    fn the_last_word_is_completed() {
        let names = ["expt", "exp", "text", ",explain"].map(String::from).into();
        let assistant = Assistant { names };
        let both = vec!["expt".to_owned(), "exp".to_owned()];
        assert_eq!(assistant.candidates("(λ `(,ex"), (7, both.clone()));
        assert_eq!(assistant.candidates(",help ex"), (6, both));
        assert_eq!(assistant.candidates(",ex"), (0, vec![",explain".into()]));
    }
}
