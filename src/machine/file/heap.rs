//! Values, as cells that never change and point only at older ones.
//!
//! New cells go in a small vector. Those that the state still reaches move to a shared stack, so a
//! clone is cheap, and that stack is compacted whenever it has doubled.

use crate::machine::Footprint;
use crate::machine::store::Stack;
use crate::syntax::{Code, NodeId, Shape};

/// A cell's number. The first cell is ε.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Val(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tag(u8);

/// A tag with a size, and three fields. Those that are no values are given at the tags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    head: u32,
    pub fields: [u32; 3],
}

#[derive(Clone)]
pub(super) struct Heap {
    old: Stack<Cell>,
    old_len: u32,
    young: Vec<Cell>,
    /// The cells below this are the input's, and stay.
    floor: u32,
    compact_at: u32,
}

impl Tag {
    pub const NIL: Tag = Tag(0);
    pub const EMPTY_MAP: Tag = Tag(1);
    /// Its name's number, its fresh subscript, and its place.
    pub const VAR: Tag = Tag(2);
    /// Its low and its high half.
    pub const INT: Tag = Tag(3);
    /// Two values and a place: one more than the node of the code that it comes from, or 0.
    pub const APP: Tag = Tag(4);
    pub const ABS: Tag = Tag(5);
    /// Two values and the length.
    pub const CONS: Tag = Tag(6);
    /// Two maps, and their keys' common bits above a set bit.
    pub const BRANCH: Tag = Tag(7);
    /// A key, its value, and the other leaves of that hash.
    pub const LEAF: Tag = Tag(8);
    pub const BINDING: Tag = Tag(9);
    /// The further arguments of a constructor.
    pub const MORE: Tag = Tag(10);
    const FIRST_WORD: usize = 11;

    pub fn of_word(index: usize) -> Option<Tag> {
        u8::try_from(Tag::FIRST_WORD + index).ok().filter(|_| index < 240).map(Tag)
    }

    pub fn word(self) -> Option<usize> {
        usize::from(self.0).checked_sub(Tag::FIRST_WORD)
    }

    #[inline(always)]
    pub fn is_term(self) -> bool {
        matches!(self, Tag::VAR | Tag::APP | Tag::ABS)
    }

    pub fn is_map(self) -> bool {
        matches!(self, Tag::EMPTY_MAP | Tag::BRANCH | Tag::LEAF)
    }

    pub fn is_list(self) -> bool {
        matches!(self, Tag::NIL | Tag::CONS)
    }

    /// How many of its fields are values. Unused ones are ε.
    #[inline(always)]
    pub fn values(self) -> usize {
        [0, 2, 3][usize::from(self.0 >= Tag::APP.0) + usize::from(self.0 >= Tag::LEAF.0)]
    }
}

impl Cell {
    /// Sizes stop here.
    pub const MAX_SIZE: u32 = (1 << 24) - 1;

    #[inline(always)]
    pub fn new(tag: Tag, size: u32, fields: [u32; 3]) -> Cell {
        Cell { head: size.min(Cell::MAX_SIZE) << 8 | u32::from(tag.0), fields }
    }

    pub fn int(n: i64) -> Cell {
        Cell::new(Tag::INT, 0, [n as u32, (n >> 32) as u32, 0])
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        Tag(self.head as u8)
    }

    /// The nodes of a term, or the entries of a map.
    #[inline(always)]
    pub fn size(self) -> u32 {
        self.head >> 8
    }

    #[inline(always)]
    pub fn field(self, index: usize) -> Val {
        Val(self.fields[index])
    }

    pub fn as_int(self) -> Option<i64> {
        (self.tag() == Tag::INT)
            .then(|| i64::from(self.fields[0]) | i64::from(self.fields[1]) << 32)
    }

    /// What makes a variable the one that it is, wherever it occurs.
    #[inline(always)]
    pub fn identity(self) -> (u32, u32) {
        (self.fields[0], self.fields[1])
    }

    pub fn place(self) -> Option<NodeId> {
        self.fields[2].checked_sub(1).filter(|_| self.tag().is_term()).map(NodeId)
    }

    /// The entries of a list or a map.
    #[inline]
    pub fn entries(self) -> Option<u32> {
        match self.tag() {
            Tag::NIL | Tag::CONS => Some(self.fields[2]),
            tag => tag.is_map().then(|| self.size()),
        }
    }
}

impl Heap {
    /// Few enough to stay in the cache.
    const YOUNG: usize = 4096;
    const FIRST_COMPACTION: u32 = 1 << 14;

