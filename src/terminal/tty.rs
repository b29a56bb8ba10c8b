//! Taking the terminal over, and giving it back on every way out.

use super::settings::is_plain_terminal;
use super::signals::{Signals, is_foreground};
use crate::screen::Picture;
use crate::screen::ScreenWriter;
use crossterm::terminal;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) struct Terminal {
    writer: ScreenWriter,
    mouse: bool,
    /// Whether the last line shows something that `writer` does not know of.
    is_overwritten: bool,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the debugger needs a terminal, and {0}. Over SSH, use `ssh -t`; without a screen, use `lamstep run`, `trace`, `script` or `export`"
)]
pub(crate) struct NoTerminal(&'static str);

/// The alternate screen and bracketed paste.
const ENTER: &str = "\x1b[?1049h\x1b[?2004h";
/// It clears first, for a terminal that has no alternate screen.
const LEAVE: &str = "\x1b[0m\x1b[2J\x1b[H\x1b[?2004l\x1b[?1049l\x1b[?25h";

/// Whether there is anything to give back. The panic hook asks too.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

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
        let terminal = Terminal {
            writer: ScreenWriter::default(),
            mouse: mouse && !is_plain_terminal(),
            is_overwritten: false,
        };
        terminal.take_over().map_err(|_| NoTerminal("it cannot read the keyboard"))?;
        Ok(terminal)
    }

    /// A terminal that knows no size of its own gets the usual one.
    pub fn size() -> (u16, u16) {
        // On Windows `window_size` always fails. On Unix `size` may start `tput`.
        let size = match cfg!(windows) {
            true => terminal::size(),
            false => terminal::window_size().map(|size| (size.columns, size.rows)),
        };
        let known = size.ok().filter(|&(columns, rows)| columns > 0 && rows > 0);
        known.map_or((80, 24), |(columns, rows)| (columns.min(1000), rows.min(500)))
    }

    pub fn show(&mut self, picture: Picture) -> io::Result<()> {
        if self.is_overwritten {
            self.forget();
        }
        send(&self.writer.changes(picture)?)
    }

    /// Shows `words` until the next frame, when no frame can be drawn.
    pub fn overwrite_last_line(&mut self, words: &str) -> io::Result<()> {
        if std::mem::replace(&mut self.is_overwritten, true) {
            return Ok(());
        }
        let (columns, rows) = Terminal::size();
        let words: String = words.chars().take(usize::from(columns) - 1).collect();
        send(format!("\x1b[{rows};1H\x1b[0m\x1b[2K{words}").as_bytes())
    }

    /// Stops if a signal has asked for it, and takes the terminal again after any stop.
    pub fn obey_job_control(&mut self, signals: &Signals) -> io::Result<()> {
        if signals.is_stop_asked() {
            self.suspend(signals)
        } else if signals.take_continued() {
            self.resume(signals)
        } else {
            Ok(())
        }
    }

    /// The next frame is drawn whole.
    pub fn forget(&mut self) {
        (self.writer, self.is_overwritten) = (ScreenWriter::default(), false);
    }

    /// Gives the terminal back, and stops until the job is continued.
    pub fn suspend(&mut self, signals: &Signals) -> io::Result<()> {
        leave();
        signals.stop_job()?;
        self.resume(signals)
    }

    /// Takes the terminal again after any stop, unless the job was continued only to end.
    pub fn resume(&mut self, signals: &Signals) -> io::Result<()> {
        signals.wait_for_foreground()?;
        signals.take_continued();
        self.forget();
        if signals.ending().is_some() { Ok(()) } else { self.take_over() }
    }

    fn take_over(&self) -> io::Result<()> {
        enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::SeqCst);
        send(ENTER.as_bytes())?;
        if self.mouse { capture_mouse(true) } else { Ok(()) }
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
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        capture_mouse(false).ok();
        send(LEAVE.as_bytes()).ok();
        // Otherwise the shell has the terminal, with modes of its own.
        if is_foreground() {
            terminal::disable_raw_mode().ok();
        }
    }
}

/// crossterm sets the modes only once, and a shell resets them after a SIGSTOP.
#[cfg(unix)]
fn enable_raw_mode() -> io::Result<()> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    if !terminal::is_raw_mode_enabled()? {
        return terminal::enable_raw_mode();
    }
    let mut modes = tcgetattr(io::stdout())?;
    modes.make_raw();
    Ok(tcsetattr(io::stdout(), OptionalActions::Now, &modes)?)
}

#[cfg(windows)]
fn enable_raw_mode() -> io::Result<()> {
    // Asking also turns the console's escape sequences on.
    crossterm::ansi_support::supports_ansi();
    terminal::enable_raw_mode()
}

/// Presses and drags only: crossterm's own mode also reports every movement, over any link.
#[cfg(unix)]
fn capture_mouse(on: bool) -> io::Result<()> {
    send(if on {
        b"\x1b[?1000h\x1b[?1002h\x1b[?1006h"
    } else {
        b"\x1b[?1006l\x1b[?1002l\x1b[?1000l"
    })
}

/// The console reports the mouse by a mode of its input, which no sequence sets.
#[cfg(windows)]
fn capture_mouse(on: bool) -> io::Result<()> {
    use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
    match on {
        true => crossterm::execute!(io::stdout(), EnableMouseCapture),
        false => crossterm::execute!(io::stdout(), DisableMouseCapture),
    }
}

fn send(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush())
}
