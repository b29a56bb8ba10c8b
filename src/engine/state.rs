//! The run loop. It is generic, so a batch of steps pays for dynamic dispatch once.

use super::Position;
use super::prefilter::Prefilter;
use super::stop::StopSet;
use crate::machine::{Counts, KindId, Machine, Metric};
use serde::{Deserialize, Serialize};

#[derive(Clone)]
pub(crate) struct State<M> {
    pub machine: M,
    pub step: u64,
    pub counts: Counts,
}

/// The user's choice of how a run goes on: from its end into an argument of the answer, or by
/// another redex than the strategy's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Branch {
    pub step: u64,
    pub argument: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub redex: Option<u32>,
}

/// A stretch of a run: the positions after `after`, up to and with `through`.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub after: Position,
    pub through: Position,
    /// Stop early once `Machine::effort` has come to this.
    pub effort: u64,
    pub branches: &'a [Branch],
}

impl<M: Machine> State<M> {
    /// Steps and the work inside them, which is what a replay from here would save.
    pub fn effort(&self) -> u64 {
        self.step + self.machine.effort()
    }

    #[inline(always)]
    fn transition(&mut self, branches: &[Branch]) -> Option<KindId> {
        let kind = self.machine.step().or_else(|| self.branch(branches))?;
        self.step += 1;
        *self.counts.of_mut(kind) += 1;
        self.choose(branches);
        Some(kind)
    }

    /// Tells a calculus which redex the user has chosen here, so that it shows and fires that one.
    #[inline(always)]
    pub fn choose(&mut self, branches: &[Branch]) {
        if self.machine.redexes().is_some() {
            let here = branches.binary_search_by_key(&self.step, |branch| branch.step);
            self.machine.choose(here.ok().and_then(|index| branches[index].redex));
        }
    }

    #[inline(never)]
    pub fn step_once(&mut self, branches: &[Branch]) -> Option<KindId> {
        self.transition(branches)
    }

    #[cold]
    fn branch(&mut self, branches: &[Branch]) -> Option<KindId> {
        let chosen = branches.binary_search_by_key(&self.step, |branch| branch.step).ok()?;
        self.machine.branch(branches[chosen].argument)
    }

    pub fn run_to(&mut self, step: u64, branches: &[Branch]) {
        self.run(step, u64::MAX, branches);
    }

    #[inline(never)]
    fn run(&mut self, step: u64, effort: u64, branches: &[Branch]) {
        while self.step < step
            && self.machine.effort() < effort
            && self.transition(branches).is_some()
        {}
    }

    /// As `run`. Returns the largest size of the states that it reaches.
    #[inline(never)]
    pub fn run_for_peak(&mut self, step: u64, effort: u64, branches: &[Branch]) -> u64 {
        let mut peak = 0;
        while self.step < step
            && self.machine.effort() < effort
            && self.transition(branches).is_some()
        {
            peak = peak.max(self.machine.metric(Metric::Size));
        }
        peak
    }

    /// Goes through `stretch`, and tells `hit` where the stop set fires, until that answers true.
    /// The state is left at a whole step, even after a hit inside the next one.
    pub fn scan(
        &mut self,
        stops: &mut StopSet,
        stretch: Stretch<'_>,
        hit: &mut dyn FnMut(Position, u32) -> bool,
    ) {
        let Stretch { through, effort, branches, .. } = stretch;
        while let Some(skippable) =
            Prefilter::skippable(stops, self, reach(self.step, through.step, branches))
        {
            let until = self.step.saturating_add(skippable).min(through.step);
            self.run(until, effort, branches);
            if self.step < until || until == through.step {
                return;
            }
        }
        stops.prime(self);
        let mut prefilter = Prefilter::new(stops, self, reach(self.step, through.step, branches));
        let (sure, checked, inner) = (prefilter.sure, prefilter.checked, stops.inner);
        while !(inner && self.scan_inside(stops, stretch, hit))
            && self.step < through.step
            && let Some(kind) = self.transition(branches)
        {
            let passes = checked.has(kind) && prefilter.is_open(self) || sure.has(kind);
            let fired = if passes { stops.fires(self, kind, false) } else { None };
            if fired.is_some_and(|id| hit(Position::at(self.step), id))
                || self.machine.effort() >= effort
            {
                return;
            }
        }
    }

    #[inline(never)]
    fn scan_inside(
        &mut self,
        stops: &mut StopSet,
        stretch: Stretch<'_>,
        hit: &mut dyn FnMut(Position, u32) -> bool,
    ) -> bool {
        let (mut stopped, mut inside) = (false, 0);
        if Position::at(self.step) < stretch.through && self.machine.enter() {
            while !stopped && let Some(kind) = self.machine.step_inside() {
                inside += 1;
                let here = Position::within(self.step, inside);
                stopped = stretch.after < here
                    && here <= stretch.through
                    && stops.fires(self, kind, false).is_some_and(|id| hit(here, id));
            }
            self.machine.leave();
        }
        stopped
    }

    /// Undoes transitions down to `step`, and stays on the first state that the stop set fires on.
    #[inline(never)]
    pub fn rewind(&mut self, stops: &mut StopSet, step: u64, branches: &[Branch]) -> Option<u32> {
        while self.step > step
            && let Some(skippable) =
                Prefilter::skippable(stops, self, reach(step, self.step, branches))
        {
            (0..skippable.min(self.step - step)).try_for_each(|_| self.undo().map(drop))?;
        }
        let mut prefilter = Prefilter::new(stops, self, reach(step, self.step, branches));
        let (sure, checked, mut is_open) =
            (prefilter.sure, prefilter.checked, prefilter.is_open(self));
        while self.step > step {
            let kind = self.undo()?;
            // A condition is about the state after the transition, and a change shows before it.
            let was_open = std::mem::replace(&mut is_open, prefilter.is_open(self));
            if (sure.has(kind) || (was_open | is_open) && checked.has(kind))
                && let Some(id) = self.redo_if_fired(stops, kind, branches)
            {
                return Some(id);
            }
        }
        None
    }

    #[inline(always)]
    fn undo(&mut self) -> Option<KindId> {
        let kind = self.machine.back()?;
        self.step -= 1;
        *self.counts.of_mut(kind) -= 1;
        Some(kind)
    }

    #[inline(never)]
    fn redo_if_fired(
        &mut self,
        stops: &mut StopSet,
        kind: KindId,
        branches: &[Branch],
    ) -> Option<u32> {
        stops.prime(self);
        self.step_once(branches);
        stops.fires(self, kind, true).or_else(|| self.undo().and(None))
    }
}

/// The steps between two, or no bound if a branch lies there, at which a metric may jump.
fn reach(from: u64, to: u64, branches: &[Branch]) -> u64 {
    let is_smooth = branches.iter().all(|branch| !(from..to).contains(&branch.step));
    if is_smooth { to.saturating_sub(from) } else { u64::MAX }
}
