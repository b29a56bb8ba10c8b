//! Signs that a text means something other than what was read, whichever language it came from.
//!
//! Each gives a note, and none changes the term.

use super::binding;
use super::document::{Definition, Document, Meaning};
use super::equations::names;
use super::forms::Head;
use super::free::Unbound;
use super::letters::is_long;
use super::phrase::{Phrase, Phrases};
use super::prelude::is_prelude_word;
use super::refusal::is_label;
use crate::syntax::draft::Draft;
use crate::syntax::{Edition, Note, Span};
use crate::text::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// How many free words a note names.
const MOST_NAMED: usize = 4;

#[derive(Default)]
pub(super) struct Doubts<'a> {
    /// Whether the text has definitions or another notation, so that a free word is a surprise.
    pub expects_closed: bool,
    /// Whether a word may be a run of letters.
    pub may_be_letters: bool,
    pub has_prelude: bool,
    text: &'a str,
    /// The place of the file's first item among the definitions.
    start: usize,
    with_parameters: FxHashSet<usize>,
    /// Parameters that may be the name that their author meant to define, by the definition's
    /// place, and whether each is free somewhere.
    misplaced: Vec<(usize, &'a str)>,
    is_free: FxHashMap<&'a str, bool>,
    /// What the definitions have shown so far.
    free_words: Vec<Arc<str>>,
    first_notes: [Option<Note>; 3],
}

impl<'a> Doubts<'a> {
    pub fn new(items: &[&Phrases], heads: &[Head], start: usize, text: &'a str) -> Doubts<'a> {
        let mut doubts = Doubts { text, start, ..Doubts::default() };
        let heads: FxHashMap<u32, &Head> =
            heads.iter().map(|head| (head.name.start, head)).collect();
        for (place, item) in (start..).zip(items) {
            let Some(head) = item[0].0.defined().and_then(|name| heads.get(&name.start)) else {
                continue;
            };
            doubts.with_parameters.insert(place);
            // Keywords are words that the body does not use, and the name comes after them.
            let used: FxHashSet<&str> = names(item, text).collect();
            let mut before = head.name.of(text);
            for (i, parameter) in head.parameters.iter().map(|x| x.of(text)).enumerate() {
                if !is_long(before, Edition::LATEST) || i > 0 && used.contains(before) {
                    break;
                }
                if i > 0 || !used.contains(parameter) {
                    doubts.misplaced.push((place, parameter));
                    doubts.is_free.insert(parameter, false);
                }
                before = parameter;
            }
        }
        doubts
    }

    /// Looks at an item that was just read, and returns what to say if it is a term.
    pub fn item(&mut self, draft: &Draft, item: &Definition, unbound: &Unbound) -> Vec<Note> {
        for (name, _) in &unbound.free {
            self.is_free.get_mut(&**name).into_iter().for_each(|is_free| *is_free = true);
        }
        let notes = [
            self.may_be_letters.then(|| binding::run_together(draft, item)).flatten(),
            binding::replaced_let(draft, item).map(replaced),
            unbound.numeral_note(),
        ];
        let mut own_words = Vec::new();
        let words = if item.name.is_some() { &mut self.free_words } else { &mut own_words };
        for word in unbound.words(self.has_prelude, self.text).filter(|_| self.expects_closed) {
            if words.len() <= MOST_NAMED && !words.contains(word) {
                words.push(word.clone());
            }
        }
        if item.name.is_none() {
            return notes.into_iter().flatten().chain(free_words(&own_words)).collect();
        }
        for (first, note) in self.first_notes.iter_mut().zip(notes) {
            *first = first.take().or(note);
        }
        Vec::new()
    }

    /// What to say of the file's definitions, once all are read.
    pub fn finish(self, document: &Document) -> Vec<Note> {
        let own = || document.definitions.iter().enumerate().skip(self.start);
        let name = |place: usize| {
            document.definitions[place].name.map(|x| &**document.draft.names[x.index()].text())
        };
        // The first and the last item that uses each definition.
        let mut users: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
        for (place, item) in own() {
            for &node in &item.uses {
                if let Some(Meaning::Definition(used)) = document.meaning(node) {
                    users.entry(used).or_insert((place, place)).1 = place;
                }
            }
        }
        let mut latest: FxHashMap<&str, usize> = FxHashMap::default();
        let twice = own().find_map(|(place, _)| {
            let name = name(place)?;
            let earlier = latest.insert(name, place)?;
            match users.get(&earlier) {
                None => Some(replaced(name)),
                Some(&only) if only == (place, place) && self.with_parameters.contains(&earlier) => {
                    let name = excerpt(name);
                    Some(Note::new(format!(
                        "`{name}` is defined twice, and in the second it means the first; {NO_CLAUSES}"
                    )))
                }
                Some(_) => None,
            }
        });
        let misplaced = self.misplaced.iter().find_map(|&(place, meant)| {
            let defined = name(place).filter(|_| self.is_free[meant] && !users.contains_key(&place));
            let (defined, meant) = (excerpt(defined?), excerpt(meant));
            Some(Note::new(format!(
                "`{meant}` is free: the text defines `{defined}`, with `{meant}` as a parameter; a definition starts with its name"
            )))
        });
        let notes = [twice, misplaced, free_words(&self.free_words)];
        notes.into_iter().chain(self.first_notes).flatten().collect()
    }
}

const NO_CLAUSES: &str = "lamstep reads no clauses";

fn replaced(name: &str) -> Note {
    let name = excerpt(name);
    Note::new(format!("`{name}` is replaced before any use by its next definition; {NO_CLAUSES}"))
}

fn free_words(words: &[Arc<str>]) -> Option<Note> {
    let named = words.iter().take(MOST_NAMED).map(|word| format!("`{}`", excerpt(word)));
    let named = named.collect::<Vec<String>>().join(", ");
    let more = if words.len() > MOST_NAMED { " and others" } else { "" };
    Some(Note::new(match words {
        [] => return None,
        [_] => format!("{named} is a free variable: nothing binds or defines it"),
        _ => format!("{named}{more} are free variables: nothing binds or defines them"),
    }))
}

/// `not true = false` has a parameter called true.
pub(super) fn hidden_constant(heads: &[Head], text: &str) -> Option<Note> {
    heads.iter().find_map(|head| {
        let word = head.parameters.iter().map(|x| x.of(text)).find(|x| is_prelude_word(x))?;
        let name = excerpt(head.name.of(text));
        Some(Note::new(format!(
            "`{word}` is a parameter of `{name}`, and hides the prelude's; lamstep matches no patterns"
        )))
    })
}

/// A term that starts as `(b) …` does, and has no other name alone in brackets.
pub(super) fn label(item: &Phrases, text: &str) -> Option<Note> {
    let alone = |three: &Phrases| match three {
        [(Phrase::Open, open), (Phrase::Name, name), (Phrase::Close, close)] => {
            Some((name.of(text), open.to(*close)))
        }
        _ => None,
    };
    let (name, whole): (&str, Span) = alone(item.get(..3)?)?;
    let is_apart = item.get(3)?.1.start > whole.end;
    (is_label(name) && is_apart && item[3..].windows(3).all(|three| alone(three).is_none())).then(
        || {
            Note::new(format!(
                "`({name})` was read as part of the term; if it is a label, leave it out"
            ))
        },
    )
}
