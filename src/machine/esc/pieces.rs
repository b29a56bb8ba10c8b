//! The approximant's constructors, by place. Nearly all are cuts, and a long run spends half its
//! time getting fresh memory for them, so they are stored short.

use super::approximant::Piece;
use crate::machine::Footprint;
use crate::machine::store::{Closure, Marks, Stack};
use crate::syntax::VarId;
use crate::syntax::build::Var;

#[derive(Clone, Default)]
pub(super) struct Pieces {
    short: Stack<Short>,
    /// All that is no cut, and the cuts whose subscripts pass 32 bits.
    long: Stack<Piece>,
}

#[derive(Clone, Copy)]
struct Short {
    /// `LONG` if `fresh` is a place in `long`.
    x: u32,
    fresh: u32,
    v: [u32; 3],
}

const LONG: u32 = u32::MAX;

impl Pieces {
    #[inline]
    pub fn len(&self) -> usize {
        self.short.len()
    }

    #[inline]
    pub fn push(&mut self, piece: Piece) -> u32 {
        let short = match piece {
            Piece::Cut { x, v }
                if let (Ok(fresh), Some(v)) = (x.fresh.try_into(), v.shortened()) =>
            {
                Short { x: x.id.0, fresh, v }
            }
            _ => Short { x: LONG, fresh: self.long.push(piece), v: [0; 3] },
        };
        self.short.push(short)
    }

    /// `None` if it has been reclaimed.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Piece> {
        match self.short.held(index)? {
            Short { x: LONG, fresh, .. } => self.long.held(fresh as usize),
            Short { x, fresh, v } => Some(Piece::Cut {
                x: Var { id: VarId(x), fresh: fresh.into() },
                v: Closure::from_short(v),
            }),
        }
    }

    /// Changes a piece that is no cut.
    pub fn update(&mut self, index: usize, change: impl FnOnce(&mut Piece)) {
        if let Some(Short { x: LONG, fresh, .. }) = self.short.held(index) {
            self.long.update(fresh as usize, change);
        }
    }

    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.short.places()
    }

    pub fn retain(&mut self, kept: impl Iterator<Item = usize>) {
        let (mut short, mut long) = (Marks::default(), Marks::default());
        for index in kept {
            short.insert(index);
            if let Short { x: LONG, fresh, .. } = self.short.get(index) {
                long.insert(fresh as usize);
            }
        }
        self.short.retain(&short);
        self.long.retain(&long);
    }

    pub fn footprint(&self) -> Footprint {
        self.short.footprint() + self.long.footprint()
    }
}
