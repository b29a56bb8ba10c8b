//! Values, as cells that point only at older ones, and never change but for their marks.
//!
//! New cells go in a small vector. Those that the state still reaches move to a shared stack, so a
//! clone is cheap, and that stack is compacted whenever it has doubled.

pub(super) mod cell;
pub(super) mod layout;
pub(super) mod maps;
pub(super) mod substitution;
pub(super) mod terms;

use crate::machine::Footprint;
use crate::machine::store::Stack;
use cell::{Cell, Identity, Tag, Val};
use layout::Layouts;
use std::sync::Arc;
use substitution::Scratch;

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
    layouts: Arc<Layouts>,
    pub scratch: Scratch,
    /// In a calculus, nothing else tells what a step has put in place of a variable.
    substituted: Option<Substituted>,
}

/// Variables with what took their places, the newest last.
#[derive(Clone, Default)]
struct Substituted {
    /// By the steps so far, at most one for each name.
    past: Vec<(Identity, Val)>,
    /// Since the last step.
    coming: Vec<(Identity, Val)>,
}

impl Heap {
    /// How many cells are made between two collections: few enough to stay in the cache.
    const YOUNG: usize = 4096;
    const FIRST_COMPACTION: u32 = 1 << 14;
    /// How many variables are remembered after a step has substituted them away.
    const REMEMBERED: usize = 16;

    pub fn new(layouts: Arc<Layouts>) -> Heap {
        Heap {
            old: Stack::default(),
            old_len: 0,
            young: vec![Cell::new(Tag::NIL, 0, [0; 3]), Cell::square()],
            floor: 0,
            compact_at: 0,
            layouts,
            scratch: Scratch::default(),
            substituted: None,
        }
    }

    /// Makes all the cells so far the input's.
    pub fn keep_for_good(&mut self) {
        self.young.drain(..).for_each(|cell| _ = self.old.push(cell));
        self.old_len = self.old.len() as u32;
        (self.floor, self.compact_at) = (self.old_len, self.old_len + Heap::FIRST_COMPACTION);
    }

    /// While the input is loaded, so that it is not held twice.
    pub fn keep_if_many(&mut self) {
        if self.young.len() >= Heap::YOUNG {
            self.keep_for_good();
        }
    }

    #[inline]
    pub fn layouts(&self) -> &Layouts {
        &self.layouts
    }

    #[inline(always)]
    pub fn get(&self, Val(index): Val) -> Cell {
        *match self.young.get(index.wrapping_sub(self.old_len) as usize) {
            Some(cell) => cell,
            None => self.old.at(index as usize),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, cell: Cell) -> Val {
        self.young.push(cell);
        Val(self.old_len + self.young.len() as u32 - 1)
    }

    /// Adds to the marks of a value.
    #[inline]
    pub fn learn(&mut self, Val(index): Val, marks: u8) {
        match self.young.get_mut(index.wrapping_sub(self.old_len) as usize) {
            Some(cell) => *cell = cell.marked(marks),
            None => self.old.update(index as usize, |cell| *cell = cell.marked(marks)),
        }
    }

    pub fn remember_substitutions(&mut self) {
        self.substituted = Some(Substituted::default());
    }

    pub fn note_substitution(&mut self, x: Identity, u: Val) {
        if let Some(Substituted { coming, .. }) = &mut self.substituted {
            remember(coming, (x, u));
        }
    }

    /// The newest first.
    pub fn substituted(&self) -> impl Iterator<Item = (Identity, Val)> {
        self.substituted.iter().flat_map(|all| all.past.iter().rev().copied())
    }

    /// The cells made since the last collection.
    #[inline]
    pub fn young(&self) -> usize {
        self.young.len()
    }

    pub fn forget_since(&mut self, young: usize) {
        self.young.truncate(young);
        if let Some(Substituted { coming, .. }) = &mut self.substituted {
            coming.retain(|&(_, u)| u.0 < self.old_len + young as u32);
        }
        self.young.shrink_to(2 * Heap::YOUNG);
    }

    /// Between transitions: now and then, frees what `roots` do not reach, and renumbers them.
    /// Returns the work that it took, in cells.
    #[inline]
    pub fn collect(&mut self, roots: &mut [Val]) -> u64 {
        if self.substituted.is_some() {
            return self.collect_remembering(roots);
        }
        if self.young.len() < Heap::YOUNG { 0 } else { self.promote(roots) }
    }

    /// What is remembered of substitutions is kept too.
    #[inline(never)]
    fn collect_remembering(&mut self, roots: &mut [Val]) -> u64 {
        let Substituted { mut past, mut coming } = self.substituted.take().unwrap_or_default();
        coming.drain(..).for_each(|new| remember(&mut past, new));
        let mut work = 0;
        if self.young.len() >= Heap::YOUNG {
            let mut all: Vec<Val> = past.iter().map(|&(_, u)| u).collect();
            all.extend_from_slice(roots);
            work = self.promote(&mut all);
            roots.copy_from_slice(&all[past.len()..]);
            past.iter_mut().zip(all).for_each(|((_, u), moved)| *u = moved);
        }
        self.substituted = Some(Substituted { past, coming });
        work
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

fn remember(all: &mut Vec<(Identity, Val)>, new: (Identity, Val)) {
    all.retain(|old| old.0.name != new.0.name);
    all.drain(..usize::from(all.len() == Heap::REMEMBERED));
    all.push(new);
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
