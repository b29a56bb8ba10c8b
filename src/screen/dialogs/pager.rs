//! Lines to read: the help, or what a command has printed.

use super::popup;
use crate::debugger::{Debugger, Pager};
use crate::screen::help::{self, KEYS_WIDTH};
use crate::screen::{Bars, Canvas};
use crate::text::{Role, Text};
use std::borrow::Cow;

/// Returns how many lines it has room for.
pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    pager: &mut Pager,
    debugger: &Debugger,
    bars: &Bars<'_>,
) -> usize {
    let all = match &pager.lines {
        Some(lines) => Cow::Borrowed(lines),
        None => {
            let (spec, screen) = (debugger.spec(), canvas.area());
            let room = (usize::from(screen.width) - 4, usize::from(screen.height) - 4);
            // No line of the first page may wrap, or its last would be on the second.
            let cut = |line: &Text| {
                canvas.spell(line).clip(room.0, &canvas.spell(&Text::plain("…")).to_string())
            };
            let first = help::summary(bars.keys, &spec, room).iter().map(cut).collect();
            Cow::Owned(
                [first, help::commands(bars.keys), help::legend(), help::rules(&spec)].concat(),
            )
        }
    };
    let width = (all.iter().map(|line| canvas.spell(line).width()).max().unwrap_or(0).max(20) + 4)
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
    let lines: Vec<Text> = all.iter().flat_map(hang).collect();
    let area = popup(canvas.area(), width, lines.len() + 2);
    let room = canvas.frame(area, &Text::new(&pager.title, Role::Title), true).height.into();
    pager.first = canvas.page(area, &lines, pager.first.min(lines.len()) as i64) as usize;
    room
}
