//! Holding each transition of a run against the calculus and the paper's invariants.

use super::{Counts, End, KindId, Machine, Spec, brief};
use crate::calculus::MAX_SIZE;
use crate::syntax::build::Extent;
use crate::syntax::{Code, Term};
use crate::text::{counted, grouped};
use std::sync::Arc;

pub(crate) struct Checker {
    spec: Arc<Spec>,
    before: Option<Term>,
    /// The transitions whose read-backs were too large to compare.
    pub skipped: u64,
    /// Whether the check of the final state was out of reach, in whole or in part.
    cut_short: bool,
    tests: Tests,
}

/// The tests of entries that a run has had.
#[derive(Default)]
pub(crate) struct Tests {
    pub passed: u64,
    pub is_cut_short: bool,
    effort: u64,
}

impl Tests {
    /// In transitions, for the whole run.
    const MAX_EFFORT: u64 = 5_000_000;

    /// Whether the budget allows this much more.
    pub fn spend(&mut self, effort: u64) -> bool {
        self.effort += effort;
        self.is_cut_short = self.effort > Tests::MAX_EFFORT;
        !self.is_cut_short
    }
}

impl Checker {
    pub fn new(spec: Arc<Spec>, machine: &dyn Machine) -> Checker {
        Checker {
            before: read_back(&spec, machine),
            spec,
            skipped: 0,
            cut_short: false,
            tests: Tests::default(),
        }
    }

    /// Checks the transition that has just produced `machine`.
    pub fn transition(
        &mut self,
        machine: &dyn Machine,
        kind: KindId,
        counts: &Counts,
    ) -> Result<(), String> {
        machine.invariants(kind)?;
        machine.run_tests(&mut self.tests)?;
        for bound in self.spec.bounds(counts, machine) {
            if u128::from(bound.measured) > bound.bound {
                return Err(format!(
                    "the bound {} ({}) does not hold",
                    bound.formula, bound.source
                ));
            }
        }
        let before = std::mem::replace(&mut self.before, read_back(&self.spec, machine));
        let (Some(before), Some(after)) = (before, &self.before) else {
            self.skipped += u64::from(!self.spec.reversible);
            return Ok(());
        };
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
        let (from, to, strategy) = (show(&before.term), show(after), &self.spec.strategy);
        Err(format!("it takes {from} to {to}, but {strategy} {expected}"))
    }

    /// Checks the state in which the run has ended.
    pub fn end(&mut self, machine: &dyn Machine) -> Result<(), String> {
        if machine.end() != Some(End::Final) {
            return Ok(());
        }
        if let Some(last) = self.before.take().map(|term| Code::new(term, Default::default()))
            && machine.strategy(&last).next().is_some()
        {
            return Err(format!(
                "the run ends on {}, where {} goes on",
                brief(&last.term),
                self.spec.strategy
            ));
        }
        self.cut_short = !machine.conclusion()?;
        Ok(())
    }

    /// What has been checked of a run that has come to `machine` in `steps` steps.
    pub fn verdict(&self, machine: &dyn Machine, steps: u64) -> String {
        let (checked, strategy) =
            (counted(steps - self.skipped, "transition"), &self.spec.strategy);
        let mut verdict = format!("checked {checked} against {strategy}");
        if self.spec.reversible {
            let tests = counted(self.tests.passed, "test");
            verdict = format!("checked the balance after {checked}, exhaustibility by {tests}");
            if self.tests.is_cut_short {
                verdict += " (the budget allowed no more)";
            }
            verdict += &match machine.end() {
                Some(_) => format!(", and the outcome against {strategy}"),
                None => format!("; the run is unfinished, so nothing was held against {strategy}"),
            };
        }
        if self.skipped > 0 {
            verdict +=
                &format!("; {} more had read-backs too large to compare", grouped(self.skipped));
        }
        if self.cut_short {
            verdict += "; the calculus was followed only part of the way";
        }
        verdict
    }
}

/// A reversible machine never rewrites its code, so it has no read-backs to compare.
fn read_back(spec: &Spec, machine: &dyn Machine) -> Option<Term> {
    if spec.reversible { None } else { machine.read_back(Extent::Whole(MAX_SIZE), false) }
}

fn show(term: &Term) -> String {
    term.clone().tidied().clipped(200).to_string()
}
