//! Searching a pane: going to the next match, and marking those in sight.

use super::Pane;
use super::order::Order;
use crate::debugger::Search;
use crate::machine::{Item, PaneId};
use crate::text::{Pattern, Role, Text, excerpt, grouped, str_width};
use ratatui::layout::{Margin, Rect};

/// The entries that one frame looks at. Keys are read before the next frame goes on.
const BATCH: u64 = 1000;
/// The nodes of an entry that are looked at.
const ENTRY_BUDGET: usize = 200;

impl Pane<'_, '_> {
    pub(super) fn search(&self) -> Option<&Search> {
        self.viewport.view.search.as_ref().filter(|search| search.slot == self.slot)
    }

    /// If this frame is to look for the next match: for what, and how many rows have been tried.
    fn asked(&mut self) -> Option<(Pattern, u64)> {
        let pattern = Pattern::new(&self.search()?.text);
        Some((pattern, self.viewport.searching.take()?))
    }

    fn conclude(&mut self, row: Option<u64>) {
        if let Some(search) = &mut self.viewport.view.search {
            (search.row, search.is_missing) = (row, row.is_none());
        }
    }

    /// The next of `len` rows that matches, going round from the selected one.
    pub(super) fn search_rows(
        &mut self,
        len: u64,
        selected: u64,
        text: impl Fn(u64) -> Text,
    ) -> Option<u64> {
        let (pattern, tried) = self.asked()?;
        let first = selected + u64::from(self.search()?.row == Some(selected));
        let mut rows = (tried..len.min(tried + BATCH)).map(|n| (first + n) % len);
        let found = rows.find(|&row| pattern.is_in(&text(row)));
        if found.is_none() && tried + BATCH < len {
            self.viewport.search_next = Some(tried + BATCH);
        } else {
            self.conclude(found);
        }
        found
    }

    /// Selects the next entry that matches.
    pub(super) fn search_entries(&mut self, pane: PaneId) {
        if self.viewport.searching.is_none() {
            return;
        }
        let machine = &*self.moment.machine;
        let (len, detail) = (machine.length(pane), self.debugger.look().detail(ENTRY_BUDGET));
        let selected = (*self.viewport.scroll(self.slot)).max(0) as u64;
        let order = Order::new(self.moment, pane, self.inner().height);
        let text =
            |row: u64| machine.entry(Item { pane, index: len - order.number(row) }, detail).text;
        if let Some(row) = self.search_rows(len, selected, text) {
            *self.viewport.scroll(self.slot) = row as i64;
        }
    }

    /// Scrolls to the next line on which a match starts. Unscrolled, `anchor` is the first shown.
    pub(super) fn search_lines(&mut self, lines: &[Text], anchor: i64) {
        let Some((pattern, _)) = self.asked() else { return };
        let (mut chars, mut rows) = (Vec::new(), Vec::new());
        for (row, line) in (0..).zip(lines) {
            let line = self.canvas.spell(line).to_string();
            if !is_underline(&line) {
                chars.extend(line.trim().chars().chain([Pattern::BREAK]));
                rows.resize(chars.len(), row);
            }
        }
        let found: Vec<i64> = pattern.matches(&chars).map(|found| rows[found.start]).collect();
        let (top, height) =
            (anchor + *self.viewport.scroll(self.slot), i64::from(self.inner().height));
        let in_sight = |row: &i64| (top..top + height).contains(row);
        let last = self.search().and_then(|search| i64::try_from(search.row?).ok());
        let from = last.filter(in_sight).map_or(top, |row| row + 1);
        let next = found.iter().find(|&&row| row >= from).or(found.first()).copied();
        if let Some(row) = next {
            *self.viewport.scroll(self.slot) = row - (height - 1).max(0) / 2 - anchor;
        }
        self.conclude(next.map(|row| row as u64));
    }

    /// Marks the matches in the pane as it has been drawn, and says on its frame how the search went.
    pub(super) fn mark_matches(&mut self) {
        // A pane with nothing to scroll has not looked.
        let is_unanswered = self.asked().is_some();
        let Some(text) = self.search().map(|search| search.text.clone()) else { return };
        let inner = self.inner().intersection(self.canvas.area());
        let (mut chars, mut places) = (Vec::new(), Vec::new());
        for y in inner.top()..inner.bottom() {
            let (mut row, mut x) = (Vec::new(), inner.left());
            while x < inner.right() {
                let symbol = self.canvas.picture.buffer[(x, y)].symbol();
                let width = str_width(symbol).max(1) as u16;
                row.extend(symbol.chars().map(|c| (c, Rect::new(x, y, width, 1))));
                x += width;
            }
            let line: String = row.iter().map(|cell| cell.0).collect();
            if !is_underline(&line) {
                let cells = row.into_iter().skip_while(|cell| cell.0 == ' ');
                let cells = cells.take(line.trim_matches(' ').chars().count());
                for (c, place) in cells.chain([(Pattern::BREAK, Rect::ZERO)]) {
                    chars.push(c);
                    places.push(place);
                }
            }
        }
        let found: Vec<_> = Pattern::new(&text).matches(&chars).collect();
        if is_unanswered {
            self.conclude((!found.is_empty()).then_some(0));
        }
        found.into_iter().flatten().for_each(|index| self.canvas.mark(places[index], Role::Cursor));
        let verdict = match (self.viewport.search_next, self.search()) {
            (Some(tried), _) => format!("{} searched… ", grouped(tried)),
            (_, Some(Search { is_missing: true, .. })) => "no match ".to_owned(),
            _ => String::new(),
        };
        let label = Text::new(format!(" {verdict}"), Role::Error);
        let label = label.and(format!("/{} ", excerpt(&text)), Role::Key);
        let edge = self.area.inner(Margin::new(1, 0));
        let edge = Rect { y: edge.bottom().saturating_sub(1), height: edge.height.min(1), ..edge };
        self.canvas.put(edge, 0, &label);
    }
}

/// The marks under the focus stand between two lines of one term.
fn is_underline(line: &str) -> bool {
    line.contains(['‾', '~', '^', '↓', '↑', '▼', '▲'])
        && line.chars().all(|c| " ‾~^v↓↑▼▲".contains(c))
}
