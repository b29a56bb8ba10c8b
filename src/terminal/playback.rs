//! Someone else at the controls: a recording, a live teacher, or a lesson.

use super::keys::{Key, Keymap};
use crate::debugger::Quiz;
use crate::files::name_of;
use crate::recording::lesson::{Lesson, LessonFile, Page};
use crate::recording::{Action, Event, Gap, News, Player, Presence, RecordingError, Tail};
use crate::screen::help::{Keys, hints};
use crate::text::{Role, Text};
use crossterm::event::KeyCode;
use std::path::Path;
use std::time::{Duration, Instant};

pub(super) struct Playback {
    pub player: Player,
    /// Whether the user has left it to explore.
    pub is_away: bool,
    kind: Kind,
}

enum Kind {
    /// While it plays, the next event is due at some time after the last has settled.
    Replay {
        is_playing: bool,
        speed: f64,
        due: Option<Instant>,
    },
    Follow {
        tail: Tail,
        presence: Presence,
        /// Whether `presence` has changed since the last key or move.
        is_news: bool,
    },
    Lesson {
        pages: Vec<Page>,
        page: usize,
        is_asked: bool,
        file: Option<LessonFile>,
    },
}

/// A longer pause in a recording is cut to this many seconds.
const MAX_PAUSE: f64 = 10.0;

impl Playback {
    pub fn replay(events: Vec<Event>, paused: bool) -> Playback {
        Playback::new(events, Kind::Replay { is_playing: !paused, speed: 1.0, due: None })
    }

    pub fn follow(tail: Tail) -> Result<Playback, RecordingError> {
        let mut playback = Playback::new(
            Vec::new(),
            Kind::Follow { tail, presence: Presence::Absent, is_news: false },
        );
        playback.poll().map(|()| playback)
    }

    pub fn lesson(Lesson { events, places, pages, file, .. }: Lesson) -> Playback {
        let mut playback =
            Playback::new(events, Kind::Lesson { pages, page: 0, is_asked: false, file });
        playback.player.places = places;
        playback.turn(0);
        playback
    }

    fn new(events: Vec<Event>, kind: Kind) -> Playback {
        Playback { player: Player::new(events), is_away: false, kind }
    }

    pub fn is_busy(&self) -> bool {
        !self.is_away && self.player.is_busy()
    }

    pub fn is_lesson(&self) -> bool {
        matches!(self.kind, Kind::Lesson { .. })
    }

    pub fn lesson_file(&self) -> Option<&LessonFile> {
        if let Kind::Lesson { file, .. } = &self.kind { file.as_ref() } else { None }
    }

    /// The page on show, from 1, and how many there are.
    pub fn page(&self) -> Option<(usize, usize)> {
        let Kind::Lesson { pages, page, .. } = &self.kind else { return None };
        Some((page + 1, pages.len()))
    }

    pub fn followed(&self) -> Option<&Path> {
        if let Kind::Follow { tail, .. } = &self.kind { Some(&tail.path) } else { None }
    }

    /// Why a follower's state is not the teacher's, though they have not stepped away.
    pub fn gap(&self) -> Option<&Gap> {
        self.player.gap.as_ref().filter(|_| self.followed().is_some() && !self.is_away)
    }

    /// What to show while there is nothing to follow.
    pub fn waiting(&self) -> Option<String> {
        let path = self.followed().filter(|_| self.player.events.is_empty() && !self.is_away)?;
        Some(format!("Waiting for the recording {} to begin. q quits.", name_of(path)))
    }

    pub fn leave(&mut self) {
        self.is_away = true;
        self.player.let_go();
        if let Kind::Replay { is_playing, due, .. } = &mut self.kind {
            (*is_playing, *due) = (false, None);
        }
    }

    /// Reads what the teacher has added.
    pub fn poll(&mut self) -> Result<(), RecordingError> {
        let Kind::Follow { tail, presence, is_news } = &mut self.kind else { return Ok(()) };
        let News { restarted, events, error, presence: now } = tail.poll();
        *is_news &= events.iter().all(|event| matches!(event.action, Action::View { .. }));
        *is_news |= std::mem::replace(presence, now) != now && !self.player.events.is_empty();
        if restarted {
            self.player = Player::default();
        }
        self.player.events.extend(events);
        self.player.seek(usize::MAX);
        error.map_or(Ok(()), Err)
    }

    /// What a follower is told of the teacher, in place of the debugger's message.
    pub fn status(&self) -> Option<Text> {
        let Kind::Follow { presence, is_news, .. } = self.kind else { return None };
        let words = match presence {
            Presence::Live => "The teacher is back.",
            Presence::Left => "The teacher has left, so this is not live. You can still explore.",
            Presence::Crashed => {
                "The teacher's lamstep has crashed or was cut off. This is not live."
            }
            Presence::Absent => "This recording is not live. You can still explore.",
        };
        let is_misleading = presence != Presence::Live && !self.is_away;
        (is_news || is_misleading).then(|| Text::new(words, Role::Note))
    }

    pub fn wake_at(&self) -> Option<Instant> {
        match self.kind {
            Kind::Replay { due, .. } => due,
            Kind::Follow { .. } | Kind::Lesson { .. } => None,
        }
    }

