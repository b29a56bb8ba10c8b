//! From pictures to the bytes that change one into the next, for a terminal or for a cast.

use super::Appearance;
use super::sgr::Rendition;
use super::{Bars, Canvas, Picture, Viewport};
use crate::debugger::Debugger;
use crate::text::{Text, has_agreed_width, str_width};
use ratatui::buffer::{Buffer, Cell};
use std::io::{self, Write};

#[derive(Default)]
pub(crate) struct ScreenWriter {
    last: Option<Picture>,
}

/// Draws the screen of a debugger that has no user.
pub(crate) struct HeadlessScreen {
    appearance: Appearance,
    size: (u16, u16),
    viewport: Viewport,
    writer: ScreenWriter,
}

impl ScreenWriter {
    /// No bytes at all, if nothing has changed.
    pub fn changes(&mut self, picture: Picture) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let last =
            self.last.take().filter(|last| last.buffer.area == picture.buffer.area).unwrap_or_else(
                || {
                    bytes.extend(b"\x1b[0m\x1b[2J\x1b[?25l");
                    Picture { buffer: Buffer::empty(picture.buffer.area), cursor: None }
                },
            );
        let width = usize::from(picture.buffer.area.width.max(1));
        let rows = last.buffer.content.chunks(width).zip(picture.buffer.content.chunks(width));
        let mut output = Output { bytes, cursor: None, rendition: Rendition::default() };
        let mut is_changed = false;
        for (y, (old, new)) in rows.enumerate().filter(|(_, (old, new))| old != new) {
            output.row(y, old, new)?;
            is_changed = true;
        }
        output.select(Rendition::default());
        let mut bytes = output.bytes;
        match picture.cursor {
            Some((x, y)) if is_changed || picture.cursor != last.cursor => {
                write!(bytes, "\x1b[{};{}H\x1b[?25h", y + 1, x + 1)?
            }
            None if last.cursor.is_some() => bytes.extend(b"\x1b[?25l"),
            _ => {}
        }
        self.last = Some(picture);
        Ok(bytes)
    }
}

/// A frame's bytes so far, and the state that they leave the terminal in.
struct Output {
    bytes: Vec<u8>,
    cursor: Option<(usize, usize)>,
    rendition: Rendition,
}

impl Output {
    fn row(&mut self, y: usize, old: &[Cell], new: &[Cell]) -> io::Result<()> {
        if old.iter().chain(new).all(|cell| has_agreed_width(cell.symbol())) {
            let mut changed = new.iter().enumerate().filter(|&(x, cell)| *cell != old[x]);
            return changed.try_for_each(|(x, cell)| self.write((x, y), cell, cell.symbol()));
        }
        // Which columns the terminal has filled is not known, so all are written again. With
        // wrapping off, a symbol that is wider there cannot spill into the next row.
        self.bytes.extend(b"\x1b[?7l");
        let mut covered = 0;
        for (x, cell) in new.iter().enumerate() {
            if x < covered && cell.symbol() == " " {
                continue;
            }
            if !has_agreed_width(cell.symbol()) {
                covered = new.len().min(x + str_width(cell.symbol()).max(1));
                (x..covered).try_for_each(|x| self.write((x, y), cell, " "))?;
            }
            self.write((x, y), cell, cell.symbol())?;
        }
        self.bytes.extend(b"\x1b[?7h");
        Ok(())
    }

    fn write(&mut self, (x, y): (usize, usize), style: &Cell, symbol: &str) -> io::Result<()> {
        if self.cursor != Some((x, y)) {
            write!(self.bytes, "\x1b[{};{}H", y + 1, x + 1)?;
        }
        self.select(Rendition::of(style));
        self.bytes.extend(symbol.as_bytes());
        self.cursor = has_agreed_width(symbol).then_some((x + 1, y));
        Ok(())
    }

    fn select(&mut self, rendition: Rendition) {
        if std::mem::replace(&mut self.rendition, rendition) != rendition {
            self.bytes.extend(rendition.sequence().as_bytes());
        }
    }
}

impl HeadlessScreen {
    pub fn new(appearance: Appearance, width: u16, height: u16) -> HeadlessScreen {
        HeadlessScreen {
            appearance,
            size: (width, height),
            viewport: Viewport::default(),
            writer: ScreenWriter::default(),
        }
    }

    pub fn frame(&mut self, debugger: &mut Debugger) -> io::Result<String> {
        // A cast cannot wait for the timeline to fill in, so it gives that a fixed effort.
        (0..2000).for_each(|_| {
            if debugger.can_look_ahead() {
                debugger.look_ahead()
            }
        });
        let mut canvas = Canvas::new(&self.appearance, self.size);
        let bars = Bars { status: Text::plain(debugger.message()), ..Bars::default() };
        self.viewport.show(debugger.look().view.clone(), &debugger.moment());
        super::draw(&mut canvas, debugger, &mut self.viewport, &bars);
        Ok(String::from_utf8_lossy(&self.writer.changes(canvas.picture)?).into_owned())
    }

    /// Puts the cursor back, on the last line.
    pub fn restore_cursor(&self) -> String {
        format!("\x1b[0m\x1b[{};1H\x1b[?25h", self.size.1)
    }
}
