//! The loops that take transitions. They alone are compiled for each type of machine, so a batch of
//! steps pays for dynamic dispatch once, and for no capability that its machine lacks.

use super::prefilter::Prefilter;
use super::progress::{Branch, Progress};
use crate::machine::{KindId, Machine, Metric};

/// A machine with its loops. Each keeps `progress` up to date, and stops at the end of the run.
pub(crate) trait Runnable: Machine {
    fn boxed(&self) -> Box<dyn Runnable>;

    fn run(&mut self, progress: &mut Progress, goal: Goal<'_>);

    /// Returns the largest size of the states that it reaches.
    fn run_for_peak(&mut self, progress: &mut Progress, goal: Goal<'_>) -> u64;

    /// Stops early after a transition that passes the prefilter, and returns its kind.
    fn run_filtered(
        &mut self,
        progress: &mut Progress,
        goal: Goal<'_>,
        prefilter: &mut Prefilter,
    ) -> Option<KindId>;

    /// Undoes transitions down to `step`, if the machine is `Reversible`.
    fn undo(&mut self, progress: &mut Progress, step: u64);

    /// Stops early once it has undone a transition that passes the prefilter, and returns its kind.
    fn undo_filtered(
        &mut self,
        progress: &mut Progress,
        step: u64,
        prefilter: &mut Prefilter,
    ) -> Option<KindId>;
}

/// Where a loop is to go, and by which way.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub step: u64,
    /// Stop early once `Machine::effort` has come to this.
    pub effort: u64,
    pub branches: &'a [Branch],
}

impl<M: Machine + Clone> Runnable for M {
    fn boxed(&self) -> Box<dyn Runnable> {
        Box::new(self.clone())
    }

    fn run(&mut self, progress: &mut Progress, goal: Goal<'_>) {
        while progress.step < goal.step
            && self.effort() < goal.effort
            && transition(self, progress, goal.branches).is_some()
        {}
    }

    fn run_for_peak(&mut self, progress: &mut Progress, goal: Goal<'_>) -> u64 {
        let mut peak = 0;
        while progress.step < goal.step
            && self.effort() < goal.effort
            && transition(self, progress, goal.branches).is_some()
        {
            peak = peak.max(self.metric(Metric::Size));
        }
        peak
    }

    fn run_filtered(
        &mut self,
        progress: &mut Progress,
        goal: Goal<'_>,
        prefilter: &mut Prefilter,
    ) -> Option<KindId> {
        let (sure, checked) = (prefilter.sure, prefilter.checked);
        while progress.step < goal.step {
            let kind = transition(self, progress, goal.branches)?;
            if checked.has(kind) && prefilter.is_open(self, progress) || sure.has(kind) {
                return Some(kind);
            }
            if self.effort() >= goal.effort {
                break;
            }
        }
        None
    }

    fn undo(&mut self, progress: &mut Progress, step: u64) {
        while progress.step > step && undo_once(self, progress).is_some() {}
    }

    fn undo_filtered(
        &mut self,
        progress: &mut Progress,
        step: u64,
        prefilter: &mut Prefilter,
    ) -> Option<KindId> {
        self.reversible()?;
        let (sure, checked) = (prefilter.sure, prefilter.checked);
        let mut is_open = prefilter.is_open(self, progress);
        while progress.step > step {
            let kind = undo_once(self, progress)?;
            // A condition is about the state after the transition, and a change shows before it.
            let was_open = std::mem::replace(&mut is_open, prefilter.is_open(self, progress));
            if sure.has(kind) || (was_open | is_open) && checked.has(kind) {
                return Some(kind);
            }
        }
        None
    }
}

impl Clone for Box<dyn Runnable> {
    fn clone(&self) -> Box<dyn Runnable> {
        (**self).boxed()
    }
}

#[inline(always)]
pub(super) fn transition<M: Machine + ?Sized>(
    machine: &mut M,
    progress: &mut Progress,
    branches: &[Branch],
) -> Option<KindId> {
    let kind = machine.step().or_else(|| branch(machine, progress.step, branches))?;
    progress.step += 1;
    *progress.counts.of_mut(kind) += 1;
    choose(machine, progress.step, branches);
    Some(kind)
}

/// Tells a calculus which redex the user has chosen here, so that it shows and fires that one.
#[inline]
pub(super) fn choose<M: Machine + ?Sized>(machine: &mut M, step: u64, branches: &[Branch]) {
    if let Some(redexes) = machine.redexes_mut() {
        redexes.choose(Branch::at(step, branches).and_then(|branch| branch.redex));
    }
}

/// Goes on from the end of a run, if the user has chosen to.
#[cold]
fn branch<M: Machine + ?Sized>(machine: &mut M, step: u64, branches: &[Branch]) -> Option<KindId> {
    machine.branching()?.branch(Branch::at(step, branches)?.argument)
}

#[inline(always)]
fn undo_once<M: Machine>(machine: &mut M, progress: &mut Progress) -> Option<KindId> {
    let kind = machine.reversible()?.back()?;
    progress.step -= 1;
    *progress.counts.of_mut(kind) -= 1;
    Some(kind)
}
