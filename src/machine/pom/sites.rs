//! All that a transition needs to know about a positive term, in one place for each.

use crate::machine::store::Operand;
use crate::syntax::{Code, NodeId, Shape, declared_shape, drawn_shape, esc_shape};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub outermost: Outermost,
    /// The binders in scope.
    pub depth: u32,
    /// The size of t in `t[x←b]`.
    pub rest: u32,
}

/// What is outermost in a positive term: its variable, or a substitution with its bite.
#[derive(Clone, Copy)]
pub(super) enum Outermost {
    /// `z`
    Variable { z: Operand },
    /// `t[x←λy.u]`
    Value { function: NodeId },
    /// `t[x←y w]`
    Call { y: Operand, w: Operand },
    /// `t[x←(λy.u) w]`
    Redex { function: NodeId, w: Operand },
}

/// By node. Those of bites are never read.
pub(super) fn sites(code: &Code) -> Arc<[Site]> {
    let operand = |node: NodeId| {
        Operand::of(code, code[node].occurrence().expect("a positive term applies to variables"))
    };
    let of_bite = |bite: NodeId| match code[bite] {
        Shape::Abs(..) => Outermost::Value { function: bite },
        Shape::App(y, w) if matches!(code[y], Shape::Var(_)) => {
            Outermost::Call { y: operand(y), w: operand(w) }
        }
        Shape::App(function, w) => Outermost::Redex { function, w: operand(w) },
        Shape::Var(_) | Shape::Sub(..) | esc_shape!() | declared_shape!() | drawn_shape!() => {
            unreachable!("a bite is an abstraction or an application")
        }
    };
    let site = |node: NodeId| {
        let (outermost, rest) = match code[node] {
            Shape::Var(_) => (Outermost::Variable { z: operand(node) }, 0),
            Shape::Sub(t, _, bite) => (of_bite(bite), code.facts(t).size),
            Shape::Abs(..) | Shape::App(..) => (of_bite(node), 0),
            esc_shape!() | declared_shape!() | drawn_shape!() => {
                unreachable!("the code is a positive term")
            }
        };
        Site { outermost, depth: code.facts(node).depth, rest }
    };
    code.term.ids().map(site).collect()
}

/// The t of `t[x←b]` or of `λx.t`, which comes next in preorder.
#[inline]
pub(super) fn body(node: NodeId) -> NodeId {
    NodeId(node.0 + 1)
}
