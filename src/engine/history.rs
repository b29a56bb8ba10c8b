//! A run that remembers enough to go back to any step that it has visited.

use super::checkpoints::{Allowance, Checkpoints};
use super::loops::{self, Goal, Runnable};
use super::position::Position;
use super::progress::{Branch, Progress};
use super::quantity::{Amount, Quantity, Reader};
use super::run::{Hit, Known, Moment, Run, Visitor};
use super::state::{State, Stretch};
use super::stop::StopSet;
use crate::machine::{Counts, Item, KindId, Machine, Metric, Spec};
use std::sync::Arc;

const BATCH: u64 = 4096;
/// The work inside transitions after which a batch ends early.
pub(crate) const BATCH_EFFORT: u64 = 1 << 15;
/// The steps of a batch backwards, if each may have to be measured.
const MEASURED_BATCH: u64 = 256;
const MAX_SAMPLES: usize = 2048;
/// How many transitions a moment lists on each side.
const NEARBY: u64 = 24;

pub(super) fn start(spec: Arc<Spec>, machine: Box<dyn Runnable>) -> Box<dyn Run> {
    Box::new(History::new(spec, State { machine, progress: Progress::default() }))
}

struct History {
    spec: Arc<Spec>,
    now: State,
    checkpoints: Checkpoints,
    /// A state a little before the last one that took a long replay.
    near: Option<State>,
    /// The state at the horizon, while `run_ahead` is at work.
    at_horizon: Option<State>,
    known: Known,
    branches: Vec<Branch>,
    is_reversible: bool,
}

impl Run for History {
    fn spec(&self) -> &Arc<Spec> {
        &self.spec
    }

    fn machine(&self) -> &dyn Machine {
        &*self.now.machine
    }

    fn step(&self) -> u64 {
        self.now.step()
    }

    fn counts(&self) -> &Counts {
        &self.now.progress.counts
    }

    fn read(&self, quantity: Quantity) -> (Amount, u64) {
        let mut state = Reader::new(self.machine(), &self.now.progress);
        (state.read(quantity), state.effort)
    }

    fn known(&self) -> &Known {
        &self.known
    }

    fn branches(&self) -> &[Branch] {
        &self.branches
    }

    fn step_once(&mut self) -> Option<KindId> {
        self.now.step_once(&self.branches)
    }

    fn run_batch_past(&mut self, until: u64, stops: &mut StopSet, hit: &mut dyn FnMut(Position)) {
        let (through, effort) =
            (Position::at(until.min(self.batch_end())), self.now.machine.effort() + BATCH_EFFORT);
        self.now.scan(
            stops,
            Stretch { after: Position::START, through, effort, branches: &self.branches },
            &mut |at, _| {
                hit(at);
                false
            },
        );
    }

    fn run_batch_for_peak(&mut self, until: u64) -> u64 {
        let effort = self.now.machine.effort() + BATCH_EFFORT;
        let goal = Goal { step: until.min(self.batch_end()), effort, branches: &self.branches };
        self.now.machine.run_for_peak(&mut self.now.progress, goal)
    }

    fn fork(&mut self, step: u64) -> Box<dyn Run> {
        let state = self.state_at(step);
        Box::new(History {
            branches: self.branches.clone(),
            ..History::new(self.spec.clone(), state)
        })
    }

    fn test(&self, item: Item) -> Result<Box<dyn Run>, String> {
        let mut machine = self.now.machine.clone();
        machine.testable().ok_or("this machine's entries have no tests")?.start_test(item)?;
        Ok(start(self.spec.clone(), machine))
    }

    fn forward(
        &mut self,
        stops: &mut StopSet,
        after: Position,
        through: Position,
        times: &mut u64,
    ) -> Option<Hit> {
        let next_sample = self.known.sizes.len() as u64 * self.known.stride;
        let next_kept = self.checkpoints.after(self.now.step());
        let until =
            self.batch_end().min(next_sample).min(next_kept.map_or(u64::MAX, |kept| kept.step()));
        let (through, effort) =
            (through.min(Position::at(until)), self.now.machine.effort() + BATCH_EFFORT);
        let mut hit = None;
        self.now.scan(
            stops,
            Stretch { after, through, effort, branches: &self.branches },
            &mut |at, id| {
                // Stopping at each would start the auxiliary machine again for the next.
                hit = (*times == 1).then_some((at, id));
                *times -= u64::from(*times > 1);
                hit.is_some()
            },
        );
        // A replay builds copies of what the checkpoint holds already.
        if let Some(kept) = next_kept.filter(|kept| kept.step() == self.now.step()) {
            self.now = kept.clone();
        }
        if self.now.step() >= self.known.horizon {
            self.note_horizon(next_sample);
        }
        hit
    }

