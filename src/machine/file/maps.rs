//! Equality, and looking up in lists and maps. A map is a Patricia tree on its keys' hashes, which
//! for fresh variables are in the order of their making.

use super::heap::{Cell, Heap, Tag, Val};
use rustc_hash::FxHashSet;

/// A hash has 31 bits, so that a branch has room to mark its own.
const HASH: u32 = (1 << 31) - 1;

impl Heap {
    /// Whether they are written alike. `work` counts the cells compared.
    #[inline]
    pub fn equal(&self, a: Val, b: Val, work: &mut u64) -> bool {
        let (x, y) = (self.get(a), self.get(b));
        match x.tag() {
            tag if tag != y.tag() => false,
            Tag::VAR | Tag::INT => x.identity() == y.identity(),
            _ => a == b || self.equal_inside(a, b, work),
        }
    }

    #[inline(never)]
    fn equal_inside(&self, a: Val, b: Val, work: &mut u64) -> bool {
        let (mut pending, mut seen, mut count) = (vec![(a, b)], FxHashSet::default(), 0);
        while let Some((a, b)) = pending.pop() {
            let (x, y) = (self.get(a), self.get(b));
            (count, *work) = (count + 1, *work + 1);
            // Shared values may be exponentially large as trees.
            if a == b || count > 64 && !seen.insert((a, b)) {
                continue;
            }
            if x.tag() != y.tag()
                || x.size() != y.size()
                || x.tag().values() == 0 && x.identity() != y.identity()
            {
                return false;
            }
            pending.extend((0..x.tag().values()).map(|index| (x.field(index), y.field(index))));
        }
        true
    }

    /// `e(x)`: in a map, or the first binding of the key in a list.
    #[inline(always)]
    pub fn lookup(&self, of: Val, key: Val, work: &mut u64) -> Option<Val> {
        let (mut cell, wanted) = (self.get(of), self.get(key));
        while cell.tag() == Tag::CONS {
            let entry = self.get(cell.field(0));
            if entry.tag() == Tag::BINDING {
                let own = self.get(entry.field(0));
                let is_found = match wanted.tag() {
                    Tag::VAR => own.identity() == wanted.identity() && own.tag() == Tag::VAR,
                    _ => self.equal(entry.field(0), key, work),
                };
                if is_found {
                    return Some(entry.field(1));
                }
            }
            cell = self.get(cell.field(1));
            *work += 1;
        }
        if cell.tag() == Tag::NIL { None } else { self.find(of, key, work) }
    }

    #[inline(never)]
    fn find(&self, map: Val, key: Val, work: &mut u64) -> Option<Val> {
        let (hash, mut cell) = (self.hash(key), self.get(map));
        while cell.tag() == Tag::BRANCH {
            cell = self.get(cell.field(side(cell, hash)));
        }
        while cell.tag() == Tag::LEAF && !self.equal(cell.field(0), key, work) {
            cell = self.get(cell.field(2));
        }
        (cell.tag() == Tag::LEAF).then(|| cell.field(1))
    }

    /// `σ[a←v]`
    pub fn update(&mut self, map: Val, key: Val, value: Val, work: &mut u64) -> Val {
        let (hash, mut at, mut path, mut depth) = (self.hash(key), map, [Val::default(); 32], 0);
        let mut cell = self.get(at);
        while cell.tag() == Tag::BRANCH && (hash << 1 ^ cell.fields[2]) >> 1 >> bit(cell) >> 1 == 0
        {
            (path[depth], depth, at) = (at, depth + 1, cell.field(side(cell, hash)));
            cell = self.get(at);
        }
        let other = match cell.tag() {
            Tag::BRANCH => cell.fields[2] >> 1,
            Tag::LEAF => self.hash(cell.field(0)),
            _ => hash,
        };
        let is_same = other == hash && cell.tag() != Tag::BRANCH;
        let mut rest = Val::default();
        while is_same && cell.tag() == Tag::LEAF {
            if !self.equal(cell.field(0), key, work) {
                rest = self.leaf(cell.field(0), cell.field(1), rest);
            }
            cell = self.get(cell.field(2));
        }
        let mut new = self.leaf(key, value, rest);
        if let Some(bit) = (hash ^ other).checked_ilog2() {
            let sides = if hash >> bit & 1 == 0 { [new, at] } else { [at, new] };
            new = self.branch(sides, (hash >> bit >> 1 << 1 | 1) << bit << 1);
        }
        for &outer in path[..depth].iter().rev() {
            let outer = self.get(outer);
            let mut sides = [outer.field(0), outer.field(1)];
            sides[side(outer, hash)] = new;
            new = self.branch(sides, outer.fields[2]);
        }
        *work += depth as u64;
        new
    }

