//! What a motion stops on. The run loop asks it only where its `Prefilter` is open.

use super::condition::{Condition, Operand};
use super::progress::Progress;
use super::quantity::{Quantity, Reader};
use crate::machine::{Group, KindId, KindSet, Machine, Spec};
use std::rc::Rc;

/// One reason to stop on the state that a transition has produced.
#[derive(Clone, Default)]
pub(crate) struct StopPoint {
    /// The breakpoint's number; 0 for the goal of a motion.
    pub id: u32,
    pub kinds: KindSet,
    pub places: Option<Places>,
    pub watch: Option<Watch>,
    pub condition: Condition,
    /// How many transitions so far have matched all but the condition.
    pub hits: u64,
    /// Whether the condition needs `hits` to be counted from the start of the run.
    pub counts_hits: bool,
    /// The watched value before the transition.
    pub before: Option<i128>,
}

#[derive(Clone)]
pub(crate) struct Places {
    /// For each node of the input, whether the focus may be there.
    pub nodes: Rc<[bool]>,
    /// Whether the machine must be entering it, as in a call.
    pub on_entry: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub quantity: Quantity,
    /// Fire only when it rises to this value, and not on every change.
    pub rises_to: Option<u64>,
}

#[derive(Clone, Default)]
pub(crate) struct StopSet {
    pub(crate) tests: Vec<StopPoint>,
    pub(crate) kinds: KindSet,
    /// Whether a test names a kind of the auxiliary machine.
    pub(crate) inner: bool,
    /// What the measures have taken since it was primed.
    pub(crate) effort: u64,
}

impl Watch {
    fn fires(self, before: Option<i128>, after: Option<i128>) -> bool {
        let value = self.rises_to.map(i128::from);
        if value.is_some() { before < value && value <= after } else { before != after }
    }
}

impl StopSet {
    pub(crate) fn new(mut tests: Vec<StopPoint>, spec: &Spec) -> StopSet {
        for test in &mut tests {
            let plain = test.is_plain(spec);
            let counted =
                if test.kinds == spec.steps() { Operand::Step } else { Operand::Count(test.kinds) };
            test.counts_hits = test.condition.resolve_hits(plain.then_some(counted));
        }
        let kinds = tests.iter().fold(KindSet::default(), |all, test| all.or(test.kinds));
        StopSet { tests, kinds, inner: kinds.meets(spec.group(Group::Inner)), effort: 0 }
    }

    pub(crate) fn counts_hits(&self) -> bool {
        self.tests.iter().any(|test| test.counts_hits)
    }

    pub(crate) fn has_measure(&self) -> bool {
        let is_watched = |test: &StopPoint| test.watch.is_some_and(|own| own.quantity.is_measure());
        self.tests.iter().any(|test| is_watched(test) || test.condition.has_measure())
    }

    /// Notes the watched values, before going forwards from this state.
    pub(crate) fn prime(&mut self, machine: &dyn Machine, progress: &Progress) {
        let mut state = Reader::new(machine, progress);
        for test in &mut self.tests {
            test.before = test.watch.and_then(|watch| state.read(watch.quantity).ok()?);
        }
        self.effort = 0;
    }

    /// The first test that stops on this state, which a transition of this kind has just produced.
    /// Going `backwards`, that transition is among the hits already, and is taken out.
    pub(crate) fn fires(
        &mut self,
        machine: &dyn Machine,
        progress: &Progress,
        kind: KindId,
        backwards: bool,
    ) -> Option<u32> {
        let (mut fired, mut state) = (None, Reader::new(machine, progress));
        for test in &mut self.tests {
            if test.kinds.has(kind) && test.is_triggered(&mut state) {
                state.hits = test.hits.wrapping_add(u64::from(!backwards));
                test.hits = state.hits.wrapping_sub(u64::from(backwards));
                fired = fired.or(test.condition.holds(&mut state).then_some(test.id));
            }
        }
        self.effort += state.effort;
        fired
    }

    /// Takes back the hits that `later` has counted since it was a clone of this stop set.
    pub(crate) fn uncount(&mut self, later: &StopSet) {
        for (test, later) in self.tests.iter_mut().zip(&later.tests) {
            test.hits = test.hits.wrapping_sub(later.hits.wrapping_sub(test.hits));
        }
    }

    pub(crate) fn reset_hits(&mut self) {
        self.tests.iter_mut().for_each(|test| test.hits = 0);
    }
}

impl StopPoint {
    /// Whether its hits are just the run's count of its kinds.
    pub fn is_plain(&self, spec: &Spec) -> bool {
        self.places.is_none() && self.watch.is_none() && !self.kinds.meets(spec.group(Group::Inner))
    }

    /// Why this state does not settle whether it stops.
    pub fn doubt(&self, machine: &dyn Machine) -> Option<String> {
        let watched = self.watch.and_then(|watch| watch.quantity.fault(machine));
        watched.or_else(|| self.condition.doubt(machine))
    }

    fn is_triggered(&mut self, state: &mut Reader<'_>) -> bool {
        let changed = self.watch.is_none_or(|watch| {
            let read = state.read(watch.quantity);
            let (has_fault, value) = (read.is_err(), read.unwrap_or(None));
            watch.fires(std::mem::replace(&mut self.before, value), value) || has_fault
        });
        changed && self.places.as_ref().is_none_or(|places| places.has(state.machine))
    }
}

impl Places {
    #[inline]
    pub(super) fn has<M: Machine + ?Sized>(&self, machine: &M) -> bool {
        match self.on_entry {
            true => machine.enters(&self.nodes).is_some(),
            false => machine.focus().is_some_and(|node| self.nodes[node.index()]),
        }
    }
}
