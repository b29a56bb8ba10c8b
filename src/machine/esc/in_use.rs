//! The cuts of the BAM's context that a state is working with.

use super::rules::{Change, EscMachine, Move};
use crate::machine::Environment;

/// A cut's number takes counting, so one that is older than this many stays in its place.
const REACH: u32 = 1 << 18;

impl Environment for EscMachine {
    /// The cut that the coming transition reads and keeps.
    fn consulted(&self) -> Option<u32> {
        match self.select() {
            Move::Axe1 { cut, .. } | Move::Axe2 { cut, .. } | Move::Bang { cut, .. } => Some(cut),
            _ => None,
        }
    }

    /// The heights in the context of `used`, and of the cuts that the job mentions.
    fn in_use(&self, used: Option<u32>) -> Vec<u64> {
        let (renamed, argument) = match self.job.change {
            Change::None => (None, None),
            Change::Renamed(x) => (x.entry(), None),
            Change::Applied(v) => (None, Some(v)),
        };
        let replaced = usize::from(matches!(self.job.change, Change::Renamed(_)));
        let own = self.scopes.near_mentions(self.job.code).skip(replaced);
        // Of a continuation, only the body is still in the code.
        let rest = |index: usize| {
            let continuation = self.continuations.get(index);
            let (_, t) = self.scopes.code[continuation.node].scope()?;
            Some(self.scopes.near_mentions_in(continuation, t))
        };
        let mentioned = (argument.into_iter().flat_map(|v| self.scopes.near_mentions(v)))
            .chain(own)
            .chain((0..self.continuations.len()).rev().take(2).filter_map(rest).flatten())
            .map(|(_, cut)| cut);
        let pieces = &self.approximant;
        let height = |cut: u32| {
            let is_kept = pieces.len() - cut <= REACH && pieces.kept_from(cut) == cut;
            is_kept.then(|| pieces.cuts.checked_sub(pieces.count_kept_from(cut)))?
        };
        used.into_iter().chain(renamed).chain(mentioned).filter_map(height).collect()
    }
}
