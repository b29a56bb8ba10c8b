//! Editing the source in place, with its errors shown as one types.

use super::keys::Key;
use crate::debugger::{CommandError, Debugger, Source};
use crate::screen::dialogs::{Field, Remark};
use crate::screen::help::hints;
use crate::text::{Role, Text};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::{CursorMove, TextArea};

pub(super) struct Editor {
    field: TextArea<'static>,
    pub origin: Origin,
    /// `None` until the text has been read since its last change.
    remark: Option<Remark>,
}

/// What the editor's text began as.
#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    Source,
    Paste,
    Draft(std::rc::Rc<str>),
}

/// How a key leaves a field.
pub(super) enum Outcome {
    Open,
    Accepted,
    Cancelled,
}

/// Longer texts belong in a real editor, and `reload`.
pub(super) const MAX_BYTES: usize = 1 << 20;
pub(super) const TOO_LONG: &str =
    "the editor takes up to 1 MiB; put a longer text in a file, and open or reload that";
/// A longer text would take more than a frame to parse, so it is checked on Enter alone.
const MAX_LIVE: usize = 30_000;

impl Editor {
    pub fn new(text: &str, origin: Origin) -> Editor {
        let mut field = TextArea::new(text.trim_end().split('\n').map(str::to_owned).collect());
        field.move_cursor(CursorMove::Bottom);
        field.move_cursor(CursorMove::End);
        Editor { field, origin, remark: None }
    }

    pub fn text(&self) -> String {
        self.field.lines().join("\n")
    }

    /// Reads the text, and says under it what is wrong or was guessed.
    pub fn read(&mut self, debugger: &Debugger) -> Option<Source> {
        let read = if self.origin == Origin::Paste { Debugger::pasted } else { Debugger::edited };
        let outcome = read(debugger, &self.text());
        let (text, place) = match &outcome {
            Ok((_, notes)) if notes.is_empty() => (Text::new("It reads well.", Role::Faint), None),
            Ok((_, notes)) => (Text::new(notes, Role::Note), None),
            Err(CommandError::Syntax(error)) => (
                Text::new(
                    format!("{}:{}: {}", error.line, error.column, error.message),
                    Role::Error,
                ),
                Some((error.line - 1, error.column - 1)),
            ),
            Err(error) => (Text::new(error.to_string(), Role::Error), None),
        };
        self.remark = Some(Remark { text, place });
        outcome.ok().map(|(source, _)| source)
    }

    pub fn key(&mut self, key: Key) -> Outcome {
        match key.code {
            KeyCode::Esc => return Outcome::Cancelled,
            _ if key == KeyCode::Enter.into() || key == Key::ctrl('s') => return Outcome::Accepted,
            _ if key.code == KeyCode::Enter || key == Key::ctrl('o') => self.field.insert_newline(),
            _ if key == Key::ctrl('x') => drop(self.field.clear()),
            _ if is_typing(key) => type_key(&mut self.field, key),
            _ => {}
        }
        self.remark = None;
        Outcome::Open
    }

    /// Returns whether the text fits in the field.
    pub fn paste(&mut self, text: &str) -> bool {
        self.remark = None;
        insert(&mut self.field, text)
    }

    /// Brings the remark up to date, before a frame.
    pub fn refresh(&mut self, debugger: &Debugger) {
        match self.remark {
            Some(_) => {}
            None if bytes(&self.field) <= MAX_LIVE => drop(self.read(debugger)),
            None => {
                self.remark = Some(Remark {
                    text: Text::new("It is checked on Enter.", Role::Faint),
                    place: None,
                })
            }
        }
    }

    pub fn field(&self) -> Option<Field<'_>> {
        let cursor = (self.field.cursor().0, self.field.cursor().1);
        Some(Field::Editor { lines: self.field.lines(), cursor, remark: self.remark.as_ref()? })
    }

    pub fn hints(&self) -> Vec<Text> {
        hints(&[
            ("Enter", "run"),
            ("\\", "for λ"),
            ("^O", "new line"),
            ("^X", "clear"),
            ("^Z", "undo"),
            ("Esc", "cancel"),
        ])
    }
}

/// Returns whether the text fits in the field.
pub(super) fn insert(field: &mut TextArea<'static>, text: &str) -> bool {
    let fits = bytes(field) + text.len() <= MAX_BYTES;
    if fits {
        field.insert_str(text);
    }
    fits
}

fn bytes(field: &TextArea<'static>) -> usize {
    field.lines().iter().map(|line| line.len() + 1).sum::<usize>() - 1
}

/// Whether a text field has a use for this key. Its own Ctrl-M would split the line.
pub(super) fn is_typing(key: Key) -> bool {
    key != Key::ctrl('m')
        && !matches!(key.code, KeyCode::Enter | KeyCode::PageUp | KeyCode::PageDown)
        && key != Key::ctrl('v')
}

/// The field's keys are Emacs's, but for two that a shell's user expects otherwise.
pub(super) fn type_key(field: &mut TextArea<'static>, key: Key) {
    match key {
        _ if key == Key::ctrl('u') => field.delete_line_by_head(),
        _ if key == Key::ctrl('z') => field.undo(),
        _ if key == Key::ctrl('y') => insert(field, &field.yank_text()),
        _ if key.char().is_some() && bytes(field) >= MAX_BYTES => false,
        Key { code, modifiers } => {
            field.input(KeyEvent::new(code, modifiers - KeyModifiers::SHIFT))
        }
    };
}
