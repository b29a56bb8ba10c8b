//! β-reduction, `(λx.t) u → t{x←u}`, under five strategies.

use super::{Redex, Step, spine, step};
use crate::syntax::{NodeId, Shape, Term, VarId};

/// The head redex, unless it is under an abstraction.
pub(crate) fn weak_head(term: &Term) -> Option<Step> {
    if matches!(term[Term::ROOT], Shape::Abs(..)) { None } else { head(term) }
}

/// The redex in `λx₁…xₖ.(λy.t) u r₁…rₕ`.
pub(crate) fn head(term: &Term) -> Option<Step> {
    spine(term).find_map(|node| redex(term, node)).map(|redex| contract(term, redex))
}

pub(crate) fn leftmost_outermost(term: &Term) -> Option<Step> {
    leftmost(term, Term::ROOT).map(|redex| contract(term, redex))
}

/// Leftmost-outermost, except that an argument is normalised before it is erased.
pub(crate) fn maximal(term: &Term) -> Option<Step> {
    let occurs = term.occurring();
    let mut redex = leftmost(term, Term::ROOT)?;
    while !occurs[redex.x.index()]
        && let Some(inner) = leftmost(term, redex.u)
    {
        redex = inner;
    }
    Some(contract(term, redex))
}

/// Weak call-by-value: the leftmost redex under no abstraction whose argument is a value.
pub(crate) fn value(term: &Term) -> Option<Step> {
    let mut pending = vec![Term::ROOT];
    while let Some(node) = pending.pop() {
        if let Some(found) = redex(term, node).filter(|found| term.is_value(found.u)) {
            return Some(contract(term, found));
        } else if !matches!(term[node], Shape::Abs(..) | Shape::Binder(..)) {
            term.push_children(node, &mut pending);
        }
    }
    None
}

/// Every redex, from left to right; with `by_value`, those whose argument is a value.
pub(crate) fn redexes(term: &Term, by_value: bool) -> Vec<Redex> {
    let all = term.subterms(Term::ROOT).filter_map(|at| redex(term, at));
    all.filter(|found| !by_value || term.is_value(found.u))
        .map(|found| Redex { rule: "β", at: found.at })
        .collect()
}

pub(crate) fn fire(term: &Term, at: NodeId) -> Option<Step> {
    redex(term, at).map(|redex| contract(term, redex))
}

pub(crate) fn is_normal(term: &Term) -> bool {
    leftmost(term, Term::ROOT).is_none()
}

/// `(λx.t) u`
#[derive(Clone, Copy)]
struct Beta {
    at: NodeId,
    x: VarId,
    t: NodeId,
    u: NodeId,
}

fn redex(term: &Term, at: NodeId) -> Option<Beta> {
    let Shape::App(function, u) = term[at] else { return None };
    let Shape::Abs(x, t) = term[function] else { return None };
    Some(Beta { at, x, t, u })
}

fn leftmost(term: &Term, within: NodeId) -> Option<Beta> {
    term.subterms(within).find_map(|node| redex(term, node))
}

fn contract(term: &Term, Beta { at, x, t, u }: Beta) -> Step {
    step(Redex { rule: "β", at }, term, Term::ROOT, |node| {
        let node = if node == at { t } else { node };
        term.part(if term[node] == Shape::Var(x) { u } else { node })
    })
}
