//! The chain of calls at each step of a run, on any machine.
//!
//! A state does not say who called whom, so the run is replayed from its start beside an `evaluator`
//! that does. There is one for each strategy, and a `follower` gives its own up at the first β-step
//! that the machine takes differently. What is said of a step rests only on the steps up to it.

mod evaluator;
mod follower;
mod functions;
mod natives;
mod read_back;
mod returning;

pub(crate) use evaluator::{CallId, MAIN};
pub(super) use returning::Returning;

use super::Debugger;
use crate::engine::{Branch, Run};
use crate::machine::{Content, End, Group, Machine};
use crate::syntax::{Arguments, Instance, Lang, Span, Symbol, Term};
use evaluator::{Call, Closure, Evaluation, Seen};
use follower::{Follower, Observed, Stretch};
use functions::Functions;
use std::rc::Rc;

/// In transitions, the machine's and the evaluators' together: for one batch, and for a whole run.
const BATCH: u64 = 1 << 14;
const MAX_EFFORT: u64 = 40_000_000;
const MAX_BYTES: usize = 128 << 20;

/// The calls of a run, from its start to the step that it has been followed to.
pub(crate) struct Trace {
    run: Box<dyn Run>,
    functions: Rc<Functions>,
    followers: Vec<Follower>,
    room: usize,
    /// Whether the last state that was followed showed a β-step.
    was_applying: bool,
}

/// Why the calls are not known from some step on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Doubt {
    Order,
    Budget,
    Branch,
    SideTrip,
    Language,
    Copy,
    /// The run has come to a constructor that no evaluator knows.
    Constructor(Symbol),
}

pub(crate) struct Chain {
    /// From the newest call. The last is the term itself.
    pub frames: Vec<Frame>,
    pub is_by_value: bool,
    /// The earlier step that this is the chain of, if the focus tells no more.
    pub as_at: Option<u64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub call: CallId,
    /// Where it is in its body.
    pub place: Option<Span>,
    /// A step whose state has its variables in scope.
    pub step: u64,
}

impl Trace {
    pub fn step(&self) -> u64 {
        self.run.step()
    }

    /// The step from which no evaluator follows the run, and why the last was given up.
    pub fn lost(&self) -> Option<(u64, Doubt)> {
        let all: Option<Vec<(u64, Doubt)>> = self.followers.iter().map(|own| own.lost).collect();
        all?.into_iter().max_by_key(|lost| lost.0)
    }

    /// The chain in `machine`, which is the state at `step`.
    pub fn chain(&self, machine: &dyn Machine, step: u64) -> Result<Chain, (u64, Doubt)> {
        let all = self.followers.iter().filter_map(|own| Some((own, own.stretch(step)?)));
        let rank = |(own, stretch): &(&Follower, Stretch)| {
            (own.evaluator.strategy.is_by_value(), stretch.as_at.is_some())
        };
        let Some((follower, stretch)) = all.min_by_key(rank) else {
            return Err(self.lost().unwrap_or((step, Doubt::Budget)));
        };
        let (calls, is_by_value) =
            (&follower.evaluator.calls, follower.evaluator.strategy.is_by_value());
        let (mut call, mut seen, mut as_at) = (stretch.call, stretch.seen, stretch.as_at);
        if let Some(focus) = machine.focus().filter(|_| machine.is_searching()) {
            let copied = |parameter| follower.copies.get(&(parameter, machine.copy(parameter)?));
            call = match self.functions.parameter_around(focus) {
                Some(parameter) => *copied(parameter).ok_or((step, Doubt::Copy))?,
                None => MAIN,
            };
            (seen, as_at) = (Seen { node: focus, step: calls[call].step }, None);
        } else if machine.focus().is_none() && machine.end() == Some(End::Final) {
            (call, seen, as_at) = (MAIN, Seen { node: Term::ROOT, step }, None);
        }
        let outwards = std::iter::successors(Some((call, seen)), |&(call, _)| {
            (call != MAIN).then(|| (calls[call].caller, calls[call].from))
        });
        let is_over =
            |call: CallId| is_by_value && calls[call].result.is_some_and(|at| at.0 < step);
        let frames = outwards.skip_while(|&(call, _)| is_over(call)).map(|(call, seen)| Frame {
            call,
            place: self.functions.span(seen.node),
            step: seen.step,
        });
        Ok(Chain { frames: frames.collect(), is_by_value, as_at })
    }

