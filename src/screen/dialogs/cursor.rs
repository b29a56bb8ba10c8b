//! A cursor on the subterms of the input.

use crate::debugger::{Debugger, Trigger};
use crate::screen::Canvas;
use crate::syntax::{NodeId, Span};
use crate::text::{Role, Text};
use ratatui::layout::Rect;

pub(crate) fn place(node: NodeId, debugger: &Debugger) -> Span {
    let input = debugger.input();
    (node.index() < input.term().size()).then(|| input.span_of(node)).flatten().unwrap_or_default()
}

pub(crate) fn breakpoint_at(span: Span, debugger: &Debugger) -> Option<u32> {
    let mut all = debugger.breakpoints().iter();
    all.find(|breakpoint| breakpoint.on == Trigger::At(span)).map(|breakpoint| breakpoint.id)
}

pub(super) fn draw(canvas: &mut Canvas<'_>, node: NodeId, debugger: &Debugger) {
    let (row, span) =
        (Rect { y: canvas.area().height - 2, height: 1, ..canvas.area() }, place(node, debugger));
    let set = breakpoint_at(span, debugger).map(|id| format!("  ● breakpoint {id}"));
    let line = Text::plain(format!(" The subterm at {}", debugger.input().locate(span)));
    canvas.clear(row);
    canvas.put(row, 0, &line.and(set.unwrap_or_default(), Role::Breakpoint));
}
