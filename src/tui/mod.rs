//! The screen and the keys. Nothing here knows which machine it shows.

mod app;
mod chrome;
mod controls;
mod events;
mod film;
mod guide;
pub(crate) mod help;
mod keys;
mod overlay;
mod requests;
mod screen;
mod settings;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;

pub(crate) use film::Camera;
pub(crate) use settings::Settings;
pub(crate) use terminal::require_terminal;
pub(crate) use theme::Theme;

use crate::export::Format;
use crate::recording::lesson::Lesson;
use crate::recording::{Event, Tail};
use crate::session::Session;
use app::{App, Wish};
use events::{Events, Input};
use std::io;
use std::time::{Duration, Instant};
use terminal::Terminal;

#[derive(Clone, Default)]
pub(crate) struct Appearance {
    pub theme: Theme,
    pub ascii: bool,
    /// Whether `--ascii` was given, and not only inferred from the locale.
    pub ascii_asked: bool,
}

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

impl Appearance {
    /// Whether to export in ASCII. Only plain text is meant for this locale's terminal.
    pub fn spelling(&self, format: Format) -> bool {
        match format {
            Format::Text => self.ascii,
            Format::Latex => false,
            _ => self.ascii_asked,
        }
    }
}

/// Shows the session until the user quits or the terminal goes away.
pub(crate) fn run(session: Session, settings: &Settings, start: Start) -> anyhow::Result<Session> {
    require_terminal()?;
    let mut app = App::new(session, settings, start)?;
    let mut terminal = Terminal::enter(settings.mouse)?;
    let served = serve(&mut app, &mut terminal, &mut Events::start()?);
    app.session.interrupt();
    drop(terminal);
    // After a hang-up there is nobody to tell.
    served.or_else(|error| if require_terminal().is_ok() { Err(error) } else { Ok(()) })?;
    Ok(app.session)
}

fn serve(app: &mut App, terminal: &mut Terminal, events: &mut Events) -> io::Result<()> {
    let mut drawn: Option<Instant> = None;
    loop {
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
            app.handle(input);
            match app.wish.take() {
                Some(Wish::Quit) => return Ok(()),
                Some(Wish::Suspend) => terminal.suspend()?,
                Some(Wish::Redraw) => terminal.forget(),
                None => {}
            }
            // Keys that have piled up share one frame.
            next = if first.elapsed() < BUSY_FRAME { events.next(Some(first)) } else { None };
        }
    }
}
