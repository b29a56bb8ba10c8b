//! A state of any machine at its step, and the search from it for where a stop set fires.

use super::loops::{self, Goal, Runnable};
use super::position::Position;
use super::prefilter::Prefilter;
use super::progress::{Branch, Progress};
use super::stop::StopSet;
use crate::machine::{Auxiliary, KindId};

#[derive(Clone)]
pub(super) struct State {
    pub machine: Box<dyn Runnable>,
    pub progress: Progress,
}

/// A stretch of a run: the positions after `after`, up to and with `through`.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub after: Position,
    pub through: Position,
    /// Stop early once `Machine::effort` has come to this.
    pub effort: u64,
    pub branches: &'a [Branch],
}

/// Is told where a stop set fires, and which of its tests. It answers whether to stop there.
type OnHit<'a> = dyn FnMut(Position, u32) -> bool + 'a;

impl State {
    pub fn step(&self) -> u64 {
        self.progress.step
    }

    /// Steps and the work inside them, which is what a replay from here would save.
    pub fn effort(&self) -> u64 {
        self.step() + self.machine.effort()
    }

    pub fn step_once(&mut self, branches: &[Branch]) -> Option<KindId> {
        loops::transition(&mut *self.machine, &mut self.progress, branches)
    }

    pub fn run_to(&mut self, step: u64, branches: &[Branch]) {
        self.machine.run(&mut self.progress, Goal { step, effort: u64::MAX, branches });
    }

    pub fn undo_to(&mut self, step: u64) {
        self.machine.undo(&mut self.progress, step);
        assert_eq!(self.step(), step, "a reversible machine undoes every step");
    }

    /// Whether the run could go on from its end here, into this argument.
    pub fn can_branch(&self, argument: Option<u32>) -> bool {
        self.machine.end().is_some()
            && self.machine.clone().branching().is_some_and(|own| own.branch(argument).is_some())
    }

    /// Starts the auxiliary machine of the coming transition, if there is one.
    pub fn enter(&mut self) -> bool {
        self.machine.auxiliary().is_some_and(Auxiliary::enter)
    }

    pub fn step_inside(&mut self) -> Option<KindId> {
        self.machine.auxiliary()?.step_inside()
    }

    pub fn leave(&mut self) {
        self.machine.auxiliary().into_iter().for_each(Auxiliary::leave);
    }

    /// Goes through `stretch`, until `hit` says to stop. The state is left at a whole step, even
    /// after a hit inside the next one.
    pub fn scan(&mut self, stops: &mut StopSet, stretch: Stretch<'_>, hit: &mut OnHit<'_>) {
        let Stretch { through: Position { step: last, .. }, effort, branches, .. } = stretch;
        while let Some(skippable) = self.skippable(stops, reach(self.step(), last, branches)) {
            let step = self.step().saturating_add(skippable).min(last);
            self.machine.run(&mut self.progress, Goal { step, effort, branches });
            if self.step() < step || step == last {
                return;
            }
        }
        stops.prime(&*self.machine, &self.progress);
        let mut prefilter = self.prefilter(stops, reach(self.step(), last, branches));
        while !(stops.inner && self.scan_inside(stops, stretch, hit)) {
            // A stop set that names the auxiliary machine's kinds looks inside every step.
            let from = self.step();
            let goal = Goal {
                step: if stops.inner { last.min(from + 1) } else { last },
                effort,
                branches,
            };
            let passed = self.machine.run_filtered(&mut self.progress, goal, &mut prefilter);
            let fired = passed.and_then(|kind| self.fires(stops, kind, false));
            if fired.is_some_and(|id| hit(Position::at(self.step()), id))
                || self.step() == from
                || self.machine.effort() + stops.effort >= effort
            {
                return;
            }
        }
    }

    /// Goes through the auxiliary run of the coming step. Returns whether `hit` has said to stop.
    fn scan_inside(
        &mut self,
        stops: &mut StopSet,
        stretch: Stretch<'_>,
        hit: &mut OnHit<'_>,
    ) -> bool {
        let (mut stopped, mut inside) = (false, 0);
        if Position::at(self.step()) < stretch.through && self.enter() {
            while !stopped && let Some(kind) = self.step_inside() {
                inside += 1;
                let here = Position::within(self.step(), inside);
                stopped = stretch.after < here
                    && here <= stretch.through
                    && self.fires(stops, kind, false).is_some_and(|id| hit(here, id));
            }
            self.leave();
        }
        stopped
    }

    /// Undoes transitions down to `step`, and stays on the first state that the stop set fires on.
    pub fn rewind(&mut self, stops: &mut StopSet, step: u64, branches: &[Branch]) -> Option<u32> {
        while self.step() > step
            && let Some(skippable) = self.skippable(stops, reach(step, self.step(), branches))
        {
            self.undo_to(self.step().saturating_sub(skippable).max(step));
        }
        let mut prefilter = self.prefilter(stops, reach(step, self.step(), branches));
        loop {
            let kind = self.machine.undo_filtered(&mut self.progress, step, &mut prefilter)?;
            // The stop set judges a transition by the states on both sides, so it is taken again.
            stops.prime(&*self.machine, &self.progress);
            self.step_once(branches);
            match self.fires(stops, kind, true) {
                None => self.undo_to(self.step() - 1),
                fired => return fired,
            }
        }
    }

    fn fires(&self, stops: &mut StopSet, kind: KindId, backwards: bool) -> Option<u32> {
        stops.fires(&*self.machine, &self.progress, kind, backwards)
    }

    fn prefilter(&self, stops: &StopSet, reach: u64) -> Prefilter {
        Prefilter::new(stops, &*self.machine, &self.progress, reach)
    }

    /// A number of steps, up to `reach`, in which the stop set cannot fire, if it is worth skipping.
    fn skippable(&self, stops: &StopSet, reach: u64) -> Option<u64> {
        let shorter = [512, 64].into_iter().filter(|&steps| steps < reach && reach < u64::MAX);
        [reach].into_iter().chain(shorter).find(|&steps| self.prefilter(stops, steps).is_shut())
    }
}

/// The steps between two, or no bound if a branch lies there, at which a metric may jump.
fn reach(from: u64, to: u64, branches: &[Branch]) -> u64 {
    let is_smooth = branches.iter().all(|branch| !(from..to).contains(&branch.step));
    if is_smooth { to.saturating_sub(from) } else { u64::MAX }
}
