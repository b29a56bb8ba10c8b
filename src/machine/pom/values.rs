//! What the POMs' variables and arguments stand for. A positive term is a λ-term with sharing.

use super::rules::{Move, Pom};
use crate::machine::store::{Ref, Target};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE, further_arguments};
use crate::machine::{Content, Value, Values, Variable, Wanted};
use crate::syntax::{NodeId, Shape};

impl Values for Pom {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let entries =
            (0..self.environment.len() as u32).rev().map(|index| Ref::to(Target::Entry(index)));
        let focus = self.copied.into_iter().chain([self.active]);
        let found = self.scopes.find_variable(wanted, focus, entries, |x| self.name(x))?;
        Some(Variable { name: found.name, content: self.value(found.to) })
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        let applied = match self.select() {
            Move::M { function, .. } => Some(function),
            _ => None,
        };
        let is_application =
            matches!(self.scopes.code[self.bite(self.active).node], Shape::App(..));
        let own = (is_application && self.copied.is_none()).then_some(self.active);
        applied
            .into_iter()
            .chain(own)
            .filter_map(|t| self.scopes.place(t))
            .find(|node| places[node.index()])
    }

    fn applies(&self) -> Option<NodeId> {
        let Move::M { function, .. } = self.select() else { return None };
        self.scopes.place(function)
    }

    /// A bite has one argument. The others are in the code that waits for its result.
    fn arguments(&self, limit: usize) -> Vec<Content> {
        let Move::M { w, .. } = self.select() else { return Vec::new() };
        let (scopes, mut arguments) = (&self.scopes, vec![w]);
        let slices = (0..self.slices.len()).rev().map(|index| self.slices.get(index));
        for waiting in [self.active].into_iter().chain(slices).take(MAX_SEARCHED) {
            let (further, goes_on) = further_arguments(&scopes.code, waiting.node);
            let outside = |z: NodeId| scopes.outside(scopes.lens(waiting).at(z));
            arguments.extend(further.into_iter().map_while(outside));
            if !goes_on || arguments.len() >= limit {
                break;
            }
        }
        arguments.into_iter().take(limit).map(|w| self.value(w)).collect()
    }
}

impl Pom {
    fn value(&self, x: Ref) -> Content {
        let bite = |index: u32| Some(self.bite(self.environment.get(index as usize)));
        let whole = self.scopes.shared(Err(x), MAX_VALUE, |x| self.name(x), bite, Shape::Sub);
        Content::Term(Value { written: None, whole })
    }
}
