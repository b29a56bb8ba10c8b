//! Which entries a state still uses, as far as a bounded search can tell.

use super::{Lens, Ref, Scopes};
use crate::syntax::NodeId;
use std::collections::BTreeSet;

/// A search from the newest entry down. An entry refers only to older ones, so once the roots and
/// the live entries above it are read, it is decided. What is not decided counts as live.
pub(crate) struct Live {
    /// The entries below this one are not decided.
    floor: u32,
    used: BTreeSet<u32>,
    /// The nodes that may still be read.
    work: u64,
}

impl Live {
    /// The nodes to read for each entry of a list.
    pub const ENTRY_WORK: u64 = 2_000;

    /// The nodes to read for a pane that draws about `budget` nodes.
    pub fn pane_work(budget: usize) -> u64 {
        (budget as u64).saturating_mul(8).min(30_000)
    }

    /// Nothing is used yet, and only the entries from `floor` on are of interest.
    pub fn new(floor: u32, work: u64) -> Live {
        Live { floor, used: BTreeSet::new(), work }
    }

    pub fn floor(&self) -> u32 {
        self.floor
    }

    pub fn uses(&mut self, x: Ref) {
        self.used.extend(x.entry().filter(|&entry| entry >= self.floor));
    }

    /// Reads a term in use that refers only to entries below `end`. Returns whether to go on.
    pub fn read(&mut self, scopes: &Scopes, lens: Lens, end: u32) -> bool {
        if end <= self.floor {
            return false;
        }
        let (first, size) = (lens.node().0, scopes.code.facts(lens.node()).size);
        let Some(work) = self.work.checked_sub(u64::from(size) + 1) else {
            self.floor = end;
            return false;
        };
        self.work = work;
        let nodes = first..first + size;
        nodes.filter_map(|node| scopes.outside(lens.at(NodeId(node)))).for_each(|x| self.uses(x));
        true
    }

    /// Reads the values of the entries in use, after the roots.
    pub fn follow(mut self, scopes: &Scopes, value: impl Fn(u32) -> Option<Lens>) -> Live {
        let mut end = u32::MAX;
        while let Some(entry) = self.before(end)
            && value(entry).is_none_or(|lens| self.read(scopes, lens, entry))
        {
            end = entry;
        }
        self
    }

    pub fn is_dead(&self, entry: u32) -> bool {
        entry >= self.floor && !self.used.contains(&entry)
    }

    /// The first entry in use from `start` on.
    pub fn from(&self, start: u32) -> Option<u32> {
        self.used.range(start..).next().copied()
    }

    /// The last decided entry in use below `end`.
    pub fn before(&self, end: u32) -> Option<u32> {
        self.used.range(..end).next_back().copied().filter(|&entry| entry >= self.floor)
    }
}
