//! The cuts that nothing uses any more, and the approximant without them.

use super::approximant::Approximant;
use super::rules::{Change, EscMachine};
use crate::machine::store::Live;

/// What a drawing does with the unused cuts.
#[derive(Clone, Copy)]
pub(super) enum Garbage<'a> {
    Shown,
    Dimmed(&'a Live),
    Hidden(&'a Live),
}

impl EscMachine {
    /// The cuts from `floor` on that the jobs reach, by a search of at most `work` nodes. What is
    /// settled uses only variables that have no cut.
    pub(super) fn live(&self, floor: u32, work: u64) -> Live {
        let (scopes, mut live) = (&self.scopes, Live::new(floor, work));
        let mut top = self.continuations.len();
        for height in (0..self.jobs()).rev() {
            let job = self.job_at(height);
            // A job that waits is older than the pieces after its subtraction.
            let end =
                if height + 1 == self.jobs() { self.approximant.len() } else { job.follows + 1 };
            let argument = match job.change {
                Change::Applied(v) => Some(v),
                Change::Renamed(y) => {
                    live.uses(y);
                    None
                }
                Change::None => None,
            };
            let rests = (job.base as usize..top).filter_map(|index| {
                let next = self.continuations.get(index);
                Some(scopes.lens(next).at(scopes.code[next.node].scope()?.1))
            });
            let own = argument.into_iter().chain([job.code]).map(|t| scopes.lens(t));
            if !own.chain(rests).all(|lens| live.read(scopes, lens, end)) {
                break;
            }
            top = job.base as usize;
        }
        live.follow(scopes, |cut| Some(scopes.lens(self.cut_value(cut)?)))
    }
}

impl Garbage<'_> {
    /// The first piece to draw from `index` on; `len` if there is none.
    pub fn shown_from(self, pieces: &Approximant, mut index: u32) -> u32 {
        let Garbage::Hidden(live) = self else { return pieces.kept_from(index) };
        loop {
            if index >= live.floor() {
                let next = pieces.settled_around(index).1.into_iter().chain(live.from(index));
                index = next.min().unwrap_or(pieces.len());
            }
            match pieces.kept_from(index) {
                kept if kept == index => return index,
                kept => index = kept,
            }
        }
    }

    /// The drawn constructor that the piece or hole at `index` stands directly under.
    pub fn parent(self, pieces: &Approximant, mut index: u32) -> Option<u32> {
        if let Garbage::Hidden(live) = self
            && index > live.floor()
        {
            let last = pieces.settled_around(index).0.max(live.before(index));
            index = last.map_or(0, |last| last + 1).max(live.floor());
        }
        pieces.parent(index)
    }
}

impl Approximant {
    /// The last piece before `index` that is no cut, and the first from `index` on.
    fn settled_around(&self, index: u32) -> (Option<u32>, Option<u32>) {
        let (settled, mut low, mut high) = (&self.settled, 0, self.settled.len());
        while low < high {
            let middle = low.midpoint(high);
            if settled.get(middle) < index { low = middle + 1 } else { high = middle }
        }
        (
            low.checked_sub(1).map(|i| settled.get(i)),
            (low < settled.len()).then(|| settled.get(low)),
        )
    }
}
