//! The answer of a run, for people and for JSON.

use super::caveats::Leftover;
use crate::calculus::need;
use crate::machine::{Detail, End, Machine, PaneId, Spec, Value};
use crate::syntax::{Input, Lang, Native, NodeId, Program, Shape, Term, sharing};
use crate::text::{Role, Text, grouped};
use serde_json::Value as Json;

/// The nodes of an answer that is normalised or folded, and of the normal form that it may reach.
const MAX_VALUED: usize = 200_000;
/// The columns of a value or a folded answer in a comment.
const COMMENT_WIDTH: usize = 2000;
/// How deep lists may nest in JSON. This also bounds the recursion of `native`.
const MAX_NESTING: usize = 100;

pub(crate) struct Answer {
    /// Unfolded, unless `size` is given.
    pub term: Term,
    /// The size of the unfolding, in decimal, if that is too large to build.
    pub size: Option<String>,
    pub labels: Vec<String>,
}

/// An answer as the command line gives it.
pub(crate) struct Spelled {
    /// It reads back as the answer.
    pub text: String,
    /// As in `Answer`.
    pub size: Option<String>,
    pub remark: Option<String>,
}

/// What the command line says of a run's end.
#[derive(Default)]
pub(crate) struct Printed {
    pub answer: Option<Spelled>,
    /// What keeps the answer from being the normal form.
    pub leftover: Option<Leftover>,
    /// The answer with the program's names, where that helps.
    pub folded: Option<Text>,
    /// Its value, where that is news.
    pub value: Option<Text>,
    /// The integer, boolean or list that it is, or the numeral that it normalises to.
    pub datum: Option<Json>,
}

/// The normal form of an answer.
pub(crate) struct Normal {
    term: Term,
    /// Whether the answer is a whole λ-term with a redex.
    has_redex: bool,
}

impl Printed {
    /// Of a final state. Without the `input`, nothing is folded.
    pub fn of(machine: &dyn Machine, program: &Program, input: Option<&Input>) -> Printed {
        let answer = Answer::of(machine, program, Answer::MAX_UNFOLDED, Answer::MAX_SHARED);
        let term = answer.as_ref().map(|answer| &answer.term);
        let leftover = Leftover::of(machine, term);
        let normal = Normal::of_answer(machine, term, program);
        let news = normal.as_ref().filter(|normal| normal.is_news(input));
        let value = news.and_then(|normal| normal.value(program, input, COMMENT_WIDTH));
        let helps = match value {
            Some(_) => leftover.is_some(),
            None => input.is_some_and(Input::has_operators) || term.is_some_and(Term::has_declared),
        };
        let small = term.filter(|term| helps && term.size() <= MAX_VALUED);
        let folded = input.zip(small).and_then(|(input, term)| {
            let folded = input.fold(term, false);
            (folded.size() < term.size()).then(|| folded.clipped(COMMENT_WIDTH))
        });
        let numeral = normal.and_then(|normal| normal.term.numeral()).map(Json::from);
        let datum = numeral.or_else(|| native(term?, Term::ROOT, MAX_NESTING));
        let print = |answer: Answer| Spelled {
            text: program.spell(&answer.term),
            remark: answer.remark(),
            size: answer.size,
        };
        Printed { answer: answer.map(print), leftover, folded, value, datum }
    }
}

/// The integer or boolean at `node`, or a list of such, nested at most `depth` deep.
fn native(term: &Term, mut node: NodeId, depth: usize) -> Option<Json> {
    match (term[node], term.native(node)) {
        (Shape::Integer(n), _) => return Some(i64::from(n).into()),
        (_, Some(truth @ (Native::True | Native::False))) => {
            return Some((truth == Native::True).into());
        }
        _ => {}
    }
    let mut elements = Vec::new();
    while term.native(node) == Some(Native::Cons) {
        let [head, tail] = &term.arguments(node)[..] else { return None };
        elements.push(native(term, head.body, depth.checked_sub(1)?)?);
        node = tail.body;
    }
    (term.native(node) == Some(Native::Nil)).then_some(elements.into())
}

impl Normal {
    /// `None` unless the state is final, and its answer normalises within the budget.
    pub fn of(machine: &dyn Machine, program: &Program) -> Option<Normal> {
        machine.end().filter(|&end| end == End::Final)?;
        let unfolded = |shared: Term| sharing::unfold(&shared, MAX_VALUED).unwrap_or(shared);
        Normal::of_answer(machine, machine.answer(MAX_VALUED).map(unfolded).as_ref(), program)
    }

    fn of_answer(
        machine: &dyn Machine,
        answer: Option<&Term>,
        program: &Program,
    ) -> Option<Normal> {
        let normalised = |term: &Term| need::normal_form(term, Value::PATIENT, MAX_VALUED);
        let has_redex = answer.is_some_and(sharing::has_redex);
        let term = match answer {
            _ if program.lang == Lang::Esc => return None,
            // It is shown as it is, and is no Church datum.
            Some(term) if term.has_declared() => return None,
            Some(term) if has_redex || term.has_substitutions() => normalised(term)?,
            // A larger one is no list, but it may be a numeral.
            Some(term) if term.size() > MAX_VALUED && term.numeral().is_none() => return None,
            Some(term) => term.clone(),
            // An answer with a □ is the start of its code's normal form.
            None if machine.outcome()?.has_hole() => normalised(&machine.code().term)?,
            None => return None,
        };
        Some(Normal { term, has_redex })
    }

    /// Whether the value is worth a line. A plain λ-term in normal form has its labels.
    pub fn is_news(&self, input: Option<&Input>) -> bool {
        self.has_redex || input.is_some_and(Input::has_operators)
    }

    /// `⇝ 8`, `⇝ [2, 3]` or `⇝ false = 0`, if it is a datum.
    pub fn value(&self, program: &Program, input: Option<&Input>, width: usize) -> Option<Text> {
        let data = program.data(&self.term, input).into_iter().map(|datum| datum.clipped(width));
        let all = data.reduce(|all, next| all.and(" = ", Role::Plain).then(next))?;
        Some(Text::new("⇝ ", Role::Key).then(all))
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
