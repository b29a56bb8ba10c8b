//! The entries of the environment that a state is working with.

use super::rules::{Move, Pom};
use crate::syntax::Shape;

impl Pom {
    /// The entry of the variable that is applied.
    pub(super) fn looked_up(&self) -> Option<u32> {
        match self.select() {
            Move::E { y, .. } | Move::Sea2 { y, .. } => y.entry(),
            _ => None,
        }
    }

    /// Those of the substitution that is evaluated next come first, though it is written last.
    pub(super) fn mentioned(&self) -> Vec<u32> {
        let active = self.active;
        let closures = match self.scopes.code[active.node] {
            Shape::Sub(_, _, bite) => [Some(active.at(bite)), self.copied, Some(active)],
            _ => [Some(active), None, None],
        };
        let mentions = closures.into_iter().flatten().flat_map(|t| self.scopes.near_mentions(t));
        mentions.map(|(_, entry)| entry).collect()
    }
}
