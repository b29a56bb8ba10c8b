//! Kinds of transition by their numbers: sets of them, and a count for each.

/// A kind of transition: its place in `Spec::kinds`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct KindId(pub u8);

pub(crate) const MAX_KINDS: usize = 256;

/// Every checkpoint has its counts, so they take room only for the kinds that most machines have.
const USUAL_KINDS: usize = 28;

/// A bit for each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KindSet([u64; MAX_KINDS / 64]);

/// How many transitions of each kind a run has taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    usual: [u64; USUAL_KINDS],
    /// Up to the last kind that has been counted.
    further: Vec<u64>,
}

impl KindSet {
    pub const fn of(kinds: &[KindId]) -> KindSet {
        match kinds {
            [] => KindSet([0; MAX_KINDS / 64]),
            [first, rest @ ..] => KindSet::of(rest).with(*first),
        }
    }

    const fn with(mut self, KindId(kind): KindId) -> KindSet {
        self.0[kind as usize / 64] |= 1 << (kind % 64);
        self
    }

    #[inline]
    pub fn has(&self, KindId(kind): KindId) -> bool {
        self.0[usize::from(kind) / 64] >> (kind % 64) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == KindSet::default()
    }

    pub fn or(self, other: KindSet) -> KindSet {
        KindSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn except(self, other: KindSet) -> KindSet {
        KindSet(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn meets(self, other: KindSet) -> bool {
        self.except(other) != self
    }

    pub fn complement(self) -> KindSet {
        KindSet(self.0.map(|word| !word))
    }
}

impl FromIterator<KindId> for KindSet {
    fn from_iter<I: IntoIterator<Item = KindId>>(kinds: I) -> KindSet {
        kinds.into_iter().fold(KindSet::default(), KindSet::with)
    }
}

impl Counts {
    #[inline]
    pub fn of(&self, KindId(kind): KindId) -> u64 {
        match usize::from(kind).checked_sub(USUAL_KINDS) {
            None => self.usual[usize::from(kind)],
            Some(index) => self.further.get(index).copied().unwrap_or(0),
        }
    }

    #[inline]
    pub fn of_mut(&mut self, KindId(kind): KindId) -> &mut u64 {
        match usize::from(kind).checked_sub(USUAL_KINDS) {
            None => &mut self.usual[usize::from(kind)],
            Some(index) => self.further_mut(index),
        }
    }

    #[cold]
    fn further_mut(&mut self, index: usize) -> &mut u64 {
        self.further.resize(self.further.len().max(index + 1), 0);
        &mut self.further[index]
    }

    #[inline]
    pub fn sum(&self, kinds: KindSet) -> u64 {
        let mut sum = 0;
        for (word, mut bits) in kinds.0.into_iter().enumerate() {
            while bits != 0 {
                sum += self.of(KindId((word * 64) as u8 + bits.trailing_zeros() as u8));
                bits &= bits - 1;
            }
        }
        sum
    }
}
