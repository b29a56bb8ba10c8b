//! Fitting text into a width.

use super::{Role, Text, char_width};

impl Text {
    /// Lines of at most `width` columns, broken at a space or between brackets where one is near.
    pub fn wrap(&self, width: usize) -> Vec<Text> {
        let mut lines = Vec::new();
        let mut rest = &self.cells[..];
        loop {
            let fits = fitting(rest, width).max(1);
            if fits >= rest.len() {
                lines.push(unmarked(rest));
                return lines;
            }
            let breaks = |&i: &usize| rest[i].0 == ' ' || rest[i].0 == '[' || rest[i - 1].0 == ']';
            let end = (fits / 2 + 1..=fits).rev().find(breaks).unwrap_or(fits);
            lines.push(unmarked(&rest[..end]));
            rest = &rest[end + usize::from(rest[end].0 == ' ')..];
        }
    }

    /// Without its first `width` columns.
    pub fn skip(self, width: usize) -> Text {
        unmarked(&self.cells[fitting(&self.cells, width)..])
    }

    /// At most `width` columns, ending in `more` if something was cut.
    pub fn clip(mut self, width: usize, more: &str) -> Text {
        if fitting(&self.cells, width) == self.cells.len() {
            return self;
        }
        let more = if more.chars().count() < width { more } else { "" };
        self.truncate(fitting(&self.cells, width - more.chars().count()));
        self.and(more, Role::Faint)
    }
}

/// A line that is cut out of a text has no parts.
fn unmarked(cells: &[(char, Role)]) -> Text {
    Text { cells: cells.to_vec(), ..Text::default() }
}

/// How many of the characters fit in `width` columns.
fn fitting(cells: &[(char, Role)], width: usize) -> usize {
    let mut used = 0;
    let fits = |cell: &&(char, Role)| {
        used += char_width(cell.0);
        used <= width
    };
    cells.iter().take_while(fits).count()
}
