//! Where the focus was in the last few steps, for the tree to show.

use super::Pane;
use crate::syntax::{NodeId, Term};
use crate::text::{Role, Text};
use std::rc::Rc;

/// The signs on the places where the focus was one, two and three steps ago.
const SIGNS: [&str; 3] = ["¹", "²", "³"];

/// A place that the focus has left.
pub(super) struct Visit {
    pub sign: &'static str,
    /// The place's node, if it is in the tree that is drawn.
    pub node: Option<NodeId>,
    /// The transition that left it.
    kind: String,
}

impl Pane<'_, '_> {
    /// The latest first. A place inside a folded definition counts as that name.
    pub(super) fn trail(&mut self, tree: &Term) -> Vec<Visit> {
        let at = self.moment.position;
        let is_first_machine = std::ptr::eq(Rc::as_ptr(&self.debugger.moment()), self.moment);
        if at.inside.is_some() || self.viewport.light.is_some() || !is_first_machine {
            return Vec::new();
        }
        let mut run = self.debugger.fork(at.step.saturating_sub(SIGNS.len() as u64));
        let input = &self.debugger.input().code;
        let node_at = |place: NodeId| {
            let holds = |&node: &NodeId| {
                tree.role(node) == Some(Role::Defined)
                    && tree.origin(node).is_some_and(|origin| input.contains(origin, place))
            };
            let exact = tree.ids().find(|&node| tree.origin(node) == Some(place));
            exact.or_else(|| tree.ids().find(holds))
        };
        let mut trail = Vec::new();
        for &sign in SIGNS[..(at.step - run.step()) as usize].iter().rev() {
            let node = run.machine().focus().and_then(node_at);
            let Some(kind) = run.step_once() else { break };
            trail.insert(
                0,
                Visit { sign, node, kind: self.moment.spec.kind(kind).symbol.to_string() },
            );
        }
        trail
    }
}

/// `³ arg → ² •₂ → ¹ var → here`
pub(super) fn legend(trail: &[Visit]) -> Text {
    let step = |text: Text, visit: &Visit| {
        text.and(visit.sign, Role::Changed).and(format!(" {} → ", visit.kind), Role::Faint)
    };
    let here = if trail.is_empty() { "" } else { "here" };
    trail.iter().rev().fold(Text::default(), step).and(here, Role::Faint)
}
