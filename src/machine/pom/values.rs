//! What the POMs' variables and arguments stand for. A positive term is a λ-term with sharing.

use super::rules::{Move, Pom};
use crate::machine::store::{Ref, Target};
use crate::machine::values::MAX_VALUE;
use crate::machine::{Value, Values, Variable, Wanted};
use crate::syntax::{NodeId, Shape};

impl Values for Pom {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let entries =
            (0..self.environment.len() as u32).rev().map(|index| Ref::to(Target::Entry(index)));
        let focus = self.copied.unwrap_or(self.active);
        let found = self.scopes.find_variable(
            wanted,
            Some(self.active),
            entries.map(|x| (self.name(x), x)),
        );
        let (name, x) =
            found.or_else(|| self.scopes.find_variable(wanted, Some(focus), std::iter::empty()))?;
        Some(Variable { name, value: Some(self.value(x)) })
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

    /// A bite has one argument.
    fn arguments(&self, limit: usize) -> Vec<Value> {
        let Move::M { w, .. } = self.select() else { return Vec::new() };
        [w].into_iter().take(limit).map(|w| self.value(w)).collect()
    }
}

impl Pom {
    fn value(&self, x: Ref) -> Value {
        let bite = |index: u32| self.bite(self.environment.get(index as usize));
        Value {
            written: None,
            whole: self.scopes.shared(
                Err(x),
                MAX_VALUE,
                |x| self.name(x),
                |index| Some(bite(index)),
                Shape::Sub,
            ),
        }
    }
}
