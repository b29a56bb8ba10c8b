//! The right strategy of the positive λ-calculus: the redex furthest to the right.

use super::{Redex, Step, step};
use crate::syntax::build::Part;
use crate::syntax::{NodeId, Shape, Term, VarId};

pub(crate) fn right(term: &Term) -> Option<Step> {
    from_the_right(term).next()?.contract(term)
}

/// Every redex, from left to right. The calculus is open: none is under an abstraction.
pub(crate) fn redexes(term: &Term) -> Vec<Redex> {
    let mut all: Vec<Redex> = from_the_right(term).map(|found| found.redex).collect();
    all.reverse();
    all
}

pub(crate) fn fire(term: &Term, at: NodeId) -> Option<Step> {
    from_the_right(term).find(|found| found.redex.at == at)?.contract(term)
}

/// The substitution that keeps the position of the redex `at` from being a right context, by the
/// paper's inside-out definition. It holds a redex itself: the rightmost, unless that is `at`.
pub(crate) fn why_not_right(term: &Term, at: NodeId) -> Option<NodeId> {
    let first = from_the_right(term).next()?;
    (first.redex.at != at).then_some(first.substitution)
}

/// A redex, whose node is the application in `t[x←y z]` or `t[x←(λy.u) z]`.
struct Found {
    redex: Redex,
    substitution: NodeId,
    abstraction: NodeId,
}

fn from_the_right(term: &Term) -> impl Iterator<Item = Found> {
    let mut abstractions = vec![None; term.names().len()];
    let inner = |&at: &NodeId| if let Shape::Sub(t, ..) = term[at] { Some(t) } else { None };
    std::iter::successors(Some(Term::ROOT), inner).filter_map(move |substitution| {
        let Shape::Sub(_, x, at) = term[substitution] else { return None };
        let Shape::App(function, _) = term[at] else {
            abstractions[x.index()] = Some(at);
            return None;
        };
        let (rule, abstraction) = match term[function] {
            Shape::Var(y) => ("e", abstractions[y.index()]?),
            _ => ("m", function),
        };
        Some(Found { redex: Redex { rule, at }, substitution, abstraction })
    })
}

impl Found {
    fn contract(self, term: &Term) -> Option<Step> {
        let Shape::App(function, argument) = term[self.redex.at] else { return None };
        if function == self.abstraction {
            return multiplicative(term, &self, term[argument].occurrence()?);
        }
        // e: `O⟨t[x←y z]⟩[y←a] → O⟨t[x←a z]⟩[y←a]`
        let part = |node: NodeId| term.part(if node == function { self.abstraction } else { node });
        Some(step(self.redex, term, Term::ROOT, part))
    }
}

/// m: `t[x←(λy.O⟨z⟩) w] → O⟨t{x←z}⟩{y←w}`
fn multiplicative(term: &Term, found: &Found, w: VarId) -> Option<Step> {
    let (at, (y, u)) = (found.substitution, term[found.abstraction].scope()?);
    let (x, t) = term[at].scope()?;
    let mut head = u;
    while let Shape::Sub(inner, ..) = term[head] {
        head = inner;
    }
    let z = term[head].occurrence()?;
    let rename = |v: VarId| match if v == x { z } else { v } {
        v if v == y => w,
        v => v,
    };
    Some(step(found.redex, term, Term::ROOT, |node| {
        let node = if node == at { u } else { node };
        let node = if node == head { t } else { node };
        Part { shape: term[node].map_vars(|v, _| rename(v).into()), ..term.part(node) }
    }))
}
