//! The answer of a run, for people and for JSON.

use super::caveats::Leftover;
use crate::calculus::need;
use crate::machine::{Detail, End, Machine, PaneId, Spec, Value};
use crate::syntax::{Input, Lang, Program, Term, sharing};
use crate::text::{Role, Text, grouped};

/// The nodes of an answer that is normalised or folded, and of the normal form that it may reach.
const MAX_VALUED: usize = 200_000;
/// The columns of a value or a folded answer in a comment.
const COMMENT_WIDTH: usize = 2000;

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
    /// The answer with the program's names, where that helps.
    pub folded: Option<Text>,
    /// Its value, where the remark does not give it.
    pub value: Option<Text>,
    /// The numeral that it normalises to.
    pub number: Option<u64>,
}

/// The normal form of an answer.
pub(crate) struct Normal {
    term: Term,
    /// Whether the answer is that already.
    is_answer: bool,
}

impl Printed {
    /// The answer of a final state, and what keeps it from being the normal form. Without the
    /// `input`, nothing is folded.
    pub fn of(
        machine: &dyn Machine,
        program: &Program,
        input: Option<&Input>,
    ) -> (Option<Printed>, Option<Leftover>) {
        let answer = Answer::of(machine, program, Answer::MAX_UNFOLDED, Answer::MAX_SHARED);
        let leftover = Leftover::of(machine, answer.as_ref().map(|answer| &answer.term));
        let print = |answer: Answer| {
            let (text, remark) = (program.spell(&answer.term), answer.remark());
            let is_small = answer.term.size() <= MAX_VALUED;
            let written = (is_small && leftover.is_some()).then(|| answer.term.clone());
            let normal = Normal::of_answer(answer.term, program);
            let news = normal.as_ref().filter(|normal| normal.is_news());
            let value = news.and_then(|normal| normal.value(program, COMMENT_WIDTH));
            let folded =
                input.zip(written).filter(|_| value.is_some()).and_then(|(input, term)| {
                    let folded = input.fold(&term, false);
                    (folded.size() < term.size()).then(|| folded.clipped(COMMENT_WIDTH))
                });
            let number = normal.and_then(|normal| normal.term.numeral());
            Printed { text, size: answer.size, remark, folded, value, number }
        };
        (answer.map(print), leftover)
    }
}

impl Normal {
    /// `None` unless the state is final, and its answer normalises within the budget.
    pub fn of(machine: &dyn Machine, program: &Program) -> Option<Normal> {
        machine.end().filter(|&end| end == End::Final)?;
        let shared = machine.answer(MAX_VALUED)?;
        Normal::of_answer(sharing::unfold(&shared, MAX_VALUED).unwrap_or(shared), program)
    }

    fn of_answer(answer: Term, program: &Program) -> Option<Normal> {
        if program.lang == Lang::Esc {
            return None;
        }
        let is_answer = !answer.has_substitutions() && !sharing::has_redex(&answer);
        let term = match is_answer {
            true => answer,
            false => need::normal_form(&answer, Value::PATIENT, MAX_VALUED)?,
        };
        Some(Normal { term, is_answer })
    }

    /// Whether the value says more than the answer's labels do.
    pub fn is_news(&self) -> bool {
        !self.is_answer
    }

    /// `⇝ 8`, or `⇝ false = 0`, if it is a datum.
    pub fn value(&self, program: &Program, width: usize) -> Option<Text> {
        let readings = Text::new(program.readings(&self.term).join(" = "), Role::Defined);
        (!readings.is_empty()).then(|| Text::new("⇝ ", Role::Key).then(readings.clip(width, "…")))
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
