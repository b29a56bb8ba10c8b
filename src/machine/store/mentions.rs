//! The entries that the start of a closure mentions, in time that its size does not raise.

use super::{Closure, Scopes};
use crate::syntax::{NodeId, VarId};

impl Scopes {
    /// The nodes of a code that are looked at, and the mentions that are taken from them.
    pub const NEAR_NODES: u32 = 2000;
    pub const NEAR_MENTIONS: usize = 48;

    /// Each variable with its entry, from left to right, with repeats.
    pub fn near_mentions(&self, closure: Closure) -> impl Iterator<Item = (VarId, u32)> {
        self.near_mentions_in(closure, closure.node)
    }

    /// The `near_mentions` of the subterm `t` of the closure.
    pub fn near_mentions_in(
        &self,
        closure: Closure,
        t: NodeId,
    ) -> impl Iterator<Item = (VarId, u32)> {
        let (lens, first) = (self.lens(closure), t.0);
        let size = self.code.facts(t).size.min(Scopes::NEAR_NODES);
        let mention = move |node: NodeId| {
            Some((self.code[node].occurrence()?, self.outside(lens.at(node))?.entry()?))
        };
        (first..first + size).map(NodeId).filter_map(mention).take(Scopes::NEAR_MENTIONS)
    }
}
