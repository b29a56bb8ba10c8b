//! Linear head evaluation, in the linear substitution calculus. It fires each rule in a head context.

use super::{Redex, Step, spine, step};
use crate::syntax::{NodeId, Shape, Term, declared_shape, drawn_shape, esc_shape};

/// The rules are diamond. This takes the outermost dB, else ls, else the outermost gc.
pub(crate) fn linear_head(term: &Term) -> Option<Step> {
    let all = redexes_among(term, spine(term).collect());
    let first = |rule: &str| all.iter().find(|redex| redex.rule == rule);
    fire(term, ["dB", "ls", "gc"].into_iter().find_map(first)?.at)
}

/// Every step in a head context.
pub(crate) fn head_steps(term: &Term) -> Vec<Step> {
    let all = redexes_among(term, spine(term).collect());
    all.iter().filter_map(|redex| fire(term, redex.at)).collect()
}

/// Every redex, in any context.
pub(crate) fn redexes(term: &Term) -> Vec<Redex> {
    redexes_among(term, term.subterms(Term::ROOT).collect())
}

fn redexes_among(term: &Term, nodes: Vec<NodeId>) -> Vec<Redex> {
    let (binders, occurs) = (term.binders(), term.occurring());
    let rule = |at: NodeId| match term[at] {
        Shape::App(function, _) => abstraction(term, function).map(|_| "dB"),
        Shape::Var(x) => matches!(term[binders[x.index()]?], Shape::Sub(..)).then_some("ls"),
        Shape::Sub(_, x, _) => (!occurs[x.index()]).then_some("gc"),
        Shape::Abs(..) | esc_shape!() | declared_shape!() | drawn_shape!() => None,
    };
    nodes.into_iter().filter_map(|at| Some(Redex { rule: rule(at)?, at })).collect()
}

/// The `λx.t` of `⟨λx.t⟩S`.
pub(crate) fn abstraction(term: &Term, mut node: NodeId) -> Option<NodeId> {
    while let Shape::Sub(inner, ..) = term[node] {
        node = inner;
    }
    matches!(term[node], Shape::Abs(..)).then_some(node)
}

/// `at` is one of `redexes`.
pub(crate) fn fire(term: &Term, at: NodeId) -> Option<Step> {
    let replace = |rule: &'static str, by: NodeId| {
        let part = |node: NodeId| term.part(if node == at { by } else { node });
        step(Redex { rule, at }, term, Term::ROOT, part)
    };
    match term[at] {
        Shape::App(function, u) => distant_beta(term, at, function, u),
        // ls: `C⟨x⟩[x←u] → C⟨u⟩[x←u]`
        Shape::Var(x) => match term[term.binders()[x.index()]?] {
            Shape::Sub(_, _, u) => Some(replace("ls", u)),
            _ => None,
        },
        // gc: `t[x←u] → t`, if x ∉ fv(t)
        Shape::Sub(t, ..) => Some(replace("gc", t)),
        _ => None,
    }
}

/// dB: `⟨λx.t⟩S u → ⟨t[x←u]⟩S`
fn distant_beta(term: &Term, at: NodeId, function: NodeId, u: NodeId) -> Option<Step> {
    let abstraction = abstraction(term, function)?;
    let (x, t) = term[abstraction].scope()?;
    let part = |node: NodeId| match if node == at { function } else { node } {
        node if node == abstraction => Shape::Sub(t, x.into(), u).into(),
        node => term.part(node),
    };
    Some(step(Redex { rule: "dB", at }, term, Term::ROOT, part))
}
