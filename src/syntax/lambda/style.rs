//! Paper style, where `λxy.xy` has two variables: splitting words, and when to.

use super::phrase::{Phrase, Phrases};
use crate::syntax::Span;
use crate::syntax::name::is_suffix;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Words,
    /// Words, though the author may have meant letters.
    Doubtful,
    Letters,
}

/// Whether the two readings differ, and the one in letters is open to this term at all.
pub(super) fn may_be_letters(item: &Phrases, text: &str) -> bool {
    let repeats = |(phrase, _): &(Phrase, Span)| {
        let mut seen = FxHashSet::default();
        let mut repeat = |&word: &Span| {
            seen.clear();
            letters(word, text).any(|x| !seen.insert(x.of(text)))
        };
        binders(phrase).iter().any(&mut repeat)
    };
    let long = |(phrase, span): &(Phrase, Span)| {
        *phrase == Phrase::Name && is_long(span.of(text)) || has_long_binder(phrase, text)
    };
    item.iter().any(long) && !item.iter().any(|p| p.0 == Phrase::Let || repeats(p))
}

/// Decides from the names that each reading leaves free, the prelude's aside.
pub(super) fn verdict(
    item: &Phrases,
    text: &str,
    as_words: &FxHashSet<&str>,
    as_letters: &FxHashSet<&str>,
) -> Verdict {
    let no_more_free = as_letters.len() <= as_words.len();
    let mut long = as_words.iter().filter(|word| is_long(word)).peekable();
    if long.peek().is_some() && no_more_free {
        return Verdict::Letters;
    }
    let partly_bound = |word: &&str| {
        let bound = |x: &str| x.starts_with(char::is_lowercase) && !as_letters.contains(x);
        letters(Span::new(0, word.len()), word).any(|x| bound(x.of(word)))
    };
    let long_binder = item.iter().any(|(phrase, _)| has_long_binder(phrase, text));
    if long.any(partly_bound) || long_binder && no_more_free {
        Verdict::Doubtful
    } else {
        Verdict::Words
    }
}

/// The same phrases with each word split into letters, but for the words in `keep`.
pub(super) fn in_letters(
    item: &Phrases,
    text: &str,
    keep: &FxHashSet<&str>,
) -> Vec<(Phrase, Span)> {
    let split = |word: Span| -> Vec<Span> {
        if keep.contains(word.of(text)) { vec![word] } else { letters(word, text).collect() }
    };
    let mut out = Vec::new();
    for (phrase, span) in item {
        match *phrase {
            Phrase::Name => out.extend(split(*span).into_iter().map(|x| (Phrase::Name, x))),
            Phrase::Lambda(ref words) => {
                out.push((Phrase::Lambda(words.iter().copied().flat_map(split).collect()), *span));
            }
            Phrase::BareLambda(word) => {
                let mut names = split(word).into_iter();
                out.extend(names.next().map(|x| (Phrase::BareLambda(x), span.to(x))));
                out.extend(names.map(|x| (Phrase::Name, x)));
            }
            _ => out.push((phrase.clone(), *span)),
        }
    }
    out
}

fn binders(phrase: &Phrase) -> &[Span] {
    match phrase {
        Phrase::Lambda(words) => words,
        Phrase::BareLambda(word) => std::slice::from_ref(word),
        _ => &[],
    }
}

fn has_long_binder(phrase: &Phrase, text: &str) -> bool {
    binders(phrase).iter().any(|word| is_long(word.of(text)))
}

fn is_long(word: &str) -> bool {
    word.chars().filter(|&c| is_letter(c)).nth(1).is_some()
}

fn is_letter(c: char) -> bool {
    let subscript = matches!(c, 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ');
    c.is_alphabetic() && !is_suffix(c) && !subscript
}

/// Each letter of a word, with the digits and primes after it.
fn letters(word: Span, text: &str) -> impl Iterator<Item = Span> {
    let starts = word.of(text).char_indices().filter(|&(i, c)| i > 0 && is_letter(c));
    let ends = starts.map(move |(i, _)| word.start + i as u32).chain([word.end]);
    ends.scan(word.start, |start, end| Some(Span { start: std::mem::replace(start, end), end }))
}
