//! Read-back, final garbage collection, and properness.

use super::approximant::Piece;
use super::draw::At;
use super::rules::EscMachine;
use super::{WORK, work_bound};
use crate::calculus::{MAX_SIZE, Step, esc};
use crate::machine::store::Closure;
use crate::machine::{Bound, Counts, End, KindId, Machine, Meaning};
use crate::syntax::build::{self, Extent, Part};
use crate::syntax::esc::improper;
use crate::syntax::translate::from_esc;
use crate::syntax::{Code, Hole, Lang, Shape, Term};

impl Meaning for EscMachine {
    fn code(&self) -> &Code {
        &self.scopes.code
    }

    fn measures(&self, counts: &Counts) -> Vec<Bound> {
        let (copies, work) = if self.is_strong {
            ("sub-term property, Lemma 21", "Lemma 23, with our constant")
        } else {
            ("sub-term property, after Lemma 21", "ours, after Lemma 23")
        };
        let size = self.scopes.code.term.size() as u64;
        vec![self.scopes.sub_term_bound(copies), work_bound(work, self.metric(WORK), counts, size)]
    }

    fn read_back(&self, extent: Extent, fold: bool) -> Option<Term> {
        self.whole(extent, true, fold, fold)
    }

    fn lambda_read_back(&self, budget: usize, fold: bool) -> Option<Term> {
        Some(self.lambda(At::Piece(0, false), budget, fold, true))
    }

    fn strategy<'a>(&self, code: &'a Code) -> Box<dyn Iterator<Item = Step> + 'a> {
        if self.is_strong {
            Box::new(esc::good(code))
        } else {
            Box::new(esc::basic(code).into_iter())
        }
    }

    fn answer(&self, limit: usize) -> Option<Term> {
        self.end().filter(|&end| end == End::Final)?;
        // A node of a λ-term is up to four of its translation.
        let limit = if self.input == Lang::Esc { limit } else { limit.saturating_mul(4) };
        let answer =
            if self.is_strong { self.collected(limit) } else { self.value_under_its_cuts(limit) }?;
        Some(if self.input == Lang::Esc { answer } else { from_esc(&answer) })
    }

    fn invariants(&self, _: KindId) -> Result<(), String> {
        let Some(term) = self.read_back(Extent::Whole(MAX_SIZE), false) else { return Ok(()) };
        match improper(&term) {
            Some((_, m, why)) => Err(format!("properness: {} {why}", term.name(m))),
            None => Ok(()),
        }
    }
}

impl EscMachine {
    /// The final approximant with every cut dropped.
    pub(super) fn collected(&self, limit: usize) -> Option<Term> {
        // The builder asks in preorder, which is the order of the pieces.
        let mut settled = self.approximant.settled.iter();
        build::grow(self.scopes.code.term.names(), (), Extent::Whole(limit), |()| {
            match settled.next().map(|index| self.approximant.get(index)) {
                Some(Piece::Subtraction { m, x, .. }) => {
                    Shape::Subtraction(self.name(m), (), x, ())
                }
                Some(Piece::Dereliction { e, x }) => Shape::Dereliction(self.name(e), x, ()),
                Some(Piece::Abs { x }) => Shape::Abs(x, ()),
                Some(Piece::Bang) => Shape::Bang(()),
                Some(Piece::Var { x, .. }) => Shape::Var(self.name(x)),
                Some(Piece::Cut { .. }) | None => Shape::Hole(Hole::Unsettled),
            }
            .into()
        })
    }

    /// The BAM's answer.
    fn value_under_its_cuts(&self, limit: usize) -> Option<Term> {
        let value = |index: u32| self.cut_value(index).expect("a mentioned variable has its cut");
        let needed =
            self.scopes.needed(self.scopes.mentions(self.job.code).collect(), limit, value)?;
        let drawing = self.drawing(Extent::Whole(limit), true);
        // `Err(n)` is what lies under the first n needed cuts.
        build::grow(
            self.scopes.code.term.names(),
            Err(0),
            drawing.extent,
            |place: Result<At, usize>| match place.map_err(|n| (n, needed.get(n))) {
                Ok(at) => drawing.part(at).map(Ok),
                Err((_, None)) => drawing.part(drawing.closure(self.job.code)).map(Ok),
                Err((n, Some(&cut))) => Part::from(Shape::Cut(
                    Ok(drawing.closure(value(cut))),
                    self.binder(cut),
                    Err(n + 1),
                )),
            },
        )
    }

    /// A cut that has been consumed has none.
    pub(super) fn cut_value(&self, index: u32) -> Option<Closure> {
        match self.approximant.get(index) {
            Piece::Cut { v, .. } if !self.approximant.is_removed(index) => Some(v),
            _ => None,
        }
    }
}
