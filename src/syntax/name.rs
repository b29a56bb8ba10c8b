//! Names of variables, and renaming so that a printed term means what it is.

use super::{Native, NodeId, Shape, Symbol, Term, VarId};
use crate::text::to_ascii;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A name as written, or its stem with a fresh subscript. Names are equal if they are spelled alike.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// Behind a thin pointer, since a term may have millions of names and few texts.
    text: Arc<Arc<str>>,
    fresh: u64,
    binder: Option<NodeId>,
}

type Words = FxHashSet<String>;

impl Name {
    const MAX_SHOWN: usize = 100;

    pub fn new(text: impl Into<Arc<str>>) -> Name {
        Name { text: Arc::new(text.into()), fresh: 0, binder: None }
    }

    /// ESC's `_`, which never occurs and so needs no subscript.
    pub fn unused() -> Name {
        Name::new("")
    }

    /// The name with the subscript `fresh`; 0 keeps it as it is.
    pub fn copy(&self, fresh: u64) -> Name {
        Name { fresh: if fresh == 0 { self.fresh } else { fresh }, ..self.clone() }
    }

    /// The node of the input that binds this variable, or the one that it is a copy or a translation
    /// of. A free variable has none, nor has one that a translation or a machine has made up.
    pub fn binder(&self) -> Option<NodeId> {
        self.binder
    }

    /// 0 unless it is a copy. Later copies have greater ones.
    pub fn subscript(&self) -> u64 {
        self.fresh
    }

    /// The same copy of the same variable, with the text of `other`.
    pub fn spelled_as(&self, other: &Name) -> Name {
        Name { text: other.text.clone(), ..*self }
    }

    /// The same copy of the name that follows `prefix`.
    pub fn without_prefix(&self, prefix: &str) -> Name {
        self.spelled_as(&Name::new(self.text.strip_prefix(prefix).unwrap_or(&self.text)))
    }

    /// The name as a view shows it: a very long one loses its middle.
    pub fn shortened(&self) -> Name {
        let starts = || self.text.char_indices().map(|(at, _)| at);
        let is_long = starts().nth(Name::MAX_SHOWN).is_some();
        match starts().nth(Name::MAX_SHOWN - 21).zip(starts().nth_back(19)).filter(|_| is_long) {
            Some((head, tail)) => {
                let text = format!("{}…{}", &self.text[..head], &self.text[tail..]);
                self.spelled_as(&Name::new(text))
            }
            None => self.clone(),
        }
    }

    /// The name as its author wrote it.
    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// Its text, if it is printed as that.
    #[inline]
    pub(super) fn as_written(&self) -> Option<&str> {
        (self.fresh == 0 && !self.text.is_empty()).then_some(&**self.text)
    }

    pub fn is_multiplicative(&self) -> bool {
        self.text.starts_with(['m', 'n', 'o'])
    }

    pub fn stem(&self) -> &str {
        match self.text.trim_end_matches(is_suffix) {
            "" => "x",
            stem => stem,
        }
    }

    fn is_among(&self, words: &Words) -> bool {
        !words.is_empty() && words.contains(&*to_ascii(&self.to_string()))
    }

    /// The number that the name ends in, which a fresh subscript must stay above.
    fn number(&self) -> u64 {
        if self.fresh > 0 {
            return self.fresh;
        }
        let digits = self.text.trim_end_matches(|c| is_suffix(c) && c != '\'').len();
        let number = to_ascii(&self.text[digits..]).parse().ok();
        number.filter(|&n| n < 1 << 60).unwrap_or(0)
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        (&self.text, self.fresh) == (&other.text, other.fresh)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.text, self.fresh).hash(state);
    }
}

pub(super) fn is_suffix(c: char) -> bool {
    matches!(c, '0'..='9' | '₀'..='₉' | '\'')
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.text.is_empty() {
            return f.write_str("_");
        }
        if self.fresh == 0 {
            return f.write_str(&self.text);
        }
        f.write_str(self.stem())?;
        let subscript = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
        f.write_str(&self.fresh.to_string().bytes().filter_map(subscript).collect::<String>())
    }
}

impl Term {
    /// A subscript that no name here has, nor any above it.
    pub(crate) fn first_fresh(&self) -> u64 {
        self.names.iter().map(Name::number).max().unwrap_or(0) + 1
    }

    /// Makes this term the input that `Name::binder` points into.
    pub(super) fn with_binders_noted(mut self) -> Term {
        self.names.iter_mut().for_each(|name| name.binder = None);
        for id in self.ids() {
            if let Some(x) = self[id].binder() {
                self.names[x.index()].binder = Some(id);
            }
        }
        self
    }

    /// Makes the subscripts of the free variables part of their text, so that `tidied` and
    /// `named_apart` keep them. In a part of a state, they tell one x from another.
    pub(crate) fn with_free_subscripts_kept(mut self) -> Term {
        let is_bound = self.bound();
        for (name, _) in self.names.iter_mut().zip(is_bound).filter(|(_, is_bound)| !is_bound) {
            if name.fresh > 0 {
                *name = Name { binder: name.binder, ..Name::new(name.to_string()) };
            }
        }
        self
    }

