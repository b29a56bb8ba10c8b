//! The second machine, and where it goes when the first has moved.

use super::Beside;
use super::parting::{self, Side};
use super::reduct::Reduct;
use crate::calculus::ANY_RULE;
use crate::engine::condition::Condition;
use crate::engine::{Position, Registered, Run, Stepper, Stop, StopPoint, StopSet};
use crate::machine::{End, Group, Kind, KindSet, Spec};
use crate::text::grouped;

/// Transitions that count only under a condition are counted by a replay, of at most these steps.
const MAX_REPLAYED: u64 = 20_000_000;

/// The transitions of one machine that the other keeps pace with.
struct Counted {
    kinds: KindSet,
    condition: Option<&'static str>,
}

/// The machine that `beside` has started.
pub(super) struct SecondMachine {
    pub asked: Beside,
    pub machine: Registered,
    pub stepper: Stepper,
    /// If it runs on the reduct of the input.
    pub reduct: Option<Reduct>,
}

impl SecondMachine {
    /// Whether it is the machine that `wanted` names, at whichever pace.
    pub fn is(&self, wanted: &Beside) -> bool {
        Beside { principal: wanted.principal, ..self.asked.clone() } == *wanted
    }

    pub fn is_busy(&self) -> bool {
        self.stepper.is_busy() || self.reduct.as_ref().is_some_and(Reduct::is_busy)
    }

    /// Does one batch. Returns why it has stopped, once it has.
    pub fn work(&mut self) -> Option<Stop> {
        self.reduct.iter_mut().for_each(|reduct| reduct.work(&mut self.stepper));
        self.stepper.work()
    }

    /// Stops its motion, once it has gone as far as its history reaches.
    pub fn interrupt(&mut self) {
        self.reduct.iter_mut().for_each(|reduct| reduct.interrupt(&mut self.stepper));
        self.stepper.work().or_else(|| self.stepper.interrupt());
    }

    /// Sets out for the state that answers to that of `first`. If it cannot, `message` says so.
    pub fn keep_pace(&mut self, first: &mut dyn Run, message: &mut String) {
        if let Some(reduct) = &mut self.reduct {
            reduct.set_out(first);
            return reduct.work(&mut self.stepper);
        }
        let (second, beside) = (&mut self.stepper, &self.asked);
        let (left, right) = (first.spec().clone(), second.run.spec().clone());
        let named = named_calculus(&left, &right);
        let shared = || Counted::shared(&left, &right).zip(Counted::shared(&right, &left));
        let shared = named.map(|kinds| kinds.map(Counted::all).into()).or_else(shared);
        // A calculus is not taken past the step at which a faulty machine has stopped.
        let ends_alike = match named {
            Some(_) => !right.is_calculus,
            None => shared.is_none() || left.strategy == right.strategy,
        };
        let principal = || (Counted::principal(&left), Counted::principal(&right));
        let Some((ours, theirs)) = shared.or_else(|| beside.principal.then(principal)) else {
            return second.goto(Position::at(first.step()));
        };
        let end = first.machine().end().filter(|&end| end != End::TooLarge);
        if end.is_some() && ends_alike && second.run.known().ends && follows_strategy(first) {
            return second.goto(Position::END);
        }
        if ours.condition.is_some() && first.step() > MAX_REPLAYED {
            let most = grouped(MAX_REPLAYED);
            *message = format!("The calculus keeps in step only up to step {most}.");
        }
        theirs.seek(second, ours.so_far(first));
    }
    /// Once it has kept pace: where it has parted from `first`, if one is the other's calculus.
    pub fn parting(&mut self, first: &mut dyn Run) -> Option<String> {
        let second = &mut *self.stepper.run;
        let [ours, theirs] = named_calculus(first.spec(), second.spec())?;
        let is_comparable = follows_strategy(first);
        let sides = [Side { run: first, kinds: ours }, Side { run: second, kinds: theirs }];
        is_comparable.then(|| parting::find(sides))?
    }
}

/// If one is the other's `strategy:`, the transitions of each that are steps of that calculus.
fn named_calculus(left: &Spec, right: &Spec) -> Option<[KindSet; 2]> {
    let names = |own: &Spec, other: &Spec| own.calculus.as_ref() == Some(&other.name);
    match (names(left, right), names(right, left)) {
        (true, _) => Some([left.group(Group::Principal), right.steps()]),
        (_, true) => Some([left.steps(), right.group(Group::Principal)]),
        _ => None,
    }
}
/// A redex of the user's choice takes a run off the path that the other machine follows.
fn follows_strategy(run: &dyn Run) -> bool {
    run.branches().iter().all(|branch| branch.redex.is_none())
}

impl Counted {
    fn all(kinds: KindSet) -> Counted {
        Counted { kinds, condition: None }
    }
    fn principal(spec: &Spec) -> Counted {
        Counted::all(spec.group(Group::Principal))
    }

    /// If one of the two is a calculus, the transitions of `spec` that are steps which both take.
    fn shared(spec: &Spec, other: &Spec) -> Option<Counted> {
        let takes = |rule: &str| {
            other.principal_as.is_some_and(|own| own.0 == rule)
                || rule != ANY_RULE
                    && other.outer_kinds().any(|(_, kind)| kind.calculus == Some(rule))
        };
        let is_shared =
            |kind: &Kind| kind.group != Group::Inner && kind.calculus.is_some_and(takes);
        let counted = match spec.principal_as.filter(|own| takes(own.0)) {
            Some((_, when)) => Counted { condition: Some(when), ..Counted::principal(spec) },
            None => Counted::all(spec.select(is_shared)),
        };
        ((spec.is_calculus || other.is_calculus) && !counted.kinds.is_empty()).then_some(counted)
    }

    fn stops(&self, spec: &Spec) -> StopSet {
        let condition = self.condition.map_or_else(Condition::default, |text| {
            Condition::parse(text, spec).expect("a pace's condition is written for its machine")
        });
        StopSet::new(vec![StopPoint { kinds: self.kinds, condition, ..StopPoint::default() }], spec)
    }

    fn so_far(&self, run: &mut dyn Run) -> u64 {
        if self.condition.is_none() {
            return run.counts().sum(self.kinds);
        }
        let (mut stops, until) = (self.stops(run.spec()), run.step().min(MAX_REPLAYED));
        let (mut replay, mut count) = (run.fork(0), 0);
        while replay.step() < until {
            replay.run_batch_past(until, &mut stops, &mut |_| count += 1);
        }
        count
    }

    /// Sets out for the state that the `wanted`-th of them produces.
    fn seek(&self, stepper: &mut Stepper, wanted: u64) {
        let (spec, has) = (stepper.run.spec().clone(), stepper.run.counts().sum(self.kinds));
        match self.condition {
            _ if wanted == 0 => stepper.goto(Position::START),
            Some(_) => {
                stepper.goto(Position::START);
                stepper.forwards(self.stops(&spec), wanted, Position::END);
            }
            None => {
                let stops = self.stops(&spec);
                match has.checked_sub(wanted) {
                    None => stepper.forwards(stops, wanted - has, Position::END),
                    Some(over) => stepper.backwards(stops, over + 1, stepper.position()),
                }
            }
        }
    }
}
