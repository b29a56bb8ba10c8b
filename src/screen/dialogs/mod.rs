//! Drawing what stands over the panes: menus, the inspector, a question, a place to type.

mod choices;
mod cursor;
mod fields;
mod inspector;
mod menu;
mod pager;
mod quiz;

pub(crate) use choices::{Item, set_kinds};
pub(crate) use cursor::{breakpoint_at, place};
pub(crate) use fields::{Field, Remark};
pub(crate) use quiz::Part;

use super::{Bars, Canvas, Viewport};
use crate::debugger::{Debugger, Dialog};
use crate::syntax::NodeId;
use ratatui::layout::Rect;

/// The rows that a dialog wants below the panes, on a screen this high.
pub(super) fn rows(dialog: &Dialog, height: u16) -> u16 {
    match dialog {
        Dialog::Inspector(_) => (height * 2 / 5).max(5),
        Dialog::Quiz(own) => quiz::rows(own, height),
        _ => 0,
    }
}

/// The subterm of the input that Code is to show.
pub(super) fn light(dialog: &Dialog, debugger: &mut Debugger) -> Option<NodeId> {
    let node = match dialog {
        Dialog::Cursor(node) => NodeId(*node),
        Dialog::Inspector(own) => own.unfold(debugger)?.rows.get(own.selected)?.place?,
        _ => return None,
    };
    (node.index() < debugger.input().term().size()).then_some(node)
}

/// `band` is the rows that they have reserved.
pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    band: Rect,
    debugger: &mut Debugger,
    viewport: &mut Viewport,
    bars: &Bars<'_>,
) {
    for dialog in &mut viewport.view.dialogs {
        match dialog {
            Dialog::Menu(own) => menu::draw(canvas, own, debugger),
            Dialog::Inspector(own) => inspector::draw(canvas, band, own, debugger),
            Dialog::Pager(own) => viewport.page_lines = pager::draw(canvas, own, debugger, bars),
            Dialog::Quiz(own) => quiz::draw(canvas, band, own, debugger, &bars.part),
            Dialog::Cursor(node) if !bars.has_notice => {
                cursor::draw(canvas, NodeId(*node), debugger)
            }
            // What `print` has said stands in its row.
            Dialog::Cursor(_) => {}
        }
    }
    if let Some(field) = &bars.field {
        field.draw(canvas, band);
    }
}

/// A box in the middle of the screen, clear of the header and the hints.
fn popup(screen: Rect, width: usize, height: usize) -> Rect {
    let (width, height) = (
        width.min(screen.width.into()) as u16,
        height.min(screen.height.saturating_sub(2).into()) as u16,
    );
    Rect::new((screen.width - width) / 2, (screen.height - height) / 2, width, height)
}
