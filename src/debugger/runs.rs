//! The run on show, and the one that waits while that is a side trip.

use super::frames::{Returning, Trace};
use super::lookahead::FoundStops;
use super::samples::Samples;
use super::views::calls::KeptCalls;
use super::{Breakpoint, CommandError, Mark, Setup, SideTrip};
use crate::engine::{Position, Stepper, Stop};
use crate::machine::End;
use crate::syntax::Input;
use crate::text::{counted, grouped};
use std::mem::{replace, take};

/// The public fields belong to the run on show, and change with it.
pub(super) struct Runs {
    pub stepper: Stepper,
    /// Why the last motion stopped.
    pub stop: Stop,
    pub marks: Vec<Mark>,
    /// Where the breakpoints stop, for the timeline.
    pub found_stops: Option<FoundStops>,
    pub samples: Option<Samples>,
    pub kept_calls: KeptCalls,
    pub trace: Option<Trace>,
    /// The `return` that is under way.
    pub returning: Option<Returning>,
    trip: Trip,
}

#[derive(Default)]
enum Trip {
    #[default]
    None,
    /// The run is on its way to the step that the trip starts from. The trip then goes to `at`.
    Restoring {
        trip: SideTrip,
        at: Position,
    },
    Running {
        trip: SideTrip,
        waiting: Box<Stepper>,
    },
}

impl Runs {
    pub fn new(stepper: Stepper) -> Runs {
        let (marks, found_stops, samples, kept_calls, trace, returning, trip) = Default::default();
        Runs {
            stepper,
            stop: Stop::Start,
            marks,
            found_stops,
            samples,
            kept_calls,
            trace,
            returning,
            trip,
        }
    }

    pub fn side_trip(&self) -> Option<&SideTrip> {
        if let Trip::Running { trip, .. } = &self.trip { Some(trip) } else { None }
    }

    /// The side trip on show, or the one that is being restored.
    pub fn wanted_side_trip(&self) -> Option<&SideTrip> {
        match &self.trip {
            Trip::None => None,
            Trip::Restoring { trip, .. } | Trip::Running { trip, .. } => Some(trip),
        }
    }

    /// The input's own run, while a side trip is on show.
    pub fn waiting(&self) -> Option<&Stepper> {
        if let Trip::Running { waiting, .. } = &self.trip { Some(waiting) } else { None }
    }

    /// The input's own run, on show or waiting.
    pub fn main(&mut self) -> &mut Stepper {
        if let Trip::Running { waiting, .. } = &mut self.trip { waiting } else { &mut self.stepper }
    }

    /// Sets the run aside, at the step that `trip` starts from. On an error nothing changes.
    pub fn begin_side_trip(&mut self, trip: &SideTrip) -> Result<(), CommandError> {
        assert!(self.waiting().is_none(), "side trips do not nest");
        let item = trip.item(self.stepper.run.spec(), self.stepper.run.machine());
        let item = item.ok_or_else(|| CommandError::new("there is no such entry"))?;
        let run = self.stepper.run.test(item).map_err(CommandError::new)?;
        let waiting = Box::new(self.show(Stepper::new(run, self.stepper.limits)));
        self.trip = Trip::Running { trip: trip.clone(), waiting };
        Ok(())
    }

    pub fn end_side_trip(&mut self) {
        match take(&mut self.trip) {
            Trip::None => {}
            Trip::Restoring { trip, .. } => self.marks = trip.marks,
            Trip::Running { trip, waiting } => {
                self.marks = trip.marks;
                self.show(*waiting);
            }
        }
    }

    /// Puts another run on show, and returns the one that was.
    fn show(&mut self, stepper: Stepper) -> Stepper {
        (self.found_stops, self.kept_calls, self.stop) = (None, Default::default(), Stop::Arrived);
        (self.trace, self.samples) = (None, None);
        replace(&mut self.stepper, stepper)
    }

    /// Sets out for the position of `setup`, or for the step that its side trip starts from.
    pub fn restore(&mut self, setup: &Setup) {
        self.end_side_trip();
        (self.marks, self.returning) = (setup.marks.clone(), None);
        self.stepper.set_branches(&setup.branches);
        self.stepper.goto(setup.test.as_ref().map_or(setup.at, |trip| Position::at(trip.from)));
        if let Some(trip) = setup.test.clone() {
            self.trip = Trip::Restoring { trip, at: setup.at };
        }
    }

    /// After a motion: goes on with a side trip that is being restored, or else says why the motion
    /// has stopped, if there is anything to say.
    pub fn after_motion(&mut self, breakpoints: &[Breakpoint], input: &Input) -> Option<String> {
        let Trip::Restoring { trip, at } = &self.trip else {
            return self.why_stopped(breakpoints, input);
        };
        let (trip, at) = (trip.clone(), *at);
        if self.stop != Stop::Arrived {
            self.end_side_trip();
            return self.why_stopped(breakpoints, input);
        }
        if let Err(error) = self.begin_side_trip(&trip) {
            self.end_side_trip();
            return Some(format!("There is no {trip}: {error}."));
        }
        self.stepper.goto(at);
        None
    }

    fn why_stopped(&mut self, breakpoints: &[Breakpoint], input: &Input) -> Option<String> {
        let position = self.stepper.position();
        let step = grouped(position.step);
        let go_on = if self.stepper.limits.hard { "" } else { "; continue goes on" };
        Some(match (self.stop, self.stepper.run.machine().end()) {
            (Stop::Breakpoint(id), _) => {
                let found = breakpoints.iter().find(|breakpoint| breakpoint.id == id);
                let found = found.expect("breakpoints do not change during a motion");
                format!("Breakpoint {id}: {}", found.describe(input))
            }
            (Stop::Interrupted, _) => format!("Interrupted at step {step}."),
            (Stop::StepLimit, _) => {
                format!("Paused at the step limit (--max-steps), step {step}{go_on}.")
            }
            (Stop::MemoryLimit, _) => {
                format!("Paused at the memory limit (--max-memory), step {step}{go_on}.")
            }
            (Stop::NotFound { backwards }, _) => {
                let side = if backwards { "earlier" } else { "later" };
                format!("No {side} state's code shows that text.")
            }
            (Stop::Start, _) if self.side_trip().is_some() => {
                "At the start of the test.".to_owned()
            }
            (_, Some(_)) if self.side_trip().is_some() => {
                format!(
                    "The test has ended, after {}. `test off` returns to the run.",
                    counted(position.step, "step")
                )
            }
            (Stop::Start, _) => "At the start of the run.".to_owned(),
            (_, Some(End::Clash)) => format!("The run ends in a clash, at step {step}."),
            (_, Some(End::Stuck)) => format!("The run is stuck, at step {step}."),
            (_, Some(End::Final)) if position.inside.is_some() => {
                "These steps come after the run, and are not counted.".to_owned()
            }
            (_, Some(End::Fault)) => format!("The machine has a fault, after step {step}."),
            (_, Some(End::TooLarge)) => {
                format!("The run stops at the size limit, at step {step}.")
            }
            (_, Some(End::Final)) => {
                let more = if self.stepper.run.can_branch(None) {
                    " `into` enters the next □."
                } else if self.stepper.run.inner_len().is_some() {
                    " `into` shows the garbage collection."
                } else {
                    ""
                };
                format!("The run has ended, after {}.{more}", counted(position.step, "step"))
            }
            (Stop::Arrived | Stop::End, None) => return None,
        })
    }
}
