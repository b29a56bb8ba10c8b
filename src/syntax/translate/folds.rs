//! The defined names that the subterms of a translation fold back to.

use crate::syntax::build::Folded;
use crate::syntax::{Code, NodeId, Shape};

/// A list of more constructors than this is not folded, so that drawing one node takes little time.
const MAX_LIST: usize = 256;

impl Code {
    /// `⟦name⟧`, if `node` is the whole translation of a copy of that definition.
    pub fn translated_fold(
        &self,
        node: NodeId,
        is_bound: impl Fn(NodeId) -> bool,
    ) -> Option<Folded> {
        let name = self.source_fold(self.outermost(node)?, is_bound)?.name?;
        Some(format!("⟦{name}⟧").as_str().into())
    }

    /// The defined name whose outermost constructor has become `node`. It may be an unrolled Y, if
    /// `is_bound` says of the nearest abstraction around it that its variable has a value.
    pub fn source_fold(&self, node: NodeId, is_bound: impl Fn(NodeId) -> bool) -> Option<Folded> {
        let (source, origin) = (self.source.as_ref()?, self.term.origin(node)?);
        let name = source.fold_if(origin, true)?;
        let around = std::iter::successors(self.parent(node), |&node| self.parent(node));
        let nearest = || around.take(MAX_LIST).find(|&node| matches!(self[node], Shape::Abs(..)));
        (source.fold(origin).is_some() || nearest().is_some_and(is_bound)).then_some(name)
    }

    /// If `node` is a whole ⟦t⟧, what the outermost constructor of t has become. An application
    /// becomes the last of a list, and only a body or the content of a box is a whole list.
    fn outermost(&self, node: NodeId) -> Option<NodeId> {
        let rest = |&node: &NodeId| Some(self[node].scope()?.1);
        let is_whole = |parent: NodeId| matches!(self[parent], Shape::Abs(..) | Shape::Bang(_));
        match self[node] {
            Shape::Abs(..) => Some(node),
            _ if self.parent(node).is_none_or(is_whole) => {
                let is_last = |node: &NodeId| rest(node).is_some_and(|t| self.size(t) == 1);
                std::iter::successors(Some(node), rest).take(MAX_LIST).find(is_last)
            }
            _ => None,
        }
    }
}
