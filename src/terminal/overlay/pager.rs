//! Lines to read: the help, or what a command has printed.

use super::{Overlay, Verdict, moved, popup};
use crate::debugger::Debugger;
use crate::screen::Canvas;
use crate::session::Session;
use crate::terminal::help::{KEYS_WIDTH, hints};
use crate::terminal::keys::Key;
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

pub(in crate::terminal) struct Pager {
    title: &'static str,
    lines: Vec<Text>,
    first: usize,
    page: usize,
}

impl Pager {
    pub fn new(title: &'static str, lines: Vec<Text>) -> Pager {
        Pager { title, lines, first: 0, page: 10 }
    }
}

impl Overlay for Pager {
    fn key(&mut self, key: Key, _: &mut Session) -> Verdict {
        let key = if key.char() == Some(' ') { KeyCode::PageDown.into() } else { key };
        self.first = moved(key, self.first, u32::MAX as usize, self.page).unwrap_or(self.first);
        if matches!(key.code, KeyCode::Esc | KeyCode::Enter | KeyCode::Char('q' | '?')) {
            Verdict::CLOSE
        } else {
            Verdict::Stay
        }
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, _: Rect, _: &mut Debugger) {
        let width =
            (self.lines.iter().map(|line| canvas.spell(line).width()).max().unwrap_or(0).max(20)
                + 4)
            .min(canvas.area().width.into());
        // What wraps goes on under the words, not under the keys.
        let hang = |line: &Text| {
            let (line, room) = (canvas.spell(line), width - 4);
            let indent = if line.width() > room
                && line.cells().get(KEYS_WIDTH - 1).is_some_and(|cell| cell.0 == ' ')
            {
                KEYS_WIDTH
            } else {
                0
            };
            let (mut head, body) =
                (line.clone().clip(indent, ""), line.skip(indent).wrap(room - indent));
            body.into_iter().map(move |part| std::mem::take(&mut head).pad(indent).then(part))
        };
        let lines: Vec<Text> = self.lines.iter().flat_map(hang).collect();
        let area = popup(canvas.area(), width, lines.len() + 2);
        self.page = canvas.frame(area, &Text::new(self.title, Role::Title), true).height.into();
        self.first = canvas.page(area, &lines, self.first as i64) as usize;
    }

    fn hints(&self) -> Vec<Text> {
        hints(&[("↑↓", "scroll"), ("Space", "next page"), ("Esc", "close")])
    }
}
