//! A set of places in a stack, whose cost follows the chunks and not the places.

use super::stack::CHUNK;

#[derive(Default)]
pub(crate) struct Marks {
    /// For each chunk, one more than the number of its bits; 0 if it has none.
    chunks: Vec<u32>,
    bits: Vec<[u64; CHUNK / 64]>,
    len: usize,
}

impl Marks {
    /// Whether it is new.
    #[inline]
    pub fn insert(&mut self, index: usize) -> bool {
        if self.chunks.len() <= index / CHUNK {
            self.chunks.resize(index / CHUNK + 1, 0);
        }
        let number = &mut self.chunks[index / CHUNK];
        if *number == 0 {
            self.bits.push([0; CHUNK / 64]);
            *number = self.bits.len() as u32;
        }
        let (word, bit) =
            (&mut self.bits[*number as usize - 1][index % CHUNK / 64], 1 << (index % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        self.len += usize::from(is_new);
        is_new
    }

    pub fn len(&self) -> usize {
        self.len
    }

    fn words(&self, chunk: usize) -> &[u64] {
        let number = self.chunks.get(chunk).and_then(|number| number.checked_sub(1));
        number.map_or(&[], |number| &self.bits[number as usize])
    }

    pub(super) fn count_in(&self, chunk: usize) -> usize {
        self.words(chunk).iter().map(|word| word.count_ones() as usize).sum()
    }

    /// In order, from the start of the chunk.
    pub(super) fn offsets_in(&self, chunk: usize) -> impl Iterator<Item = usize> {
        self.words(chunk).iter().enumerate().flat_map(|(number, &word)| {
            let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            rest.take_while(|&word| word != 0)
                .map(move |word| number * 64 + word.trailing_zeros() as usize)
        })
    }
}

/// Places have 30 bits, and a reclaimed one is not used again.
pub(crate) const MAX_PLACES: usize = (1 << 30) - 1;

/// The length at which to reclaim next, so that the `work` of it is spread over as many entries.
pub(crate) fn next_reclaim(len: usize, work: usize) -> usize {
    const LEAST: usize = if cfg!(test) { 4 * CHUNK } else { 16 * CHUNK };
    (len + LEAST.max(2 * work + len / CHUNK * 8)).min(MAX_PLACES)
}
