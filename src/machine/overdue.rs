//! Whether a run that has not ended ought to have.
//!
//! No number of steps tells a loop from a slow machine. So a run is called wrong only if it has
//! taken very many over a term that needs very little; otherwise the verdict is left open.

use super::{Machine, Spec};
use crate::calculus::{Step, beta};
use crate::syntax::{Code, Term};
use crate::text::{counted, grouped};

/// The transitions that a machine is given for a short reduction.
pub(crate) const PATIENCE: u64 = 1_000_000;
/// A short reduction has at most so many steps, and so many nodes in all its terms.
const SHORT_STEPS: u64 = 12;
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
    /// The term on which it has ended, if it has.
    pub last: Option<Term>,
    pub steps: u64,
    /// The nodes of all the reducts.
    pub nodes: u64,
}

impl Reduction {
    /// It gives up beyond so many nodes or steps.
    pub fn of(
        mut term: Term,
        strategy: impl Fn(&Term) -> Option<Step>,
        max_nodes: u64,
        max_steps: u64,
    ) -> Reduction {
        let (mut steps, mut nodes) = (0, 0);
        while let Some(step) = strategy(&term) {
            let fits =
                |reduct: &Term| steps < max_steps && nodes + reduct.size() as u64 <= max_nodes;
            let Some(reduct) = step.reduct.filter(fits) else {
                return Reduction { last: None, steps, nodes };
            };
            (steps, nodes) = (steps + 1, nodes + reduct.size() as u64);
            term = reduct;
        }
        Reduction { last: Some(term), steps, nodes }
    }
}

impl Due {
    /// `term` is what the run has stood for since the step `since`. A machine that names no
    /// strategy must end if every reduction does, which is so just if the maximal strategy ends.
    pub(super) fn of(spec: &Spec, machine: &dyn Machine, term: &Term, since: u64) -> Option<Due> {
        let step = |term: &Term| match spec.strategy {
            Some(_) => machine.strategy(&Code::new(term.clone(), Default::default())).next(),
            None => beta::maximal(term),
        };
        let Reduction { last, steps, nodes } = Reduction::of(term.clone(), step, REACH, u64::MAX);
        last?;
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