    /// The call that begins at `step`, if one does, and how many calls it or the step is inside.
    pub fn call_at(&self, step: u64) -> Option<(Option<CallId>, usize)> {
        let follower =
            self.followers.iter().max_by_key(|own| own.lost.map_or(u64::MAX, |at| at.0))?;
        let stretch = follower.stretch(step).filter(|_| step <= self.step())?;
        let Call { step: begun, depth, .. } = follower.evaluator.calls[stretch.call];
        Some(match stretch.call != MAIN && begun == step {
            true => (Some(stretch.call), depth - 1),
            false => (None, depth),
        })
    }

    pub fn function(&self, call: CallId) -> &Instance {
        self.functions.copy(self.call(call).1.function)
    }

    pub fn arguments(&self, call: CallId) -> impl Iterator<Item = Content> {
        let (follower, call) = self.call(call);
        call.arguments.iter().map(|&argument| follower.evaluator.argument(argument))
    }

    pub fn lacks_arguments(&self, call: CallId) -> bool {
        self.call(call).1.lacks_arguments
    }

    /// The step at which a call has its result, if the run has been followed that far.
    pub fn result_step(&self, call: CallId) -> Option<u64> {
        self.results(call).map(|(step, ..)| step).min()
    }

    pub fn result(&self, call: CallId) -> Option<Content> {
        let (_, follower, value) = self.results(call).min_by_key(|result| result.0)?;
        Some(follower.evaluator.read_back(value))
    }

    fn results(&self, call: CallId) -> impl Iterator<Item = (u64, &Follower, Closure)> {
        self.followers.iter().filter_map(move |follower| {
            let calls = &follower.evaluator.calls;
            let (step, value) = calls[calls.get(call)?.whole?].result?;
            Some((step, follower, value))
        })
    }

    /// The record of the evaluator that has kept pace for longest.
    fn call(&self, call: CallId) -> (&Follower, &Call) {
        let all =
            self.followers.iter().filter_map(|own| Some((own, own.evaluator.calls.get(call)?)));
        let longest = all.max_by_key(|(own, _)| own.lost.map_or(u64::MAX, |at| at.0));
        longest.expect("a call's number comes from an evaluator")
    }

    fn lags(&self, step: u64) -> bool {
        self.step() < step && self.followers.iter().any(|follower| follower.lost.is_none())
    }

    fn effort(&self) -> u64 {
        let own: u64 = self.followers.iter().map(|follower| follower.evaluator.effort).sum();
        own + self.step() + self.run.machine().effort()
    }

    /// One batch, up to a step that the run has.
    fn follow(&mut self, until: u64) {
        let pause = self.effort() + BATCH;
        while self.lags(until) && self.effort() < pause {
            match self.run.step_once() {
                Some(kind) => self.observe(self.run.spec().kind(kind).group == Group::Principal),
                None => self.give_up(self.step() + 1, Doubt::Order),
            }
        }
        if self.run.machine().end() == Some(End::Final) {
            let (step, all) = (self.run.step(), self.followers.iter_mut());
            all.filter(|own| own.lost.is_none()).for_each(|own| own.finish(step));
        }
    }

