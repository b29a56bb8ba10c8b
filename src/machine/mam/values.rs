//! What the MAMs' variables and arguments stand for.

use super::draw::{Drawing, Style};
use super::state::{Mam, Phase};
use crate::machine::store::{Closure, Ref, Target};
use crate::machine::values::{MAX_VALUE, focus_among};
use crate::machine::{Detail, Value, Values, Variable, Wanted};
use crate::syntax::NodeId;
use crate::syntax::build::Extent;

impl Values for Mam {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let focus = if let Phase::Evaluating(code) = self.shown().code { Some(code) } else { None };
        let entry =
            |index: usize| (self.environment.get(index).x, Ref::to(Target::Entry(index as u32)));
        let entries = (0..self.environment.len()).rev().map(entry);
        let bound = (0..self.bound.len())
            .rev()
            .map(|index| (self.bound.get(index), Ref::to(Target::Bound(index as u32))));
        let (_, x) = self.scopes.find_variable(wanted, focus, entries.chain(bound))?;
        // After m1 it goes by its argument's name.
        let name = self.scopes.spell(self.name(x));
        Some(Variable { name, value: self.binding(x).map(|entry| self.value(entry.u)) })
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        focus_among(self, places)
    }

    fn arguments(&self, limit: usize) -> Vec<Value> {
        let core = self.shown();
        let stack = core.arguments.iter().rev().take(core.arguments.len() - core.base as usize);
        stack.take(limit).map(|u| self.value(u)).collect()
    }
}

impl Mam {
    fn value(&self, u: Closure) -> Value {
        let written = self.drawing(Detail { budget: 60, ..Detail::BRIEF });
        let whole = Drawing {
            style: Style::ReadBack,
            fold: false,
            extent: Extent::Whole(MAX_VALUE),
            ..written
        };
        Value { written: written.term(written.closure(u)), whole: whole.term(whole.closure(u)) }
    }
}
