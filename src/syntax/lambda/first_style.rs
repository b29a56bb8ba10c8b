//! When the first release read a term in paper style. Its recordings replay by this rule.

use super::letters::{is_long, repeats};
use super::phrase::{Phrase, Phrases};
use crate::syntax::Edition::First;
use crate::syntax::Span;
use rustc_hash::FxHashSet;

/// Whether the two readings differ, and the one in letters is open to this term at all.
pub(super) fn may_be_letters(item: &Phrases, text: &str) -> bool {
    let binders = || item.iter().flat_map(|(phrase, _)| phrase.binders()).map(|word| word.of(text));
    let long =
        |(phrase, span): &(Phrase, Span)| *phrase == Phrase::Name && is_long(span.of(text), First);
    item.iter().any(long)
        && !item.iter().any(|(phrase, _)| *phrase == Phrase::Let)
        && !binders().any(|word| repeats(word, First))
}

/// Decides from the names that each reading leaves free, the prelude's aside.
pub(super) fn is_letters(as_words: &FxHashSet<&str>, as_letters: &FxHashSet<&str>) -> bool {
    as_words.iter().any(|word| is_long(word, First)) && as_letters.len() <= as_words.len()
}
