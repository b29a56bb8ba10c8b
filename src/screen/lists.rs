//! The panes that hold a stack or an environment, with the top first.

use super::order::Order;
use super::{Pane, beyond, window};
use crate::machine::{Item, Machine, PaneId};
use crate::text::{Role, Text, grouped};
use ratatui::layout::Rect;

impl Pane<'_, '_> {
    pub(super) fn list(&mut self, pane: PaneId) {
        let (machine, before) = (&*self.moment.machine, self.moment.before.as_deref());
        let (len, old_len) = (machine.length(pane), before.unwrap_or(machine).length(pane));
        let title = Text::new(self.moment.spec.pane(pane).title(), Role::Title)
            .and(format!(" · {}", grouped(len)), Role::Plain);
        let change = if len == old_len {
            String::new()
        } else {
            format!(" {}{}", if len > old_len { "+" } else { "−" }, grouped(len.abs_diff(old_len)))
        };
        let inner = self.frame(&title.and(change, Role::Changed));
        if len == 0 {
            return self.canvas.put(inner, 0, &Text::new("ε", Role::Faint));
        }
        self.search_entries(pane);
        let scroll = self.viewport.scroll(self.slot);
        *scroll = (*scroll).clamp(0, i64::try_from(len - 1).unwrap_or(i64::MAX));
        let selected = *scroll as u64;
        let first = window(selected as usize, len as usize, inner.height) as u64;
        let shown = (len - first).min(inner.height.into());
        let order = Order::new(self.moment, pane, inner.height);
        let in_use = order.first.as_ref().map_or(0, |first| first.len() as u64);
        let remark = if in_use > 0 { format!("{in_use} in use first  ") } else { String::new() };
        let footer = Text::new(remark, Role::Faint).then(beyond(first, len - first - shown));
        let fits = self.canvas.spell(&footer).width() + 2 <= inner.width.into();
        self.canvas
            .footer(self.area, &if fits { footer } else { beyond(first, len - first - shown) });
        let digits =
            (first..first + shown).map(|row| order.number(row).ilog10() as usize + 1).max();
        // Rows that no entry needs go to the entries that are too long for one.
        let mut spare = usize::from(inner.height) - shown as usize;
        let budget =
            (usize::from(inner.width) * (spare / shown.max(1) as usize + 1) / 2).clamp(16, 2000);
        let detail = self.debugger.look().detail(budget);
        let mut row = 0;
        for number in first..first + shown {
            let item = Item { pane, index: len - order.number(number) };
            let mut text = machine.entry(item, detail).text;
            let old = |before: &dyn Machine| before.entry(item, detail).text;
            let sign = match before.filter(|_| item.index < old_len).map(old) {
                None if item.index >= old_len => {
                    text = text.cast(Role::Changed);
                    "+"
                }
                Some(old) if old.to_string() != text.to_string() => {
                    text.mark_change(&old);
                    "*"
                }
                _ => "",
            };
            if let Some(digits) = digits.filter(|_| order.first.is_some()) {
                let role = if number < in_use { Role::Key } else { Role::Faint };
                text = Text::new(format!("{:digits$} ", len - item.index), role).then(text);
            }
            let is_selected = number == selected && (self.is_active() || selected > 0);
            let gutter = if is_selected {
                Text::new("▸", Role::Key)
            } else {
                Text::new(sign, Role::Changed)
            };
            self.canvas.put(Rect { x: inner.x - 1, width: 1, ..inner }, row, &gutter);
            let lines = self.fit(
                if is_selected { text.cast(Role::Selected) } else { text },
                1 + spare.div_ceil((first + shown - number) as usize),
            );
            spare -= lines.len() - 1;
            for line in lines {
                self.canvas.put(inner, row, &line);
                row += 1;
            }
        }
    }

    /// An entry on at most `rows` rows, the later ones indented.
    fn fit(&self, text: Text, rows: usize) -> Vec<Text> {
        let (text, width) = (self.canvas.spell(&text), self.inner().width);
        if rows == 1 || text.width() <= width.into() {
            return vec![text];
        }
        let mut lines = text.wrap(usize::from(width.saturating_sub(3)));
        if lines.len() > rows {
            lines.truncate(rows);
            lines[rows - 1].push("…", Role::Faint);
        }
        lines
            .into_iter()
            .enumerate()
            .map(|(n, line)| Text::plain(if n > 0 { "  " } else { "" }).then(line))
            .collect()
    }
}
