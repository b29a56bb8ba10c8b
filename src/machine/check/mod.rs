//! Holding each transition of a run against the calculus and the paper's invariants.

mod answers;
mod ending;

pub(crate) use answers::{Likeness, unfolded_answer};
pub(crate) use ending::Ending;

use super::file::FileMachine;
use super::overdue::{Due, Loops};
use super::{Counts, Group, KindId, Machine, Spec, Tests, brief};
use crate::calculus::{ANY_RULE, MAX_SIZE};
use crate::syntax::build::Extent;
use crate::syntax::{Code, Term};
use crate::text::{counted, grouped};
use answers::{AnswerChecks, is_closed};
use std::sync::Arc;

pub(crate) struct Checker {
    spec: Arc<Spec>,
    before: Option<Term>,
    /// The transitions whose read-backs were missing, or too large to compare.
    pub skipped: u64,
    pub compared: u64,
    /// For a user's machine, the nodes that may be copied on the way to the input's normal form.
    reach: Option<u64>,
    /// The steps so far, and the last that was principal.
    steps: u64,
    last_principal: u64,
    pub answer: AnswerChecks,
    /// Whether the run has ended as its calculus does, where that is a file.
    pub ends_alike: bool,
    /// Whether some transitions have not been shown to it.
    has_caught_up: bool,
    /// Whether the check of the final state was out of reach, in whole or in part.
    cut_short: bool,
    tests: Tests,
    /// Among the read-backs with constructors, after principal transitions.
    loops: Loops,
}

impl Checker {
    pub fn new(spec: Arc<Spec>, machine: &dyn Machine) -> Checker {
        Checker {
            before: read_back(machine),
            spec,
            skipped: 0,
            compared: 0,
            reach: None,
            steps: 0,
            last_principal: 0,
            answer: AnswerChecks::default(),
            ends_alike: false,
            has_caught_up: false,
            cut_short: false,
            tests: Tests::default(),
            loops: Loops::default(),
        }
    }

    /// For a user's machine. It may lack a strategy, or a read-back in some states, so its answer
    /// is also held against the normal form.
    pub fn of_table(spec: Arc<Spec>, machine: &dyn Machine, reach: u64) -> Result<Checker, String> {
        let checker = Checker { reach: Some(reach), ..Checker::new(spec, machine) };
        if checker.before.is_none() {
            no_fault(machine, KindId(0), Some(&machine.code().term))?;
        }
        Ok(checker)
    }

    /// The nodes of the last read-back, if there is one.
    pub fn size(&self) -> usize {
        self.before.as_ref().map_or(0, Term::size)
    }

    /// How often the run has been seen to come back to a term with constructors.
    pub fn loops(&self) -> u64 {
        self.loops.count
    }

    /// Checks the transition that has just produced `machine`.
    pub fn transition(
        &mut self,
        machine: &dyn Machine,
        kind: KindId,
        counts: &Counts,
    ) -> Result<(), String> {
        let before = std::mem::replace(&mut self.before, read_back(machine));
        self.steps += 1;
        if self.spec.kind(kind).group == Group::Principal {
            self.last_principal = self.steps;
            if let Some(term) = self.before.as_ref().filter(|term| term.has_declared()) {
                self.loops.note(term);
            }
        }
        // A table's one invariant is that reading back does not fault.
        match (self.reach, &self.before) {
            (None, _) => machine.invariants(kind)?,
            (Some(_), None) => no_fault(machine, kind, before.as_ref())?,
            (Some(_), Some(_)) => {}
        }
        if let Some(outcome) = machine.outcome() {
            outcome.run_tests(&mut self.tests)?;
        }
        for bound in self.spec.bounds(counts, machine) {
            if u128::from(bound.measured) > bound.bound {
                return Err(format!(
                    "the bound {} ({}) does not hold",
                    bound.formula, bound.source
                ));
            }
        }
        if let (Some(before), Some(after)) = (&before, &self.before)
            && self.is_calculus_file()
            && !is_closed(after)
            && is_closed(before)
        {
            let (from, to) = (show(before), show(after));
            return Err(format!("it takes the closed term {from} to {to}, which is open"));
        }
        let Some(strategy) = &self.spec.strategy else { return Ok(()) };
        let (Some(before), Some(after)) = (before, &self.before) else {
            self.skipped += u64::from(machine.outcome().is_none());
            return Ok(());
        };
        self.compared += 1;
        let Some(rule) = self.spec.kind(kind).calculus else {
            let changed =
                || format!("it changed the read-back from {} to {}", show(&before), show(after));
            return if before == *after { Ok(()) } else { Err(changed()) };
        };
        let before = Code::new(before, Default::default());
        let (mut first, mut has_others) = (None, false);
        for step in machine.strategy(&before) {
            if (rule == ANY_RULE || rule == step.rule) && step.reduct.as_ref() == Some(after) {
                return Ok(());
            }
            has_others |= rule == ANY_RULE && first.is_some();
            first = first.or(step.reduct);
        }
        let expected = match (first, machine.file().and_then(FileMachine::calculus)) {
            (Some(term), _) if has_others => {
                format!("gives {}, and no other step of it fits", show(&term))
            }
            (Some(term), _) => format!("gives {}", show(&term)),
            (None, Some(calculus)) => calculus.does(&before.term),
            (None, None) => "has no such step".to_owned(),
        };
        let (from, to) = (show(&before.term), show(after));
        Err(format!("it takes {from} to {to}, but {strategy} {expected}"))
    }

