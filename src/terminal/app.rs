//! The state of the screen, and what the passing of time does to it. It owns no terminal,
//! so tests drive it as it is.

use super::events::Input;
use super::keys::Keymap;
use super::overlay::{Menu, Overlay, Quiz};
use super::playback::Playback;
use super::{Settings, Start};
use crate::debugger::commands::Question;
use crate::engine::Stop;
use crate::recording::RecordingError;
use crate::recording::lesson::Lesson;
use crate::screen::{self, Canvas, Picture, View};
use crate::session::Session;
use crate::text::{Role, Text};
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub(super) struct App {
    pub session: Session,
    pub terminal_request: Option<TerminalRequest>,
    pub(super) keys: Keymap,
    pub(super) view: View,
    /// The last one has the keys.
    pub(super) overlays: Vec<Box<dyn Overlay>>,
    pub(super) playback: Option<Playback>,
    /// Shown in place of the debugger's message, until the next key.
    pub(super) notice: Option<Text>,
    /// While `play` runs, the time of its next move.
    pub(super) play_at: Option<Instant>,
    pub(super) rate: f64,
    pub(super) typed: Vec<String>,
    /// An edit that was cancelled, and the source that it began from.
    pub(super) draft: Option<(Rc<str>, String)>,
    /// The number typed before a key.
    pub(super) count: Option<u64>,
}

/// What only the terminal's owner can do.
pub(super) enum TerminalRequest {
    Quit,
    Suspend,
    Redraw,
}

/// The work done between two looks at the keys.
const SLICE: Duration = Duration::from_millis(3);
const SHORTEST_INTERVAL: f64 = 1.0 / 30.0;

impl App {
    pub fn new(session: Session, settings: &Settings, start: Start) -> Result<App, RecordingError> {
        let (keys, notice) = (
            settings.keys.clone(),
            settings.trouble.as_ref().map(|trouble| Text::new(trouble, Role::Error)),
        );
        let (view, overlays, typed) = (View::default(), Vec::new(), Vec::new());
        let mut app = App {
            session,
            terminal_request: None,
            keys,
            view,
            overlays,
            playback: None,
            notice,
            play_at: None,
            rate: 3.0,
            typed,
            draft: None,
            count: None,
        };
        match start {
            Start::Plain => {}
            Start::Gallery => app.open(Menu::gallery()),
            Start::Terms => app.open(Menu::asking(Question::Term, &app.session.debugger)),
            Start::Quiz => app.open(Quiz::default()),
            Start::Follow(tail) => app.playback = Some(Playback::follow(tail)?),
            Start::Lesson(lesson) => app.begin_lesson(lesson),
            Start::Replay { events, torn, paused } => {
                app.playback = Some(Playback::replay(events, paused));
                app.notice = torn
                    .then(|| {
                        Text::plain("The recording's last line is cut off; all before it is here.")
                    })
                    .or(app.notice);
            }
        }
        Ok(app)
    }

    pub fn is_busy(&self) -> bool {
        self.is_playing_back()
            || self.session.debugger.is_busy()
            || self.session.debugger.can_look_ahead()
    }

    /// When `tick` next has something to do, if no input comes.
    pub fn wake_at(&self) -> Option<Instant> {
        let timed =
            self.play_at.into_iter().chain(self.playback.as_ref().and_then(Playback::wake_at));
        if self.is_busy() { Some(Instant::now()) } else { timed.min() }
    }

    pub fn watched(&self) -> Option<&Path> {
        let source = self.session.path.as_deref().filter(|_| !self.session.restricted);
        self.playback.as_ref().and_then(Playback::followed).or(source)
    }

    pub fn tick(&mut self, now: Instant) {
        if self.play_at.is_some_and(|at| now >= at) && !self.session.debugger.is_busy() {
            let pause = (1.0 / self.rate).max(SHORTEST_INTERVAL);
            self.play_at = Some(now + Duration::from_secs_f64(pause));
            self.session.play((self.rate * pause).round() as u64);
        }
        self.tick_playback(now);
        self.work(true);
        self.tick_playback(now);
        if let Some(question) = self.playback.as_mut().and_then(Playback::question) {
            self.open(Quiz::once(question));
        }
        let trouble = self.playback.as_mut().and_then(|playback| playback.player.trouble.take());
        trouble.or(self.session.alert.take()).inspect(|trouble| self.complain(trouble));
    }

