//! Holding each transition of a run against the calculus and the paper's invariants.

use super::{Counts, End, KindId, Machine, Spec, Tests, brief};
use crate::calculus::{MAX_SIZE, beta};
use crate::syntax::build::Extent;
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Term, sharing};
use crate::text::{counted, grouped};
use std::sync::Arc;

pub(crate) struct Checker {
    spec: Arc<Spec>,
    before: Option<Term>,
    /// The transitions whose read-backs were missing, or too large to compare.
    pub skipped: u64,
    pub compared: u64,
    /// For a user's machine, the nodes that may be copied on the way to the input's normal form.
    reach: Option<u64>,
    pub has_compared_answer: bool,
    /// Whether the check of the final state was out of reach, in whole or in part.
    cut_short: bool,
    tests: Tests,
}

impl Checker {
    pub fn new(spec: Arc<Spec>, machine: &dyn Machine) -> Checker {
        Checker {
            before: read_back(machine),
            spec,
            skipped: 0,
            compared: 0,
            reach: None,
            has_compared_answer: false,
            cut_short: false,
            tests: Tests::default(),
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

    /// Checks the transition that has just produced `machine`.
    pub fn transition(
        &mut self,
        machine: &dyn Machine,
        kind: KindId,
        counts: &Counts,
    ) -> Result<(), String> {
        let before = std::mem::replace(&mut self.before, read_back(machine));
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
        let mut first = None;
        for step in machine.strategy(&before) {
            if step.rule == rule && step.reduct.as_ref() == Some(after) {
                return Ok(());
            }
            first = first.or(step.reduct);
        }
        let expected =
            first.map_or("has no such step".to_owned(), |term| format!("gives {}", show(&term)));
        let (from, to) = (show(&before.term), show(after));
        Err(format!("it takes {from} to {to}, but {strategy} {expected}"))
    }

    /// Checks the state in which the run has ended.
    pub fn end(&mut self, machine: &dyn Machine) -> Result<(), String> {
        if machine.end() != Some(End::Final) {
            return Ok(());
        }
        if let Some(last) = self.before.take().map(|term| Code::new(term, Default::default()))
            && let Some(strategy) = &self.spec.strategy
            && machine.strategy(&last).next().is_some()
        {
            return Err(format!("the run ends on {}, where {strategy} goes on", brief(&last.term)));
        }
        if let Some(outcome) = machine.outcome() {
            self.cut_short = !outcome.check()?;
        }
        if let Some(reach) = self.reach {
            self.has_compared_answer = same_normal_form(machine, reach)?;
        }
        Ok(())
    }

    /// What has been checked of a run that has come to `machine` in `steps` steps.
    pub fn verdict(&self, machine: &dyn Machine, steps: u64) -> String {
        let checked = counted(steps - self.skipped, "transition");
        let mut verdict = match &self.spec.strategy {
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
        if self.reach.is_some() {
            verdict += match self.has_compared_answer {
                true => "; checked the answer against the normal form",
                false => "; no answer and normal form were in reach to compare",
            };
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

/// Whether the answer has the input's normal form. `Ok(false)` means that one was out of reach.
fn same_normal_form(machine: &dyn Machine, reach: u64) -> Result<bool, String> {
    let answer = machine.answer(MAX_SIZE).and_then(|answer| sharing::unfold(&answer, MAX_SIZE));
    let Some(answer) = answer else { return Ok(false) };
    let input = without_substitutions(&machine.code().term);
    let (Some(wanted), steps) = normal_form(input, reach, u64::MAX) else { return Ok(false) };
    // A reduct of the input needs no more steps than it. The margin is for other answers.
    let most = 10 * steps + 100;
    let has = match normal_form(answer.clone(), 10 * reach, most) {
        (Some(found), _) if found == wanted => return Ok(true),
        (Some(_), 0) => "is normal".to_owned(),
        (Some(found), _) => format!("has the normal form {}", show(&found)),
        (None, steps) if steps == most => format!("reaches no normal form in {most} steps"),
        (None, _) => return Ok(false),
    };
    let (answer, wanted) = (show(&answer), show(&wanted));
    Err(format!("the answer {answer} {has}, but the input's normal form is {wanted}"))
}

/// The normal form, if so many copied nodes and steps lead to it, and the steps that were taken.
fn normal_form(mut term: Term, mut nodes: u64, most: u64) -> (Option<Term>, u64) {
    let mut steps = 0;
    while let Some(step) = beta::leftmost_outermost(&term) {
        match step.reduct.filter(|reduct| steps < most && reduct.size() as u64 <= nodes) {
            Some(reduct) => term = reduct,
            None => return (None, steps),
        }
        (nodes, steps) = (nodes - term.size() as u64, steps + 1);
    }
    (Some(term), steps)
}

/// A machine that never rewrites its code has no read-backs to compare.
fn read_back(machine: &dyn Machine) -> Option<Term> {
    if machine.outcome().is_some() {
        None
    } else {
        machine.read_back(Extent::Whole(MAX_SIZE), false)
    }
}

fn show(term: &Term) -> String {
    term.clone().tidied().clipped(200).to_string()
}
