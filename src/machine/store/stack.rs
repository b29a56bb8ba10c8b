//! A vector whose clones share all but its top.

use super::Marks;
use std::sync::Arc;

pub(super) const CHUNK: usize = 1024;

/// Full chunks are shared between clones and copied on write. The top is a plain vector of up to
/// two chunks, so pushing and popping around a boundary copies nothing.
#[derive(Clone)]
pub(crate) struct Stack<T> {
    /// `None` where `retain` has left only the entries in `thin`, and from `below` on. Clones share
    /// this table too, since a frame takes several of them.
    sealed: Arc<[Chunk<T>]>,
    /// The places under the top.
    below: usize,
    top: Vec<T>,
    /// By chunk. Clones share it, and it changes only in `retain`.
    thin: Option<Arc<Vec<Thin<T>>>>,
    /// The bytes of the sealed chunks, full and thin, and all that they have ever taken.
    held: usize,
    written: usize,
}

type Chunk<T> = Option<Arc<[T; CHUNK]>>;

/// What is left of a chunk, by offset.
type Thin<T> = Option<Arc<[(u16, T)]>>;

/// Memory, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    /// What the state holds.
    pub held: usize,
    /// What a clone copies, at once or when it first changes a chunk.
    pub copied: usize,
    /// All that has ever been written to shared chunks. An older clone shares none of the increase.
    pub written: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Stack<T> {
        Stack { sealed: Arc::default(), below: 0, top: Vec::new(), thin: None, held: 0, written: 0 }
    }
}

impl<T: Copy> Stack<T> {
    const CHUNK_BYTES: usize = size_of::<[T; CHUNK]>();

    #[inline]
    pub fn len(&self) -> usize {
        self.below + self.top.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An entry that `retain` has not been told to drop.
    #[inline]
    pub fn get(&self, index: usize) -> T {
        self.held(index).unwrap_or_else(|| unreachable!("a reclaimed entry is read"))
    }

    /// As `get`, for an entry of which only a part is to be read.
    #[inline(always)]
    pub fn at(&self, index: usize) -> &T {
        self.find(index).unwrap_or_else(|| unreachable!("a reclaimed entry is read"))
    }

    #[inline]
    pub fn held(&self, index: usize) -> Option<T> {
        self.find(index).copied()
    }

    #[inline(always)]
    fn find(&self, index: usize) -> Option<&T> {
        if let Some(item) = self.top.get(index.wrapping_sub(self.below)) {
            return Some(item);
        }
        match self.sealed.get(index / CHUNK) {
            Some(Some(chunk)) => Some(&chunk[index % CHUNK]),
            _ => self.in_thin(index),
        }
    }

    fn chunks(&self) -> &[Chunk<T>] {
        &self.sealed[..self.below / CHUNK]
    }

    #[cold]
    fn in_thin(&self, index: usize) -> Option<&T> {
        let chunk = self.thin_chunk(index / CHUNK);
        let at = chunk.binary_search_by_key(&((index % CHUNK) as u16), |entry| entry.0);
        at.ok().map(|at| &chunk[at].1)
    }

    fn thin_chunk(&self, number: usize) -> &[(u16, T)] {
        self.thin.as_ref().and_then(|thin| thin.get(number)?.as_deref()).unwrap_or_default()
    }

    #[inline]
    pub fn update(&mut self, index: usize, change: impl FnOnce(&mut T)) {
        match index.checked_sub(self.below) {
            Some(offset) => change(&mut self.top[offset]),
            None => self.update_sealed(index, change),
        }
    }

    fn update_sealed(&mut self, index: usize, change: impl FnOnce(&mut T)) {
        match &mut Arc::make_mut(&mut self.sealed)[index / CHUNK] {
            Some(chunk) => {
                self.written += usize::from(Arc::strong_count(chunk) > 1) * Self::CHUNK_BYTES;
                change(&mut Arc::make_mut(chunk)[index % CHUNK]);
            }
            None => {
                let thin =
                    self.thin.iter_mut().flat_map(|thin| &mut Arc::make_mut(thin)[index / CHUNK]);
                let mut entries = thin.flat_map(Arc::make_mut);
                if let Some(entry) = entries.find(|entry| usize::from(entry.0) == index % CHUNK) {
                    change(&mut entry.1);
                }
            }
        }
    }

    /// Gives back unmarked entries, where they are most of a chunk. The rest keep their places.
    /// It is for a stack that is never popped.
    pub fn retain(&mut self, marks: &Marks) {
        let mut thin = self.thin.as_deref().cloned().unwrap_or_default();
        thin.resize(self.chunks().len(), None);
        for (number, own) in thin.iter_mut().enumerate() {
            let old = if self.sealed[number].is_some() {
                Self::CHUNK_BYTES
            } else {
                own.as_deref().map_or(0, size_of_val)
            };
            let new = if old == 0 { 0 } else { marks.count_in(number) * size_of::<(u16, T)>() };
            if new < old && new <= Self::CHUNK_BYTES / 2 {
                let entry = |offset: usize| (offset as u16, self.get(number * CHUNK + offset));
                *own = (new > 0).then(|| marks.offsets_in(number).map(entry).collect());
                Arc::make_mut(&mut self.sealed)[number] = None;
                (self.held, self.written) = (self.held - old + new, self.written + new);
            }
        }
        self.written += size_of_val(&thin[..]);
        self.thin = Some(Arc::new(thin));
    }

    pub fn update_all(&mut self, mut change: impl FnMut(&mut T)) {
        (0..self.len()).for_each(|index| self.update(index, &mut change));
    }

    #[inline]
    pub fn last(&self) -> Option<T> {
        self.top.last().or_else(|| self.chunks().last()?.as_ref()?.last()).copied()
    }

    /// Pushes `item`, and returns its index.
    #[inline]
    pub fn push(&mut self, item: T) -> u32 {
        if self.top.len() == 2 * CHUNK {
            self.seal();
        }
        self.top.push(item);
        self.len() as u32 - 1
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.top.is_empty() && self.below > 0 {
            self.unseal_chunk(self.below / CHUNK - 1);
        }
        self.top.pop()
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if len < self.below {
            self.unseal_chunk(len / CHUNK);
        }
        self.top.truncate(len - self.below);
    }

    /// From the bottom up.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> {
        self.chunks().iter().flatten().flat_map(|chunk| chunk.iter()).chain(&self.top).copied()
    }

