//! A stack of closures at twelve bytes each. A long run spends a third of its time getting memory.

use super::{Closure, Footprint, Stack};

#[derive(Clone, Default)]
pub(crate) struct Closures {
    /// `LONG` and a place in `long` stand for a closure whose subscripts do not fit.
    short: Stack<[u32; 3]>,
    long: Stack<Closure>,
}

/// No node has this number.
const LONG: u32 = u32::MAX;

impl Closures {
    #[inline]
    pub fn len(&self) -> usize {
        self.short.len()
    }

    /// Returns its index.
    #[inline]
    pub fn push(&mut self, closure: Closure) -> u32 {
        let short = closure.shortened().unwrap_or_else(|| [LONG, self.long.push(closure), 0]);
        self.short.push(short)
    }

    #[inline]
    pub fn pop(&mut self) {
        if let Some([LONG, ..]) = self.short.pop() {
            self.long.pop();
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Closure {
        self.unpack(self.short.get(index))
    }

    #[inline]
    pub fn last(&self) -> Option<Closure> {
        self.short.last().map(|short: [u32; 3]| self.unpack(short))
    }

    /// From the bottom up.
    pub fn iter(&self) -> impl Iterator<Item = Closure> {
        self.short.iter().map(|short: [u32; 3]| self.unpack(short))
    }

    pub fn footprint(&self) -> Footprint {
        self.short.footprint() + self.long.footprint()
    }

    #[inline]
    fn unpack(&self, short: [u32; 3]) -> Closure {
        match short {
            [LONG, index, _] => self.long.get(index as usize),
            _ => Closure::from_short(short),
        }
    }
}