    /// A heap that holds the code, and that code.
    pub fn with_code(code: &Code) -> (Heap, Val) {
        let (mut old, mut done) = (Stack::default(), Vec::new());
        old.push(Cell::new(Tag::NIL, 0, [0; 3]));
        for id in code.term.ids().rev() {
            let mut next = || done.pop().unwrap_or(0);
            let (tag, a, b) = match code[id] {
                Shape::App(..) => (Tag::APP, next(), next()),
                Shape::Abs(x, _) => {
                    (Tag::ABS, old.push(Cell::new(Tag::VAR, 1, [x.0, 0, 0])), next())
                }
                other => (Tag::VAR, other.occurrence().unwrap_or_default().0, 0),
            };
            done.push(old.push(Cell::new(tag, code.facts(id).size, [a, b, id.0 + 1])));
        }
        let floor = old.len() as u32;
        let heap = Heap {
            old,
            old_len: floor,
            young: Vec::new(),
            floor,
            compact_at: floor + Heap::FIRST_COMPACTION,
        };
        (heap, Val(floor - 1))
    }

    #[inline(always)]
    pub fn get(&self, Val(index): Val) -> Cell {
        match self.young.get(index.wrapping_sub(self.old_len) as usize) {
            Some(&cell) => cell,
            None => self.old.get(index as usize),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, cell: Cell) -> Val {
        self.young.push(cell);
        Val(self.old_len + self.young.len() as u32 - 1)
    }

    /// The cells made since the last collection.
    #[inline(always)]
    pub fn young(&self) -> usize {
        self.young.len()
    }

    pub fn forget_since(&mut self, young: usize) {
        self.young.truncate(young);
        self.young.shrink_to(2 * Heap::YOUNG);
    }

    /// Between transitions: now and then, frees what `roots` do not reach, and renumbers them.
    /// Returns the work that it took, in cells.
    #[inline(always)]
    pub fn collect(&mut self, roots: &mut [Val]) -> u64 {
        if self.young.len() < Heap::YOUNG { 0 } else { self.promote(roots) }
    }

    pub fn footprint(&self) -> Footprint {
        let (own, young) = (self.old.footprint(), size_of_val(&self.young[..]));
        let held = own.held + young - self.floor as usize * size_of::<Cell>();
        Footprint { held, copied: own.copied + young, ..own }
    }

    #[inline(never)]
    fn promote(&mut self, roots: &mut [Val]) -> u64 {
        let Heap { old, young, .. } = self;
        survivors(
            self.old_len,
            (young.len(), usize::MAX),
            |index| young[index],
            roots,
            |cell| _ = old.push(cell),
        );
        self.forget_since(0);
        let mut work = 0;
        if self.old.len() as u32 >= self.compact_at {
            let (floor, len) = (self.floor as usize, self.old.len());
            let mut kept = self.old.clone();
            kept.truncate(floor);
            // Checkpoints go on holding the old cells, so a copy of most of them would gain nothing.
            let sizes = (len - floor, (len - floor) / 2);
            let cell = |index: usize| self.old.get(floor + index);
            if survivors(self.floor, sizes, cell, roots, |cell| _ = kept.push(cell)) {
                self.old = kept;
            }
            let held = self.old.len() as u32;
            self.compact_at = held.saturating_add((held - self.floor).max(Heap::FIRST_COMPACTION));
            work = (len - floor) as u64;
        }
        self.old_len = self.old.len() as u32;
        work
    }
}

/// Gives `keep` those of the `len` cells from number `first` on that `roots` reach, renumbered,
/// unless they are more than `most`. Returns whether it did.
fn survivors(
    first: u32,
    (len, most): (usize, usize),
    cell: impl Fn(usize) -> Cell,
    roots: &mut [Val],
    mut keep: impl FnMut(Cell),
) -> bool {
    let mut live = vec![0u64; len.div_ceil(64)];
    let mark = |live: &mut [u64], value: u32| {
        if let Some(index) = value.checked_sub(first) {
            live[index as usize / 64] |= 1 << (index % 64);
        }
    };
    roots.iter().for_each(|root| mark(&mut live, root.0));
    // Cells point only at older ones, so one sweep each way marks and moves them.
    for word in (0..live.len()).rev() {
        let mut unseen = u64::MAX;
        while let Some(bit) = (live[word] & unseen).checked_ilog2() {
            unseen = (1 << bit) - 1;
            let own = cell(word * 64 + bit as usize);
            own.fields[..own.tag().values()].iter().for_each(|&value| mark(&mut live, value));
        }
    }
    if live.iter().map(|word| word.count_ones() as usize).sum::<usize>() > most {
        return false;
    }
    let before: Vec<u32> = live
        .iter()
        .scan(first, |count, word| Some(std::mem::replace(count, *count + word.count_ones())))
        .collect();
    let moved = |value: u32| match value
        .checked_sub(first)
        .map(|index| (index as usize / 64, index % 64))
    {
        Some((word, bit)) => before[word] + (live[word] & ((1 << bit) - 1)).count_ones(),
        None => value,
    };
    for (word, &(mut bits)) in live.iter().enumerate() {
        while bits != 0 {
            let mut own = cell(word * 64 + bits.trailing_zeros() as usize);
            let values = own.tag().values();
            own.fields[..values].iter_mut().for_each(|value| *value = moved(*value));
            keep(own);
            bits &= bits - 1;
        }
    }
    roots.iter_mut().for_each(|root| root.0 = moved(root.0));
    true
}
