//! The user at a terminal: keys, dialogs, playback, and the terminal itself.

mod app;
mod bars;
mod controls;
mod dialogs;
mod editor;
mod events;
mod keys;
mod playback;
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
pub(crate) use signals::Ending;
pub(crate) use tty::require_terminal;

use crate::recording::lesson::Lesson;
use crate::recording::{Event, Tail};
use crate::session::Session;
use app::{App, TerminalRequest};
use events::{Events, Input};
use std::io;
use std::time::{Duration, Instant};
use tty::Terminal;

/// What the screen opens on.
pub(crate) enum Start {
    Plain,
    Gallery,
    Terms,
    Quiz,
    Replay { events: Vec<Event>, torn: bool, paused: bool },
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
) -> anyhow::Result<(Session, io::Result<Ending>)> {
    require_terminal()?;
    let mut app = App::new(session, settings, start)?;
    let mut terminal = Terminal::enter(settings.mouse)?;
    let served = serve(&mut app, &mut terminal, &mut Events::start()?);
    app.cancel_typing();
    app.session.interrupt();
    drop(terminal);
    // After a hang-up there is nobody to tell.
    let ending = served
        .or_else(|error| if require_terminal().is_ok() { Err(error) } else { Ok(Ending::HangUp) });
    Ok((app.session, ending))
}

fn serve(app: &mut App, terminal: &mut Terminal, events: &mut Events) -> io::Result<Ending> {
    let mut drawn: Option<Instant> = None;
    loop {
        if events.signals.is_stop_asked() {
            terminal.suspend(&events.signals)?;
        } else if events.signals.take_continued() {
            terminal.resume(&events.signals)?;
        }
        if let Some(ending) = events.signals.ending() {
            app.handle(Input::HangUp);
            return Ok(ending);
        }
        app.tick(Instant::now());
        if !app.is_busy() || drawn.is_none_or(|drawn| drawn.elapsed() > BUSY_FRAME) {
            terminal.show(app.draw(Terminal::size()))?;
            drawn = Some(Instant::now());
        }
        if events.watch(app.watched()) {
            app.handle(Input::FileChanged);
            continue;
        }
        let mut next = events.next(app.wake_at());
        let first = Instant::now();
        while let Some(input) = next {
            drawn = drawn.filter(|_| matches!(input, Input::FileChanged));
            let ending = if input == Input::HangUp { Ending::HangUp } else { Ending::Quit };
            app.handle(input);
            match app.terminal_request.take() {
                Some(TerminalRequest::Quit) => {
                    return Ok(events.signals.ending().unwrap_or(ending));
                }
                Some(TerminalRequest::Suspend) => {
                    terminal.suspend(&events.signals)?;
                    break;
                }
                Some(TerminalRequest::Redraw) => terminal.forget(),
                None => {}
            }
            // Keys that have piled up share one frame.
            next = if first.elapsed() < BUSY_FRAME { events.next(Some(first)) } else { None };
        }
    }
}
