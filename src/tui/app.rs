//! The state of the screen, and what keys and the passing of time do to it. It owns no terminal,
//! so tests drive it as it is.

use super::events::Input;
use super::guide::Guide;
use super::help::hints;
use super::keys::{Key, Keymap};
use super::overlay::{Menu, Overlay, Quiz, Verdict};
use super::screen::{self, Canvas, Chrome, Picture, Slot, View};
use super::{Settings, Start};
use crate::debugger::commands::{Class, Command, Question};
use crate::debugger::{Position, Stop};
use crate::recording::RecordingError;
use crate::session::Session;
use crate::text::{Role, Text, grouped};
use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub(super) struct App {
    pub session: Session,
    pub wish: Option<Wish>,
    pub(super) keys: Keymap,
    pub(super) view: View,
    /// The last one has the keys.
    pub(super) overlays: Vec<Box<dyn Overlay>>,
    pub(super) guide: Option<Guide>,
    /// Shown in place of the debugger's message, until the next key.
    pub(super) notice: Option<Text>,
    /// While `play` runs, the time of its next beat.
    pub(super) beat: Option<Instant>,
    pub(super) rate: f64,
    pub(super) typed: Vec<String>,
    /// An edit that was cancelled, and the source that it began from.
    pub(super) draft: Option<(Rc<str>, String)>,
    /// The number typed before a key.
    count: Option<u64>,
}

/// What only the terminal's owner can do.
pub(super) enum Wish {
    Quit,
    Suspend,
    Redraw,
}

/// The work done between two looks at the keys.
const SLICE: Duration = Duration::from_millis(8);
const FASTEST_BEAT: f64 = 1.0 / 30.0;

