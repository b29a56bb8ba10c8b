//! What the MAMs' variables and arguments stand for.

use super::draw::{Drawing, Style};
use super::rules::Move;
use super::state::{Mam, Phase};
use crate::machine::store::{Closure, Ref, Target};
use crate::machine::values::{MAX_VALUE, focus_among};
use crate::machine::{Content, Detail, Value, Values, Variable, Wanted};
use crate::syntax::build::{self, Extent};
use crate::syntax::{NodeId, Shape};

impl Values for Mam {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let focus = if let Phase::Evaluating(code) = self.shown().code { Some(code) } else { None };
        let entries = (0..self.environment.len() as u32).rev().map(Target::Entry);
        let bound = (0..self.bound.len() as u32).rev().map(Target::Bound);
        let all = entries.chain(bound).map(Ref::to);
        let found = self.scopes.find_variable(wanted, focus, all, |x| self.name(x))?;
        let value = self.binding(found.to).map(|entry| self.value(entry.u));
        let content = match found.is_renamed {
            // By m1, whose argument is a variable.
            true => {
                let (names, y) = (self.scopes.code.term.names(), self.name(found.to));
                let y = build::whole(names, (), |()| Shape::Var(y).into());
                let whole = value.map_or_else(|| Some(y.clone()), |value| value.whole);
                Content::Term(Value { written: Some(Box::new(y)), whole })
            }
            false => value.map_or(Content::Nothing, Content::Term),
        };
        Some(Variable { name: found.name, content })
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        focus_among(self, places)
    }

    fn applies(&self) -> Option<NodeId> {
        match self.select(false) {
            Move::M1 { function, .. } | Move::M2 { function, .. } | Move::M3 { function, .. } => {
                self.scopes.place(function)
            }
            _ => None,
        }
    }

    fn arguments(&self, limit: usize) -> Vec<Content> {
        let core = self.shown();
        let stack = core.arguments.iter().rev().take(core.arguments.len() - core.base as usize);
        stack.take(limit).map(|u| Content::Term(self.value(u))).collect()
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
        Value {
            written: written.term(written.closure(u)).map(Box::new),
            whole: whole.term(whole.closure(u)),
        }
    }
}