    pub fn tick(&mut self, now: Instant) {
        let (events, shown) = (&self.player.events, self.player.wanted);
        let Kind::Replay { is_playing: is_playing @ true, speed, due } = &mut self.kind else {
            return;
        };
        match (events.get(shown + 1), *due) {
            _ if self.player.is_busy() => {}
            (None, _) => (*is_playing, *due) = (false, None),
            (Some(next), None) => {
                let pause = (next.t - events[shown].t).clamp(0.0, MAX_PAUSE);
                *due = Some(now + Duration::from_secs_f64(pause / *speed))
            }
            (Some(_), Some(at)) if now >= at => {
                *due = None;
                self.player.seek(shown + 1);
            }
            _ => {}
        }
    }

    /// The question of the page that has just been reached, once.
    pub fn question(&mut self) -> Option<Quiz> {
        let is_settled = !self.is_away && !self.player.is_busy();
        let Kind::Lesson { pages, page, is_asked, .. } = &mut self.kind else { return None };
        (is_settled && !std::mem::replace(is_asked, true))
            .then(|| pages[*page].question.clone())
            .flatten()
    }

    /// Obeys a key of the playback, such as a page turn. Returns whether it was one.
    pub fn key(&mut self, key: Key) -> bool {
        let shown = self.player.wanted;
        match (&mut self.kind, key.code) {
            (Kind::Follow { is_news, .. }, _) => {
                *is_news = false;
                return false;
            }
            (Kind::Lesson { .. }, KeyCode::Enter) => self.turn(1),
            (Kind::Lesson { .. }, KeyCode::Backspace) => self.turn(-1),
            (Kind::Replay { is_playing, speed, due }, code) if !self.is_away => {
                let (to, plays) = match code {
                    KeyCode::Char(' ' | 'p') if shown == self.player.last() => (0, true),
                    KeyCode::Char(' ' | 'p') => (shown, !*is_playing),
                    KeyCode::Char(sign @ ('+' | '=' | '-')) => {
                        *speed = (*speed * if sign == '-' { 0.5 } else { 2.0 }).clamp(0.125, 64.0);
                        (shown, *is_playing)
                    }
                    KeyCode::Right => (shown + 1, false),
                    KeyCode::Left => (shown.saturating_sub(1), false),
                    KeyCode::Home => (0, false),
                    KeyCode::End => (usize::MAX, false),
                    _ => return false,
                };
                (*is_playing, *due) = (plays, None);
                self.player.seek(to);
            }
            _ => return false,
        }
        true
    }

    pub fn turn(&mut self, by: isize) {
        if let Kind::Lesson { pages, page, is_asked, .. } = &mut self.kind {
            (*page, *is_asked, self.is_away) =
                (page.saturating_add_signed(by).min(pages.len() - 1), false, false);
            self.player.seek(pages[*page].event);
        }
    }

    /// Stands at a page, from 1, whose state and question are on screen already.
    pub fn resume_at(&mut self, page: usize) {
        self.turn(isize::try_from(page).unwrap_or(isize::MAX) - 1);
        self.leave();
        if let Kind::Lesson { is_asked, .. } = &mut self.kind {
            *is_asked = true;
        }
    }

    pub fn badge(&self) -> Text {
        let (shown, last) = (self.player.wanted, self.player.last());
        let words = match &self.kind {
            Kind::Lesson { pages, page, .. } => format!("lesson {}/{}", page + 1, pages.len()),
            Kind::Follow { presence, .. } => match (presence, self.is_away) {
                (Presence::Live, false) if self.gap().is_some() => "cannot follow",
                (Presence::Live, false) => "following",
                (Presence::Live, true) => "exploring",
                (Presence::Left, false) => "teacher left",
                (Presence::Crashed, false) => "teacher cut off",
                (Presence::Absent, false) => "not live",
                (_, true) => "exploring, not live",
            }
            .to_owned(),
            _ if self.is_away => "exploring".to_owned(),
            Kind::Replay { is_playing, speed, .. } => {
                let speed = if *speed == 1.0 { String::new() } else { format!(" ×{speed}") };
                format!("{} {shown}/{last}{speed}", if *is_playing { "playing" } else { "paused" })
            }
        };
        Text::new(format!("[{words}]"), Role::Key)
    }

    /// The playback's key hints, and whether the debugger's follow them.
    pub fn hints(&self, keys: &Keymap) -> (Vec<Text>, bool) {
        let explore = format!("{}/{}", keys.name("step"), keys.name("back"));
        match &self.kind {
            Kind::Lesson { pages, page, .. } if page + 1 == pages.len() => {
                (hints(&[(keys.name("open"), "gallery"), ("Bksp".to_owned(), "page back")]), true)
            }
            Kind::Lesson { .. } => (hints(&[("Enter", "next page"), ("Bksp", "page back")]), true),
            _ if self.is_away => (hints(&[(keys.name("rejoin"), "rejoin")]), true),
            Kind::Follow { .. } => (
                hints(&[
                    (explore, "step away and explore"),
                    (keys.name("pane"), "pane"),
                    (keys.name("quit"), "quit"),
                ]),
                false,
            ),
            Kind::Replay { is_playing, .. } => {
                let space = if *is_playing { "pause" } else { "play" };
                (
                    hints(&[
                        ("Space", space),
                        ("←→", "event"),
                        ("+/-", "speed"),
                        ("Home/End", "ends"),
                        (&explore, "explore"),
                        (&keys.name("quit"), "quit"),
                    ]),
                    false,
                )
            }
        }
    }
}