    fn backward(&mut self, stops: &mut StopSet, through: Position, times: &mut u64) -> Option<Hit> {
        if self.is_reversible {
            self.seek(through.step);
            let id = self.now.rewind(stops, through.step.saturating_sub(BATCH), &self.branches)?;
            return Some((Position::at(self.now.step()), id));
        }
        let last = through.just_before().unwrap_or_default().step;
        let first = match stops.has_measure() {
            true => self.state_at(last.saturating_sub(MEASURED_BATCH)),
            false => self.checkpoints.at_or_before(last).clone(),
        };
        let stretch = Stretch {
            after: Position::at(first.step()),
            through,
            effort: u64::MAX,
            branches: &self.branches,
        };
        if stops.counts_hits() {
            let mut later = stops.clone();
            first.clone().scan(&mut later, stretch, &mut |_, _| false);
            stops.uncount(&later);
        }
        // The `nth` hit of the stretch, or else its last, and that one's number.
        let find = |nth: u64| {
            let (mut last, mut count) = (None, 0);
            if !stops.kinds.is_empty() {
                first.clone().scan(&mut stops.clone(), stretch, &mut |at, id| {
                    (last, count) = (Some((at, id)), count + 1);
                    count == nth
                });
            }
            (last, count)
        };
        let (last, count) = find(u64::MAX);
        let hit = match count.checked_sub(*times) {
            _ if *times <= 1 => last,
            Some(earlier) => find(earlier + 1).0,
            None => None,
        };
        *times = if hit.is_some() { 1 } else { *times - count };
        self.seek(hit.map_or(first.step(), |hit| hit.0.step));
        hit
    }

    fn set_allowance(&mut self, allowance: Allowance) {
        self.checkpoints.allowance = allowance;
    }

    fn seek(&mut self, step: u64) {
        match step.checked_sub(self.now.step()) {
            Some(ahead) if ahead <= NEARBY => self.now.run_to(step, &self.branches),
            None if self.is_quicker_undone(step) => self.now.undo_to(step),
            _ => self.now = self.state_at(step),
        }
    }

    fn run_ahead(&mut self, until: u64) {
        let at_horizon =
            self.at_horizon.take().filter(|at_horizon| at_horizon.step() == self.known.horizon);
        let at_horizon = at_horizon.unwrap_or_else(|| self.state_at(self.known.horizon));
        let now = std::mem::replace(&mut self.now, at_horizon);
        self.forward(&mut StopSet::default(), Position::START, Position::at(until), &mut 0);
        self.at_horizon = Some(std::mem::replace(&mut self.now, now));
    }

    fn set_branches(&mut self, branches: &[Branch]) {
        let same = self.branches.iter().zip(branches).take_while(|(old, new)| old == new).count();
        let Some(fork) =
            [&self.branches[..], branches].iter().filter_map(|b| Some(b.get(same)?.step)).min()
        else {
            return;
        };
        self.seek(self.now.step().min(fork));
        self.branches = branches.to_vec();
        self.checkpoints.forget_after(fork);
        for state in self.checkpoints.last_mut().into_iter().chain([&mut self.now]) {
            loops::choose(&mut *state.machine, state.progress.step, branches);
        }
        (self.near, self.at_horizon) = (None, None);
        if fork <= self.known.horizon {
            (self.known.horizon, self.known.ends) = (fork, false);
            self.known.sizes.truncate((fork / self.known.stride) as usize + 1);
        }
    }

    fn can_branch(&self, argument: Option<u32>) -> bool {
        self.now.can_branch(argument)
    }

    fn inner_len(&mut self) -> Option<u64> {
        let machine = self.now.machine.auxiliary()?;
        let len =
            machine.enter().then(|| std::iter::from_fn(|| machine.step_inside()).count() as u64);
        machine.leave();
        len
    }

    fn visit_inside(&self, each: &mut Visitor<'_>) -> std::io::Result<()> {
        let (mut state, mut inside, mut last) = (self.now.clone(), 0, None);
        let mut goes_on = state.enter();
        while goes_on {
            each(&*state.machine, Position::within(self.now.step(), inside), last)?;
            (inside, last) = (inside + 1, state.step_inside());
            goes_on = last.is_some();
        }
        Ok(())
    }

