//! The state of the screen, and what the passing of time does to it. It owns no terminal,
//! so tests drive it as it is.

use super::class::ClassState;
use super::events::Input;
use super::keys::Keymap;
use super::playback::Playback;
use super::polls::Ballot;
use super::typing::Typing;
use super::{Settings, Start};
use crate::debugger::commands::Question;
use crate::debugger::{Choice, Dialog, Excess, Menu, Quiz, View};
use crate::engine::Stop;
use crate::recording::RecordingError;
use crate::screen::dialogs::Part;
use crate::screen::{self, Bars, Canvas, Picture, Viewport};
use crate::session::Session;
use crate::session::messages::Obstacle;
use crate::text::{Role, Text};
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub(super) struct App {
    pub session: Session,
    pub terminal_request: Option<TerminalRequest>,
    pub(super) keys: Keymap,
    pub(super) viewport: Viewport,
    /// The recording's view, as last taken over. Its dialogs lie under the user's own.
    pub(super) adopted: View,
    pub(super) typing: Option<Typing>,
    pub(super) playback: Option<Playback>,
    /// Shown in place of the debugger's message, until the next key.
    pub(super) notice: Option<Text>,
    /// While `play` runs, the time of its next move.
    pub(super) play_at: Option<Instant>,
    pub(super) rate: f64,
    pub(super) typed: Vec<String>,
    /// The source that the last cancelled edit began from, and that edit.
    pub(super) cancelled: Option<(Rc<str>, Rc<str>)>,
    /// The number typed before a key.
    pub(super) count: Option<u64>,
    pub(super) part: Part,
    pub(super) ballot: Ballot,
    pub(super) class: ClassState,
    /// What the teacher shows that is beyond her students' limits.
    pub(super) excess: Option<Excess>,
    /// The last that a student has reported.
    pub(super) obstacle: Option<Obstacle>,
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
        let (viewport, adopted, typed) = Default::default();
        let mut app = App {
            session,
            terminal_request: None,
            keys,
            viewport,
            adopted,
            typing: None,
            playback: None,
            notice,
            play_at: None,
            rate: 3.0,
            typed,
            cancelled: None,
            count: None,
            part: Part::Alone,
            ballot: Ballot::default(),
            class: ClassState::default(),
            excess: None,
            obstacle: None,
        };
        match start {
            Start::Plain => {}
            Start::Resumed => app.resume_class(),
            Start::Gallery => app.choose(Choice::Gallery),
            Start::Terms => app.choose(Choice::Asking(Question::Term)),
            Start::Quiz => app.open(Dialog::Quiz(Quiz::default())),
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
        if app.session.class().is_some() {
            app.show_class();
        }
        app.greet();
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
        // Drawing records the view, which may fail after the badge is drawn.
        if self.is_busy() || self.viewport.is_searching() || self.session.has_alert() {
            Some(Instant::now())
        } else {
            timed.chain(self.class.edits_due).min()
        }
    }

    pub fn watched(&self) -> Vec<&Path> {
        let lesson = self.lesson_file().map(|file| &*file.path);
        let machines = self.session.machine_paths().map(|(_, path)| path);
        match self.playback.as_ref().and_then(Playback::followed) {
            Some(recording) => vec![recording],
            None => self.session.file().into_iter().chain(lesson).chain(machines).collect(),
        }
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
        if let Some(quiz) = self.playback.as_mut().and_then(Playback::question) {
            let fault = quiz.offer(&self.session.debugger.moment()).err();
            self.open(Dialog::Quiz(quiz));
            fault.inspect(|fault| self.complain(fault));
        }
        self.tick_limits();
        self.tick_class();
        self.tick_student();
        if self.session.keep_replaced() {
            self.notice = Some(self.draft_notice());
        }
        self.tick_attendance(now);
        self.tick_register();
        let trouble = self.playback.as_mut().and_then(|playback| playback.player.trouble.take());
        // An alarm says these already, and goes when they are over.
        let trouble = trouble.filter(|_| !self.session.is_student());
        let alert = self.session.take_alert().filter(|_| self.session.recording_fault().is_none());
        trouble.or(alert).inspect(|trouble| self.complain(trouble));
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
                        self.adopt_view();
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
            Input::Paste(text) => self.paste(&text),
            Input::ClassChanged => {}
        }
        // Keys that share a frame must not pass a question by.
        self.tick_class();
    }

    pub fn draw(&mut self, size: (u16, u16)) -> Picture {
        self.report_obstacle(screen::has_room(size));
        if let Some(Typing::Editor(editor)) = &mut self.typing {
            editor.refresh(&self.session.debugger);
        }
        let field = self.typing.as_ref().and_then(|typing| match typing {
            Typing::Editor(editor) => editor.field(),
            Typing::Prompt(prompt) => Some(prompt.field()),
        });
        let bars = Bars { keys: &self.keys, field, ..self.bars() };
        let mut canvas = Canvas::new(&self.session.appearance, size);
        match self.playback.as_ref().and_then(Playback::waiting).filter(|_| !self.is_in_dialog()) {
            Some(words) => {
                let lines: Vec<Text> = [Text::plain(words), bars.status]
                    .iter()
                    .flat_map(|text| canvas.wrap(text, size.0))
                    .collect();
                canvas.lines(canvas.area(), &lines);
            }
            None => {
                screen::draw(&mut canvas, &mut self.session.debugger, &mut self.viewport, &bars)
            }
        }
        let picture = canvas.picture;
        // Drawing has brought the scrolling into range, so this is what a follower should get.
        if !self.is_playing_back()
            && self
                .playback
                .as_ref()
                .is_none_or(|playback| playback.is_away || playback.is_lesson())
        {
            self.viewport.view.page = self.playback.as_ref().and_then(Playback::page);
            self.session.show(&self.viewport.view);
        }
        picture
    }

    /// The user's own dialog that is on top.
    pub(super) fn dialog(&self) -> Option<&Dialog> {
        self.viewport.view.dialogs.get(self.adopted.dialogs.len()..)?.last()
    }

    pub(super) fn is_in_dialog(&self) -> bool {
        self.typing.is_some() || self.dialog().is_some()
    }

    pub(super) fn open(&mut self, dialog: Dialog) {
        self.play_at = None;
        self.viewport.view.dialogs.push(dialog);
    }

    pub(super) fn choose(&mut self, of: Choice) {
        self.open(Dialog::Menu(Menu::new(of, &self.session.debugger)));
    }

    /// Shows what the recording's user saw, under any dialog of this user's.
    fn adopt_view(&mut self) {
        let debugger = &mut self.session.debugger;
        let mut view = debugger.look().view.clone();
        // A question or an inspector is about a state, and this is another.
        if self.playback.as_ref().and_then(Playback::gap).is_some() {
            view.dialogs.clear();
        }
        if view != self.adopted && !self.playback.as_ref().is_some_and(Playback::is_lesson) {
            let own = self.viewport.view.dialogs.split_off(self.adopted.dialogs.len());
            self.adopted = view;
            self.viewport.show(self.adopted.clone(), &debugger.moment());
            self.viewport.view.dialogs.extend(own);
        }
    }

    /// Leaves the playback, if there is one.
    pub(super) fn take_over(&mut self) {
        if let Some(playback) = self.playback.as_mut().filter(|playback| !playback.is_away) {
            playback.leave();
            self.viewport.view.dialogs.drain(..std::mem::take(&mut self.adopted).dialogs.len());
            self.session.interrupt();
        }
    }

    pub(super) fn complain(&mut self, error: &dyn std::fmt::Display) {
        // A syntax error's excerpt and pointer need lines of their own.
        self.notice = Some(Text::new(error.to_string().lines().next().unwrap_or(""), Role::Error));
    }

    pub(super) fn is_playing_back(&self) -> bool {
        self.playback.as_ref().is_some_and(Playback::is_busy)
    }

    fn tick_playback(&mut self, now: Instant) {
        if let Some(playback) = &mut self.playback {
            playback.tick(now);
        }
    }
}
