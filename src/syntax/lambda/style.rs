//! Which words are meant as letters, by the evidence of the whole input.
//!
//! A word has evidence of its own, such as a binder that is never used while its letters are free.
//! One with none follows its term or definition, and that follows the file.

use super::letters::{in_letters, is_long, letters, repeats};
use super::nest;
use super::phrase::{Phrase, Phrases};
use super::prelude::{is_prelude_word, lookalike};
use crate::syntax::draft::Draft;
use crate::syntax::error::Fault;
use crate::syntax::index::is_integer;
use crate::syntax::{Edition, NodeId, Note, Signature, Span};
use crate::text::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

const EDITION: Edition = Edition::LATEST;

/// The names that are defined, and others that stay whole.
pub(super) struct Known<'a> {
    pub defined: FxHashSet<&'a str>,
    pub whole: &'a FxHashSet<String>,
    pub signature: &'a Signature,
    pub has_prelude: bool,
    /// TeX's spaces say nothing about a run of letters that is no word.
    pub is_latex: bool,
}

/// What one term or definition shows about its words of several letters.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    words: FxHashMap<&'a str, Word>,
    /// Those words, in the order of the text.
    order: Vec<&'a str>,
}

#[derive(Default)]
struct Word {
    is_binder: bool,
    /// Whether a space stands between it and another name.
    is_spaced: bool,
    /// Whether it follows a `)` with no space.
    is_tight: bool,
    /// Its own evidence for letters: enough, or only enough for a doubt.
    is_letters: bool,
    is_doubtful: bool,
}

impl Known<'_> {
    pub fn may_split(&self, word: &str) -> bool {
        is_long(word, EDITION)
            && !word.contains(['?', '!', '-'])
            && !self.defined.contains(word)
            && !self.whole.contains(word)
            && !is_prelude_word(word)
            && self.signature.find(word).is_none()
    }

    fn means(&self, name: &str) -> bool {
        self.defined.contains(name)
            || self.has_prelude && is_prelude_word(name)
            || is_integer(name)
            || self.signature.find(name).is_some()
    }
}

impl<'a> Evidence<'a> {
    pub fn of(
        body: &Phrases,
        before: Span,
        text: &'a str,
        known: &Known<'_>,
    ) -> Result<Evidence<'a>, Fault> {
        let mut evidence = Evidence::default();
        let is_space = |left: Span, right: Span| {
            Span { start: left.end, end: right.start }.of(text).contains(' ')
        };
        for (i, (phrase, span)) in body.iter().enumerate() {
            for &binder in phrase.binders() {
                evidence.add(binder.of(text), known, |word| {
                    word.is_binder = true;
                    word.is_spaced |= phrase.binders().len() > 1;
                });
            }
            if *phrase == Phrase::Name {
                let (left, right) = (body.get(i.wrapping_sub(1)), body.get(i + 1));
                evidence.add(span.of(text), known, |word| {
                    // A defined word needs its space in paper style too.
                    let is_name = |other: &&(Phrase, Span)| {
                        let name = other.1.of(text);
                        other.0 == Phrase::Name
                            && !(word.is_binder && name.len() > 1 && known.means(name))
                    };
                    word.is_spaced |=
                        left.filter(is_name).is_some_and(|left| is_space(left.1, *span))
                            || right.filter(is_name).is_some_and(|right| is_space(*span, right.1));
                    word.is_tight |= left
                        .is_some_and(|left| left.0 == Phrase::Close && left.1.end == span.start);
                });
            }
        }
        if !evidence.words.is_empty() {
            let mut draft = Draft::default();
            let root = nest::term(body.iter().cloned(), before, text, &mut draft)?;
            Scopes { evidence: &mut evidence, known, open: Open::default() }.weigh(&draft, root);
        }
        Ok(evidence)
    }

    /// 1 if it speaks for letters, −1 if for words, and else 0.
    pub fn vote(&self) -> i64 {
        match self.words.values().any(|word| word.is_letters) {
            true => 1,
            false => -i64::from(
                self.words.iter().any(|(text, word)| word.is_spaced || word.stays_whole(text)),
            ),
        }
    }

    /// The phrases as they are meant, if they differ, and what to say of that. `votes` are the file's.
    pub fn settle(
        &self,
        body: &Phrases,
        text: &str,
        votes: i64,
    ) -> (Option<Vec<(Phrase, Span)>>, Option<Note>) {
        let is_paper_style = self.vote() > 0 || self.vote() == 0 && votes > 0;
        let splits = |text: &str| {
            is_paper_style && self.words.get(text).is_some_and(|word| !word.stays_whole(text))
        };
        if let Some(word) = self.order.iter().find(|word| splits(word)) {
            return (Some(in_letters(body, text, EDITION, splits)), Some(paper_style(word)));
        }
        let has_words = self.order.iter().any(|word| is_wordlike(word));
        let is_doubtful = |text: &&&str| {
            let word = &self.words[**text];
            word.is_doubtful
                || word.is_binder && !has_words && !repeats(text, EDITION) && votes >= -1
        };
        let note = self.order.iter().find(is_doubtful).map(|word| {
            Note::new(format!("`{}` was read as one name", excerpt(word)))
                .unless("names: letters", "reads one letter a name")
        });
        (None, note)
    }

    fn add(&mut self, text: &'a str, known: &Known<'_>, mark: impl FnOnce(&mut Word)) {
        if known.may_split(text) {
            self.order.extend((!self.words.contains_key(text)).then_some(text));
            let word = self.words.entry(text).or_default();
            mark(word);
            word.is_spaced &= !known.is_latex || is_wordlike(text);
        }
    }
}

