//! What the KAM's variables and arguments stand for.

use super::rules::Kam;
use crate::machine::store::{Closure, Ref, Target};
use crate::machine::values::{MAX_SEARCHED, MAX_VALUE, focus_among};
use crate::machine::{Value, Values, Variable, Wanted};
use crate::syntax::NodeId;
use crate::syntax::build::Extent;

impl Values for Kam {
    fn variable(&self, wanted: Wanted<'_>) -> Option<Variable> {
        let entry =
            |index: usize| (self.bindings.get(index).0, Ref::to(Target::Entry(index as u32)));
        // Outside the focus, those that the state still holds, the newest first.
        let held = std::iter::once_with(|| {
            let mut held = Vec::new();
            self.reach(|index| {
                held.push(index);
                held.len() < MAX_SEARCHED
            });
            held.sort_unstable();
            held
        });
        let entries = held.flat_map(|held| held.into_iter().rev()).map(entry);
        let (_, x) = self.scopes.find_variable(wanted, Some(self.code), entries)?;
        let (x, closure) = self.bindings.get(x.entry()? as usize);
        // The KAM renames nothing, so its names show no fresh subscript.
        Some(Variable { name: self.scopes.spell(x.id.into()), value: Some(self.value(closure)) })
    }

    fn enters(&self, places: &[bool]) -> Option<NodeId> {
        focus_among(self, places)
    }

    fn arguments(&self, limit: usize) -> Vec<Value> {
        self.stack.iter().rev().take(limit).map(|closure| self.value(closure)).collect()
    }
}

impl Kam {
    /// Its variables are those of another environment, so only the whole term can be read.
    fn value(&self, closure: Closure) -> Value {
        Value {
            written: None,
            whole: self.unfolded(closure, Extent::Whole(MAX_VALUE), MAX_SEARCHED),
        }
    }
}
