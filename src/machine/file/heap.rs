//! Values, as cells that never change and point only at older ones.
//!
//! New cells go in a small vector. Those that the state still reaches move to a shared stack, so a
//! clone is cheap, and that stack is compacted whenever it has doubled.

use super::cell::{Cell, Identity, Tag, Val};
use crate::machine::Footprint;
use crate::machine::store::Stack;
use crate::syntax::{Code, Shape, VarId, declared_shape, drawn_shape, esc_shape};

#[derive(Clone)]
pub(super) struct Heap {
    old: Stack<Cell>,
    /// The number of the first young cell.
    old_len: u32,
    young: Vec<Cell>,
    /// The cells below this are the input's, and stay.
    floor: u32,
    /// The length of `old` at which it is next compacted.
    compact_at: u32,
}

impl Heap {
    /// How many cells are made between two collections: few enough to stay in the cache.
    const YOUNG: usize = 4096;
    const FIRST_COMPACTION: u32 = 1 << 14;

    /// A heap that holds the code, which must be a pure λ-term, and the value that it is there.
    pub fn with_code(code: &Code) -> (Heap, Val) {
        let (mut old, mut done) = (Stack::default(), Vec::new());
        old.push(Cell::new(Tag::NIL, 0, [0; 3]));
        let variable = |x: VarId| Identity { name: x.0, subscript: 0 };
        for id in code.term.ids().rev() {
            let mut part = || done.pop().expect("a node's children come after it");
            let (size, place) = (code.facts(id).size, Some(id));
            let cell = match code[id] {
                Shape::Var(x) => Cell::variable(variable(x), place),
                Shape::App(..) => Cell::compound(Tag::APP, size, [part(), part()], place),
                Shape::Abs(x, _) => {
                    let binder = Val(old.push(Cell::variable(variable(x), None)));
                    Cell::compound(Tag::ABS, size, [binder, part()], place)
                }
                Shape::Sub(..) | esc_shape!() | declared_shape!() | drawn_shape!() => {
                    unreachable!("a machine file is given a pure λ-term")
                }
            };
            done.push(Val(old.push(cell)));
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

    #[inline]
    pub fn get(&self, Val(index): Val) -> Cell {
        match self.young.get(index.wrapping_sub(self.old_len) as usize) {
            Some(&cell) => cell,
            None => self.old.get(index as usize),
        }
    }

    #[inline]
    pub fn add(&mut self, cell: Cell) -> Val {
        self.young.push(cell);
        Val(self.old_len + self.young.len() as u32 - 1)
    }

    /// The cells made since the last collection.
    #[inline]
    pub fn young(&self) -> usize {
        self.young.len()
    }

    pub fn forget_since(&mut self, young: usize) {
        self.young.truncate(young);
        self.young.shrink_to(2 * Heap::YOUNG);
    }

    /// Between transitions: now and then, frees what `roots` do not reach, and renumbers them.
    /// Returns the work that it took, in cells.
    #[inline]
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
            own.fields[..own.pointers()].iter().for_each(|&value| mark(&mut live, value));
        }
    }
    if live.iter().map(|word| word.count_ones() as usize).sum::<usize>() > most {
        return false;
    }
    // The new number of the first survivor among each 64 cells.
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
            let pointers = own.pointers();
            own.fields[..pointers].iter_mut().for_each(|value| *value = moved(*value));
            keep(own);
            bits &= bits - 1;
        }
    }
    roots.iter_mut().for_each(|root| root.0 = moved(root.0));
    true
}
