//! The entries of the environment that a state is working with.

use super::state::{Mam, NormalShape, Phase};
use crate::machine::Environment;
use crate::machine::store::Scopes;

impl Environment for Mam {
    /// The entry of the variable that is being evaluated.
    fn consulted(&self) -> Option<u32> {
        let Phase::Evaluating(code) = self.shown().code else { return None };
        self.scopes.outside(self.scopes.lens(code))?.entry()
    }

    fn in_use(&self, used: Option<u32>) -> Vec<u64> {
        used.into_iter().chain(self.mentioned()).map(u64::from).collect()
    }
}

impl Mam {
    fn mentioned(&self) -> Vec<u32> {
        let mut pending = match self.shown().code {
            Phase::Evaluating(code) => {
                return self.scopes.near_mentions(code).map(|(_, entry)| entry).collect();
            }
            Phase::Backtracking(code) => vec![code],
        };
        let mut entries = Vec::new();
        for _ in 0..Scopes::NEAR_NODES {
            let Some(next) = pending.pop() else { break };
            match self.shown().normal(next).shape {
                NormalShape::Var(x) => entries.extend(x.entry()),
                NormalShape::Abs { body, .. } => pending.push(body),
                NormalShape::App(t, u) => pending.extend([u, t]),
            }
        }
        entries.truncate(Scopes::NEAR_MENTIONS);
        entries
    }
}