    fn moment(&mut self, inside: Option<u64>) -> Moment {
        let position = Position { step: self.now.step(), inside };
        let mut state = self.state_at(position.step.saturating_sub(NEARBY));
        let (mut past, mut before) = (Vec::new(), None);
        while state.step() < position.step {
            before = (state.step() + 1 == position.step && inside.is_none())
                .then(|| state.machine.clone());
            let Some(kind) = state.step_once(&self.branches) else { break };
            past.push((Position::at(state.step()), kind));
        }
        let mut future = Vec::new();
        let mut shown = self.now.clone();
        if let Some(inside) = inside.filter(|_| shown.enter()) {
            for n in 1..=inside {
                before = (n == inside).then(|| shown.machine.clone());
                let kind = shown.step_inside().filter(|_| n + NEARBY > inside);
                past.extend(kind.map(|kind| (Position::within(position.step, n), kind)));
            }
            let mut ahead = shown.clone();
            let coming =
                (inside + 1..=inside + NEARBY).zip(std::iter::from_fn(|| ahead.step_inside()));
            future.extend(coming.map(|(n, kind)| (Position::within(position.step, n), kind)));
        }
        let limit = state.effort() + BATCH_EFFORT;
        while (future.len() as u64) < NEARBY
            && state.effort() < limit
            && let Some(kind) = state.step_once(&self.branches)
        {
            future.push((Position::at(state.step()), kind));
        }
        let before = before.map(|machine| machine as Box<dyn Machine>);
        Moment {
            spec: self.spec.clone(),
            position,
            counts: self.now.progress.counts.clone(),
            machine: shown.machine,
            before,
            past,
            future,
        }
    }
}

impl History {
    fn new(spec: Arc<Spec>, mut now: State) -> History {
        let (ends, sizes) = (now.machine.end().is_some(), vec![now.machine.metric(Metric::Size)]);
        let known = Known {
            horizon: now.step(),
            ends,
            bytes: 0,
            peak_bytes: 0,
            effort: 0,
            sizes,
            stride: 1,
        };
        let checkpoints = Checkpoints::new(now.clone());
        History {
            spec,
            is_reversible: now.machine.reversible().is_some(),
            now,
            checkpoints,
            near: None,
            at_horizon: None,
            known,
            branches: Vec::new(),
        }
    }

    /// Batches end at fixed steps, so that a memory limit is met at the same step every time.
    fn batch_end(&self) -> u64 {
        (self.now.step() / BATCH + 1) * BATCH
    }

    /// A reversible machine goes back by itself, unless a checkpoint saves it a long way.
    fn is_quicker_undone(&self, step: u64) -> bool {
        let replay = step - self.checkpoints.at_or_before(step).step();
        self.is_reversible
            && self.now.step().checked_sub(step).is_some_and(|back| back <= replay.max(1 << 16))
    }

    fn state_at(&mut self, step: u64) -> State {
        if self.is_quicker_undone(step) {
            let mut state = self.now.clone();
            state.undo_to(step);
            return state;
        }
        let usable = [Some(&self.now), self.near.as_ref(), self.at_horizon.as_ref()]
            .into_iter()
            .flatten()
            .filter(|state| state.step() <= step);
        let nearest = usable.fold(self.checkpoints.at_or_before(step), |a, b| {
            if b.step() > a.step() { b } else { a }
        });
        let mut state = nearest.clone();
        if step - state.step() > 4 * NEARBY {
            // A frame looks back too, and a replay for that would double the wait.
            let margin = ((step - state.step()) / 8).clamp(2 * NEARBY, 16 * NEARBY);
            state.run_to(step - margin, &self.branches);
            self.near = Some(state.clone());
        }
        state.run_to(step, &self.branches);
        state
    }

    fn note_horizon(&mut self, next_sample: u64) {
        let (known, now) = (&mut self.known, &self.now);
        let goes_on =
            |branch: &Branch| branch.step == now.step() && now.can_branch(branch.argument);
        known.ends = now.machine.end().is_some() && !self.branches.iter().any(goes_on);
        (known.horizon, known.bytes) = (now.step(), now.machine.footprint().held);
        (known.peak_bytes, known.effort) =
            (known.peak_bytes.max(known.bytes), now.machine.effort());
        if now.step() == next_sample {
            known.sizes.push(now.machine.metric(Metric::Size));
        }
        if known.sizes.len() > MAX_SAMPLES {
            known.sizes = known.sizes.iter().copied().step_by(2).collect();
            known.stride *= 2;
        }
        self.checkpoints.offer(now);
    }
}