impl App {
    pub fn new(session: Session, settings: &Settings, start: Start) -> Result<App, RecordingError> {
        let (keys, notice) = (
            settings.keys.clone(),
            settings.trouble.as_ref().map(|trouble| Text::new(trouble, Role::Error)),
        );
        let (view, overlays, typed) = (View::default(), Vec::new(), Vec::new());
        let mut app = App {
            session,
            wish: None,
            keys,
            view,
            overlays,
            guide: None,
            notice,
            beat: None,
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
            Start::Follow(tail) => app.guide = Some(Guide::follow(tail)?),
            Start::Lesson(lesson) => app.guide = Some(Guide::lesson(lesson)),
            Start::Replay { events, torn, paused } => {
                app.guide = Some(Guide::replay(events, paused));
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
        self.is_guided() || self.session.debugger.is_busy() || self.session.debugger.can_scout()
    }

    /// When `tick` next has something to do, if no input comes.
    pub fn wake_at(&self) -> Option<Instant> {
        let timed = self.beat.into_iter().chain(self.guide.as_ref().and_then(Guide::wake_at));
        if self.is_busy() { Some(Instant::now()) } else { timed.min() }
    }

    pub fn watched(&self) -> Option<&Path> {
        let source = self.session.path.as_deref().filter(|_| !self.session.restricted);
        self.guide.as_ref().and_then(Guide::followed).or(source)
    }

    pub fn tick(&mut self, now: Instant) {
        if self.beat.is_some_and(|beat| now >= beat) && !self.session.debugger.is_busy() {
            let pause = (1.0 / self.rate).max(FASTEST_BEAT);
            self.beat = Some(now + Duration::from_secs_f64(pause));
            self.session.beat((self.rate * pause).round() as u64);
        }
        self.tick_guide(now);
        self.work(true);
        self.tick_guide(now);
        if let Some(question) = self.guide.as_mut().and_then(Guide::question) {
            self.open(Quiz::once(question));
        }
        let trouble = self.guide.as_mut().and_then(|guide| guide.player.trouble.take());
        trouble.or(self.session.alert.take()).inspect(|trouble| self.complain(trouble));
    }

    /// Works for a moment, so that a short motion is over before the next key is looked at.
    pub(super) fn work(&mut self, may_scout: bool) {
        let (began, mut batches) = (Instant::now(), 0);
        while batches < 4 || began.elapsed() < SLICE {
            batches += 1;
            match &mut self.guide {
                Some(guide) if guide.is_busy() => {
                    guide.player.work(&mut self.session.debugger);
                    if !guide.is_busy() {
                        self.session.detach();
                        self.session.record_setup();
                    }
                }
                _ if self.session.debugger.is_busy() => {
                    self.session.work();
                    let debugger = &self.session.debugger;
                    self.beat.take_if(|_| {
                        !debugger.is_busy()
                            && (debugger.stop != Stop::Arrived || !debugger.message.is_empty())
                    });
                }
                _ if may_scout && self.session.debugger.can_scout() => {
                    self.session.debugger.scout()
                }
                _ => return,
            }
        }
    }

    pub fn handle(&mut self, input: Input) {
        match input {
            Input::Key(key) => self.key(key),
            Input::Mouse(mouse) => self.mouse(mouse),
            Input::Resize => self.wish = Some(Wish::Redraw),
            Input::HangUp => self.wish = Some(Wish::Quit),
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
        let chrome = self.chrome(size.1);
        self.view.light = self
            .overlays
            .last()
            .and_then(|overlay| overlay.light())
            .filter(|node| node.index() < self.session.debugger.input.term().size());
        let mut canvas = Canvas::new(&self.session.appearance, size);
        if let Some(words) =
            self.guide.as_ref().and_then(Guide::waiting).filter(|_| self.overlays.is_empty())
        {
            let lines: Vec<Text> = [Text::plain(words), chrome.status]
                .iter()
                .flat_map(|text| canvas.wrap(text, size.0))
                .collect();
            canvas.lines(canvas.area(), &lines);
        } else if let Some(band) =
            screen::draw(&mut canvas, &mut self.session.debugger, &mut self.view, &chrome)
        {
            self.overlays
                .iter_mut()
                .for_each(|overlay| overlay.draw(&mut canvas, band, &mut self.session.debugger));
        }
        canvas.picture
    }

    pub(super) fn open(&mut self, overlay: impl Overlay + 'static) {
        self.beat = None;
        self.overlays.push(Box::new(overlay));
    }

    pub(super) fn complain(&mut self, error: &dyn std::fmt::Display) {
        // A syntax error's excerpt and pointer need lines of their own.
        self.notice = Some(Text::new(error.to_string().lines().next().unwrap_or(""), Role::Error));
    }

    fn is_guided(&self) -> bool {
        self.guide.as_ref().is_some_and(Guide::is_busy)
    }

    fn tick_guide(&mut self, now: Instant) {
        if let Some(Err(error)) = self.guide.as_mut().map(|guide| guide.tick(now)) {
            self.complain(&error);
        }
    }

    fn key(&mut self, key: Key) {
        self.notice = None;
        let key = if key == Key::ctrl('c') && !self.overlays.is_empty() {
            KeyCode::Esc.into()
        } else {
            key
        };
        // A key that follows Esc closely arrives as one key with Alt.
        if key.modifiers == KeyModifiers::ALT
            && key.code != KeyCode::Enter
            && self.keys.line(key).is_none()
        {
            self.key(KeyCode::Esc.into());
            return self.key(key.code.into());
        }
        if key == Key::ctrl('l') {
            self.wish = Some(Wish::Redraw);
            return;
        }
        match self
            .overlays
            .last_mut()
            .map_or(Verdict::Pass, |overlay| overlay.key(key, &mut self.session))
        {
            Verdict::Pass => self.bare_key(key),
            verdict => self.obey(verdict),
        }
    }

    fn bare_key(&mut self, key: Key) {
        let (count, is_stop) =
            (self.count.take(), key == Key::ctrl('c') || key.code == KeyCode::Esc);
        let digit =
            key.char().and_then(|c| c.to_digit(10)).filter(|_| self.keys.line(key).is_none());
        if is_stop
            && (self.beat.take().is_some() || self.is_guided() || self.session.debugger.is_busy())
        {
            self.guide.iter_mut().for_each(Guide::leave);
            self.session.interrupt();
        } else if key == Key::ctrl('c') {
            self.notice =
                Some(Text::plain(format!("Nothing is running; {} quits.", self.keys.name("quit"))));
        } else if is_stop
            && (count.is_some()
                || self.session.debugger.setup.look.zoom.is_none()
                    && self.view.active.take().is_some())
        {
        } else if key == Key::ctrl('z') && !self.session.restricted {
            self.wish = Some(Wish::Suspend);
        } else if let Some(digit) = digit {
            self.count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit.into()));
        } else if let Some(sign @ ('+' | '=' | '-')) = key.char().filter(|_| self.beat.is_some()) {
            self.rate = (self.rate * if sign == '-' { 0.5 } else { 2.0 }).clamp(0.01, 1e9);
        } else if self.guide_key(key) {
            self.work(false);
        } else if let Some(line) = self.keys.line(key).map(str::to_owned) {
            self.press(&line, count);
        }
    }

    fn guide_key(&mut self, key: Key) -> bool {
        let is_inspecting = key.code == KeyCode::Enter && self.view.active.is_some();
        let taken = !is_inspecting && self.guide.as_mut().is_some_and(|guide| guide.key(key));
        if taken && self.is_guided() {
            self.beat = None;
            self.session.interrupt();
        }
        taken
    }

    /// A number is the argument of a motion that takes one, and repeats what only moves a view.
    fn press(&mut self, line: &str, count: Option<u64>) {
        let Ok((command, arguments)) = Command::find(line) else { return };
        // Esc is pressed idly, and arrives by accident on a slow link.
        let look = &self.session.debugger.setup.look;
        if command.name == "close"
            && (self.guide.as_ref().is_some_and(|guide| !guide.is_away && !guide.is_lesson())
                || look.zoom.is_none()
                    && look.panel.is_none()
                    && (self.guide.is_some() || self.session.debugger.setup.note.is_none()))
        {
            return;
        }
        match count {
            Some(n)
                if arguments.is_empty()
                    && (command.class == Class::Motion && !command.arguments.is_empty()
                        || matches!(command.name, "play" | "term")) =>
            {
                self.run(&format!("{line} {n}"))
            }
            Some(n)
                if command.class == Class::Motion
                    || matches!(command.name, "scroll" | "pane" | "seek") =>
            {
                (0..n.min(1000)).for_each(|_| self.run(line))
            }
            _ => self.run(line),
        }
    }

    fn mouse(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let is_in = |area: Rect| area.contains((column, row).into());
        let slot = self.view.areas.iter().find(|shown| is_in(shown.1)).map(|shown| shown.0);
        let wheel = match kind {
            MouseEventKind::ScrollUp => Some((KeyCode::Up, -1)),
            MouseEventKind::ScrollDown => Some((KeyCode::Down, 1)),
            _ => None,
        };
        let is_click = kind == MouseEventKind::Down(MouseButton::Left);
        let seek = self
            .view
            .scales
            .iter()
            .find(|scale| is_in(scale.area))
            .map(|scale| Position::at(scale.step_at(column)));
        let listed = self
            .view
            .steps
            .iter()
            .find(|listed| is_click && is_in(listed.0))
            .map(|listed| listed.1);
        match (wheel, slot, seek.or(listed)) {
            (Some((code, _)), ..) if !self.overlays.is_empty() => self.key(code.into()),
            _ if !self.overlays.is_empty() => {}
            (Some((_, by)), Some(slot), _) => *self.view.scroll(slot) += by,
            (None, _, Some(to)) if is_click || kind == MouseEventKind::Drag(MouseButton::Left) => {
                self.run(&format!("goto {to}"))
            }
            (None, Some(slot), None) if is_click => self.view.active = Some(slot),
            _ => {}
        }
    }

    fn chrome(&self, height: u16) -> Chrome {
        let (debugger, keys) = (&self.session.debugger, &self.keys);
        let status = match (&self.notice, self.count) {
            (Some(notice), _) => notice.clone(),
            (_, Some(count)) => Text::new(grouped(count), Role::Key),
            _ if self.beat.is_some() => Text::plain(format!(
                "Playing at {} steps a second. + faster, - slower, {} stops.",
                self.rate,
                keys.name("play")
            )),
            _ if debugger.is_busy() => Text::plain("Running… Esc or Ctrl-C interrupts."),
            _ if self.guide.as_ref().is_some_and(|guide| guide.waiting().is_some()) => {
                Text::default()
            }
            _ => Text::plain(&debugger.message),
        };
        let recording =
            Text::new(if self.session.is_recording() { "● rec" } else { "" }, Role::Breakpoint);
        let badge =
            self.guide.as_ref().map_or(recording.clone(), |guide| guide.badge().then(recording));
        let reserved = self.overlays.iter().map(|overlay| overlay.rows(height)).max().unwrap_or(0);
        Chrome {
            badge,
            status,
            hints: self.overlays.last().map_or_else(|| self.hints(), |overlay| overlay.hints()),
            reserved,
        }
    }

    fn hints(&self) -> Vec<Text> {
        let (keys, look) = (&self.keys, &self.session.debugger.setup.look);
        let (mut all, with_own) =
            self.guide.as_ref().map_or((Vec::new(), true), |guide| guide.hints(keys));
        let pair = |forwards: &str, backwards: &str| {
            format!("{}/{}", keys.name(forwards), keys.name(backwards))
        };
        let has_arrows = keys.line(KeyCode::Right.into()) == Some("step")
            && keys.line(KeyCode::Left.into()) == Some("back");
        let mut own =
            vec![(if has_arrows { "←→".to_owned() } else { pair("step", "back") }, "step")];
        match self.view.active {
            Some(Slot::Pane(pane))
                if self
                    .session
                    .debugger
                    .spec()
                    .panes
                    .get(pane)
                    .is_some_and(|pane| pane.is_list()) =>
            {
                own.push((keys.name("inspect"), "inspect"))
            }
            Some(Slot::Transitions) => own.push((keys.name("inspect"), "go there")),
            _ => {}
        }
        own.extend(
            self.view
                .active
                .map(|_| [("↑↓".to_owned(), "scroll"), (keys.name("zoom"), "zoom")])
                .into_iter()
                .flatten(),
        );
        own.extend(
            (look.zoom.is_some() || look.panel.is_some()).then(|| (keys.name("close"), "close")),
        );
        own.extend([
            (pair("next", "prev"), "principal"),
            (pair("continue", "reverse-continue"), "continue"),
        ]);
        let more = [
            ("break", "break"),
            ("machine", "machine"),
            ("prompt", "command"),
            ("pane", "pane"),
            ("edit", "edit"),
            ("tree", "tree"),
            ("timeline", "timeline"),
            ("history", "history"),
            ("open", "open"),
            ("quit", "quit"),
        ];
        own.extend(more.map(|(command, word)| (keys.name(command), word)));
        own.retain(|_| with_own);
        own.push((keys.name("help"), "help"));
        all.extend(hints(&own));
        all
    }
}
