//! Looking through the whole run in the background, for the timeline and the history.

use super::trap::Trap;
use super::{Branch, Breakpoint, Debugger, Panel, Position, Run};

/// Where the breakpoints stop, found by a run of its own that keeps no history.
pub(crate) struct Stops {
    /// For each stretch of `stride` steps, whether it holds a stop.
    found: Vec<bool>,
    stride: u64,
    run: Box<dyn Run>,
    trap: Trap,
    searched: u64,
    asked_for: (Vec<Breakpoint>, Vec<Branch>),
}

impl Stops {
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
        run.sprint_past(until, &mut self.trap, &mut |at: Position| {
            let stretch = (at.step / stride) as usize;
            found.resize(found.len().max(stretch + 1), false);
            found[stretch] = true;
        });
        self.searched = if run.step() == self.searched { u64::MAX } else { run.step() };
        while run.step() / self.stride > Stops::MAX_STRETCHES as u64 {
            self.found = self.found.chunks(2).map(|pair| pair.contains(&true)).collect();
            self.stride *= 2;
        }
    }
}

impl Debugger {
    /// Whether an open view would gain from `scout`.
    pub fn can_scout(&self) -> bool {
        match self.setup.look.panel {
            Some(Panel::Timeline) => self.pilot.can_survey() || self.stops_lag(),
            Some(Panel::History) => {
                self.pilot.can_survey()
                    && self.pilot.run.known().horizon < self.position().step + self.history_reach()
            }
            _ => false,
        }
    }

    /// Does one batch of looking ahead. The position stays.
    pub fn scout(&mut self) {
        if self.pilot.can_survey() {
            return self.pilot.survey();
        }
        if self.stops().is_none() {
            let (trap, branches) = (self.trap(), self.pilot.run.branches().to_vec());
            let run = self.pilot.run.fork(0);
            let asked_for = (self.setup.breakpoints.clone(), branches);
            self.stops =
                Some(Stops { found: Vec::new(), stride: 1, run, trap, searched: 0, asked_for });
        }
        let horizon = self.pilot.run.known().horizon;
        self.stops.iter_mut().for_each(|stops| stops.search(horizon));
    }

    /// The stops found so far for the present breakpoints.
    pub fn stops(&self) -> Option<&Stops> {
        let current = |stops: &&Stops| {
            stops.asked_for.0 == self.setup.breakpoints
                && stops.asked_for.1 == self.pilot.run.branches()
        };
        self.stops.as_ref().filter(current)
    }

    fn stops_lag(&self) -> bool {
        self.setup.breakpoints.iter().any(|breakpoint| breakpoint.enabled)
            && self.stops().is_none_or(|stops| stops.searched < self.pilot.run.known().horizon)
    }
}