    /// Entry `number` of a list, from 0 at its head; of a map, from its newest key, as a leaf.
    pub fn nth(&self, of: Val, mut number: u32) -> Option<Val> {
        let mut at = of;
        loop {
            let cell = self.get(at);
            (at, number) = match (cell.tag(), number) {
                (Tag::CONS, 0) => return Some(cell.field(0)),
                (Tag::LEAF, 0) => return Some(at),
                (Tag::CONS, _) => (cell.field(1), number - 1),
                (Tag::LEAF, _) => (cell.field(2), number - 1),
                (Tag::BRANCH, _) => match number.checked_sub(self.get(cell.field(1)).size()) {
                    Some(rest) => (cell.field(0), rest),
                    None => (cell.field(1), number),
                },
                _ => return None,
            };
        }
    }

    /// All of them, in that order.
    pub fn entries(&self, of: Val) -> impl Iterator<Item = Val> {
        let mut pending = vec![of];
        std::iter::from_fn(move || {
            loop {
                let at = pending.pop()?;
                let cell = self.get(at);
                match cell.tag() {
                    Tag::CONS | Tag::LEAF => {
                        let is_list = cell.tag() == Tag::CONS;
                        pending.push(cell.field(if is_list { 1 } else { 2 }));
                        return Some(if is_list { cell.field(0) } else { at });
                    }
                    Tag::BRANCH => pending.extend([cell.field(0), cell.field(1)]),
                    _ => {}
                }
            }
        })
    }

    fn leaf(&mut self, key: Val, value: Val, rest: Val) -> Val {
        self.add(Cell::new(Tag::LEAF, self.get(rest).size() + 1, [key.0, value.0, rest.0]))
    }

    fn branch(&mut self, [low, high]: [Val; 2], bits: u32) -> Val {
        self.add(Cell::new(
            Tag::BRANCH,
            self.get(low).size() + self.get(high).size(),
            [low.0, high.0, bits],
        ))
    }

    fn hash(&self, key: Val) -> u32 {
        let own = |cell: Cell| match (cell.tag(), cell.identity()) {
            (Tag::VAR, (name, 0)) => name,
            (Tag::VAR, (_, fresh)) => fresh.wrapping_add(1 << 24),
            (Tag::INT, (low, high)) => low ^ high,
            (tag, _) => cell.size() << 8 | tag.word().unwrap_or(0) as u32,
        };
        let first = self.get(key);
        if first.tag().values() == 0 {
            return own(first) & HASH;
        }
        // Of a large key, only the start.
        let (mut hash, mut pending) = (0u32, vec![key]);
        for _ in 0..256 {
            let Some(cell) = pending.pop().map(|part| self.get(part)) else { break };
            hash = (hash.rotate_left(5) ^ own(cell)).wrapping_mul(0x9e37_79b9);
            pending.extend((0..cell.tag().values()).rev().map(|index| cell.field(index)));
        }
        hash & HASH
    }
}

/// The bit of a hash that a branch goes by.
fn bit(branch: Cell) -> u32 {
    branch.fields[2].trailing_zeros() - 1
}

fn side(branch: Cell, hash: u32) -> usize {
    (hash >> bit(branch) & 1) as usize
}
