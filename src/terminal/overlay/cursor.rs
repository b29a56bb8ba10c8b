//! A cursor on the subterms of the input, to set a breakpoint on one.

use super::{Overlay, Verdict};
use crate::debugger::{Debugger, Trigger};
use crate::screen::Canvas;
use crate::session::Session;
use crate::syntax::{Input, NodeId, Span, Term};
use crate::terminal::help::hints;
use crate::terminal::keys::Key;
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use std::rc::Rc;

pub(in crate::terminal) struct Cursor {
    input: Rc<Input>,
    node: NodeId,
}

impl Cursor {
    /// It starts on the focus.
    pub fn new(debugger: &Debugger) -> Cursor {
        let mut cursor = Cursor { input: debugger.input().clone(), node: Term::ROOT };
        cursor.settle(debugger.machine().focus().unwrap_or(Term::ROOT));
        cursor
    }

    /// Goes to `node`, or to the nearest subterm around it that stands in the source.
    fn settle(&mut self, node: NodeId) {
        let mut outwards = std::iter::successors(Some(node), |&node| self.input.code.parent(node));
        self.node = outwards.find(|&node| self.input.span_of(node).is_some()).unwrap_or(Term::ROOT);
    }

    /// The next subterm in the order of the text.
    fn after(&self) -> Option<NodeId> {
        let code = &self.input.code;
        let within = |node: u32| Some(NodeId(node)).filter(|node| node.index() < code.term.size());
        let mut onwards = std::iter::successors(within(self.node.0 + 1), |&node| {
            within(node.0 + code.facts(node).size)
        });
        onwards.find(|&node| self.input.span_of(node).is_some())
    }

    fn span(&self) -> Span {
        self.input.span_of(self.node).unwrap_or_default()
    }

    fn breakpoint(&self, debugger: &Debugger) -> Option<u32> {
        debugger
            .breakpoints()
            .iter()
            .find(|breakpoint| breakpoint.on == Trigger::At(self.span()))
            .map(|breakpoint| breakpoint.id)
    }
}

impl Overlay for Cursor {
    fn key(&mut self, key: Key, session: &mut Session) -> Verdict {
        let (code, here) = (&self.input.code, self.node);
        let to = match key.code {
            KeyCode::Right | KeyCode::Tab => self.after(),
            KeyCode::Left | KeyCode::BackTab => here.0.checked_sub(1).map(NodeId),
            KeyCode::Up => code.parent(here),
            KeyCode::Down => code[here].children().next_back(),
            KeyCode::Home => Some(Term::ROOT),
            KeyCode::Enter | KeyCode::Char('B' | 'b' | ' ') => {
                let set = || format!("break at {}", self.input.locate(self.span()));
                return Verdict::Close(vec![
                    self.breakpoint(&session.debugger)
                        .map_or_else(set, |id| format!("delete {id}")),
                ]);
            }
            KeyCode::Esc | KeyCode::Char('q') => return Verdict::CLOSE,
            _ => None,
        };
        self.settle(to.unwrap_or(here));
        Verdict::Stay
    }

    fn light(&self) -> Option<NodeId> {
        Some(self.node)
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, _: Rect, debugger: &mut Debugger) {
        let row = Rect { y: canvas.area().height - 2, height: 1, ..canvas.area() };
        let set =
            self.breakpoint(debugger).map(|id| format!("  ● breakpoint {id}")).unwrap_or_default();
        canvas.clear(row);
        canvas.put(
            row,
            0,
            &Text::plain(format!(" The subterm at {}", self.input.locate(self.span())))
                .and(set, Role::Breakpoint),
        );
    }

    fn hints(&self) -> Vec<Text> {
        hints(&[
            ("←→", "along"),
            ("↑", "outwards"),
            ("↓", "inwards"),
            ("Enter", "set or clear a breakpoint"),
            ("Esc", "cancel"),
        ])
    }
}
