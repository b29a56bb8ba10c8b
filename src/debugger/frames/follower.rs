//! An evaluator that keeps pace with a run, for as long as both take the same β-steps.

use super::Doubt;
use super::evaluator::{CallId, Closure, Evaluation, Evaluator, Event, Next, Place, Redex, Seen};
use super::functions::Functions;
use crate::machine::Machine;
use crate::syntax::{NodeId, Shape};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What asking a machine for `Values::copy` counts as, in transitions.
const COPY_EFFORT: u64 = 200;

pub(super) struct Follower {
    pub evaluator: Evaluator,
    /// The first step that it cannot follow, and why.
    pub lost: Option<(u64, Doubt)>,
    /// The calls by their parameter and `Values::copy`, on a machine that has that.
    pub copies: FxHashMap<(NodeId, u64), CallId>,
    stretches: Vec<Stretch>,
    /// The evaluator's way from the last β-step to the next, and how much the machine has gone.
    way: Vec<Event>,
    passed: usize,
    next: Next,
    place: Place,
    /// The last step at which the machine's focus was on that way.
    in_step: u64,
}

/// What holds from a step on, until the next of these.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stretch {
    from: u64,
    pub call: CallId,
    pub seen: Seen,
    /// If the focus is not on the evaluator's way, the last step at which it was.
    pub as_at: Option<u64>,
}

impl Follower {
    pub fn new(functions: Rc<Functions>, strategy: Evaluation) -> Follower {
        let (mut evaluator, mut way) = (Evaluator::new(functions, strategy), Vec::new());
        let (place, next) =
            (evaluator.place(Closure::ROOT), evaluator.search(Closure::ROOT, &mut way));
        let (lost, copies, stretches, passed, in_step) = Default::default();
        Follower { evaluator, lost, copies, stretches, way, passed, next, place, in_step }
    }

    pub fn bytes(&self) -> usize {
        self.evaluator.bytes()
            + size_of_val(&self.stretches[..])
            + self.copies.len() * size_of::<((NodeId, u64), CallId)>()
    }

    pub fn stretch(&self, step: u64) -> Option<Stretch> {
        let before = self.stretches.partition_point(|stretch| stretch.from <= step);
        self.stretches[..before].last().copied().filter(|_| self.lost.is_none_or(|at| step < at.0))
    }

    /// Takes in the state at `step`. It must be shown each in turn, but those that are searching.
    pub fn observe(&mut self, machine: &dyn Machine, step: u64) {
        let focus = machine.focus();
        let (entered, is_in_step) = match (machine.applies(), &self.next) {
            (None, _) => (None, focus.is_some_and(|focus| self.go_to(focus, step))),
            (Some(function), &Next::Redex(redex)) if redex.function.node == function => {
                (self.apply(machine, redex, step), true)
            }
            (Some(_), next) => {
                let is_far = matches!(next, Next::Code(_));
                self.lost = Some((step, if is_far { Doubt::Budget } else { Doubt::Order }));
                return;
            }
        };
        if is_in_step {
            self.in_step = step;
        }
        let call = entered.unwrap_or(self.place.call);
        let mut seen = self.evaluator.calls[call].seen;
        if entered.is_none() && !self.evaluator.strategy.is_by_value() {
            seen.node = self.evaluator.functions.written_around(self.place.node);
        }
        let stretch =
            Stretch { from: step, call, seen, as_at: (!is_in_step).then_some(self.in_step) };
        if self.stretches.last().is_none_or(|&last| Stretch { from: step, ..last } != stretch) {
            self.stretches.push(stretch);
        }
    }

    /// In a final state, the calls that needed no further β-step have their results.
    pub fn finish(&mut self, step: u64) {
        self.pass(self.way.len(), step);
    }

    fn apply(&mut self, machine: &dyn Machine, redex: Redex, step: u64) -> Option<CallId> {
        self.pass(self.way.len(), step);
        let (body, entered) = self.evaluator.apply(redex, step)?;
        // A calculus has the whole redex in focus, and a machine the abstraction or its body.
        let is_at_site = machine.focus() == Some(redex.site.node);
        self.place = self.evaluator.place(if is_at_site { redex.site } else { redex.function });
        self.way.clear();
        (self.passed, self.next) = (0, self.evaluator.search(body, &mut self.way));
        if machine.focus() == Some(body.node) {
            self.go_to(body.node, step);
        }
        if let Some(call) = entered
            && let Some(copy) = machine.copy(redex.function.node)
        {
            self.evaluator.effort += COPY_EFFORT;
            self.copies.insert((redex.function.node, copy), call);
        }
        entered
    }

    /// Moves along the way to the copy of `focus` that the machine is at, if that is certain.
    fn go_to(&mut self, focus: NodeId, step: u64) -> bool {
        let mut ahead = (self.passed..self.way.len()).filter_map(|index| match self.way[index] {
            Event::At(place) => Some((index, place)),
            Event::Result(..) => None,
        });
        let is_next = ahead.clone().next().is_some_and(|(_, place)| place.node == focus);
        if !is_next && self.place.node == focus {
            return true;
        }
        // A machine that renames passes over variables. One that passes over more might be at any copy.
        let code = &self.evaluator.functions.input.code;
        let mut is_near = true;
        let found = ahead.find(|(_, place)| {
            is_near &= place.node == focus || matches!(code[place.node], Shape::Var(_));
            place.node == focus
        });
        if !is_near || found.is_none() {
            self.evaluator.effort += (self.way.len() - self.passed) as u64 / 8;
        }
        let Some((index, place)) = found else { return false };
        if !is_near && ahead.any(|(_, other)| other.node == focus && other.owner != place.owner) {
            return false;
        }
        let results = self.way[index + 1..].iter();
        let results = results.take_while(|event| matches!(event, Event::Result(..))).count();
        self.pass(index + 1 + results, step);
        self.place = place;
        if self.evaluator.functions.shows_scope(focus) {
            self.evaluator.calls[place.owner].seen = Seen { node: focus, step };
        }
        true
    }

    fn pass(&mut self, end: usize, step: u64) {
        for event in &self.way[self.passed..end] {
            if let Event::Result(call, value) = *event {
                self.evaluator.calls[call].result = Some((step, value));
            }
        }
        self.passed = end;
    }
}
