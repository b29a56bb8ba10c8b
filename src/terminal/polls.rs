//! A question put to a class: the teacher's side of it, and a student's.

use super::app::App;
use super::dialogs;
use super::keys::Key;
use super::prompt::Prompt;
use super::typing::Typing;
use crate::debugger::commands::{Command, Property};
use crate::debugger::{Dialog, Pager, Poll, Quiz};
use crate::recording::Action;
use crate::recording::lesson::QUESTION;
use crate::screen::dialogs::Part;
use crate::screen::help::{Keys, hints};
use crate::session::messages::Report;
use crate::text::{Role, Text};
use crossterm::event::KeyCode;

/// A student's own copy of the question.
#[derive(Default)]
pub(super) struct Ballot {
    number: u64,
    selected: usize,
    typed: String,
    /// What was sent and whether it is right.
    given: Option<(String, bool)>,
    /// Esc has put it aside, so that letters are keys again.
    is_put_aside: bool,
    was_away: bool,
}

fn polled(dialogs: &[Dialog]) -> Option<(&Quiz, &Poll)> {
    dialogs.iter().rev().find_map(|dialog| match dialog {
        Dialog::Quiz(quiz) => Some((quiz, quiz.poll.as_ref()?)),
        _ => None,
    })
}

fn is_allowed_in_poll(line: &str) -> bool {
    Command::find(line).is_ok_and(|(command, _)| command.has(Property::AllowedInPoll))
}

fn quiz_in(dialogs: &mut [Dialog]) -> Option<&mut Quiz> {
    dialogs
        .iter_mut()
        .rev()
        .find_map(|dialog| if let Dialog::Quiz(quiz) = dialog { Some(quiz) } else { None })
}

impl App {
    pub(super) fn show_class(&mut self) {
        let lines = self.session.class().map(|class| class.roster().lines());
        self.open(Dialog::Pager(Pager {
            title: "Class".to_owned(),
            lines,
            is_private: true,
            is_roster: true,
            ..Pager::default()
        }));
    }

    /// Puts the teacher's question to the class, counts the answers, and reveals them with hers.
    pub(super) fn tick_class(&mut self) {
        let trouble = self.session.class().and_then(|class| class.roster().trouble.take());
        trouble.inspect(|trouble| self.complain(trouble));
        let Some((mut roster, debugger)) = self.session.roster_and_debugger() else { return };
        let (dialogs, has_changed) = (&mut self.viewport.view.dialogs, roster.take_change());
        for dialog in dialogs.iter_mut().filter(|_| has_changed) {
            if let Dialog::Pager(Pager { lines, is_roster: true, .. }) = dialog {
                *lines = Some(roster.lines());
            }
        }
        let Some(quiz) = quiz_in(dialogs) else {
            roster.register.close();
            self.part = Part::Alone;
            return;
        };
        if quiz.poll.is_none() {
            self.part = Part::Alone;
            let solution = (!debugger.is_moving()).then(|| quiz.solution(&debugger.moment()));
            let Some(solution) = solution.flatten() else { return };
            let question = quiz.question.as_deref().unwrap_or(QUESTION).to_owned();
            let number = roster.register.ask(question, debugger.position().to_string(), solution);
            quiz.poll = Some(Poll { number, tally: Vec::new() });
        }
        if has_changed || matches!(self.part, Part::Alone) {
            let tally = roster.register.tally(|given| quiz.is_right(given, debugger));
            let shows_tally = matches!(self.part, Part::Teacher { shows_tally: true, .. });
            let tally = quiz.for_all(tally, debugger);
            self.part = Part::Teacher { tally, voters: roster.voters(), shows_tally };
        }
        if let (Some(poll), Part::Teacher { tally, .. }) = (&mut quiz.poll, &self.part)
            && quiz.is_answered
            && roster.register.close()
        {
            poll.tally = tally.iter().take(12).cloned().collect();
        }
    }

    /// Whether this is the teacher, and her question is on the class's screens.
    pub(super) fn is_asking_class(&self) -> bool {
        self.session.class().is_some() && polled(&self.viewport.view.dialogs).is_some()
    }

    /// Whether the key is one that the teacher has during her question.
    pub(super) fn teacher_key(&mut self, key: Key) -> bool {
        let is_on_top = matches!(self.dialog(), Some(Dialog::Quiz(_)));
        let Part::Teacher { shows_tally, .. } = &mut self.part else { return false };
        match key.char().filter(|_| is_on_top) {
            Some('t') => *shows_tally = !*shows_tally,
            Some(':') => self.typing = Some(Typing::Prompt(Prompt::new("", self.typed.clone()))),
            _ => return false,
        }
        true
    }

    /// The teacher's open question, if this student has not been brought to it yet.
    fn new_question(&self) -> Option<(&Quiz, &Poll)> {
        let playback = self.playback.as_ref().filter(|_| self.session.is_student())?;
        let view = playback.player.events.iter().rev().find_map(|event| match &event.action {
            Action::View { view, .. } => Some(view),
            Action::Setup { setup } => Some(&setup.look.view),
            _ => None,
        });
        polled(&view?.dialogs)
            .filter(|(quiz, poll)| !quiz.is_answered && poll.number != self.ballot.number)
    }

    /// The question, for a student who is typing. To close the field would turn the next keys into
    /// an answer.
    pub(super) fn waiting_question(&self) -> Option<Text> {
        self.typing.as_ref()?;
        let question = self.new_question()?.0.question.as_deref().unwrap_or(QUESTION);
        let words = Text::new("The teacher asks: ", Role::Changed).and(question, Role::Title);
        Some(words.and(" Esc keeps your text, and lets you answer.", Role::Changed))
    }

