//! λ-terms as ESC terms, by name, and back.

use super::{Assembly, HOLE, List, pure};
use crate::syntax::build::{self, Var};
use crate::syntax::{Name, NodeId, Shape, Term, VarId};
use crate::text::Role;
use rustc_hash::FxHashSet;

/// ⟦t⟧ = L⟨v⟩. The variable x becomes the exponential `e_x`.
pub(crate) fn to_esc(term: &Term) -> Term {
    let term = &*pure(term);
    let names = renamed(term, |text| format!("e_{text}"));
    let mut out = Assembly::with_names(names);
    let (m, n) = (Name::new("m"), Name::new("n"));
    let mut done: Vec<(List, NodeId)> = vec![Default::default(); term.size()];
    for id in term.ids().rev() {
        let origin = term.origin(id);
        let whole = |out: &mut Assembly, t: NodeId| out.plug(done[t.index()].0, done[t.index()].1);
        done[id.index()] = match term[id] {
            Shape::Var(e) => {
                let m = out.fresh(&m);
                (out.list(Shape::Dereliction(e, m, HOLE), origin), out.add(Shape::Var(m), None))
            }
            Shape::Abs(e, t) => {
                let body = whole(&mut out, t);
                (List::default(), out.add(Shape::Abs(e, body), origin))
            }
            Shape::App(t, u) => {
                let (m, n, (l, v)) = (out.fresh(&m), out.fresh(&n), done[t.index()]);
                let argument = whole(&mut out, u);
                let argument = out.add(Shape::Bang(argument), None);
                let cut = out.list(Shape::Cut(v, m, HOLE), out.0.origin(v));
                let subtraction = out.list(Shape::Subtraction(m, argument, n, HOLE), origin);
                let own = out.nest(cut, subtraction);
                (out.nest(l, own), out.add(Shape::Var(n), None))
            }
            other => (List::default(), out.add(other, origin)),
        };
    }
    let (l, v) = done[Term::ROOT.index()];
    drop(done);
    let root = out.plug(l, v);
    out.finish(root)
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
    let names = term.names().iter().map(Name::text);
    names.map(|text| known.entry(text).or_insert_with(|| Name::new(rename(text))).clone()).collect()
}
