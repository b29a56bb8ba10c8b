//! Bringing a debugger to the state after any event of a recording or a lesson, a batch at a time.

use super::{Action, Event};
use crate::debugger::{CommandError, Debugger, Setup};
use crate::engine::{Position, Stop};
use crate::text::excerpt;

#[derive(Default)]
pub(crate) struct Player {
    pub events: Vec<Event>,
    /// For a lesson, the file and line of each event.
    pub places: Vec<String>,
    /// The event to show.
    pub wanted: usize,
    /// The first thing that went wrong.
    pub trouble: Option<String>,
    /// The setup and the message after each event played so far, to go back to.
    seen: Vec<(Setup, String)>,
    /// The event that the debugger stands after, unless the user has taken it elsewhere.
    shown: Option<usize>,
    doing: Option<Doing>,
    /// What parts the debugger from the recorded state, after the last event played.
    pub gap: Option<Gap>,
}

pub(crate) enum Gap {
    /// The recorded position, which is out of reach.
    Position(Position),
    /// Why an event has failed. Only a later setup makes up for it.
    Event(String),
}

#[derive(Clone, Copy)]
enum Doing {
    Restore(usize),
    /// The first event not seen yet. It should end at `expected`, and never pass step `reach`.
    Play {
        expected: Option<Position>,
        reach: u64,
    },
}

impl Player {
    pub fn new(events: Vec<Event>) -> Player {
        Player { events, ..Player::default() }
    }

    pub fn last(&self) -> usize {
        self.events.len().saturating_sub(1)
    }

    pub fn seek(&mut self, event: usize) {
        self.wanted = event.min(self.last());
    }

    pub fn is_busy(&self) -> bool {
        !self.events.is_empty() && (self.doing.is_some() || self.shown != Some(self.wanted))
    }

    /// Says that someone else moves the debugger now. `work` brings it back.
    pub fn let_go(&mut self) {
        (self.shown, self.doing) = (None, None);
    }

    pub fn work(&mut self, debugger: &mut Debugger) {
        match self.doing {
            // A motion that has drifted might never end.
            Some(Doing::Play { reach, .. })
                if debugger.is_moving() && debugger.position().step > reach =>
            {
                debugger.interrupt()
            }
            Some(_) if debugger.is_busy() => debugger.work(),
            Some(Doing::Restore(event)) => {
                debugger.set_message(&self.seen[event].1);
                (self.shown, self.doing) = (Some(event), None);
            }
            Some(Doing::Play { expected, .. }) => self.settle(debugger, expected),
            None if self.is_busy() => self.begin(debugger),
            None => {}
        }
    }

    fn begin(&mut self, debugger: &mut Debugger) {
        let next = self.seen.len();
        let begun = if next <= self.wanted && self.shown == next.checked_sub(1) {
            self.play(debugger)
        } else {
            let event = self.wanted.min(next - 1);
            self.doing = Some(Doing::Restore(event));
            debugger.restore(&self.seen[event].0)
        };
        if let Err(error) = begun {
            let why = error.to_string().lines().next().unwrap_or("").to_owned();
            self.gap.take_if(|gap| matches!(gap, Gap::Position(_)));
            self.gap.get_or_insert(Gap::Event(why));
            self.complain(match self.places.get(next) {
                Some(place) => format!("{place}: {error}"),
                None => format!("event {next} cannot be replayed: {error}"),
            });
        }
    }

    fn play(&mut self, debugger: &mut Debugger) -> Result<(), CommandError> {
        let action = &self.events[self.seen.len()].action;
        let expected = match action {
            Action::Command { at, .. } => *at,
            Action::Setup { setup } => Some(setup.at),
            Action::Note { .. } | Action::View { .. } => None,
        };
        let reach = expected.map_or(u64::MAX, |at| at.step.max(debugger.position().step));
        // The way to a side trip leads through the step that it starts from.
        let reach = match action {
            Action::Setup { setup } => {
                setup.test.as_ref().map_or(reach, |trip| trip.from.max(reach))
            }
            _ => reach,
        };
        self.doing = Some(Doing::Play { expected, reach });
        match action {
            Action::Note { note } => debugger.set_note(note),
            Action::View { view, .. } => debugger.set_view(view.clone()),
            Action::Setup { setup } => {
                self.gap = None;
                debugger.restore(setup)?
            }
            Action::Command { command, at, stopped, machine_file } => {
                debugger.execute_stored(command, machine_file.clone())?;
                if let Some(at) = at.filter(|_| *stopped) {
                    debugger.goto(at);
                    debugger.set_message(format!("Interrupted at step {at}."));
                }
            }
        }
        Ok(())
    }

    fn settle(&mut self, debugger: &mut Debugger, expected: Option<Position>) {
        let (event, here) = (self.seen.len(), debugger.position());
        if let Some(at) = expected.filter(|_| !matches!(self.gap, Some(Gap::Event(_)))) {
            self.gap = Some(Gap::Position(at));
        }
        self.gap.take_if(|gap| matches!(gap, Gap::Position(at) if *at == here));
        if let Some(at) = expected.filter(|&at| at != here) {
            let what = match &self.events[event].action {
                Action::Command { command, .. } => {
                    format!("event {event}, `{}`,", excerpt(command))
                }
                _ => format!("event {event}"),
            };
            self.complain(match debugger.stop() {
                Stop::StepLimit => {
                    format!("{what} goes to step {at}, beyond the step limit (--max-steps)")
                }
                Stop::MemoryLimit => {
                    format!("{what} goes to step {at}, beyond the memory limit (--max-memory)")
                }
                _ => format!(
                    "the replay drifts: {what} came to step {here}, not to the recorded {at}"
                ),
            });
            debugger.goto(at);
            self.doing = Some(Doing::Play { expected: None, reach: u64::MAX });
            return;
        }
        self.seen.push((debugger.snapshot(), debugger.message().to_owned()));
        (self.shown, self.doing) = (Some(event), None);
    }

    fn complain(&mut self, trouble: String) {
        self.trouble.get_or_insert(trouble);
    }
}
