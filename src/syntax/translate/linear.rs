//! λ-terms as ESC terms, by name, and back.

use super::pure;
use crate::syntax::build::{self, Var};
use crate::syntax::{Name, NodeId, Shape, Term, VarId, declared_shape, drawn_shape, esc_shape};
use crate::text::Role;
use rustc_hash::FxHashSet;

/// A place in ⟦t⟧. The applications of a spine follow each other in preorder, from its `top`.
#[derive(Clone, Copy)]
enum Place {
    Whole(NodeId),
    Boxed(NodeId),
    Var(VarId),
    /// What follows the list of the spine up to `done`, whose value is x.
    After {
        top: NodeId,
        done: NodeId,
        x: VarId,
    },
    /// The subtraction of the application just above `done`.
    Applied {
        top: NodeId,
        done: NodeId,
        m: VarId,
    },
}

/// ⟦t⟧ = L⟨v⟩. The variable x becomes the exponential `e_x`. It is built from the root down, since
/// it is too large to hold twice.
pub(crate) fn to_esc(term: &Term) -> Term {
    let term = &*pure(term);
    let exponentials = renamed(term, |text| format!("e_{text}"));
    let (m_name, n_name) = (Name::new("m"), Name::new("n"));
    let mut out = Term::with_capacity(3 * term.size(), 2 * term.size());
    let mut known: Vec<Option<VarId>> = vec![None; exponentials.len()];
    let mut exponential = |out: &mut Term, x: VarId| {
        *known[x.index()].get_or_insert_with(|| out.declare(exponentials[x.index()].clone()))
    };
    // A first subterm is the next node. A second one waits here, with its parent.
    let (mut next, mut pending) = (Some(Place::Whole(Term::ROOT)), Vec::new());
    loop {
        let id = NodeId(out.size() as u32);
        let Some(place) = next.take().or_else(|| {
            let (parent, place): (NodeId, Place) = pending.pop()?;
            out.nodes[parent.index()] = out[parent].map(|i, old| if i == 1 { id } else { old });
            Some(place)
        }) else {
            return out;
        };
        let cut = |out: &mut Term, v: Place, top: NodeId, done: NodeId| {
            let m = out.declare(m_name.clone());
            Shape::Cut(v, m, Place::Applied { top, done, m })
        };
        let (shape, source) = match place {
            Place::Whole(top) => {
                let mut head = top;
                while let Shape::App(t, _) = term[head] {
                    head = t;
                }
                let shape = match term[head] {
                    Shape::Var(x) => {
                        let (e, x) = (exponential(&mut out, x), out.declare(m_name.clone()));
                        Shape::Dereliction(e, x, Place::After { top, done: head, x })
                    }
                    Shape::Abs(..) if head != top => cut(&mut out, Place::Whole(head), top, head),
                    Shape::Abs(x, t) => Shape::Abs(exponential(&mut out, x), Place::Whole(t)),
                    Shape::App(..)
                    | Shape::Sub(..)
                    | esc_shape!()
                    | declared_shape!()
                    | drawn_shape!() => unreachable!("the head of a pure λ-term"),
                };
                (shape, Some(head))
            }
            Place::Boxed(u) => (Shape::Bang(Place::Whole(u)), None),
            Place::Var(x) => (Shape::Var(x), None),
            Place::After { top, done, x } if done == top => (Shape::Var(x), None),
            Place::After { top, done, x } => (cut(&mut out, Place::Var(x), top, done), None),
            Place::Applied { top, done, m } => {
                let (done, x) = (NodeId(done.0 - 1), out.declare(n_name.clone()));
                let Shape::App(_, u) = term[done] else { unreachable!("a spine has applications") };
                (
                    Shape::Subtraction(m, Place::Boxed(u), x, Place::After { top, done, x }),
                    Some(done),
                )
            }
        };
        let node = shape.map(|i: usize, place: Place| {
            if i == 0 {
                next = Some(place)
            } else {
                pending.push((id, place))
            }
            NodeId(id.0 + 1)
        });
        out.push(node, source.and_then(|node: NodeId| term.origin(node)));
    }
}

/// Reads an ESC term as a λ-term whose explicit substitutions are sharing.
pub(crate) fn from_esc(term: &Term) -> Term {
    #[derive(Clone, Copy)]
    enum At {
        Node(NodeId),
        /// What the binder of a subtraction or a dereliction stands for.
        Content(NodeId),
        Var(Var),
    }
    let names = renamed(term, |text| text.strip_prefix("e_").unwrap_or(text).to_owned());
    build::whole(&names, At::Node(Term::ROOT), |at| {
        let mut node = match at {
            At::Node(node) | At::Content(node) => node,
            At::Var(x) => return Shape::Var(x).into(),
        };
        while let Shape::Bang(t) = term[node] {
            node = t;
        }
        match (at, term.part(node).shape) {
            (At::Content(_), Shape::Subtraction(m, v, ..)) => Shape::App(At::Var(m), At::Node(v)),
            (At::Content(_), Shape::Dereliction(e, ..)) => Shape::Var(e),
            (_, Shape::Subtraction(_, _, x, t) | Shape::Dereliction(_, x, t)) => {
                Shape::Sub(At::Node(t), x, At::Content(node))
            }
            (_, Shape::Cut(v, x, t)) => Shape::Sub(At::Node(t), x, At::Node(v)),
            (_, other) => other.map(|_, child| At::Node(child)),
        }
        .into()
    })
}

/// Turns each `e_x` of a term that comes from a translation back into x.
pub(crate) fn with_lambda_names(mut term: Term) -> Term {
    let variable = |node: NodeId| match term.role(node) {
        Some(Role::Defined) => None,
        _ => term[node].binder().or(term[node].occurrence()),
    };
    let variables: FxHashSet<VarId> = term.ids().filter_map(variable).collect();
    for x in variables {
        term.names[x.index()] = term.name(x).without_prefix("e_");
    }
    term
}

/// The term's names, each changed by `rename`, which is called once for each spelling.
fn renamed(term: &Term, rename: impl Fn(&str) -> String) -> Vec<Name> {
    let mut known = rustc_hash::FxHashMap::default();
    let changed = |name: &Name| {
        let new = || Name::new(rename(name.text()));
        name.spelled_as(known.entry(name.text().clone()).or_insert_with(new))
    };
    term.names().iter().map(changed).collect()
}