    /// Gives every binder a name of its own, as the machines' initial states have.
    pub(crate) fn named_apart(mut self) -> Term {
        let (is_bound, words) = (self.bound(), self.words());
        name_apart(&mut self.names, is_bound, &words);
        self
    }

    /// Goes back to the names as written, but for binders that would capture a variable or hide a
    /// constructor.
    pub(crate) fn tidied(mut self) -> Term {
        enum Task {
            Visit(NodeId),
            Open(VarId),
            Close(VarId),
        }
        self.names.iter_mut().for_each(|name| name.fresh = 0);
        let (spellings, count) = spellings(&self.names);
        let spelling = |x: VarId| spellings[x.index()] as usize;
        let mut in_scope: Vec<Vec<VarId>> = vec![Vec::new(); count];
        let (words, is_bound) = (self.words(), self.bound());
        let hides = |(name, is_bound): (&Name, bool)| is_bound && name.is_among(&words);
        let mut captures: Vec<bool> = self.names.iter().zip(is_bound).map(hides).collect();
        let mut tasks = vec![Task::Visit(Term::ROOT)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Open(x) => in_scope[spelling(x)].push(x),
                Task::Close(x) => drop(in_scope[spelling(x)].pop_if(|top| *top == x)),
                Task::Visit(id) => {
                    if let Some(x) = self[id].occurrence().filter(|x| !captures[x.index()]) {
                        while let Some(y) = in_scope[spelling(x)].pop_if(|y| *y != x) {
                            captures[y.index()] = true;
                        }
                    }
                    // One argument may not bind a name twice, as `x :: x` would.
                    if let Shape::Binder(x, body) = self[id] {
                        let inner = |t: NodeId| self[t].scope().filter(|_| !self[t].is_term());
                        let mut later = std::iter::successors(inner(body), |&(_, t)| inner(t));
                        captures[x.index()] |= &**self.name(x).text() != "_"
                            && later.any(|(y, _)| spelling(y) == spelling(x));
                    }
                    for child in self[id].children().rev() {
                        match self[id].scope() {
                            Some((x, body)) if body == child => {
                                tasks.extend([Task::Close(x), Task::Visit(child), Task::Open(x)]);
                            }
                            _ => tasks.push(Task::Visit(child)),
                        }
                    }
                }
            }
        }
        rename(&mut self.names, &captures, &words);
        self
    }

    /// The words that its constructors are printed with, in ASCII.
    fn words(&self) -> Words {
        let nodes = if self.has_declared() { &self.nodes[..] } else { &[] };
        let mut symbols: FxHashSet<Symbol> = nodes.iter().filter_map(Shape::symbol).collect();
        // In the pattern of a `match`, these two are never names.
        if symbols.contains(&Native::Case.symbol()) {
            symbols.extend([Native::True.symbol(), Native::False.symbol()]);
        }
        let is_word = |symbol: &Symbol| symbol.operator().is_none();
        symbols.into_iter().filter(is_word).map(|own| to_ascii(own.word())).collect()
    }
}

/// Goes back to the names as written, and gives a subscript to each bound one that is taken.
fn name_apart(names: &mut [Name], is_bound: Vec<bool>, words: &Words) {
    names.iter_mut().for_each(|name| name.fresh = 0);
    let (spellings, count) = spellings(names);
    let (mut taken, mut repeats) = (vec![false; count], is_bound);
    for (&spelling, &is_bound) in spellings.iter().zip(&repeats) {
        taken[spelling as usize] |= !is_bound;
    }
    for ((spelling, repeats), name) in spellings.into_iter().zip(&mut repeats).zip(&*names) {
        *repeats = *repeats
            && (std::mem::replace(&mut taken[spelling as usize], true) || name.is_among(words));
    }
    rename(names, &repeats, words);
}

/// `x₁` and `x1` count as one spelling, since ASCII output cannot tell them apart.
fn spellings(names: &[Name]) -> (Vec<u32>, usize) {
    classes(names, |name| to_ascii(&name.text))
}

/// Numbers the names by `key`, which depends on their text alone, and counts the keys.
fn classes<'a, K: Eq + Hash>(names: &'a [Name], key: impl Fn(&'a Name) -> K) -> (Vec<u32>, usize) {
    // The copies of a name share its text, which may be too long to hash for each.
    let mut by_address: FxHashMap<*const u8, u32> = FxHashMap::default();
    let mut by_key: FxHashMap<K, u32> = FxHashMap::default();
    let class = |name: &'a Name| {
        let next = by_key.len() as u32;
        let first = || *by_key.entry(key(name)).or_insert(next);
        *by_address.entry(name.text.as_ptr()).or_insert_with(first)
    };
    (names.iter().map(class).collect(), by_key.len())
}

fn rename(names: &mut [Name], wanted: &[bool], words: &Words) {
    if !wanted.contains(&true) {
        return;
    }
    let (stems, count) = classes(names, Name::stem);
    let mut highest = vec![0; count];
    for (name, &stem) in names.iter().zip(&stems) {
        highest[stem as usize] = name.number().max(highest[stem as usize]);
    }
    for ((name, stem), _) in names.iter_mut().zip(stems).zip(wanted).filter(|(_, wanted)| **wanted)
    {
        name.fresh = highest[stem as usize] + 1;
        while name.is_among(words) {
            name.fresh += 1;
        }
        highest[stem as usize] = name.fresh;
    }
}
