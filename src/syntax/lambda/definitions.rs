//! Reading a file's terms and definitions, and what each free name means.

mod built_in;

use super::document::{Definition, Document, Meaning};
use super::doubts::{self, Doubts};
use super::forms::{Forms, declared};
use super::free::{Unbound, is_capital};
use super::letters::{in_letters, is_long};
use super::native::{Inlined, Natives};
use super::phrase::{Phrase, Phrases};
use super::prelude::PRELUDE;
use super::style::{Evidence, Known, paper_style};
use super::unread::Unread;
use super::{by_value, equations, first_style, nest};
use crate::syntax::draft::Outside;
use crate::syntax::error::Fault;
use crate::syntax::family::Families;
use crate::syntax::index::{is_integer, number};
use crate::syntax::{
    Arguments, Edition, Names, Native, NodeId, Note, Reading, Shape, Signature, Span, Target, VarId,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// What the notation that a text came from says about its names, what its families need, and what
/// its machine takes.
#[derive(Clone, Default)]
pub(in crate::syntax) struct Hints {
    /// TeX sets each letter as a variable of its own.
    pub is_latex: bool,
    /// Whether its bound names are ours, in place of indices.
    pub is_nameless: bool,
    pub whole: FxHashSet<String>,
    /// The names whose subscript is one letter, and whether some subscript is a sum.
    pub lettered: FxHashSet<String>,
    pub has_sums: bool,
    /// A name that stands for a number, whatever the text defines.
    pub parameter: Option<(String, u64)>,
    pub max_nodes: u64,
    pub arguments: Arguments,
    pub signature: Signature,
    /// For a term that is typed in a command: the names that the program binds or defines.
    pub outer: FxHashSet<String>,
    /// Whether it is a breakpoint's condition, where `=` and `≤` compare.
    pub is_condition: bool,
}

impl Hints {
    pub fn target(&self) -> Target<'_> {
        Target { arguments: self.arguments, signature: &self.signature }
    }
}

pub(in crate::syntax) fn read(
    text: &str,
    reading: Reading,
    hints: &Hints,
) -> Result<Document, Fault> {
    let mut reader = FileReader::default();
    let is_by_value = hints.arguments == Arguments::ByValue;
    let combinator = if is_by_value { "Z" } else { "Y" };
    reader.fixpoint = reader.document.draft.variable(combinator);
    reader.document.fixpoint = reading.since(Edition::Third).then_some(reader.fixpoint);
    let in_words = Reading { names: Some(Names::Words), ..reading };
    let plain = Hints::default();
    reader.file(Forms::new(PRELUDE, in_words, &plain)?, PRELUDE, in_words, &plain)?;
    (reader.prelude, reader.first) = (std::mem::take(&mut reader.earlier), FxHashMap::default());
    let (signature, in_prelude) = (&hints.signature, reader.document.definitions.len());
    let has_fix = signature.has(Native::Fix);
    let y = reader.prelude.get(&reader.document.draft.symbol(combinator)).filter(|_| !has_fix);
    let y = y.and_then(|y| reader.document.meanings.get(y).copied());
    reader.document.meanings.extend(y.map(|y| (reader.fixpoint, y)));
    let forms = Forms::new(text, reading, hints)?;
    reader.document.has_operators = forms.has_operators;
    reader.define_constructors(signature);
    if forms.has_operators || is_by_value {
        reader.define_operators(hints.target())?;
    }
    if !signature.is_empty() {
        reader.define_native_words(in_prelude, hints)?;
    }
    reader.document.draft.spans.fill(Span::default());
    reader.document.definitions.iter_mut().for_each(|known| known.span = Span::default());
    if !reading.prelude {
        reader.prelude.clear();
    }
    for name in &hints.outer {
        reader.constructors.remove(&reader.document.draft.symbol(name));
    }
    reader.file(forms, text, reading, hints)?;
    if !signature.is_empty() {
        let fixpoint = has_fix.then_some(reader.fixpoint);
        let natives = Natives { inlined: &reader.inlined, fixpoint, hints };
        natives.put(&mut reader.document, in_prelude)?;
    }
    if is_by_value {
        by_value::delay(&mut reader.document);
    }
    reader.document.measure()?;
    Ok(reader.document)
}

