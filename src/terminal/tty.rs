//! Taking the terminal over, and giving it back on every way out.

use super::settings::is_plain_terminal;
use crate::screen::Picture;
use crate::screen::ScreenWriter;
use crossterm::terminal;
use std::io::{self, IsTerminal, Write};

pub(super) struct Terminal {
    writer: ScreenWriter,
    mouse: bool,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the debugger needs a terminal, and {0}. Over SSH, use `ssh -t`; without a screen, use `lamstep run`, `trace`, `script` or `export`"
)]
pub(crate) struct NoTerminal(&'static str);

/// The alternate screen and bracketed paste.
const ENTER: &str = "\x1b[?1049h\x1b[?2004h";
/// Presses and drags only: crossterm's own mode also reports every movement, over any link.
const MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";
/// It clears first, for a terminal that has no alternate screen.
const LEAVE: &str =
    "\x1b[0m\x1b[2J\x1b[H\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?2004l\x1b[?1049l\x1b[?25h";

pub(crate) fn require_terminal() -> Result<(), NoTerminal> {
    if !io::stdout().is_terminal() {
        return Err(NoTerminal("its output is not one"));
    }
    if std::env::var_os("TERM").is_some_and(|term| term == "dumb") {
        return Err(NoTerminal("TERM=dumb cannot move the cursor"));
    }
    Ok(())
}

impl Terminal {
    pub fn enter(mouse: bool) -> anyhow::Result<Terminal> {
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            leave();
            earlier(panic);
        }));
        let terminal =
            Terminal { writer: ScreenWriter::default(), mouse: mouse && !is_plain_terminal() };
        terminal.take_over().map_err(|_| NoTerminal("it cannot read the keyboard"))?;
        Ok(terminal)
    }

    /// A terminal that knows no size of its own gets the usual one.
    pub fn size() -> (u16, u16) {
        let known = terminal::window_size().ok().filter(|size| size.columns > 0 && size.rows > 0);
        known.map_or((80, 24), |size| (size.columns.min(1000), size.rows.min(500)))
    }

    pub fn show(&mut self, picture: Picture) -> io::Result<()> {
        send(&self.writer.changes(picture)?)
    }

    /// The next frame is drawn whole.
    pub fn forget(&mut self) {
        self.writer = ScreenWriter::default();
    }

    pub fn suspend(&mut self) -> io::Result<()> {
        leave();
        #[cfg(unix)]
        signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
        self.forget();
        self.take_over()
    }

    fn take_over(&self) -> io::Result<()> {
        terminal::enable_raw_mode()?;
        send(format!("{ENTER}{}", if self.mouse { MOUSE } else { "" }).as_bytes())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        leave();
    }
}

/// It cannot fail aloud, since the terminal may be gone, and it does nothing a second time, which
/// would wipe a panic's message.
fn leave() {
    if terminal::is_raw_mode_enabled().unwrap_or(false) {
        send(LEAVE.as_bytes()).ok();
        terminal::disable_raw_mode().ok();
    }
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush())
}
