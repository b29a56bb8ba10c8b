//! The dotted line in a tree from a variable to its binder.

use crate::text::{Role, Text, char_width};
use std::ops::Range;

/// How far from either end the wire may turn upwards.
const REACH: usize = 24;

/// Where a node's label is.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub row: usize,
    pub columns: Range<usize>,
}

/// The wire leaves the variable sideways, climbs the column in which it meets least, and turns to
/// the binder. It passes behind whatever is in its way.
pub(super) fn draw(rows: &mut [Text], variable: &Place, binder: &Place, ascii: bool) {
    let Some(rows) = rows.get_mut(binder.row..=variable.row).filter(|rows| rows.len() > 1) else {
        return;
    };
    let obstacles: Vec<Vec<usize>> = rows.iter().map(obstacles).collect();
    let (ends, last) = ([&binder.columns, &variable.columns], rows.len() - 1);
    let level = |label: &Range<usize>, x: usize| {
        if x < label.start { x + 1..label.start } else { label.end..x }
    };
    // The cells of the wire that climbs column `x`: their rows, columns and characters.
    let route = |x: usize| {
        let corner = |label: &Range<usize>, pair: [char; 2]| pair[usize::from(x >= label.end)];
        (level(ends[0], x).map(|column| (0, column, '┄')))
            .chain([(0, x, corner(ends[0], ['╭', '╮'])), (last, x, corner(ends[1], ['╰', '╯']))])
            .chain((1..last).map(move |row| (row, x, '┆')))
            .chain(level(ends[1], x).map(move |column| (last, column, '┄')))
    };
    let cost = |&x: &usize| -> usize {
        route(x).map(|(row, column, _)| 1 + obstacles[row].get(column).unwrap_or(&0)).sum()
    };
    let near = |label: &Range<usize>| label.start.saturating_sub(REACH)..label.end + REACH;
    let is_clear = |&x: &usize| ends.iter().all(|label| x + 1 < label.start || x > label.end);
    let Some(x) = ends.into_iter().flat_map(near).filter(is_clear).min_by_key(cost) else { return };
    let mut cells = vec![Vec::new(); rows.len()];
    for (row, column, c) in route(x) {
        let c = match c {
            _ if !ascii => c,
            '┄' => '.',
            '┆' => ':',
            '╭' | '╮' => '.',
            _ => '\'',
        };
        cells[row].push((column, c));
    }
    for (row, mut cells) in rows.iter_mut().zip(cells) {
        cells.sort_unstable();
        *row = overlay(std::mem::take(row), &cells);
    }
}

/// What it costs to pass behind each column of a row.
fn obstacles(row: &Text) -> Vec<usize> {
    let cost = |&(c, role): &(char, Role)| {
        let cost = match (c, role) {
            (' ', _) => 0,
            ('─' | '-', Role::Border) => 6,
            _ => 20,
        };
        std::iter::repeat_n(cost, char_width(c))
    };
    row.cells().iter().flat_map(cost).collect()
}

/// Puts `cells`, in the order of their columns, where the row is blank.
fn overlay(row: Text, cells: &[(usize, char)]) -> Text {
    let (mut out, mut column) = (Text::default(), 0);
    for &(c, role) in row.pad(cells.last().map_or(0, |last| last.0 + 1)).cells() {
        let (shown, role) = match cells.binary_search_by_key(&column, |cell| cell.0) {
            Ok(index) if c == ' ' => (cells[index].1, Role::Hole),
            _ => (c, role),
        };
        out.push(shown.encode_utf8(&mut [0; 4]), role);
        column += char_width(c);
    }
    out
}
