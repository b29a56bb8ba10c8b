//! What may be answered to a question, and which answer is right.

use super::choose;
use super::{Debugger, Quiz, QuizAnswer};
use crate::engine::Moment;
use crate::machine::{Group, Kind, KindId, KindSet};
use crate::syntax::{Program, Term, without_comments};
use crate::text::excerpt;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The most nodes that a typed answer may have.
const MAX_NODES: u64 = 10_000;

/// A kind as the Transitions pane spells it, with its name if that is another word.
pub(crate) fn spelling(kind: &Kind) -> String {
    match kind.symbol == kind.name {
        true => kind.name.to_string(),
        false => format!("{} ({})", kind.symbol, kind.name),
    }
}

impl Quiz {
    /// The most characters that a typed answer may have.
    pub const MAX_TYPED: usize = 300;

    pub fn is_typed(&self) -> bool {
        matches!(self.answer, QuizAnswer::Term(_))
    }

    /// The kinds to choose from: those of the auxiliary machine while that is running. An offer
    /// that has a fault is not heeded, so that the question can still be answered.
    pub fn candidates<'a>(&self, moment: &'a Moment) -> Vec<(KindId, &'a Kind)> {
        let is_inner = moment.future.first().is_some_and(|next| next.0.inside.is_some());
        let offer = self.offer(moment).ok().filter(|offer| !offer.is_empty());
        let kinds =
            moment.spec.all_kinds().filter(|(_, kind)| (kind.group == Group::Inner) == is_inner);
        kinds.filter(|&(id, _)| offer.is_none_or(|offer| offer.has(id))).collect()
    }

    /// The kinds that a lesson offers, or what its author must mend.
    pub fn offer(&self, moment: &Moment) -> Result<KindSet, String> {
        let spec = &moment.spec;
        let named = |offer: KindSet, name: &String| match spec.named(name) {
            kinds if kinds.is_empty() => Err(format!(
                "`ask-rules:` has `{}`, which is no rule of {}",
                excerpt(name),
                spec.name
            )),
            kinds => Ok(offer.or(kinds)),
        };
        let offer = self.offered.iter().try_fold(KindSet::default(), named)?;
        match moment.future.first() {
            Some(&(_, next)) if !offer.is_empty() && !offer.has(next) => {
                Err("`ask-rules:` leaves out the right answer".to_owned())
            }
            _ => Ok(offer),
        }
    }

    /// The answers to choose from. There are none if the answer is typed.
    pub fn choices(&self, moment: &Moment) -> Vec<String> {
        match &self.answer {
            QuizAnswer::Transition => {
                self.candidates(moment).iter().map(|own| spelling(own.1)).collect()
            }
            QuizAnswer::Choice { choices, .. } => choices.clone(),
            QuizAnswer::Term(_) => Vec::new(),
        }
    }

    /// The right answer, unless it is to be a transition and the run has ended.
    pub fn solution(&self, moment: &Moment) -> Option<String> {
        match &self.answer {
            QuizAnswer::Transition => {
                moment.future.first().map(|next| spelling(moment.spec.kind(next.1)))
            }
            QuizAnswer::Choice { choices, right } => choices.get(*right).cloned(),
            QuizAnswer::Term(term) => Some(term.clone()),
        }
    }

    /// What is selected or typed, or why that is no answer.
    pub fn given(&self, debugger: &mut Debugger) -> Result<String, String> {
        match (&self.answer, self.typed.trim()) {
            (QuizAnswer::Term(_), "") => Err("Type a term first.".to_owned()),
            (QuizAnswer::Term(_), typed) => read(typed, debugger).map(|_| typed.to_owned()),
            _ => {
                let chosen = self.choices(&debugger.moment()).into_iter().nth(self.selected);
                chosen.ok_or_else(|| "There is nothing to choose.".to_owned())
            }
        }
    }

    /// A tally as others may see it. Typed answers lose their comments, and then count as one if
    /// they are alike.
    pub fn for_all(&self, tally: Vec<(String, u64)>, debugger: &Debugger) -> Vec<(String, u64)> {
        let QuizAnswer::Term(right) = &self.answer else { return tally };
        let mut counts: BTreeMap<String, u64> = BTreeMap::new();
        for (answer, n) in tally {
            let code = || without_comments(&answer, debugger.source().reading);
            let shown = if answer == *right { Some(right.clone()) } else { code() };
            *counts.entry(shown.unwrap_or_else(|| "?".to_owned())).or_default() += n;
        }
        let mut tally: Vec<(String, u64)> = counts.into_iter().collect();
        tally.sort_by_key(|own| Reverse(own.1));
        tally
    }

    pub fn is_right(&self, given: &str, debugger: &mut Debugger) -> bool {
        match &self.answer {
            QuizAnswer::Term(right) => {
                read(given, debugger).is_ok_and(|term| Ok(term) == read(right, debugger))
            }
            _ => self.solution(&debugger.moment()).is_some_and(|right| right == given),
        }
    }
}

/// One term, which may use the source's definitions.
fn read(typed: &str, debugger: &Debugger) -> Result<Term, String> {
    let source = debugger.source();
    let program = |text: &str, nodes: u64| {
        Program::read_on("answer", text, source.reading, nodes, &debugger.spec().signature)
            .map_err(|error| error.message)
    };
    let alone = program(typed, MAX_NODES)?;
    if alone.len() != 1 {
        return Err("expected one term".to_owned());
    }
    let (own, text) = (debugger.program(), format!("{}\n{typed}", source.text));
    let nodes = (0..own.len()).map(|term| own.size(term)).fold(MAX_NODES, u64::saturating_add);
    let after =
        debugger.input().has_own_definitions().then(|| program(&text, nodes).ok()).flatten();
    let after =
        after.filter(|after| after.len() == own.len() + 1 && after.size(own.len()) <= MAX_NODES);
    let (program, term) = after.map_or((alone, 0), |after| (after, own.len()));
    let input =
        choose(&program, term, debugger.spec().target()).map_err(|error| error.to_string())?;
    Ok(input.term().clone())
}
