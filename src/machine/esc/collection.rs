//! SESAME's final garbage collection, as w steps of the calculus.
//!
//! What is settled uses no variable that has a cut, so such a variable can occur only in the values
//! of later cuts. The last cut is therefore unused, and the cuts go from the last to the first.

use super::Rule;
use super::approximant::Approximant;
use super::rules::EscMachine;
use crate::machine::{Auxiliary, KindId};

#[derive(Clone)]
pub(super) struct Collection {
    /// The approximant as the run left it.
    before: Approximant,
    /// The cut that goes next.
    next: Option<u32>,
}

impl Auxiliary for EscMachine {
    fn enter(&mut self) -> bool {
        let can_start = self.done && self.approximant.cuts > 0;
        if can_start {
            let next = self.cut_before(self.approximant.len());
            self.collection = Some(Box::new(Collection { before: self.approximant.clone(), next }));
        }
        can_start
    }

    fn step_inside(&mut self) -> Option<KindId> {
        let cut = self.next_collected()?;
        self.approximant.remove(cut);
        let next = self.cut_before(cut);
        self.collection.as_mut()?.next = next;
        Some(Rule::W.id())
    }

    fn leave(&mut self) {
        if let Some(collection) = self.collection.take() {
            self.approximant = collection.before;
        }
    }
}

impl EscMachine {
    pub(super) fn next_collected(&self) -> Option<u32> {
        self.collection.as_ref()?.next
    }

    fn cut_before(&self, end: u32) -> Option<u32> {
        let before = |&index: &u32| self.approximant.kept_before(index, 0);
        std::iter::successors(before(&end), before).find(|&index| self.cut_value(index).is_some())
    }
}
