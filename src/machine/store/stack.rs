//! A vector whose clones share all but its top.

use std::sync::Arc;

const CHUNK: usize = 1024;

/// Full chunks are shared between clones and copied on write. The top is a plain vector of up to
/// two chunks, so pushing and popping around a boundary copies nothing.
#[derive(Clone)]
pub(crate) struct Stack<T> {
    sealed: Vec<Arc<[T; CHUNK]>>,
    top: Vec<T>,
    chunks_written: usize,
}

/// Memory, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    /// What the state holds.
    pub held: usize,
    /// What a clone copies.
    pub copied: usize,
    /// All that has ever been written to shared chunks. An older clone shares none of the increase.
    pub written: usize,
}

impl<T> Default for Stack<T> {
    fn default() -> Stack<T> {
        Stack { sealed: Vec::new(), top: Vec::new(), chunks_written: 0 }
    }
}

impl<T: Copy> Stack<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.sealed.len() * CHUNK + self.top.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.top.is_empty() && self.sealed.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> T {
        match self.sealed.get(index / CHUNK) {
            Some(chunk) => chunk[index % CHUNK],
            None => self.top[index - self.sealed.len() * CHUNK],
        }
    }

    pub fn update(&mut self, index: usize, change: impl FnOnce(&mut T)) {
        let below = self.sealed.len() * CHUNK;
        match self.sealed.get_mut(index / CHUNK) {
            Some(chunk) => {
                self.chunks_written += usize::from(Arc::strong_count(chunk) > 1);
                change(&mut Arc::make_mut(chunk)[index % CHUNK]);
            }
            None => change(&mut self.top[index - below]),
        }
    }

    pub fn update_all(&mut self, mut change: impl FnMut(&mut T)) {
        (0..self.len()).for_each(|index| self.update(index, &mut change));
    }

    #[inline(always)]
    pub fn last(&self) -> Option<T> {
        self.top.last().or_else(|| self.sealed.last()?.last()).copied()
    }

    /// Pushes `item`, and returns its index.
    #[inline(always)]
    pub fn push(&mut self, item: T) -> u32 {
        if self.top.len() == 2 * CHUNK {
            self.seal();
        }
        self.top.push(item);
        self.len() as u32 - 1
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if self.top.is_empty() {
            self.unseal();
        }
        self.top.pop()
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        if len < self.sealed.len() * CHUNK {
            self.sealed.truncate(len / CHUNK + 1);
            self.top.clear();
            self.unseal();
        }
        self.top.truncate(len - self.sealed.len() * CHUNK);
    }

    /// From the bottom up.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> {
        self.sealed.iter().flat_map(|chunk| chunk.iter()).chain(&self.top).copied()
    }

    pub fn footprint(&self) -> Footprint {
        let copied = size_of_val(&self.top[..]) + size_of_val(&self.sealed[..]);
        let chunk = size_of::<[T; CHUNK]>();
        Footprint {
            held: copied + self.sealed.len() * chunk,
            copied,
            written: self.chunks_written * chunk,
        }
    }

    #[cold]
    fn seal(&mut self) {
        if let Ok(chunk) = Arc::<[T]>::from(&self.top[..CHUNK]).try_into() {
            self.sealed.push(chunk);
            self.top.drain(..CHUNK);
            self.chunks_written += 1;
        }
    }

    #[cold]
    fn unseal(&mut self) {
        if let Some(chunk) = self.sealed.pop() {
            self.top.extend_from_slice(&chunk[..]);
        }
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
