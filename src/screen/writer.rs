//! From pictures to the bytes that change one into the next, for a terminal or for a cast.

use super::Appearance;
use super::{Bars, Canvas, Picture, View};
use crate::debugger::Debugger;
use crate::text::Text;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use std::io::{self, Write};

#[derive(Default)]
pub(crate) struct ScreenWriter {
    last: Option<Picture>,
}

/// Draws the screen of a debugger that has no user.
pub(crate) struct HeadlessScreen {
    appearance: Appearance,
    size: (u16, u16),
    view: View,
    writer: ScreenWriter,
}

impl ScreenWriter {
    /// No bytes at all, if nothing has changed.
    pub fn changes(&mut self, picture: Picture) -> io::Result<Vec<u8>> {
        // NO_COLOR has chosen the theme already. Left to crossterm, it would wipe bold too.
        crossterm::style::force_color_output(true);
        let mut bytes = Vec::new();
        let last =
            self.last.take().filter(|last| last.buffer.area == picture.buffer.area).unwrap_or_else(
                || {
                    bytes.extend(b"\x1b[0m\x1b[2J\x1b[?25l");
                    Picture { buffer: Buffer::empty(picture.buffer.area), cursor: None }
                },
            );
        let changes = last.buffer.diff(&picture.buffer);
        let is_changed = !changes.is_empty();
        if is_changed {
            CrosstermBackend::new(&mut bytes).draw(changes.into_iter())?;
        }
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

impl HeadlessScreen {
    pub fn new(appearance: Appearance, width: u16, height: u16) -> HeadlessScreen {
        HeadlessScreen {
            appearance,
            size: (width, height),
            view: View::default(),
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
        super::draw(&mut canvas, debugger, &mut self.view, &bars);
        Ok(String::from_utf8_lossy(&self.writer.changes(canvas.picture)?).into_owned())
    }

    /// Puts the cursor back, on the last line.
    pub fn restore_cursor(&self) -> String {
        format!("\x1b[0m\x1b[{};1H\x1b[?25h", self.size.1)
    }
}
