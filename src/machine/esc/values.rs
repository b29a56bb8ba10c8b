//! What the variables and arguments of SESAME and the BAM stand for, read as λ-terms.

use super::approximant::Piece;
use super::rules::{Change, EscMachine, Move};
use crate::machine::store::{Lens, Ref, Target};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE, further_arguments};
use crate::machine::{Content, Value, Values, Variable, Wanted};
use crate::syntax::translate::from_esc;
use crate::syntax::{Lang, NodeId, Shape};

impl Values for EscMachine {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let (scopes, focus) = (&self.scopes, (!self.done).then_some(self.job.code));
        // The job's own first cut has not come to the approximant yet.
        if let (Some(function), Change::Applied(v)) = (focus, self.job.change)
            && let Some(y) = scopes.code[function.node].binder()
            && let y = scopes.bound_by(function, y)
            && wanted.is(&scopes.code.term.name(y.id).copy(y.fresh))
        {
            return Some(Variable { name: scopes.spell(y), content: self.value(scopes.lens(v)) });
        }
        let cuts = (0..self.approximant.len())
            .rev()
            .take(4 * MAX_SEARCHED)
            .filter(|&index| self.cut_value(index).is_some());
        let entries = cuts.map(|index| Ref::to(Target::Entry(index)));
        let found = scopes.find_variable(wanted, focus, entries, |x| self.name(x))?;
        let index = found.to.entry()?;
        let content = match (self.cut_value(index), self.approximant.get(index)) {
            (Some(v), _) => self.value(scopes.lens(v)),
            (None, Piece::Abs { .. }) => Content::Nothing,
            (None, _) => Content::Unknown,
        };
        Some(Variable { name: found.name, content })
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

    fn applies(&self) -> Option<NodeId> {
        let is_applied = !self.done && matches!(self.job.change, Change::Applied(_));
        self.scopes.place(self.job.code).filter(|_| is_applied)
    }

    /// A subtraction has one argument. The others are in the code that waits for its result.
    fn arguments(&self, limit: usize) -> Vec<Content> {
        let Change::Applied(v) = self.job.change else { return Vec::new() };
        let (scopes, mut arguments) = (&self.scopes, vec![self.scopes.lens(v)]);
        for height in (self.job.base as usize..self.continuations.len()).rev().take(MAX_SEARCHED) {
            let waiting = self.continuations.get(height);
            let (further, goes_on) = further_arguments(&scopes.code, waiting.node);
            arguments.extend(further.into_iter().map(|v| scopes.lens(waiting).at(v)));
            if !goes_on || arguments.len() >= limit {
                break;
            }
        }
        arguments.into_iter().take(limit).map(|v| self.value(v)).collect()
    }
}

impl EscMachine {
    fn value(&self, v: Lens) -> Content {
        let shared = self.scopes.shared(
            Ok(v),
            4 * MAX_VALUE,
            |x| self.name(x),
            |index| self.cut_value(index),
            |t, x, v| Shape::Cut(v, x, t),
        );
        Content::Term(match self.input {
            Lang::Lambda => Value { written: None, whole: shared.as_ref().map(from_esc) },
            Lang::Esc => Value { written: shared.map(Box::new), whole: None },
        })
    }
}
