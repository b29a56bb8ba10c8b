//! Giving back the cuts that have been consumed, and the links that only they held.

use super::approximant::Piece;
use super::rules::{Change, EscMachine, Job};
use crate::machine::store::{Closure, Link, MAX_PLACES, Marks, next_reclaim};

impl EscMachine {
    /// Returns whether there is a number left for another piece.
    #[cold]
    pub(super) fn reclaim(&mut self) -> bool {
        let (pieces, len) = (&self.approximant, self.approximant.len() as usize);
        let kept = pieces.cuts as usize + pieces.settled.len();
        let work = kept + self.waiting.len() + self.continuations.len();
        // Checkpoints go on holding the full chunks, so a small gain would only cost history.
        let is_worthwhile = len - kept - self.reclaimed > 4 * kept;
        self.reclaim_at = next_reclaim(len, if is_worthwhile { work } else { 0 });
        if !is_worthwhile || len >= MAX_PLACES {
            return len < MAX_PLACES;
        }
        let (kept_pieces, mut links) = (pieces.kept(), Marks::default());
        let mut reach = |closure: Closure| {
            let mut link = closure.env;
            while link != Link::EMPTY && links.insert(link.0 as usize - 1) {
                link = self.scopes.links.split(link).1;
            }
        };
        for &index in &kept_pieces {
            if let Piece::Cut { v, .. } = pieces.get(index) {
                reach(v);
            }
        }
        for Job { code, change, .. } in self.waiting.iter().chain([self.job]) {
            reach(code);
            if let Change::Applied(v) = change {
                reach(v);
            }
        }
        self.continuations.iter().for_each(reach);
        self.approximant.retain(&kept_pieces);
        self.scopes.links.retain(&links);
        self.reclaimed = len - kept;
        self.reclaiming += (work + links.len()) as u64;
        self.reclaim_at = next_reclaim(len, work + links.len());
        true
    }
}
