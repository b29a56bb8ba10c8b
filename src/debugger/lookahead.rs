//! Looking through the whole run in the background, for the timeline and the history.

use super::{Breakpoint, Debugger, Panel};
use crate::engine::{Branch, Position, Run, StopSet};

/// Where the breakpoints stop, found by a run of its own that keeps no history.
pub(crate) struct FoundStops {
    /// For each stretch of `stride` steps, whether it holds a stop.
    found: Vec<bool>,
    stride: u64,
    run: Box<dyn Run>,
    stops: StopSet,
    searched: u64,
    asked_for: (Vec<Breakpoint>, Vec<Branch>),
}

impl FoundStops {
    const MAX_STRETCHES: usize = 4096;

    /// The first step of each stretch that holds a stop.
    pub fn steps(&self) -> impl Iterator<Item = u64> {
        (0..)
            .zip(&self.found)
            .filter(|found| *found.1)
            .map(|(stretch, _): (u64, _)| stretch * self.stride)
    }

    fn search(&mut self, until: u64) {
        let (run, found, stride) = (&mut self.run, &mut self.found, self.stride);
        run.run_batch_past(until, &mut self.stops, &mut |at: Position| {
            let stretch = (at.step / stride) as usize;
            found.resize(found.len().max(stretch + 1), false);
            found[stretch] = true;
        });
        self.searched = if run.step() == self.searched { u64::MAX } else { run.step() };
        while run.step() / self.stride > FoundStops::MAX_STRETCHES as u64 {
            self.found = self.found.chunks(2).map(|pair| pair.contains(&true)).collect();
            self.stride *= 2;
        }
    }
}

impl Debugger {
    /// Whether an open view would gain from `look_ahead`.
    pub fn can_look_ahead(&self) -> bool {
        let (can_run, horizon) = (self.runs.stepper.can_run_ahead(), self.known().horizon);
        match self.look.panel {
            Some(Panel::Timeline) => can_run || self.stops_lag() || self.samples_lag(),
            Some(Panel::History) => {
                can_run && horizon < self.position().step + self.history_reach()
            }
            Some(Panel::Calls | Panel::Backtrace) if self.calls_wanted().is_some() => true,
            Some(Panel::Calls) => can_run && horizon < self.calls_reach(),
            _ => false,
        }
    }

    /// Does one batch of looking ahead. The position stays.
    pub fn look_ahead(&mut self) {
        self.share_memory();
        if let Some(step) = self.calls_wanted() {
            return self.follow_calls(step);
        }
        if self.look.panel == Some(Panel::Timeline) && self.samples_lag() {
            return self.take_samples();
        }
        if self.runs.stepper.can_run_ahead() {
            return self.runs.stepper.run_ahead();
        }
        if self.found_stops().is_none() {
            self.runs.found_stops = Some(FoundStops {
                found: Vec::new(),
                stride: 1,
                run: self.fork(0),
                stops: self.breakpoints.stop_set(&self.spec()),
                searched: 0,
                asked_for: (self.breakpoints().to_vec(), self.run().branches().to_vec()),
            });
        }
        let horizon = self.known().horizon;
        self.runs.found_stops.iter_mut().for_each(|stops| stops.search(horizon));
    }

    /// The stops found so far for the present breakpoints.
    pub fn found_stops(&self) -> Option<&FoundStops> {
        let current = |stops: &&FoundStops| {
            stops.asked_for.0 == self.breakpoints() && stops.asked_for.1 == self.run().branches()
        };
        self.runs.found_stops.as_ref().filter(current)
    }

    /// The step that an open view wants the calls followed to, if they are not yet.
    fn calls_wanted(&self) -> Option<u64> {
        let wanted = match self.look.panel? {
            Panel::Backtrace => self.position().step,
            Panel::Calls => self.calls_stretch().1,
            _ => return None,
        };
        self.calls_lag(wanted).then_some(wanted)
    }

    /// Whether the search for stops has yet to reach the end of the known run.
    fn stops_lag(&self) -> bool {
        self.breakpoints().iter().any(|breakpoint| breakpoint.enabled)
            && self.found_stops().is_none_or(|stops| stops.searched < self.known().horizon)
    }
}