    fn is_calculus_file(&self) -> bool {
        self.spec.is_calculus && self.reach.is_some()
    }

    /// Why the run of a user's machine must end, if that is known.
    pub fn due(&self, machine: &dyn Machine) -> Option<Due> {
        self.reach?;
        match self.before.as_ref().filter(|_| self.spec.strategy.is_some()) {
            Some(now) => Due::of(&self.spec, machine, now, self.last_principal),
            None => Due::of(&self.spec, machine, &machine.code().term, 0),
        }
    }

    /// Takes up a run that has gone on to `machine` unchecked.
    pub fn catch_up(&mut self, machine: &dyn Machine) {
        (self.before, self.has_caught_up) = (read_back(machine), true);
    }

    /// Checks the state in which the run has ended. Only a calculus that is a file can be stuck or
    /// overflow, so without one such an end is the caller's to judge, as a fault always is.
    pub fn end(&mut self, machine: &dyn Machine) -> Result<(), String> {
        let Some(ending) = Ending::of(machine).filter(|&own| own != Ending::Fault) else {
            return Ok(());
        };
        let (last, mut is_reached) = (self.before.take(), false);
        if let Some((calculus, reach)) =
            machine.file().and_then(FileMachine::calculus).zip(self.reach)
        {
            last.iter().try_for_each(|last| calculus.ends_on(last, ending))?;
            let has_gaps = self.skipped > 0 || self.has_caught_up || last.is_none();
            is_reached = has_gaps && calculus.reaches(machine, ending, reach)?;
            self.ends_alike = last.is_some() || is_reached;
        }
        if ending != Ending::Final {
            return Ok(());
        }
        if let Some(last) = last.filter(|_| !self.ends_alike)
            && let last = Code::new(last, Default::default())
            && let Some(strategy) = &self.spec.strategy
            && machine.strategy(&last).next().is_some()
        {
            return Err(format!("the run ends on {}, where {strategy} goes on", brief(&last.term)));
        }
        if let Some(outcome) = machine.outcome() {
            self.cut_short = !outcome.check()?;
        }
        if let Some(reach) = self.reach {
            is_reached &= Likeness::of(&self.spec.signature) == Likeness::Constructors;
            self.answer =
                AnswerChecks { is_reached, ..answers::check(&self.spec, machine, reach)? };
        }
        Ok(())
    }

    /// What has been checked of a run that has come to `machine` in `steps` steps.
    pub fn verdict(&self, machine: &dyn Machine, steps: u64) -> String {
        let AnswerChecks { has_normal_form, is_reached, has_form, is_missing, .. } = self.answer;
        let checked = counted(steps - self.skipped, "transition");
        let mut verdict = match &self.spec.strategy {
            None if self.is_calculus_file() => {
                format!("checked that {checked} have no fault, and keep closed terms closed")
            }
            None => format!("{} has no strategy to check its transitions against", self.spec.name),
            Some(strategy) if machine.outcome().is_some() => {
                let tests = counted(self.tests.passed, "test");
                let cut =
                    if self.tests.is_cut_short { " (the budget allowed no more)" } else { "" };
                let end = match machine.end() {
                    Some(_) => ", and the outcome",
                    None => "; the run is unfinished, so nothing was held",
                };
                format!(
                    "checked the balance after {checked}, exhaustibility by {tests}{cut}{end} against {strategy}"
                )
            }
            Some(strategy) => format!("checked {checked} against {strategy}"),
        };
        if self.skipped > 0 {
            let missing = if self.reach.is_some() { "missing or " } else { "" };
            let skipped = grouped(self.skipped);
            verdict += &format!("; {skipped} more had read-backs {missing}too large to compare");
        }
        if let Some(form) = self.spec.answers.filter(|_| has_form) {
            verdict += &format!("; the answer is {}", form.in_a_sentence);
        }
        if let Some(ending) = Ending::of(machine).filter(|_| self.ends_alike) {
            let answer =
                if is_reached { ", with the same constructors outside every λ" } else { "" };
            verdict += &format!("; the calculus {} too{answer}", ending.verb());
        }
        if self.reach.is_some() {
            verdict += match (has_normal_form, is_missing, Likeness::of(&self.spec.signature)) {
                (true, ..) => "; checked the answer against the normal form",
                (false, true, _) => "; no `means:` fits the final state",
                (.., Likeness::NormalForm) => {
                    "; no answer and normal form were in reach to compare"
                }
                (.., Likeness::Constructors) => "",
            };
            if self.compared == 0 && !has_normal_form && !has_form && !self.ends_alike {
                verdict = format!("nothing was compared: {verdict}");
            }
        }
        if self.cut_short {
            verdict += "; the calculus was followed only part of the way";
        }
        verdict
    }
}

/// Checks that a missing read-back is no fault of the machine file. `last` is the one before it.
fn no_fault(machine: &dyn Machine, kind: KindId, last: Option<&Term>) -> Result<(), String> {
    // One step at most squares the size.
    match last.is_some_and(|last| last.size() <= MAX_SIZE.isqrt()) {
        true => machine.read_back_fault().map_or(Ok(()), Err),
        false => machine.invariants(kind),
    }
}

/// A machine that never rewrites its code has no read-backs to compare.
fn read_back(machine: &dyn Machine) -> Option<Term> {
    if machine.outcome().is_some() {
        None
    } else {
        machine.read_back(Extent::Whole(MAX_SIZE), false)
    }
}

/// A term for a sentence on a failure.
pub(crate) fn show(term: &Term) -> String {
    term.clone().tidied().clipped(200).to_string()
}