    /// Brings a student back for a new question, and tells the teacher of one who steps away.
    pub(super) fn tick_student(&mut self) {
        let asked = self.new_question().map(|asked| asked.1.number);
        let Some(playback) = self.playback.as_mut().filter(|_| self.session.is_student()) else {
            return;
        };
        if let Some(number) = asked.filter(|_| self.typing.is_none()) {
            self.ballot = Ballot { number, was_away: self.ballot.was_away, ..Ballot::default() };
            self.viewport.view.dialogs.truncate(self.adopted.dialogs.len());
            (playback.is_away, self.play_at, self.notice) = (false, None, None);
            self.session.interrupt();
        }
        if playback.is_away != std::mem::replace(&mut self.ballot.was_away, playback.is_away) {
            self.session.report(&Report::Following(!playback.is_away));
        }
        let is_asked =
            polled(&self.adopted.dialogs).is_some_and(|asked| asked.1.number == self.ballot.number);
        // What she answered before she was cut off is marked once the run stands where it was asked.
        let earlier = self.session.welcome().and_then(|welcome| welcome.answer.clone());
        if let Some((quiz, _)) = polled(&self.adopted.dialogs).filter(|_| is_asked)
            && let Some((_, answer)) = earlier.filter(|earlier| earlier.0 == self.ballot.number)
            && self.ballot.given.is_none()
            && !self.is_playing_back()
        {
            let choices = quiz.choices(&self.session.debugger.moment());
            self.ballot.selected = choices.iter().position(|own| *own == answer).unwrap_or(0);
            self.ballot.typed = if quiz.is_typed() { answer.clone() } else { String::new() };
            let is_right = quiz.is_right(&answer, &mut self.session.debugger);
            self.ballot.given = Some((answer, is_right));
        }
        self.part =
            if is_asked { Part::Student { given: self.ballot.given.clone() } } else { Part::Alone };
        if let Some(quiz) = quiz_in(&mut self.viewport.view.dialogs).filter(|_| is_asked) {
            (quiz.selected, quiz.typed) = (self.ballot.selected, self.ballot.typed.clone());
        }
    }

    /// The teacher's question, while this student may answer it.
    pub(super) fn open_poll(&self) -> Option<&Quiz> {
        let is_asked = matches!(self.part, Part::Student { .. }) && !self.is_in_dialog();
        polled(&self.adopted.dialogs)
            .map(|asked| asked.0)
            .filter(|quiz| is_asked && !quiz.is_answered)
    }

    /// Whether a question took the text. One that is not answered by typing drops it.
    pub(super) fn paste_answer(&mut self, text: &str) -> bool {
        let (quiz, is_own) = match (self.dialog(), self.open_poll()) {
            (Some(Dialog::Quiz(quiz)), _) if self.typing.is_none() => (quiz, quiz.poll.is_none()),
            (_, Some(quiz)) => (quiz, self.ballot.given.is_none() && !self.ballot.is_put_aside),
            _ => return false,
        };
        if !is_own || !quiz.is_typed() || quiz.is_answered {
            self.complain(&"the question takes no text now");
        } else if quiz.typed.chars().chain(text.chars()).count() > Quiz::MAX_TYPED {
            self.complain(&format!("an answer has up to {} characters", Quiz::MAX_TYPED));
        } else {
            let line = text.chars().map(|c| if c.is_control() { ' ' } else { c });
            line.for_each(|c| self.key(KeyCode::Char(c).into()));
        }
        true
    }

    /// Whether the question took the key. It takes all that would show the future.
    pub(super) fn poll_key(&mut self, key: Key) -> bool {
        let Some(mut quiz) = self.open_poll().cloned() else { return false };
        let is_settled = !self.is_playing_back();
        let (ballot, debugger) = (&mut self.ballot, &mut self.session.debugger);
        (quiz.selected, quiz.typed) = (ballot.selected, ballot.typed.clone());
        let is_choosing = is_settled && ballot.given.is_none() && !ballot.is_put_aside;
        match key.code {
            KeyCode::Esc => ballot.is_put_aside = true,
            _ if key == Key::ctrl('c') => ballot.is_put_aside = true,
            KeyCode::Enter if ballot.is_put_aside => ballot.is_put_aside = false,
            KeyCode::Enter if is_choosing => match quiz.given(debugger) {
                Ok(answer) => {
                    ballot.given = Some((answer.clone(), quiz.is_right(&answer, debugger)));
                    let poll = ballot.number;
                    self.session.report(&Report::Answer { poll, answer });
                }
                Err(why) => self.complain(&why),
            },
            _ if is_choosing && dialogs::fill_in(&mut quiz, key, debugger) => {
                (ballot.selected, ballot.typed) = (quiz.selected, quiz.typed)
            }
            _ if self.keys.line(key).is_some_and(is_allowed_in_poll) => return false,
            _ => {
                self.notice = Some(Text::plain("The run waits until the teacher shows the answer."))
            }
        }
        self.tick_student();
        true
    }

    pub(super) fn poll_hints(&self) -> Option<Vec<Text>> {
        let (quiz, quit) = (self.open_poll()?, self.keys.name("quit"));
        Some(match &self.ballot {
            Ballot { given: Some(_), .. } => hints(&[(quit, "quit")]),
            Ballot { is_put_aside: true, .. } => {
                hints(&[("Enter".to_owned(), "back to the question"), (quit, "quit")])
            }
            _ if quiz.is_typed() => {
                hints(&[("\\", "λ"), ("Enter", "answer"), ("Esc", "put it aside")])
            }
            _ => hints(&[("←→", "choose"), ("Enter", "answer"), (&quit, "quit")]),
        })
    }
}
