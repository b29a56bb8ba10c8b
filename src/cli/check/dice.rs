//! Seeded choices. It is SplitMix64, so that a seed gives the same term in every release.

pub(super) struct Dice(pub u64);

impl Dice {
    /// A number below `sides`.
    pub fn roll(&mut self, sides: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % sides as u64) as usize
    }

    pub fn pick<'a, T>(&mut self, among: &'a [T]) -> Option<&'a T> {
        among.get(self.roll(among.len().max(1)))
    }

    /// So many sizes, each at least 1, which add up to `total` if that is enough.
    pub fn share(&mut self, total: usize, parts: usize) -> Vec<usize> {
        let spare = total.saturating_sub(parts);
        let mut cuts: Vec<usize> = (1..parts).map(|_| self.roll(spare + 1)).collect();
        cuts.extend([0, spare]);
        cuts.sort_unstable();
        cuts.windows(2).map(|pair| 1 + pair[1] - pair[0]).take(parts).collect()
    }
}
