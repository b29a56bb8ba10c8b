//! Paper style, where `λxy.xy` has two variables: splitting words into letters.

use super::phrase::{Phrase, Phrases};
use crate::syntax::name::is_suffix;
use crate::syntax::{Edition, Span};

/// The same phrases, with each word that `splits` picks as its letters.
pub(super) fn in_letters(
    item: &Phrases,
    text: &str,
    edition: Edition,
    splits: impl Fn(&str) -> bool,
) -> Vec<(Phrase, Span)> {
    let split = |word: Span| -> Vec<Span> {
        if !splits(word.of(text)) {
            return vec![word];
        }
        let ends = ends(word.of(text), edition).map(|end| word.start + end as u32);
        ends.scan(word.start, |start, end| Some(Span { start: std::mem::replace(start, end), end }))
            .collect()
    };
    let mut out = Vec::new();
    for (phrase, span) in item {
        match *phrase {
            Phrase::Name => out.extend(split(*span).into_iter().map(|x| (Phrase::Name, x))),
            Phrase::Lambda(ref words) => {
                let names: Vec<Span> = words.iter().copied().flat_map(split).collect();
                out.push((Phrase::Lambda(names[..].into()), *span));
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

/// Each letter of a word, with the digits, primes and subscript after it.
pub(super) fn letters(word: &str, edition: Edition) -> impl Iterator<Item = &str> {
    ends(word, edition).scan(0, |start, end| Some(&word[std::mem::replace(start, end)..end]))
}

/// Whether a word has more than one letter.
pub(super) fn is_long(word: &str, edition: Edition) -> bool {
    word.len() > 1 && letters(word, edition).filter(|x| x.starts_with(is_letter)).nth(1).is_some()
}

pub(super) fn repeats(word: &str, edition: Edition) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    letters(word, edition).any(|x| !seen.insert(x))
}

fn ends(word: &str, edition: Edition) -> impl Iterator<Item = usize> {
    let is_subscript =
        move |i: usize| edition != Edition::First && i > 1 && word[..i].ends_with('_');
    let starts =
        word.char_indices().filter(move |&(i, c)| i > 0 && is_letter(c) && !is_subscript(i));
    starts.map(|(i, _)| i).chain([word.len()])
}

fn is_letter(c: char) -> bool {
    let subscript = matches!(c, 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ');
    c.is_alphabetic() && !is_suffix(c) && !subscript
}
