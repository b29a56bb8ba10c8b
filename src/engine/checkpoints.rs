//! States kept along a run, so that any earlier step is a short replay away.

use super::state::State;

pub(super) struct Checkpoints {
    /// By step. The first is the initial state.
    kept: Vec<State>,
    /// The effort between neighbours. It doubles whenever some are dropped.
    spacing: u64,
    peak_bytes: usize,
    pub allowance: Allowance,
}

/// What the checkpoints may hold: so many bytes, and so many halves of the largest state.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub bytes: usize,
    pub halves: usize,
}

const FIRST_SPACING: u64 = 1 << 15;
const MAX_KEPT: usize = 512;
/// Checkpoints keep what the run has since reclaimed, so they can need more than it ever held.
const ALLOWANCE: Allowance = Allowance { bytes: 48 << 20, halves: 4 };

impl Checkpoints {
    pub fn new(initial: State) -> Checkpoints {
        Checkpoints {
            kept: vec![initial],
            spacing: FIRST_SPACING,
            peak_bytes: 0,
            allowance: ALLOWANCE,
        }
    }

    pub fn at_or_before(&self, step: u64) -> &State {
        &self.kept[self.kept.partition_point(|kept| kept.step() <= step) - 1]
    }

    pub fn after(&self, step: u64) -> Option<&State> {
        self.kept.get(self.kept.partition_point(|kept| kept.step() <= step))
    }

    /// Keeps `state` if it lies far enough beyond the last checkpoint.
    pub fn offer(&mut self, state: &State) {
        if state.effort() < self.at_or_before(u64::MAX).effort().saturating_add(self.spacing) {
            return;
        }
        self.kept.push(state.clone());
        self.peak_bytes = self.peak_bytes.max(state.machine.footprint().held);
        let most = self.allowance.bytes + self.peak_bytes / 2 * self.allowance.halves;
        while self.kept.len() > 2 && (self.kept.len() > MAX_KEPT || self.bytes() > most) {
            self.thin();
        }
    }

    /// Doubles the spacing. Both ends of a costly stretch stay, so that no replay has to cross it.
    fn thin(&mut self) {
        self.spacing = self.spacing.saturating_mul(2);
        let efforts: Vec<u64> = self.kept.iter().map(State::effort).collect();
        let (mut later, mut last_kept) = (efforts.iter().skip(1), None);
        let widest = self.spacing.saturating_add(self.spacing / 2);
        self.kept.retain(|kept| {
            let gap = later.next().zip(last_kept).map(|(next, last)| next.saturating_sub(last));
            let stays = gap.is_none_or(|gap| gap > widest);
            last_kept = if stays { Some(kept.effort()) } else { last_kept };
            stays
        });
    }

    pub fn last_mut(&mut self) -> Option<&mut State> {
        self.kept.last_mut()
    }

    pub fn forget_after(&mut self, step: u64) {
        self.kept.retain(|kept| kept.step() <= step);
    }

    /// At most this much is held: each checkpoint's own part, and what is new since the one before.
    fn bytes(&self) -> usize {
        let mut written = 0;
        let footprints = self.kept.iter().map(|kept| kept.machine.footprint());
        footprints
            .map(|own| {
                let new = own.written.saturating_sub(std::mem::replace(&mut written, own.written));
                own.held.min(own.copied + new)
            })
            .sum()
    }
}
