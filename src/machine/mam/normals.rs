//! The terms that backtracking has put together, at eight bytes a node.

use super::state::{Normal, NormalId, NormalShape};
use crate::machine::Footprint;
use crate::machine::store::{Ref, Stack};
use std::num::NonZeroU32;

/// In postorder, so that a body or an argument is the node before.
#[derive(Clone, Default)]
pub(super) struct Normals {
    nodes: Stack<Packed>,
    /// Each one's `bound`, `from`, `to` and size.
    abstractions: Stack<[u32; 4]>,
}

#[derive(Clone, Copy)]
enum Packed {
    Var(Ref),
    /// An application's function and size, or an index of `abstractions` and `ABSTRACTION`.
    Inner(u32, NonZeroU32),
}

/// No application has this size.
const ABSTRACTION: NonZeroU32 = NonZeroU32::MIN;

impl Normals {
    #[inline]
    pub fn push(&mut self, shape: NormalShape) -> NormalId {
        let around = |last: NormalId| {
            debug_assert_eq!(last.0 as usize + 1, self.nodes.len());
            NonZeroU32::MIN.saturating_add(self.get(last).size)
        };
        let node = match shape {
            NormalShape::Var(x) => Packed::Var(x),
            NormalShape::App(t, u) => {
                Packed::Inner(t.0, around(u).saturating_add(self.get(t).size))
            }
            NormalShape::Abs { bound, body, from, to } => {
                let size = around(body).get();
                Packed::Inner(self.abstractions.push([bound, from, to, size]), ABSTRACTION)
            }
        };
        NormalId(self.nodes.push(node))
    }

    #[inline]
    pub fn get(&self, id: NormalId) -> Normal {
        let before = || NormalId(id.0 - 1);
        let (shape, size) = match self.nodes.get(id.0 as usize) {
            Packed::Var(x) => (NormalShape::Var(x), 1),
            Packed::Inner(index, ABSTRACTION) => {
                let [bound, from, to, size] = self.abstractions.get(index as usize);
                (NormalShape::Abs { bound, body: before(), from, to }, size)
            }
            Packed::Inner(t, size) => (NormalShape::App(NormalId(t), before()), size.get()),
        };
        Normal { shape, size }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.nodes.truncate(0);
        self.abstractions.truncate(0);
    }

    pub fn footprint(&self) -> Footprint {
        self.nodes.footprint() + self.abstractions.footprint()
    }
}
