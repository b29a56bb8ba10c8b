//! What the KAM's variables and arguments stand for.

use super::rules::Kam;
use crate::machine::store::{Closure, Ref, Target};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE, abstraction_place, focus_among};
use crate::machine::{Content, Value, Values, Variable, Wanted};
use crate::syntax::NodeId;
use crate::syntax::build::{Extent, Var};

impl Values for Kam {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        // The KAM renames nothing. Its names show no fresh subscript, and so point out no entry.
        let mut held = Vec::new();
        if let Wanted::Newest(_) = wanted {
            self.reach(|index| {
                held.push(index);
                held.len() < MAX_SEARCHED
            });
            held.sort_unstable();
        }
        let entries = held.into_iter().rev().map(|index| Ref::to(Target::Entry(index as u32)));
        let name = |x: Ref| Var::from(self.name(x).id);
        let found = self.scopes.find_variable(wanted, [self.code], entries, name)?;
        let (_, closure) = self.bindings.get(found.to.entry()? as usize);
        Some(Variable { name: found.name, content: self.value(closure) })
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        focus_among(self, places)
    }

    fn applies(&self) -> Option<NodeId> {
        abstraction_place(&self.scopes.code, self.code.node).filter(|_| !self.stack.is_empty())
    }

    fn arguments(&self, limit: usize) -> Vec<Content> {
        self.stack.iter().rev().take(limit).map(|closure| self.value(closure)).collect()
    }
}

impl Kam {
    /// Its variables are those of another environment, so only the whole term can be read.
    fn value(&self, closure: Closure) -> Content {
        let whole = self.unfolded(closure, Extent::Whole(MAX_VALUE), MAX_SEARCHED);
        Content::Term(Value { written: None, whole })
    }
}