    /// The places of the entries that have not been given back.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        let chunks = self.chunks().iter().enumerate().flat_map(|(number, chunk)| {
            let thin = self.thin_chunk(number).iter().map(|entry| usize::from(entry.0));
            let offsets = (0..chunk.as_ref().map_or(0, |_| CHUNK)).chain(thin);
            offsets.map(move |offset| number * CHUNK + offset)
        });
        chunks.chain(self.below..self.len())
    }

    pub fn footprint(&self) -> Footprint {
        let copied = size_of_val(&self.top[..]) + size_of_val(self.chunks());
        let thin = self.thin.as_ref().map_or(0, |thin| size_of_val(&thin[..]));
        Footprint { held: copied + thin + self.held, copied, written: self.written }
    }

    #[cold]
    fn seal(&mut self) {
        if let Ok(chunk) = Arc::<[T]>::from(&self.top[..CHUNK]).try_into() {
            let number = self.below / CHUNK;
            if number == self.sealed.len() {
                let room = std::iter::repeat_n(None, number / 4 + 16);
                self.sealed = self.sealed.iter().cloned().chain(room).collect();
            }
            Arc::make_mut(&mut self.sealed)[number] = Some(chunk);
            self.below += CHUNK;
            self.top.drain(..CHUNK);
            self.held += Self::CHUNK_BYTES;
            self.written += Self::CHUNK_BYTES;
        }
    }

    /// Makes this chunk the top, and drops all above it.
    #[cold]
    fn unseal_chunk(&mut self, number: usize) {
        let dropped = &mut Arc::make_mut(&mut self.sealed)[number..self.below / CHUNK];
        self.top.clear();
        self.top.extend_from_slice(dropped[0].as_ref().map_or(&[], |chunk| &chunk[..]));
        self.held -= dropped.len() * Self::CHUNK_BYTES;
        self.below = number * CHUNK;
        dropped.fill(None);
    }
}

impl std::ops::Add for Footprint {
    type Output = Footprint;

    fn add(self, other: Footprint) -> Footprint {
        Footprint {
            held: self.held + other.held,
            copied: self.copied + other.copied,
            written: self.written + other.written,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_retained_keeps_its_place() {
        let mut stack = Stack::default();
        (0..20_000).for_each(|n| _ = stack.push(n));
        let whole = stack.clone();
        for every in [1, 7, 7 * 300] {
            let mut marks = Marks::default();
            (0..20_000).step_by(every).for_each(|n| _ = marks.insert(n));
            stack.retain(&marks);
            assert!((0..20_000).step_by(every).all(|n| stack.get(n) == n));
            assert!(stack.places().all(|n| stack.get(n) == n));
        }
        let thin = stack.clone();
        stack.update(2100, |n| *n = 1);
        assert_eq!(
            (stack.get(2100), thin.get(2100), stack.held(5), whole.get(5)),
            (1, 2100, None, 5)
        );
        assert!(stack.footprint().held < whole.footprint().held / 8);
    }

    #[test]
    fn a_clone_shares_the_table_until_a_chunk_changes() {
        let mut stack = Stack::default();
        (0..5000).for_each(|n| _ = stack.push(n));
        let clone = stack.clone();
        stack.update(4999, |n| *n = 0);
        assert!(Arc::ptr_eq(&stack.sealed, &clone.sealed));
        stack.update(7, |n| *n = 0);
        assert_eq!([stack.get(7), clone.get(7), clone.get(4999)], [0, 7, 4999]);
    }

    #[test]
    fn behaves_as_a_vector_and_leaves_its_clones_alone() {
        let (mut stack, mut model) = (Stack::default(), Vec::new());
        let mut clones = Vec::new();
        for (round, len) in [5000, 2048, 2047, 7000, 1024, 0, 3073].into_iter().enumerate() {
            while model.len() < len {
                assert_eq!(stack.push(round + model.len()) as usize, model.len());
                model.push(round + model.len());
            }
            for _ in 0..model.len().saturating_sub(len).min(1500) {
                assert_eq!(stack.pop(), model.pop());
                assert_eq!(stack.last(), model.last().copied());
            }
            stack.truncate(len);
            model.truncate(len);
            clones.push((stack.clone(), model.clone()));
            stack.update_all(|item| *item += 1);
            model.iter_mut().for_each(|item| *item += 1);
        }
        for (stack, model) in clones {
            assert_eq!(stack.iter().collect::<Vec<_>>(), model);
            assert!((0..stack.len()).all(|i| stack.get(i) == model[i]));
        }
    }
}
