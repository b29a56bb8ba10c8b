//! The screen as an asciicast. It is version 2, since the packaged players refuse version 3.

use crate::debugger::Debugger;
use crate::screen::{Appearance, HeadlessScreen};
use crate::text::{Text, json_line};
use serde_json::json;
use std::io::{self, Write};

pub(crate) struct Cast<'a> {
    out: &'a mut dyn Write,
    screen: HeadlessScreen,
}

/// Seconds for which a step, and the last frame, stay.
const FRAME_SECONDS: f64 = 1.0;

impl<'a> Cast<'a> {
    pub const SIZE: (u16, u16) = (80, 24);

    pub fn begin(
        out: &'a mut dyn Write,
        appearance: &Appearance,
        (width, height): (u16, u16),
    ) -> io::Result<Cast<'a>> {
        let header = json!({"version": 2, "width": width, "height": height, "env": {"TERM": "xterm-256color"}});
        writeln!(out, "{}", json_line(&header))?;
        let appearance =
            Appearance { ascii: super::Format::Cast.is_ascii(appearance), ..appearance.clone() };
        Ok(Cast { out, screen: HeadlessScreen::new(appearance, width, height) })
    }

    pub fn frame(&mut self, t: f64, debugger: &mut Debugger) -> io::Result<()> {
        let output = self.screen.frame(debugger)?;
        self.event(t, "o", &output)
    }

    pub fn marker(&mut self, t: f64, note: &str) -> io::Result<()> {
        self.event(t, "m", &Text::plain(note).to_string())
    }

    /// Keeps the frame of time `t` up for a moment, and gives the cursor back.
    pub fn hold(&mut self, t: f64) -> io::Result<()> {
        let output = self.screen.restore_cursor();
        self.event(t + FRAME_SECONDS, "o", &output)
    }

    /// Records the debugger stepping from where it is to step `to`. Returns how many states.
    pub fn steps(&mut self, debugger: &mut Debugger, to: u64) -> io::Result<u64> {
        let mut frames = 0;
        loop {
            let here = debugger.position();
            self.frame(frames as f64 * FRAME_SECONDS, debugger)?;
            if here.step < to && debugger.execute("step").is_ok() {
                debugger.finish_work();
            }
            if debugger.position() == here {
                return self.hold(frames as f64 * FRAME_SECONDS).map(|()| frames + 1);
            }
            frames += 1;
        }
    }

    fn event(&mut self, t: f64, code: &str, data: &str) -> io::Result<()> {
        writeln!(self.out, "{}", json_line(&json!([t, code, data])))
    }
}
