//! The approximant, as its constructors in preorder.
//!
//! Jobs run depth first, so each search transition adds one constructor at the end. A cut that a
//! multiplicative transition removes gets a bit set, and is reclaimed later.

use super::pieces::Pieces;
use crate::machine::Footprint;
use crate::machine::store::{Closure, Ref, Stack};
use crate::syntax::build::Var;

#[derive(Clone, Default)]
pub(super) struct Approximant {
    pieces: Pieces,
    removed: Stack<u64>,
    /// The pieces that are no cuts: the term that garbage collection leaves.
    pub settled: Stack<u32>,
    /// The cuts that have not been removed.
    pub cuts: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Piece {
    /// `[v→x]`
    Cut { x: Var, v: Closure },
    /// `[m▷·,x]`
    Subtraction { m: Ref, x: Var, rest: Rest },
    /// `[e?x]`
    Dereliction { e: Ref, x: Var },
    /// `λx.`
    Abs { x: Var },
    /// `!`
    Bang,
    /// `x`, and the subtraction whose value it ends
    Var { x: Ref, closes: Option<u32> },
}

/// What follows a subtraction.
#[derive(Clone, Copy)]
pub(super) enum Rest {
    /// The hole of this job of the pool.
    Job(u32),
    /// The pieces from this one on.
    From(u32),
}

impl Approximant {
    #[inline]
    pub fn len(&self) -> u32 {
        self.pieces.len() as u32
    }

    /// A cut that has been reclaimed reads as a piece with no variable and no value.
    #[inline]
    pub fn get(&self, index: u32) -> Piece {
        self.pieces.get(index as usize).unwrap_or(Piece::Bang)
    }

    pub fn is_removed(&self, index: u32) -> bool {
        self.removed.get(index as usize / 64) >> (index % 64) & 1 == 1
    }

    /// The places of the pieces that have not been removed.
    pub fn kept(&self) -> Vec<u32> {
        let places = self.pieces.places().map(|index| index as u32);
        places.filter(|&index| !self.is_removed(index)).collect()
    }

    pub fn retain(&mut self, kept: &[u32]) {
        self.pieces.retain(kept.iter().map(|&index| index as usize));
    }

    #[inline(always)]
    pub fn push(&mut self, piece: Piece) -> u32 {
        let index = self.pieces.push(piece);
        if index.is_multiple_of(64) {
            self.removed.push(0);
        }
        match piece {
            Piece::Cut { .. } => self.cuts += 1,
            _ => drop(self.settled.push(index)),
        }
        index
    }

    /// The cut on `x`: its place and its value.
    #[inline]
    pub fn cut_on(&self, x: Ref) -> Option<(u32, Closure)> {
        let index = x.entry()?;
        match self.get(index) {
            Piece::Cut { v, .. } => Some((index, v)),
            _ => None,
        }
    }

    #[inline]
    pub fn remove(&mut self, cut: u32) {
        self.removed.update(cut as usize / 64, |word| *word |= 1 << (cut % 64));
        self.cuts -= 1;
    }

    /// The rest of `subtraction` starts with the next piece.
    pub fn resume(&mut self, subtraction: u32) {
        let next = self.len();
        self.pieces.update(subtraction as usize, |piece| {
            if let Piece::Subtraction { rest, .. } = piece {
                *rest = Rest::From(next);
            }
        });
    }

    /// The first piece from `index` on that has not been removed; `len` if there is none.
    pub fn kept_from(&self, mut index: u32) -> u32 {
        while index < self.len() {
            let kept = !self.removed.get(index as usize / 64) >> (index % 64);
            if kept != 0 {
                return self.len().min(index + kept.trailing_zeros());
            }
            index = (index / 64 + 1) * 64;
        }
        self.len()
    }

    /// How many pieces from `index` on have not been removed.
    pub fn count_kept_from(&self, index: u32) -> u64 {
        let removed = (index / 64..self.len().div_ceil(64)).map(|word| {
            let below = if word == index / 64 { index % 64 } else { 0 };
            u64::from((self.removed.get(word as usize) >> below).count_ones())
        });
        u64::from(self.len() - index) - removed.sum::<u64>()
    }

    /// The piece that has `skip` others between it and `end`, removed ones aside.
    pub fn kept_before(&self, mut end: u32, mut skip: u64) -> Option<u32> {
        while end > 0 {
            let start = (end - 1) / 64 * 64;
            let mut kept =
                !self.removed.get(start as usize / 64) & u64::MAX >> (64 - (end - start));
            if u64::from(kept.count_ones()) > skip {
                (0..skip).for_each(|_| kept ^= 1 << kept.ilog2());
                return Some(start + kept.ilog2());
            }
            (end, skip) = (start, skip - u64::from(kept.count_ones()));
        }
        None
    }

    /// The constructor that the piece or hole at `index` stands directly under.
    pub fn parent(&self, index: u32) -> Option<u32> {
        let before = self.kept_before(index, 0)?;
        match self.get(before) {
            Piece::Var { closes, .. } => closes,
            _ => Some(before),
        }
    }

    pub fn footprint(&self) -> Footprint {
        self.pieces.footprint() + self.removed.footprint() + self.settled.footprint()
    }
}
