//! How a run ends, and whether a calculus that is a file ends so too.

use super::answers::{same_constructors, unfolded_answer};
use super::show;
use crate::calculus::MAX_SIZE;
use crate::machine::file::{CalculusFile, FileMachine};
use crate::machine::overdue::Reduction;
use crate::machine::{End, Machine};
use crate::syntax::{Term, sharing};

/// The ends that runs are compared by. A limit is none of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Final,
    Stuck,
    /// An integer needs more than 64 bits. That is the term's doing, unlike any other fault.
    Overflow,
    Fault,
}

impl Ending {
    pub fn of(machine: &dyn Machine) -> Option<Ending> {
        Some(match machine.end()? {
            End::Final => Ending::Final,
            End::Stuck => Ending::Stuck,
            End::Fault if machine.file().is_some_and(FileMachine::has_overflowed) => {
                Ending::Overflow
            }
            End::Fault | End::Clash => Ending::Fault,
            End::TooLarge => return None,
        })
    }

    pub fn verb(self) -> &'static str {
        match self {
            Ending::Final => "ends",
            Ending::Stuck => "is stuck",
            Ending::Overflow => "overflows",
            Ending::Fault => "has a fault",
        }
    }
}

impl CalculusFile<'_> {
    /// What it does with a term, as a predicate.
    pub(super) fn does(self, term: &Term) -> String {
        let there = self.at(term);
        match Ending::of(&there) {
            None => "goes on".to_owned(),
            Some(Ending::Final) => "has ended".to_owned(),
            Some(Ending::Fault) => format!("has a fault: {}", (&there as &dyn Machine).explain()),
            Some(ending) => ending.verb().to_owned(),
        }
    }

    /// Checks that it ends on the run's last read-back as the run has.
    pub(super) fn ends_on(self, last: &Term, ending: Ending) -> Result<(), String> {
        if Ending::of(&self.at(last)) == Some(ending) {
            return Ok(());
        }
        let (verb, title, does) = (ending.verb(), self.title(), self.does(last));
        Err(format!("the run {verb} on {}, where {title} {does}", show(last)))
    }

    /// For a run that was not followed step by step: checks that some reduction of the input ends
    /// as it has. `Ok(false)` means that this was out of reach.
    pub(super) fn reaches(
        self,
        machine: &dyn Machine,
        ending: Ending,
        reach: u64,
    ) -> Result<bool, String> {
        let input = machine.code().term.clone();
        let reduction = Reduction::of(input, |term: &Term| self.steps(term), reach, u64::MAX);
        let answer = unfolded_answer(machine);
        let Some(ends) = reduction.ends.filter(|_| answer.is_some() || ending != Ending::Final)
        else {
            return Ok(false);
        };
        let is_answer = |last: &Term| match (&answer, sharing::unfold(last, MAX_SIZE)) {
            (Some(ours), Some(theirs)) => same_constructors(ours, &theirs),
            _ => true,
        };
        let how = |last: &Term| Ending::of(&self.at(last));
        if ends.iter().any(|last| how(last) == Some(ending) && is_answer(last)) {
            return Ok(true);
        }
        let Some((last, theirs)) = ends.first().and_then(|last| Some((last, how(last)?))) else {
            return Ok(false);
        };
        let on = answer.map_or(String::new(), |answer| format!(" on {}", show(&answer)));
        let (ours, title, theirs) = (ending.verb(), self.title(), theirs.verb());
        Err(format!("the run {ours}{on}, but from the input {title} {theirs} on {}", show(last)))
    }
}
