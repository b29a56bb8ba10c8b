//! What the variables and arguments of SESAME and the BAM stand for, read as λ-terms.

use super::rules::{Change, EscMachine, Move};
use crate::machine::store::{Closure, Ref, Target};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE};
use crate::machine::{Value, Values, Variable, Wanted};
use crate::syntax::translate::from_esc;
use crate::syntax::{Lang, NodeId, Shape};

impl Values for EscMachine {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        // The translation calls x `e_x`, and has an m and an n of its own.
        let translated = match (wanted, self.input) {
            (Wanted::Named(name), Lang::Lambda) if !name.starts_with("e_") => {
                Some(format!("e_{name}"))
            }
            _ => None,
        };
        let wanted = translated.as_deref().map_or(wanted, Wanted::Named);
        let cuts = (0..self.approximant.len())
            .rev()
            .take(4 * MAX_SEARCHED)
            .filter(|&index| self.cut_value(index).is_some());
        let entries = cuts.map(|index| (self.binder(index), Ref::to(Target::Entry(index))));
        let (name, x) =
            self.scopes.find_variable(wanted, (!self.done).then_some(self.job.code), entries)?;
        Some(Variable {
            name,
            value: x.entry().and_then(|cut| self.cut_value(cut)).map(|v| self.value(v)),
        })
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        let node =
            self.scopes.place(self.job.code).filter(|node| !self.done && places[node.index()])?;
        let is_entered = match (self.scopes.code[self.job.code.node], self.job.change) {
            (_, Change::Applied(_)) => true,
            (Shape::Abs(..), _) => matches!(self.select(), Move::Sea4 { .. }),
            (Shape::Cut(..), _) | (_, Change::Renamed(_)) => false,
            _ => true,
        };
        is_entered.then_some(node)
    }

    /// A subtraction has one argument.
    fn arguments(&self, limit: usize) -> Vec<Value> {
        let Change::Applied(v) = self.job.change else { return Vec::new() };
        [v].into_iter().take(limit).map(|v| self.value(v)).collect()
    }
}

impl EscMachine {
    fn value(&self, v: Closure) -> Value {
        let shared = self.scopes.shared(
            Ok(v),
            4 * MAX_VALUE,
            |x| self.name(x),
            |index| self.cut_value(index),
            |t, x, v| Shape::Cut(v, x, t),
        );
        match self.input {
            Lang::Lambda => Value { written: None, whole: shared.as_ref().map(from_esc) },
            Lang::Esc => Value { written: shared, whole: None },
        }
    }
}
