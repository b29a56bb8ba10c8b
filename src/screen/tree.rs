//! A term as a tree that grows downwards, one row a level.

use super::Pane;
use crate::syntax::{NodeId, Shape, Term};
use crate::text::{Role, Text};

/// A subtree's box: its width, and the columns in it of its root and of its children's boxes.
#[derive(Clone, Copy, Default)]
struct Extent {
    width: usize,
    root: usize,
    children: [usize; 2],
}

impl Pane<'_, '_> {
    /// The focus is drawn in brackets, with the machine's direction.
    pub(super) fn tree(&mut self, term: &Term, direction: &str) {
        let is_lit = |node: NodeId| matches!(term.role(node), Some(Role::Focus | Role::Cursor));
        let label = |node: NodeId| {
            let plain = if matches!(term[node], Shape::Hole(_) | Shape::Window(_)) {
                Role::Faint
            } else {
                Role::Plain
            };
            let words = if is_lit(node) {
                format!("[{}{direction}]", term.label(node))
            } else {
                term.label(node)
            };
            self.canvas.spell(&Text::new(words, term.role(node).unwrap_or(plain)).clip(24, "…"))
        };
        let labels: Vec<Text> = term.ids().map(label).collect();
        let extents = measure(term, &labels);
        let (mut rows, mut focus): (Vec<Text>, _) = (Vec::new(), None);
        let mut pending: Vec<(NodeId, usize, usize)> =
            term.ids().take(1).map(|root| (root, 0, 0)).collect();
        while let Some((node, left, depth)) = pending.pop() {
            let (extent, label) = (extents[node.index()], labels[node.index()].clone());
            let children: Vec<(NodeId, usize, usize)> = term[node]
                .children()
                .zip(extent.children)
                .map(|(child, x)| (child, left + x, depth + 1))
                .collect();
            let start = left + extent.root - label.width() / 2;
            rows.resize(rows.len().max(depth + 1), Text::default());
            let row = std::mem::take(&mut rows[depth]);
            rows[depth] = match children[..] {
                [first, second] => {
                    let [from, to] =
                        [first, second].map(|(child, x, _)| x + extents[child.index()].root);
                    let (before, after) =
                        ("─".repeat(start - from - 1), "─".repeat(to - start - label.width()));
                    row.pad(from)
                        .and(format!("┌{before}"), Role::Border)
                        .then(label)
                        .and(format!("{after}┐"), Role::Border)
                }
                _ => row.pad(start).then(label),
            };
            focus = focus.or(is_lit(node).then_some((left + extent.root, depth)));
            pending.extend(children.into_iter().rev());
        }
        let (whole, width) =
            (extents.first().copied().unwrap_or_default(), usize::from(self.inner().width));
        let (x, y) = focus.unwrap_or((whole.root, 0));
        let (skipped, margin) = (
            x.saturating_sub(width / 2).min(whole.width.saturating_sub(width)),
            width.saturating_sub(whole.width) / 2,
        );
        let rows: Vec<Text> = rows
            .into_iter()
            .map(|row| Text::default().pad(margin).then(row.skip(skipped)))
            .collect();
        self.page(&rows, y.saturating_sub(usize::from(self.inner().height) / 2));
    }
}

/// Children come after their parents in a term, so one pass from the end sees them first.
fn measure(term: &Term, labels: &[Text]) -> Vec<Extent> {
    let mut extents = vec![Extent::default(); term.size()];
    for node in term.ids().rev() {
        // Room for the brackets is always kept, so that the tree stands still as the focus moves.
        let bare = term.label(node).chars().count().min(24);
        let label = labels[node.index()].width().max(bare + 3);
        let mut children = term[node].children().map(|child| extents[child.index()]);
        extents[node.index()] = match (children.next(), children.next()) {
            (Some(first), Some(second)) => {
                let x = first.width.max((first.root + label + 3).saturating_sub(second.root));
                Extent {
                    width: x + second.width,
                    root: (first.root + x + second.root).div_ceil(2),
                    children: [0, x],
                }
            }
            (only, _) => {
                let only = only.unwrap_or_default();
                let root = only.root.max(label / 2);
                Extent {
                    width: (root - only.root + only.width).max(root + label.div_ceil(2) + 1),
                    root,
                    children: [root - only.root, 0],
                }
            }
        };
    }
    extents
}
