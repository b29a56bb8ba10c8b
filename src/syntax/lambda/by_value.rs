//! Delaying the branches of a program, for a machine that would otherwise run both.

use super::document::{Document, Meaning};
use crate::syntax::family::nodes_under;
use crate::syntax::{Construct, NodeId, Operator, Shape, Span, VarId};

/// Puts each operand that may go unevaluated under a `λ_`. The names are bound already, so that
/// captures nothing. The operators' encodings by value take the `λ_` off the one that they choose.
pub(super) fn delay(document: &mut Document) {
    for place in 0..document.definitions.len() {
        if document.definitions[place].span == Span::default() {
            continue;
        }
        let before = document.draft.nodes.len();
        for node in nodes_under(&document.draft, document.definitions[place].root) {
            delay_at(document, place, node);
        }
        let size = &mut document.definitions[place].size;
        *size = size.saturating_add((document.draft.nodes.len() - before) as u64);
    }
}

fn delay_at(document: &mut Document, place: usize, node: NodeId) -> Option<()> {
    let function = |node: NodeId| match document.draft.nodes[node.index()] {
        Shape::App(function, _) => Some(function),
        _ => None,
    };
    let inner = function(node)?;
    let head = function(inner)?;
    // A text of the earlier readings keeps its steps where a delay would change nothing else.
    let needs_no_delay = |application: NodeId| {
        let operand = document.draft.nodes[application.index()].children().next_back();
        !document.has_operators && operand.is_some_and(|u| is_value(document, u))
    };
    if needs_no_delay(node) && (needs_no_delay(inner) || connective(document, head).is_some()) {
        return None;
    }
    let (construct, delayed): (Construct, &[NodeId]) = match document.draft.constructs.get(&node) {
        Some(&lazy @ Construct::Infix(Operator::And | Operator::Or)) => (lazy, &[node]),
        Some(Construct::Match) => (Construct::Match, &[inner]),
        Some(Construct::BareIf) => {
            let draft = &mut document.draft;
            let word = draft.operator(Operator::If, Span::default());
            let applied = draft.add(Shape::App(word, head), draft.span(head));
            draft.nodes[inner.index()] =
                draft.nodes[inner.index()].map(|i, old| if i == 0 { applied } else { old });
            document.definitions[place].uses.push(word);
            (Construct::If, &[inner, node])
        }
        _ if let Some(word) = function(head).filter(|&word| is_if(document, word)) => {
            replace(document, word, Operator::If);
            (Construct::If, &[inner, node])
        }
        _ => {
            let operator = connective(document, head)?;
            replace(document, head, operator);
            (Construct::Infix(operator), &[node])
        }
    };
    let draft = &mut document.draft;
    draft.constructs.insert(node, construct);
    for application in delayed {
        let Shape::App(function, operand) = draft.nodes[application.index()] else { continue };
        let unused = draft.unused();
        let delay = draft.add(Shape::Abs(unused, operand), Span::default());
        draft.constructs.insert(delay, Construct::Delay);
        draft.nodes[application.index()] = Shape::App(function, delay);
    }
    Some(())
}

fn is_value(document: &Document, node: NodeId) -> bool {
    let root = used(document, node).map_or(node, |(_, place)| document.definitions[place].root);
    used(document, root).is_none()
        && matches!(
            document.draft.nodes[root.index()],
            Shape::Var(_) | Shape::Abs(..) | Shape::Integer(_) | Shape::Constant(_)
        )
}

fn replace(document: &mut Document, word: NodeId, operator: Operator) {
    document.draft.nodes[word.index()] = Shape::Var(document.draft.symbol(operator.name()));
}

/// The name and the place of the definition that `node` uses.
fn used(document: &Document, node: NodeId) -> Option<(&str, usize)> {
    let Meaning::Definition(place) = document.meaning(node)? else { return None };
    Some((document.draft.names[document.definitions[place].name?.index()].text(), place))
}

/// The operator that the prelude's `and` or `or` spells.
fn connective(document: &Document, node: NodeId) -> Option<Operator> {
    match used(document, node).filter(|own| document.definitions[own.1].span == Span::default())? {
        ("and", _) => Some(Operator::And),
        ("or", _) => Some(Operator::Or),
        _ => None,
    }
}

/// Whether `node` is an `if` that only hands the branches to the condition, as `λp a b.p a b` and
/// `λp.p` do. A file's own `if` that does anything else is an ordinary function.
fn is_if(document: &Document, node: NodeId) -> bool {
    let Some(("if", place)) = used(document, node) else { return false };
    let nodes = &document.draft.nodes;
    let (mut body, mut parameters) = (document.definitions[place].root, Vec::<VarId>::new());
    while let Shape::Abs(x, inner) = nodes[body.index()]
        && parameters.len() < 3
    {
        parameters.push(x);
        body = inner;
    }
    while let Shape::App(function, argument) = nodes[body.index()]
        && parameters.pop_if(|x| nodes[argument.index()] == Shape::Var(*x)).is_some()
    {
        body = function;
    }
    matches!(parameters[..], [p] if nodes[body.index()] == Shape::Var(p))
}
