//! An entry unfolded as a tree, with the place of the selected part lit in Code.

use crate::debugger::{Debugger, Inspector};
use crate::screen::{Canvas, beyond, window};
use crate::text::{Role, Text};
use ratatui::layout::Rect;

pub(super) fn draw(canvas: &mut Canvas<'_>, band: Rect, own: &Inspector, debugger: &mut Debugger) {
    let Some(tree) = own.unfold(debugger) else { return };
    let selected = own.selected.min(tree.rows.len() - 1);
    let address = tree.address(&tree.rows[selected], &debugger.spec());
    let inner = canvas.frame(
        band,
        &Text::new("Inspect", Role::Title).and(format!(" · {address}"), Role::Plain),
        true,
    );
    let mut lines = tree.lines();
    lines[selected] = lines[selected].clone().cast(Role::Selected);
    let first = window(selected, lines.len(), inner.height);
    canvas.lines(inner, &lines[first..]);
    canvas.put(
        Rect { x: inner.x.saturating_sub(1), width: 1, ..inner },
        selected - first,
        &Text::new("▸", Role::Key),
    );
    canvas.footer(
        band,
        &beyond(first as u64, (lines.len() - first).saturating_sub(inner.height.into()) as u64),
    );
}
