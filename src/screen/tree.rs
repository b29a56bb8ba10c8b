//! A term as a tree that grows downwards, one row a level.

use super::Pane;
use super::trail::legend;
use super::wire::{self, Place};
use crate::syntax::{Branch, NodeId, Shape, Term};
use crate::text::{Role, Text};
use ratatui::layout::Rect;

/// The columns kept free on each side, for a wire to pass.
const MARGIN: usize = 2;

/// A subtree's box: its width, and the columns in it of its root and of its children's boxes.
#[derive(Clone, Default)]
struct Extent {
    width: usize,
    root: usize,
    children: Vec<usize>,
}

impl Pane<'_, '_> {
    /// The focus is drawn in brackets, with the machine's direction, and its last places are marked.
    pub(super) fn tree(&mut self, term: &Term, direction: &str) {
        let (trail, branches) = (self.trail(term), term.branches());
        let is_lit = |node: NodeId| term.is_lit(node);
        let label = |node: NodeId| {
            let plain = if matches!(term[node], Shape::Hole(_) | Shape::Window(_)) {
                Role::Faint
            } else {
                Role::Plain
            };
            let Branch { label: own, binders, .. } = &branches[node.index()];
            let role = term.role(node).or(binders.iter().find_map(|&binder| term.role(binder)));
            let words = if is_lit(node) { format!("[{own}{direction}]") } else { own.clone() };
            self.canvas.spell(&Text::new(words, role.unwrap_or(plain)).clip(24, "…"))
        };
        let labels: Vec<Text> = term.ids().map(label).collect();
        let extents = measure(&branches, &labels);
        let (mut rows, mut places) = (Vec::<Text>::new(), vec![Place::default(); term.size()]);
        let mut pending: Vec<(NodeId, usize, usize)> =
            term.ids().take(1).map(|root| (root, MARGIN, 0)).collect();
        while let Some((node, left, depth)) = pending.pop() {
            let (extent, label) = (&extents[node.index()], labels[node.index()].clone());
            let children: Vec<(NodeId, usize, usize)> = branches[node.index()]
                .children
                .iter()
                .zip(&extent.children)
                .map(|(&child, &x)| (child, left + x, depth + 1))
                .collect();
            let start = left + extent.root - label.width() / 2;
            let visit = trail.iter().find(|visit| visit.node == Some(node) && !is_lit(node));
            let sign = Text::new(visit.map_or("", |visit| visit.sign), Role::Changed);
            let label = label.then(self.canvas.spell(&sign));
            for shown in branches[node.index()].binders.iter().chain([&node]) {
                places[shown.index()] = Place { row: depth, columns: start..start + label.width() };
            }
            rows.resize(rows.len().max(depth + 1), Text::default());
            let row = std::mem::take(&mut rows[depth]);
            rows[depth] = match children[..] {
                [first, .., last] => {
                    let root =
                        |(child, x, _): (NodeId, usize, usize)| x + extents[child.index()].root;
                    let (from, to) = (root(first), root(last));
                    let bar = |x: usize| {
                        if children.iter().any(|&child| root(child) == x) { '┬' } else { '─' }
                    };
                    let before: String = (from + 1..start).map(bar).collect();
                    let after: String = (start + label.width()..to).map(bar).collect();
                    row.pad(from)
                        .and(format!("┌{before}"), Role::Border)
                        .then(label)
                        .and(format!("{after}┐"), Role::Border)
                }
                [] | [_] => row.pad(start).then(label),
            };
            pending.extend(children.into_iter().rev());
        }
        let focus = term.ids().find(|&node| is_lit(node));
        let binders = term.binders();
        let wire_from = |node: NodeId| Some((node, binders[term[node].occurrence()?.index()]?));
        // The wire stays for one more step, in which the λ-IAM's token has gone along it.
        let wire = focus.and_then(wire_from).or_else(|| wire_from(trail.first()?.node?));
        let place = |node: NodeId| places.get(node.index()).cloned().unwrap_or_default();
        let wire = wire.filter(|&(variable, _)| !place(variable).columns.is_empty());
        if let Some((variable, binder)) = wire {
            let ascii = self.canvas.spell(&Text::plain("│")) != Text::plain("│");
            wire::draw(&mut rows, &place(variable), &place(binder), ascii);
        }
        let (width, height) = (usize::from(self.inner().width), usize::from(self.inner().height));
        let whole = extents.first().map_or(0, |extent| extent.width) + 2 * MARGIN;
        let focus = focus.unwrap_or(Term::ROOT);
        let here = place(focus);
        let there = place(wire.map_or(focus, |ends| if ends.1 == focus { ends.0 } else { ends.1 }));
        // Both ends of the wire are shown if they fit, and else the focus.
        let middle = |here: usize, there: usize, room: usize| {
            if here.abs_diff(there) < room { (here + there).div_ceil(2) } else { here }
        };
        let centre = |place: &Place| place.columns.start.midpoint(place.columns.end);
        let x = middle(centre(&here), centre(&there), width.saturating_sub(12));
        let y = middle(here.row, there.row, height.saturating_sub(1));
        let (skipped, margin) = (
            x.saturating_sub(width / 2).min(whole.saturating_sub(width)),
            width.saturating_sub(whole) / 2,
        );
        let rows: Vec<Text> = rows
            .into_iter()
            .map(|row| Text::default().pad(margin).then(row.skip(skipped)))
            .collect();
        self.page(&rows, y.saturating_sub(height / 2));
        let legend = self.canvas.spell(&legend(&trail));
        // On the bottom edge, to the left of the count of rows that are left out.
        if !legend.is_empty() && legend.width() + 12 <= width {
            let edge = Rect { width: legend.width() as u16 + 6, ..self.area };
            self.canvas.footer(edge, &legend);
        }
    }
}

/// Children come after their parents in a term, so one pass from the end sees them first.
fn measure(branches: &[Branch], labels: &[Text]) -> Vec<Extent> {
    let mut extents = vec![Extent::default(); branches.len()];
    for (index, branch) in branches.iter().enumerate().rev() {
        // Room for the brackets is always kept, so that the tree stands still as the focus moves.
        let bare = branch.label.chars().count().min(24);
        let label = labels[index].width().max(bare + 3);
        let children: Vec<&Extent> =
            branch.children.iter().map(|child| &extents[child.index()]).collect();
        extents[index] = match children[..] {
            // The label stands between the two in the middle, or right above the middle one.
            [_, .., last] => {
                let (middle, is_even) = (children.len() / 2, children.len().is_multiple_of(2));
                let mut starts = vec![0];
                for (i, pair) in (1..).zip(children.windows(2)) {
                    let apart = match i {
                        _ if i == middle && is_even => label + 3,
                        _ if i == middle => label / 2 + 2,
                        _ if i == middle + 1 && !is_even => label / 2 + 3,
                        _ => 0,
                    };
                    let least = (pair[0].root + apart).saturating_sub(pair[1].root);
                    starts.push(starts[i - 1] + pair[0].width.max(least));
                }
                let root = |i: usize| starts[i] + children[i].root;
                Extent {
                    width: starts[children.len() - 1] + last.width,
                    root: (root(middle - usize::from(is_even)) + root(middle)).div_ceil(2),
                    children: starts,
                }
            }
            [] | [_] => {
                let only = children.first().map(|&only| only.clone()).unwrap_or_default();
                let root = only.root.max(label / 2);
                Extent {
                    width: (root - only.root + only.width).max(root + label.div_ceil(2) + 1),
                    root,
                    children: vec![root - only.root],
                }
            }
        };
    }
    extents
}
