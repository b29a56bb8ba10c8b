//! The entries of the environment that a state is working with.

use super::rules::{Move, Pom};
use crate::machine::Environment;
use crate::syntax::Shape;

impl Environment for Pom {
    /// The entry of the variable that is applied.
    fn consulted(&self) -> Option<u32> {
        match self.select() {
            Move::E { y, .. } | Move::Sea2 { y, .. } => y.entry(),
            _ => None,
        }
    }

    /// Those of the substitution that is evaluated next come first, though it is written last.
    fn in_use(&self, used: Option<u32>) -> Vec<u64> {
        let active = self.active;
        let closures = match self.scopes.code[active.node] {
            Shape::Sub(_, _, bite) => [Some(active.at(bite)), self.copied, Some(active)],
            _ => [Some(active), None, None],
        };
        let mentions = closures.into_iter().flatten().flat_map(|t| self.scopes.near_mentions(t));
        used.into_iter().chain(mentions.map(|(_, entry)| entry)).map(u64::from).collect()
    }
}
