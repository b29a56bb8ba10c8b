//! What a motion stops on. The run loop asks it only where its `Prefilter` is open.

use super::condition::{Condition, Operand};
use super::progress::Progress;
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
    pub before: u64,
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
    pub operand: Operand,
    /// Fire only when it rises to this value, and not on every change.
    pub rises_to: Option<u64>,
}

#[derive(Clone, Default)]
pub(crate) struct StopSet {
    pub(crate) tests: Vec<StopPoint>,
    pub(crate) kinds: KindSet,
    /// Whether a test names a kind of the auxiliary machine.
    pub(crate) inner: bool,
}

impl Watch {
    fn fires(self, before: u64, after: u64) -> bool {
        self.rises_to.map_or(before != after, |value| before < value && value <= after)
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
        StopSet { tests, kinds, inner: kinds.meets(spec.group(Group::Inner)) }
    }

    pub(crate) fn counts_hits(&self) -> bool {
        self.tests.iter().any(|test| test.counts_hits)
    }

    /// Notes the watched values, before going forwards from this state.
    pub(crate) fn prime(&mut self, machine: &dyn Machine, progress: &Progress) {
        for test in &mut self.tests {
            test.before = test.watch.map_or(0, |watch| watch.operand.read(machine, progress, 0));
        }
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
        let mut fired = None;
        for test in &mut self.tests {
            if test.kinds.has(kind) && test.is_triggered(machine, progress) {
                let hits = test.hits.wrapping_add(u64::from(!backwards));
                test.hits = hits.wrapping_sub(u64::from(backwards));
                fired = fired.or(test.condition.holds(machine, progress, hits).then_some(test.id));
            }
        }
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

    fn is_triggered(&mut self, machine: &dyn Machine, progress: &Progress) -> bool {
        let changed = self.watch.is_none_or(|watch| {
            let value = watch.operand.read(machine, progress, 0);
            watch.fires(std::mem::replace(&mut self.before, value), value)
        });
        changed && self.places.as_ref().is_none_or(|places| places.has(machine))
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
