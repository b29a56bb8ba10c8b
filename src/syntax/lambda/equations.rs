//! A combinator's equation in paper style: `Vxyz = zxy` defines V, with three parameters.

use super::letters::{is_long, letters, repeats};
use super::nest;
use super::phrase::{Phrase, Phrases};
use super::prelude::is_prelude_word;
use super::style::paper_style;
use crate::syntax::{Edition, Note, Span};
use rustc_hash::{FxHashMap, FxHashSet};

const EDITION: Edition = Edition::LATEST;

/// Splits the left side of each such equation. The names in `whole` stay as they are.
pub(super) fn split(
    phrases: &mut Vec<(Phrase, Span)>,
    text: &str,
    whole: &FxHashSet<String>,
) -> Option<Note> {
    let head = |phrase: &Phrase| {
        phrase.defined().filter(|name| is_applied(name.of(text)) && !whole.contains(name.of(text)))
    };
    phrases.iter().find_map(|(phrase, _)| head(phrase))?;
    let defined = phrases.iter().filter_map(|(phrase, _)| phrase.defined());
    let defined: FxHashSet<&str> = defined.map(|name| name.of(text)).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    names(phrases, text).for_each(|name| *uses.entry(name).or_default() += 1);
    let mut heads: FxHashMap<usize, Span> = FxHashMap::default();
    for item in nest::items(phrases, text) {
        let Some(name) = head(&phrases[item.start].0) else { continue };
        let (word, body) = (name.of(text), &phrases[item.start + 1..item.end]);
        // A word that the rest of the file uses whole is a name.
        let own_uses = names(body, text).filter(|&other| other == word).count();
        if uses.get(word).is_none_or(|&all| all == own_uses)
            && uses_letters(word, body, text, &defined)
        {
            heads.insert(item.start, name);
        }
    }
    let first = *heads.values().min_by_key(|name| name.start)?;
    for (i, (phrase, span)) in std::mem::take(phrases).into_iter().enumerate() {
        let Some(name) = heads.get(&i) else {
            phrases.push((phrase, span));
            continue;
        };
        let mut end = name.start;
        let place = |letter: &str| {
            end += letter.len() as u32;
            Span { start: end - letter.len() as u32, end }
        };
        let places: Vec<Span> = letters(name.of(text), EDITION).map(place).collect();
        phrases.push((Phrase::Define(places[0]), span));
        phrases.push((Phrase::Lambda(places[1..].into()), places[1].to(span)));
    }
    Some(paper_style(first.of(text)))
}

/// A capital, and then small letters that all differ.
fn is_applied(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
        && is_long(word, EDITION)
        && !word.contains(['?', '!', '-'])
        && !repeats(word, EDITION)
        && letters(word, EDITION).skip(1).all(|letter| letter.starts_with(char::is_lowercase))
}

/// Whether `body` binds none of the small letters of `head`, and has a word that is made of them,
/// of its own variables and of capitals.
fn uses_letters(head: &str, body: &Phrases, text: &str, defined: &FxHashSet<&str>) -> bool {
    let parameters: FxHashSet<&str> = letters(head, EDITION).skip(1).collect();
    let binders = body.iter().flat_map(|(phrase, _)| phrase.binders());
    let bound: FxHashSet<&str> = binders.flat_map(|x| letters(x.of(text), EDITION)).collect();
    let is_witness = |word: &str| {
        let fits = |x: &str| {
            parameters.contains(x) || bound.contains(x) || x.starts_with(char::is_uppercase)
        };
        !defined.contains(word)
            && !is_prelude_word(word)
            && letters(word, EDITION).all(fits)
            && letters(word, EDITION).any(|x| parameters.contains(x))
    };
    bound.is_disjoint(&parameters) && names(body, text).any(is_witness)
}

/// The occurrences of names.
pub(super) fn names<'a>(phrases: &Phrases, text: &'a str) -> impl Iterator<Item = &'a str> {
    let names = phrases.iter().filter(|(phrase, _)| *phrase == Phrase::Name);
    names.map(move |(_, span)| span.of(text))
}
