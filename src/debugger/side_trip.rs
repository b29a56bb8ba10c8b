//! `test`: an entry's test is a run of its own, which stands in for the run until `test off`.

use super::views::inspect;
use super::{CommandError, Debugger, Mark, Reply, Setup};
use crate::engine::{Position, Stepper, Stop};
use crate::machine::Item;
use crate::text::{counted, excerpt, grouped};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::mem::{replace, swap, take};

/// The test on show. The position and the marks of a `Setup` that has one are the test's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SideTrip {
    /// The step at which the run waits.
    pub from: u64,
    pane: String,
    /// From 1 at the top.
    number: u64,
    /// The run's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    marks: Vec<Mark>,
}

impl fmt::Display for SideTrip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "test {} {} of step {}", excerpt(&self.pane), self.number, grouped(self.from))
    }
}

pub(super) fn test(debugger: &mut Debugger, words: &str) -> Result<Reply, CommandError> {
    match (words, debugger.side_trip().is_some()) {
        ("off", false) => return Err(CommandError::new("no test is running")),
        ("off", true) => {
            debugger.end_side_trip();
            debugger.message = format!("Back in the run, at step {}.", debugger.position());
        }
        (_, true) => return Err(CommandError::new("a test is running; `test off` leaves it")),
        ("", false) => return Err(CommandError::new("expected `test PANE [N]` or `test off`")),
        (_, false) => {
            let moment = debugger.moment();
            let (pane, numbers) = inspect::address(&moment, words)?;
            let [number] = numbers[..] else {
                return Err(CommandError::new("only a pane's own entries have tests"));
            };
            let (from, pane) = (moment.position.step, moment.spec.pane(pane).name.to_string());
            let trip = SideTrip { from, pane, number, marks: Vec::new() };
            debugger.begin_side_trip(&trip)?;
            debugger.message = format!("This is {trip}. Step through it; `test off` returns.");
            debugger.setup.test = Some(SideTrip { marks: take(&mut debugger.setup.marks), ..trip });
        }
    }
    Ok(Reply::Done)
}

impl Debugger {
    pub fn side_trip(&self) -> Option<&SideTrip> {
        self.waiting.as_ref().and(self.setup.test.as_ref())
    }

    /// On an error nothing changes.
    fn begin_side_trip(&mut self, trip: &SideTrip) -> Result<(), CommandError> {
        let spec = self.spec();
        let pane = spec.all_panes().find(|(_, pane)| pane.is_list() && pane.name == trip.pane);
        let item = pane.filter(|_| trip.number > 0).and_then(|(pane, _)| {
            Some(Item { pane, index: self.machine().length(pane).checked_sub(trip.number)? })
        });
        let item = item.ok_or_else(|| CommandError::new("there is no such entry"))?;
        let run = self.stepper.run.test(item).map_err(CommandError::new)?;
        let stepper = Stepper::new(run, self.stepper.limits);
        self.waiting = Some(replace(&mut self.stepper, stepper));
        (self.found_stops, self.kept_calls, self.stop) = (None, Default::default(), Stop::Arrived);
        Ok(())
    }

    fn end_side_trip(&mut self) {
        if let Some(trip) = self.setup.test.take() {
            self.setup.marks = trip.marks;
        }
        self.restoring = None;
        if let Some(run) = self.waiting.take() {
            self.stepper = run;
            (self.found_stops, self.kept_calls) = (None, Default::default());
            self.stop = Stop::Arrived;
        }
    }

    /// Returns to the run, and says where it must go for `setup`. `resume_side_trip` does the rest.
    pub(super) fn first_target(&mut self, setup: &Setup) -> Position {
        self.end_side_trip();
        self.restoring = setup.test.as_ref().map(|_| setup.at);
        setup.test.as_ref().map_or(setup.at, |trip| Position::at(trip.from))
    }

    /// After a motion: whether that has ended the first half of restoring a side trip.
    pub(super) fn resume_side_trip(&mut self, stop: Stop) -> bool {
        let (Some(at), Some(trip)) = (self.restoring.take(), self.setup.test.clone()) else {
            return false;
        };
        if stop != Stop::Arrived {
            self.end_side_trip();
            return false;
        }
        match self.begin_side_trip(&trip) {
            Ok(()) => self.stepper.goto(at),
            Err(error) => {
                self.end_side_trip();
                self.message = format!("There is no {trip}: {error}.");
            }
        }
        true
    }

    /// Does `action` with the run in place of the test, if one is running.
    pub(super) fn with_waiting(&mut self, action: fn(&mut Debugger)) -> bool {
        let Some(mut other) = self.waiting.take() else { return false };
        swap(&mut self.stepper, &mut other);
        action(self);
        swap(&mut self.stepper, &mut other);
        self.waiting = Some(other);
        true
    }

    pub(super) fn end_of_side_trip(&self) -> String {
        let steps = counted(self.position().step, "step");
        format!("The test has ended, after {steps}. `test off` returns to the run.")
    }
}