pub(super) fn paper_style(word: &str) -> Note {
    let letters: Vec<&str> = letters(word, EDITION).take(40).collect();
    let (word, letters) = (excerpt(word), excerpt(&letters.join(" ")));
    Note::new(format!("read in paper style: `{word}` is {letters}"))
        .unless("names: words", "keeps words whole")
}

impl Word {
    /// Whether it is one name even among letters.
    fn stays_whole(&self, text: &str) -> bool {
        match self.is_binder {
            true if repeats(text, EDITION) => true,
            _ if self.is_letters => false,
            true => is_wordlike(text) && (self.is_spaced || text.chars().count() > 3),
            false => !self.is_tight && (self.is_spaced || is_wordlike(text)),
        }
    }
}

/// A walk over a term that was read in words, which knows both readings' binders.
struct Scopes<'e, 'a, 'd> {
    evidence: &'e mut Evidence<'a>,
    known: &'e Known<'e>,
    open: Open<'d>,
}

#[derive(Default)]
struct Open<'d> {
    binders: Vec<Binder<'d>>,
    /// For each word, and for each letter, the places in `binders` of those that bind it.
    words: FxHashMap<&'d str, Vec<usize>>,
    letters: FxHashMap<&'d str, Vec<usize>>,
    free_words: FxHashSet<&'d str>,
    free_letters: FxHashSet<&'d str>,
}

struct Binder<'d> {
    text: &'d str,
    splits: bool,
    is_used: bool,
    /// Its letters that would be free, were it a word.
    wanted: FxHashSet<&'d str>,
}

