//! Giving back the bindings that no environment holds any more. The others keep their numbers.

use super::rules::Kam;
use crate::machine::store::{Link, MAX_PLACES, Marks, next_reclaim};

impl Kam {
    /// Marks the bindings in the state, and tells `goes_on` of each. Binding n is in link n + 1.
    pub(super) fn reach(&self, mut goes_on: impl FnMut(usize) -> bool) -> Marks {
        let (mut marks, mut pending) = (Marks::default(), Vec::new());
        for root in [self.code].into_iter().chain(self.stack.iter().rev()) {
            pending.push(root.env);
            while let Some(link) = pending.pop() {
                let index = (link.0 as usize).wrapping_sub(1);
                if link != Link::EMPTY && marks.insert(index) {
                    if !goes_on(index) {
                        return marks;
                    }
                    pending
                        .extend([self.bindings.get(index).1.env, self.scopes.links.split(link).1]);
                }
            }
        }
        marks
    }

    /// Returns whether there is a number left for another binding.
    #[cold]
    pub(super) fn reclaim(&mut self) -> bool {
        if self.bindings.len() >= MAX_PLACES {
            return false;
        }
        let marks = self.reach(|_| true);
        self.bindings.retain(&marks);
        self.scopes.links.retain(&marks);
        let work = marks.len() + self.stack.len();
        self.reclaim_at = next_reclaim(self.bindings.len(), work);
        self.reclaiming += work as u64;
        true
    }
}
