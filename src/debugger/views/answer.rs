//! The answer of a run, for people and for JSON.

use super::caveats::Leftover;
use crate::machine::{Detail, Machine, PaneId, Spec};
use crate::syntax::{Input, Program, Term, sharing};
use crate::text::{Role, Text, grouped};

pub(crate) struct Answer {
    /// Unfolded, unless `size` is given.
    pub term: Term,
    /// The size of the unfolding, in decimal, if that is too large to build.
    pub size: Option<String>,
    pub labels: Vec<String>,
}

/// An answer as the command line gives it.
pub(crate) struct Printed {
    /// It reads back as the answer.
    pub text: String,
    /// As in `Answer`.
    pub size: Option<String>,
    pub remark: Option<String>,
}

impl Printed {
    /// The answer of a final state, and what keeps it from being the normal form.
    pub fn of(machine: &dyn Machine, program: &Program) -> (Option<Printed>, Option<Leftover>) {
        let answer = Answer::of(machine, program, Answer::MAX_UNFOLDED, Answer::MAX_SHARED);
        let leftover = Leftover::of(machine, answer.as_ref().map(|answer| &answer.term));
        let print = |answer: Answer| Printed {
            text: program.spell(&answer.term),
            remark: answer.remark(),
            size: answer.size,
        };
        (answer.map(print), leftover)
    }
}

impl Answer {
    /// Above this many nodes, an answer keeps its sharing.
    pub const MAX_UNFOLDED: usize = 1_000_000;
    /// Above this many even with its sharing, there is no answer to print.
    pub const MAX_SHARED: usize = 50_000_000;
    /// What is said where `Meaning::lacks_meaning` holds.
    pub const MISSING: &str = "no answer, since no `means:` fits the final state";

    pub fn of(
        machine: &dyn Machine,
        program: &Program,
        unfolded: usize,
        shared: usize,
    ) -> Option<Answer> {
        let term = machine.answer(shared)?;
        Some(match sharing::unfold(&term, unfolded) {
            Some(whole) => {
                Answer { labels: program.labels(&whole), term: whole.tidied(), size: None }
            }
            None => Answer {
                size: Some(sharing::unfolded_size(&term).to_string()),
                term: term.named_apart(),
                labels: Vec::new(),
            },
        })
    }

    /// With names for the definitions and numerals inside it.
    pub fn folded(self, input: &Input) -> Answer {
        Answer { term: input.fold(&self.term, false), ..self }
    }

    /// What stands for the answer where there is none to give: the last pane that holds a term.
    pub fn approximant(spec: &Spec, machine: &dyn Machine, budget: usize) -> Text {
        let pane = spec
            .all_panes()
            .rfind(|(_, pane)| !pane.is_list())
            .map_or(PaneId::CODE, |found| found.0);
        machine.text(pane, Detail { budget, fold: false, ..Detail::BRIEF })
    }

    /// What people know the answer as, or how large it is.
    pub fn remark(&self) -> Option<String> {
        match &self.size {
            Some(size) if size.len() > 40 => Some(format!(
                "shared; its unfolding has a {}-digit number of nodes",
                grouped(size.len())
            )),
            Some(size) => Some(format!("shared; it unfolds to {} nodes", grouped(size))),
            None => (!self.labels.is_empty()).then(|| format!("= {}", self.labels.join(" = "))),
        }
    }

    /// The term, cut to `width`, and the remark.
    pub fn summary(&self, width: usize) -> Text {
        let term = self.term.clipped(width);
        match self.remark() {
            Some(remark) => term.and(format!("  {remark}"), Role::Defined),
            None => term,
        }
    }
}
