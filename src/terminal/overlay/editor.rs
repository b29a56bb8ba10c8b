//! Editing the source in place, with its errors shown as one types.

use super::{Overlay, Verdict};
use crate::debugger::{CommandError, Debugger};
use crate::screen::{Canvas, cut_bottom, window};
use crate::session::Session;
use crate::terminal::help::hints;
use crate::terminal::keys::Key;
use crate::text::{Role, Text};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use ratatui_textarea::{CursorMove, TextArea};

pub(in crate::terminal) struct Editor {
    field: TextArea<'static>,
    /// What is wrong with the text, and at which line and column, from 1.
    fault: Option<(String, usize, usize)>,
    is_checked: bool,
    /// What was guessed in reading it.
    notes: String,
}

/// A longer text would take more than a frame to parse, so it is checked on Enter alone.
const MAX_LIVE: usize = 30_000;

impl Editor {
    /// Longer texts belong in a real editor, and `reload`.
    pub const MAX_BYTES: usize = 1 << 20;

    pub fn new(text: &str) -> Editor {
        let mut field = TextArea::new(text.trim_end().split('\n').map(str::to_owned).collect());
        field.move_cursor(CursorMove::Bottom);
        field.move_cursor(CursorMove::End);
        Editor { field, fault: None, is_checked: false, notes: String::new() }
    }

    fn text(&self) -> String {
        self.field.lines().join("\n")
    }

    fn check(&mut self, debugger: &Debugger) {
        self.is_checked = true;
        let edited = debugger.edited(&self.text());
        self.notes = edited.as_ref().map(|edited| edited.1.clone()).unwrap_or_default();
        self.fault = edited.err().map(|error| match error {
            CommandError::Syntax(error) => (error.message, error.line, error.column),
            error => (error.to_string(), 0, 0),
        });
    }
}

impl Overlay for Editor {
    fn key(&mut self, key: Key, session: &mut Session) -> Verdict {
        match key.code {
            KeyCode::Esc => return Verdict::Edited { text: self.text(), accepted: false },
            _ if key == KeyCode::Enter.into() || key == Key::ctrl('s') => {
                self.check(&session.debugger);
                return if self.fault.is_some() {
                    Verdict::Stay
                } else {
                    Verdict::Edited { text: self.text(), accepted: true }
                };
            }
            _ if key.code == KeyCode::Enter || key == Key::ctrl('o') => self.field.insert_newline(),
            _ if key == Key::ctrl('x') => drop(self.field.clear()),
            _ if is_typing(key) => type_key(&mut self.field, key),
            _ => {}
        }
        (self.is_checked, self.fault) = (false, None);
        Verdict::Stay
    }

    fn paste(&mut self, text: &str, _: &Session) -> bool {
        self.field.insert_str(text);
        (self.is_checked, self.fault) = (false, None);
        true
    }

    fn rows(&self, height: u16) -> u16 {
        (self.field.lines().len().min(1000) as u16 + 6).min(height / 2).max(6)
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, band: Rect, debugger: &mut Debugger) {
        if !self.is_checked && self.field.lines().iter().map(String::len).sum::<usize>() <= MAX_LIVE
        {
            self.check(debugger);
        }
        let mut inner = canvas.frame(band, &Text::new("Edit", Role::Title), true);
        let verdict = match &self.fault {
            Some((message, line, column)) => {
                Text::new(format!("{line}:{column}: {message}"), Role::Error)
            }
            None if self.is_checked && !self.notes.is_empty() => Text::new(&self.notes, Role::Note),
            None => Text::new(
                if self.is_checked { "It reads well." } else { "It is checked on Enter." },
                Role::Faint,
            ),
        };
        let verdict = canvas.wrap(&verdict, inner.width);
        canvas.lines(cut_bottom(&mut inner, verdict.len().min(3) as u16), &verdict);
        let (lines, cursor) = (self.field.lines(), self.field.cursor());
        let pointed =
            self.fault.as_ref().map(|fault| (fault.1.wrapping_sub(1), fault.2.saturating_sub(1)));
        let first = window(cursor.0, lines.len() + 1, inner.height)
            .max((cursor.0 + 1).saturating_sub(inner.height.into()));
        let mut row = Rect { height: 1, ..inner };
        for (number, line) in lines.iter().enumerate().skip(first) {
            // The pointer's row must not push the cursor out of sight.
            let has_room = number >= cursor.0 || cursor.0 - first + 1 < inner.height.into();
            let mut skipped = 0;
            match number == cursor.0 {
                _ if row.y >= inner.bottom() => break,
                true => skipped = show_line(canvas, row, line, cursor.1),
                false => {
                    canvas.put(row, 0, &Text::plain(start_of(line, usize::from(row.width) + 1)))
                }
            }
            row.y += 1;
            if let Some((_, column)) =
                pointed.filter(|at| at.0 == number && has_room && row.y < inner.bottom())
            {
                let x =
                    canvas.spell(&Text::plain(start_of(line, column))).width().checked_sub(skipped);
                canvas.put(
                    row,
                    0,
                    &x.map_or(Text::new("<", Role::Error), |x| {
                        Text::default().pad(x).and("^", Role::Error)
                    }),
                );
                row.y += 1;
            }
        }
    }

    fn hints(&self) -> Vec<Text> {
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
        Key { code, modifiers } => {
            field.input(KeyEvent::new(code, modifiers - KeyModifiers::SHIFT))
        }
    };
}

/// Shows a line so that the cursor, before character `cursor`, is in sight. Returns how many
/// columns are cut off on the left.
pub(super) fn show_line(canvas: &mut Canvas<'_>, row: Rect, line: &str, cursor: usize) -> usize {
    let x = canvas.spell(&Text::plain(start_of(line, cursor))).width();
    let skipped = (x + usize::from(row.width) / 8 + 1).saturating_sub(row.width.into());
    canvas.put(
        row,
        0,
        &canvas
            .spell(&Text::plain(start_of(line, cursor + usize::from(row.width) + 1)))
            .skip(skipped),
    );
    canvas.picture.cursor = Some((row.x + x.saturating_sub(skipped) as u16, row.y));
    skipped
}

fn start_of(line: &str, chars: usize) -> &str {
    &line[..line.char_indices().nth(chars).map_or(line.len(), |found| found.0)]
}
