//! A list to pick one from, or to tick several in.

use super::{Overlay, Verdict, jump, moved, popup};
use crate::debugger::Debugger;
use crate::screen::{Canvas, beyond, cut_bottom, window};
use crate::session::Session;
use crate::terminal::help::hints;
use crate::terminal::keys::Key;
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

#[derive(Default)]
pub(in crate::terminal) struct Menu {
    pub(super) title: &'static str,
    pub(super) items: Vec<Item>,
    pub(super) selected: usize,
    /// For a list to tick: the commands that bring the debugger into line with it.
    pub(super) apply: Option<Apply>,
    pub(super) is_touched: bool,
    /// The gallery has the whole screen, and its `q` quits.
    pub(super) is_gallery: bool,
}

type Apply = fn(&Debugger, &[Item]) -> Vec<String>;

#[derive(Default)]
pub(super) struct Item {
    pub name: String,
    pub about: String,
    /// Shown below the list while it is selected.
    pub detail: Vec<Text>,
    pub command: String,
    pub ticked: bool,
}

const DETAIL_ROWS: u16 = 6;

impl Overlay for Menu {
    fn key(&mut self, key: Key, session: &mut Session) -> Verdict {
        let names = self.items.iter().map(|item| item.name.as_str());
        if let Some(to) = moved(key, self.selected, self.items.len(), 10)
            .or_else(|| jump(key, self.selected, names))
        {
            self.selected = to;
            return Verdict::Stay;
        }
        let Some(item) = self.items.get_mut(self.selected) else { return Verdict::CLOSE };
        match (key.code, self.apply) {
            (KeyCode::Char(' '), Some(_)) => (item.ticked, self.is_touched) = (!item.ticked, true),
            (KeyCode::Enter, Some(apply)) => {
                item.ticked ^= !self.is_touched;
                return Verdict::Close(apply(&session.debugger, &self.items));
            }
            (KeyCode::Enter | KeyCode::Char(' '), None) => {
                return Verdict::Close(vec![item.command.clone()]);
            }
            (KeyCode::Char('q' | '?'), _) if self.is_gallery => return Verdict::Pass,
            (KeyCode::Char(':'), _) => return Verdict::Close(vec!["prompt".to_owned()]),
            (KeyCode::Esc | KeyCode::Char('q'), _) => return Verdict::CLOSE,
            _ => {}
        }
        Verdict::Stay
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, _: Rect, _: &mut Debugger) {
        let names =
            self.items.iter().map(|item| item.name.chars().count()).max().unwrap_or(0).min(24) + 2;
        let line = |item: &Item| {
            let tick = if self.apply.is_none() {
                ""
            } else if item.ticked {
                "[x] "
            } else {
                "[ ] "
            };
            Text::new(tick, Role::Breakpoint)
                .then(Text::new(&item.name, Role::Key).pad(names))
                .and(&item.about, Role::Plain)
        };
        let (screen, len) = (canvas.area(), self.items.len());
        let widest = self
            .items
            .iter()
            .take(200)
            .map(|item| canvas.spell(&line(item)).width())
            .max()
            .unwrap_or(0);
        let mut area = if self.is_gallery {
            Rect { height: screen.height - 1, ..screen }
        } else {
            popup(screen, widest.max(24) + 6, len + 2)
        };
        if let Some(item) =
            self.items.get(self.selected).filter(|_| self.is_gallery && screen.height >= 20)
        {
            let below = canvas.frame(
                cut_bottom(&mut area, DETAIL_ROWS + 2),
                &Text::new(&item.name, Role::Title),
                false,
            );
            let lines: Vec<Text> =
                item.detail.iter().flat_map(|text| canvas.wrap(text, below.width)).collect();
            canvas.lines(below, &lines);
        }
        let inner = canvas.frame(area, &Text::new(self.title, Role::Title), true);
        let first = window(self.selected, len, inner.height);
        for (number, item) in self.items.iter().enumerate().skip(first).take(inner.height.into()) {
            let text = if number == self.selected {
                Text::plain("▸ ").then(line(item)).cast(Role::Selected)
            } else {
                Text::plain("  ").then(line(item))
            };
            canvas.put(inner, number - first, &text);
        }
        canvas.footer(
            area,
            &beyond(first as u64, (len - first).saturating_sub(inner.height.into()) as u64),
        );
    }

    fn hints(&self) -> Vec<Text> {
        match (self.apply, self.is_gallery) {
            (Some(_), _) => {
                hints(&[("↑↓", "move"), ("Space", "tick"), ("Enter", "set"), ("Esc", "cancel")])
            }
            (None, true) => hints(&[
                ("↑↓", "move"),
                ("Enter", "open"),
                ("Esc", "to the debugger"),
                ("?", "help"),
                ("q", "quit"),
            ]),
            (None, false) => hints(&[("↑↓", "move"), ("Enter", "choose"), ("Esc", "cancel")]),
        }
    }
}