/// The maps lead from a free variable to the variable that stands for its definition.
#[derive(Default)]
struct FileReader {
    document: Document,
    prelude: FxHashMap<VarId, VarId>,
    constructors: FxHashMap<VarId, VarId>,
    earlier: FxHashMap<VarId, VarId>,
    first: FxHashMap<VarId, VarId>,
    fixpoint: VarId,
    inlined: FxHashMap<usize, Inlined>,
    /// The kinds of note that a definition has had already.
    noted: [bool; 2],
}

struct Earlier<'a>(&'a FxHashMap<VarId, VarId>, VarId);

impl Outside for Earlier<'_> {
    fn binds(&self, symbol: VarId) -> bool {
        self.0.contains_key(&symbol)
    }

    fn fixpoint(&self) -> VarId {
        self.1
    }
}

impl FileReader {
    fn file(
        &mut self,
        forms: Forms<'_>,
        text: &str,
        reading: Reading,
        hints: &Hints,
    ) -> Result<(), Fault> {
        let Forms {
            mut phrases,
            notes,
            is_program,
            has_other_lambda,
            has_operators,
            heads: with_parameters,
            ..
        } = forms;
        self.document.notes.extend(notes);
        let is_doubting = reading.since(Edition::Third);
        let may_be_letters = reading.names != Some(Names::Words) && !is_program;
        if is_doubting
            && may_be_letters
            && let Some(note) = equations::split(&mut phrases, text, &hints.whole)
        {
            self.document.notes.push(note);
            self.noted[0] = true;
        }
        let ranges = nest::items(&phrases, text);
        let items: Vec<&Phrases> = ranges.iter().map(|range| &phrases[range.clone()]).collect();
        let defined = phrases.iter().filter_map(|(phrase, _)| phrase.defined());
        let mut defined: FxHashSet<&str> = defined.map(|name| name.of(text)).collect();
        // What a pattern binds is one name, in paper style too.
        let patterns = phrases.iter().filter(|(phrase, _)| matches!(phrase, Phrase::ConsArm(_)));
        let in_patterns = patterns.flat_map(|(phrase, _)| phrase.binders()).map(|x| x.of(text));
        defined.extend(in_patterns.filter(|name| is_long(name, reading.edition)));
        let places = (self.document.definitions.len()..).zip(&items);
        let heads = places.filter_map(|(place, item)| Some((place, item[0].0.defined()?)));
        let mut families = Families::new(&heads.collect::<Vec<_>>(), text, hints)?;
        if hints.has_sums {
            let words = phrases.iter().map(|(_, span)| span.of(text));
            defined.extend(words.filter(|word| families.is_member(word)));
            families.numbers.extend(items.iter().filter_map(|item| match item {
                [(head, _), (_, value)] => {
                    Some((head.defined()?.of(text), number(value.of(text))?))
                }
                _ => None,
            }));
        }
        let mut doubts =
            Doubts::new(&items, &with_parameters, self.document.definitions.len(), text);
        let is_foreign = is_program || has_other_lambda || hints.is_latex || hints.is_nameless;
        doubts.expects_closed = is_foreign || has_operators || !defined.is_empty();
        (doubts.may_be_letters, doubts.has_prelude) = (may_be_letters, reading.prelude);
        let parameter = hints.parameter.as_ref().map(|(name, _)| &**name);
        defined.extend(parameter.filter(|name| is_long(name, reading.edition)));
        let known = Known {
            defined,
            whole: &hints.whole,
            signature: &hints.signature,
            has_prelude: reading.prelude,
            is_latex: hints.is_latex,
        };
        let names = self.announce(&items, text);
        let is_weighed = reading.guesses() && reading.names.is_none() && !is_program;
        let weigh = |item: &&Phrases| Evidence::of(body(item), item[0].1, text, &known);
        let evidence: Vec<Evidence<'_>> =
            items.iter().filter(|_| is_weighed).map(weigh).collect::<Result<_, _>>()?;
        let votes = evidence.iter().map(Evidence::vote).sum::<i64>() + i64::from(hints.is_latex);
        let (mut unread, all_declared) = (Unread::new(phrases), OnceCell::new());
        // It is seldom asked for, and by then the phrases may be gone.
        let read_declared = || {
            let again = Forms::new(text, reading, hints);
            again.map(|forms: Forms<'_>| declared(&forms.phrases, text)).unwrap_or_default()
        };
        for (i, (range, name)) in ranges.into_iter().zip(names).enumerate() {
            let item = unread.get(range.clone());
            let (body, (head, before), last) =
                (body(item), item[0].clone(), item[item.len() - 1].1);
            let label = doubts::label(item, text);
            let split = |splits: &dyn Fn(&str) -> bool| {
                Some(in_letters(body, text, reading.edition, splits))
            };
            let (split, style_note) = match (evidence.get(i), reading.names, reading.edition) {
                (Some(evidence), ..) => evidence.settle(body, text, votes),
                (_, Some(Names::Letters), Edition::First) => {
                    (split(&|word| !known.defined.contains(word)), None)
                }
                (_, Some(Names::Letters), _) => (split(&|word| known.may_split(word)), None),
                (_, None, Edition::First) if self.was_letters(body, before, text)? => {
                    let words = body.iter().filter(|(phrase, _)| *phrase == Phrase::Name);
                    let long = words
                        .map(|word| word.1.of(text))
                        .find(|word| is_long(word, Edition::First));
                    (split(&|_| true), long.map(paper_style))
                }
                _ => (None, None),
            };
            let mut definition = match split {
                Some(split) => self.parse(split.into_iter(), before, text)?,
                None => self.parse(unread.take(range.end - body.len()..range.end), before, text)?,
            };
            (definition.name, definition.span) = (name.map(|name| name.1), before.to(last));
            if let (Phrase::Recursive(_), Some((symbol, _))) = (head, name) {
                self.earlier.remove(&symbol);
            }
            let unbound = self.resolve(&mut definition, name.map(|name| name.0), &families);
            if reading.names != Some(Names::Words) {
                unbound.refuse_operators(|| all_declared.get_or_init(read_declared))?;
            }
            self.note(
                name.is_some(),
                [style_note.into_iter().collect(), unbound.notes(reading.prelude, text)],
            );
            if is_doubting {
                let Document { draft, definitions, term_notes, .. } = &mut self.document;
                for note in label.into_iter().chain(doubts.item(draft, &definition, &unbound)) {
                    term_notes.entry(definitions.len()).or_default().push(note);
                }
            }
            self.document.definitions.push(definition);
            self.earlier.extend(name);
        }
        if is_doubting {
            let hidden =
                doubts::hidden_constant(&with_parameters, text).filter(|_| reading.prelude);
            let notes = doubts.finish(&self.document);
            self.document.notes.extend(notes.into_iter().chain(hidden));
        }
        families.find_indexed(&self.document, hints);
        families.expand(&mut self.document, text)
    }

    /// Declares the defined names, so that one may be used before its definition. Returns each
    /// item's name, as a free variable and as the variable for this definition.
    fn announce(&mut self, items: &[&Phrases], text: &str) -> Vec<Option<(VarId, VarId)>> {
        self.first.clear();
        let name = |(i, item): (usize, &&Phrases)| {
            let symbol = self.document.draft.symbol(item[0].0.defined()?.of(text));
            let var = self.document.draft.twin(symbol);
            let index = self.document.definitions.len() + i;
            self.document.meanings.insert(var, Meaning::Definition(index));
            self.first.entry(symbol).or_insert(var);
            Some((symbol, var))
        };
        items.iter().enumerate().map(name).collect()
    }

    /// The notes on the coming item's style and on its free names. Of the definitions', the first
    /// of each kind speaks for the whole file.
    fn note(&mut self, is_definition: bool, kinds: [Vec<Note>; 2]) {
        let Document { notes, term_notes, definitions, .. } = &mut self.document;
        for (noted, own) in self.noted.iter_mut().zip(kinds).filter(|(_, own)| !own.is_empty()) {
            match (is_definition, *noted) {
                (true, false) => notes.extend(own),
                (false, false) => term_notes.entry(definitions.len()).or_default().extend(own),
                (false, true) => {
                    let new =
                        own.into_iter().filter(|note| !notes.iter().any(|old| old.is_like(note)));
                    term_notes.entry(definitions.len()).or_default().extend(new);
                }
                (true, true) => {}
            }
            *noted |= is_definition;
        }
    }

    fn parse(
        &mut self,
        body: impl ExactSizeIterator<Item = (Phrase, Span)>,
        before: Span,
        text: &str,
    ) -> Result<Definition, Fault> {
        let draft = &mut self.document.draft;
        let first = draft.nodes.len();
        let root = nest::term(body, before, text, draft)?;
        let uses = draft.bind(root, Some(&Earlier(&self.earlier, self.fixpoint)));
        let size = (draft.nodes.len() - first) as u64;
        Ok(Definition { name: None, root, span: before, size, uses })
    }

    fn was_letters(&mut self, body: &Phrases, span: Span, text: &str) -> Result<bool, Fault> {
        if !self.first.is_empty() || !first_style::may_be_letters(body, text) {
            return Ok(false);
        }
        let mut free = |body: &Phrases| -> Result<FxHashSet<&str>, Fault> {
            let uses = self.parse(body.iter().cloned(), span, text)?.uses;
            let draft = &self.document.draft;
            let in_prelude = |id: &NodeId| {
                draft.nodes[id.index()].occurrence().is_some_and(|x| self.prelude.contains_key(&x))
            };
            let words = uses.iter().filter(|id| !in_prelude(id)).map(|&id| draft.span(id));
            let words =
                words.map(|span| span.of(text).trim_matches(|c: char| "() \n\t".contains(c)));
            Ok(words.filter(|word| number(word).is_none() && !word.is_empty()).collect())
        };
        Ok(first_style::is_letters(
            &free(body)?,
            &free(&in_letters(body, text, Edition::First, |_| true))?,
        ))
    }

    /// A name means its latest definition so far; else the definition that it stands in, through
    /// `fix`, Y or Z; else a later one; else a constructor; else the prelude's or a numeral.
    fn resolve(
        &mut self,
        definition: &mut Definition,
        own: Option<VarId>,
        families: &Families<'_>,
    ) -> Unbound {
        let Document { draft, meanings, definitions, .. } = &mut self.document;
        let (mut itself, mut unbound) = (None, Unbound::default());
        for &id in &definition.uses {
            let Shape::Var(symbol) = draft.nodes[id.index()] else { continue };
            if symbol != self.fixpoint
                && families.claims(draft.names[symbol.index()].text(), definitions.len())
            {
                continue;
            }
            let known = match self.earlier.get(&symbol) {
                None if Some(symbol) == own => {
                    Some(*itself.get_or_insert_with(|| draft.twin(symbol)))
                }
                found => {
                    let others = [&self.first, &self.constructors, &self.prelude];
                    found.or_else(|| others.iter().find_map(|names| names.get(&symbol))).copied()
                }
            };
            let name = draft.names[symbol.index()].text();
            if known.is_some() && known.as_ref() == self.prelude.get(&symbol) && is_capital(name) {
                unbound.combinator.get_or_insert_with(|| name.clone());
            }
            match (known, number(name)) {
                (Some(var), _) => draft.nodes[id.index()] = Shape::Var(var),
                (None, Some(n)) => drop(meanings.insert(symbol, Meaning::Numeral(n))),
                // The fixed-point combinator, or an operator.
                (None, _) if symbol == self.fixpoint || meanings.contains_key(&symbol) => {}
                (None, _) if is_integer(name) => {}
                (None, _) => unbound.free.push((name.clone(), draft.span(id))),
            }
        }
        if let Some(x) = itself {
            let (root, y) = draft.recursive(self.fixpoint, x, definition.root);
            definition.root = root;
            definition.size += 3;
            definition.uses.push(y);
        }
        unbound
    }
}

/// An item without its `name =`.
fn body(item: &Phrases) -> &Phrases {
    &item[usize::from(item[0].0.defined().is_some())..]
}
