//! The lines under the header, such as the present call and the displays; the backtrace; the calls.

use super::canvas::beyond;
use super::layout::cut_top;
use super::{Canvas, Pane, window};
use crate::debugger::Debugger;
use crate::debugger::views::backtrace::Backtrace;
use crate::engine::{Moment, Position};
use crate::text::{Role, Text, grouped};
use ratatui::layout::{Margin, Rect};

/// Under the header. Its height depends on the input and the displays, never on the step.
pub(super) fn band(
    canvas: &mut Canvas<'_>,
    body: &mut Rect,
    debugger: &mut Debugger,
    moment: &Moment,
) {
    let mut lines = Vec::new();
    if debugger.input().has_own_definitions() {
        lines.push(debugger.call_line(moment));
    }
    lines.extend(debugger.outcome_line(moment));
    lines.extend(debugger.displays(moment, usize::from(body.width) / 2));
    lines.truncate(body.height.saturating_sub(9).into());
    canvas.lines(cut_top(body, lines.len() as u16).inner(Margin::new(1, 0)), &lines);
}

impl Pane<'_, '_> {
    pub(super) fn backtrace(&mut self, title: Text) {
        let inner = self.frame(&title);
        let Backtrace { lines, sentence } = self.debugger.backtrace(inner.height.into());
        match sentence {
            Some(sentence) => {
                self.canvas.footer(self.area, &Text::new(sentence, Role::Faint));
                self.canvas.lines(inner, &lines);
            }
            None => self.paragraphs(&lines),
        }
    }

    pub(super) fn calls(&mut self, title: Text) {
        let name = self.debugger.look().calls.as_ref().map(|name| format!(" · {name}"));
        let (inner, calls) =
            (self.frame(&title.and(name.unwrap_or_default(), Role::Label)), self.debugger.calls());
        let footer = format!(
            "{} in steps {} to {}; ↑↓ and Enter go to one",
            grouped(calls.steps.len()),
            grouped(calls.from),
            grouped(calls.to)
        );
        let passed = calls.steps.partition_point(|&step| step <= self.moment.position.step);
        let (here, scroll) = (passed.saturating_sub(1) as i64, self.viewport.scroll(self.slot));
        let selected =
            (here + *scroll).clamp(0, calls.steps.len().saturating_sub(1) as i64) as usize;
        *scroll = selected as i64 - here;
        let first = window(selected, calls.steps.len(), inner.height);
        let below = (calls.steps.len() - first).saturating_sub(inner.height.into());
        let hidden = beyond(first as u64, below as u64);
        let gap = if hidden.is_empty() { "" } else { "  " };
        // In front, since a narrow pane cuts the footer's end.
        self.canvas.footer(self.area, &hidden.and(gap, Role::Faint).and(footer, Role::Faint));
        let digits = grouped(calls.steps.last().unwrap_or(&0)).len();
        for (row, (index, &step)) in
            calls.steps.iter().enumerate().skip(first).take(inner.height.into()).enumerate()
        {
            let (at, is_selected) = (Position::at(step), index == selected);
            let line = Text::new(if index + 1 == passed { "▸" } else { " " }, Role::Key)
                .and(
                    format!("{at:>digits$}  "),
                    if index < passed { Role::Plain } else { Role::Faint },
                )
                .then(self.debugger.nested_call(&calls, step));
            self.canvas.put(
                inner,
                row,
                &if is_selected { line.cast(Role::Selected) } else { line },
            );
            self.viewport.steps.push((
                Rect { y: inner.y + row as u16, height: 1, ..inner },
                at,
                is_selected,
            ));
        }
    }
}
