//! A list to pick one from, or to tick several in. One that shows details has the whole screen.

use super::{Item, popup};
use crate::debugger::commands::Question;
use crate::debugger::{Choice, Debugger, Menu};
use crate::screen::{Canvas, beyond, cut_bottom, window};
use crate::text::{Role, Text};
use ratatui::layout::Rect;

const DETAIL_ROWS: u16 = 6;

pub(super) fn draw(canvas: &mut Canvas<'_>, menu: &mut Menu, debugger: &Debugger) {
    let items = menu.items(debugger);
    let has_details = matches!(menu.of, Choice::Gallery | Choice::Asking(Question::Redex));
    menu.selected = menu.selected.min(items.len().saturating_sub(1));
    let names = items.iter().map(|item| item.name.chars().count()).max().unwrap_or(0).min(24) + 2;
    let line = |item: &Item| {
        let tick = item.ticked.map_or("", |ticked| if ticked { "[x] " } else { "[ ] " });
        Text::new(tick, Role::Breakpoint)
            .then(Text::new(&item.name, Role::Key).pad(names))
            .and(&item.about, Role::Plain)
    };
    let (screen, len) = (canvas.area(), items.len());
    let widest =
        items.iter().take(200).map(|item| canvas.spell(&line(item)).width()).max().unwrap_or(0);
    let mut area = if has_details {
        Rect { height: screen.height - 1, ..screen }
    } else {
        popup(screen, widest.max(24) + 6, len + 2)
    };
    if let Some(item) = items.get(menu.selected).filter(|_| has_details && screen.height >= 20) {
        let below = canvas.frame(
            cut_bottom(&mut area, DETAIL_ROWS + 2),
            &Text::new(&item.name, Role::Title),
            false,
        );
        let lines: Vec<Text> =
            item.detail.iter().flat_map(|text| canvas.wrap(text, below.width)).collect();
        canvas.lines(below, &lines);
    }
    let inner = canvas.frame(area, &Text::new(menu.title(), Role::Title), true);
    let first = window(menu.selected, len, inner.height);
    for (number, item) in items.iter().enumerate().skip(first).take(inner.height.into()) {
        let text = if number == menu.selected {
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
