//! Terms whose explicit substitutions stand for sharing: their unfolding and its size.

use super::build::{self, Extent};
use super::{NodeId, Shape, Term};
use num_bigint::BigUint;

/// Carries out every substitution, unless the result has more than `limit` nodes.
pub(crate) fn unfold(term: &Term, limit: usize) -> Option<Term> {
    if !term.has_substitutions() && term.size() > limit {
        return None;
    }
    let mut meaning = meanings(term);
    build::grow(term.names(), Term::ROOT, Extent::Whole(limit), |node| term.part(meaning(node)))
}

/// Whether the unfolding has a β-redex, without building it.
pub(crate) fn has_redex(term: &Term) -> bool {
    if !term.has_substitutions() {
        return term.size() > 0
            && term.subterms(Term::ROOT).any(|node| is_redex(term, node, |t| t));
    }
    let (mut meaning, mut seen) = (meanings(term), vec![false; term.size()]);
    let mut pending: Vec<NodeId> = term.ids().take(1).collect();
    while let Some(node) = pending.pop().map(&mut meaning) {
        if is_redex(term, node, &mut meaning) {
            return true;
        }
        if !std::mem::replace(&mut seen[node.index()], true) {
            term.push_children(node, &mut pending);
        }
    }
    false
}

fn is_redex(term: &Term, node: NodeId, mut meaning: impl FnMut(NodeId) -> NodeId) -> bool {
    matches!(term[node], Shape::App(t, _) if matches!(term[meaning(t)], Shape::Abs(..)))
}

/// What each node stands for. Chains of renamings are followed once, not once a use.
fn meanings(term: &Term) -> impl FnMut(NodeId) -> NodeId {
    let mut meaning: Vec<NodeId> = term.ids().collect();
    let binders = term.binders();
    let hop = move |node: NodeId| match term[node] {
        Shape::Sub(t, ..) => Some(t),
        Shape::Var(x) => match term[binders[x.index()]?] {
            Shape::Sub(_, _, u) => Some(u),
            _ => None,
        },
        _ => None,
    };
    let mut chain = Vec::new();
    move |mut node: NodeId| {
        while let Some(next) = hop(meaning[node.index()]) {
            chain.push(node);
            node = next;
        }
        let end = meaning[node.index()];
        chain.drain(..).for_each(|link| meaning[link.index()] = end);
        end
    }
}

/// The number of nodes in the unfolding, without building it.
pub(crate) fn unfolded_size(term: &Term) -> BigUint {
    if !term.has_substitutions() {
        return term.constructors().into();
    }
    let binders = term.binders();
    let mut uses = vec![BigUint::ZERO; binders.len()];
    let mut total = BigUint::ZERO;
    // A substitution's content is walked once all its uses are counted: after its scope.
    let mut contents = vec![(None, Term::ROOT)];
    while let Some((var, root)) = contents.pop() {
        let copies = var.map_or(BigUint::from(1u8), |x: usize| std::mem::take(&mut uses[x]));
        let (mut own, mut pending) = (0u64, vec![root]);
        while let Some(node) = pending.pop() {
            let shared = |x: usize| binders[x].is_some_and(|b| matches!(term[b], Shape::Sub(..)));
            match term[node] {
                Shape::Sub(t, x, u) => {
                    contents.push((Some(x.index()), u));
                    pending.push(t);
                }
                Shape::Var(x) if shared(x.index()) => uses[x.index()] += &copies,
                other => {
                    own += u64::from(other.is_term());
                    pending.extend(other.children());
                }
            }
        }
        total += copies * own;
    }
    total
}
