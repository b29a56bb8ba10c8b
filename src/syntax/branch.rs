//! A term as a tree draws it.

use super::form::{Form, Forms};
use super::{Argument, NodeId, Operator, Shape, Term};

/// A node of a drawn tree.
pub(crate) struct Branch {
    pub label: String,
    pub children: Vec<NodeId>,
    /// The binders of a declared constructor. Its label names them, and they are no nodes.
    pub binders: Vec<NodeId>,
}

impl Term {
    /// A branch for each node. A declared constructor is one node over its arguments, and so is an
    /// encoded form, unless that would hide the focus.
    pub(crate) fn branches(&self) -> Vec<Branch> {
        let forms = Forms::of(self);
        let branch = |node: NodeId| {
            let hides_focus = |form: &Form| {
                let delays = form.operands.iter().filter(|own| own.argument != own.term);
                let inner = form.operands.iter().map(|own| own.application).chain([form.at]);
                let mut hidden = inner.filter(|&t| t != node).chain(delays.map(|own| own.argument));
                hidden.any(|t| self.is_lit(t))
            };
            let is_constructor = matches!(self[node], Shape::Constructor(..));
            let (label, children) = match forms.at(node).filter(|form| !hides_focus(form)) {
                Some(Form { head, operands, .. })
                    if !(is_constructor && head.operator == Operator::Match) =>
                {
                    let operands = operands.iter().map(|operand| operand.term);
                    (head.operator.sign().to_owned(), operands.collect())
                }
                _ if is_constructor => return self.constructor_branch(node),
                _ => (self.label(node), self[node].children().collect()),
            };
            Branch { label, children, binders: Vec::new() }
        };
        self.ids().map(branch).collect()
    }

    /// Its label is `fix f`, or `match x y`, with a comma between the binders of two arguments.
    fn constructor_branch(&self, node: NodeId) -> Branch {
        let arguments = self.arguments(node);
        let names = |argument: &Argument| -> String {
            argument.binders.iter().map(|&x| format!(" {}", self.name(x))).collect()
        };
        let names: Vec<String> = arguments.iter().map(names).filter(|it| !it.is_empty()).collect();
        let binders = self.argument_roots(node).flat_map(|root: NodeId| {
            let inwards = std::iter::successors(Some(root), |&at| Some(self[at].scope()?.1));
            inwards.take_while(|&at| matches!(self[at], Shape::Binder(..)))
        });
        Branch {
            label: self.label(node) + &names.join(","),
            children: arguments.iter().map(|argument| argument.body).collect(),
            binders: binders.collect(),
        }
    }
}
