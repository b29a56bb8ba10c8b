//! For each node of a term, the node of the input that it comes from.

use super::NodeId;

const NONE: u32 = u32::MAX;

/// It takes no room for an input, whose nodes are their own origins, nor where no node has one.
#[derive(Clone, Default)]
pub(super) struct Origins {
    /// So many nodes, from the root, are their own origins.
    own: usize,
    /// The origins of those that follow, up to the last that has one.
    others: Vec<u32>,
}

impl Origins {
    pub fn get(&self, node: NodeId) -> Option<NodeId> {
        let Some(index) = node.index().checked_sub(self.own) else { return Some(node) };
        self.others.get(index).copied().filter(|&origin| origin != NONE).map(NodeId)
    }

    /// `node` comes after all that were given before.
    #[inline]
    pub fn push(&mut self, node: NodeId, origin: NodeId) {
        if origin == node && node.index() == self.own {
            self.own += 1;
        } else {
            self.others.resize(node.index() - self.own, NONE);
            self.others.push(origin.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_origin_comes_back() {
        // Each of five nodes has no origin, itself, or another node.
        for choices in 0..3u32.pow(5) {
            let origin = |n: u32| [None, Some(n), Some(9)][(choices / 3u32.pow(n) % 3) as usize];
            let mut origins = Origins::default();
            for (node, origin) in (0..5).filter_map(|n: u32| Some((n, origin(n)?))) {
                origins.push(NodeId(node), NodeId(origin));
            }
            assert!((0..5).all(|n: u32| origins.get(NodeId(n)) == origin(n).map(NodeId)));
        }
    }
}
