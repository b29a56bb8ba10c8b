//! What parts a teacher from her class, or stops a recording. It stays on screen while it lasts.

use super::app::App;
use super::playback::Playback;
use crate::debugger::Excess;
use crate::recording::Gap;
use crate::session::messages::{Obstacle, Report};
use crate::text::{Role, Text, counted, grouped};

impl App {
    /// The rows under the header, the gravest first.
    pub(super) fn alarms(&self) -> Vec<Text> {
        let faults = [
            self.server_alarm(),
            self.recording_alarm(),
            self.register_alarm(),
            self.excess.map(excess_alarm),
            self.students_alarm(),
            self.playback.as_ref().and_then(Playback::gap).map(gap_alarm),
        ];
        let faults =
            faults.into_iter().flatten().map(|words: String| Text::new(words, Role::Error));
        faults.chain(self.waiting_question()).collect()
    }

    /// The badges of the class and of the recording.
    pub(super) fn live_badges(&self) -> [Text; 2] {
        let has_failed = self.session.recording_fault().is_some();
        let class = self.session.class().map(|class| class.roster()).map(|roster| {
            match (roster.is_served, has_failed) {
                (false, _) => Text::new("[no server]", Role::Error),
                (true, true) => Text::new("[class cut off]", Role::Error),
                (true, false) => Text::new(format!("[class of {}]", roster.present()), Role::Key),
            }
        });
        let recording = match has_failed {
            true => Text::new("[not recording]", Role::Error),
            false if self.session.is_recording() => Text::new("● rec", Role::Breakpoint),
            false => Text::default(),
        };
        [class.unwrap_or_default(), recording]
    }

    /// Notes whether the teacher has passed the students' limits.
    pub(super) fn tick_limits(&mut self) {
        if self.session.debugger.is_busy() || self.is_playing_back() {
            return;
        }
        let limits = self.session.class().and_then(|class| class.limits);
        let excess = limits.and_then(|limits| self.session.debugger.excess_over(limits));
        let before = std::mem::replace(&mut self.excess, excess);
        // A student whose limit has refused a command has missed all that came after it.
        if before.is_some() && before != excess {
            self.session.record_setup();
        }
    }

    /// Tells the teacher when this student ceases to see the class, and sees it again.
    pub(super) fn report_obstacle(&mut self, has_room: bool) {
        let obstacle = match self.playback.as_ref().and_then(Playback::gap) {
            Some(_) => Some(Obstacle::CannotFollow),
            None => (!has_room).then_some(Obstacle::SmallWindow),
        };
        if std::mem::replace(&mut self.obstacle, obstacle) != obstacle {
            self.session.report(&Report::Obstacle(obstacle));
        }
    }

    fn server_alarm(&self) -> Option<String> {
        let words = "The server has stopped, and the class is gone. :class repair starts it again.";
        (!self.session.class()?.roster().is_served).then(|| words.to_owned())
    }

    fn recording_alarm(&self) -> Option<String> {
        let why = self.session.recording_fault()?;
        Some(match self.session.class() {
            Some(_) => format!(
                "The class sees nothing new until :class repair. The recording stopped: {why}."
            ),
            None => format!(
                "Nothing is recorded until :record FILE; :record stop hides this. The recording stopped: {why}."
            ),
        })
    }

    fn register_alarm(&self) -> Option<String> {
        let why = self.session.class()?.roster().register.failure()?.to_owned();
        Some(format!("Answers are in memory only: {why}. :class answers FILE saves them."))
    }

    fn students_alarm(&self) -> Option<String> {
        let roster = self.session.class()?.roster();
        let count = |obstacle: Obstacle| Some(roster.hindered_by(obstacle)).filter(|&n| n > 0);
        let lost = count(Obstacle::CannotFollow)
            .map(|n| format!("{} cannot follow. ", counted(n, "student")));
        let cramped = count(Obstacle::SmallWindow).map(|n| {
            format!(
                "{} {} too small a window. ",
                counted(n, "student"),
                if n == 1 { "has" } else { "have" }
            )
        });
        let words: String = lost.into_iter().chain(cramped).collect();
        (!words.is_empty()).then(|| words + ":class says who.")
    }
}

fn excess_alarm(excess: Excess) -> String {
    match excess {
        Excess::Steps(most) => {
            format!("Students cannot follow past step {} (--max-steps). Go back.", grouped(most))
        }
        Excess::Term => "This term is too large for the students. Open a smaller one.".to_owned(),
        Excess::State => {
            "This state is over the students' memory limit (--max-memory). Go back.".to_owned()
        }
    }
}

fn gap_alarm(gap: &Gap) -> String {
    match gap {
        Gap::Position(at) => {
            format!("This is not the teacher's state: you cannot reach step {at}.")
        }
        Gap::Event(why) => format!("This is not the teacher's state: {why}."),
    }
}
