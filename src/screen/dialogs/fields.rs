//! The places to type in. What is half typed is its user's own, and is not recorded.

use crate::screen::{Canvas, cut_bottom, window};
use crate::text::{Role, Text};
use ratatui::layout::Rect;

pub(crate) enum Field<'a> {
    /// The cursor stands before this character.
    Prompt {
        line: &'a str,
        cursor: usize,
    },
    Editor {
        lines: &'a [String],
        cursor: (usize, usize),
        remark: &'a Remark,
    },
}

/// What is said under the editor's text, and the line and column, from 0, that it points at.
#[derive(Default)]
pub(crate) struct Remark {
    pub text: Text,
    pub place: Option<(usize, usize)>,
}

impl Field<'_> {
    /// The rows that it wants below the panes, on a screen this high.
    pub(in crate::screen) fn rows(&self, height: u16) -> u16 {
        match self {
            Field::Prompt { .. } => 0,
            Field::Editor { lines, .. } => {
                (lines.len().min(1000) as u16 + 6).min(height / 2).max(6)
            }
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas<'_>, band: Rect) {
        match *self {
            Field::Prompt { line, cursor } => {
                let row = Rect { y: canvas.area().height - 2, height: 1, ..canvas.area() };
                canvas.clear(row);
                canvas.put(row, 0, &Text::new(" :", Role::Key));
                show_line(canvas, Rect { x: 2, width: row.width - 2, ..row }, line, cursor);
            }
            Field::Editor { lines, cursor, remark } => editor(canvas, band, lines, cursor, remark),
        }
    }
}

fn editor(
    canvas: &mut Canvas<'_>,
    band: Rect,
    lines: &[String],
    cursor: (usize, usize),
    remark: &Remark,
) {
    let mut inner = canvas.frame(band, &Text::new("Edit", Role::Title), true);
    let said = canvas.wrap(&remark.text, inner.width);
    let rows = (said.len().min(3) as u16).min(inner.height.saturating_sub(1));
    canvas.lines(cut_bottom(&mut inner, rows), &said);
    let first = window(cursor.0, lines.len() + 1, inner.height)
        .max((cursor.0 + 1).saturating_sub(inner.height.into()));
    let mut row = Rect { height: 1, ..inner };
    for (number, line) in lines.iter().enumerate().skip(first) {
        // The pointer's row must not push the cursor out of sight.
        let has_room = number >= cursor.0 || cursor.0 - first + 1 < inner.height.into();
        let mut skipped = 0;
        match number == cursor.0 {
            _ if row.y >= inner.bottom() => break,
            true => skipped = show_line(canvas, row, line, cursor.1),
            false => canvas.put(row, 0, &Text::plain(start_of(line, usize::from(row.width) + 1))),
        }
        row.y += 1;
        if let Some((_, column)) =
            remark.place.filter(|at| at.0 == number && has_room && row.y < inner.bottom())
        {
            let x = canvas.spell(&Text::plain(start_of(line, column))).width().checked_sub(skipped);
            canvas.put(
                row,
                0,
                &x.map_or(Text::new("<", Role::Error), |x| {
                    Text::default().pad(x).and("^", Role::Error)
                }),
            );
            row.y += 1;
        }
    }
}

/// Shows a line so that the cursor, before character `cursor`, is in sight. Returns how many
/// columns are cut off on the left.
fn show_line(canvas: &mut Canvas<'_>, row: Rect, line: &str, cursor: usize) -> usize {
    let x = canvas.spell(&Text::plain(start_of(line, cursor))).width();
    let skipped = (x + usize::from(row.width) / 8 + 1).saturating_sub(row.width.into());
    canvas.put(
        row,
        0,
        &canvas
            .spell(&Text::plain(start_of(line, cursor + usize::from(row.width) + 1)))
            .skip(skipped),
    );
    canvas.picture.cursor = Some((row.x + x.saturating_sub(skipped) as u16, row.y));
    skipped
}

fn start_of(line: &str, chars: usize) -> &str {
    &line[..line.char_indices().nth(chars).map_or(line.len(), |found| found.0)]
}
