//! Drawing text and frames. Everything that reaches the screen passes `Canvas::put`.

use crate::screen::Appearance;
use crate::text::{Role, Text, str_width};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::symbols::border;
use ratatui::text::Span;
use ratatui::widgets::{Block, Clear, Widget};

pub(crate) struct Picture {
    pub buffer: Buffer,
    pub cursor: Option<(u16, u16)>,
}

pub(crate) struct Canvas<'a> {
    pub picture: Picture,
    appearance: &'a Appearance,
}

const fn ascii_border(corner: &'static str, level: &'static str) -> border::Set<'static> {
    border::Set {
        top_left: corner,
        top_right: corner,
        bottom_left: corner,
        bottom_right: corner,
        vertical_left: "|",
        vertical_right: "|",
        horizontal_top: level,
        horizontal_bottom: level,
    }
}

impl<'a> Canvas<'a> {
    pub fn new(appearance: &'a Appearance, (width, height): (u16, u16)) -> Canvas<'a> {
        let picture =
            Picture { buffer: Buffer::empty(Rect::new(0, 0, width, height)), cursor: None };
        let mut canvas = Canvas { picture, appearance };
        canvas.clear(canvas.area());
        canvas
    }

    pub fn area(&self) -> Rect {
        self.picture.buffer.area
    }

    /// Text as it will be shown, to be measured.
    pub fn spell(&self, text: &Text) -> Text {
        if self.appearance.ascii { text.ascii() } else { text.clone() }
    }

    pub fn wrap(&self, text: &Text, width: u16) -> Vec<Text> {
        self.spell(text).wrap(width.into())
    }

    pub fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.area());
        Clear.render(area, &mut self.picture.buffer);
        self.picture.buffer.set_style(area, self.appearance.theme.background);
    }

    /// Writes a row of `area`, as much of it as fits.
    pub fn put(&mut self, area: Rect, row: usize, text: &Text) {
        let area = area.intersection(self.area());
        if row >= area.height.into() {
            return;
        }
        let text = self
            .spell(text)
            .clip(area.width.into(), if self.appearance.ascii { "..." } else { "…" });
        let (mut x, y) = (area.x, area.y + row as u16);
        let (line, mut index) = (Span::raw(text.to_string()), 0);
        for grapheme in line.styled_graphemes(Style::new()) {
            // A mark stays with its letter, whatever its role.
            let style = self.appearance.theme.style(text.cells()[index].1);
            index += grapheme.symbol.chars().count();
            // Its columns are counted as `Text` counts them, which ratatui does not always do.
            for column in 0..str_width(grapheme.symbol) {
                let symbol = if column == 0 { grapheme.symbol } else { " " };
                self.picture.buffer[(x, y)].set_symbol(symbol).set_style(style);
                x += 1;
            }
        }
    }

    /// Gives what is drawn in `area` another role.
    pub fn mark(&mut self, area: Rect, role: Role) {
        let theme = &self.appearance.theme;
        let style = Style::reset().patch(theme.background).patch(theme.style(role));
        self.picture.buffer.set_style(area, style);
    }

    pub fn put_right(&mut self, area: Rect, row: usize, text: &Text) {
        let width = self.spell(text).width().min(area.width.into()) as u16;
        self.put(Rect { x: area.right() - width, width, ..area }, row, text);
    }

    pub fn lines(&mut self, area: Rect, lines: &[Text]) {
        lines
            .iter()
            .take(area.height.into())
            .enumerate()
            .for_each(|(row, line)| self.put(area, row, line));
    }

    /// Clears `area` and frames it. Returns the room for text, which leaves a gutter on each side.
    pub fn frame(&mut self, area: Rect, title: &Text, active: bool) -> Rect {
        self.clear(area);
        let set = match (self.appearance.ascii, active) {
            (true, true) => ascii_border("#", "="),
            (true, false) => ascii_border("+", "-"),
            (false, true) => border::THICK,
            (false, false) => border::ROUNDED,
        };
        let style =
            self.appearance.theme.style(if active { Role::ActiveBorder } else { Role::Border });
        Block::bordered()
            .border_set(set)
            .border_style(style)
            .render(area, &mut self.picture.buffer);
        self.label(area.inner(Margin::new(1, 0)), title, false);
        area.inner(Margin::new(2, 1))
    }

    /// Writes on the bottom edge of a frame, at the right.
    pub fn footer(&mut self, frame: Rect, text: &Text) {
        let edge = frame.inner(Margin::new(2, 0));
        self.label(
            Rect { y: edge.bottom().saturating_sub(1), height: edge.height.min(1), ..edge },
            text,
            true,
        );
    }

    fn label(&mut self, edge: Rect, text: &Text, right: bool) {
        if !text.is_empty() {
            let text = self.spell(&Text::plain(" ").then(text.clone()).and(" ", Role::Plain));
            let width = text.width().min(edge.width.into()) as u16;
            let area = Rect {
                x: if right { edge.right() - width } else { edge.x },
                width,
                height: edge.height.min(1),
                ..edge
            };
            self.clear(area);
            self.put(area, 0, &text);
        }
    }

    /// Shows `lines` from about `first` on, and says on the frame what is left out. Returns the
    /// first line shown.
    pub fn page(&mut self, frame: Rect, lines: &[Text], first: i64) -> i64 {
        let inner = frame.inner(Margin::new(2, 1));
        let last_first = lines.len().saturating_sub(inner.height.into());
        let first = first.clamp(0, last_first as i64) as usize;
        self.lines(inner, &lines[first..]);
        self.footer(frame, &beyond(first as u64, (last_first - first) as u64));
        first as i64
    }
}

/// How many lines or entries lie above and below what is shown.
pub(crate) fn beyond(above: u64, below: u64) -> Text {
    let sides = [("↑", above), ("↓", below)].into_iter().filter(|side| side.1 > 0);
    let sides: Vec<String> =
        sides.map(|(arrow, count)| format!("{arrow} {}", crate::text::grouped(count))).collect();
    Text::new(sides.join("  "), Role::Faint)
}

/// The first of `rows` rows that show the selected one of `len`, near their middle.
pub(crate) fn window(selected: usize, len: usize, rows: u16) -> usize {
    selected.saturating_sub(usize::from(rows) / 2).min(len.saturating_sub(rows.into()))
}
