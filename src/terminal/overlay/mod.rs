//! What takes the keys for a while: menus, the prompt, the editor, the inspector, a question.

mod choices;
mod cursor;
mod editor;
mod inspector;
mod menu;
mod pager;
mod prompt;
mod quiz;

pub(super) use cursor::Cursor;
pub(super) use editor::Editor;
pub(super) use inspector::Inspector;
pub(super) use menu::Menu;
pub(super) use pager::Pager;
pub(super) use prompt::Prompt;
pub(super) use quiz::Quiz;

use super::keys::Key;
use crate::debugger::Debugger;
use crate::screen::Canvas;
use crate::session::Session;
use crate::syntax::NodeId;
use crate::text::Text;
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

pub(super) trait Overlay {
    fn key(&mut self, key: Key, session: &mut Session) -> Verdict;

    /// `band` is the rows that it has reserved. It may also draw anywhere else.
    fn draw(&mut self, canvas: &mut Canvas<'_>, band: Rect, debugger: &mut Debugger);

    fn hints(&self) -> Vec<Text>;

    /// The rows that it wants below the panes, on a screen this high.
    fn rows(&self, _height: u16) -> u16 {
        0
    }

    /// The subterm of the input that Code is to show.
    fn light(&self) -> Option<NodeId> {
        None
    }

    /// Takes pasted text, if it is a place to type in.
    fn paste(&mut self, _text: &str, _session: &Session) -> bool {
        false
    }
}

pub(super) enum Verdict {
    Stay,
    /// The key is for the keymap.
    Pass,
    /// Close, and run these commands.
    Close(Vec<String>),
    /// Run this command, and stay open.
    Run(String),
    /// Close, and run this line from the prompt.
    Submit(String),
    /// Close, and run this text if it is accepted, or else keep it for next time.
    Edited {
        text: String,
        accepted: bool,
    },
}

impl Verdict {
    const CLOSE: Verdict = Verdict::Close(Vec::new());
}

/// Where a key takes a selection among `len` rows, if it is a key that moves one.
fn moved(key: Key, at: usize, len: usize, page: usize) -> Option<usize> {
    let to = match key.code {
        KeyCode::Up | KeyCode::BackTab => at.saturating_sub(1),
        KeyCode::Down | KeyCode::Tab => at + 1,
        KeyCode::PageUp => at.saturating_sub(page),
        KeyCode::PageDown => at + page,
        KeyCode::Home => 0,
        KeyCode::End => len,
        _ => return None,
    };
    Some(to.min(len.saturating_sub(1)))
}

/// The next name after number `at` that starts with the typed letter.
fn jump<'a>(key: Key, at: usize, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let (letter, numbered) = (key.char()?, names.enumerate());
    numbered
        .clone()
        .skip(at + 1)
        .chain(numbered)
        .find(|(_, name)| name.starts_with(letter))
        .map(|found| found.0)
}

/// A box in the middle of the screen, clear of the header and the hints.
fn popup(screen: Rect, width: usize, height: usize) -> Rect {
    let (width, height) = (
        width.min(screen.width.into()) as u16,
        height.min(screen.height.saturating_sub(2).into()) as u16,
    );
    Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height)
}
