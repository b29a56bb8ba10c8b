//! Reading the terms that a signature declares: a constructor's arguments, and what is a value.

use super::{Native, Node, NodeId, Parameter, Shape, Term, VarId, drawn_shape};

/// `x y.t`, in a constructor.
pub(crate) struct Argument {
    pub binders: Vec<VarId>,
    pub body: NodeId,
}

impl Native {
    /// What this operator gives on two integers: nothing for an overflow, or a division by 0.
    pub fn compute(self, m: i64, n: i64) -> Option<Node> {
        let truth = |holds: bool| if holds { Native::True } else { Native::False };
        let (m, n) = (i128::from(m), i128::from(n));
        // Division rounds down, so a remainder has the sign of the divisor.
        let quotient = || (m * n.signum()).checked_div_euclid(n.abs());
        let result = match self {
            Native::Eq => return Some(Shape::Constant(truth(m == n).symbol())),
            Native::Lt => return Some(Shape::Constant(truth(m < n).symbol())),
            Native::Add => m + n,
            Native::Sub => m - n,
            Native::Mul => m * n,
            Native::Div => quotient()?,
            Native::Mod => m - n * quotient()?,
            _ => return None,
        };
        Some(Shape::Integer(i64::try_from(result).ok()?.into()))
    }
}

impl Term {
    /// The arguments of the constructor at `node`. Any other node has none.
    pub(crate) fn arguments(&self, node: NodeId) -> Vec<Argument> {
        let argument = |mut body: NodeId| {
            let mut binders = Vec::new();
            while let Shape::Binder(x, t) = self[body] {
                binders.push(x);
                body = t;
            }
            Argument { binders, body }
        };
        self.argument_roots(node).map(argument).collect()
    }

    pub(crate) fn native(&self, node: NodeId) -> Option<Native> {
        self[node].symbol()?.native()
    }

    /// Where each argument of the constructor at `node` begins: at its first binder, if it has one.
    pub(crate) fn argument_roots(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut rest = if let Shape::Constructor(_, t) = self[node] { Some(t) } else { None };
        std::iter::from_fn(move || match (rest?, self[rest?]) {
            (_, Shape::Spine(first, others)) => rest.replace(others).and(Some(first)),
            (last, _) => rest.take().and(Some(last)),
        })
    }

    /// Pushes the children of `node`, the last first. An argument that was declared as `_` is a
    /// machine's value and no subterm, so it is left out.
    pub(crate) fn push_children(&self, node: NodeId, pending: &mut Vec<NodeId>) {
        let Shape::Constructor(symbol, _) = self[node] else {
            return pending.extend(self[node].children().rev());
        };
        let before = pending.len();
        let arguments = self.argument_roots(node).zip(symbol.parameters());
        pending.extend(arguments.filter(|(_, own)| **own != Parameter::Any).map(|(t, _)| t));
        pending[before..].reverse();
    }

    /// The nodes at and under `root` in which a rule may apply, in preorder.
    pub(crate) fn subterms(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            pending.pop().inspect(|&node| self.push_children(node, &mut pending))
        })
    }

    /// The number of its constructors. Spines and binders are nodes of the arena only.
    pub(crate) fn constructors(&self) -> usize {
        match self.has_declared() {
            true => self.nodes.iter().filter(|node| node.is_term()).count(),
            false => self.size(),
        }
    }

    /// A constructor counts as data, which is a value if its arguments are, unless it is one of the
    /// operations of programs.
    pub(crate) fn is_value(&self, root: NodeId) -> bool {
        let (mut next, mut pending) = (Some(root), Vec::new());
        while let Some(node) = next {
            match self[node] {
                Shape::Var(_) | Shape::Abs(..) | Shape::Bang(_) => {}
                Shape::Integer(_) | Shape::Constant(_) | Shape::Binder(..) => {}
                Shape::Constructor(symbol, _)
                    if symbol.native().is_some_and(|native| native != Native::Cons) =>
                {
                    return false;
                }
                Shape::Constructor(..) | Shape::Spine(..) => self.push_children(node, &mut pending),
                Shape::App(..) | Shape::Sub(..) | drawn_shape!() => return false,
                Shape::Cut(..) | Shape::Subtraction(..) | Shape::Dereliction(..) => return false,
            }
            next = pending.pop();
        }
        true
    }
}
