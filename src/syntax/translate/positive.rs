//! λ-terms as positive terms: `t ::= x | t[x←b]`, with `b ::= y z | λy.t | (λy.t) z`.

use super::pure;
use crate::syntax::{
    Name, Node, NodeId, Shape, Term, VarId, build, declared_shape, drawn_shape, esc_shape,
};

pub(crate) fn is_positive(term: &Term) -> bool {
    let is_term = |t: NodeId| matches!(term[t], Shape::Var(_) | Shape::Sub(..));
    is_term(Term::ROOT)
        && term.ids().all(|id| match term[id] {
            Shape::Var(_) => true,
            Shape::Abs(_, t) => is_term(t),
            Shape::App(y, z) => {
                matches!((term[y], term[z]), (Shape::Var(_) | Shape::Abs(..), Shape::Var(_)))
            }
            Shape::Sub(t, _, b) => is_term(t) && !is_term(b),
            esc_shape!() | declared_shape!() | drawn_shape!() => false,
        })
}

/// ⟦t⟧ = O⟨x⟩, with the argument's substitutions outside the function's.
pub(crate) fn to_positive(term: &Term) -> Term {
    let term = &*pure(term);
    let mut out = Assembly::with_names(term.names().to_vec());
    let v = Name::new("v");
    let mut applied = vec![false; term.size()];
    for id in term.ids() {
        if let Shape::App(t, _) = term[id] {
            applied[t.index()] = true;
        }
    }
    // For each subterm, O and the node that x is. An applied abstraction stays an abstraction.
    let mut done: Vec<(List, NodeId)> = vec![Default::default(); term.size()];
    for id in term.ids().rev() {
        let origin = term.origin(id);
        let share = |out: &mut Assembly, around: List, bite: NodeId| {
            let y: VarId = out.fresh(&v);
            let own = out.list(Shape::Sub(HOLE, y, bite), origin);
            (out.nest(around, own), out.add(Shape::Var(y), None))
        };
        done[id.index()] = match term[id] {
            Shape::Abs(x, t) => {
                let (o, head) = done[t.index()];
                let body = out.plug(o, head);
                let abstraction = out.add(Shape::Abs(x, body), origin);
                match applied[id.index()] {
                    true => (List::default(), abstraction),
                    false => share(&mut out, List::default(), abstraction),
                }
            }
            Shape::App(t, u) => {
                let ((o, x), (o2, z)) = (done[t.index()], done[u.index()]);
                let (around, bite) = (out.nest(o2, o), out.add(Shape::App(x, z), origin));
                share(&mut out, around, bite)
            }
            Shape::Var(x) => (List::default(), out.add(Shape::Var(x), origin)),
            Shape::Sub(..) | esc_shape!() | declared_shape!() | drawn_shape!() => {
                unreachable!("a pure λ-term")
            }
        };
    }
    let (o, head) = done[Term::ROOT.index()];
    drop((done, applied));
    let root = out.plug(o, head);
    out.finish(root)
}

/// A term that is put together from the leaves up. `finish` puts its nodes in preorder.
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
