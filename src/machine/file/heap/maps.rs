//! Equality, and looking up in lists and maps. A map is a Patricia tree on its keys' hashes, which
//! for fresh variables are in the order of their making.

use super::Heap;
use super::cell::{Cell, Contents, Identity, Node, Tag, Val};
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
            Tag::VAR | Tag::INT => is_alike(x, y),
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
            if !is_alike(x, y) {
                return false;
            }
            pending.extend((0..x.pointers()).map(|index| (x.field(index), y.field(index))));
        }
        true
    }

    /// `e(x)`: in a map, or the first binding of the key in a list.
    #[inline(always)]
    pub fn lookup(&self, of: Val, key: Val, work: &mut u64) -> Option<Val> {
        let (mut cell, variable) = (self.get(of), self.get(key).as_variable());
        while cell.tag() == Tag::CONS {
            let entry = self.get(cell.field(0));
            if entry.tag() == Tag::BINDING {
                let is_found = match variable {
                    Some(x) => self.get(entry.field(0)).as_variable() == Some(x),
                    None => self.equal(entry.field(0), key, work),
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
        // Down the branches whose keys have the same high bits as this one.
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
            (at, number) = match (self.get(at).contents(), number) {
                (Contents::Cons { entry, .. }, 0) => return Some(entry),
                (Contents::Leaf { .. }, 0) => return Some(at),
                (Contents::Cons { rest, .. } | Contents::Leaf { rest, .. }, _) => {
                    (rest, number - 1)
                }
                (Contents::Branch { low, high }, _) => {
                    match number.checked_sub(self.get(high).size()) {
                        Some(beyond) => (low, beyond),
                        None => (high, number),
                    }
                }
                _ => return None,
            };
        }
    }

    /// The entries of a list or a map, in the order of `nth`. Any other value has none.
    pub fn entries(&self, of: Val) -> impl Iterator<Item = Val> {
        let mut pending = vec![of];
        std::iter::from_fn(move || {
            loop {
                let at = pending.pop()?;
                let (entry, rest) = match self.get(at).contents() {
                    Contents::Cons { entry, rest } => (entry, rest),
                    Contents::Leaf { rest, .. } => (at, rest),
                    Contents::Branch { low, high } => {
                        pending.extend([low, high]);
                        continue;
                    }
                    _ => continue,
                };
                pending.push(rest);
                return Some(entry);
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
        let own = |cell: Cell| match cell.contents() {
            Contents::Term(Node::Var(Identity { name, subscript: 0 })) => name,
            Contents::Term(Node::Var(x)) => x.subscript.wrapping_add(1 << 24),
            Contents::Int(n) | Contents::Term(Node::Int(n)) => n as u32 ^ (n >> 32) as u32,
            Contents::Word(index) | Contents::Term(Node::Declared(index)) => index as u32,
            _ => cell.size() << 8,
        };
        let first = self.get(key);
        if first.pointers() == 0 {
            return own(first) & HASH;
        }
        // Of a large key, only the start.
        let (mut hash, mut pending) = (0u32, vec![key]);
        for _ in 0..256 {
            let Some(cell) = pending.pop().map(|part| self.get(part)) else { break };
            hash = (hash.rotate_left(5) ^ own(cell)).wrapping_mul(0x9e37_79b9);
            pending.extend((0..cell.pointers()).rev().map(|index| cell.field(index)));
        }
        hash & HASH
    }
}

/// Whether two cells are equal but for their places and the values that they point at.
#[inline]
fn is_alike(a: Cell, b: Cell) -> bool {
    let is_same_data = match a.contents() {
        Contents::Term(Node::Var(x)) => b.as_variable() == Some(x),
        Contents::Int(n) | Contents::Term(Node::Int(n)) => b.as_int() == Some(n),
        Contents::Term(Node::App(..) | Node::Abs(..) | Node::Sub(..))
        | Contents::Term(Node::Square | Node::Declared(_))
        | Contents::Nil
        | Contents::Cons { .. }
        | Contents::EmptyMap
        | Contents::Branch { .. }
        | Contents::Leaf { .. }
        | Contents::Binding { .. }
        | Contents::Word(_)
        | Contents::More => a.size() == b.size(),
    };
    a.tag() == b.tag() && is_same_data
}

/// The bit of a hash that a branch goes by.
fn bit(branch: Cell) -> u32 {
    branch.fields[2].trailing_zeros() - 1
}

/// The field of a branch that a hash belongs under.
fn side(branch: Cell, hash: u32) -> usize {
    (hash >> bit(branch) & 1) as usize
}
