//! Definitions in an ESC file. As in the paper, a binder around a use captures their free variables.

use super::parse::is_value;
use crate::syntax::error::Fault;
use crate::syntax::lambda::{Document, Meaning, is_name};
use crate::syntax::{NodeId, Shape, Span};

/// The name of each `name =` that starts a line.
pub(super) fn heads(text: &str) -> Vec<Span> {
    let mut start = 0;
    let head = |line: &str| {
        let (from, rest) = (start, line.trim_start_matches(is_name));
        start += line.len();
        let defines =
            rest.len() < line.len() && SIGNS.iter().any(|s| rest.trim_start().starts_with(s));
        defines.then(|| Span::new(from, start - rest.len()))
    };
    text.split_inclusive('\n').filter_map(head).collect()
}

pub(super) const SIGNS: [&str; 5] = ["=", ":=", "≔", "≡", "≜"];

/// Copies the term at `root` with its definitions written out, and only then binds its variables.
pub(super) fn write_out(
    document: &mut Document,
    root: NodeId,
    text: &str,
) -> Result<NodeId, Fault> {
    let first = document.draft.nodes.len();
    let (mut pending, mut uses) = (vec![(None, root)], Vec::new());
    while let Some((parent, used)) = pending.pop() {
        let mut id = used;
        while let Some(Meaning::Definition(place)) = document.meaning(id) {
            id = document.definitions[place].root;
        }
        let draft = &mut document.draft;
        let node = draft.nodes[id.index()];
        let binder = node.binder().map(|x| (x, draft.twin(x)));
        let node = node.map_vars(|x, _| binder.filter(|own| own.0 == x).map_or(x, |own| own.1));
        let copy = draft.add(node, draft.span(id));
        uses.extend((id != used).then_some((copy, used)));
        if let Some((parent, slot)) = parent {
            let outer: &mut crate::syntax::Node = &mut draft.nodes[parent];
            *outer = outer.map(|i, child| if i == slot { copy } else { child });
            if slot == 0 && matches!(outer, Shape::Cut(..) | Shape::Subtraction(..)) {
                is_value(node, draft.span(used), text)?;
            }
        }
        let before = pending.len();
        pending
            .extend(node.children().enumerate().map(|(i, child)| (Some((copy.index(), i)), child)));
        pending[before..].reverse();
    }
    let root = NodeId(first as u32);
    document.draft.bind(root, None);
    document.copies.extend(uses);
    Ok(root)
}
