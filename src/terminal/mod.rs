//! The user at a terminal: keys, dialogs, playback, and the terminal itself.

mod alarms;
mod app;
mod bars;
mod class;
mod controls;
mod dialogs;
mod editor;
mod events;
mod keys;
mod lessons;
mod loading;
mod playback;
mod polls;
mod prompt;
mod requests;
mod settings;
mod signals;
#[cfg(test)]
mod tests;
mod tty;
mod typing;
mod watch;

pub(crate) use settings::Settings;
pub(crate) use signals::CloseCause;
pub(crate) use tty::require_terminal;

use crate::recording::lesson::Lesson;
use crate::recording::{Event, Tail};
use crate::session::Session;
use app::{App, TerminalRequest};
use events::{Events, Input};
use std::cell::RefCell;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::time::{Duration, Instant};
use tty::Terminal;

/// What the screen opens on.
pub(crate) enum Start {
    Plain,
    /// A class, as its recording and its register left it.
    #[cfg_attr(not(all(unix, feature = "server")), allow(dead_code))]
    Resumed,
    Gallery,
    Terms,
    Quiz,
    Replay {
        events: Vec<Event>,
        torn: bool,
        paused: bool,
    },
    Follow(Tail),
    Lesson(Lesson),
}

/// Between frames while a run is under way. More would only flood a slow link.
const BUSY_FRAME: Duration = Duration::from_millis(80);

/// Shows the session until the user quits, a signal ends it or the terminal goes away. Once the
/// screen has opened, the session comes back even after an error, since it may hold unsaved text.
pub(crate) fn run(
    session: Session,
    settings: &Settings,
    start: Start,
) -> anyhow::Result<(Session, io::Result<CloseCause>)> {
    require_terminal()?;
    let mut app = App::new(session, settings, start)?;
    let terminal = Rc::new(RefCell::new(Terminal::enter(settings.mouse)?));
    let events = Rc::new(RefCell::new(Events::start()?));
    if let Some(class) = app.session.class() {
        class.roster().wake = Some(events.borrow().class_waker());
    }
    let waiter = loading::waiter(terminal.clone(), events.clone());
    app.session.debugger.set_waiter(Some(waiter));
    let served = catch_unwind(AssertUnwindSafe(|| serve(&mut app, &terminal, &events)));
    let served = served.unwrap_or(Ok(CloseCause::Panic));
    app.session.debugger.set_waiter(None);
    app.cancel_typing();
    match served {
        Ok(CloseCause::Panic) => {
            app.session.abandon_recording();
            app.session.abandon_class();
        }
        _ => app.session.interrupt(),
    }
    drop(terminal);
    // After a hang-up there is nobody to tell.
    let ending = served.or_else(|error| {
        if require_terminal().is_ok() { Err(error) } else { Ok(CloseCause::HangUp) }
    });
    Ok((app.session, ending))
}

/// Any call of `app` may load a term and so use the other two, which are never borrowed across one.
fn serve(
    app: &mut App,
    terminal: &RefCell<Terminal>,
    events: &RefCell<Events>,
) -> io::Result<CloseCause> {
    let mut drawn: Option<Instant> = None;
    loop {
        terminal.borrow_mut().obey_job_control(&events.borrow().signals)?;
        let ending = events.borrow().signals.ending();
        if let Some(ending) = ending {
            app.handle(Input::HangUp);
            return Ok(ending);
        }
        app.tick(Instant::now());
        if !app.is_busy() || drawn.is_none_or(|drawn| drawn.elapsed() > BUSY_FRAME) {
            let picture = app.draw(Terminal::size());
            terminal.borrow_mut().show(picture)?;
            drawn = Some(Instant::now());
        }
        if events.borrow_mut().watch(&app.watched()) {
            app.handle(Input::FileChanged);
            continue;
        }
        let mut next = events.borrow_mut().next(app.wake_at());
        let first = Instant::now();
        while let Some(input) = next {
            drawn = drawn.filter(|_| matches!(input, Input::FileChanged | Input::ClassChanged));
            let ending = if input == Input::HangUp { CloseCause::HangUp } else { CloseCause::Quit };
            app.handle(input);
            match app.terminal_request.take() {
                Some(TerminalRequest::Quit) => {
                    return Ok(events.borrow().signals.ending().unwrap_or(ending));
                }
                Some(TerminalRequest::Suspend) => {
                    terminal.borrow_mut().suspend(&events.borrow().signals)?;
                    break;
                }
                Some(TerminalRequest::Redraw) => terminal.borrow_mut().forget(),
                None => {}
            }
            // Keys that have piled up share one frame.
            next = if first.elapsed() < BUSY_FRAME {
                events.borrow_mut().next(Some(first))
            } else {
                None
            };
        }
    }
}
