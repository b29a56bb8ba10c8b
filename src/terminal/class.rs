//! What keeps a class from losing anything on the screen's side: going on after a crash, asking
//! before the end, and sending a student's edits.

use super::app::{App, TerminalRequest};
use super::keys::Key;
use super::typing::Typing;
use crate::debugger::{CommandError, Dialog, Quiz, Source};
use crate::screen::help::Keys;
use crate::session::Found;
use crate::session::messages::Welcome;
use crate::text::{Role, Text, counted};
use std::time::{Duration, Instant};

const BETWEEN_EDITS: Duration = Duration::from_secs(1);
/// A student who only watches presses no key that would clear the greeting.
const GREETING: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(super) struct ClassState {
    /// The next key answers whether to end the class.
    is_quitting: bool,
    /// It stays until a key, or until that time.
    greeting: Option<(Text, Instant)>,
    edits_sent: Option<Instant>,
    /// When to send the edits that have changed since then.
    pub edits_due: Option<Instant>,
    terms_seen: usize,
}

impl App {
    /// Puts back the recording's last view, with its lesson's page and its open question.
    pub(super) fn resume_class(&mut self) {
        self.session.resume_file();
        let mut view = self.session.debugger.look().view.clone();
        let Some((mut roster, debugger)) = self.session.roster_and_debugger() else { return };
        for dialog in &mut view.dialogs {
            if let Dialog::Quiz(Quiz { poll, is_answered: false, .. }) = dialog {
                // One that the register does not know is asked anew.
                poll.take_if(|poll| !roster.register.ask_again(poll.number));
            }
        }
        let place = roster.register.lesson.clone().zip(view.page);
        self.class.terms_seen = roster.register.terms().count();
        drop(roster);
        self.viewport.show(view, &debugger.moment());
        let Some((name, (page, _))) = place else { return };
        match self.session.find(&name) {
            Ok(Found::Lesson(lesson)) => {
                self.begin_lesson(lesson);
                self.playback.iter_mut().for_each(|playback| playback.resume_at(page));
            }
            Ok(Found::Term(..)) => self.complain(&format!("{name} is no lesson")),
            Err(error) => self.complain(&format!("the lesson was at page {page}, but: {error}")),
        }
    }

    /// Tells a student her key, or what has been kept for her.
    pub(super) fn greet(&mut self) {
        let Some(Welcome { key, is_back, edits, .. }) = self.session.welcome() else { return };
        let greeting = match (is_back, edits.is_empty()) {
            (false, _) => {
                Text::plain("Note your key, to come back if you are cut off: ").and(key, Role::Key)
            }
            (true, true) => Text::plain("Welcome back."),
            (true, false) => Text::plain(format!(
                "Welcome back. Your edits are kept; {} lists them.",
                self.keys.name("drafts")
            )),
        };
        self.notice = Some(greeting.clone());
        self.class.greeting = Some((greeting, Instant::now() + GREETING));
    }

    pub(super) fn tick_attendance(&mut self, now: Instant) {
        if !self.session.is_student() {
            return;
        }
        if let Some((greeting, _)) = self.class.greeting.take_if(|greeting| now > greeting.1) {
            self.notice.take_if(|notice| *notice == greeting);
        }
        // A question clears the notice, and one may be open when she joins.
        self.notice = self.notice.take().or_else(|| Some(self.class.greeting.as_ref()?.0.clone()));
        let typing = match &self.typing {
            Some(Typing::Editor(editor)) => Some(editor.text()),
            _ => None,
        };
        self.class.edits_due = None;
        let Some(texts) = self.session.unreported_edits(typing.as_deref()) else { return };
        self.class.edits_due =
            self.class.edits_sent.map(|sent| sent + BETWEEN_EDITS).filter(|&due| due > now);
        if self.class.edits_due.is_none() {
            self.class.edits_sent = Some(now);
            self.session.report_edits(texts);
        }
    }

    /// Notes a new recording or file, and tells the teacher of a new term.
    pub(super) fn tick_register(&mut self) {
        self.session.register_recording();
        self.session.register_file();
        let terms = self.session.class().map_or(0, |class| class.roster().register.terms().count());
        if terms > self.class.terms_seen && self.notice.is_none() {
            self.class.terms_seen = terms;
            let words = format!("Term {terms} has been handed in; :class terms lists them.");
            self.notice = Some(Text::new(words, Role::Note));
        }
    }

    /// `class show N`. A lesson stays open, to go back to.
    pub(super) fn show_handed_in(&mut self, source: Source) -> Result<(), CommandError> {
        if self.is_asking_class() {
            return Err(CommandError::new("a term waits while a question is open; Esc leaves it"));
        }
        self.take_over();
        (self.play_at, self.viewport.view.active) = (None, None);
        self.session.open(source, None)
    }

    /// Quits, or first asks a teacher who has students.
    pub(super) fn quit(&mut self) {
        match self.session.class().map_or(0, |class| class.roster().present()) {
            0 => self.terminal_request = Some(TerminalRequest::Quit),
            present => {
                let students = counted(present as u64, "student");
                let words =
                    format!("End the class for {students}? y ends it; any other key stays.");
                (self.notice, self.class.is_quitting) = (Some(Text::new(words, Role::Note)), true);
            }
        }
    }

    /// Ends the greeting, and returns whether the key was the answer to `quit`'s question.
    pub(super) fn quit_key(&mut self, key: Key) -> bool {
        self.class.greeting = None;
        let is_asked = std::mem::take(&mut self.class.is_quitting);
        if is_asked && matches!(key.char(), Some('y' | 'Y')) {
            self.terminal_request = Some(TerminalRequest::Quit);
        }
        is_asked
    }
}
