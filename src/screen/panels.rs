//! The views that open on demand, one at a time.

use super::{Pane, window};
use crate::debugger::views::costs;
use crate::debugger::views::report::History;
use crate::debugger::{Panel, SideTrip, Source};
use crate::engine::Branch;
use crate::text::{Role, Text, excerpt, grouped};

/// A history takes a replay to make, so it is kept with what it was made from.
pub(super) struct KeptHistory {
    of: (Source, Vec<Branch>, Option<String>, Option<SideTrip>),
    history: History,
}

impl Pane<'_, '_> {
    /// A tall screen shows the costs until another view is asked for.
    pub(super) fn panel(&mut self) {
        let panel = self.debugger.look().panel.unwrap_or(Panel::Costs);
        let title = Text::new(panel.title(), Role::Title);
        match panel {
            Panel::History => self.history(title),
            Panel::Calls => self.calls(title),
            Panel::Backtrace => self.backtrace(title),
            Panel::Timeline => {
                self.frame(&title);
                self.plot()
            }
            Panel::Costs => self.costs(title),
            Panel::Source if self.debugger.look().listing => self.listing(title),
            Panel::Breakpoints
            | Panel::Net
            | Panel::ReadBack
            | Panel::Semantics
            | Panel::Source
            | Panel::Type => {
                let budget = (self.frame(&title).area() as usize / 2).max(1200);
                let lines = self.debugger.report(panel, budget);
                self.paragraphs(&lines);
            }
        }
    }

    /// The source, with the line in focus near the middle.
    fn listing(&mut self, title: Text) {
        const REACH: usize = 1000;
        let name = Text::new(format!(" · {}", excerpt(&self.debugger.source().name)), Role::Label);
        let (inner, machine) = (self.frame(&title.then(name)), &*self.moment.machine);
        let focus = self.debugger.focus_line(machine).map_or(0, |line| (line - 1).min(REACH));
        let (mut rows, mut here) = (Vec::new(), 0);
        for (index, line) in self.debugger.listing_around(machine, REACH).iter().enumerate() {
            here = if index == focus { rows.len() } else { here };
            rows.extend(self.canvas.wrap(line, inner.width));
        }
        self.page(&rows, window(here, rows.len(), inner.height));
    }

    /// The bounds, and below them the counts in as many columns as fit.
    fn costs(&mut self, title: Text) {
        let (inner, bounds) = (self.frame(&title), costs::bounds(self.moment));
        let mut lines: Vec<Text> =
            bounds.iter().flat_map(|line| self.canvas.wrap(line, inner.width)).collect();
        let counts = costs::counts(self.moment);
        let figures = counts.first().map_or(0, |(figures, _)| figures.cells().len());
        let rows_at = |width: usize| {
            counts.len().div_ceil((usize::from(inner.width + 2) / width).max(1)).max(1)
        };
        // The bars go before a count has to be scrolled to.
        let has_bars = lines.len() + rows_at(figures + 8) <= inner.height.into();
        let width = figures + if has_bars { 8 } else { 2 };
        let mut rows = vec![Text::default(); rows_at(width)];
        for ((count, bar), row) in counts.into_iter().zip((0..rows.len()).cycle()) {
            let cell = if has_bars { count.then(bar) } else { count.clip(figures, "") };
            rows[row] = std::mem::take(&mut rows[row]).then(cell.pad(width));
        }
        lines.extend(rows.into_iter().map(|row| row.clip(inner.width.into(), "")));
        self.page(&lines, 0);
    }

    fn history(&mut self, title: Text) {
        let debugger = &mut *self.debugger;
        let of = (
            debugger.source().clone(),
            debugger.run().branches().to_vec(),
            debugger.look().filter.clone(),
            debugger.side_trip().cloned(),
        );
        let is_moving = debugger.is_busy() || debugger.can_look_ahead();
        let is_current = |kept: &KeptHistory| {
            kept.of == of
                && (is_moving || (kept.history.from, kept.history.to) == debugger.history_range())
        };
        let kept = self
            .viewport
            .history
            .take()
            .filter(is_current)
            .unwrap_or_else(|| KeptHistory { history: debugger.history(), of });
        let (History { from, to, rows }, filter) = (&kept.history, kept.of.2.as_ref());
        let inner = self.frame(
            &title.and(filter.map(|kinds| format!(" · {kinds}")).unwrap_or_default(), Role::Label),
        );
        let filters = if filter.is_some() { "" } else { "; :history KINDS filters" };
        self.canvas.footer(
            self.area,
            &Text::new(format!("steps {} to {}{filters}", grouped(from), grouped(to)), Role::Faint),
        );
        let here = rows.partition_point(|row| row.0 <= self.moment.position).saturating_sub(1);
        match rows.is_empty() {
            true => self.canvas.put(
                inner,
                0,
                &Text::new("No such transition in these steps.", Role::Faint),
            ),
            false => self.steps(rows.len(), here, |index| (rows[index].0, Some(rows[index].1))),
        }
        self.viewport.history = Some(kept);
    }
}
