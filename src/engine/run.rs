//! A run of any machine, with its history: the one interface that the rest of lamstep drives.

use super::checkpoints::Allowance;
use super::position::Position;
use super::progress::Branch;
use super::quantity::{Amount, Quantity};
use super::stop::StopSet;
use crate::machine::{Counts, Item, KindId, Machine, Spec};
use std::sync::Arc;

pub(crate) trait Run {
    fn spec(&self) -> &Arc<Spec>;
    fn machine(&self) -> &dyn Machine;
    fn step(&self) -> u64;
    fn counts(&self) -> &Counts;
    /// What it is in the present state, and the effort that reading it took.
    fn read(&self, quantity: Quantity) -> (Amount, u64);
    fn known(&self) -> &Known;
    fn branches(&self) -> &[Branch];

    /// One transition, with no history kept.
    fn step_once(&mut self) -> Option<KindId>;
    /// One batch of transitions, up to step `until`, with no history kept.
    fn run_batch(&mut self, until: u64) {
        self.run_batch_past(until, &mut StopSet::default(), &mut |_| {});
    }
    /// As `run_batch`, and tells `hit` of each place where the stop set fires.
    fn run_batch_past(&mut self, until: u64, stops: &mut StopSet, hit: &mut dyn FnMut(Position));
    /// As `run_batch`. Returns the largest size of the states that it reaches.
    fn run_batch_for_peak(&mut self, until: u64) -> u64;
    /// A second run, at a step that this one has visited, to go forwards from with no history.
    fn fork(&mut self, step: u64) -> Box<dyn Run>;

    /// The test of an entry of this state, as a run from step 0.
    fn test(&self, item: Item) -> Result<Box<dyn Run>, String>;

    /// One batch forwards. It counts `times` down at each hit after `after`, and stops at and
    /// returns the last of them. With `times` at 0 it stops at none.
    fn forward(
        &mut self,
        stops: &mut StopSet,
        after: Position,
        through: Position,
        times: &mut u64,
    ) -> Option<Hit>;
    /// One batch backwards, to the `times`-th hit from `through` down, or else to an earlier step.
    /// The hits that it passes are taken off `times`.
    fn backward(&mut self, stops: &mut StopSet, through: Position, times: &mut u64) -> Option<Hit>;
    fn set_allowance(&mut self, allowance: Allowance);
    /// Goes to a step that has been visited.
    fn seek(&mut self, step: u64);
    /// Visits one more batch beyond the horizon, up to `until`, and stays where it is.
    fn run_ahead(&mut self, until: u64);
    /// Replaces the user's branches, and with them all that follows the first difference.
    fn set_branches(&mut self, branches: &[Branch]);
    /// Whether the run could go on from its end here, into this argument.
    fn can_branch(&self, argument: Option<u32>) -> bool;
    /// How many transitions the auxiliary machine takes inside the coming one, if there is one.
    fn inner_len(&mut self) -> Option<u64>;
    /// Shows `each` every state of that auxiliary run, with the transition that produced it.
    fn visit_inside(&self, each: &mut Visitor<'_>) -> std::io::Result<()>;
    fn moment(&mut self, inside: Option<u64>) -> Moment;
}

/// Where a stop set fired, and which of its tests.
pub(crate) type Hit = (Position, u32);

pub(crate) type Visitor<'a> =
    dyn FnMut(&dyn Machine, Position, Option<KindId>) -> std::io::Result<()> + 'a;

/// What has been seen of the run.
#[derive(Clone)]
pub(crate) struct Known {
    /// The furthest step visited.
    pub horizon: u64,
    /// Whether the run ends there.
    pub ends: bool,
    /// The memory of the state there.
    pub bytes: usize,
    /// The most that a state has held so far.
    pub peak_bytes: usize,
    /// `Machine::effort` at the horizon.
    pub effort: u64,
    /// The size of the state at every `stride`-th step.
    pub sizes: Vec<u64>,
    pub stride: u64,
}

/// All that a screen shows of one position. It is the same however that was reached.
pub(crate) struct Moment {
    pub spec: Arc<Spec>,
    pub position: Position,
    pub counts: Counts,
    pub machine: Box<dyn Machine>,
    /// The state that the last transition left.
    pub before: Option<Box<dyn Machine>>,
    /// Nearby transitions, each with the position that it produces, in the order of the run.
    pub past: Vec<(Position, KindId)>,
    pub future: Vec<(Position, KindId)>,
}

impl Moment {
    pub fn last(&self) -> Option<KindId> {
        self.past.last().filter(|last| last.0 == self.position).map(|last| last.1)
    }
}
