//! Holding each transition of a run against the calculus and the paper's invariants.

use super::overdue::{Due, Reduction};
use super::{Counts, End, Group, KindId, Machine, Spec, Tests, brief};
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
    /// The steps so far, and the last that was principal.
    steps: u64,
    last_principal: u64,
    pub answer: AnswerChecks,
    /// Whether the check of the final state was out of reach, in whole or in part.
    cut_short: bool,
    tests: Tests,
}

/// What has been found of the answer of a user's machine.
#[derive(Clone, Copy, Default)]
pub(crate) struct AnswerChecks {
    /// It has the normal form of the input.
    pub has_normal_form: bool,
    /// It has the form that `answers:` names.
    pub has_form: bool,
    /// It has a redex, and neither `answers:` nor `strategy:` says whether it may.
    pub has_unexplained_redex: bool,
    /// No `means:` fits the final state.
    pub is_missing: bool,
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
        self.steps += 1;
        if self.spec.kind(kind).group == Group::Principal {
            self.last_principal = self.steps;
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
        self.before = read_back(machine);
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
            self.answer = check_answer(&self.spec, machine, reach)?;
        }
        Ok(())
    }

    /// What has been checked of a run that has come to `machine` in `steps` steps.
    pub fn verdict(&self, machine: &dyn Machine, steps: u64) -> String {
        let AnswerChecks { has_normal_form, has_form, is_missing, .. } = self.answer;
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
        if let Some(form) = self.spec.answers.filter(|_| has_form) {
            verdict += &format!("; the answer is {}", form.in_a_sentence);
        }
        if self.reach.is_some() {
            verdict += match (has_normal_form, is_missing) {
                (true, _) => "; checked the answer against the normal form",
                (false, true) => "; no `means:` fits the final state",
                (false, false) => "; no answer and normal form were in reach to compare",
            };
            if self.compared == 0 && !has_normal_form && !has_form {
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

fn check_answer(spec: &Spec, machine: &dyn Machine, reach: u64) -> Result<AnswerChecks, String> {
    let answer = machine.answer(MAX_SIZE).and_then(|answer| sharing::unfold(&answer, MAX_SIZE));
    let Some(answer) = answer else {
        return Ok(AnswerChecks { is_missing: machine.lacks_meaning(), ..AnswerChecks::default() });
    };
    let has_normal_form = same_normal_form(machine, &answer, reach)?;
    if let Some(form) = spec.answers.filter(|form| !(form.fits)(&answer)) {
        let (answer, wanted) = (show(&answer), form.in_a_sentence);
        return Err(format!("the answer {answer} is not {wanted}, which `answers:` asks for"));
    }
    let has_unexplained_redex =
        spec.answers.is_none() && spec.strategy.is_none() && !beta::is_normal(&answer);
    if has_unexplained_redex && !answer.is_value(Term::ROOT) && is_closed(&answer) {
        let answer = show(&answer);
        return Err(format!(
            "the run ends on {answer}, a closed term on which every strategy goes on"
        ));
    }
    let has_form = spec.answers.is_some();
    Ok(AnswerChecks { has_normal_form, has_form, has_unexplained_redex, is_missing: false })
}

fn is_closed(term: &Term) -> bool {
    term.occurring().into_iter().zip(term.bound()).all(|(occurs, is_bound)| is_bound || !occurs)
}

/// Whether the answer has the input's normal form. `Ok(false)` means that one was out of reach.
fn same_normal_form(machine: &dyn Machine, answer: &Term, reach: u64) -> Result<bool, String> {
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
    let (answer, wanted) = (show(answer), show(&wanted));
    Err(format!("the answer {answer} {has}, but the input's normal form is {wanted}"))
}

/// The normal form, if so many copied nodes and steps lead to it, and the steps that were taken.
fn normal_form(term: Term, nodes: u64, most: u64) -> (Option<Term>, u64) {
    let Reduction { last, steps, .. } = Reduction::of(term, beta::leftmost_outermost, nodes, most);
    (last, steps)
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
