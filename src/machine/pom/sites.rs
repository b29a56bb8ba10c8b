//! All that a transition needs to know about a positive term, in one place for each.

use crate::machine::store::Operand;
use crate::syntax::{Code, NodeId, Shape};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub form: Form,
    /// The binders in scope.
    pub depth: u32,
    /// The size of t in `t[x←b]`.
    pub rest: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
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
    let operand = |node: NodeId| Operand::of(code, code[node].occurrence().unwrap_or_default());
    let site = |node: NodeId| {
        let (form, rest) = match code[node] {
            Shape::Sub(t, _, bite) => {
                let form = match code[bite] {
                    Shape::App(y, w) if matches!(code[y], Shape::Var(_)) => {
                        Form::Call { y: operand(y), w: operand(w) }
                    }
                    Shape::App(function, w) => Form::Redex { function, w: operand(w) },
                    _ => Form::Value { function: bite },
                };
                (form, code.facts(t).size)
            }
            _ => (Form::Variable { z: operand(node) }, 0),
        };
        Site { form, depth: code.facts(node).depth, rest }
    };
    (0..code.term.size() as u32).map(NodeId).map(site).collect()
}

/// The t of `t[x←b]` or of `λx.t`, which comes next in preorder.
#[inline(always)]
pub(super) fn body(node: NodeId) -> NodeId {
    NodeId(node.0 + 1)
}
