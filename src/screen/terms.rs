//! The panes that hold a term. Long ones wrap, and follow the focus.

use super::Pane;
use crate::machine::{Detail, Machine, PaneId};
use crate::syntax::{NodeId, Term};
use crate::text::{Role, Text, char_width};

/// A term of up to this many nodes is laid out whole. Scrolling asks for more, up to the second.
const BUDGET: usize = 1200;
const MAX_BUDGET: usize = 24_000;

impl Pane<'_, '_> {
    pub(super) fn term(&mut self, pane: PaneId) {
        let (look, inner) = (self.debugger.look().clone(), self.inner());
        let cells = usize::from(inner.width)
            * (usize::from(inner.height)
                + self.viewport.scroll(self.slot).unsigned_abs().min(1000) as usize);
        let budget = if pane == PaneId::CODE && look.tree {
            BUDGET / 4
        } else if self.search().is_some() {
            MAX_BUDGET
        } else {
            (cells / 2).next_multiple_of(BUDGET).clamp(BUDGET, MAX_BUDGET)
        };
        let detail = look.detail(budget);
        let title = Text::new(self.moment.spec.pane(pane).title(), Role::Title);
        let phase = self.moment.machine.phase().map_or("", |phase| phase.0);
        let machine = &*self.moment.machine;
        let is_tree = pane == PaneId::CODE && look.tree;
        let own = is_tree.then(|| machine.term(pane, detail));
        // A code that is only the subterm in focus has nothing for the focus to move on.
        let moves_on_input = own
            .as_ref()
            .is_some_and(|own| !own.ids().any(|node| own.role(node) == Some(Role::Focus)));
        let (term, title, sign) = match (pane, self.viewport.light, machine.focus()) {
            (PaneId::CODE, Some(node), _) => (
                Some(self.input_around(node, Role::Cursor, detail)),
                title.and(" · the input", Role::Plain),
                "",
            ),
            (PaneId::CODE, None, Some(node)) if moves_on_input => (
                Some(self.input_around(node, Role::Focus, detail)),
                title.and(" · its place in the input", Role::Plain),
                phase,
            ),
            _ => (own, title, phase),
        };
        if let Some(term) = term.as_ref().filter(|_| is_tree) {
            self.frame(&title);
            return self.tree(term, sign);
        }
        let text = term.map_or_else(|| machine.text(pane, detail), |term| term.text());
        let mut text = if text.is_empty() { Text::new("ε", Role::Faint) } else { text };
        // Finding that nothing of a term is in reach takes longest, and leaves nothing to compare.
        let is_compared = self.viewport.light.is_none() && !matches!(text.cells(), [('…', _)]);
        let before = self.moment.before.as_deref().filter(|_| is_compared);
        let before = before
            .map(|machine: &dyn Machine| machine.text(pane, detail))
            .filter(|old| old.to_string() != text.to_string());
        if let Some(old) = before.as_ref().filter(|_| pane != PaneId::CODE) {
            text.mark_change(old);
        }
        self.frame(&title.and(if before.is_some() { " *" } else { "" }, Role::Changed));
        let mut lines = self.canvas.wrap(&text, inner.width);
        let first_with = |lines: &[Text], role: Role| lines.iter().position(|line| line.has(role));
        let roles = [Role::Cursor, Role::Focus, Role::Binder, Role::Changed, Role::Hole];
        let mut anchor = roles.into_iter().find_map(|role| first_with(&lines, role)).unwrap_or(0);
        if pane == PaneId::CODE && inner.height > 1 {
            let sign = self.canvas.spell(&Text::plain(sign)).to_string();
            let binder =
                first_with(&lines, Role::Binder).filter(|&line| line < anchor && inner.height > 3);
            for line in [Some(anchor), binder].into_iter().flatten() {
                let marks = underline(&lines[line], &sign);
                lines.splice(line + 1..line + 1, Some(marks).filter(|marks| !marks.is_empty()));
            }
            anchor += usize::from(binder.is_some());
        }
        self.page(&lines, anchor.saturating_sub(usize::from(inner.height.saturating_sub(1)) / 2));
    }

    fn input_around(&self, node: NodeId, role: Role, detail: Detail) -> Term {
        self.debugger.input().code.around(Term::ROOT, node, role, detail.budget, detail.fold)
    }
}

/// The marks under a line, which say without colour where the focus and its binder are.
fn underline(line: &Text, direction: &str) -> Text {
    let (mut marks, mut column, mut direction) = (Text::default(), 0, direction.chars());
    for &(c, role) in line.cells() {
        for _ in 0..char_width(c) {
            marks = match role {
                Role::Focus | Role::Cursor => {
                    marks.pad(column).and(direction.next().unwrap_or('‾').to_string(), Role::Key)
                }
                Role::Binder => marks.pad(column).and("^", Role::Hole),
                _ => marks,
            };
            column += 1;
        }
    }
    marks
}
