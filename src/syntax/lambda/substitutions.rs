//! Substitutions with a maps-to arrow: `t[x ↦ u]`, and `[x ↦ u]t` as in Pierce's Types and
//! Programming Languages.

use super::phrase::{Phrase, Phrases};
use crate::syntax::{Note, Span};
use crate::text::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

/// Makes a substitution of each `[x ↦ u]` that has a term beside it. One that is alone stays a λ.
pub(super) fn find(phrases: &mut Vec<(Phrase, Span)>, text: &str) -> Option<Note> {
    let (closers, mut note) = (closers(phrases), None);
    let (mut prefix_ends, mut arrows) = (FxHashSet::default(), FxHashSet::default());
    for i in 0..phrases.len() {
        let Some(&end) = closers.get(&i) else { continue };
        let Some(x) = mapped(&phrases[i + 1], text) else { continue };
        let (open, close) = (phrases[i].1, phrases[end].1);
        let left = phrases[..i].last().filter(|(phrase, _)| {
            phrase.is_last() && !prefix_ends.contains(&(i - 1)) && !open.starts_line(text)
        });
        let right = phrases.get(end + 1);
        let right = right.filter(|(phrase, span)| phrase.is_first() && !span.starts_line(text));
        let is_prefix = match (left, right) {
            (None, None) => continue,
            (Some((_, left)), Some((next, right))) => {
                left.end < open.start && close.end == right.start && *next != Phrase::OpenSquare
            }
            (left, _) => left.is_none(),
        };
        let phrase = if is_prefix { Phrase::OpenPrefix(x) } else { Phrase::OpenSub(x) };
        phrases[i] = (phrase, open.to(phrases[i + 1].1));
        prefix_ends.extend(is_prefix.then_some(end));
        arrows.insert(i + 1);
        note.get_or_insert_with(|| {
            let (x, side) = (excerpt(x.of(text)), if is_prefix { "after" } else { "before" });
            Note::new(format!("`[{x} ↦ …]` substitutes in the name or bracket {side} it"))
                .unless("reading: 2", "reads it as a λ")
        });
    }
    let mut places = 0usize..;
    phrases.retain(|_| places.next().is_some_and(|i| !arrows.contains(&i)));
    note
}

/// The x of `x ↦`.
fn mapped((phrase, span): &(Phrase, Span), text: &str) -> Option<Span> {
    let &[x] = phrase.binders() else { return None };
    (x.start == span.start && span.of(text).ends_with('↦')).then_some(x)
}

/// The place of the `]` for each plain `[`.
fn closers(phrases: &Phrases) -> FxHashMap<usize, usize> {
    let (mut open, mut closers) = (Vec::new(), FxHashMap::default());
    for (i, (phrase, _)) in phrases.iter().enumerate() {
        match phrase {
            Phrase::OpenSquare => open.push(Some(i)),
            Phrase::OpenSub(_) => open.push(None),
            Phrase::CloseSquare => closers.extend(open.pop().flatten().map(|start| (start, i))),
            _ => {}
        }
    }
    closers
}
