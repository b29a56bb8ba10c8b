//! The simpler terms near one that fails.

use super::candidate::{Candidate, Node, Place};
use super::terms::Terms;
use rustc_hash::FxHashSet;

/// The terms in which one subterm has given way to a simpler one, smallest first. Each is smaller
/// than `term`, or has an earlier constant or one more `λx.x`, so shrinking ends.
pub(super) fn simpler(terms: &Terms, term: &Candidate) -> Vec<Candidate> {
    let (places, mut found) = (term.places(), Vec::new());
    for &place in &places {
        let (node, depth) = (term.0[place.start], place.depth);
        if let Some(number) = terms.constants.iter().position(|&constant| constant == node) {
            found.extend(terms.constants[..number].iter().map(|&own| term.with(place, &[own])));
        }
        let identity = [Node::Abs, Node::Var(depth + 1)];
        if place.size() >= 2 && term.0[place.start..place.end] != identity {
            found.push(term.with(place, &identity));
        }
        let stray = terms.constants.first().copied();
        let inner = places[place.start + 1..place.end].iter();
        let parts = inner
            .filter_map(|&inner| term.moved(inner, depth, depth, stray))
            .chain(terms.leaves(depth).map(|leaf| vec![leaf]))
            .chain(rebound(terms, term, &places, place))
            .chain(contracted(term, &places, place));
        let parts = parts.filter(|part| part.len() < place.size());
        found.extend(parts.map(|part| term.with(place, &part)));
    }
    let mut seen = FxHashSet::default();
    found.retain(|term| seen.insert(term.clone()));
    found.sort_by_key(Candidate::size);
    found
}

/// Each part of the subterm under one binder, such as λ or `fix`, in the place of all that it had.
fn rebound(terms: &Terms, term: &Candidate, places: &[Place], place: Place) -> Vec<Vec<Node>> {
    let (depth, mut parts) = (place.depth, Vec::new());
    for &inner in places[place.start + 1..place.end].iter().filter(|own| own.depth > depth) {
        if let Some(body) = term.moved(inner, depth, depth + 1, Some(Node::Var(depth + 1))) {
            let binders = terms.inner.iter().filter(|node| node.binders().eq([1]));
            parts.extend(binders.map(|&node| [&[node], &body[..]].concat()));
        }
    }
    parts
}

/// `t{x←u}`, if the subterm is `(λx.t) u` or `t[x←u]`.
fn contracted(term: &Candidate, places: &[Place], place: Place) -> Option<Vec<Node>> {
    let body = match term.0[place.start..] {
        [Node::App, Node::Abs, ..] => places[place.start + 2],
        [Node::Sub, ..] => places[place.start + 1],
        _ => return None,
    };
    let (argument, mut nodes) = (places[body.end], Vec::new());
    for inner in &places[body.start..body.end] {
        match term.0[inner.start] {
            Node::Var(x) if x == body.depth => {
                nodes.extend(term.moved(argument, place.depth, inner.depth - 1, None)?);
            }
            Node::Var(x) if x > body.depth => nodes.push(Node::Var(x - 1)),
            node => nodes.push(node),
        }
    }
    Some(nodes)
}
