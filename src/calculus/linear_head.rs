//! Linear head evaluation, in the linear substitution calculus. Each rule fires in a head context.

use super::{Step, step};
use crate::syntax::{NodeId, Shape, Term};

/// The rules are diamond. This takes the outermost dB, else ls, else the outermost gc.
pub(crate) fn linear_head(term: &Term) -> Option<Step> {
    let spine: Vec<NodeId> =
        std::iter::successors(Some(Term::ROOT), |&node| term[node].children().next()).collect();
    let distant_beta = spine.iter().find_map(|&node| distant_beta(term, node));
    distant_beta.or_else(|| linear_substitution(term, &spine)).or_else(|| collect(term, &spine))
}

/// dB: `⟨λx.t⟩S u → ⟨t[x←u]⟩S`
fn distant_beta(term: &Term, at: NodeId) -> Option<Step> {
    let Shape::App(function, u) = term[at] else { return None };
    let mut abstraction = function;
    while let Shape::Sub(inner, ..) = term[abstraction] {
        abstraction = inner;
    }
    let Shape::Abs(x, t) = term[abstraction] else { return None };
    Some(step("dB", term, Term::ROOT, |node| match if node == at { function } else { node } {
        node if node == abstraction => Shape::Sub(t, x.into(), u).into(),
        node => term.part(node),
    }))
}

/// ls: `H⟨x⟩[x←u] → H⟨u⟩[x←u]`
fn linear_substitution(term: &Term, spine: &[NodeId]) -> Option<Step> {
    let head = *spine.last()?;
    let u = spine.iter().find_map(|&node| match term[node] {
        Shape::Sub(_, x, u) if term[head] == Shape::Var(x) => Some(u),
        _ => None,
    })?;
    Some(step("ls", term, Term::ROOT, |node| term.part(if node == head { u } else { node })))
}

/// gc: `t[x←u] → t`, if x ∉ fv(t)
fn collect(term: &Term, spine: &[NodeId]) -> Option<Step> {
    let occurs = term.occurring();
    let (at, t) = spine.iter().find_map(|&node| match term[node] {
        Shape::Sub(t, x, _) if !occurs[x.index()] => Some((node, t)),
        _ => None,
    })?;
    Some(step("gc", term, Term::ROOT, |node| term.part(if node == at { t } else { node })))
}
