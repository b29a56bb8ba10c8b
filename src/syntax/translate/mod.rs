//! Translations between the languages of the four papers.

mod folds;
mod linear;
mod positive;
mod unshared;

pub(crate) use linear::{from_esc, to_esc, with_lambda_names};
pub(crate) use positive::{is_positive, to_positive};
pub(crate) use unshared::{Outer, unshared};

use super::build::{self, Part};
use super::{Name, Node, NodeId, Shape, Term, VarId};
use std::borrow::Cow;

/// Writes each `t[x←u]` as `(λx.t) u`.
pub(crate) fn without_substitutions(term: &Term) -> Term {
    build::whole(term.names(), (Term::ROOT, false), |(node, as_function)| match term[node] {
        Shape::Sub(t, x, _) if as_function => Shape::Abs(x.into(), (t, false)).into(),
        Shape::Sub(_, _, u) => {
            Part { origin: term.origin(node), ..Shape::App((node, true), (u, false)).into() }
        }
        _ => term.part(node).map(|child| (child, false)),
    })
}

/// The same, with no copy of a term that has none.
fn pure(term: &Term) -> Cow<'_, Term> {
    match term.has_substitutions() {
        true => Cow::Owned(without_substitutions(term)),
        false => Cow::Borrowed(term),
    }
}

/// A term that is put together from the leaves up.
struct Assembly(Term);

/// A list of binding constructors around a hole: its outermost and its innermost.
#[derive(Clone, Copy, Default)]
struct List(Option<(NodeId, NodeId)>);

impl Assembly {
    fn with_names(names: Vec<Name>) -> Assembly {
        let mut term = Term::default();
        term.names = names;
        Assembly(term)
    }

    fn add(&mut self, node: Node, origin: Option<NodeId>) -> NodeId {
        self.0.push(node, origin)
    }

    fn fresh(&mut self, name: &Name) -> VarId {
        self.0.declare(name.clone())
    }

    /// A list of one constructor, whose scope is `HOLE`.
    fn list(&mut self, node: Node, origin: Option<NodeId>) -> List {
        let id = self.add(node, origin);
        List(Some((id, id)))
    }

    /// `outer⟨inner⟨·⟩⟩`
    fn nest(&mut self, outer: List, inner: List) -> List {
        match (outer.0, inner.0) {
            (Some(_), Some((first, last))) => List(Some((self.plug(outer, first), last))),
            (outer, inner) => List(outer.or(inner)),
        }
    }

    /// `list⟨t⟩`
    fn plug(&mut self, list: List, t: NodeId) -> NodeId {
        let Some((first, last)) = list.0 else { return t };
        let node = &mut self.0.nodes[last.index()];
        *node = node.map(|_, child| if child == HOLE { t } else { child });
        first
    }

    fn finish(self, root: NodeId) -> Term {
        build::whole(self.0.names(), root, |node| self.0.part(node))
    }
}

const HOLE: NodeId = NodeId(u32::MAX);