    /// Works for a moment, so that a short motion is over before the next key is looked at.
    pub(super) fn work(&mut self, may_look_ahead: bool) {
        let (began, mut batches) = (Instant::now(), 0);
        while batches < 4 || began.elapsed() < SLICE {
            batches += 1;
            match &mut self.playback {
                Some(playback) if playback.is_busy() => {
                    playback.player.work(&mut self.session.debugger);
                    if !playback.is_busy() {
                        self.session.detach();
                        self.session.record_setup();
                    }
                }
                _ if self.session.debugger.is_busy() => {
                    self.session.work();
                    let debugger = &self.session.debugger;
                    self.play_at.take_if(|_| {
                        !debugger.is_busy()
                            && (debugger.stop() != Stop::Arrived || !debugger.message().is_empty())
                    });
                }
                _ if may_look_ahead
                    && began.elapsed() < SLICE
                    && self.session.debugger.can_look_ahead() =>
                {
                    self.session.debugger.look_ahead()
                }
                _ => return,
            }
        }
    }

    pub fn handle(&mut self, input: Input) {
        match input {
            Input::Key(key) => self.key(key),
            Input::Mouse(mouse) => self.mouse(mouse),
            Input::Resize => self.terminal_request = Some(TerminalRequest::Redraw),
            Input::HangUp => self.terminal_request = Some(TerminalRequest::Quit),
            Input::FileChanged => self.file_changed(),
            Input::Paste(text) => {
                if !self
                    .overlays
                    .last_mut()
                    .is_some_and(|overlay| overlay.paste(&text, &self.session))
                {
                    self.overlays.clear();
                    self.edit(&text);
                }
            }
        }
    }

    pub fn draw(&mut self, size: (u16, u16)) -> Picture {
        let bars = self.bars(size.1);
        self.view.light = self
            .overlays
            .last()
            .and_then(|overlay| overlay.light())
            .filter(|node| node.index() < self.session.debugger.input().term().size());
        let mut canvas = Canvas::new(&self.session.appearance, size);
        if let Some(words) =
            self.playback.as_ref().and_then(Playback::waiting).filter(|_| self.overlays.is_empty())
        {
            let lines: Vec<Text> = [Text::plain(words), bars.status]
                .iter()
                .flat_map(|text| canvas.wrap(text, size.0))
                .collect();
            canvas.lines(canvas.area(), &lines);
        } else if let Some(band) =
            screen::draw(&mut canvas, &mut self.session.debugger, &mut self.view, &bars)
        {
            self.overlays
                .iter_mut()
                .for_each(|overlay| overlay.draw(&mut canvas, band, &mut self.session.debugger));
        }
        canvas.picture
    }

    pub(super) fn open(&mut self, overlay: impl Overlay + 'static) {
        self.play_at = None;
        self.overlays.push(Box::new(overlay));
    }

    pub(super) fn begin_lesson(&mut self, lesson: Lesson) {
        self.notice = lesson.notes.first().map(Text::plain).or(self.notice.take());
        self.playback = Some(Playback::lesson(lesson));
    }

    pub(super) fn complain(&mut self, error: &dyn std::fmt::Display) {
        // A syntax error's excerpt and pointer need lines of their own.
        self.notice = Some(Text::new(error.to_string().lines().next().unwrap_or(""), Role::Error));
    }

    pub(super) fn is_playing_back(&self) -> bool {
        self.playback.as_ref().is_some_and(Playback::is_busy)
    }

    fn tick_playback(&mut self, now: Instant) {
        if let Some(Err(error)) = self.playback.as_mut().map(|playback| playback.tick(now)) {
            self.complain(&error);
        }
    }
}
