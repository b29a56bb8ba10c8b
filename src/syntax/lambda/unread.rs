//! The phrases of a file that are yet to be nested. They take more room than the nodes that they
//! become, so they are freed as they go.

use super::phrase::{Phrase, Phrases};
use crate::syntax::Span;
use std::ops::Range;

/// Fewer than so many are not worth a move of the rest.
const LEAST_FREED: usize = 1 << 16;

pub(super) struct Unread {
    phrases: Vec<(Phrase, Span)>,
    /// How many have been freed. Places count them too.
    freed: usize,
}

impl Unread {
    pub fn new(phrases: Vec<(Phrase, Span)>) -> Unread {
        Unread { phrases, freed: 0 }
    }

    pub fn get(&self, places: Range<usize>) -> &Phrases {
        &self.phrases[places.start - self.freed..places.end - self.freed]
    }

    /// Neither these nor earlier ones may be asked for again.
    pub fn take(&mut self, places: Range<usize>) -> impl ExactSizeIterator<Item = (Phrase, Span)> {
        places.map(|place: usize| {
            let passed = place - self.freed;
            if passed >= LEAST_FREED.max(self.phrases.len() / 4) {
                self.phrases.drain(..passed);
                self.phrases.shrink_to_fit();
                self.freed = place;
            }
            self.phrases[place - self.freed].clone()
        })
    }
}
