//! Lists that share their tails, with a push in amortised constant time and a drop of any number
//! of entries in polylogarithmic time.
//!
//! A list's length is fixed by the position that it belongs to, so callers pass it and no link
//! stores it. A link at length n also points at its tail of length `far(n)`.

use super::{Footprint, Marks, Stack};

/// A list: 0 if empty, else one more than the index of its first link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Link(pub u32);

#[derive(Clone, Copy)]
struct Cell<T> {
    item: T,
    next: Link,
    jump: Link,
}

#[derive(Clone)]
pub(crate) struct Chain<T> {
    cells: Stack<Cell<T>>,
}

impl Link {
    pub const EMPTY: Link = Link(0);
}

impl<T> Default for Chain<T> {
    fn default() -> Chain<T> {
        Chain { cells: Stack::default() }
    }
}

impl<T: Copy> Chain<T> {
    /// `item·list`, where `list` has `len` entries.
    #[inline]
    pub fn push(&mut self, item: T, list: Link, len: u32) -> Link {
        let jump = self.tail(list, len, far(len + 1));
        Link(self.cells.push(Cell { item, next: list, jump }) + 1)
    }

    /// The first entry and the rest of a list that is not empty.
    #[inline]
    pub fn split(&self, list: Link) -> (T, Link) {
        let cell = self.cell(list);
        (cell.item, cell.next)
    }

    /// The last `wanted` entries of a list of `len`.
    #[inline]
    pub fn tail(&self, mut list: Link, mut len: u32, wanted: u32) -> Link {
        if wanted == 0 {
            return Link::EMPTY;
        }
        while len > wanted {
            let (cell, far) = (self.cell(list), far(len));
            (list, len) = if far >= wanted { (cell.jump, far) } else { (cell.next, len - 1) };
        }
        list
    }

    /// Each non-empty tail of `list`, with its first entry.
    pub fn walk(&self, list: Link) -> impl Iterator<Item = (Link, T)> {
        let some = |list: Link| Some(list).filter(|&list| list != Link::EMPTY);
        std::iter::successors(some(list), move |&list| some(self.cell(list).next))
            .map(|list| (list, self.cell(list).item))
    }

    /// The list that was made last.
    #[inline]
    pub fn newest(&self) -> Link {
        Link(self.cells.len() as u32)
    }

    /// Forgets the lists made after `newest`.
    #[inline]
    pub fn rewind(&mut self, newest: Link) {
        self.cells.truncate(newest.0 as usize);
    }

    /// Keeps the links that `roots` reach, also through the list that `inner` finds in an entry.
    /// Returns each old list's new number.
    pub fn compact(
        &mut self,
        roots: impl Iterator<Item = Link>,
        inner: fn(&mut T) -> &mut Link,
    ) -> Vec<Link> {
        const LIVE: Link = Link(1);
        let mut moved = vec![Link::EMPTY; self.cells.len() + 1];
        roots.for_each(|root| moved[root.0 as usize] = LIVE);
        // Links point only at older ones, so one sweep each way marks and moves them.
        for old in (1..moved.len()).rev() {
            if moved[old] == LIVE {
                let mut cell = self.cells.get(old - 1);
                moved[cell.next.0 as usize] = LIVE;
                moved[inner(&mut cell.item).0 as usize] = LIVE;
            }
        }
        moved[0] = Link::EMPTY;
        let mut kept = 0;
        for old in 1..moved.len() {
            if moved[old] == LIVE {
                let mut cell = self.cells.get(old - 1);
                for link in [&mut cell.next, &mut cell.jump, inner(&mut cell.item)] {
                    *link = moved[link.0 as usize];
                }
                // Links that stay where they are stay shared with the checkpoints.
                if kept + 1 < old {
                    self.cells.update(kept, |slot| *slot = cell);
                }
                kept += 1;
                moved[old] = Link(kept as u32);
            }
        }
        self.cells.truncate(kept);
        moved
    }

    /// Gives back links that are not marked. A link's place is one less than its number.
    pub fn retain(&mut self, marks: &Marks) {
        self.cells.retain(marks);
    }

    pub fn footprint(&self) -> Footprint {
        self.cells.footprint()
    }

    #[inline]
    fn cell(&self, list: Link) -> Cell<T> {
        self.cells.get(list.0 as usize - 1)
    }
}

/// `len` without its lowest bit, or half of it if that is its only one.
#[inline]
fn far(len: u32) -> u32 {
    (len & (len - 1)).max(len / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jumps_reach_every_tail() {
        let (mut chain, mut lists) = (Chain::default(), vec![Link::EMPTY]);
        for len in 0..300 {
            lists.push(chain.push((), lists[len as usize], len));
            assert!((0..=len).all(
                |wanted| chain.tail(lists[len as usize], len, wanted) == lists[wanted as usize]
            ));
        }
    }
}
