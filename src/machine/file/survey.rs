//! What a table's transitions do, as far as the debugger needs to know it.

use super::table::{Head, Operation, Pattern, PatternKind, Purpose, Rule, Table, Test};
use super::table::{Value, ValueKind};
use crate::machine::{KindId, KindSet};

impl Table {
    /// Whether a transition splits this component into a context and a redex.
    pub fn splits(&self, component: usize) -> bool {
        self.transitions
            .iter()
            .any(|rule| matches!(rule.left[component].kind, PatternKind::Split(_)))
    }

    /// Of the principal transitions, those that apply a function. In the pure λ-calculus that is
    /// all of them. Elsewhere it is those that take a λ apart, unless functions do that for them.
    pub fn calling(&self, principal: KindSet) -> KindSet {
        let is_lambda = |part: &Pattern| matches!(part.kind, PatternKind::Build(Head::Abs, _));
        let kinds = self.transitions.iter().filter_map(|rule| match rule.purpose {
            Purpose::Transition(kind) if principal.has(kind) => {
                rule.patterns().flat_map(Pattern::walk).any(is_lambda).then_some(kind)
            }
            _ => None,
        });
        let kinds = KindSet::of(&kinds.collect::<Vec<KindId>>());
        if self.header.signature.is_empty() || kinds.is_empty() { principal } else { kinds }
    }

    /// Whether a run may make new variables. What only reads a state back does not count.
    pub fn makes_variables(&self) -> bool {
        let mut is_reached = vec![false; self.functions.len()];
        let mut pending: Vec<&Rule> = self.start.iter().chain(&self.transitions).collect();
        while let Some(rule) = pending.pop() {
            if rule.conditions.iter().any(|condition| matches!(condition.test, Test::Fresh(_))) {
                return true;
            }
            for value in rule.values().flat_map(Value::walk) {
                match value.kind {
                    ValueKind::Compute(Operation::Copy | Operation::Substitute, _) => return true,
                    ValueKind::Compute(Operation::Call(function), _) if !is_reached[function.0] => {
                        is_reached[function.0] = true;
                        pending.extend(&self.functions[function.0]);
                    }
                    _ => {}
                }
            }
        }
        false
    }
}
