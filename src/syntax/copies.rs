//! The copies of definitions in an input: where each lies, and where a call of it begins.

use super::{Native, NodeId, Operator, Shape, Term};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Instance {
    pub name: Arc<str>,
    pub root: NodeId,
    /// The root, or for a recursive definition the body that each call starts on.
    pub entry: NodeId,
    pub kind: Definer,
    /// Whether the name means this copy's term at the end of the source, where a later definition
    /// may have taken it. Only then may it stand for the copy.
    pub is_current: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Definer {
    /// The file's own definition.
    Own,
    /// A function that a `let` names. It may have free variables, so it is never folded.
    Let,
    Prelude,
    Numeral,
    /// The encoding of an operator, of `[]`, of `match`, or of a delayed `if`.
    Operator(Operator),
}

/// `fix(f.t)`; or `Y (λf.t)` or `Z (λf.t)`, by the shape of the combinator.
pub(super) struct Recursion {
    pub functional: NodeId,
    pub body: NodeId,
    /// The subterms of the combinator that stand for the whole, once their variables are bound.
    /// `fix` has none.
    pub unrolled: Vec<NodeId>,
}

impl Instance {
    pub fn is_users(&self) -> bool {
        matches!(self.kind, Definer::Own | Definer::Let)
    }
}

pub(super) fn recursion(term: &Term, root: NodeId) -> Option<Recursion> {
    if let Shape::Constructor(symbol, functional) = term[root]
        && let (Some(Native::Fix), Shape::Binder(_, body)) = (symbol.native(), term[functional])
    {
        return Some(Recursion { functional, body, unrolled: Vec::new() });
    }
    let Shape::App(combinator, functional) = term[root] else { return None };
    let (Shape::Abs(f, both), Shape::Abs(_, body)) = (term[combinator], term[functional]) else {
        return None;
    };
    let Shape::App(left, right) = term[both] else { return None };
    let mut unrolled = vec![both];
    for half in [left, right] {
        let Shape::Abs(x, t) = term[half] else { return None };
        let Shape::App(head, mut again) = term[t] else { return None };
        // Z has `λv.x x v` where Y has `x x`.
        if let Shape::Abs(v, delayed) = term[again]
            && let Shape::App(inner, argument) = term[delayed]
            && term[argument] == Shape::Var(v)
        {
            unrolled.push(std::mem::replace(&mut again, inner));
        }
        let Shape::App(first, second) = term[again] else { return None };
        if [term[head], term[first], term[second]] != [f, x, x].map(Shape::Var) {
            return None;
        }
        unrolled.push(again);
    }
    Some(Recursion { functional, body, unrolled })
}
