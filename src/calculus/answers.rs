//! The forms that a machine may promise of its answers.

use crate::syntax::{Native, NodeId, Shape, Term};

#[derive(Clone, Copy)]
pub(crate) struct AnswerForm {
    pub in_a_file: &'static str,
    pub in_a_sentence: &'static str,
    /// Whether a □ in it stands for a part that the machine does not compute.
    pub is_partial: bool,
    /// Whether a term with no explicit substitution has the form.
    pub fits: fn(&Term) -> bool,
}

#[rustfmt::skip]
pub(crate) const ANSWER_FORMS: [AnswerForm; 5] = [
    AnswerForm { in_a_file: "normal", in_a_sentence: "a normal form", is_partial: false, fits: is_normal },
    AnswerForm { in_a_file: "head", in_a_sentence: "a head normal form", is_partial: false, fits: |term| !has_head_redex(term, true) },
    AnswerForm { in_a_file: "weak-head", in_a_sentence: "a weak head normal form", is_partial: false, fits: |term| !has_head_redex(term, false) },
    AnswerForm { in_a_file: "value", in_a_sentence: "a value", is_partial: false, fits: |term| term.is_value(Term::ROOT) },
    AnswerForm { in_a_file: "approximant", in_a_sentence: "a normal form with holes, and more than a hole", is_partial: true, fits: |term| is_normal(term) && !matches!(term[Term::ROOT], Shape::Hole(_)) },
];

fn is_normal(term: &Term) -> bool {
    !term.subterms(Term::ROOT).any(|node| is_redex(term, node))
}

/// Whether there is a redex where the term's value depends on one: in a function, in what `if` or
/// `case` looks at, or in an operand. Any other constructor is a head, as a variable is.
fn has_head_redex(term: &Term, is_strong: bool) -> bool {
    let mut pending = vec![Term::ROOT];
    while let Some(node) = pending.pop() {
        if is_redex(term, node) {
            return true;
        }
        match term[node] {
            Shape::App(t, _) => pending.push(t),
            Shape::Abs(_, t) if is_strong => pending.push(t),
            _ => pending.extend(inspected(term, node)),
        }
    }
    false
}

/// A β-redex, or a native constructor that has all that it needs to compute.
fn is_redex(term: &Term, node: NodeId) -> bool {
    let native = |node: NodeId| term[node].symbol().and_then(|symbol| symbol.native());
    let integer = |node: NodeId| match term[node] {
        Shape::Integer(n) => Some(i64::from(n)),
        _ => None,
    };
    match (native(node), &inspected(term, node)[..]) {
        (Some(Native::Fix), _) => true,
        (Some(Native::If), &[t]) => matches!(native(t), Some(Native::True | Native::False)),
        (Some(Native::Case), &[t]) => matches!(native(t), Some(Native::Nil | Native::Cons)),
        (Some(Native::Div | Native::Mod), &[_, u]) if integer(u) == Some(0) => false,
        (Some(_), &[t, u]) => integer(t).and(integer(u)).is_some(),
        _ => matches!(term[node], Shape::App(t, _) if matches!(term[t], Shape::Abs(..))),
    }
}

/// The arguments whose values a native constructor needs.
fn inspected(term: &Term, node: NodeId) -> Vec<NodeId> {
    use Native::*;
    let count = match term[node].symbol().and_then(|symbol| symbol.native()) {
        Some(If | Case) => 1,
        Some(Eq | Lt | Add | Sub | Mul | Div | Mod) => 2,
        Some(Cons | Nil | True | False | Fix) | None => return Vec::new(),
    };
    term.arguments(node).iter().take(count).map(|argument| argument.body).collect()
}