    fn observe(&mut self, is_after_principal: bool) {
        let step = self.step();
        let has_left = |branch: &Branch| branch.step + u64::from(branch.redex.is_none()) <= step;
        if self.run.branches().iter().any(has_left) {
            return self.give_up(step, Doubt::Branch);
        }
        if self.effort() > MAX_EFFORT {
            return self.give_up(step, Doubt::Budget);
        }
        let machine = self.run.machine();
        if !machine.is_searching() {
            let (applies, is_calculus) = (machine.applies(), self.run.spec().is_calculus);
            // A calculus shows a β-step before it, and a machine after it.
            let was_applying = std::mem::replace(&mut self.was_applying, applies.is_some());
            let has_applied = if is_calculus { was_applying } else { applies.is_some() };
            let is_after_native = is_after_principal && !has_applied;
            let state = Observed { machine, step, applies, is_after_native, is_calculus };
            let all = self.followers.iter_mut();
            all.filter(|own| own.lost.is_none()).for_each(|own| own.observe(state));
            // One that has matched every step is a better guide than those that match only β.
            if applies.is_some()
                && self.followers.iter().any(|own| own.lost.is_none() && own.is_counting)
            {
                for other in self.followers.iter_mut().filter(|own| !own.is_counting) {
                    other.lost.get_or_insert((step, Doubt::Order));
                }
            }
            if self.followers.iter().map(Follower::bytes).sum::<usize>() > self.room {
                self.give_up(step + 1, Doubt::Budget);
            }
        }
    }

    fn give_up(&mut self, step: u64, doubt: Doubt) {
        for follower in &mut self.followers {
            follower.lost.get_or_insert((step, doubt));
        }
    }
}

impl Debugger {
    /// The calls of the run on show, as far as they have been followed.
    pub(super) fn trace(&mut self) -> &mut Trace {
        let trace = match self.runs.trace.take() {
            Some(trace) if trace.run.branches() == self.run().branches() => trace,
            _ => self.new_trace(),
        };
        self.runs.trace.insert(trace)
    }

    /// Whether `follow_calls` has work to do on the way to `step`.
    pub(super) fn calls_lag(&self, step: u64) -> bool {
        let is_current = |trace: &&Trace| trace.run.branches() == self.run().branches();
        self.runs.trace.as_ref().filter(is_current).is_none_or(|trace| trace.lags(step))
    }

    /// One batch, towards a step that has been visited.
    pub(super) fn follow_calls(&mut self, step: u64) {
        self.trace().follow(step);
    }

    pub(super) fn follow_all_calls(&mut self, step: u64) {
        while self.calls_lag(step) {
            self.follow_calls(step);
        }
    }

    /// The chain at the position, or from which step on it is not known.
    pub(super) fn chain(&mut self) -> Result<Chain, (u64, Doubt)> {
        let moment = self.moment();
        self.follow_all_calls(moment.position.step);
        self.trace().chain(&*moment.machine, moment.position.step)
    }

    fn new_trace(&mut self) -> Trace {
        use Evaluation::{LeftToRight, Maximal, Name, Need, RightToLeft};
        // A machine file need not say that it is by value.
        let strategies: &[Evaluation] = match self.spec().arguments {
            Arguments::ByValue => &[LeftToRight, RightToLeft],
            Arguments::ByName => &[Name, Need, Maximal, LeftToRight, RightToLeft],
        };
        let functions = Rc::new(Functions::new(self.input().clone()));
        let followers =
            strategies.iter().map(|&own| Follower::new(functions.clone(), own)).collect();
        let room = MAX_BYTES.min(self.limits.memory / 8);
        let mut trace =
            Trace { run: self.fork(0), functions, followers, room, was_applying: false };
        self.runs.kept_calls.forget_trace();
        match (self.side_trip(), self.input().lang) {
            (Some(_), _) => trace.give_up(0, Doubt::SideTrip),
            (None, Lang::Esc) => trace.give_up(0, Doubt::Language),
            (None, Lang::Lambda) => trace.observe(false),
        }
        trace.follow(0);
        trace
    }
}
