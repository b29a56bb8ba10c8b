//! A state is its own read-back.

use super::{Rewriter, Strategy};
use crate::calculus::{MAX_SIZE, Step};
use crate::machine::{End, KindId, Machine, Meaning};
use crate::syntax::build::{self, Extent, Part};
use crate::syntax::esc::improper;
use crate::syntax::translate::from_esc;
use crate::syntax::{Code, Lang, NodeId, Term, sharing};

impl Meaning for Rewriter {
    fn code(&self) -> &Code {
        &self.initial.code
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        let term = &self.now.term;
        let part = |node: NodeId| Part { folded: self.name(node, fold), ..term.part(node) };
        build::grow(term.names(), Term::ROOT, extent, part)
    }

    fn lambda_read_back(&self, budget: usize, _fold: bool) -> Option<Term> {
        matches!(self.strategy, Strategy::Right | Strategy::Good).then(|| {
            let term = self.unfolded(budget.min(MAX_SIZE)).tidied();
            build::sketch(term.names(), Term::ROOT, budget, |node| term.part(node))
        })
    }

    fn strategy<'a>(&self, code: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        Box::new(self.strategy.step(code).into_iter())
    }

    fn answer(&self, limit: usize) -> Option<Term> {
        self.end().filter(|&end| end == End::Final)?;
        let answer = match self.initial.lang {
            Lang::Esc => self.now.term.clone(),
            _ => self.unfolded(limit.min(MAX_SIZE)),
        };
        (answer.size() <= limit).then_some(answer)
    }

    fn invariants(&self, _: KindId) -> Result<(), String> {
        let term = &self.now.term;
        match (self.strategy == Strategy::Good).then(|| improper(term)).flatten() {
            Some((_, m, why)) => Err(format!("properness: {} {why}", term.name(m))),
            None => Ok(()),
        }
    }
}

impl Rewriter {
    /// A term of its calculus as a λ-term with sharing.
    pub(super) fn as_lambda(&self, term: Term) -> Term {
        if self.strategy == Strategy::Good { from_esc(&term) } else { term }
    }

    /// The λ-term that it stands for, which keeps its sharing if it has more than `limit` nodes.
    fn unfolded(&self, limit: usize) -> Term {
        let shared = self.as_lambda(self.now.term.clone());
        sharing::unfold(&shared, limit).unwrap_or(shared)
    }
}
