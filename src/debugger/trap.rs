//! What a motion stops on, in the form that the run loop tests at every step.

use super::condition::{Condition, Operand};
use super::state::State;
use crate::machine::{Group, KindId, KindSet, Machine, Spec};
use std::rc::Rc;

/// One reason to stop on the state that a transition has produced.
#[derive(Clone, Default)]
pub(super) struct Test {
    /// The breakpoint's number; 0 for the goal of a motion.
    pub id: u32,
    pub kinds: KindSet,
    /// For each node of the input, whether the focus may be there.
    pub places: Option<Rc<[bool]>>,
    pub watch: Option<Watch>,
    pub condition: Condition,
    /// How many transitions so far have matched all but the condition.
    pub hits: u64,
    /// The watched value on the other side of the transition.
    pub other_value: u64,
    /// Going backwards: whether the place, and whether the condition too, held after it.
    pub armed: (bool, bool),
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub operand: Operand,
    /// Fire only when it rises to this value, and not on every change.
    pub rises_to: Option<u64>,
}

#[derive(Clone, Default)]
pub(crate) struct Trap {
    tests: Vec<Test>,
    pub(super) kinds: KindSet,
    /// Whether a test names a kind of the auxiliary machine.
    pub(super) inner: bool,
    /// Whether a condition needs `hits` to be counted from the start of the run.
    pub(super) counts_hits: bool,
}

impl Watch {
    #[inline(always)]
    fn fires(self, before: u64, after: u64) -> bool {
        self.rises_to.map_or(before != after, |value| before < value && value <= after)
    }
}

impl Trap {
    pub(super) fn new(mut tests: Vec<Test>, spec: &Spec) -> Trap {
        let (inner, mut counts_hits) = (spec.group(Group::Inner), false);
        for test in &mut tests {
            let plain = test.places.is_none() && test.watch.is_none() && !test.kinds.meets(inner);
            let counted =
                if test.kinds == spec.steps() { Operand::Step } else { Operand::Count(test.kinds) };
            counts_hits |= test.condition.resolve_hits(plain.then_some(counted)) && !plain;
        }
        let kinds = tests.iter().fold(KindSet::default(), |all, test| all.or(test.kinds));
        Trap { tests, kinds, inner: kinds.meets(inner), counts_hits }
    }

    /// Notes the watched values, before going forwards from `state`.
    pub(super) fn prime<M: Machine>(&mut self, state: &State<M>) {
        for test in &mut self.tests {
            test.other_value = test.watch.map_or(0, |watch| watch.operand.read(state, 0));
        }
    }

    /// The first test that stops on `state`, which a transition of this kind has just produced.
    #[inline(always)]
    pub(super) fn fires<M: Machine>(&mut self, state: &State<M>, kind: KindId) -> Option<u32> {
        let mut fired = None;
        for test in &mut self.tests {
            if !test.kinds.has(kind) || !test.is_placed(state) {
                continue;
            }
            if let Some(watch) = test.watch {
                let value = watch.operand.read(state, 0);
                if !watch.fires(std::mem::replace(&mut test.other_value, value), value) {
                    continue;
                }
            }
            test.hits = test.hits.wrapping_add(1);
            if test.condition.holds(state, test.hits) {
                fired = fired.or(Some(test.id));
            }
        }
        fired
    }

    /// Notes what holds of `state`, before the transition that produced it is undone.
    #[inline(always)]
    pub(super) fn arm<M: Machine>(&mut self, state: &State<M>) {
        for test in &mut self.tests {
            let placed = test.is_placed(state);
            test.armed = (placed, placed && test.condition.holds(state, test.hits));
            if let Some(watch) = test.watch {
                test.other_value = watch.operand.read(state, 0);
            }
        }
    }

    /// The first test that stops on the armed state, now that `state` is the one before it.
    #[inline(always)]
    pub(super) fn fired<M: Machine>(&mut self, state: &State<M>, kind: KindId) -> Option<u32> {
        let mut fired = None;
        for test in &mut self.tests {
            let changed =
                |watch: Watch| watch.fires(watch.operand.read(state, 0), test.other_value);
            if test.kinds.has(kind) && test.armed.0 && test.watch.is_none_or(changed) {
                test.hits = test.hits.wrapping_sub(1);
                fired = fired.or(test.armed.1.then_some(test.id));
            }
        }
        fired
    }

    /// Takes back the hits that `later` has counted since it was a clone of this trap.
    pub(super) fn uncount(&mut self, later: &Trap) {
        for (test, later) in self.tests.iter_mut().zip(&later.tests) {
            test.hits = test.hits.wrapping_sub(later.hits.wrapping_sub(test.hits));
        }
    }

    pub(super) fn reset_hits(&mut self) {
        self.tests.iter_mut().for_each(|test| test.hits = 0);
    }
}

impl Test {
    #[inline(always)]
    fn is_placed<M: Machine>(&self, state: &State<M>) -> bool {
        let at =
            |places: &Rc<[bool]>| state.machine.focus().is_some_and(|node| places[node.index()]);
        self.places.as_ref().is_none_or(at)
    }
}
