//! An evaluator that keeps pace with a run, for as long as both take the same β-steps.
//!
//! Between those it goes by the machine's focus. A computed value has no place to be in focus, so in a
//! native program it also takes a step of its own for each further principal transition.

use super::Doubt;
use super::evaluator::{CallId, Closure, Evaluation, Evaluator, Event, Next, Place, Redex, Seen};
use super::functions::Functions;
use super::natives::{Datum, Outcome};
use crate::machine::{Content, Machine, Value};
use crate::syntax::{NodeId, Shape, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What asking a machine for `Values::copy`, or for an argument, counts as in transitions.
const COPY_EFFORT: u64 = 200;
const ARGUMENT_EFFORT: u64 = 30;

pub(super) struct Follower {
    pub evaluator: Evaluator,
    /// The first step that it cannot follow, and why.
    pub lost: Option<(u64, Doubt)>,
    /// The calls by their parameter and `Values::copy`, on a machine that has that.
    pub copies: FxHashMap<(NodeId, u64), CallId>,
    /// Whether the program is native, and each of its steps so far was one principal transition.
    pub is_counting: bool,
    stretches: Vec<Stretch>,
    /// The evaluator's way from the last β-step to the next, and how much the machine has gone.
    way: Vec<Event>,
    passed: usize,
    next: Next,
    place: Place,
    /// The last step at which the machine's focus was on that way.
    in_step: u64,
}

/// A state of the run that is followed.
#[derive(Clone, Copy)]
pub(super) struct Observed<'a> {
    pub machine: &'a dyn Machine,
    pub step: u64,
    /// `Values::applies`
    pub applies: Option<NodeId>,
    /// Whether a principal transition that applied no function has led to it.
    pub is_after_native: bool,
    /// Whether its focus is on the coming redex.
    pub is_calculus: bool,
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
        let is_counting = evaluator.functions.input.term().has_declared();
        Follower {
            evaluator,
            lost,
            copies,
            is_counting,
            stretches,
            way,
            passed,
            next,
            place,
            in_step,
        }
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
    pub fn observe(&mut self, state: Observed<'_>) {
        if let Err(doubt) = self.keep_pace(state) {
            self.lost = Some((state.step, doubt));
        }
    }

    fn keep_pace(&mut self, state: Observed<'_>) -> Result<(), Doubt> {
        let Observed { machine, step, .. } = state;
        let has_stepped = self.is_counting && state.is_after_native && self.take_step(state)?;
        let (entered, is_in_step) = match (state.applies, self.next) {
            (None, _) => (None, self.follow_focus(state)? || has_stepped),
            (Some(function), Next::Redex(redex))
                if redex.function.node == function && self.agrees(redex.argument, machine) =>
            {
                self.is_counting &= self.next_step().is_none();
                (self.apply(machine, redex, step), true)
            }
            (Some(_), _) => return Err(self.doubt()),
        };
        if is_in_step {
            self.in_step = step;
        }
        let call = entered.unwrap_or(self.place.call);
        let mut seen = self.evaluator.calls[call].seen;
        if entered.is_none() && !self.evaluator.strategy.is_by_value() {
            seen.node = self.evaluator.functions.written_around(self.place.node);
        }
        // By value the chain changes only at steps, so it is in doubt only if some go unseen.
        let is_native = self.evaluator.functions.input.term().has_declared();
        let is_sure = self.evaluator.strategy.is_by_value() && is_native == self.is_counting;
        let as_at = (!is_in_step && !is_sure).then_some(self.in_step);
        let stretch = Stretch { from: step, call, seen, as_at };
        if self.stretches.last().is_none_or(|&last| Stretch { from: step, ..last } != stretch) {
            self.stretches.push(stretch);
        }
        Ok(())
    }

    /// Why the machine has taken a step that is not on the way.
    fn doubt(&self) -> Doubt {
        match self.next {
            Next::Code(_) => Doubt::Budget,
            Next::Unknown(symbol) => Doubt::Constructor(symbol),
            Next::Redex(_) | Next::End => Doubt::Order,
        }
    }

    /// Whether the machine's argument may be this one. A faulty machine passes others.
    fn agrees(&mut self, argument: Closure, machine: &dyn Machine) -> bool {
        let own = match self.evaluator.datum(argument) {
            _ if !self.evaluator.strategy.is_by_value() => return true,
            Some(Datum::Integer(n)) => Shape::Integer(n.into()),
            Some(Datum::Constant(symbol)) => Shape::Constant(symbol),
            _ => return true,
        };
        self.evaluator.effort += ARGUMENT_EFFORT;
        match machine.arguments(1).first() {
            Some(Content::Term(Value { whole: Some(term), .. })) => term[Term::ROOT] == own,
            _ => true,
        }
    }

    /// The next native step on the way, and its place in that.
    fn next_step(&self) -> Option<(usize, Place, Outcome)> {
        (self.passed..self.way.len()).find_map(|index| match self.way[index] {
            Event::Step(place, outcome) => Some((index, place, outcome)),
            Event::At(_) | Event::Result(..) => None,
        })
    }

    /// Takes the native step that the machine has just taken, if there is one.
    fn take_step(&mut self, state: Observed<'_>) -> Result<bool, Doubt> {
        let Some((index, place, outcome)) = self.next_step() else {
            self.is_counting = false;
            return if let Next::Redex(_) = self.next { Ok(false) } else { Err(self.doubt()) };
        };
        let code = &self.evaluator.functions.input.code;
        let differs = match outcome {
            Outcome::Integer(n) => state.machine.rules_out(n),
            Outcome::Not(branch) => {
                !state.is_calculus
                    && state.machine.focus().is_some_and(|at| code.contains(branch, at))
            }
            Outcome::Other => false,
        };
        if differs {
            return Err(Doubt::Order);
        }
        self.pass_with_results(index, state.step);
        self.arrive(place);
        Ok(true)
    }

    /// Returns whether the focus is on the way.
    fn follow_focus(&mut self, state: Observed<'_>) -> Result<bool, Doubt> {
        if let Next::Unknown(_) = self.next
            && (self.passed == self.way.len() || state.is_calculus && self.next_step().is_none())
        {
            return Err(self.doubt());
        }
        let Some(focus) = state.machine.focus() else { return Ok(false) };
        if !self.is_counting {
            return Ok(self.go_to(focus, state.step));
        }
        if !state.is_calculus && self.go_to(focus, state.step) {
            return Ok(true);
        }
        // A calculus has the coming redex in focus, and a compiled machine its instruction.
        let coming = match (self.next_step(), self.next) {
            (Some((index, place, _)), _) => Some((index, place)),
            (None, Next::Redex(redex)) => Some((self.way.len(), self.evaluator.place(redex.site))),
            (None, _) => None,
        };
        let Some((index, place)) = coming.filter(|(_, place)| place.node == focus) else {
            return Ok(false);
        };
        self.pass(index, state.step);
        self.arrive(place);
        Ok(true)
    }

    /// At a native step, where the state need not have the variables of its place.
    fn arrive(&mut self, place: Place) {
        self.place = place;
        if self.evaluator.functions.shows_scope(place.node) {
            self.evaluator.calls[place.owner].seen.node = place.node;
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
        let stop = self.is_counting.then(|| self.next_step()).flatten();
        let end = stop.map_or(self.way.len(), |(index, ..)| index);
        let mut ahead = (self.passed..end).filter_map(|index| match self.way[index] {
            Event::At(place) => Some((index, place)),
            Event::Step(..) | Event::Result(..) => None,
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
            self.evaluator.effort += (end - self.passed) as u64 / 8;
        }
        let Some((index, place)) = found else { return false };
        if !is_near && ahead.any(|(_, other)| other.node == focus && other.owner != place.owner) {
            return false;
        }
        self.pass_with_results(index, step);
        self.place = place;
        if self.evaluator.functions.shows_scope(focus) {
            self.evaluator.calls[place.owner].seen = Seen { node: focus, step };
        }
        true
    }

    /// Passes the event at `index`, and the results that it brings.
    fn pass_with_results(&mut self, index: usize, step: u64) {
        let results = self.way[index + 1..].iter();
        let results = results.take_while(|event| matches!(event, Event::Result(..))).count();
        self.pass(index + 1 + results, step);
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
