//! An entry unfolded as a tree, with the place of the selected part lit in Code.

use super::{Overlay, Verdict, moved};
use crate::debugger::views::inspect::Inspection;
use crate::debugger::{CommandError, Debugger};
use crate::engine::Moment;
use crate::machine::PaneId;
use crate::screen::{Canvas, beyond, window};
use crate::session::Session;
use crate::syntax::NodeId;
use crate::terminal::help::hints;
use crate::terminal::keys::Key;
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use std::rc::Rc;

pub(in crate::terminal) struct Inspector {
    moment: Rc<Moment>,
    tree: Inspection,
    selected: usize,
}

impl Inspector {
    /// Of entry `number`, from 1 at the top.
    pub fn new(
        debugger: &mut Debugger,
        pane: PaneId,
        number: u64,
    ) -> Result<Inspector, CommandError> {
        let moment = debugger.moment();
        Ok(Inspector {
            tree: Inspection::new(&moment, pane, number, !debugger.look().unfold)?,
            moment,
            selected: 0,
        })
    }

    /// `PANE N.N…`, as the commands take it.
    fn address(&self) -> String {
        let numbers: Vec<String> =
            self.tree.rows[self.selected].numbers.iter().map(u64::to_string).collect();
        format!("{} {}", self.moment.spec.pane(self.tree.pane).name, numbers.join("."))
    }
}

impl Overlay for Inspector {
    fn key(&mut self, key: Key, _: &mut Session) -> Verdict {
        self.selected = moved(key, self.selected, self.tree.rows.len(), 8).unwrap_or(self.selected);
        let row = &self.tree.rows[self.selected];
        match (key.code, row.open) {
            (KeyCode::Right, Some(false))
            | (KeyCode::Left, Some(true))
            | (KeyCode::Char(' '), _) => self.tree.toggle(&self.moment, self.selected),
            (KeyCode::Left, _) => {
                let parent = self.tree.rows[..self.selected]
                    .iter()
                    .rposition(|other| other.numbers.len() < row.numbers.len());
                self.selected = parent.unwrap_or(0);
            }
            (KeyCode::Enter | KeyCode::Char('g'), _) => {
                return Verdict::Close(vec![format!("origin {}", self.address())]);
            }
            (KeyCode::Esc | KeyCode::Char('q'), _) => return Verdict::CLOSE,
            _ => {}
        }
        Verdict::Stay
    }

    fn rows(&self, height: u16) -> u16 {
        (height * 2 / 5).max(5)
    }

    fn light(&self) -> Option<NodeId> {
        self.tree.rows[self.selected].place
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, band: Rect, _: &mut Debugger) {
        let inner = canvas.frame(
            band,
            &Text::new("Inspect", Role::Title).and(format!(" · {}", self.address()), Role::Plain),
            true,
        );
        let mut lines = self.tree.lines();
        lines[self.selected] = lines[self.selected].clone().cast(Role::Selected);
        let first = window(self.selected, lines.len(), inner.height);
        canvas.lines(inner, &lines[first..]);
        canvas.put(
            Rect { x: inner.x.saturating_sub(1), width: 1, ..inner },
            self.selected - first,
            &Text::new("▸", Role::Key),
        );
        canvas.footer(
            band,
            &beyond(first as u64, (lines.len() - first).saturating_sub(inner.height.into()) as u64),
        );
    }

    fn hints(&self) -> Vec<Text> {
        hints(&[
            ("↑↓", "move"),
            ("→", "unfold"),
            ("←", "fold"),
            ("Enter", "go to the step that made it"),
            ("Esc", "close"),
        ])
    }
}
