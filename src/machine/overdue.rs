//! Whether a run that has not ended ought to have.
//!
//! No number of steps tells a loop from a slow machine. So a run is called wrong only if it has
//! taken very many over a term that needs very little; otherwise the verdict is left open.

use super::file::FileMachine;
use super::{Machine, Spec};
use crate::calculus::{Step, beta};
use crate::syntax::translate::without_substitutions;
use crate::syntax::{Code, Term};
use crate::text::{counted, grouped};

/// The transitions that a machine is given for a short reduction.
pub(crate) const PATIENCE: u64 = 1_000_000;
/// A short reduction has at most so many steps, and so many nodes in all its terms.
pub(crate) const SHORT_STEPS: u64 = 12;
const SHORT_NODES: u64 = 1000;
/// The nodes that may be copied to find out whether a reduction ends.
const REACH: u64 = 5000;

/// The knowledge that a run must end.
pub(crate) struct Due {
    /// Why it must, as a clause.
    reason: String,
    /// The step of the run since which there has been only this reduction to do.
    since: u64,
    is_short: bool,
}

/// How far a strategy has taken a term.
pub(super) struct Reduction {
    /// The terms on which it has ended, if it has on every path.
    pub ends: Option<Vec<Term>>,
    /// Of the longest path.
    pub steps: u64,
    /// The nodes of all the reducts.
    pub nodes: u64,
}

/// Notices a sequence of terms that goes round, by Brent's method.
#[derive(Default)]
pub(super) struct Loops {
    /// The last term whose number was a power of two.
    kept: Option<Term>,
    length: u64,
    pub count: u64,
}

impl Loops {
    /// Takes the next term, and returns how often one has come again.
    pub fn note(&mut self, term: &Term) -> u64 {
        self.count += u64::from(self.kept.as_ref() == Some(term));
        self.length += 1;
        if self.length.is_power_of_two() {
            self.kept = Some(term.clone());
        }
        self.count
    }
}

impl Reduction {
    /// It follows every step that `strategy` gives, and gives up beyond so many nodes or steps. One
    /// that is seen to loop counts as having taken them all.
    pub fn of<Steps: IntoIterator<Item = Step>>(
        term: Term,
        strategy: impl Fn(&Term) -> Steps,
        max_nodes: u64,
        max_steps: u64,
    ) -> Reduction {
        let (mut steps, mut nodes) = (0, 0);
        let (mut reached, mut next, mut ends) = (vec![term], Vec::new(), Vec::new());
        let mut loops = Loops::default();
        loop {
            if let [term] = &reached[..]
                && loops.note(term) > 0
            {
                return Reduction { ends: None, steps: max_steps, nodes };
            }
            for term in reached.drain(..) {
                let mut all = strategy(&term).into_iter().peekable();
                if all.peek().is_none() {
                    ends.push(term);
                }
                for Step { reduct, .. } in all {
                    let fits =
                        |own: &Term| steps < max_steps && nodes + own.size() as u64 <= max_nodes;
                    let Some(reduct) = reduct.filter(fits) else {
                        return Reduction { ends: None, steps, nodes };
                    };
                    if !next.contains(&reduct) {
                        nodes += reduct.size() as u64;
                        next.push(reduct);
                    }
                }
            }
            if next.is_empty() {
                return Reduction { ends: Some(ends), steps, nodes };
            }
            std::mem::swap(&mut reached, &mut next);
            steps += 1;
        }
    }
}

impl Due {
    /// `term` is what the run has stood for since the step `since`. A machine may take any step of
    /// a calculus that is a file, so it must end only if they all lead to an end. One that names no
    /// strategy must end if every reduction does, which is so just if the maximal strategy ends.
    pub(super) fn of(spec: &Spec, machine: &dyn Machine, term: &Term, since: u64) -> Option<Due> {
        let Reduction { ends, steps, nodes } = match machine.file().and_then(FileMachine::calculus)
        {
            Some(calculus) => {
                Reduction::of(term.clone(), |term: &Term| calculus.steps(term), REACH, u64::MAX)
            }
            None if spec.strategy.is_some() => {
                let code = |term: &Term| Code::new(term.clone(), Default::default());
                let step = |term: &Term| machine.strategy(&code(term)).next();
                Reduction::of(term.clone(), step, REACH, u64::MAX)
            }
            None if term.has_declared() => return None,
            None => Reduction::of(without_substitutions(term), beta::maximal, REACH, u64::MAX),
        };
        ends?;
        let reason = match (&spec.strategy, steps) {
            (Some(strategy), 0) => format!("{strategy} has ended"),
            (Some(strategy), _) => format!("{strategy} ends within {}", counted(steps, "step")),
            (None, 0) => "the term is normal".to_owned(),
            (None, _) => {
                format!("every reduction of the term ends within {}", counted(steps, "step"))
            }
        };
        let is_short = steps <= SHORT_STEPS && nodes + term.size() as u64 <= SHORT_NODES;
        Some(Due { reason, since, is_short })
    }

    /// What is wrong with a run that still goes on at this step, if that is far too late. A long
    /// run may have much to unwind, so it is given longer.
    pub fn fault(&self, step: u64) -> Option<String> {
        let allowed = PATIENCE.max(self.since.saturating_mul(100));
        (self.is_short && step - self.since >= allowed).then(|| {
            format!(
                "the run goes on and on, though {}. If the machine is only slow, raise --max-steps above {}.",
                self.reason,
                grouped(step)
            )
        })
    }

    /// What to say of a run that was left with no fault.
    pub fn doubt(&self) -> String {
        format!(
            "the run has not ended, though {}; the limit cannot tell a loop from a slow machine",
            self.reason
        )
    }
}
