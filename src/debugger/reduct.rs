//! `beside reduct`: the first machine runs on t, and the second on its reduct u.
//!
//! The run on u is the run on t with some steps left out, so it keeps pace by counting those.

#[cfg(test)]
mod tests;

use super::beside::SecondMachine;
use super::{Beside, CommandError, Debugger, wall};
use crate::engine::{Branch, Position, Run, Stepper};
use crate::machine::{Improvement, Machine, Options};
use crate::text::{Role, Text, counted, grouped};
use std::sync::Arc;
use std::time::Instant;

/// The count is kept at every so-manieth step, so that a motion replays few.
const STRIDE: u64 = 1024;
const BATCH: u64 = 16 * STRIDE;

pub(super) struct Reduct {
    improvement: Improvement,
    /// The steps that u has saved, by each multiple of `STRIDE` that has been replayed.
    counts: Vec<u64>,
    /// The user's branches of the run on t, and those of the run on u that are known so far.
    branches: (Vec<Branch>, Vec<Branch>),
    replay: Option<Replay>,
    /// The step on t that was last counted to, and the step on u that answers to it.
    paced: Option<(u64, u64)>,
}

/// The run on t, on its way to `target`.
struct Replay {
    run: Box<dyn Run>,
    saved: u64,
    target: u64,
}

impl Reduct {
    pub fn is_busy(&self) -> bool {
        self.replay.is_some()
    }

    /// Starts to count the steps that u has saved, up to where `first` is.
    pub fn set_out(&mut self, first: &mut dyn Run) {
        if self.branches.0 != first.branches() {
            (self.counts, self.branches) = (vec![0], (first.branches().to_vec(), Vec::new()));
        }
        let target = first.step();
        let known = ((target / STRIDE) as usize).min(self.counts.len() - 1);
        let (run, saved) = (first.fork(known as u64 * STRIDE), self.counts[known]);
        (self.replay, self.paced) = (Some(Replay { run, saved, target }), None);
    }

    /// Counts one batch. After the last, `second` sets out.
    pub fn work(&mut self, second: &mut Stepper) {
        let Some(Replay { mut run, mut saved, target }) = self.replay.take() else { return };
        for _ in 0..BATCH {
            let (step, (own, known)) = (run.step(), &mut self.branches);
            if step == self.counts.len() as u64 * STRIDE {
                self.counts.push(saved);
            }
            if let Some(branch) = own.get(known.len()).filter(|branch| branch.step == step) {
                known.push(Branch { step: step - saved, ..*branch });
            }
            let is_saved = why_saved(run.machine(), self.improvement).is_some();
            if step == target || run.step_once().is_none() {
                second.set_branches(known);
                second.goto(Position::at(step - saved));
                self.paced = Some((step, step - saved));
                return;
            }
            saved += u64::from(is_saved);
        }
        self.replay = Some(Replay { run, saved, target });
    }

    pub fn interrupt(&mut self, second: &mut Stepper) {
        self.work(second);
        self.replay = None;
    }
}

fn why_saved(machine: &dyn Machine, improvement: Improvement) -> Option<&'static str> {
    machine.improving()?.saved(improvement)
}

impl Debugger {
    pub(super) fn start_reduct(&self, asked: Beside) -> Result<SecondMachine, CommandError> {
        let (machine, input) = (self.loaded.machine.clone(), self.input());
        let improving = self.machine().improving().ok_or_else(|| {
            CommandError::new("only a token can run beside its reduct; use `machine iam`")
        })?;
        let limits = self.limits_beside(&machine)?;
        let (improvement, term) = improving.reduct().map_err(CommandError::new)?;
        let nodes = (input.term().size() + term.size()) as u64;
        wall::require_room(wall::term_bytes(self.source(), nodes, &[&machine]), self.limits)?;
        let input = Arc::new(input.reduct(term, improvement.changed));
        let options = Options { room: Some(self.limits.memory), ..self.source().options };
        let stepper = self.loader.start(&machine, &input, options, limits, Instant::now())?;
        let (branches, replay, paced) = Default::default();
        let reduct = Some(Reduct { improvement, counts: vec![0], branches, replay, paced });
        Ok(SecondMachine { asked, machine, stepper, reduct })
    }

    fn reduct(&self) -> Option<&Reduct> {
        self.second.as_ref()?.reduct.as_ref()
    }

    pub fn is_beside_reduct(&self) -> bool {
        self.reduct().is_some()
    }

    /// Whether the transition that produces this step is one that the reduct does without.
    pub fn is_saved(&mut self, step: u64) -> bool {
        let reduct = self.reduct().filter(|_| self.side_trip().is_none() && step > 0);
        let Some(improvement) = reduct.map(|reduct| reduct.improvement) else { return false };
        why_saved(self.fork(step - 1).machine(), improvement).is_some()
    }

    /// How the two states stand to each other, and then how the last step was answered.
    pub fn reduct_lines(&mut self) -> Vec<Text> {
        let Some(&Reduct { improvement, paced, .. }) = self.reduct() else { return Vec::new() };
        let (ours, Some(theirs)) = (self.moment(), self.beside_moment()) else { return Vec::new() };
        let steps = (ours.position.step, theirs.position.step);
        let rule = Text::new(format!("t ⊸ u by {}. ", improvement.rule), Role::Key);
        if self.side_trip().is_some() {
            return vec![rule.and("u waits for the test to end.", Role::Plain)];
        }
        if paced != Some(steps) {
            return vec![rule.and("u has not caught up with t.", Role::Plain)];
        }
        let is_related = ours.machine.improving().is_some_and(|own| own.is_related(improvement));
        let standing = if is_related { "Related states" } else { "t is in the redex" };
        let saved = format!("{standing}; u saved {}.", counted(steps.0 - steps.1, "step"));
        let why = ours.before.as_deref().and_then(|before| why_saved(before, improvement));
        let [left, right] = [&ours, &theirs].map(|own| Some(&own.spec.kind(own.last()?).symbol));
        let mut lines = vec![rule.and(saved, Role::Plain)];
        lines.extend(match (left, why, right) {
            (None, ..) => Some(Text::plain("A + marks each step that only t takes.")),
            (Some(left), Some(why), _) => {
                Some(Text::new(format!("Only t took {left}: {why}."), Role::Changed))
            }
            (Some(left), None, right) => right.map(|right| match left == right {
                true => Text::plain(format!("Both took {left}.")),
                false => Text::plain(format!("t took {left}, and u took {right} in its place.")),
            }),
        });
        if ours.machine.end().is_some() && theirs.machine.end().is_some() {
            let (ours, theirs) = (counted(steps.0, "step"), grouped(steps.1));
            lines.push(Text::plain(format!("Both runs have ended: {ours} on t, {theirs} on u.")));
        }
        lines
    }
}
