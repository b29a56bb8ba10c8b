//! The screen while a term loads: it says so, and still answers Esc, Ctrl-C and signals.

use super::events::{Events, Input};
use super::keys::Key;
use super::tty::Terminal;
use crate::debugger::Waiter;
use crossterm::event::KeyCode;
use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

/// A quick load shows nothing, and leaves an Esc that was typed ahead to whatever follows it.
const QUIET: Duration = Duration::from_millis(150);
/// In ASCII, since `symbols` may be switched off at any time.
const WORDS: &str = "Loading... Esc cancels.";

pub(super) fn waiter(terminal: Rc<RefCell<Terminal>>, events: Rc<RefCell<Events>>) -> Waiter {
    Rc::new(move |waited: Duration| {
        let (terminal, events) = (&mut *terminal.borrow_mut(), &mut *events.borrow_mut());
        goes_on(terminal, events, waited).unwrap_or(false)
    })
}

fn goes_on(terminal: &mut Terminal, events: &mut Events, waited: Duration) -> io::Result<bool> {
    terminal.obey_job_control(&events.signals)?;
    let is_ending = events.signals.ending().is_some();
    if is_ending || waited < QUIET {
        return Ok(!is_ending);
    }
    terminal.overwrite_last_line(WORDS)?;
    let cancels = [KeyCode::Esc.into(), Key::ctrl('c')].map(Input::Key);
    Ok(!events.take_any(&cancels) && !events.has_hung_up())
}
