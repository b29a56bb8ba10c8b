//! The `:` prompt, with completion and history.

use super::editor::{Outcome, insert, is_typing, type_key};
use super::keys::Key;
use crate::builtin::{LESSONS, SAMPLES};
use crate::debugger::commands::{Command, Names};
use crate::screen::Theme;
use crate::screen::dialogs::Field;
use crate::screen::help::hints;
use crate::session::{Session, export_flags};
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use ratatui_textarea::{CursorMove, TextArea};

pub(super) struct Prompt {
    field: TextArea<'static>,
    /// Earlier lines, then this one as it was typed.
    history: Vec<String>,
    recalled: usize,
    /// While Tab goes round: the line before the word, the candidates, and the one shown.
    completing: Option<(String, Vec<String>, Option<usize>)>,
}

impl Prompt {
    /// Ready for the arguments of the command `start`, if there is one.
    pub fn new(start: &str, history: Vec<String>) -> Prompt {
        Prompt::holding(
            &if start.is_empty() { String::new() } else { format!("{start} ") },
            history,
        )
    }

    pub fn holding(line: &str, mut history: Vec<String>) -> Prompt {
        history.push(String::new());
        let mut prompt = Prompt {
            field: TextArea::default(),
            recalled: history.len() - 1,
            history,
            completing: None,
        };
        prompt.set(line);
        prompt
    }

    pub fn line(&self) -> &str {
        self.field.lines().first().map_or("", String::as_str)
    }

    fn set(&mut self, line: &str) {
        self.field = TextArea::new(vec![line.replace('\n', " ")]);
        self.field.move_cursor(CursorMove::End);
    }

    fn recall(&mut self, number: usize) {
        self.history[self.recalled] = self.line().to_owned();
        self.recalled = number.min(self.history.len() - 1);
        self.set(&self.history[self.recalled].clone());
    }

    fn complete(&mut self, session: &Session, backwards: bool) {
        let (before, words, shown) = self.completing.take().unwrap_or_else(|| {
            let (start, words) = session.debugger.complete(self.line(), &|wanted, word| {
                outside(wanted, word, !session.is_restricted())
            });
            (self.line()[..start].to_owned(), words, None)
        });
        let Some(first) = words.first() else { return };
        if words.len() == 1 {
            return self.set(&format!(
                "{before}{first}{}",
                if first.ends_with(['/', '(']) { "" } else { " " }
            ));
        }
        let next = match (shown, backwards) {
            (None, false) => 0,
            (Some(shown), false) => (shown + 1) % words.len(),
            (shown, true) => {
                shown.and_then(|shown| shown.checked_sub(1)).unwrap_or(words.len() - 1)
            }
        };
        self.set(&format!("{before}{}", words[next]));
        self.completing = Some((before, words, Some(next)));
    }

    pub fn key(&mut self, key: Key, session: &Session) -> Outcome {
        self.completing.take_if(|_| !matches!(key.code, KeyCode::Tab | KeyCode::BackTab));
        match key.code {
            KeyCode::Esc => return Outcome::Cancelled,
            KeyCode::Backspace if self.line().is_empty() => return Outcome::Cancelled,
            KeyCode::Enter => return Outcome::Accepted,
            KeyCode::Tab | KeyCode::BackTab => self.complete(session, key.code == KeyCode::BackTab),
            KeyCode::Up => self.recall(self.recalled.saturating_sub(1)),
            KeyCode::Down => self.recall(self.recalled + 1),
            _ if is_typing(key) => type_key(&mut self.field, key),
            _ => {}
        }
        Outcome::Open
    }

    /// Returns whether the text fits in the field.
    pub fn paste(&mut self, text: &str) -> bool {
        insert(&mut self.field, &text.trim_end_matches('\n').replace('\n', " "))
    }

    pub fn field(&self) -> Field<'_> {
        Field::Prompt { line: self.line(), cursor: self.field.cursor().1 }
    }

    /// The candidates, or else the usage of the command so far.
    pub fn hints(&self) -> Vec<Text> {
        if let Some((_, words, Some(shown))) = &self.completing {
            let word = |(n, word): (usize, &String)| {
                Text::new(word, if n == *shown { Role::Selected } else { Role::Plain })
            };
            let count = Text::new(format!("({} of {})", shown + 1, words.len()), Role::Faint);
            return words
                .iter()
                .enumerate()
                .skip(shown.saturating_sub(2))
                .take(30)
                .map(word)
                .chain([count])
                .collect();
        }
        match Command::find(self.line()) {
            Ok((command, _)) => vec![
                Text::new(command.usage(), Role::Label)
                    .and(format!("  {}", command.doc), Role::Faint),
            ],
            Err(_) => hints(&[
                ("Tab", "complete"),
                ("↑↓", "history"),
                ("Enter", "run"),
                ("Esc", "cancel"),
            ]),
        }
    }
}

/// The candidates that the debugger cannot know.
fn outside(wanted: Names, word: &str, files: bool) -> Vec<String> {
    let mut found: Vec<String> = match wanted {
        Names::Themes => return Theme::names(files),
        Names::FilesAndExportFlags if word.starts_with("--") => return export_flags(),
        Names::FilesAndSamples => {
            SAMPLES.iter().chain(LESSONS).map(|found| found.name().to_owned()).collect()
        }
        Names::Files | Names::FilesAndExportFlags | Names::MachineFiles => Vec::new(),
    };
    let folder = &word[..word.rfind('/').map_or(0, |slash| slash + 1)];
    let entries = files
        .then(|| std::fs::read_dir(if folder.is_empty() { "." } else { folder }).ok())
        .flatten();
    let name = |entry: std::fs::DirEntry| {
        format!(
            "{folder}{}{}",
            entry.file_name().to_string_lossy(),
            if entry.path().is_dir() { "/" } else { "" }
        )
    };
    let mut names: Vec<String> =
        entries.into_iter().flatten().flatten().take(10_000).map(name).collect();
    names.retain(|name| !name[folder.len()..].starts_with('.') || word.len() > folder.len());
    names.retain(|name| {
        wanted != Names::MachineFiles || name.ends_with('/') || name.ends_with(".machine")
    });
    names.sort();
    found.splice(0..0, names);
    found
}