impl<'d> Scopes<'_, '_, 'd> {
    fn weigh(mut self, draft: &'d Draft, root: NodeId) {
        enum Task<'d> {
            Visit(NodeId),
            Open(&'d str),
            Close,
        }
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            let node = match task {
                Task::Visit(id) => draft.nodes[id.index()],
                Task::Open(text) => {
                    self.open(text);
                    continue;
                }
                Task::Close => {
                    self.close();
                    continue;
                }
            };
            node.occurrence().inspect(|x| self.occurrence(draft.names[x.index()].text()));
            for child in node.children() {
                match node.scope().filter(|scope| scope.1 == child) {
                    Some((x, _)) => tasks.extend([
                        Task::Close,
                        Task::Visit(child),
                        Task::Open(draft.names[x.index()].text()),
                    ]),
                    None => tasks.push(Task::Visit(child)),
                }
            }
        }
        // With no sign of words, letters win if they leave no more names free, as in `(xy)(yx)`.
        let Open { free_words, free_letters, .. } = self.open;
        if free_letters.len() <= free_words.len() && self.known.defined.is_empty() {
            let is_unopposed = self.evidence.vote() == 0;
            for (_, word) in
                self.evidence.words.iter_mut().filter(|(text, _)| free_words.contains(**text))
            {
                word.is_letters |= is_unopposed;
                word.is_doubtful = true;
            }
        }
    }

    fn open(&mut self, text: &'d str) {
        let (open, splits) =
            (&mut self.open, self.known.may_split(text) && !repeats(text, EDITION));
        open.words.entry(text).or_default().push(open.binders.len());
        for letter in parts(text, splits) {
            open.letters.entry(letter).or_default().push(open.binders.len());
        }
        open.binders.push(Binder { text, splits, is_used: false, wanted: FxHashSet::default() });
    }

    fn close(&mut self) {
        let Some(Binder { text, splits, is_used, wanted }) = self.open.binders.pop() else {
            return;
        };
        self.open.words.entry(text).or_default().pop();
        parts(text, splits)
            .for_each(|letter| _ = self.open.letters.entry(letter).or_default().pop());
        let Some(word) = self.evidence.words.get_mut(text).filter(|_| splits && !wanted.is_empty())
        else {
            return;
        };
        let count = letters(text, EDITION).count();
        // `λuv.u` and `λfx.f(fx)`, but not `λignored.e` or `λxs.x xs`.
        word.is_letters |= match is_used {
            false => count <= 3 || !is_wordlike(text) || wanted.len() * 2 > count,
            true => !word.is_spaced && (!is_wordlike(text) || wanted.len() * 2 > count),
        };
        word.is_doubtful |= !is_wordlike(text);
    }

    fn occurrence(&mut self, text: &'d str) {
        let open = &mut self.open;
        if let Some(&binder) = open.words.get(text).and_then(|binders| binders.last()) {
            open.binders[binder].is_used = true;
            return;
        }
        if self.known.means(text) {
            return;
        }
        let binder =
            |letter: &str| open.letters.get(letter).and_then(|binders| binders.last()).copied();
        let word = self.evidence.words.get_mut(text);
        let all: Vec<&str> = parts(text, word.is_some()).collect();
        let new: Vec<&str> =
            all.iter().copied().filter(|x| binder(x).is_none() && !self.known.means(x)).collect();
        let bound: Vec<(&str, usize)> = all.iter().filter_map(|&x| Some((x, binder(x)?))).collect();
        open.free_words.insert(text);
        open.free_letters.extend(&new);
        if let Some(word) = word {
            let is_applied = text.starts_with(char::is_uppercase) && self.known.means(all[0]);
            let is_plausible = new.len() <= 1 || are_variables(&new);
            let is_letters = match () {
                () if is_idiom(text) && bound.is_empty() => false,
                () if is_applied => is_plausible && !is_wordlike(text) || are_variables(&new),
                () if new.is_empty() => true,
                () if bound.is_empty() => word.is_tight && is_plausible,
                () => is_plausible && !word.is_spaced,
            };
            word.is_letters |= is_letters;
            word.is_doubtful |= (is_applied || !bound.is_empty()) && !is_wordlike(text)
                || bound.len() * 2 > all.len();
            if !is_letters {
                return;
            }
        }
        bound
            .into_iter()
            .for_each(|(letter, binder)| _ = open.binders[binder].wanted.insert(letter));
    }
}

fn parts(word: &str, splits: bool) -> impl Iterator<Item = &str> {
    let split = splits.then(|| letters(word, EDITION));
    split.into_iter().flatten().chain((!splits).then_some(word))
}

/// Whether these letters are ones that papers use side by side, as `fgx` is and `nil` is not.
fn are_variables(letters: &[&str]) -> bool {
    let within = |group: &str| {
        let is_in = |c: char| group.contains(c.to_ascii_lowercase()) || ('α'..='ω').contains(&c);
        letters.iter().all(|letter| letter.starts_with(is_in))
    };
    ["abcd", "fguvwxyz", "fghmnpqrvwxyz"].into_iter().any(within)
}

fn is_wordlike(word: &str) -> bool {
    let all: Vec<&str> = letters(word, EDITION).collect();
    let is_spoken = |c: char| {
        "aeiouAEIOU".contains(c)
            || c.is_alphabetic() && !c.is_ascii() && c < 'Ͱ'
            || ('Ѐ'..'ᴀ').contains(&c)
            || c > '⺀'
    };
    is_idiom(word) || all.len() > 2 && word.contains(is_spoken) && !are_variables(&all)
}

fn is_idiom(word: &str) -> bool {
    matches!(word, "tt" | "ff") || lookalike(word).is_some()
}
