//! β-reduction, `(λx.t) u → t{x←u}`, under four strategies.

use super::{Step, step};
use crate::syntax::{NodeId, Shape, Term, VarId};

/// The head redex, unless it is under an abstraction.
pub(crate) fn weak_head(term: &Term) -> Option<Step> {
    if matches!(term[Term::ROOT], Shape::Abs(..)) { None } else { head(term) }
}

/// The redex in `λx₁…xₖ.(λy.t) u r₁…rₕ`.
pub(crate) fn head(term: &Term) -> Option<Step> {
    let mut spine = std::iter::successors(Some(Term::ROOT), |&node| term[node].children().next());
    spine.find_map(|node| redex(term, node)).map(|redex| contract(term, redex))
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

pub(crate) fn is_normal(term: &Term) -> bool {
    leftmost(term, Term::ROOT).is_none()
}

/// `(λx.t) u`
#[derive(Clone, Copy)]
struct Redex {
    at: NodeId,
    x: VarId,
    t: NodeId,
    u: NodeId,
}

fn redex(term: &Term, at: NodeId) -> Option<Redex> {
    let Shape::App(function, u) = term[at] else { return None };
    let Shape::Abs(x, t) = term[function] else { return None };
    Some(Redex { at, x, t, u })
}

fn leftmost(term: &Term, within: NodeId) -> Option<Redex> {
    let mut pending = vec![within];
    while let Some(node) = pending.pop() {
        if let Some(found) = redex(term, node) {
            return Some(found);
        }
        pending.extend(term[node].children().rev());
    }
    None
}

fn contract(term: &Term, Redex { at, x, t, u }: Redex) -> Step {
    step("β", term, Term::ROOT, |node| {
        let node = if node == at { t } else { node };
        term.part(if term[node] == Shape::Var(x) { u } else { node })
    })
}
